"""Ids, codes, times and CRSs come through GDAL as the file has them."""

import json
import sqlite3
from contextlib import closing
from datetime import date, datetime, timezone

import geopandas as gpd
import numpy as np
import pyarrow as pa
import pyogrio
import pyproj
import pytest
import shapely
from pyarrow import parquet
from support.command import SQUARE, gishull, printed, squares

from gishull import process
from gishull.files.readers.gdal import json_features

POINT = {"type": "Point", "coordinates": [1, 2]}


def result(path, *flags):
    output = path.with_name("result.parquet")
    done = gishull("hull", path, "-o", output, "--overwrite", *flags)
    table = parquet.read_table(output)
    return table.select(range(table.column_names.index("hull_verts"))), done.stderr


def columns(path, *flags):
    table, _ = result(path, *flags)
    return {k: v for k, v in table.to_pydict().items() if not k.startswith("hull_")}


def execute(path, script):
    with closing(sqlite3.connect(path)) as database:
        for name in ("ST_IsEmpty", "ST_MinX", "ST_MaxX", "ST_MinY", "ST_MaxY"):
            database.create_function(name, 1, lambda geometry: 0)  # the index's triggers name them
        database.executescript(script)


def geojson(path, ids, properties=None, **members):
    features = [
        {"type": "Feature", "properties": row, "geometry": POINT}
        | ({} if each is None else {"id": each})
        for each, row in zip(ids, properties or [{}] * len(ids))
    ]
    collection = {"type": "FeatureCollection", **members, "features": features}
    lines = "\n".join(map(json.dumps, features))
    path.write_text(lines if path.suffix == ".geojsonl" else json.dumps(collection))
    return path


@pytest.mark.parametrize(
    ("name", "driver"), [("a.gpkg", "GPKG"), ("a.sqlite", "SQLite"), ("a.gdb", "OpenFileGDB")]
)
def test_a_key_with_a_name_is_the_first_column(tmp_path, name, driver):
    layer = gpd.GeoDataFrame({"n": [7, 8], "parcel": np.int32([101, 205])}, geometry=[SQUARE] * 2)
    layer.set_crs(32633).to_file(tmp_path / name, driver=driver, layer_options={"FID": "parcel"})
    assert list(columns(tmp_path / name).items()) == [("parcel", [101, 205]), ("n", [7, 8])]
    rows = printed("hull", tmp_path / name, "--by", "parcel", "--where", "parcel > 200")
    assert [row["parcel"] for row in rows] == ["205"]


@pytest.mark.parametrize("kind", ["gpkg", "shp", "fgb", "geojson", "tab", "mif"])
@pytest.mark.parametrize("rows", [3, 17_000])
def test_ids_that_count_rows_add_no_column(tmp_path, kind, rows):
    assert list(columns(squares(tmp_path / f"a.{kind}", rows))) == ["n"]


@pytest.mark.parametrize("rows", [3, 17_000])
def test_a_geopackage_with_a_late_gap(tmp_path, rows):
    execute(squares(tmp_path / "a.gpkg", rows), f"DELETE FROM a WHERE fid = {rows - 1}")
    assert columns(tmp_path / "a.gpkg")["fid"] == [*range(1, rows - 1), rows]


@pytest.mark.parametrize("rows", [3, 3000])
def test_a_shapefile_with_a_deleted_row(tmp_path, rows):
    dbf = squares(tmp_path / "a.shp", fid=["x"] * rows).with_suffix(".dbf")
    content = bytearray(dbf.read_bytes())
    start, size = np.frombuffer(content[8:12], "<u2").tolist()
    content[start + size * (rows - 2)] = ord("*")
    dbf.write_bytes(content)
    found = columns(tmp_path / "a.shp")
    assert found == {"fid_1": [*range(rows - 2), rows - 1], "fid": ["x"] * (rows - 1)}


def test_a_mapinfo_table_with_a_deleted_row(tmp_path):
    path = squares(tmp_path / "a.tab", 3)
    records = bytearray(path.with_suffix(".dat").read_bytes())
    start, size = np.frombuffer(records[8:12], "<u2").tolist()
    records[start + size] = ord("*")
    path.with_suffix(".dat").write_bytes(records)
    index = path.with_suffix(".id").read_bytes()
    path.with_suffix(".id").write_bytes(index[:4] + bytes(4) + index[8:])
    assert columns(path) == {"fid": [1, 3], "n": [0, 2]}


@pytest.mark.parametrize("kind", ["geojson", "geojsonl"])
@pytest.mark.parametrize(
    ("ids", "expected"),
    [
        ([9, 5, 5], [9, 5, 5]),
        ([0, 1, 2], [0, 1, 2]),
        (["b", "007", "b"], ["b", "007", "b"]),
        ([None, 7, None], [None, 7, None]),
        ([5, "a", None], ["5", "a", None]),
        ([2.5, 1, None], ["2.5", "1", None]),
        ([3, -1, 2**70], ["3", "-1", str(2**70)]),
    ],
)
def test_geojson_ids(tmp_path, kind, ids, expected):
    table, notices = result(geojson(tmp_path / f"a.{kind}", ids))
    assert table.column_names[0] == "id"
    assert table["id"].to_pylist() == expected
    assert "Altering" not in notices


def test_geojson_ids_beside_properties(tmp_path):
    path = tmp_path / "a.geojson"
    for key in ("id", "OBJECTID"):
        assert columns(geojson(path, [4, 4], [{key: 4}] * 2)) == {key: [4, 4]}
    found = columns(geojson(path, ["a", "b"], [{"id": "x"}, {"id": "y"}]))
    assert found == {"feature_id": ["a", "b"], "id": ["x", "y"]}


@pytest.mark.parametrize("preamble", [0, 9000])
def test_geojson_ids_stay_with_their_rows(tmp_path, preamble):
    ids = list(range(20_000, 0, -1))
    crs = {"type": "name", "properties": {"name": "EPSG:32633"}}
    rows = [{"twice": 2 * k} for k in ids]
    path = geojson(tmp_path / "a.geojson", ids, rows, about="x" * preamble, crs=crs)
    assert columns(path) == {"id": ids, "twice": [2 * k for k in ids]}
    assert gpd.read_parquet(tmp_path / "result.parquet").crs == 32633


@pytest.mark.parametrize("size", [1, 7, 100])
def test_features_cut_by_any_chunk(tmp_path, monkeypatch, size):
    monkeypatch.setattr(json_features, "_CHUNK_CHARACTERS", size)
    rows = [{"text": 'é"\\' * k, "x": 1.25e-7 * k, "b": True} for k in range(40)]
    path = geojson(tmp_path / "a.geojson", range(40), rows, count=1234.5678)
    stream = json_features.FeatureStream(path)
    whole = json.loads(path.read_text())
    assert json.loads(json_features.as_json(list(stream))) == whole["features"]
    assert float(stream.members["count"]) == 1234.5678


@pytest.mark.parametrize("kind", ["geojson", "geojsonl"])
def test_geojson_text_is_typed_only_if_it_is_iso(tmp_path, kind):
    text = {"a": "2019/05/12", "b": "12:30", "c": "2019-02-30", "d": "2019-05-12 or so"}
    iso = {"day": "2019-05-12", "seen": "2020-01-01T12:00:00.123456+02:00"}
    found = columns(geojson(tmp_path / f"a.{kind}", [None], [text | iso]))
    assert {key: values[0] for key, values in found.items()} == text | {
        "day": date(2019, 5, 12),
        "seen": datetime(2020, 1, 1, 10, 0, 0, 123456, timezone.utc),
    }


@pytest.mark.parametrize(
    ("first", "last", "expected"),
    [
        ("2020-01-01T10:00:00", "2020-01-01T10:00:00Z", pa.string()),
        ("2020-01-01", "2020-01-01T10:00:00.000001", pa.timestamp("us")),
        ("9999-01-01T10:00:00", "2020-01-01T10:00:00.000000001", pa.string()),
    ],
)
def test_a_late_value_settles_the_type_of_times(tmp_path, first, last, expected):
    rows = [{"t": first}] * 5000 + [{"t": last}]
    table, _ = result(geojson(tmp_path / "a.geojson", [None] * len(rows), rows))
    assert table["t"].type == expected


def test_microseconds_are_kept_or_get_a_notice(tmp_path):
    stamp = "2020-01-01T10:00:00.123456Z"
    execute(squares(tmp_path / "a.gpkg", 1), f"ALTER TABLE a ADD t DATETIME DEFAULT '{stamp}'")
    assert columns(tmp_path / "a.gpkg")["t"][0].microsecond == 123456
    for name, fraction in (("fine", "123456"), ("coarse", "123000")):
        point = f'<wpt lat="1" lon="2"><time>{stamp.replace("123456", fraction)}</time></wpt>'
        (tmp_path / f"{name}.gpx").write_text(f'<gpx version="1.1">{point}</gpx>')
        notices = result(tmp_path / f"{name}.gpx")[1]
        assert ("finer than a millisecond" in notices) == (name == "fine")


@pytest.mark.parametrize("repeats", [1, 5000])
def test_coded_values_keep_their_codes(tmp_path, repeats):
    codes = {"i": [1, 0, -5, 99], "t": ["a", "b", "1", "a"], "r": [1.5, 2.0, 1.5, 0.0]}
    codes = {name: values * repeats for name, values in codes.items()}
    execute(
        squares(tmp_path / "a.gpkg", **codes | {"i": np.int32(codes["i"])}),
        """CREATE TABLE gpkg_data_columns(table_name, column_name, name, title, description,
            mime_type, constraint_name);
        CREATE TABLE gpkg_data_column_constraints(constraint_name, constraint_type, value, min,
            min_is_inclusive, max, max_is_inclusive, description);
        INSERT INTO gpkg_data_columns(table_name, column_name, constraint_name)
            VALUES ('a', 'i', 'i'), ('a', 't', 't'), ('a', 'r', 'r');
        INSERT INTO gpkg_data_column_constraints(constraint_name, constraint_type, value,
            description) VALUES ('i', 'enum', '1', 'forest'), ('i', 'enum', '9', 'other'),
            ('t', 'enum', 'a', 'arable'), ('r', 'enum', '1.5', 'narrow');""",
    )
    assert columns(tmp_path / "a.gpkg") == codes


def test_a_second_geometry_column_is_carried(tmp_path):
    path = tmp_path / "a.sqlite"
    gpd.GeoSeries([SQUARE], crs=32633).to_file(path, driver="SQLite")
    centre = SQUARE.centroid
    execute(
        path,
        f"""ALTER TABLE a ADD centre BLOB DEFAULT x'{centre.wkb_hex}';
        INSERT INTO geometry_columns SELECT f_table_name, 'centre', 1, 2, srid, geometry_format
            FROM geometry_columns;""",
    )
    table, _ = result(path)
    assert shapely.from_wkb(table["centre"][0].as_py()) == centre
    assert float(printed("hull", path)[0]["hull_area"]) == 1200


def test_a_crs_named_undefined_is_kept(tmp_path):
    crs = pyproj.CRS.from_cf({"grid_mapping_name": "latitude_longitude"})
    gpd.GeoSeries([shapely.box(0, 0, 1, 1)], crs=crs).to_file(tmp_path / "a.gpkg")
    assert pyproj.CRS(pyogrio.read_info(tmp_path / "a.gpkg")["crs"]).name == "undefined"
    assert float(printed("hull", tmp_path / "a.gpkg")[0]["hull_area"]) > 1e10


@pytest.mark.parametrize("entry", [0, -1])
def test_a_geopackage_with_no_crs(tmp_path, entry):
    execute(squares(tmp_path / "a.gpkg"), f"UPDATE gpkg_geometry_columns SET srs_id = {entry}")
    assert "It has no CRS" in gishull("hull", tmp_path / "a.gpkg").stderr


def test_crs_overrides_a_local_one(tmp_path):
    path = squares(tmp_path / "a.shp")
    path.with_suffix(".prj").write_text('LOCAL_CS["Site grid",UNIT["Meter",1.0]]')
    (entry,) = process(path, None, crs=32633)["inputs"]
    assert entry["crs"] == "EPSG:32633"
    assert "Site grid, is a local one" in entry["notices"][0]
