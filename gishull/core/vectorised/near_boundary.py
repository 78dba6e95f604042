"""The points near their hull's boundary, by the kernel's slabs, rounded as the kernel rounds."""

from __future__ import annotations

import numpy as np

from ...kernel.tuned.hull import POINTS_PER_FINE_SLAB
from ...kernel.tuned.interior_filter import MOST_SLABS, OUTER_SLABS, UNBOUNDED
from ..data.arrays import Array, ranges
from ..data.point_sets import PointSets
from .hulls import find_hulls
from .runs import Runs, as_complex, complex_of


def find_near_boundary(xy: Array, offsets: Array, margins: Array, kept_out: Array) -> int:
    chosen = np.flatnonzero(margins[:, 0] >= 0)
    sets = PointSets(xy, offsets).select(chosen)
    corners, corner_offsets = np.empty_like(sets.sources), np.empty_like(sets.offsets)
    find_hulls(sets.xy, sets.offsets, corners, corner_offsets)
    hulls = sets.pick(corners[: corner_offsets[-1]], corner_offsets)
    solid = np.flatnonzero(hulls.counts > 2)
    if len(solid) < len(sets):
        sets, hulls = sets.select(solid).traced_through(sets), hulls.select(solid)
    is_near = np.ones(len(xy), dtype=bool)
    if len(solid):
        with np.errstate(over="ignore", invalid="ignore"):  # a hull may be all but upright
            is_near[sets.sources] = ~_interior(sets, hulls, margins[chosen[solid]])
    kept = np.flatnonzero(is_near[offsets[0] : offsets[-1]])
    kept_out[: len(kept)] = kept + offsets[0]
    return len(kept)


def _interior(sets: PointSets, hulls: PointSets, margins: Array) -> Array:
    slabs = Runs(np.minimum(sets.counts // POINTS_PER_FINE_SLAB + OUTER_SLABS, MOST_SLABS))
    west, east = hulls.xy[hulls.starts, 0], hulls.reduce(np.maximum, hulls.xy[:, 0])
    scales = slabs.counts / (east - west)
    widths = 1.0 / scales
    steps = ranges(np.ones_like(slabs.counts), slabs.counts) * slabs.spread(widths)
    # Over a slab and its margins, a chain comes farthest inward at one end or the other.
    floors, ceilings = np.full(len(steps), -UNBOUNDED), np.full(len(steps), UNBOUNDED)
    for shifts in (-margins[:, 0] - widths, margins[:, 0]):
        x = slabs.spread(west + shifts) + steps
        spanned = np.flatnonzero((slabs.spread(west) < x) & (x < slabs.spread(east)))
        owners = slabs.owners.take(spanned)
        lower, upper = _chain_heights(hulls, owners, x.take(spanned))
        bounds, lift = np.full(len(x), UNBOUNDED), margins[:, 1].take(owners)
        bounds[spanned] = lower + lift
        np.maximum(floors, bounds, out=floors)
        bounds[spanned] = lift - upper
        np.minimum(ceilings, -bounds, out=ceilings)
    x, y = sets.xy.T
    places = np.fmax((x - sets.per_point(west)) * sets.per_point(scales), 0.0)
    slots = np.minimum(places, sets.per_point(slabs.counts - 1.0)).astype(np.int64)
    slots += sets.per_point(slabs.starts)
    return np.asarray((floors.take(slots) < y) & (y < ceilings.take(slots)))


def _chain_heights(hulls: PointSets, owners: Array, x: Array) -> list[Array]:
    """The y of the lower and the upper chains at each x. `x` rises within each hull's range."""
    corners = as_complex(hulls.xy)
    # As complex numbers, pairs of a hull and an x sort by hull first.
    passed = complex_of(owners, x).searchsorted(complex_of(hulls.owners, corners.real), "right")
    spans = passed.take(hulls.following) - passed
    lower, upper = np.flatnonzero(spans > 0), np.flatnonzero(spans < 0)
    upper = upper[passed[hulls.following[upper]].argsort()]  # from west to east
    heights = []
    for edges, left, right in (
        (lower, lower, hulls.following[lower]),
        (upper, hulls.following[upper], upper),
    ):
        counts = np.abs(spans[edges])
        a, course = corners[left].repeat(counts), (corners[right] - corners[left]).repeat(counts)
        heights.append(a.imag + course.imag * ((x - a.real) / course.real))
    return heights
