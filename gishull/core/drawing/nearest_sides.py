"""The side of some rings that is nearest to each of many points."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..data.arrays import Array, take_rows
from ..data.point_sets import PointSets

# Up to so many pairs of a point and a side, it is quicker to try them all.
FEW_PAIRS = 20_000


class NearestSides(NamedTuple):
    sides: Array  # the position of each side's start
    gaps: Array
    beside: Array  # whether the nearest place on it is between its ends


def nearest_sides(rings: PointSets, points: Array) -> NearestSides:
    """Of the two sides at a corner, the one that faces the point is taken."""
    starts, ends = rings.xy, take_rows(rings.xy, rings.following)
    owners, sides = _candidates(starts, ends, points)
    start, end = (take_rows(each, sides) - take_rows(points, owners) for each in (starts, ends))
    course = take_rows(ends - starts, sides)
    to_start, to_end = np.hypot(*start.T), np.hypot(*end.T)
    closer = np.where((to_start <= to_end)[:, None], start, end)
    lengths = np.maximum(np.hypot(*course.T), 1e-300)
    outward = (course[:, 0] * closer[:, 1] - course[:, 1] * closer[:, 0]) / lengths
    beside = ((start * course).sum(axis=1) < 0) & ((end * course).sum(axis=1) > 0)
    gaps = np.where(beside, np.abs(outward), np.minimum(to_start, to_end))
    order = np.lexsort((-outward, gaps, owners))
    best = order[np.diff(owners[order], prepend=-1) > 0]
    return NearestSides(sides[best], gaps[best], beside[best])


def _candidates(starts: Array, ends: Array, points: Array) -> tuple[Array, Array]:
    """Pairs of a point and a side, in the order of the points, that include each point's nearest.

    The sides are halved into ever shorter runs. A point drops a run whose box is farther from it
    than the start of another run is.
    """
    count = len(starts)
    size = 1 if count * len(points) <= FEW_PAIRS else 1 << (count - 1).bit_length()
    firsts = np.arange(0, count, size)
    owners, runs = np.divmod(np.arange(len(points) * len(firsts)), len(firsts))
    low, high = np.minimum(starts, ends), np.maximum(starts, ends)
    while size > 1:
        size //= 2
        firsts = np.arange(0, count, size)
        owners, runs = np.repeat(owners, 2), (2 * runs[:, None] + [0, 1]).ravel()
        owners, runs = owners[runs < len(firsts)], runs[runs < len(firsts)]
        own = take_rows(points, owners)
        before = take_rows(np.minimum.reduceat(low, firsts), runs) - own
        after = own - take_rows(np.maximum.reduceat(high, firsts), runs)
        to_box = _squares(np.maximum(np.maximum(before, after), 0))
        to_start = _squares(take_rows(starts, runs * size) - own)
        least = np.minimum.reduceat(to_start, np.flatnonzero(np.diff(owners, prepend=-1)))
        near = to_box <= least[owners]
        owners, runs = owners[near], runs[near]
    return owners, runs


def _squares(steps: Array) -> Array:
    return np.asarray(steps[:, 0] ** 2 + steps[:, 1] ** 2)
