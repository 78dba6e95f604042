import json
import struct
import zipfile

import geopandas as gpd
import numpy as np
import openpyxl
import pyogrio
import pytest
import shapely
from support.command import SQUARE, contents, gishull, printed, squares
from support.local_server import recording_server
from support.platforms import ODD_NAME

from gishull import process

NAMES = ["Zürich", "São Tomé €"]


def run(path, output, **options):
    (entry,) = process(path, output, **options)["inputs"]
    return entry


@pytest.mark.parametrize(
    "kind", ["shp", "gpkg", "geojson", "fgb", "gdb", "parquet", "geoarrow", "kml"]
)
def test_each_format(tmp_path, kind):
    layer = gpd.GeoDataFrame({"place": NAMES}, geometry=[SQUARE] * 2, crs=32633)
    path = tmp_path / ODD_NAME / f"in!.{kind.replace('geoarrow', 'parquet')}"
    (tmp_path / "plain").mkdir()
    plain = tmp_path / "plain" / f"in{path.suffix}"
    if path.suffix == ".parquet":
        layer.to_parquet(
            plain, geometry_encoding=kind.replace("parquet", "WKB"), write_covering_bbox=True
        )
    else:
        layer.to_file(plain, driver={"gdb": "OpenFileGDB", "kml": "LIBKML"}.get(kind))
    plain.parent.rename(path.parent)
    for part in list(path.parent.iterdir()):
        part.rename(part.with_name(part.name.replace("in.", "in!.")))
    assert run(path, path.with_name("out.gpkg"))["error"] is None
    result = gpd.read_file(path.with_name("out.gpkg").rename(tmp_path / "out.gpkg"))
    assert sorted(result.place) == sorted(NAMES)
    assert result.hull_area.tolist() == pytest.approx([1200] * 2, rel=1e-3)


def test_gpx(tmp_path):
    points = "".join(f'<trkpt lat="{y}" lon="{x}"/>' for x, y in [(0, 0), (1, 0), (0, 1)])
    track = f'<gpx version="1.1"><trk><name>walk</name><trkseg>{points}</trkseg></trk></gpx>'
    (tmp_path / "walk.gpx").write_text(track)
    rows = printed("hull", tmp_path / "walk.gpx", "--dissolve")
    assert [(row["n_features"], row["hull_verts"]) for row in rows] == [("1", "3"), ("3", "3")]


@pytest.mark.parametrize("missing", ["cpg", "shx", "prj", "dbf"])
@pytest.mark.parametrize("spell", [str.upper, str.title, str])
def test_shapefiles_with_a_part_missing(tmp_path, missing, spell):
    squares(tmp_path / "in/a.shp", place=NAMES).with_suffix(f".{missing}").unlink()
    for part in list((tmp_path / "in").iterdir()):
        part.rename(part.with_name(spell(part.name)))
    before = contents(tmp_path / "in")
    entry = run(tmp_path / "in", tmp_path / "out")
    assert any(f"no .{missing} file" in notice for notice in entry["notices"])
    result = gpd.read_file(entry["output"])
    assert result.hull_area.tolist() == [1200, 1200]
    assert missing == "dbf" or result.place.tolist() == NAMES
    assert (result.crs is None) == (missing == "prj")
    assert contents(tmp_path / "in") == before


@pytest.mark.parametrize(
    ("text", "encoding", "cpg", "given"),
    [
        ("São Tomé €", "cp1252", True, None),
        ("São Tomé €", "cp1252", False, None),
        ("Łódź", "cp1250", True, None),
        ("Москва", "cp1251", False, "windows-1251"),
    ],
)
def test_code_pages(tmp_path, text, encoding, cpg, given):
    layer = gpd.GeoDataFrame({text[:3]: [text]}, geometry=[SQUARE], crs=32633)
    layer.to_file(tmp_path / "a.shp", encoding=encoding)
    if not cpg:
        (tmp_path / "a.cpg").unlink()
    assert run(tmp_path / "a.shp", tmp_path / "b.shp", encoding=given)["error"] is None
    assert gpd.read_file(tmp_path / "b.shp")[text[:3]].tolist() == [text]


def test_a_cpg_that_lies(tmp_path):
    gpd.GeoDataFrame({"a": NAMES}, geometry=[SQUARE] * 2, crs=32633).to_file(
        tmp_path / "a.shp", encoding="cp1252"
    )
    (tmp_path / "a.cpg").write_text("UTF-8")
    assert "--encoding" in run(tmp_path / "a.shp", tmp_path / "b.csv")["error"]


def test_crs_is_for_files_that_have_none(tmp_path):
    squares(tmp_path / "in/bare.shp").with_suffix(".prj").unlink()
    squares(tmp_path / "in/known.shp")
    bare, known = process(tmp_path / "in", tmp_path / "out", crs=32634)["inputs"]
    assert (bare["crs"], known["crs"]) == ("EPSG:32634", "EPSG:32633")
    assert "own CRS" in known["notices"][0]


@pytest.mark.parametrize("name", ["a.shp", "a.shx", "a.dbf", "a.gpkg", "a.fgb", "a.geojson"])
def test_a_file_cut_short_fails(tmp_path, name):
    main = squares(tmp_path / name.replace("shx", "shp").replace("dbf", "shp"), rows=3000)
    whole = (tmp_path / name).read_bytes()
    (tmp_path / name).write_bytes(whole[: len(whole) * 3 // 4])
    assert run(main, tmp_path / "out.csv")["status"] == "failed"
    assert not (tmp_path / "out.csv").exists()


def test_an_unreadable_geometry_gets_a_notice(tmp_path):
    shape = {"type": "Point", "coordinates": ["east", 1]}
    features = [{"type": "Feature", "properties": {}, "geometry": shape}]
    path = tmp_path / "a.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    entry = run(path, None)
    assert entry["rows_out"] == 1
    assert any("cannot be read: 1." in notice for notice in entry["notices"])


def test_arcs_count_by_their_course(tmp_path):
    arc = struct.pack("<BII6d", 1, 8, 3, 0, 0, 1000, 1000, 2000, 0)
    geometry = np.array([SQUARE.wkb, arc], dtype=object)
    pyogrio.raw.write(
        tmp_path / "a.gpkg", geometry, [], [], geometry_type="Unknown", crs="EPSG:32633"
    )
    areas = [float(row["hull_area"]) for row in printed("hull", tmp_path / "a.gpkg")]
    assert areas == pytest.approx([1200, np.pi * 1e6 / 2], rel=2e-3)


def test_each_layer_is_done(tmp_path):
    for name, rows in (("roads", 1), ('x"; DROP TABLE/..', 2)):
        gpd.GeoSeries([SQUARE] * rows, crs=32633).to_file(tmp_path / "a.gpkg", layer=name)
    gishull("hull", tmp_path / "a.gpkg", "-o", tmp_path / "out/all.gpkg")
    assert pyogrio.list_layers(tmp_path / "out/all.gpkg")[:, 0].tolist() == [
        "roads",
        'x"; DROP TABLE/..',
    ]
    gishull("hull", tmp_path / "a.gpkg", "-o", tmp_path / "out", "--format", "csv")
    assert list(contents(tmp_path / "out")) == [
        "a.roads_hull.csv",
        "a.x_DROP_TABLE_hull.csv",
        "all.gpkg",
    ]
    assert len(printed("hull", tmp_path / "a.gpkg", "--layer", "ROADS")) == 1
    assert "one of: roads, x" in run(tmp_path / "a.gpkg", None, layer="rivers")["error"]


def test_a_workbook_with_a_cover_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Survey of 2024"])
    sheet = book.create_sheet("fixes")
    for row in (["id", "lon", "lat"], ["007", 1, 2], ["007", 1, 3]):
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    (row,) = printed("hull", tmp_path / "a.xlsx", "--by", "ID")
    assert (row["id"], row["n_features"]) == ("007", "2")


def test_an_archive(tmp_path):
    squares(tmp_path / "parts/a.shp")
    with zipfile.ZipFile(tmp_path / "survey.zip", "w") as archive:
        for part in (tmp_path / "parts").iterdir():
            archive.write(part, f"2024/{part.name}")
            archive.writestr(f"__MACOSX/2024/._{part.name}", "junk")
        archive.writestr("../../fixes.csv", "lon,lat\n1,2\n")
        archive.writestr("broken.gpkg", "junk")
    entries = process([tmp_path / "*.zip"], tmp_path / "out")["inputs"]
    assert [(entry["layer"], entry["status"]) for entry in entries] == [
        ("2024/a", "ok"),
        ("broken", "failed"),
        ("fixes", "ok"),
    ]
    assert pyogrio.list_layers(tmp_path / "out/survey_hull.gpkg")[:, 0].tolist() == [
        "2024_a",
        "fixes",
    ]


def test_an_archive_that_expands_too_far(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", bytes(260 * 2**20))
    assert "would expand to 260 MB" in run(tmp_path / "a.zip", None)["error"]


@pytest.mark.parametrize("depth", [31, 40, 200, 20_000])
def test_geometry_nested_too_deep(tmp_path, depth):
    point = shapely.to_geojson(shapely.Point(1, 2))
    nested = '{"type":"GeometryCollection","geometries":[' * depth + point + "]}" * depth
    feature = f'{{"type":"Feature","properties":{{}},"geometry":{nested}}}'
    (tmp_path / "a.geojson").write_text(f'{{"type":"FeatureCollection","features":[{feature}]}}')
    error = run(tmp_path / "a.geojson", None)["error"]
    assert "nest" in error or "depth" in error, error


def test_reading_opens_no_connection(tmp_path):
    with recording_server() as (url, requests):
        linked = {"type": "link", "properties": {"href": url, "type": "proj4"}}
        (tmp_path / "a.geojson").write_text(
            json.dumps({"type": "FeatureCollection", "crs": linked, "features": []})
        )
        source = f'<OGRVRTLayer name="a"><SrcDataSource>{url}</SrcDataSource></OGRVRTLayer>'
        (tmp_path / "b.gpkg").write_text(f"<OGRVRTDataSource>{source}</OGRVRTDataSource>")
        (tmp_path / "c.kml").write_text(
            f"<kml><NetworkLink><Link><href>{url}</href></Link></NetworkLink></kml>"
        )
        assert "only points to other data" in gishull("hull", tmp_path, status=1).stderr
    assert not requests


def test_nothing_is_left_beside_a_geopackage_with_metadata(tmp_path):
    layer = gpd.GeoDataFrame(geometry=[SQUARE], crs=32633)
    layer.to_file(tmp_path / "a.gpkg", dataset_metadata={"survey": "2024"})
    before = contents(tmp_path)
    assert run(tmp_path / "a.gpkg", None)["rows_out"] == 1
    assert contents(tmp_path) == before


def test_each_shapefile_of_a_batch_keeps_its_own_crs(tmp_path):
    codes = [32633, 32634, None, 32633, 32634]
    (tmp_path / "in").mkdir()
    for k, code in enumerate(codes):
        path = tmp_path / f"in/{k}.shp"
        gpd.GeoSeries([SQUARE], crs=code or 32635).to_file(path)
        if code is None:
            path.with_suffix(".prj").unlink()
    outputs = [e["output"] for e in process(tmp_path / "in", tmp_path / "out", jobs=1)["inputs"]]
    systems = [gpd.read_file(output).crs for output in outputs]
    assert [crs and crs.to_epsg() for crs in systems] == codes


@pytest.mark.parametrize("kind", ["shp", "fgb"])
def test_rows_keep_their_order_across_batches(tmp_path, monkeypatch, kind):
    monkeypatch.setattr("gishull.files.readers.gdal.layer.GDAL_ROWS", 3)
    monkeypatch.setattr("gishull.files.readers.gdal.layer.BATCH_ROWS", 7)
    sides = list(range(1, 23))
    boxes = [shapely.box(0, 0, side, 1) for side in sides]
    layer = gpd.GeoDataFrame({"side": list(map(str, sides))}, geometry=boxes, crs=32633)
    layer.to_file(tmp_path / f"a.{kind}", SPATIAL_INDEX="NO")
    run(tmp_path / f"a.{kind}", tmp_path / "b.gpkg")
    result = gpd.read_file(tmp_path / "b.gpkg")
    assert result.side.astype(int).tolist() == result.hull_area.tolist() == sides
