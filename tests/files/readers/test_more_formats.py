"""MapInfo, GML, DXF, SQLite, KMZ and the kinds of JSON, and what is passed over beside them."""

import json
import os
import shutil
import sqlite3
import zipfile
from contextlib import closing

import geopandas as gpd
import pytest
from support.command import SQUARE, contents, gishull, printed, squares
from support.local_server import recording_server
from support.platforms import ODD_NAME

from gishull import process

LAYER = gpd.GeoDataFrame({"place": ["Zurich", "Bern"]}, geometry=[SQUARE] * 2, crs=32633)
RING = [list(point) for point in SQUARE.exterior.coords]
DRIVERS = {"tab": "MapInfo File", "mif": "MapInfo File", "sqlite": "SQLite", "ndjson": "GeoJSONSeq"}
KINDS = ["tab", "mif", "gml", "dxf", "sqlite", "ndjson", "kmz", "feather", "esri.json", "topo.json"]


def esri_json(**members):
    return members | {
        "geometryType": "esriGeometryPolygon",
        "spatialReference": {"wkid": 32633},
        "fields": [{"name": "place", "type": "esriFieldTypeString"}],
        "features": [
            {"attributes": {"place": place}, "geometry": {"rings": [RING[::-1]]}}
            for place in LAYER.place
        ],
    }


def topojson(*names, rows=({"place": "Zurich"}, {"place": "Bern"})):
    shapes = [{"type": "Polygon", "arcs": [[0]], "properties": row} for row in rows]
    objects = {name: {"type": "GeometryCollection", "geometries": shapes} for name in names}
    return {"arcs": [RING], "objects": objects, "type": "Topology"}


def make(folder, kind, layer=LAYER):
    folder.mkdir(exist_ok=True)
    path = folder / f"a.{kind}"
    if kind == "kmz":
        layer.to_file(folder / "doc.kml", driver="LIBKML")
        with zipfile.ZipFile(path, "w") as archive:
            archive.write(folder / "doc.kml", "doc.kml")
            archive.writestr("files/overlay.tif", "")
        (folder / "doc.kml").unlink()
    elif kind == "feather":
        layer.to_feather(path)
    elif kind.endswith(".json"):
        path.write_text(json.dumps(esri_json() if kind == "esri.json" else topojson("a")))
    else:
        (layer.geometry if kind == "dxf" else layer).to_file(path, driver=DRIVERS.get(kind))
    return path


def zipped(folder):
    return shutil.make_archive(str(folder), "zip", folder)


def outcomes(inputs, output=None, **options):
    entries = process(inputs, output, **options)["inputs"]
    return {os.path.basename(e["layer"] or e["input"]): e for e in entries}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("place", ["folder", "odd", "archive"])
def test_each_format(tmp_path, kind, place):
    folder = make(tmp_path / "in", kind).parent
    if place == "odd":
        folder = folder.rename(tmp_path / ODD_NAME)
        for part in list(folder.iterdir()):
            part.rename(part.with_suffix(part.suffix.upper()))
    before = contents(folder)
    given = zipped(folder) if place == "archive" else folder
    (entry,) = process(given, f"{tmp_path}/out/")["inputs"]
    assert entry["error"] is None
    assert entry["output"].endswith("_hull.gpkg")
    result = gpd.read_file(entry["output"])
    assert result.hull_area.tolist() == pytest.approx([1200] * 2, rel=2e-3)
    assert kind == "dxf" or result.place.tolist() == LAYER.place.tolist()
    assert contents(folder) == before


def test_gml_with_no_schema_leaves_nothing_behind(tmp_path):
    path = make(tmp_path, "gml")
    path.with_suffix(".xsd").unlink()
    assert [row["gml_id"] for row in printed("hull", path)] == ["a.0", "a.1"]
    assert list(contents(tmp_path)) == ["a.gml"]


def test_gml_with_two_geometries(tmp_path):
    path = make(tmp_path, "gml")
    schema = path.with_suffix(".xsd")
    declared = '<xs:element name="label" type="gml:PointPropertyType"/><xs:element name="place"'
    schema.write_text(schema.read_text().replace('<xs:element name="place"', declared))
    one = path.read_text()
    label = "<ogr:label><gml:Point><gml:pos>1 2</gml:pos></gml:Point></ogr:label><ogr:place>"
    path.write_text(one.replace("<ogr:place>", label))
    row = printed("hull", path)[0]
    assert row["hull_area"] == "1200"
    assert row["label"]
    schema.unlink()
    assert "several geometries (geometryProperty, label)" in gishull("hull", path).stderr
    path.write_text(one)
    assert "several geometries" not in gishull("hull", path).stderr


@pytest.mark.parametrize("kind", ["gpkg", "sqlite"])
def test_a_write_ahead_log_is_read_and_left_alone(tmp_path, kind):
    path = make(tmp_path / "live", kind)
    with closing(sqlite3.connect(path)) as database:
        database.executescript("PRAGMA journal_mode = WAL; DELETE FROM a WHERE place = 'Bern'")
        (tmp_path / "copy").mkdir()
        for name in (path.name, f"{path.name}-wal"):
            shutil.copy(path.with_name(name), tmp_path / "copy")
    for folder in (tmp_path / "copy", tmp_path / "live"):
        before = contents(folder), folder.stat().st_mtime_ns
        assert [row["place"] for row in printed("hull", folder / path.name)] == ["Zurich"]
        assert (contents(folder), folder.stat().st_mtime_ns) == before


def test_text_in_topojson_is_not_retyped(tmp_path):
    rows = [{"day": "2019/05/12", "hour": "12:30", "mixed": m, "n": 1} for m in ("x", 2)]
    (tmp_path / "a.topojson").write_text(json.dumps(topojson("land", "sea", rows=rows)))
    first, second = printed("hull", tmp_path / "a.topojson", "--layer", "sea")
    assert [first[key] for key in rows[0]] == ["2019/05/12", "12:30", "x", "1"]
    assert second["mixed"] == "2"


def test_mapinfo_text_in_an_encoding_that_it_does_not_name(tmp_path):
    path = make(tmp_path, "mif")
    path.with_suffix(".mid").write_text('"Zürich"\n"Bern"\n', encoding="cp1252")
    assert "--encoding" in gishull("hull", path, status=1).stderr
    assert printed("hull", path, "--encoding", "cp1252")[0]["place"] == "Zürich"


@pytest.mark.parametrize(
    ("kind", "part"),
    [(kind, kind) for kind in KINDS if kind not in ("tab", "feather")]
    + [("mif", "mid"), ("tab", "map"), ("tab", "dat"), ("tab", "id"), ("geojson", "geojson")],
)
def test_a_file_cut_short_is_called_damaged(tmp_path, kind, part):
    path = make(tmp_path, kind, LAYER.iloc[[0, 1] * 1500].reset_index(drop=True))
    whole = (tmp_path / f"a.{part}").read_bytes()
    (tmp_path / f"a.{part}").write_bytes(whole[: len(whole) * 3 // 4 + 5])
    error = gishull("hull", path, status=1).stderr
    assert "damaged" in error
    assert "has room" not in error
    assert "gishull-" not in error


def test_renaming_is_advised_only_if_it_helps(tmp_path):
    squares(tmp_path / "a.gpkg").rename(tmp_path / "a.geojson")
    assert "Rename it to .gpkg" in gishull("hull", tmp_path / "a.geojson", status=1).stderr
    LAYER.to_file(tmp_path / "b.jml", driver="JML")
    (tmp_path / "b.jml").rename(tmp_path / "b.fgb")
    error = gishull("hull", tmp_path / "b.fgb", status=1).stderr
    assert "JML, which gishull does not read" in error
    assert "Rename" not in error


def test_a_kmz_that_expands_too_far(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.kmz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", bytes(260 * 2**20))
    assert "would expand to 260 MB" in gishull("hull", tmp_path / "a.kmz", status=1).stderr


def test_no_format_opens_a_connection(tmp_path):
    with recording_server() as (url, requests):
        gml = make(tmp_path, "gml")
        gml.with_suffix(".xsd").unlink()
        schema = f"{url}?SERVICE=WFS&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=ogr:a"
        linked = f'<ogr:owner xmlns:xlink="http://www.w3.org/1999/xlink" xlink:href="{url}#x"/>'
        text = gml.read_text().replace(" a.xsd", f" {schema}")
        gml.write_text(text.replace("<ogr:place>", f"{linked}<ogr:place>"))
        (tmp_path / "b.json").write_text(json.dumps(esri_json(exceededTransferLimit=True)))
        with zipfile.ZipFile(tmp_path / "c.kmz", "w") as archive:
            archive.writestr(
                "doc.kml",
                f"<kml><Document><NetworkLink><Link><href>{url}</href></Link></NetworkLink>"
                f"<Placemark><styleUrl>{url}#s</styleUrl><Point><coordinates>1,2</coordinates>"
                "</Point></Placemark></Document></kml>",
            )
        (tmp_path / "d.gml").write_text(f"<OGRWFSDataSource><URL>{url}</URL></OGRWFSDataSource>")
        found = outcomes(tmp_path)
    assert not requests
    assert [entry["status"] for entry in found.values()] == ["ok", "ok", "ok", "failed"]
    assert "more rows than it sent" in found["b.json"]["notices"][0]


@pytest.mark.parametrize(
    "body",
    [
        'Open Table "a" Hide\nOpen Table "a" Hide\nCreate View b As\nSelect place From a, a',
        'Definition Table\n Type NATIVE\nbegin_metadata\n"\\IsSeamless" = "TRUE"\nend_metadata',
        'Definition Table\n File "a.tif"\n Type "RASTER"',
        'Definition Table\n File "a.xml"\n Type "WMS"',
    ],
)
def test_a_mapinfo_table_that_points_elsewhere(tmp_path, body):
    make(tmp_path, "tab").write_text(f"!table\n!version 300\n{body}\n")
    assert "only points to other data" in gishull("hull", tmp_path / "a.tab", status=1).stderr


@pytest.mark.parametrize("kind", ["gpkg", "sqlite"])
def test_a_virtual_table_over_another_file(tmp_path, kind):
    other = squares(tmp_path / "other.shp")
    with closing(sqlite3.connect(make(tmp_path, kind))) as database, database:
        database.execute("PRAGMA writable_schema = ON")
        statement = f"CREATE VIRTUAL TABLE v USING VirtualOGR('{other}')"
        database.execute("INSERT INTO sqlite_master VALUES ('table', 'v', 'v', 0, ?)", [statement])
    assert "only point to other data: v" in gishull("hull", tmp_path / f"a.{kind}", status=1).stderr


NOT_READ = ["c.dgn", "d.vrt", "e.osm.pbf", "f.las", "g.tif", "h.tar.gz", "i.fods", "j.png"]
NOT_GIS = ["notes.txt", "photo.jpg", "j.pgw", "g.prj", "a.shp.xml", "Thumbs.db", "settings.json"]


@pytest.mark.parametrize("place", ["folder", "wildcard", "archive"])
def test_what_is_not_done_gets_a_notice(tmp_path, place):
    folder = squares(tmp_path / "in/a.shp").parent
    squares(folder / "b.shp").unlink()
    for name in NOT_READ + NOT_GIS:
        (folder / name).write_text("{}")
    (folder / "log.jsonl").write_text('{"level": "info"}\n')
    with closing(sqlite3.connect(folder / "mail.sqlite")) as database:
        database.execute("CREATE TABLE letters(body TEXT)")
    given = {"folder": folder, "wildcard": folder / "*", "archive": zipped(folder)}[place]
    gishull("hull", given, "-o", f"{tmp_path}/out/", "--report", tmp_path / "report.json")
    entries = json.loads((tmp_path / "report.json").read_text())["inputs"]
    assert [entry["status"] for entry in entries].count("ok") == 1
    skipped = {
        os.path.basename(entry["layer"] or entry["input"]).split(".")[0]: entry["notices"]
        for entry in entries
        if entry["status"] == "skipped"
    }
    assert list(skipped) == [*"bcdefghij", "log", "mail"]
    assert all(skipped.values())
    assert "no .shp file for b.dbf, b.shx, b.prj, b.cpg" in skipped["b"][0]


def test_a_named_file_with_no_geometry_fails(tmp_path):
    (tmp_path / "log.jsonl").write_text('{"level": "info"}\n')
    assert "no geometry" in gishull("hull", tmp_path / "log.jsonl", status=1).stderr


def test_a_table_with_no_coordinates_in_an_archive(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/codes.csv").write_text("code,label\n1,forest\n")
    gishull("hull", zipped(tmp_path / "in"), status=1)
    (tmp_path / "in/fixes.csv").write_text("lon,lat\n1,2\n")
    found = outcomes(zipped(tmp_path / "in"))
    assert (found["codes"]["status"], found["fixes"]["status"]) == ("skipped", "ok")


@pytest.mark.parametrize("pattern", ["", "*.parquet", "**/*.parquet", "parts.parquet"])
def test_a_parquet_folder_is_one_layer_for_groups(tmp_path, pattern):
    (tmp_path / "parts.parquet").mkdir()
    for k in (0, 1):
        LAYER.to_parquet(tmp_path / f"parts.parquet/{k}.parquet")
    assert [row["n_features"] for row in printed("hull", tmp_path / pattern, "--dissolve")] == ["4"]
    assert len(process(tmp_path / pattern, None)["inputs"]) == 2


def test_a_field_that_kml_renames_gets_a_notice(tmp_path):
    LAYER.assign(id=[5, 6]).to_file(tmp_path / "a.kml", driver="KML")
    assert "'id' is 'id2'" in gishull("hull", tmp_path / "a.kml").stderr
    assert [row["id2"] for row in printed("hull", tmp_path / "a.kml")] == ["5", "6"]


def test_a_kmz_whose_first_document_only_links_to_its_layer(tmp_path):
    LAYER.to_file(tmp_path / "a.kmz", driver="LIBKML")
    assert [row["place"] for row in printed("hull", tmp_path / "a.kmz", "--by", "place")] == [
        "Bern",
        "Zurich",
    ]
