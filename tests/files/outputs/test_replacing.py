"""Layers added to a GeoPackage, and what becomes of all that described the layers they replace."""

import sqlite3
import zipfile
from contextlib import closing

import geopandas as gpd
import pyogrio
import pytest
from pyogrio import raw
from pyproj import CRS
from support.command import SQUARE, contents, squares

from gishull import process
from gishull.files.outputs import assembly, replacing

RELATED = """
CREATE TABLE photos (id INTEGER PRIMARY KEY);
CREATE TABLE links (base_id, related_id);
INSERT INTO links VALUES (1, 1);
INSERT INTO gpkg_contents (table_name, data_type) VALUES ('links', 'attributes');
CREATE TABLE gpkgext_relations (id INTEGER PRIMARY KEY, base_table_name, base_primary_column,
    related_table_name, related_primary_column, relation_name, mapping_table_name);
INSERT INTO gpkgext_relations VALUES (1, 'sites', 'fid', 'photos', 'id', 'media', 'links');
INSERT INTO gpkg_extensions VALUES
    ('gpkgext_relations', NULL, 'gpkg_related_tables', '', 'read-write'),
    ('links', NULL, 'gpkg_related_tables', '', 'read-write');
"""
DESCRIBED = """
INSERT INTO gpkg_metadata (id, md_standard_uri, metadata)
    VALUES (7, 'iso', 'of a row'), (8, 'iso', 'of n'), (9, 'iso', 'of gone');
INSERT INTO gpkg_metadata_reference
    (reference_scope, table_name, column_name, row_id_value, md_file_id)
    VALUES ('row', 'sites', NULL, 1, 7), ('column', 'sites', 'n', NULL, 8),
    ('column', 'sites', 'gone', NULL, 9);
CREATE TABLE gpkg_data_columns (table_name, column_name, name, title, description, mime_type,
    constraint_name);
INSERT INTO gpkg_data_columns (table_name, column_name, title)
    VALUES ('sites', 'n', 'Count'), ('sites', 'gone', 'Gone');
CREATE INDEX by_n ON sites (n);
"""


def run_script(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)


def rows(path, query):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(query).fetchall()


def with_layers(path, crss, **options):
    for name, crs in crss.items():
        layer = gpd.GeoDataFrame({"n": [1, 2], "gone": 0}, geometry=[SQUARE] * 2, crs=crs)
        layer.to_file(path, layer=name, **options)
    return path


def replaced(sites):
    (entry,) = process(squares(sites.with_name("a.fgb")), sites, overwrite=True)["inputs"]
    return entry


@pytest.fixture
def sites(tmp_path):
    titles = {"IDENTIFIER": "Nest sites", "DESCRIPTION": "Spring"}
    options = {"layer_options": titles, "layer_metadata": {"author": "Ana"}}
    return with_layers(tmp_path / "sites.gpkg", {"sites": 32632}, **options)


def test_what_describes_the_layer_is_kept_and_the_rest_is_reported(sites):
    run_script(sites, DESCRIBED + RELATED)
    notices = " ".join(replaced(sites)["notices"])
    info = pyogrio.read_info(sites, layer="sites")
    assert info["crs"] == "EPSG:32633"
    kept = {"IDENTIFIER": "Nest sites", "DESCRIPTION": "Spring", "author": "Ana"}
    assert kept.items() <= info["layer_metadata"].items()
    assert rows(sites, "SELECT metadata FROM gpkg_metadata WHERE id > 6") == [("of n",)]
    assert rows(sites, "SELECT title FROM gpkg_data_columns") == [("Count",)]
    assert rows(sites, "SELECT * FROM links") == [(1, 1)]
    assert not rows(sites, "SELECT * FROM gpkg_extensions WHERE extension_name LIKE '%related%'")
    assert not rows(sites, "PRAGMA foreign_key_check")
    assert "title, description, metadata" in notices
    for removed in ("'sites' to 'photos'", "single rows", "fields gone", "index 'by_n'"):
        assert removed in notices


def test_a_layer_that_nothing_describes_is_replaced_with_no_notice(tmp_path):
    assert replaced(with_layers(tmp_path / "b.gpkg", {"b": 32633}))["notices"] == []


def test_the_mark_of_a_failed_run_goes_and_other_metadata_stays(tmp_path):
    metadata = {"GISHULL_LAYERS_FAILED": "YES", "author": "Ana"}
    target = with_layers(tmp_path / "b.gpkg", {"b": 32633}, layer_metadata=metadata)
    replaced(target)
    assert pyogrio.read_info(target)["layer_metadata"] == {"author": "Ana"}


@pytest.mark.parametrize("action", ["", "ON DELETE CASCADE"])
def test_a_foreign_key_to_the_layer_is_named(sites, action):
    run_script(sites, f'CREATE TABLE "my ""visits""" (site REFERENCES SITES (fid) {action})')
    assert replaced(sites)["error"] is None
    run_script(sites, 'INSERT INTO "my ""visits""" VALUES (2)')
    before = sites.read_bytes()
    assert """'my "visits"' has a foreign key""" in replaced(sites)["error"]
    assert contents(sites.parent)[sites.name] == before


@pytest.mark.parametrize("defensive", [False, True])
def test_added_layers_are_as_gdal_writes_them(tmp_path, monkeypatch, defensive):
    for module in (assembly, replacing) if defensive else ():
        monkeypatch.setattr(module, "edit_internals", lambda *arguments: False)
    own = "+proj=tmerc +lon_0={} +datum=WGS84".format
    only_in_wkt2 = 8857
    crss = {"a\"b'c": own(1), "é 中": own(2), "again": own(1), "utm": 32633, "new": only_in_wkt2}
    source = with_layers(tmp_path / "a.gpkg", crss)
    target = with_layers(tmp_path / "b.gpkg", {"kept": own(3), "utm": 32632})
    for _ in range(2):
        entries = process(source, target, overwrite=True)["inputs"]
        assert [entry["error"] for entry in entries] == [None] * 5
    for name, crs in {**crss, "kept": own(3)}.items():
        layer = gpd.read_file(target, layer=name, bbox=SQUARE.bounds)  # which uses the index
        assert (layer.n.tolist(), layer.crs.equals(CRS(crs))) == ([1, 2], True)
        layer.to_file(target, layer=name, mode="a")  # and this uses the triggers
        assert len(gpd.read_file(target, layer=name, bbox=SQUARE.bounds)) == 4
        assert pyogrio.read_info(target, layer=name)["features"] == 4
    listed = "SELECT type, name, tbl_name FROM sqlite_master WHERE name LIKE '%utm%' ORDER BY 2"
    assert rows(target, listed) == rows(source, listed)
    (number,), (blob,) = (
        rows(target, query)[0]
        for query in (
            "SELECT srs_id FROM gpkg_contents WHERE table_name = 'again'",
            "SELECT geom FROM again",
        )
    )
    assert int.from_bytes(blob[4:8], "little") == number
    assert rows(target, "PRAGMA integrity_check") == [("ok",)]
    assert rows(target, "SELECT rtreecheck('rtree_utm_geom')") == [("ok",)]
    assert not rows(target, "PRAGMA foreign_key_check")


def test_gdal_never_opens_a_file_of_many_layers_to_write_one(tmp_path, monkeypatch):
    def write_arrow(stream, path, *arguments, **options):
        write(stream, path, *arguments, **options)
        assert len(pyogrio.list_layers(path)) == 1

    write = raw.write_arrow
    monkeypatch.setattr(raw, "write_arrow", write_arrow)
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for name in "abc":
            archive.writestr(f"{name}.csv", "lon,lat\n1,2\n")
    entries = process(tmp_path / "a.zip", tmp_path / "b.gpkg")["inputs"]
    assert [entry["error"] for entry in entries] == [None] * 3
    assert pyogrio.list_layers(tmp_path / "b.gpkg")[:, 0].tolist() == ["a", "b", "c"]
