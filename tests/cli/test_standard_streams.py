"""The command in a pipe."""

import csv
import io
import json

import geopandas as gpd
import pytest
import shapely
from support.command import SQUARE, gishull, printed, squares

FIXES = "animal,lon,lat\nRudi,10,50\nRudi,11,50\nRudi,10,51\n"


def test_csv_to_geojson_to_csv():
    hulls = gishull("hull", "-", "--by", "animal", "--plane", "native", "-o", "-", input=FIXES)
    (feature,) = json.loads(hulls.stdout)["features"]
    assert shapely.geometry.shape(feature["geometry"]).area == 0.5
    assert "Wrote stdout" in hulls.stderr
    flags = ["--merge", "--plane", "native", "-o", "-", "--format", "csv"]
    lines = gishull("diameter", "-", *flags, input=hulls.stdout)
    (row,) = csv.DictReader(io.StringIO(lines.stdout))
    assert (row["animal"], row["source"]) == ("Rudi", "stdin")
    assert shapely.from_wkt(row["geometry"]).equals(shapely.LineString([(10, 51), (11, 50)]))


def test_a_failure_names_standard_input_and_sends_nothing():
    done = gishull("hull", "-", "-o", "-", input=FIXES + "Rudi,10,north\n", status=1)
    assert done.stdout == ""
    assert "Failed: stdin: Row 5" in done.stderr
    assert "is empty" in gishull("hull", "-", input="", status=2).stderr


def test_standard_output_takes_one_layer_of_text(tmp_path):
    one, two = squares(tmp_path / "one.gpkg"), tmp_path / "two.gpkg"
    for name in "ab":
        gpd.GeoDataFrame(geometry=[SQUARE], crs=32633).to_file(two, layer=name)
    assert "--merge" in gishull("hull", one, two, "-o", "-", status=2).stderr
    assert "GeoJSON or CSV" in gishull("hull", one, "-o", "-", "--format", "shp", status=2).stderr
    several = gishull("hull", two, "-o", "-", status=1, cwd=tmp_path)
    assert (several.stdout, "--layer" in several.stderr) == ("", True)
    merged = gishull("hull", one, two, "--merge", "-o", "-", cwd=tmp_path)
    assert len(json.loads(merged.stdout)["features"]) == 4
    assert sorted(tmp_path.iterdir()) == [one, two]


@pytest.mark.parametrize(
    ("flags", "levels", "is_doubtful"),
    [
        (["50,95"], [50, 95], False),
        (["97,5"], [5, 97], True),
        (["95", "50,62.5"], [50, 62.5, 95], False),
    ],
)
def test_a_list_of_levels(tmp_path, flags, levels, is_doubtful):
    arguments = ["mcp", squares(tmp_path / "a.gpkg"), *(f"--percent={each}" for each in flags)]
    assert [float(row["percent"]) for row in printed(*arguments)] == levels
    assert ("97.5" in gishull(*arguments).stderr) == is_doubtful
