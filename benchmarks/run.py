"""Prints the tables of docs/performance.md: all of them, or those named as arguments."""

import os
import platform
import sys

import accuracy
import algorithms
import changing
import files
import in_memory
import in_qgis
import lonlat
import many_layers
import on_arrow
import on_dask
import point_shapes
import ranges
import regions
import shapely
import tables
import tracks

import gishull

TABLES = {
    table.__name__: table
    for table in (
        in_memory.points,
        point_shapes.spread,
        in_memory.layers,
        in_memory.shapes,
        lonlat.lonlat,
        regions.compactness,
        regions.chords,
        tracks.tracks,
        ranges.ranges,
        in_memory.growth,
        in_memory.overhead,
        on_dask.dask,
        accuracy.accuracy,
        files.files,
        many_layers.many_layers,
        tables.tables,
        on_arrow.arrow,
        in_qgis.qgis,
        algorithms.algorithms,
        changing.changing,
    )
}

if __name__ == "__main__":
    if not gishull.COMPILED:
        sys.exit("The kernel is not compiled. Run `make build`.")
    if set(sys.argv[1:]) - set(TABLES):
        sys.exit(f"The tables are: {' '.join(TABLES)}")
    print(
        f"{os.cpu_count()} cores, Python {platform.python_version()}, shapely {shapely.__version__}"
    )
    for name in sys.argv[1:] or TABLES:
        TABLES[name]()
