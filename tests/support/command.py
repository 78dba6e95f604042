"""Runs the real command, and makes small files for it."""

import csv
import io
import multiprocessing
import os
import runpy
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path

import geopandas as gpd
import shapely

from .platforms import WINDOWS, keep_workers_longer

COMMAND = [sys.executable, "-m", "gishull"]
# Each run of the command would import these anew, which takes longer than its work.
LOADED_ON_DEMAND = ["pyarrow.parquet", "pyarrow.dataset", "openpyxl", "xlsxwriter", "rich.progress"]
LOADED_ON_DEMAND += ["sqlglot.dialects.sqlite", "matplotlib.figure"]
SQUARE = shapely.box(500_000, 5_000_000, 500_030, 5_000_040)


def _be_the_command(arguments, folder, environment, streams):
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    for number, stream in enumerate(streams, 1):
        with stream.open("wb") as file:
            os.dup2(file.fileno(), number)
    sys.argv[1:] = arguments
    runpy.run_module("gishull", run_name="__main__")


def _status_in_a_fork(*setting):
    forks = multiprocessing.get_context("forkserver")
    forks.set_forkserver_preload(["gishull.cli", *LOADED_ON_DEMAND])
    process = forks.Process(target=_be_the_command, args=setting)
    process.start()
    process.join()
    return process.exitcode


@cache
def _lasting_process():
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), keep_workers_longer)


def _status_in_a_lasting_process(*setting):
    return _lasting_process().submit(_be_the_command_and_return, *setting).result()


def _be_the_command_and_return(*setting):
    try:
        _be_the_command(*setting)
    except SystemExit as end:
        return end.code or 0
    finally:
        os.chdir(os.sep)
        with open(os.devnull, "wb") as nowhere:
            for number, stream in enumerate((sys.stdout, sys.stderr), 1):
                stream.flush()
                os.dup2(nowhere.fileno(), number)
    return 0


def _run_preloaded(arguments, cwd=None):
    """In another process that has the libraries loaded, which saves a second or more."""
    run = _status_in_a_lasting_process if WINDOWS else _status_in_a_fork
    # A worker that is kept for later has the streams open, so Windows cannot remove them.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        streams = [Path(scratch, "out"), Path(scratch, "err")]
        status = run(arguments, cwd or Path.cwd(), dict(os.environ), streams)
        texts = (stream.read_text(encoding="utf-8") for stream in streams)
        return subprocess.CompletedProcess(arguments, status, *texts)


def gishull(*arguments, status=0, **options):
    arguments = list(map(str, arguments))
    if set(options) <= {"cwd"}:
        done = _run_preloaded(arguments, **options)
    else:
        done = subprocess.run(
            [*COMMAND, *arguments], capture_output=True, encoding="utf-8", **options
        )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def printed(*arguments):
    return list(csv.DictReader(io.StringIO(gishull(*arguments).stdout)))


def squares(path, rows=2, **columns):
    """Each has a hull of 1,200 square metres."""
    rows = len(next(iter(columns.values()))) if columns else rows
    path.parent.mkdir(parents=True, exist_ok=True)
    gpd.GeoDataFrame(columns or {"n": range(rows)}, geometry=[SQUARE] * rows, crs=32633).to_file(
        path
    )
    return path


def contents(folder):
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
