"""The narrowest strip around each hull on the globe, as in `kernel/ellipsoid/strips.py`."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import kernel
from ...kernel.ellipsoid.strips import RULED_OUT, SHORTEST_SIDE, ground_distance
from ...kernel.ellipsoid.vectors import cross_product, inner_product, scaled, vector_between
from ...kernel.types import Vector
from ..data.arrays import Array
from ..data.point_sets import PointSets

# The sides of a hull that are measured here. One that needs more is left to the kernel.
MOST_SIDES = 6


def find_strips(
    normals: Array, offsets: Array, e2: float, poles_out: Array, farthest: Array
) -> None:
    hulls = PointSets(normals[:, :2], offsets)
    corners: Any = Vector(*normals.T.copy())
    poles: Any = cross_product(corners, vector_between(corners, _at(corners, hulls.following)))
    sizes = np.sqrt(inner_product(poles, poles))
    has_pole = sizes > SHORTEST_SIDE
    poles = scaled(poles, np.divide(1.0, sizes, out=np.zeros_like(sizes), where=has_pole))
    opposite = _at(corners, _high_corners(hulls, corners, poles))
    bounds = np.where(has_pole, ground_distance(poles, opposite, e2), RULED_OUT)

    widths, best = np.full(len(hulls), RULED_OUT), hulls.starts.copy()
    for rounds_left in range(MOST_SIDES, -1, -1):
        sides = hulls.argmax(-bounds)
        rows = np.flatnonzero(_is_narrower(bounds[sides], sides, widths, best))
        if not (rounds_left and len(rows)):
            break
        sides = sides[rows]
        bounds[sides] = RULED_OUT
        found, points = _strips_along(hulls.select(rows), corners, _at(poles, sides), e2)
        won = _is_narrower(found, sides, widths[rows], best[rows])
        widths[rows[won]], best[rows[won]], farthest[rows[won]] = (
            found[won],
            sides[won],
            points[won],
        )
    poles_out[:] = np.column_stack(_at(poles, best))
    for k in rows.tolist():
        own = slice(k, k + 1)
        kernel.active.find_strips(normals, offsets[k : k + 2], e2, poles_out[own], farthest[own])


def _at(vectors: Any, positions: Array) -> Any:
    return Vector(*(axis.take(positions) for axis in vectors))


def _is_narrower(widths: Array, sides: Array, others: Array, their_sides: Array) -> Array:
    return np.asarray((widths < others) | ((widths == others) & (sides < their_sides)))


def _high_corners(hulls: PointSets, corners: Any, poles: Any) -> Array:
    """For each side, a corner where the heights stop rising, by bisection."""
    starts, counts = hulls.per_point(hulls.starts), hulls.per_point(hulls.counts)
    steps = vector_between(corners, _at(corners, hulls.following))
    low = np.arange(len(starts)) - starts  # a corner after which they do not fall
    high = low + counts - 1
    for _ in range(int(counts.max()).bit_length()):
        middle = (low + high) // 2
        rises = (inner_product(poles, _at(steps, starts + middle % counts)) > 0) | (middle == low)
        low, high = np.where(rises, middle, low), np.where(rises, high, middle)
    return np.asarray(starts + high % counts)


def _strips_along(hulls: Any, corners: Any, poles: Any, e2: float) -> tuple[Array, Array]:
    """From one side of each of some hulls: the width, and the position of the farthest corner."""
    heights = inner_product(_at(poles, hulls.owners), _at(corners, hulls.sources))
    highest = np.maximum(hulls.reduce(np.maximum, heights), 0)
    high = hulls.keep(heights >= hulls.per_point(highest * (1.0 - 2.0 * abs(e2))))
    high = high.traced_through(hulls)
    widths: Any = ground_distance(_at(poles, high.owners), _at(corners, high.sources), e2)
    widest = high.argmax(widths)
    return widths[widest], high.sources[widest]
