import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
import zipfile

import geopandas as gpd
import pytest
from support.command import COMMAND, contents, gishull, squares
from support.other_program import held_open
from support.platforms import MAY_LINK, needs_fork, needs_signals, refuse_links, windows_lacks

from gishull import process
from gishull.files.disk import scratch
from gishull.files.outputs import output


def statuses(report):
    return {os.path.basename(entry["input"]): entry["status"] for entry in report["inputs"]}


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_folder_is_mirrored_and_a_bad_file_stops_nothing(tmp_path, jobs):
    squares(tmp_path / "in/north/a.geojson")
    squares(tmp_path / "in/z.fgb")
    (tmp_path / "in/fixes.CSV").write_text("lon,lat\n1,2\n")
    (tmp_path / "in/bad.shp").write_text("junk")
    (tmp_path / "in/notes.json").write_text("{}")
    if MAY_LINK:
        (tmp_path / "in/loop").symlink_to(tmp_path / "in")
    done = gishull("hull", tmp_path / "in", "-o", tmp_path / "out", "--jobs", jobs, status=1)
    assert "bad.shp: Its .shp file is cut short" in done.stderr
    assert "3 done, 0 skipped, 1 failed." in done.stderr
    assert list(contents(tmp_path / "out")) == [
        "fixes_hull.gpkg",
        "north/a_hull.geojson",
        "z_hull.fgb",
    ]


def test_wildcards(tmp_path):
    for name in ("2023/a.shp", "2024/a.shp", "2024/b.shp"):
        squares(tmp_path / name)
    gishull("measure", "20*/a.*", "-o", "out", cwd=tmp_path)
    assert list(contents(tmp_path / "out")) == ["2023/a_measure.csv", "2024/a_measure.csv"]


def test_inputs_with_one_name_get_different_outputs(tmp_path):
    names = ["x/a.shp", "x/A.gpkg", "y/a.shp", "deep/y/a.shp"]
    paths = [squares(tmp_path / name, rows=k + 1) for k, name in enumerate(names)]
    entries = process(paths, tmp_path / "out", format="gpkg", overwrite=True)["inputs"]
    assert [len(gpd.read_file(entry["output"])) for entry in entries] == [1, 2, 3, 4]


def test_nothing_is_replaced_without_overwrite_and_an_input_never(tmp_path):
    source = squares(tmp_path / "a.shp")
    (tmp_path / "b.dbf").write_text("mine")
    (tmp_path / "b.qix").write_text("an old index")
    (os.symlink if MAY_LINK else os.link)(source, tmp_path / "link.shp")
    before = contents(tmp_path)
    assert "--overwrite" in gishull("hull", source, "-o", tmp_path / "b.shp", status=1).stderr
    for name in ("a.shp", "link.shp"):
        assert (
            "never replaced"
            in process(source, tmp_path / name, overwrite=True)["inputs"][0]["error"]
        )
    assert contents(tmp_path) == before
    gishull("hull", source, "-o", tmp_path / "b.shp", "--overwrite")
    assert sorted(path.suffix for path in tmp_path.glob("b.*")) == [
        ".cpg",
        ".dbf",
        ".prj",
        ".shp",
        ".shx",
    ]


@pytest.mark.parametrize("folder", ["hulls", "."])
def test_resuming_with_the_output_inside_the_input(tmp_path, folder):
    squares(tmp_path / "a.gpkg")
    options = {"skip_existing": True, "report": tmp_path / "report.json"}
    assert statuses(process(tmp_path, tmp_path / folder, **options)) == {"a.gpkg": "ok"}
    squares(tmp_path / "b.gpkg")
    second = statuses(process(tmp_path, tmp_path / folder, **options))
    assert second.pop("a_hull.gpkg", "skipped") == "skipped"
    assert second == {"a.gpkg": "skipped", "b.gpkg": "ok"}


@needs_fork
def test_a_worker_that_crashes(tmp_path, monkeypatch):
    publish = output.publish

    def crash_on_b(main, target, *more):
        if target.name.startswith("b"):
            os.kill(os.getpid(), signal.SIGKILL)
        publish(main, target, *more)

    monkeypatch.setattr(output, "publish", crash_on_b)
    paths = [squares(tmp_path / f"{name}.gpkg") for name in "abc"]
    report = process(paths, tmp_path / "out", jobs=1)
    assert statuses(report) == {"a.gpkg": "ok", "b.gpkg": "failed", "c.gpkg": "ok"}
    assert "died (Killed)" in report["inputs"][1]["error"]
    assert sorted(os.listdir(tmp_path / "out")) == ["a_hull.gpkg", "c_hull.gpkg"]


@needs_signals
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_stopped_while_writing(tmp_path, name):
    stop = signal.Signals[name]
    source, out = squares(tmp_path / "a.fgb", rows=40_000), tmp_path / "out"
    command = [*COMMAND, "circle", source, "-o", out / "b.geojson"]
    # Tests that run in the background would pass on a SIGINT that is ignored.
    options = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen(
        command, start_new_session=True, stderr=subprocess.PIPE, **options
    ) as running:
        while running.poll() is None and not list(out.glob(".*/*/*")):
            time.sleep(0.005)
        os.killpg(running.pid, stop)
        assert b"Traceback" not in running.stderr.read()
    assert running.returncode == (-stop if stop == signal.SIGKILL else 130)
    assert [name[0] for name in os.listdir(out)] == (["."] if stop == signal.SIGKILL else [])
    process(squares(tmp_path / "small.fgb"), out / "b.geojson")
    assert os.listdir(out) == ["b.geojson"]


@windows_lacks("limit on the size of the files that a process writes")
@pytest.mark.parametrize("kind", ["shp", "gpkg", "geojson", "fgb", "kml", "csv", "xlsx", "parquet"])
def test_a_full_disk_leaves_the_old_output(tmp_path, monkeypatch, capfd, kind):
    import resource

    monkeypatch.setattr(sys, "unraisablehook", lambda _: os.write(2, b"Traceback"))
    source, target = squares(tmp_path / "a.gpkg", rows=300), tmp_path / "out" / f"b.{kind}"
    process(source, target)
    before, write = contents(target.parent), output.write
    largest = max(map(len, before.values()))
    for room in (100, largest // 2, largest - 40):

        def with_little_room(*arguments, room=room):
            resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
            return write(*arguments)

        monkeypatch.setattr(output, "write", with_little_room)
        (entry,) = process(source, target, overwrite=True)["inputs"]
        assert "limits the size of a file" in entry["error"]
        assert contents(target.parent) == before
    assert not capfd.readouterr().err


def test_the_temporary_folder_of_a_killed_batch_is_cleared_and_no_other(tmp_path, monkeypatch):
    temporary = tmp_path / "temporary"
    (temporary / "gishull-mine").mkdir(parents=True)
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))

    killed = "import os, gishull.files.disk.scratch as s\nwith s.scratch_folder(): os._exit(1)"
    with scratch.scratch_folder() as live:
        subprocess.run([sys.executable, "-c", killed], env={**os.environ, "TMPDIR": str(temporary)})
        assert len(os.listdir(temporary)) == 3
        process(squares(tmp_path / "a.gpkg"), None)
        assert set(os.listdir(temporary)) == {"gishull-mine", live.name}


@needs_signals
def test_a_stop_waits_until_all_parts_are_in_place(tmp_path, monkeypatch):
    move = os.replace

    def stop_and_move(part, target):
        # Arrow has idle threads, and a signal may go to any of them.
        threading.Thread(target=time.sleep, args=(60,), daemon=True).start()
        os.kill(os.getpid(), signal.SIGTERM)
        move(part, target)

    monkeypatch.setattr(os, "replace", stop_and_move)
    process(squares(tmp_path / "a.gpkg"), tmp_path / "b.shp")
    assert gpd.read_file(tmp_path / "b.shp").hull_area.tolist() == [1200, 1200]


def test_resuming_adds_the_layer_that_failed_and_keeps_the_rest(tmp_path):
    source, target = tmp_path / "a.zip", tmp_path / "a.gpkg"

    def resume(**latitudes):
        with zipfile.ZipFile(source, "w") as archive:
            for name, latitude in latitudes.items():
                archive.writestr(f"{name}.csv", f"lon,lat\n1,{latitude}\n")
        return [entry["status"] for entry in process(source, target, skip_existing=True)["inputs"]]

    assert resume(east=1, north="?", west="?") == ["ok", "failed", "failed"]
    assert resume(east=2, north="?", west="?") == ["skipped", "failed", "failed"]
    assert resume(east=3, north=3, west="?") == ["skipped", "ok", "failed"]
    with held_open(target, "BEGIN IMMEDIATE"):
        assert resume(east=4, north=4, west=4) == ["skipped", "skipped", "failed"]
    assert resume(east=5, north=5, west=5) == ["skipped", "skipped", "ok"]
    assert resume(east=6, north=6, west=6) == ["skipped"] * 3
    names = ("east", "north", "west")
    assert [gpd.read_file(target, layer=name).lat[0] for name in names] == [1, 3, 5]

    target.unlink()
    before = squares(target).read_bytes()
    assert resume(east=1, north=1) == ["skipped"]
    assert target.read_bytes() == before


def test_where_links_are_not_allowed(tmp_path, monkeypatch):
    refuse_links(monkeypatch)
    process(squares(tmp_path / "a.shp"), tmp_path / "done!/b.shp")
    (tmp_path / "done!").rename(tmp_path / "done")
    assert gpd.read_file(tmp_path / "done/b.shp").hull_area.tolist() == [1200, 1200]
