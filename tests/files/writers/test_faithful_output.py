"""What the input says comes out again in every format, or a notice says that it could not."""

import json
import struct

import geopandas as gpd
import pandas as pd
import pyarrow as pa
import pyogrio
import pytest
import shapely
from pyarrow import parquet
from pyproj import CRS
from support.command import SQUARE, gishull, printed

from gishull.core.errors import HullError
from gishull.files.arrow.spool import Spool
from gishull.files.writers import write

FORMATS = ["shp", "gpkg", "geojson", "fgb", "parquet", "kml", "csv", "xlsx"]
NOON = pd.Timestamp("2024-06-01 12:00", tz="UTC")


def source(folder, shapes=(SQUARE, SQUARE), crs=32633, **columns):
    gpd.GeoDataFrame(columns, geometry=list(shapes), crs=crs).to_parquet(folder / "in.parquet")
    return folder / "in.parquet"


def written(path, kind, *command):
    output = path.with_name(f"out.{kind}")
    return output, gishull(*(command or ["hull"]), path, "-o", output).stderr


def table(path):
    """The attributes, with date-times as the file spells them."""
    reader = {".parquet": pd.read_parquet, ".csv": pd.read_csv, ".xlsx": pd.read_excel}
    if path.suffix in reader:
        return reader[path.suffix](path)
    return pyogrio.read_dataframe(path, read_geometry=False, datetime_as_string=True)


def shapes_in(path):
    if path.suffix == ".parquet":
        return shapely.from_wkb(parquet.read_table(path)["geometry"].to_numpy())
    if path.suffix in (".csv", ".xlsx"):
        return shapely.from_wkt([None if pd.isna(text) else text for text in table(path).geometry])
    # Only pyogrio's Arrow stream keeps M, and the command sets GDAL up to read that correctly.
    again = path.with_name("again.parquet")
    gishull("measure", path, "--with-geometry", "--plane", "native", "-o", again)
    return shapes_in(again)


@pytest.mark.parametrize("kind", FORMATS)
def test_times_keep_their_zone_and_their_digits_or_it_is_reported(tmp_path, kind):
    seen = pd.DatetimeIndex([NOON, "1890-01-01 12:00Z"]).tz_convert("Europe/Berlin")
    fine = pd.to_datetime(["2024-06-01 12:00:59.999999999", "1960-01-01 00:00:00.000001"])
    columns = {"seen": seen, "offset": seen.tz_convert("-03:30"), "fine": fine}
    output, notices = written(source(tmp_path, **columns), kind)
    result = table(output)
    for name in ("seen", "offset"):
        assert list(map(pd.Timestamp, result[name])) == list(seen)
    assert kind == "gpkg" or pd.Timestamp(result.seen[0]).hour == 14
    is_cut = kind in ("gpkg", "fgb")
    assert ("cut to the millisecond, in: fine." in notices) == is_cut
    if kind == "geojson":  # GDAL would cut them in reading
        result = pd.DataFrame(f["properties"] for f in json.loads(output.read_text())["features"])
    assert list(map(pd.Timestamp, result.fine)) == list(fine.floor("ms") if is_cut else fine)


@pytest.mark.parametrize(
    "crs",
    [
        "+proj=laea +lat_0=45 +lon_0=10 +datum=WGS84",
        "+proj=utm +zone=33 +ellps=GRS80",  # like EPSG:25833, but with no datum
        CRS(32633).to_wkt().replace('origin",15', 'origin",14'),  # still carries the code
    ],
    ids=["own", "near", "edited"],
)
def test_a_crs_with_no_exact_code(tmp_path, crs):
    path = source(tmp_path, crs=crs)
    output, notices = written(path, "geojson")
    result, expected = gpd.read_file(output), gpd.read_parquet(path).to_crs(4326)
    assert "reprojected to WGS 84" in notices
    assert result.crs == 4326
    assert shapely.hausdorff_distance(result.geometry, expected.geometry).max() < 1e-9
    for kind in ("gpkg", "fgb", "shp"):
        result = gpd.read_file(written(path, kind)[0]).to_crs(4326)
        assert shapely.hausdorff_distance(result.geometry, expected.geometry).max() < 1e-9


@pytest.mark.parametrize(
    ("crs", "code"), [(CRS(32633).to_wkt("WKT1_ESRI"), "EPSG:32633"), ("ESRI:54009", "ESRI:54009")]
)
def test_geojson_names_a_crs_that_has_a_code(tmp_path, crs, code):
    output, notices = written(source(tmp_path, crs=crs), "geojson")
    result = gpd.read_file(output)
    assert (result.crs, "reprojected" in notices) == (CRS(code), False)
    assert result.geometry[0].equals(SQUARE)


@pytest.mark.parametrize(
    ("crs", "kind", "notice"),
    [
        (None, "geojson", "cannot record this CRS"),
        ('LOCAL_CS["site",UNIT["metre",1]]', "geojson", "cannot record this CRS"),
        ("+proj=ob_tran +o_proj=longlat +o_lat_p=40", "shp", "cannot describe the CRS"),
        (32633, "csv", "cannot record the CRS"),
    ],
)
def test_a_lost_crs_is_reported(tmp_path, crs, kind, notice):
    path = source(tmp_path, [shapely.box(0, 0, 1, 1)], crs)
    assert notice in written(path, kind, "hull", "--plane", "native")[1]


@pytest.mark.parametrize("kind", FORMATS)
def test_a_second_geometry_column(tmp_path, kind):
    path = source(tmp_path, nest=gpd.GeoSeries([shapely.Point(1.5, 2), None], crs=4326))
    output, notices = written(path, kind)
    assert ("WKT text, with no CRS: nest" in notices) == (kind != "parquet")
    if kind == "parquet":
        result = gpd.read_parquet(output)
        assert (result.nest[0], result.nest.crs, result.crs) == (shapely.Point(1.5, 2), 4326, 32633)
        assert [row["nest"] for row in printed("measure", path)] == ["POINT (1.5 2)", ""]
    else:
        assert table(output).nest[0] == "POINT (1.5 2)"


def test_geojson_text_stays_text_and_objects_stay_objects(tmp_path):
    texts = ["[1, 2]", '{"a": 1}', "2019/05/12", "12:30"]
    path = source(tmp_path, [SQUARE] * 4, text=texts, nested=[{"a": 1}] * 4)
    for _ in range(2):  # the second time from GeoJSON
        output, _ = written(path, "geojson")
        rows = [feature["properties"] for feature in json.loads(output.read_text())["features"]]
        assert [(row["text"], row["nested"]) for row in rows] == [(t, {"a": 1}) for t in texts]
        path = output.replace(tmp_path / "in.geojson")


@pytest.mark.filterwarnings("ignore:Several features with id")
@pytest.mark.parametrize("kind", FORMATS)
def test_identifiers_may_repeat(tmp_path, kind):
    columns = {"fid": [5, 5], "id": [6, 6], "OBJECTID": [7, 7], "OGC_FID": [8, 8]}
    output, _ = written(source(tmp_path, **columns), kind)
    result = table(output).rename(columns=str.lower)
    if kind == "kml":  # GDAL reads a placemark's own id as the first field of that name
        result["id"] = result.get("id2", result["id"])
    assert {name: result[name.lower()].tolist() for name in columns} == columns


def test_kml_stays_well_formed_with_any_field_name(tmp_path):
    output, notices = written(source(tmp_path, **{'R&D "<a>"': [1, 2]}), "kml")
    assert "renamed" in notices
    assert table(output)["R_D __a>_"].tolist() == [1, 2]


def test_kml_reports_control_characters(tmp_path):
    _, notices = written(source(tmp_path, fine=["a\tb", None], bell=["a\x07b", None]), "kml")
    assert "left out, in: bell." in notices


def test_a_null_in_a_geojson_list_stays_null(tmp_path):
    output, _ = written(source(tmp_path, counts=[[1, None], [2]]), "geojson")
    assert json.loads(output.read_text())["features"][0]["properties"]["counts"] == [1, None]


@pytest.mark.parametrize("kind", ["geojson", "kml"])
def test_shapes_that_cannot_be_reprojected(tmp_path, kind):
    path = source(tmp_path, [shapely.box(0, 0, 1e9, 1e9)], "+proj=laea +datum=WGS84")
    done = gishull("hull", path, "--plane", "native", "-o", tmp_path / f"out.{kind}", status=1)
    assert "Check the CRS" in done.stderr


MIXED = [
    "POLYGON ((0 0, 1 0, 0 1, 0 0))",
    "MULTIPOLYGON (((0 0, 1 0, 0 1, 0 0)), ((5 5, 6 5, 5 6, 5 5)))",
    "POINT Z (1 2 3)",
    "LINESTRING M (0 0 1, 1 1 2)",
    "GEOMETRYCOLLECTION (POINT (1 2), LINESTRING (0 0, 1 1))",
    "POINT EMPTY",
    "POLYGON EMPTY",
    None,
]


def wkb_source(folder, wkbs):
    tag = {"ARROW:extension:name": "geoarrow.wkb", "ARROW:extension:metadata": '{"crs": 4326}'}
    schema = pa.schema([("n", pa.int32()), pa.field("geometry", pa.binary(), metadata=tag)])
    parquet.write_table(pa.table([range(len(wkbs)), wkbs], schema), folder / "in.parquet")
    return folder / "in.parquet"


def on_own_geometry(folder, wkts, kind, **dialect):
    path = wkb_source(folder, shapely.to_wkb(shapely.from_wkt(wkts), **dialect))
    output, notices = written(path, kind, "measure", "--with-geometry", "--plane", "native")
    assert len(table(output).hull_area) == len(wkts)
    return shapely.to_wkt(shapes_in(output)).tolist(), notices


@pytest.mark.parametrize(
    ("kind", "changes", "notices"),
    [
        *((kind, {}, []) for kind in ("gpkg", "parquet", "csv", "xlsx")),
        ("kml", {3: "LINESTRING (0 0, 1 1)"}, ["no M values"]),
        ("geojson", {3: "LINESTRING (0 0, 1 1)", 5: None}, ["no M values", "Empty shapes (1)"]),
        (
            "fgb",
            {2: "POINT (1 2)", 3: "LINESTRING (0 0, 1 1)", 5: None, 6: None},
            ["Z and M only if", "Empty shapes (2)"],
        ),
        ("shp", dict.fromkeys(range(2, 7)), ["is no polygon (4)"]),
    ],
)
def test_measures_on_mixed_geometry(tmp_path, kind, changes, notices):
    found, said = on_own_geometry(tmp_path, MIXED, kind, flavor="iso")
    expected = [changes.get(k, wkt) for k, wkt in enumerate(MIXED)]
    if kind == "shp":  # its rings run clockwise
        expected = shapely.to_wkt(shapely.reverse(shapely.from_wkt(expected))).tolist()
    assert found == expected
    assert all(notice in said for notice in notices)


@pytest.mark.parametrize("kind", ["gpkg", "fgb", "shp", "parquet"])
@pytest.mark.parametrize(
    "wkt", ["LINESTRING M (0 0 1, 1 1 2)", "POINT ZM (1 2 3 4)", "MULTIPOINT Z ((1 2 3))"]
)
def test_z_and_m_in_any_dialect_of_wkb(tmp_path, kind, wkt):
    found, notices = on_own_geometry(tmp_path, [wkt, None], kind, byte_order=0, flavor="extended")
    assert found == [wkt, None]
    assert "Measured" not in notices


@pytest.mark.parametrize("kind", ["fgb", "shp"])
def test_single_shapes_become_multipart_where_one_type_is_needed(tmp_path, kind):
    wkts = ["POINT Z (1 2 3)", "MULTIPOINT Z ((4 5 6), (7 8 9))", None]
    found, notices = on_own_geometry(tmp_path, wkts, kind)
    assert found == ["MULTIPOINT Z ((1 2 3))", *wkts[1:]]
    assert "multi-p" in notices


@pytest.mark.parametrize("kind", FORMATS)
def test_a_shape_that_geos_refuses_keeps_its_row(tmp_path, kind):
    triangle = struct.pack("<BIII8d", 1, 17, 1, 4, 0, 0, 1, 0, 0, 1, 0, 0)
    path = wkb_source(tmp_path, [triangle, shapely.Point(1, 2).wkb])
    output, notices = written(path, kind, "measure", "--with-geometry", "--plane", "native")
    assert table(output).hull_area.tolist() == [0.5, 0]
    is_kept = not any(word in notices for word in ("no geometry", "hexadecimal"))
    assert is_kept == (kind in ("gpkg", "fgb", "parquet"))


@pytest.mark.parametrize(
    ("kind", "fields", "value"), [("gpkg", 1_999, 1), ("shp", 2_047, 1), ("shp", 260, "x" * 254)]
)
def test_too_many_fields(tmp_path, kind, fields, value):
    path = source(tmp_path, [SQUARE], **{f"c{k}": [value] for k in range(fields)})
    message = gishull("hull", path, "-o", tmp_path / f"out.{kind}", status=1).stderr
    assert "Write GeoParquet or CSV" in message
    assert "disk" not in message


@pytest.fixture
def spool(tmp_path):
    batch = pa.record_batch({"n": [7], "geometry": [SQUARE.wkb]})
    spool = Spool(tmp_path / "spool", batch.schema, [], None, CRS(32633), keeps_input_geometry=True)
    spool.fill([batch])
    return spool


@pytest.mark.parametrize("name", ["gpkg_x", "SQLite_x", "(a)"])
def test_a_layer_name_that_a_geopackage_refuses(tmp_path, spool, name):
    with pytest.raises(HullError, match="another name"):
        write(spool, tmp_path / "a.gpkg", name, False)
