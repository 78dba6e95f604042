"""Outputs in databases, and what a run leaves behind when it stops early."""

import json
import os
import sqlite3
import subprocess
from contextlib import closing

import geopandas as gpd
import pyogrio
import pytest
import shapely

PORT = os.environ.get("GISHULL_POSTGIS_PORT")
PASSWORD = os.environ.get("GISHULL_POSTGIS_PASSWORD")
MANY = 6000  # several batches, so that rows have been written by the middle of a run


def boxes(count):
    shapes = [shapely.box(k, 0, k + 1, 1) for k in range(count)]
    return gpd.GeoDataFrame({"n": range(count)}, geometry=shapes, crs=32633)


def run(source, output, tool="hull", more=(), **how):
    return {"tool": tool, "parameters": {"INPUT": source, "OUTPUT": output, **dict(more)}, **how}


def measures(source, output, with_geometry=True):
    return run(source, output, "measure", {"WITH_GEOMETRY": with_geometry})


def outcomes(qgis, runs):
    return qgis.script("write_outputs.py", json.dumps(runs, default=str))


def assert_refused(found):
    for position, each in enumerate(found):
        assert not each["ok"], position
        assert "would overwrite" in each["log"], (position, each["log"])


def in_file(provider, path, table, column="(geom)"):
    return f"{provider}dbname='{path}' table=\"{table}\" {column}"


def sql(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def tables(path):
    return {name for (name,) in sql(path, "SELECT name FROM sqlite_master WHERE type = 'table'")}


@pytest.fixture
def spatialite(tmp_path):
    path = tmp_path / "data.sqlite"
    for name in ("first", "land"):
        boxes(5).to_file(path, driver="SQLite", layer=name, SPATIALITE="YES", GEOMETRY_NAME="geom")
    return path


@pytest.fixture
def many(tmp_path):
    boxes(MANY).to_file(tmp_path / "many.gpkg")
    return tmp_path / "many.gpkg"


def test_spatialite(qgis, spatialite, tmp_path):
    def table(name, provider="spatialite://", column="(geom)"):
        return in_file(provider, spatialite, name, column)

    land = table("land")
    boxes(5).assign(geom="a field").to_file(tmp_path / "named.geojson")
    *refused, beside, shaped, clashing, bare = outcomes(
        qgis,
        [
            *(run(land, land, given_as=form) for form in ("text", "layer", "id")),
            run(land, table("LAND", "spatialite:")),
            run(land, table("land", "ogr:")),
            run(land, table("land", "ogr://")),
            run(land, spatialite),
            run(f"{spatialite}|layername=land", land),
            run(f"{spatialite}|layerid=1", land),
            run(spatialite, table("first")),
            run(table("(SELECT * FROM land)"), land),
            run(land, table("twice"), more={"OUTPUT_LINES": table("twice", "ogr:")}),
            run(land, table("lan")),
            measures(land, table("shaped", column="")),
            measures(tmp_path / "named.geojson", table("clashing", column="")),
            measures(land, table("bare"), with_geometry=False),
        ],
    )
    assert_refused(refused)
    assert sql(spatialite, "SELECT count(*) FROM land, first") == [(25,)]
    assert beside["loaded"] == shaped["loaded"] == clashing["loaded"] == [[5, 5]]
    assert sql(spatialite, "SELECT DISTINCT geom FROM clashing") == [("a field",)]
    assert bare["loaded"] == [[5, 0]]


def test_a_run_that_stops_removes_what_it_opened(qgis, many, spatialite, tmp_path):
    folder, shared, kept = tmp_path / "out", tmp_path / "shared.gpkg", tmp_path / "kept.gpkg"
    folder.mkdir()
    (folder / "a.wld").write_text("a raster's")
    for path in (shared, kept):
        boxes(5).to_file(path, layer="land")
    tables_before = tables(shared), tables(spatialite)
    new = folder / "new.gpkg"
    cancelled = [
        *(run(many, folder / f"a.{kind}") for kind in ("gpkg", "shp", "gml", "tab", "xlsx", "mif")),
        measures(many, folder / "table.shp", with_geometry=False),
        run(many, in_file("ogr:", new, "a"), more={"OUTPUT_LINES": in_file("ogr:", new, "b")}),
        run(many, in_file("ogr:", shared, "hulls")),
        run(many, f"ogr:{shared}"),
        run(many, f"{shared}|layername=land"),
        run(many, in_file("spatialite://", spatialite, "hulls")),
        run(many, in_file("ogr:", spatialite, "hulls")),
        run(many, "memory:"),
    ]
    unopened = {"OUTPUT_POINTS": tmp_path / "no folder/a.shp", "OUTPUT_LINES": kept}
    found = outcomes(
        qgis,
        [
            *({**each, "cancel_at": 60} for each in cancelled),
            run(many, folder / "failed.gpkg", more=unopened),
        ],
    )
    for each in found:
        assert (each["ok"], each["loaded"]) == (False, []), each["log"]
        assert "could not be removed" not in each["log"]
    assert [each.name for each in folder.iterdir()] == ["a.wld"]
    assert (tables(shared), tables(spatialite)) == tables_before
    assert len(gpd.read_file(shared)) == len(gpd.read_file(kept)) == 5


def test_what_stays_gets_a_warning_and_an_error_a_way_out(qgis, many, tmp_path):
    path, strict = tmp_path / "all.gpkg", tmp_path / "strict.gpkg"
    for each in (path, strict):
        boxes(5).to_file(each)
    refusal = "SELECT RAISE(ABORT, 'wrong value')"
    sql(strict, f"CREATE TRIGGER refuse BEFORE INSERT ON strict BEGIN {refusal}; END")
    appended, virtual, refused = outcomes(
        qgis,
        [
            run(many, path, append=True, cancel_at=60),
            run(many, "/vsimem/a.geojson", cancel_at=60),
            run(many, strict, append=True),
        ],
    )
    assert pyogrio.read_info(path)["features"] > 5
    assert f"the rows that it had appended to {path}" in appended["log"]
    assert "could not be removed" in virtual["log"]
    assert "Correct that value in the input" in refused["log"]
    assert pyogrio.read_info(strict)["features"] == 5


def psql(statements, database="postgres"):
    address = f"host=127.0.0.1 port={PORT} user=gis password={PASSWORD} dbname={database}"
    command = ["psql", "--no-psqlrc", "--tuples-only", "--no-align", "-c", statements, address]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.split()


@pytest.fixture(scope="module")
def postgis(qgis):
    if not PORT:
        pytest.skip("needs a PostGIS server: make test-postgis")
    for database in ("gis", "other"):
        psql(f"CREATE DATABASE {database}")
        psql("CREATE EXTENSION postgis; CREATE SCHEMA apart", database)
    psql(
        "CREATE TABLE land (id serial PRIMARY KEY, geom geometry(Polygon, 32633));"
        "INSERT INTO land (geom) SELECT ST_MakeEnvelope(k, 0, k + 1, 1, 32633) "
        "FROM generate_series(1, 5) k; CREATE VIEW seen AS SELECT * FROM land",
        "gis",
    )
    service = f"[mine]\nhost=127.0.0.1\nport={PORT}\ndbname=gis\n"
    with open(f"{qgis.environment['HOME']}/.pg_service.conf", "w") as file:
        file.write(service)


def on_server(table, schema="public", column="(geom)", prefix="postgres://", **address):
    address = address or {"dbname": "gis", "host": "127.0.0.1", "port": PORT}
    address = {"user": "gis", "password": PASSWORD, **address}
    settings = " ".join(f"{key}='{value}'" for key, value in address.items())
    name = f'"{schema}"."{table}"' if schema else f'"{table}"'
    return f"{prefix}{settings} key='id' table={name} {column}"


@pytest.mark.usefixtures("postgis")
def test_postgis_input_is_not_overwritten(qgis):
    land, server = on_server("land"), {"host": "localhost", "port": PORT}
    through_gdal = f"PG:dbname=gis host=127.0.0.1 port={PORT} user=gis password={PASSWORD}"
    found = outcomes(
        qgis,
        [
            *(run(land, land, given_as=form) for form in ("text", "layer", "id")),
            run(land, on_server("land", prefix="postgis:")),
            run(land, on_server("land", dbname="gis", **server)),
            run(land, on_server("land", service="mine")),
            run(land, on_server("land", **server)),  # the database is then the user's namesake
            run(land, on_server("land", schema="")),
            run(on_server("land", schema=""), land),
            run(on_server("(SELECT * FROM LAND)", schema=""), land),
            run(f"ogr://{through_gdal}|layername=land", land, given_as="layer"),
            run(land, on_server("twice"), more={"OUTPUT_LINES": on_server("twice", schema="")}),
            run(land, on_server("land", dbname="missing", **server)),
            run(land, on_server("hulls", dbname="missing", **server)),
            run(on_server("seen"), land),
            run(land, on_server("hulls")),
            run(land, on_server("Land")),
            run(land, on_server("land", schema="apart")),
            run(land, on_server("land", dbname="other", **server)),
        ],
    )
    *refused, untold, unopened, under_view = found[:-4]
    assert_refused(refused)
    assert "might overwrite" in untold["log"], untold["log"]
    assert "Could not create" in unopened["log"]
    assert not under_view["ok"]
    assert [each["loaded"] for each in found[-4:]] == [[[5, 5]]] * 4
    assert psql("SELECT count(*) FROM seen", "gis") == ["5"]
    assert PASSWORD not in json.dumps(found)


@pytest.mark.usefixtures("postgis")
def test_postgis_keeps_geometry_and_no_unfinished_table(qgis, many, tmp_path):
    mixed = boxes(2).set_geometry([shapely.Point(0, 0), shapely.box(0, 0, 1, 1)], crs=32633)
    mixed.to_file(tmp_path / "mixed.gpkg")
    any_type = tmp_path / "any_type.sqlite"
    mixed.to_file(any_type, driver="SQLite", SPATIALITE="YES", GEOMETRY_NAME="geom")
    shaped, of_mixed, of_any_type, bare, *cancelled = outcomes(
        qgis,
        [
            measures(on_server("land"), on_server("shaped", column="")),
            measures(tmp_path / "mixed.gpkg", on_server("short", column="")),
            measures(in_file("spatialite://", any_type, "any_type"), on_server("short", column="")),
            measures(on_server("land"), on_server("bare"), with_geometry=False),
            run(many, on_server("short", schema="apart"), cancel_at=60),
            run(many, on_server("short", schema=""), cancel_at=60),
        ],
    )
    assert (shaped["loaded"], bare["loaded"]) == ([[5, 5]], [[5, 0]])
    assert "Choose a GeoPackage" in of_mixed["log"]
    assert "no single geometry type" in of_any_type["log"]
    assert all("was removed" in each["log"] for each in (of_mixed, *cancelled))
    assert psql("SELECT count(*) FROM pg_tables WHERE tablename = 'short'", "gis") == ["0"]
