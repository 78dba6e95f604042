"""A GeoPackage or workbook that holds more than this run's results."""

import os
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing

import geopandas as gpd
import openpyxl
import pandas as pd
import pyogrio
import pytest
from support.command import COMMAND, SQUARE, contents, gishull, squares
from support.other_program import held_open
from support.platforms import needs_links

from gishull import process
from gishull.files.outputs import geopackage, output

WAL = "PRAGMA journal_mode = WAL"
READ = "SELECT * FROM gpkg_contents"


def with_layers(path, *names, rows=1, **options):
    path.parent.mkdir(exist_ok=True)
    for name in names:
        layer = gpd.GeoDataFrame({"n": range(rows)}, geometry=[SQUARE] * rows, crs=32633)
        layer.to_file(path, layer=name, **options)
    return path


def layers(path):
    return sorted(pyogrio.list_layers(path)[:, 0])


def sql(path, *statements):
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        return [database.execute(statement).fetchall() for statement in statements][-1]


def archive(path, **latitudes):
    """A layer fails if its latitude is "?"."""
    with zipfile.ZipFile(path, "w") as file:
        for name, latitude in latitudes.items():
            file.writestr(f"{name}.csv", f"lon,lat\n1,{latitude}\n")
    return path


def statuses(*arguments, **options):
    return [entry["status"] for entry in process(*arguments, **options)["inputs"]]


def add_raster(path, name):
    sql(
        path,
        f"CREATE TABLE {name} (id INTEGER, zoom_level, tile_column, tile_row, tile_data)",
        f"INSERT INTO {name} VALUES (1, 0, 0, 0, x'89504e47')",
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id) "
        f"VALUES ('{name}', 'tiles', '{name}', 4326)",
    )


@pytest.fixture
def source(tmp_path):
    return squares(tmp_path / "a.fgb")


@pytest.fixture
def project(tmp_path):
    return with_layers(tmp_path / "out/project.gpkg", "roads", "project")


@pytest.mark.parametrize("journal", ["DELETE", "WAL"])
def test_all_else_in_the_file_is_kept(source, project, journal):
    pyogrio.write_dataframe(pd.DataFrame({"qml": ["<qgis/>"]}), project, layer="layer_styles")
    add_raster(project, "relief")
    sql(project, "CREATE TABLE notes AS SELECT 'mine'", f"PRAGMA journal_mode = {journal}")
    project.chmod(0o640)
    mode = project.stat().st_mode
    others = [f"SELECT * FROM {name}" for name in ("roads", "layer_styles", "relief", "notes")]
    before = [sql(project, query) for query in others]
    notice = gishull("hull", source, "-o", project, "--overwrite").stderr
    assert os.listdir(project.parent) == ["project.gpkg"]
    assert "were kept: roads, layer_styles, relief. Replaced: project." in notice
    assert [sql(project, query) for query in others] == before
    assert gpd.read_file(project, layer="project").hull_area.tolist() == [1200, 1200]
    assert project.stat().st_mode == mode
    assert sql(project, "PRAGMA integrity_check") == [("ok",)]


@needs_links
def test_a_link_is_followed(tmp_path, source, project):
    (tmp_path / "link.gpkg").symlink_to(project)
    gishull("hull", source, "-o", tmp_path / "link.gpkg", "--overwrite")
    assert (tmp_path / "link.gpkg").is_symlink()
    assert layers(project) == ["link", "project", "roads"]


@pytest.mark.parametrize("raster", [False, True])
def test_a_name_that_another_kind_of_table_or_spelling_has(tmp_path, source, raster):
    target = with_layers(tmp_path / "town.gpkg", "roads" if raster else "TOWN")
    if raster:
        add_raster(target, "town")
    before = sql(target, "SELECT * FROM town")
    for _ in range(2):  # the second run replaces what the first wrote
        assert "'town___1'" in gishull("hull", source, "-o", target, "--overwrite").stderr
    assert layers(target) == ["roads" if raster else "TOWN", "town___1"]
    assert sql(target, "SELECT * FROM town") == before


@pytest.mark.parametrize("name", ["b.gpkg", "b.geojson", "b.dbf"])
def test_a_read_only_output_is_refused(tmp_path, source, name):
    target = squares(tmp_path / name.replace("dbf", "shp"))
    (tmp_path / name).chmod(0o444)
    before = contents(tmp_path)
    error = gishull("hull", source, "-o", target, "--overwrite", status=1).stderr
    assert f"{name} is read-only" in error
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("statements", "seen"),
    [([READ], True), (["BEGIN IMMEDIATE"], False), (["BEGIN", READ], False), ([WAL, READ], False)],
)
def test_a_file_that_is_open_is_refused(source, project, monkeypatch, statements, seen):
    monkeypatch.setattr(geopackage, "_RETRY_SECONDS", 0)
    if not seen:  # as when the program is another user's, so that only its locks show
        monkeypatch.setattr(geopackage, "program_using", lambda path: None)
    with held_open(project, *statements) as program:
        before = contents(project.parent)
        (entry,) = process(source, project, overwrite=True)["inputs"]
        assert "is open in another program" in entry["error"]
        assert (f"process {program.pid}" in entry["error"]) == (seen and sys.platform == "linux")
        assert contents(project.parent) == before
    assert statuses(source, project, overwrite=True) == ["ok"]


def test_edits_in_the_log_of_a_program_that_crashed_are_kept(source, project):
    with held_open(project, WAL, "CREATE TABLE notes AS SELECT 'mine'") as program:
        program.kill()
    assert project.with_suffix(".gpkg-wal").stat().st_size
    gishull("hull", source, "-o", project, "--overwrite")
    assert sql(project, "SELECT * FROM notes") == [("mine",)]


def test_an_edit_made_during_the_run_is_not_lost(source, project, monkeypatch):
    write = output.write

    def write_during_an_edit(*arguments):
        sql(project, "CREATE TABLE notes AS SELECT 'mine'")
        return write(*arguments)

    monkeypatch.setattr(output, "write", write_during_an_edit)
    assert "changed" in process(source, project, overwrite=True)["inputs"][0]["error"]
    assert sql(project, "SELECT * FROM notes") == [("mine",)]


@pytest.mark.parametrize("text", ["", "junk"])
def test_a_file_that_is_no_database_is_replaced(tmp_path, source, text):
    (tmp_path / "b.gpkg").write_text(text)
    notice = gishull("hull", source, "-o", tmp_path / "b.gpkg", "--overwrite").stderr
    assert ("was no GeoPackage" in notice) == bool(text)
    assert layers(tmp_path / "b.gpkg") == ["b"]


@pytest.mark.parametrize("dropped", ["gpkg_contents", "gpkg_spatial_ref_sys", None])
def test_a_database_that_cannot_be_added_to_is_left_alone(source, project, dropped):
    if dropped:
        sql(project, f"DROP TABLE {dropped}")
    else:
        os.truncate(project, 5000)
    before = contents(project.parent)
    error = gishull("hull", source, "-o", project, "--overwrite", status=1).stderr
    assert "Choose another output" in error
    assert contents(project.parent) == before


def test_the_old_layer_stays_when_its_successor_fails_and_is_not_taken_for_done(tmp_path, project):
    source = tmp_path / "a.zip"

    def latitudes():
        return [gpd.read_file(project, layer=name).lat[0] for name in ("east", "west")]

    process(archive(source, east="?", west=1), project, overwrite=True)
    process(archive(source, east=1, west=2), project, skip_existing=True)
    east, _ = process(archive(source, east="?", west=3), project, overwrite=True)["inputs"]
    assert "The old layer 'east'" in east["notices"][-1]
    assert latitudes() == [1, 3]
    # The mark is this input's, so another adds nothing.
    other = archive(tmp_path / "b.zip", north=1, south=1)
    assert statuses(other, project, skip_existing=True) == ["skipped"] * 2
    archive(source, east=4, west=4)
    assert statuses(source, project, skip_existing=True) == ["ok", "skipped"]
    assert statuses(source, project, skip_existing=True) == ["skipped"] * 2
    assert latitudes() == [4, 3]
    assert layers(project) == ["east", "project", "roads", "west"]


def test_runs_that_add_to_one_file_at_once_keep_each_others_layers(tmp_path, project):
    names = [(f"{letter}1", f"{letter}2") for letter in "abc"]
    sources = [with_layers(tmp_path / f"{pair[0]}.gpkg", *pair, rows=10_000) for pair in names]
    runs = [subprocess.Popen([*COMMAND, "hull", s, "-o", project, "--overwrite"]) for s in sources]
    assert [run.wait() for run in runs] == [0, 0, 0]
    assert layers(project) == ["a1", "a2", "b1", "b2", "c1", "c2", "project", "roads"]
    assert os.listdir(project.parent) == ["project.gpkg"]


def test_a_workbook_with_other_worksheets(tmp_path, source):
    target, book = tmp_path / "b.xlsx", openpyxl.Workbook()
    book.active.title = "Budget"
    book.save(target)
    assert "'Budget'" in gishull("hull", source, "-o", target, "--overwrite").stderr
    assert "replaced" not in gishull("hull", source, "-o", target, "--overwrite").stderr
    book.create_sheet("Notes")
    book.save(target)
    before = target.read_bytes()
    assert "Budget, Notes" in gishull("hull", source, "-o", target, "--overwrite", status=1).stderr
    assert target.read_bytes() == before


def test_layers_keep_their_names(tmp_path):
    names = ["Roads & paths", "Roads_paths", "sites.v2", "in/out", 'the "old" town', "ž" * 90]
    source = with_layers(tmp_path / "a.gpkg", *names)
    assert "is called" not in gishull("hull", source, "-o", tmp_path / "b.gpkg").stderr
    assert layers(tmp_path / "b.gpkg") == sorted(names)
    notices = gishull("hull", source, "-o", tmp_path / "b.fgb", "--layer", "sites.v2").stderr
    assert "is called" not in notices
    source = with_layers(tmp_path / "c.gpkg", "x.1", "y")
    notices = gishull("hull", source, "-o", tmp_path / "d.fgb").stderr
    assert notices.count("is called") == notices.count("'x_1' in its file's name") == 1


def test_names_that_a_geopackage_cannot_have(tmp_path):
    source = archive(tmp_path / "a.zip", **dict.fromkeys(["(x)", "a/Deer", "a_deer", "gpkg_a"], 1))
    notices = gishull("hull", source, "-o", tmp_path / "b.gpkg").stderr
    assert layers(tmp_path / "b.gpkg") == ["_(x)", "a_Deer", "a_deer___1", "layer_gpkg_a"]
    assert notices.count("is called") == 4


def test_resuming_a_file_whose_layers_were_named_by_their_labels(tmp_path):
    mark = {"GISHULL_LAYERS_FAILED": "YES"}
    target = with_layers(tmp_path / "b.gpkg", "Roads_paths", layer_metadata=mark)
    source = with_layers(tmp_path / "a.gpkg", "Roads & paths", "Roads_paths", "sites.v2")
    assert statuses(source, target, skip_existing=True) == ["skipped", "ok", "ok"]
    assert statuses(source, target, skip_existing=True) == ["skipped"] * 3
    assert layers(target) == ["Roads_paths", "Roads_paths_1", "sites_v2"]
