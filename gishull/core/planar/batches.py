"""Calls the kernel on point sets: hulls, and what is measured from them."""

from __future__ import annotations

import numpy as np

from ... import kernel
from ...kernel import layouts
from ..data.arrays import Array, offsets_of, take_rows
from ..data.point_sets import PointSets, Subsets
from ..threads import map_on_cores
from ..vectorised import loops_for, pays_off
from .inner_region import InnerRegion

# The predicates are exact up to this magnitude, where a product of three still does not overflow.
LARGEST_COORDINATE = 1e100
# A set with this many points is worth sharing among the cores.
HUGE_SET = 250_000
# The inner region of a huge set is fitted to about this many of its points.
SAMPLE_SIZE = 20_000
FIRST_LOOK_STEP = 5
# The points of a huge set that one thread filters at a time.
FILTER_BLOCK = 400_000
LEAST_BLOCKS_FOR_REFIT = 5
# Up to this many points, trying every pair of a ring's edges is quicker than asking a host.
SMALL_RING = 100


def usable(xy: Array) -> Array | None:
    """Which points are finite and within range, or None if all are."""
    with np.errstate(invalid="ignore"):  # NaN fails both tests
        if xy.min(initial=0) >= -LARGEST_COORDINATE and xy.max(initial=0) <= LARGEST_COORDINATE:
            return None
        return np.asarray((np.abs(xy) <= LARGEST_COORDINATE).all(axis=1))


def corner_candidates(xy: Array) -> Array | None:
    """The positions in one huge set that may be corners, or None if that is most of them.

    If the set holds any unusable point, the result includes such a point.
    """
    if pays_off(len(xy)):
        return _corners_of_parts(xy)
    # An even step could pick the same few columns of a grid, or only one of each pair of points.
    picks = np.arange(0, len(xy), len(xy) // SAMPLE_SIZE | 1)
    sample = np.ascontiguousarray(take_rows(xy, picks), float)
    if usable(sample) is not None:
        return None
    # If a set is mostly corners, a part of the sample shows that in less time.
    for step in (FIRST_LOOK_STEP, 1):
        corners = _small_hulls(PointSets.single(sample[::step]))[0]
        if 2 * len(corners) > len(sample) / step:
            return None
    ring = take_rows(sample, corners)
    region = InnerRegion.of(ring, sample)
    if region.levels and 2 * len(region.outside(sample)) > len(sample):
        return None
    blocks, done = [], 0
    if not region.levels and len(xy) >= LEAST_BLOCKS_FOR_REFIT * FILTER_BLOCK:
        # What is left of the first block makes the sample far better, and with no slabs to build,
        # a second fit costs little.
        blocks, done = [region.outside(xy[:FILTER_BLOCK])], FILTER_BLOCK
        outer = np.concatenate([ring, take_rows(xy, blocks[0][:SAMPLE_SIZE])], dtype=float)
        if usable(outer) is None:
            region = InnerRegion.of(take_rows(outer, corners_of(outer)), sample)
    starts = range(done, len(xy), FILTER_BLOCK)
    blocks += map_on_cores(lambda at: region.outside(xy[at : at + FILTER_BLOCK]) + at, starts)
    return np.concatenate(blocks)


def _corners_of_parts(xy: Array) -> Array | None:
    """As `corner_candidates`, with no loop over points. A set's corner is its part's too."""
    if usable(xy) is not None:
        return None
    parts = PointSets(xy, np.append(np.arange(0, len(xy), SAMPLE_SIZE), len(xy)))
    return np.sort(_small_hulls(parts)[0])


def unfiltered_corners(xy: Array) -> Array:
    """As `corners_of`, for a set that is small, or huge and mostly corners."""
    if len(xy) < HUGE_SET or pays_off(len(xy)):
        return _small_hulls(PointSets.single(xy))[0]
    xy = np.ascontiguousarray(xy, np.float64)

    def chain(upper: bool) -> Array:
        corners = np.empty(len(xy) + 1, dtype=np.int64)
        return corners[: kernel.active.find_chain(xy, upper, corners)]

    corners = np.concatenate(map_on_cores(chain, [False, True]))
    # Each chain leaves out its last corner, so both are empty if all the points are equal.
    return corners if len(corners) else np.zeros(1, dtype=np.int64)


def corners_of(xy: Array) -> Array:
    """The positions of the corners of one set of usable points."""
    candidates = corner_candidates(xy) if len(xy) >= HUGE_SET else None
    if candidates is None or 2 * len(candidates) > len(xy):
        return unfiltered_corners(xy)
    return candidates[corners_of(take_rows(xy, candidates))]


def _small_hulls(sets: PointSets) -> tuple[Array, Array]:
    """The positions of each set's corners, and the offsets of each set among the positions."""
    corners = np.empty(len(sets.xy), dtype=np.int64)
    offsets = np.empty(len(sets) + 1, dtype=np.int64)
    loops_for(len(sets.xy)).find_hulls(sets.xy, sets.offsets, corners, offsets)
    return corners[: offsets[-1]].copy(), offsets


def hulls_of(sets: PointSets) -> Subsets:
    """Each set's corners, counter-clockwise from the smallest (x, y)."""
    huge = np.flatnonzero(sets.counts >= HUGE_SET).tolist()
    if not huge:
        return sets.pick(*_small_hulls(sets))
    corners, counts = [], []
    done = 0
    for k in [*huge, len(sets)]:
        small, offsets = _small_hulls(PointSets(sets.xy, sets.offsets[done : k + 1]))
        corners.append(small)
        counts.append(np.diff(offsets))
        if k < len(sets):
            corners.append(sets.offsets[k] + corners_of(sets[k]))
            counts.append(np.array([len(corners[-1])]))
        done = k + 1
    return sets.pick(np.concatenate(corners), offsets_of(np.concatenate(counts)))


def near_boundary(sets: PointSets, margins: Array) -> Array:
    """The positions of the points that may be within (x, y) margins of their hull's boundary.

    A set with negative margins is kept whole.
    """
    kept = np.empty(len(sets.xy), dtype=np.int64)
    margins = np.ascontiguousarray(margins, dtype=np.float64)
    count = loops_for(len(sets.xy)).find_near_boundary(sets.xy, sets.offsets, margins, kept)
    return kept[:count]


def measure(rings: PointSets, name: str) -> Array:
    """One of the measures in `kernel/layouts.py`, with a column for each ring.

    The result is the kernel's table transposed, so indexing it by a column constant gives that
    quantity for all rings. It is NaN for an empty ring.
    """
    table = np.full((len(rings), layouts.MEASURE_COLUMNS[name]), np.nan)
    loops_for(len(rings.xy)).measure_rings(rings.xy, rings.offsets, name, table)
    return table.T


def as_positions(values: Array) -> Array:
    """Positions that `measure` gave as floats, as integers. The NaN of an empty ring becomes -1."""
    return np.asarray(np.fmax(values, -1), dtype=np.int64)


def areas_and_perimeters(rings: PointSets) -> tuple[Array, Array]:
    """The area and perimeter of each ring, or NaN if it is empty. A clockwise area is negative."""
    table = measure(rings, "area_length")
    return table[layouts.RING_AREA], table[layouts.RING_LENGTH]


def signed_areas(rings: PointSets) -> Array:
    return areas_and_perimeters(rings)[0]


def farthest_pairs(hulls: Subsets) -> tuple[Array, Array]:
    """Each hull's diameter, and the two sources that it joins (-1 for an empty hull)."""
    table = measure(hulls, "diameter")
    ends = as_positions(table[[layouts.DIAMETER_FIRST, layouts.DIAMETER_SECOND]])
    return table[layouts.DIAMETER_LENGTH], np.append(hulls.sources, -1).take(ends)


def covered(rings: PointSets, owners: Array, sets: PointSets) -> Array:
    """Whether each point is in or on one of the rings that its set owns."""
    marks = np.zeros(len(sets.xy), dtype=np.int64)
    owners = np.ascontiguousarray(owners, dtype=np.int64)
    loops = loops_for(len(sets.xy))
    loops.mark_covered(rings.xy, rings.offsets, owners, sets.xy, sets.offsets, marks)
    return marks.astype(bool)


def small_and_simple(sets: PointSets) -> Array:
    """Which sets are small, closed rings that do not meet themselves. Interpreted, none counts."""
    marks = np.zeros(len(sets), dtype=np.int64)
    if kernel.active.COMPILED:
        kernel.active.mark_simple(sets.xy, sets.offsets, SMALL_RING, marks)
    return marks.astype(bool)
