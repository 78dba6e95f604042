import warnings

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from shapely import MultiPolygon, Polygon, box
from support.chord_reference import star
from support.command import gishull as command
from support.command import printed, squares
from support.paths import DATA

import gishull
from gishull.files.batch.run import Batch
from gishull.files.settings import Settings

BOW_TIE = Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])
TWO = MultiPolygon([box(0, 0, 1, 1), box(3, 0, 5, 1)])


def processed(path, output, operation="compactness", **options):
    (entry,) = gishull.process(path, output, operation, **options)["inputs"]
    assert entry["error"] is None
    return (gpd.read_parquet if output.suffix == ".parquet" else gpd.read_file)(output), entry


def written(path, shapes, **columns):
    layer = gpd.GeoDataFrame(columns, geometry=shapes, crs=32633)
    layer.to_parquet(path) if path.suffix == ".parquet" else layer.to_file(path)
    return path


@pytest.mark.parametrize("by", [None, "continent"])
@pytest.mark.parametrize("block_bytes", [2**23, 5000])
@pytest.mark.parametrize(
    ("operation", "options"), [("compactness", {}), ("chord", {"across": True})]
)
def test_a_file_gets_what_its_frame_gets(
    countries, tmp_path, monkeypatch, by, block_bytes, operation, options
):
    monkeypatch.setattr("gishull.files.pipeline.run.BLOCK_BYTES", block_bytes)
    monkeypatch.setattr("gishull.core.streaming.UNITED_VERTICES", block_bytes // 16)
    result, entry = processed(
        DATA / "countries.shp", tmp_path / "a.parquet", operation, by=by, units="km", **options
    )
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        wanted = getattr(countries.hull, operation)(by, units="km", **options)
    wanted = wanted.reset_index(drop=by is None)
    pd.testing.assert_frame_equal(result[wanted.columns], wanted, check_dtype=False)
    assert (entry["units"], len(entry["notices"])) == ("kilometres", len(caught))


@pytest.mark.parametrize("extension", ["gpkg", "shp", "geojson", "fgb", "parquet"])
def test_repaired_polygons_are_written_and_no_row_is_lost(tmp_path, extension):
    shapes = [box(0, 0, 3, 1), BOW_TIE, None, TWO]
    path = written(tmp_path / "in.gpkg", shapes, n=range(4))
    result, entry = processed(path, tmp_path / f"out.{extension}")
    result = result.sort_values("n")
    np.testing.assert_array_equal(result.own_area, [3, 2, np.nan, 3])
    np.testing.assert_array_equal(result.area, result.own_area)
    assert any("repaired before they were measured: row 2." in each for each in entry["notices"])
    assert any("no polygon with an area in row 3." in each for each in entry["notices"])


def test_a_polygon_across_the_antimeridian_is_written_in_pieces(tmp_path):
    path = tmp_path / "in.gpkg"
    layer = gpd.GeoDataFrame(geometry=[box(179, 0, -179, 1), box(-1, 0, 1, 1)], crs=4326)
    layer.to_file(path)
    result, entry = processed(path, tmp_path / "out.gpkg")
    assert result.own_perim[0] == pytest.approx(result.own_perim[1])
    assert (result.count_geometries()[0], result.n_parts[0], len(entry["notices"])) == (2, 1, 1)


def test_groups_keep_fields_and_may_have_no_area(tmp_path):
    shapes = [box(0, 0, 1, 1), shapely.Point(9, 9), BOW_TIE, box(1, 0, 2, 1), None]
    path = written(tmp_path / "in.gpkg", shapes, d=[*"bacbb"], votes=[1, 2, 3, 4, 5])
    result, _ = processed(path, tmp_path / "out.gpkg", by="d", keep="votes:sum")
    assert result[["d", "votes_sum", "n_features"]].to_numpy().tolist() == [
        ["a", 2, 1],
        ["b", 10, 3],
        ["c", 3, 1],
    ]
    np.testing.assert_array_equal(result.own_area, [np.nan, 2, 2])
    assert result.geometry[0] is None
    assert result.geometry[1].equals(box(0, 0, 2, 1))


@pytest.mark.parametrize("flags", [[], ["--dissolve"], ["--by", "n"], ["--explode"]])
def test_a_layer_with_no_rows_left(tmp_path, flags):
    assert printed("compactness", squares(tmp_path / "a.gpkg"), "--where", "n > 5", *flags) == []


def test_blank_ratios_point_to_compactness(tmp_path):
    path = squares(tmp_path / "a.gpkg")
    assert "use compactness" in command("measure", path, "--by", "n").stderr
    assert "compactness" not in command("measure", path).stderr
    assert "compactness" not in command("hull", path, "--dissolve").stderr
    assert "compactness" not in command("measure", DATA / "cities.shp", "--dissolve").stderr


def test_units_on_the_command_line(tmp_path):
    path = squares(tmp_path / "a.gpkg")
    (row,) = printed("mcp", path, "--percent", "100", "--units", "km")
    assert [float(row[name]) for name in ("hull_area", "diam_len", "area_ha")] == [
        0.0012,
        0.05,
        0.12,
    ]
    assert "'m', 'km', 'ft', 'mi'" in command("hull", path, "--units", "yd", status=2).stderr
    refused = command(
        "hull", DATA / "countries.shp", "--plane", "native", "--units", "mi", status=1
    )
    assert "--units mi needs lengths in metres" in refused.stderr


@pytest.mark.parametrize("extension", ["gpkg", "parquet"])
def test_explode_numbers_the_parts_and_loses_no_row(tmp_path, extension):
    nested = shapely.GeometryCollection([TWO, shapely.Point(1, 1)])
    shapes = [TWO, box(0, 0, 3, 1), None, MultiPolygon(), nested]
    path = written(tmp_path / f"in.{extension}", shapes, n=range(5))
    result, entry = processed(path, tmp_path / "out.gpkg", explode=True)
    assert result.n.tolist() == [0, 0, 1, 2, 3, 4, 4, 4]
    assert result.part.tolist() == [0, 1, 0, 0, 0, 0, 1, 2]
    np.testing.assert_array_equal(result.own_area, [1, 2, 3, np.nan, np.nan, 1, 2, np.nan])
    assert (entry["rows_in"], entry["rows_out"]) == (5, 8)
    assert any("in row 3, row 4, row 5 part 2." in each for each in entry["notices"])


def test_explode_agrees_with_geopandas_on_any_command(countries):
    rows = printed("diameter", DATA / "countries.shp", "--explode", "--where", "name <> 'Fiji'")
    wanted = countries[countries.name != "Fiji"].explode(index_parts=True).hull.diameter()
    assert [(row["name"], int(row["part"])) for row in rows] == list(
        zip(wanted.name, wanted.index.get_level_values(1))
    )
    assert [float(row["diam_len"]) for row in rows] == pytest.approx(wanted.diam_len.tolist())


def test_the_part_can_be_a_key_and_displaces_a_field_of_its_name(tmp_path):
    paths = [written(tmp_path / f"{name}.gpkg", [TWO], Part=[name]) for name in "ab"]
    done = command("hull", paths[0], "--explode")
    assert done.stdout.startswith("Part_1,part,")
    assert "'Part' is now 'Part_1'" in done.stderr
    paths = [written(tmp_path / f"{name}.gpkg", [TWO], n=[1]) for name in "cd"]
    rows = printed("compactness", *paths, "--merge", "--explode", "--by", "part")
    assert [(row["part"], row["n_features"], float(row["own_area"])) for row in rows] == [
        ("0", "2", 1),
        ("1", "2", 2),
    ]


def test_a_long_search_reports_to_the_command(tmp_path, monkeypatch):
    monkeypatch.setattr("gishull.core.progress.QUIET_SECONDS", 0)
    path = written(tmp_path / "in.gpkg", [star(np.random.default_rng(0), 30_000, 0.3)])
    heard = []
    batch = Batch(path, tmp_path / "out.gpkg", Settings.of("chord", {"plane": "native"}))
    list(batch.run(tmp_path, lambda number, rows, total, searched: heard.append(searched)))
    assert any(0 < share < 1 for share in heard if share is not None)


def test_the_polygons_in_a_collection_count(tmp_path):
    mixed = shapely.GeometryCollection([shapely.Point(9, 9), TWO])
    path = written(tmp_path / "in.gpkg", [mixed, shapely.GeometryCollection([BOW_TIE])])
    result, _ = processed(path, tmp_path / "out.gpkg")
    assert result.own_area.tolist() == [3, 2]
