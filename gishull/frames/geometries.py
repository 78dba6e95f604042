"""Builds shapely geometries from core's shapes."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import shapely
from shapely import GeometryType

from ..core.data.arrays import Array
from ..core.data.shapes import Kind, Shapes
from ..core.threads import is_scheduled


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause Python's garbage collector, which would take a quarter of the time to make geometries.

    They form no reference cycles, so it would find nothing. A task of Dask's leaves it alone, as
    the pause would reach the user's functions on other threads.
    """
    running = gc.isenabled() and not is_scheduled()
    if running:  # if it was paused already, it is for whoever did that to resume it
        gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


def build(shapes: list[Shapes], rows: int) -> Array:
    """A geometry for each row, or None where it has no shape."""
    geometries = np.full(rows, None, dtype=object)
    for drawn in shapes:
        if not len(drawn.rows):
            continue
        parts = _parts(drawn)
        geometries[drawn.rows] = parts
        repeats = drawn.rows[1:] == drawn.rows[:-1]
        if repeats.any():
            several = np.append(repeats, False) | np.append(False, repeats)
            owners, members = np.unique(drawn.rows[several], return_inverse=True)
            order = np.argsort(members, kind="stable")
            collect = shapely.multilinestrings if drawn.kind == Kind.LINE else shapely.multipolygons
            geometries[owners] = collect(parts[several][order], indices=members[order])
    return geometries


def _parts(shapes: Shapes) -> Array:
    parts = shapes.parts
    if shapes.kind == Kind.POINT:
        built = shapely.points(parts.xy)
    elif shapes.kind == Kind.LINE and len(parts.xy) == 2 * len(parts):
        built = shapely.linestrings(parts.xy.reshape(-1, 2, 2))
    elif shapes.kind == Kind.LINE:
        built = shapely.linestrings(parts.xy, indices=parts.owners)
    else:
        rings = parts.closed()
        offsets = (rings.offsets, np.arange(len(rings) + 1))
        built = shapely.from_ragged_array(GeometryType.POLYGON, rings.xy, offsets)
    return np.asarray(built)
