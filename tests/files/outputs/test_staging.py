"""Staging, what counts as done, and what an error advises."""

import errno
import multiprocessing
import os
import zipfile
from pathlib import Path

import geopandas as gpd
import pytest
from support.command import contents, gishull, squares
from support.platforms import WINDOWS

from gishull import process
from gishull.files.arrow.spool import Spool
from gishull.files.batch import task
from gishull.files.disk import locks
from gishull.files.inputs.sources import Source
from gishull.files.layers.layer import PassedOver
from gishull.files.outputs import output, staging


def only(*arguments, **options):
    (entry,) = process(*arguments, **options)["inputs"]
    return entry


def raising(error):
    def fail(*arguments, **options):
        raise error

    return fail


def count_up(target):
    for _ in range(50):
        with staging.staged(target) as folder:
            (folder / "new").write_text(str(int(target.read_text()) + 1))
            staging.publish(folder / "new", target)


def test_runs_with_one_target_take_turns(tmp_path):
    target = tmp_path / "count.txt"
    target.write_text("0")
    context = multiprocessing.get_context("spawn" if WINDOWS else "fork")
    runs = [context.Process(target=count_up, args=(target,)) for _ in range(3)]
    for run in runs:
        run.start()
    for run in runs:
        run.join()
    assert target.read_text() == "150"
    assert os.listdir(tmp_path) == ["count.txt"]


@pytest.mark.parametrize("call", ["open", "listdir"])
def test_a_passing_refusal_of_the_folder_is_waited_out(tmp_path, monkeypatch, call):
    """Windows refuses while the run that held the lock before tries to remove the folder."""
    target, real = tmp_path / "a.csv", getattr(os, call)
    refusals = [PermissionError(errno.EACCES, "Sharing violation")] * 2

    def refuse_at_first(*arguments, **options):
        if refusals:
            raise refusals.pop()
        return real(*arguments, **options)

    monkeypatch.setattr(locks, "_PASSING_REFUSALS", 2)
    monkeypatch.setattr(os, call, refuse_at_first)
    with staging.staged(target) as folder:
        assert not refusals
        (folder / "new").write_text("whole")
        staging.publish(folder / "new", target)
    assert contents(tmp_path) == {"a.csv": b"whole"}


@pytest.mark.parametrize("has_locks", [True, False])
def test_clearing_up_spares_a_live_folder(tmp_path, monkeypatch, has_locks):
    if not has_locks and WINDOWS:
        monkeypatch.setattr(locks.msvcrt, "get_osfhandle", lambda _: 0)  # on which locking fails
    elif not has_locks:
        monkeypatch.setattr(locks.fcntl, "flock", raising(OSError(errno.ENOLCK, "")))
    with staging.staged(tmp_path / "a.shp") as folder:
        staging.clear_abandoned(tmp_path / "a.shp")
        with staging.staged(tmp_path / ("b.shp" if has_locks else "a.shp")):
            assert folder.is_dir()
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize("step", range(10))
def test_a_failure_at_any_move_leaves_the_old_shapefile(tmp_path, monkeypatch, step):
    source, target = squares(tmp_path / "a.fgb"), squares(tmp_path / "out/b.shp", rows=5)
    before, move, moves = contents(target.parent), os.replace, []

    def refuse_one(part, place):
        moves.append(part)
        if len(moves) == step + 1:
            error = PermissionError(errno.EACCES, "In use")
            error.winerror = 32
            raise error
        return move(part, place)

    monkeypatch.setattr(os, "replace", refuse_one)
    assert "Close it" in only(source, target, overwrite=True)["error"]
    assert contents(target.parent) == before


def test_an_old_part_that_cannot_go_back_is_saved(tmp_path, monkeypatch):
    source, target = squares(tmp_path / "a.fgb"), squares(tmp_path / "out/b.shp", rows=5)
    before, move = contents(target.parent), os.replace

    def refuse_the_table(part, place):
        return raising(PermissionError())() if Path(place).name == "b.dbf" else move(part, place)

    monkeypatch.setattr(os, "replace", refuse_the_table)
    assert "b.dbf." in only(source, target, overwrite=True)["error"]
    assert sorted(contents(target.parent).values()) == sorted(before.values())


@pytest.mark.parametrize(
    ("name", "part"), [("a.fgb", "a.fgb"), ("a.shp", "a.dbf"), ("a.gdb", "a.gdb/gdb")]
)
def test_skipping_says_when_the_input_is_newer(tmp_path, name, part):
    source, target = tmp_path / name, tmp_path / "b.csv"
    driver = {"driver": "OpenFileGDB"} if name == "a.gdb" else {}
    gpd.read_file(squares(tmp_path / "first.fgb"))[["geometry"]].to_file(source, **driver)
    command = ["hull", source, "-o", target, "--skip-existing"]
    gishull(*command)
    assert "older" not in gishull(*command).stderr
    later = target.stat().st_mtime + 10
    os.utime(tmp_path / part, (later, later))
    said = gishull(*command).stderr
    assert f"older than {source}" in said
    assert "1 skipped" in said


def test_skipping_looks_at_every_merged_input(tmp_path):
    paths, target = [squares(tmp_path / f"{name}.fgb") for name in "ab"], tmp_path / "c.csv"
    process(paths, target, merge=True)
    os.utime(paths[1], (target.stat().st_mtime + 10,) * 2)
    (notice,) = only(paths, target, merge=True, skip_existing=True)["notices"]
    assert f"older than {paths[1]}." in notice


@pytest.mark.parametrize(
    ("name", "part", "emptied"),
    [
        ("b.gpkg", "b.gpkg", True),
        ("b.geojson", "b.geojson", True),
        ("b.shp", "b.dbf", True),
        ("b.shp", "b.shx", False),
        ("b.shp", "b.shp", False),
    ],
)
def test_an_empty_output_is_not_done(tmp_path, name, part, emptied):
    source, target = squares(tmp_path / "a.gpkg"), squares(tmp_path / name)
    os.truncate(tmp_path / part, 0) if emptied else (tmp_path / part).unlink()
    assert "written again" in gishull("hull", source, "-o", target, "--skip-existing").stderr
    assert gpd.read_file(target).hull_area.tolist() == [1200, 1200]


@pytest.mark.parametrize("name", ["a.geojson", "a.zip", "a.parquet", "a.gpkg", "a.fgb"])
def test_a_parse_error_does_not_blame_the_disk(tmp_path, name):
    (tmp_path / name).write_text('{"type": "FeatureCollection", "features": [{')
    error = only(tmp_path / name, tmp_path / "b.csv")["error"].replace(str(tmp_path), "")
    assert "disk" not in error
    assert "room" not in error


@pytest.mark.parametrize(
    ("writing", "error", "advice"),
    [
        (True, OSError(errno.ENOSPC, "Full"), "Make room on the disk that holds"),
        (True, RuntimeError(f"Failed: {os.strerror(errno.ENOSPC)}"), "Make room on the disk"),
        (True, OSError(errno.EACCES, "No"), "Check that you may write"),
        (True, RuntimeError("Too many columns"), "Try another format"),
        (False, OSError(errno.ENOSPC, "Full"), "TMPDIR"),
        (False, OSError(errno.EACCES, "No"), "Check the file's permissions"),
        (False, OSError("Bad page header"), "Check that the file is whole"),
    ],
)
def test_advice_fits_the_cause(tmp_path, monkeypatch, writing, error, advice):
    monkeypatch.setattr(*((output, "write") if writing else (Spool, "fill")), raising(error))
    assert advice in only(squares(tmp_path / "a.fgb"), tmp_path / "b.gpkg")["error"]


@pytest.mark.parametrize("when", ["listing", "opening"])
def test_a_file_that_is_passed_over_fails_only_if_it_was_named(tmp_path, monkeypatch, when):
    refuse = raising(PassedOver("It holds nothing."))
    sources = refuse if when == "listing" else lambda *_: [Source("a", refuse)]
    monkeypatch.setattr(task, "sources_for", sources)
    source = squares(tmp_path / "in/a.fgb")
    for target in (None, tmp_path / "out"):
        entry = only(source.parent, target)
        assert (entry["status"], entry["notices"]) == ("skipped", ["It holds nothing."])
    entry = only(source, tmp_path / "b.gpkg")
    assert (entry["error"], entry["notices"]) == ("It holds nothing.", [])
    assert os.listdir(tmp_path) == ["in"]


@pytest.mark.parametrize("kind", ["gpkg", "geojson"])
def test_a_layer_that_is_passed_over_has_no_part_in_names(tmp_path, monkeypatch, kind):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(squares(tmp_path / "a.fgb"), "a.fgb")
    process(tmp_path / "a.zip", tmp_path / f"alone/b.{kind}")
    sources_for, codes = task.sources_for, Source("codes", raising(PassedOver("No coordinates.")))
    monkeypatch.setattr(task, "sources_for", lambda *given: [codes, *sources_for(*given)])
    entries = process(tmp_path / "a.zip", tmp_path / f"out/b.{kind}")["inputs"]
    assert [entry["status"] for entry in entries] == ["skipped", "ok"]
    assert os.listdir(tmp_path / "out") == [f"b.{kind}"]
    alone, beside = (gpd.list_layers(tmp_path / f"{name}/b.{kind}") for name in ("alone", "out"))
    assert beside.equals(alone)
