"""Runs the real command, and makes small files for it."""

import csv
import io
import subprocess
import sys

import geopandas as gpd
import shapely

COMMAND = [sys.executable, "-m", "gishull"]
SQUARE = shapely.box(500_000, 5_000_000, 500_030, 5_000_040)


def gishull(*arguments, status=0, **options):
    command = [*COMMAND, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False, **options)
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
