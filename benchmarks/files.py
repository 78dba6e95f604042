"""The command as a whole process, beside the script that people write."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import inputs
from harness import ms, print_header, print_row, process_megabytes, race

USUAL_SCRIPT = """
import sys, pathlib, geopandas
source, folder = map(pathlib.Path, sys.argv[1:])
for path in sorted(source.glob("*.shp")):
    layer = geopandas.read_file(path)
    layer.geometry = layer.convex_hull
    layer["area"], layer["length"] = layer.area, layer.length
    layer.to_file(folder / path.name)
"""
# Only reads the layer, and writes it with as many columns as ours has.
FLOOR_SCRIPT = """
import sys, pathlib, pyogrio
source, folder = map(pathlib.Path, sys.argv[1:])
for path in sorted(source.glob("*.shp")):
    meta, table = pyogrio.read_arrow(path)
    for name in "abcd":
        table = table.append_column(name, table["id"])
    pyogrio.write_arrow(
        table, folder / path.name, geometry_name="wkb_geometry", geometry_type="Polygon",
        crs=meta["crs"], DBF_EOF_CHAR="NO",
    )
"""


def _ours(source, folder, *more):
    return [
        sys.executable,
        "-m",
        "gishull",
        "hull",
        source,
        "-o",
        folder,
        "--overwrite",
        "--quiet",
        *more,
    ]


def files():
    with tempfile.TemporaryDirectory() as scratch:
        one, many, large, output = (Path(tempfile.mkdtemp(dir=scratch)) for _ in range(4))
        layer = inputs.small_stars(300_000)
        layer.to_file(one / "layer.shp")
        for k in range(500):
            layer.iloc[100 * k : 100 * (k + 1)].to_file(many / f"survey_{k}.shp")

        print_header("whole process", "gishull", "usual script", "faster by", "floor")
        for name, source in (
            ("a shapefile of 300,000 polygons", one),
            ("500 shapefiles of 100", many),
        ):
            commands = [_ours(source, output)] + [
                [sys.executable, "-c", script, source, output]
                for script in (USUAL_SCRIPT, FLOOR_SCRIPT)
            ]
            runs = (partial(subprocess.check_call, command) for command in commands)
            ours, theirs, floor = race(*runs, patience=20)
            print_row(name, ms(ours), ms(theirs), f"{theirs / ours:.1f}x", ms(floor))

        for k in range(10):
            layer.to_file(large / "layer.shp", mode="a" if k else "w")
        print_header("peak memory", "300,000 polygons", "3M polygons")
        for name, *options in (
            ("to a shapefile",),
            ("to a GeoPackage", "--format", "gpkg"),
            ("dissolved", "--dissolve"),
        ):
            peaks = (process_megabytes(*_ours(source, output, *options)) for source in (one, large))
            print_row(name, *(f"{peak:,.0f} MB" for peak in peaks))
