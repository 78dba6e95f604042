"""Quickhull on all sets at once: each round splits every edge that has points outside it.

The pivot of an edge is the point that floats find farthest. That need not be a corner, so points
are only ever dropped by exact tests, and a last pass removes the pivots at which no hull turns.
Points stay in their input order within an edge, so the first of equal points is the one picked.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ... import kernel
from ...kernel.ellipsoid.false_corners import WIDEST_SLIVER
from ...kernel.predicates.signs import UNDERFLOW_ERROR
from ..data.arrays import Array, blocks_of
from ..data.point_sets import PointSets
from .predicates import cross
from .runs import Runs, filled_sets

# A round about halves the points of an edge. Where the splits are so lopsided that these rounds are
# too few, the kernel takes over, at O(n log n).
MOST_ROUNDS = 48
# The arrays of a round over so many points stay in the processor's cache.
POINTS_AT_ONCE = 30_000


class _Edges(NamedTuple):
    """Edges that run counter-clockwise between points found so far."""

    start: Array
    end: Array
    slots: Array  # where the points outside each edge will be listed, with room for them all
    counts: Array  # how many points are outside each edge


def find_hulls(xy: Array, offsets: Array, corners_out: Array, corner_offsets_out: Array) -> None:
    blocks = blocks_of(offsets - offsets[0], POINTS_AT_ONCE)
    corners = np.concatenate([_of_block(xy, offsets[start : stop + 1]) for start, stop in blocks])
    corners_out[: len(corners)] = corners
    # A set's corners are not in rising order, but they all lie between its offsets.
    corner_offsets_out[:] = corners.searchsorted(offsets)


def _of_block(xy: Array, offsets: Array) -> Array:
    points, sets, numbers = filled_sets(xy, offsets)
    corners = _corners(points, sets) if len(points) else numbers
    if corners is not None:
        return np.asarray(corners + offsets[0])
    corners, ends = np.empty(len(points), dtype=np.int64), np.empty_like(offsets)
    kernel.active.find_hulls(xy, offsets, corners, ends)
    return corners[: ends[-1]]


def _corners(points: Array, sets: Runs) -> Array | None:
    """The positions of the corners, set after set, or None to leave them to the kernel."""
    smallest, largest = sets.first(np.minimum, points), sets.first(np.maximum, points)
    west, east = points[smallest], points[largest]
    origins = sets.spread(west)
    heights = cross(origins, sets.spread(east), origins, points)
    below, above = np.flatnonzero(heights < 0), np.flatnonzero(heights > 0)
    found = np.full(len(points), -1)
    east_slots = np.where(smallest == largest, sets.starts, sets.starts + 1 + sets.count(below))
    found[sets.starts], found[east_slots] = smallest, largest
    edges = _Edges(
        np.concatenate([west, east]),
        np.concatenate([east, west]),
        np.concatenate([sets.starts, east_slots]) + 1,
        np.concatenate([sets.count(below), sets.count(above)]),
    )
    outside = np.concatenate([below, above])
    depths = np.abs(heights.take(outside))
    if depths.min(initial=1) < UNDERFLOW_ERROR:  # floats cannot tell which point is farthest
        return None
    for _ in range(MOST_ROUNDS):
        if not len(outside):
            is_end = np.zeros(len(points), dtype=bool)
            is_end[smallest] = is_end[largest] = True
            return _only_left_turns(points, sets, found.compress(found >= 0), is_end)
        edges, outside, depths = _split(points, edges, outside, depths, found)
    return None


def _split(
    points: Array, edges: _Edges, outside: Array, depths: Array, found: Array
) -> tuple[_Edges, Array, Array]:
    """List each edge's pivot in `found`. Returns the new edges, and the points outside them."""
    busy = np.flatnonzero(edges.counts)
    start, end, slots, counts = (values.take(busy) for values in edges)
    runs = Runs(counts)
    pivots = outside.take(runs.first(np.maximum, depths))
    middle = points.take(pivots)
    own, origins = points.take(outside), runs.spread(middle)
    # A point can be outside only the new edge that spans it in the order of points.
    is_early = (own < origins) == runs.spread(start < end)
    far_ends = np.concatenate([end, start]).take(runs.owners + len(busy) * is_early)
    turns = cross(origins, far_ends, origins, own)
    early, late = np.flatnonzero(is_early & (turns > 0)), np.flatnonzero(~is_early & (turns < 0))
    early_counts = runs.count(early)
    found[slots + early_counts] = pivots
    halves = _Edges(
        np.concatenate([start, middle]),
        np.concatenate([middle, end]),
        np.concatenate([slots, slots + early_counts + 1]),
        np.concatenate([early_counts, runs.count(late)]),
    )
    kept = np.concatenate([early, late])
    return halves, outside.take(kept), np.abs(turns.take(kept))


def _only_left_turns(points: Array, sets: Runs, ring: Array, is_end: Array) -> Array | None:
    """Each set's part of `ring` is two chains. Their ends are corners, even if they do not turn."""
    for _ in range(MOST_ROUNDS):
        rings, here = Runs(sets.count(ring)), points.take(ring)
        inner = np.flatnonzero(~is_end.take(ring))
        at, ahead = here.take(inner), here.take(rings.following.take(inner))
        false = inner[cross(at, ahead, at, here.take(inner - 1)) <= 0]
        if not len(false):
            return ring
        ring = np.delete(ring, false)
    return None


def find_true_corners(
    xy: Array, offsets: Array, sources: Array, lonlat: Array, kept_out: Array
) -> None:
    """Spare the kernel the hulls on the globe that cannot have a false corner."""
    points, hulls, numbers = filled_sets(xy, offsets)
    if not len(points):
        return
    # The kernel's `has_flat_corner`.
    back, ahead = points - points.take(hulls.preceding), points.take(hulls.following) - points
    x, y, span = points.real, points.imag, back + ahead
    limits = WIDEST_SLIVER * (1.0 + x * x + y * y) * (np.abs(span.real) + np.abs(span.imag))
    is_flat = back.real * ahead.imag - back.imag * ahead.real <= limits
    suspects = PointSets(xy, offsets).select(numbers[hulls.any(is_flat) & (hulls.counts > 2)])
    if len(suspects):
        at = suspects.sources
        kept = kept_out[at]
        kernel.active.find_true_corners(suspects.xy, suspects.offsets, sources[at], lonlat, kept)
        kept_out[at] = kept
