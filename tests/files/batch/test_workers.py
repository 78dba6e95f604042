"""How `gishull.process` starts, keeps and stops its workers."""

import multiprocessing
import multiprocessing.spawn
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import geopandas as gpd
import psutil
import pytest
from support.command import squares
from support.platforms import WINDOWS, needs_fork, windows_lacks

from gishull import HullError, process
from gishull.files.batch import launch, task

HUNG_SECONDS = 120


@pytest.fixture(autouse=True)
def workers_see_patches():
    """Replaces the fixture in conftest: here no worker is a fork, and none is kept beforehand."""
    launch._stop_idle()
    yield
    launch._stop_idle()


def statuses(*arguments, **options):
    return [entry["status"] for entry in process(*arguments, **options)["inputs"]]


def kept():
    return [child._process.pid for child in launch._idle]


def is_running(pid):
    try:
        return psutil.Process(int(pid)).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_until(condition):
    deadline = time.monotonic() + HUNG_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def run_script(folder, text, how="file"):
    squares(folder / "a.shp")
    (folder / "script.py").write_text(text)
    done = subprocess.run(
        [sys.executable, "-X", "dev", "script.py" if how == "file" else "-"],
        input=text,
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=HUNG_SECONDS,
    )
    assert "Traceback" not in done.stderr
    assert "ResourceWarning" not in done.stderr
    return done.stdout.split()


@pytest.mark.parametrize("how", ["file", "standard input"])
def test_from_a_script_with_no_guard(tmp_path, how):
    script = """
import multiprocessing, gishull
multiprocessing.set_start_method("spawn")
print("started")
report = gishull.process("a.shp", "b.shp", plane="EPSG:32633", crs=32633, where="n = 1")
print(report["inputs"][0]["status"])
"""
    assert run_script(tmp_path, script, how) == ["started", "ok"]
    assert gpd.read_file(tmp_path / "b.shp").hull_area.tolist() == [1200]


def test_while_another_thread_uses_gdal(tmp_path):
    script = """
import os, threading, geopandas, gishull
if hasattr(os, "fork"):
    os.register_at_fork(before=lambda: print("forked"))
done = threading.Event()
def read():
    while not done.is_set():
        geopandas.read_file("a.shp")
threading.Thread(target=read).start()
for k in range(3):
    print(gishull.process("a.shp", f"{k}.gpkg")["inputs"][0]["status"])
done.set()
"""
    assert run_script(tmp_path, script) == ["ok"] * 3


def test_from_several_threads(tmp_path):
    source = squares(tmp_path / "a.fgb")
    with ThreadPoolExecutor(2) as threads:
        results = threads.map(lambda k: statuses(source, tmp_path / f"{k}.csv"), range(6))
        assert list(results) == [["ok"]] * 6


@needs_fork
def test_from_a_pool_worker_forked_after_an_earlier_call(tmp_path):
    source = squares(tmp_path / "a.fgb")
    process(source, None)
    before = kept()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(kept) == []
        assert pool.apply(statuses, (source, tmp_path / "b.csv")) == ["ok"]
    assert statuses(source, tmp_path / "c.csv") == ["ok"]
    assert kept() == before


def test_a_worker_is_kept_only_while_a_new_one_would_be_the_same(tmp_path, monkeypatch):
    workers = []
    for name in ("one", "two"):
        monkeypatch.chdir(squares(tmp_path / name / "a.fgb").parent)
        assert statuses("a.fgb", "b.csv") == ["ok"]
        assert (tmp_path / name / "b.csv").exists()
        workers += kept()
    monkeypatch.setenv("OGR_SOMETHING", "YES")
    process("a.fgb", None)
    workers += kept()
    if WINDOWS:  # which has no modes for a umask to change
        launch._stop_idle()
    else:
        umask = os.umask(0o077)
        process("a.fgb", "private.csv")
        os.umask(umask)
        assert os.stat("private.csv").st_mode & 0o777 == 0o600
    assert workers[0] == workers[1] != workers[2]
    assert not any(map(is_running, workers))


def test_a_kept_worker_that_ends_as_it_is_called_on_fails_no_file(tmp_path, monkeypatch):
    source, send = squares(tmp_path / "a.fgb"), launch.Child.send
    process(source, None)
    (pid,) = kept()

    def end_and_send(child, message):
        if child._process.pid == pid:
            child._process.kill()
            child._process.wait()
        send(child, message)

    monkeypatch.setattr(launch.Child, "send", end_and_send)
    assert statuses(source, None) == ["ok"]


def test_a_crash_takes_only_its_own_file(tmp_path):
    paths = [squares(tmp_path / "a.fgb", rows=40_000), squares(tmp_path / "b.fgb")]
    process(paths[1], None)
    (pid,), out = kept(), tmp_path / "out"

    def kill_while_writing():
        wait_until(lambda: list(out.glob(".*/*/*")))
        psutil.Process(pid).kill()

    threading.Thread(target=kill_while_writing).start()
    assert statuses(paths, out, "circle", format="geojson", jobs=1) == ["failed", "ok"]
    assert os.listdir(out) == ["b_circle.geojson"]


def test_a_worker_that_cannot_start_does_not_blame_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(launch, "_BOOTSTRAP", "raise SystemExit(1)")
    (entry,) = process(squares(tmp_path / "a.fgb"), None)["inputs"]
    assert "could not start" in entry["error"]


def test_no_worker_outlives_a_caller_that_is_killed(tmp_path):
    script = """
import os, gishull
from gishull.files.batch import launch
gishull.process("a.shp", None)
print(launch._idle[0]._process.pid, flush=True)
os.kill(os.getpid(), 9)
"""
    (pid,) = run_script(tmp_path, script)
    wait_until(lambda: not is_running(pid))


@pytest.mark.parametrize("allowed", [False, pytest.param(True, marks=needs_fork)])
def test_workers_are_forks_only_if_that_is_allowed(tmp_path, monkeypatch, allowed):
    monkeypatch.setattr(launch, "_may_fork", False)
    monkeypatch.setattr(task, "sources_for", None)  # which only a fork sees
    if allowed:
        launch.allow_forking()
    assert statuses(squares(tmp_path / "a.fgb"), None) == ["failed" if allowed else "ok"]


ORPHANING = """
import os, gishull
from gishull.files.batch import launch
PATCH = '''
import os, time
from gishull.files.outputs import output
def write_and_kill_the_parent(*arguments, write=output.write):
    notices = write(*arguments)
    print(os.getpid(), flush=True)
    os.kill(%d, 9)
    {then}
    return notices
output.write = write_and_kill_the_parent
''' % os.getpid()
if {forking}:
    launch.allow_forking()
    exec(PATCH)
launch._BOOTSTRAP = launch._BOOTSTRAP.replace("\\nserve(", PATCH + "serve(")
gishull.process("a.shp", "out/b.shp")
"""


@pytest.mark.parametrize(
    ("forking", "then"),
    [
        (False, "for _ in range(50): time.sleep(0.01)"),
        (True, "time.sleep(3600)"),  # like a long call to a library, which nothing interrupts
    ],
)
def test_a_busy_worker_publishes_nothing_once_its_parent_is_killed(tmp_path, forking, then):
    (pid,) = run_script(tmp_path, ORPHANING.format(forking=forking, then=then))
    wait_until(lambda: not is_running(pid))
    assert os.listdir(tmp_path / "out") == []


@pytest.fixture
def application(tmp_path, monkeypatch):
    """Makes this process seem to be a program that embeds Python. It notes if it is opened."""
    program = tmp_path / "QGIS.app/qgis-bin"
    program.parent.mkdir()
    program.write_text(f"#!/bin/sh\ntouch {tmp_path}/opened\nexec sleep 3600\n")
    program.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(program))
    monkeypatch.setattr(multiprocessing.spawn, "_python_exe", str(program))
    return program


def test_in_an_application_workers_run_on_its_interpreter(tmp_path, application):
    assert statuses(squares(tmp_path / "a.fgb"), tmp_path / "b.csv") == ["ok"]
    assert not (tmp_path / "opened").exists()


def test_an_application_with_no_interpreter_is_not_opened(tmp_path, monkeypatch, application):
    for prefix in ("exec_prefix", "base_exec_prefix"):
        monkeypatch.setattr(sys, prefix, str(application.parent))
    with pytest.raises(HullError, match="qgis-bin is not a Python interpreter"):
        process(squares(tmp_path / "a.fgb"), None)
    assert not (tmp_path / "opened").exists()


@windows_lacks("shell scripts")
def test_a_program_that_never_answers_is_ended(tmp_path, monkeypatch, application):
    multiprocessing.set_executable(str(application.rename(application.with_name("python"))))
    monkeypatch.setattr(launch, "_GREETING_SECONDS", 0.1)
    with pytest.raises(HullError, match="did not answer"):
        process(squares(tmp_path / "a.fgb"), None)
