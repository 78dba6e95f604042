"""Does the main job with an installed gishull. Usage: smoke.py compiled|interpreted"""

import csv
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

import gishull

COMMAND = Path(sysconfig.get_path("scripts"), "gishull")
BOX = shapely.box(500_000, 5_000_000, 500_030, 5_000_040)


def check_origin(expected):
    assert Path(sys.prefix).resolve() in Path(gishull.__file__).resolve().parents, gishull.__file__
    kernel = "compiled" if gishull.COMPILED else "interpreted"
    assert kernel == expected, f"The kernel is {kernel}, not {expected}."


def check_accessor(layer):
    hull = layer.hull.compute(dissolve=True).iloc[0]
    assert hull.geometry.equals(BOX), hull.geometry
    assert (hull.hull_area, hull.hull_perim, hull.hull_verts) == (1200, 140, 4), hull
    assert layer.hull.diameter(dissolve=True).diam_len.item() == 50

    # Two degrees of the equator, across the antimeridian.
    ends = gpd.GeoSeries([shapely.MultiPoint([(179, 0), (-179, 0), (180, 0.5)])], crs=4326)
    assert abs(ends.hull.diameter().diam_len.item() - 6378137 * np.radians(2)) < 1e-3


def check_exactness():
    """Three points a few roundings off a line, which a compiler's shortcuts get wrong."""
    for i, j in np.ndindex(16, 16):
        corners = gishull.convex_hull([(0.5 + i * 2**-53, 0.5 + j * 2**-53), (12, 12), (24, 24)])
        assert list(corners) == ([0, 2] if i == j else [0, 1, 2] if j > i else [0, 2, 1]), (i, j)


def check_command(layer, folder):
    layer.to_file(folder / "points.shp")
    call = [COMMAND, "hull", folder / "points.shp", "--dissolve", "-o", folder / "hull.gpkg"]
    subprocess.run([*call, "--quiet"], check=True)
    assert gpd.read_file(folder / "hull.gpkg").geometry.item().equals(BOX)
    table = subprocess.check_output(
        [COMMAND, "diameter", folder / "hull.gpkg", "--quiet"], text=True
    )
    assert [float(row["diam_len"]) for row in csv.DictReader(table.splitlines())] == [50], table


if __name__ == "__main__":
    check_origin(sys.argv[1])
    inside = np.random.default_rng(0).uniform(BOX.bounds[:2], BOX.bounds[2:], (1000, 2))
    points = gpd.GeoDataFrame(geometry=shapely.points([*inside, *BOX.exterior.coords]), crs=32633)
    check_accessor(points)
    check_exactness()
    with tempfile.TemporaryDirectory() as scratch:
        check_command(points, Path(scratch))
    print(f"gishull {gishull.__version__} works, {sys.argv[1]}, on Python {sys.version.split()[0]}")
