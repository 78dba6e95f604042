"""Data as its publishers pack it: eBird, building footprints, partitions and Darwin Core."""

import gzip
import json
import shutil
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pyarrow as pa
import pytest
import shapely
from pyproj import Geod

from gishull import process

SITE = [(7.0, 51.0), (7.03, 51.0), (7.03, 51.02), (7.0, 51.02)]
AREA = pytest.approx(Geod(ellps="WGS84").polygon_area_perimeter(*zip(*SITE))[0], rel=1e-3)
POINTS = gpd.GeoDataFrame({"n": range(4)}, geometry=shapely.points(SITE), crs=4326)
TERMS = "http://rs.tdwg.org/dwc/terms/"
packed_or_not = pytest.mark.parametrize("packed", [False, True])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    return Path("in")


def given(folder, packed):
    return shutil.make_archive(folder, "zip", folder) if packed else folder


def run(source, output="out/", **options):
    """The result of an input that must be one layer, and its notices or error."""
    options.setdefault("dissolve", "by" not in options)
    (entry,) = process(source, output, overwrite=True, **options)["inputs"]
    if entry["error"]:
        return None, entry["error"]
    read = gpd.read_parquet if entry["output"].endswith("parquet") else gpd.read_file
    return read(entry["output"]), " ".join(entry["notices"])


@packed_or_not
@pytest.mark.parametrize("name", ["ebd.txt", "ebd.txt.gz"])
def test_a_table_among_read_me_files(folder, packed, name):
    pd.DataFrame(SITE, columns=["LONGITUDE", "LATITUDE"]).to_csv(folder / name, sep="\t")
    (folder / "terms.txt").write_text("Latitude, longitude\nare given to 7 places.\n")
    (folder / "read_me.txt").write_text("The rows look like this:\nlat,lon\n1.5,2.5\n")
    (folder / "codes.txt").write_text("CODE\tNAME\n1\tAleutian\n")
    (folder / "empty.txt").touch()
    assert run(given(folder, packed))[0].hull_area.tolist() == [AREA]


@packed_or_not
@pytest.mark.parametrize("name", ["a.csv.gz", "a.geojsonl.gz", "a.json.gz", "a.csv"])
def test_lines_of_geojson(folder, packed, name):
    lines = "".join(json.dumps(feature) + "\n" for feature in POINTS.iterfeatures()).encode()
    (folder / name).write_bytes(gzip.compress(lines) if name.endswith("gz") else lines)
    assert run(given(folder, packed))[0].hull_area.tolist() == [AREA]


def test_an_arrow_stream(folder):
    table = pa.table(POINTS.to_arrow())
    with pa.ipc.new_stream(str(folder / "a.arrows"), table.schema) as writer:
        writer.write_table(table)
    assert run(folder)[0].hull_area.tolist() == [AREA]


def parts(folder, *names):
    for name in names:
        (folder / name).mkdir(parents=True)
        POINTS.to_parquet(folder / name / "part-0.parquet")
    (folder / "_SUCCESS").touch()


@pytest.mark.parametrize(
    ("source", "output", "merge"),
    [
        ("in", "out", False),
        ("in", "out.gpkg", False),
        ("in", "out.gpkg", True),
        ("in/**", "out.gpkg", True),
        ("in.zip", "out.gpkg", False),
    ],
)
def test_a_partitioned_folder_keeps_its_keys(folder, source, output, merge):
    parts(folder, "year=2029/month=1", "year=2030/month=1", "year=2030/month=2")
    given(folder, packed=True)
    result, _ = run(source, output, by="year", merge=merge)
    assert result[["year", "n_features"]].values.tolist() == [[2029, 4], [2030, 8]]


def test_other_folders_of_parquet_files_stay_separate_inputs(folder):
    parts(folder / "plain", "a", "b")
    parts(folder / "mixed", "year=2029", "year=2030")
    POINTS.to_file(folder / "mixed/year=2030/c.fgb")
    assert [each["rows_in"] for each in process(folder, None, dissolve=True)["inputs"]] == [4] * 5


def darwin_core(folder, files, term="eventDate", attributes="", more=""):
    """`files` has the cells of `term` in each file of the core."""
    places = iter(SITE)
    for k, cells in enumerate(files):
        rows = ["{},{},{cell}\n".format(*next(places), cell=cell) for cell in cells]
        (folder / f"{k}.txt").write_text("".join(["lon,lat,other\n", *rows]))
    (folder / "verbatim.txt").write_text("lon,lat\n50,50\n")
    terms = enumerate(["decimalLongitude", "decimalLatitude", term])
    fields = "".join(f'<field index="{k}" term="{TERMS}{name}"/>' for k, name in terms)
    locations = "".join(f"<location>{k}.txt</location>" for k in range(len(files)))
    (folder / "meta.xml").write_text(
        f'<archive><core ignoreHeaderLines="1" {attributes}><files>{locations}</files>{fields}'
        f"{more}</core><extension><files><location>verbatim.txt</location></files></extension>"
        "</archive>"
    )
    return folder


@packed_or_not
def test_a_core_in_several_files_is_one_layer(folder, packed):
    darwin_core(folder, [[], ["a"], ["b", "c", "d"]])
    result, _ = run(given(folder, packed))
    assert result[["n_features", "hull_area"]].values.tolist() == [[4, AREA]]


def test_part_of_a_core_does_not_pass_for_the_whole(folder):
    darwin_core(folder, [["a", "b"], ["c", "d"]])
    assert "one of the 2 files" in run(folder / "0.txt")[1]
    (folder / "1.txt").rename("1.txt")
    assert "1.txt is not in its folder" in run(folder)[1]
    descriptor = folder / "meta.xml"
    descriptor.write_text(descriptor.read_text().replace(">1.txt", ">../1.txt"))
    assert "../1.txt is not in its folder" in run(folder)[1]


@pytest.mark.parametrize(
    ("date_format", "cells"),
    [
        ("DDMMYYYY", ["03021981", "01111990", "", "02031981"]),
        ("MM/dd/yyyy", ["2/3/1981", "11/01/1990 10:30", "1985-01-01", "03/02/1981"]),
        ("MM.DD.YY", ["02.03.81", "11.01.90", "01.01.05", "03.02.81"]),
    ],
)
def test_dates_follow_the_date_format(folder, date_format, cells):
    darwin_core(folder, [cells], attributes=f'dateFormat="{date_format}"')
    result, _ = run(folder, where="eventDate = '1981-02-03'")
    assert result.geometry.tolist() == [shapely.Point(SITE[0])]


@pytest.mark.parametrize(
    ("cells", "options", "code", "notice"),
    [
        (["EPSG:4230", "ED50", "ed 50", "4230"], {}, 4230, "gives the CRS ED50"),
        (["NAD27"] * 4, {"crs": "EPSG:4269"}, 4269, ""),
        (["WGS84", "", "EPSG:4326", "not recorded"], {}, 4326, ""),
        (["NAD27", "NAD27", "NAD27", ""], {}, 4326, "several datums: 'NAD27' in 3"),
        (["NAD27"] * 3 + ["ED50"], {"where": "geodeticDatum = 'NAD27'"}, 4267, "NAD27"),
        (["local"] * 4, {}, 4326, "not known: 'local' in 4"),
    ],
)
def test_the_datum_gives_the_crs(folder, cells, options, code, notice):
    result, notices = run(darwin_core(folder, [cells], "geodeticDatum"), **options)
    assert result.crs.to_epsg() == code
    assert notice in notices if notice else "geodeticDatum" not in notices


def test_a_default_datum(folder):
    datum = f'<field term="{TERMS}geodeticDatum" default="EPSG:4230"/>'
    result, _ = run(darwin_core(folder, ["abcd"], more=datum))
    assert (result.crs.to_epsg(), result.hull_area[0]) == (4230, AREA)


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
@pytest.mark.parametrize(
    "rows",
    [
        [["20300101", "51.0N", "7.0E"], ["20300102", "51.1N", "7.1E"]],
        [["fox", 500000, 5600000, "NA"], ["hare", 500010, 5600010, 3]],
        [["fox", "POINT (7 51)"], ["hare", "POINT (8 52)"]],
        [[7.5, 51.5]],
    ],
)
def test_a_table_with_no_header(folder, name, rows):
    frame = pd.DataFrame(rows)
    (frame.to_csv if name == "a.csv" else frame.to_excel)(folder / name, header=False, index=False)
    assert "has no column names: row 1" in run(folder / name)[1]


def test_numbers_may_name_columns(folder):
    pd.DataFrame(SITE).to_csv(folder / "a.csv", index=False)
    assert "--x and --y" in run(folder)[1]
    assert run(folder, x="0", y="1", crs="EPSG:4326")[0].hull_area.tolist() == [AREA]
