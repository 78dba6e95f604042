"""A region that holds no corner of a huge set, fitted to the hull of a sample.

A point in the sample's hull is no corner of the set, unless it is a corner of that hull. The region
follows the hull, whatever its shape and direction, in two ways:

- **Slabs** are upright strips, each with a chord of the lower chain for its floor and one of the
  upper for its ceiling. The chords are exact unless a corner is in the slab. Such a *coarse* slab
  has *fine* ones where its points are, which resolve even a cluster far smaller than itself. Where
  points crowd around a corner more tightly still, the fine slabs are divided again in the same way.
- A **rounded square** is what a circle and a square have in common, in a frame that turns and
  stretches the hull to fill a square. Testing it is twice as fast as looking up a slab, so it comes
  first if it holds most of the points, and stands alone if it holds nearly all.

Both are shrunk by more than any rounding, here or in the kernel. But level and upright edges are
part of the region, since grids and the outlines of boxes have many points on them.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ... import kernel
from ...kernel.constants import COARSE_SHIFT
from ..data.arrays import Array, offsets_of, ranges

COARSE_SLABS = 256  # the first is for any x outside the hull's range, and the last for its very end
COARSE_TICKS = 1 << COARSE_SHIFT
POINTS_FOR_FITTING = 4096  # of the sample, to place the fine slabs and to try the shapes
POINTS_PER_FINE_SLAB = 2
MOST_LEVELS = 3  # of division; more would only meet the width of a tick
FEW_ENOUGH_OUTSIDE = 0.02  # a share below which a further level costs more than it saves
LEAST_SHARE_IN_SQUARE = 0.7  # below which the square costs more than it saves
ENOUGH_IN_SQUARE = 0.98  # a share above which the slabs take longer to build than they save
# How much of each side of the rounded square is straight, from a circle to a sharp square.
STRAIGHT_SHARES = np.array([0, 0.3, 0.6, 0.8, 0.9, 0.95, 0.98, 0.99, 1])
DIRECTIONS_TRIED = 12  # for the frame: those of the longest edges
# A share of the largest term in a sum. No result here takes twenty roundings, of 1.1e-16 each.
ROUNDING = 1e-14
UNDERFLOW = 1e-200  # more than a slope that underflows can lose, over a width of 1e100
_NOTHING = (np.inf, -np.inf, 0, 0)  # a slab that no point is in
# The span is empty, so every x is in the first coarse slab.
_NO_SLABS = (np.array([1.0, 0, 0]), np.zeros((1, 4), np.int64), np.array([_NOTHING]), 0)


class InnerRegion(NamedTuple):
    """As the kernel's `tuned/vector_filter.py` takes it. There x is counted in whole *ticks*."""

    # The frame's u and then v, as factors of x, y and 1; the squared radius; the squared half side.
    # All are zero if the square is not to be used.
    rounded_square: Array
    span: Array  # the least and the greatest x, and the ticks per unit of x
    # For each slab that is divided, the coarse ones first: the tick at which its parts start, the
    # power of two that is their width, their number, and the row of the first. The row after its
    # last part is for the whole of it. At the last level, those rows are in `bounds`.
    divisions: Array
    bounds: Array  # for each finest slab: the floor and the ceiling at x = 0, and then their slopes
    levels: int  # how often a coarse slab is divided, or 0 if there are no slabs

    @classmethod
    def of(cls, corners: Array, sample: Array) -> InnerRegion:
        """`corners` are the sample's corners, counter-clockwise from the smallest."""
        some = np.ascontiguousarray(sample[:: len(sample) // POINTS_FOR_FITTING | 1])
        # Whatever overflows, or divides by zero, ends as a bound that no point is within.
        with np.errstate(all="ignore"):
            square, share = _rounded_square(corners, some)
            if not share > LEAST_SHARE_IN_SQUARE:
                square = np.zeros(8)
            elif share > ENOUGH_IN_SQUARE:
                return cls(square, *_NO_SLABS)
            ever_finer = (cls(square, *slabs) for slabs in _slabs(corners, some[:, 0]))
            region = next(ever_finer)
            while (left := len(region.outside(some))) > FEW_ENOUGH_OUTSIDE * len(some):
                finer = next(ever_finer, region)
                if 2 * len(finer.outside(some)) > left:
                    break
                region = finer
            return region

    def outside(self, xy: Array) -> Array:
        """The positions of the points that may be corners, or are not usable.

        Of equal points, the first is listed and the rest may not be.
        """
        kept = np.empty(len(xy), dtype=np.int64)
        latest = np.full_like(self.bounds, np.nan)
        count = kernel.active.find_candidates(np.ascontiguousarray(xy, float), self, latest, kept)
        return kept[:count].copy()


def _rounded_square(corners: Array, points: Array) -> tuple[Array, float]:
    """`InnerRegion.rounded_square`, and the share of the points that are in it."""
    if len(corners) < 3:
        return np.zeros(8), 0
    frame = _frame(corners)
    half_side, radius = _largest_within(corners @ frame[:, :2].T + frame[:, 2])
    # A point far from the hull rounds by more than this, but is then far from the square too.
    error = 10 * ROUNDING * np.abs(corners).max() * np.abs(frame[:, :2]).max()
    half_side, radius = half_side - error, radius - error
    if not half_side > 0:
        return np.zeros(8), 0
    u, v = np.abs(frame[:, :2] @ points.T + frame[:, 2:])
    inside = (u * u + v * v < radius**2) & (np.maximum(u, v) < half_side)
    return np.append(frame, [radius**2, half_side**2]), np.count_nonzero(inside) / len(points)


def _largest_within(ring: Array) -> tuple[float, float]:
    """The half side and radius of a large rounded square, centred on the origin, inside a ring."""
    edges = np.diff(ring, axis=0, append=ring[:1])
    long_enough = edges.any(axis=1)
    if long_enough.sum() < 3:
        return 0, 0
    (u, v), (du, dv) = ring[long_enough].T, edges[long_enough].T
    # These are the distance to each edge's line, and how far a rounded square of half side 1
    # reaches towards it, both times the edge's length. The farthest point is on an arc if the edge
    # is slanted enough, and otherwise where a straight side ends.
    clearances = u * dv - v * du
    minor, major = np.minimum(abs(du), abs(dv)), np.maximum(abs(du), abs(dv))
    straight = STRAIGHT_SHARES[:, None]
    radii = np.hypot(1, straight)
    reaches = np.where(minor > straight * major, radii * np.hypot(du, dv), major + straight * minor)
    half_sides = (clearances / reaches).min(axis=1, initial=1, keepdims=True)
    areas = half_sides**2 * (4 * straight + radii**2 * (np.pi - 4 * np.arctan(straight)))
    best = np.argmax(areas)
    return half_sides[best, 0], half_sides[best, 0] * radii[best, 0]


def _frame(corners: Array) -> Array:
    """The affine map that takes a small rectangle around the hull to the square from -1 to 1."""
    edges = np.roll(corners, -1, axis=0) - corners
    lengths = np.hypot(*edges.T)
    longest = np.argsort(-lengths)[:DIRECTIONS_TRIED]
    along = edges[longest] / lengths[longest, None]
    axes = np.stack([along, along[:, ::-1] * [-1, 1]], axis=1)  # by direction, axis and x or y
    places = axes @ corners.T
    low, high = places.min(axis=2), places.max(axis=2)
    best = np.argmin((high - low).prod(axis=1))
    middle, half = (high[best] + low[best]) / 2, (high[best] - low[best]) / 2
    return np.asarray(np.column_stack([axes[best], -middle]) / half[:, None])


def _slabs(corners: Array, x: Array) -> Iterator[tuple[Array, Array, Array, int]]:
    """The fields of `InnerRegion` from `span` on, for one level, then for two, and so on."""
    west, east = corners[0, 0], corners[:, 0].max()
    units_per_tick = max(east - west, UNDERFLOW) / ((COARSE_SLABS - 2) * COARSE_TICKS)
    blur = ROUNDING * max(-west, east)  # how far an x may be from the tick that it gets

    def ticks_of(values: Array) -> Array:
        return np.sort((values - west) / units_per_tick + COARSE_TICKS).astype(np.int64)

    corner_ticks, ticks = ticks_of(corners[:, 0]), ticks_of(np.append(corners[:, 0], x))
    lefts, widths = np.arange(COARSE_SLABS) * COARSE_TICKS, np.full(COARSE_SLABS, COARSE_TICKS)
    divisible = np.ones(COARSE_SLABS, dtype=bool)
    divisions = np.empty((0, 4), dtype=np.int64)
    for level in range(1, MOST_LEVELS + 1):
        starts, shifts, counts = _parts(lefts, lefts + widths * divisible, corner_ticks, ticks)
        rows = offsets_of(counts + 1)
        owners = np.repeat(np.arange(len(counts)), counts + 1)
        numbers = ranges(np.zeros_like(counts), counts + 1)
        divisible = numbers < counts[owners]  # the others each stand for the whole of their owner
        lefts = np.where(divisible, starts[owners] + (numbers << shifts[owners]), lefts[owners])
        widths = np.where(divisible, 1 << shifts[owners], widths[owners])
        ends = west + (np.array([lefts, lefts + widths]) - COARSE_TICKS) * units_per_tick
        bounds = _chords(corners, *np.clip(ends + np.array([[-blur], [blur]]), west, east))
        bounds[0] = _NOTHING  # the first coarse slab, which is never divided
        divisions = np.vstack([divisions, np.column_stack([starts, shifts, counts, rows[:-1]])])
        yield np.array([west, east, 1 / units_per_tick]), divisions.copy(), bounds, level
        divisions[-len(counts) :, 3] += len(divisions)  # the next level's rows come after these


def _parts(lefts: Array, rights: Array, corners: Array, ticks: Array) -> tuple[Array, Array, Array]:
    """The first three columns of `InnerRegion.divisions`, for slabs that span these ticks.

    `corners` has the ticks of the corners, and `ticks` those of the sample too. Both are sorted.
    """
    first, after = np.searchsorted(ticks, [lefts, rights])
    has_corner = np.searchsorted(corners, lefts) < np.searchsorted(corners, rights)
    starts, ends = ticks.take(first, mode="clip"), ticks.take(after - 1, mode="clip")
    spans = np.where(has_corner, ends - starts, 0)
    shifts = np.frexp(spans // ((after - first) // POINTS_PER_FINE_SLAB + 1))[1].astype(np.int64)
    return starts, shifts, ((spans >> shifts) + 1) * has_corner


def _chords(corners: Array, lefts: Array, rights: Array) -> Array:
    """The rows of `InnerRegion.bounds`, for slabs that span these ranges of x."""
    largest = np.lexsort(corners.T[::-1])[-1]
    lower, upper = corners[: largest + 1], np.vstack([corners[:1], corners[largest:][::-1]])
    # An upright edge can be only the last of the lower chain, and the first of the upper.
    floors, floor_slopes = _floors(lower[np.diff(lower[:, 0], prepend=-np.inf) > 0], lefts, rights)
    upside_down = upper[np.diff(upper[:, 0], append=np.inf) > 0] * [1, -1]
    ceilings, ceiling_slopes = _floors(upside_down, lefts, rights)
    rows = np.column_stack([floors, -ceilings, floor_slopes, -ceiling_slopes])
    rows[~np.isfinite(rows).all(axis=1)] = _NOTHING
    return rows


def _floors(chain: Array, lefts: Array, rights: Array) -> tuple[Array, Array]:
    """The heights at x = 0, and the slopes, of lines just above a lower chain's chords."""
    x, y = chain.T
    at_left, at_right = np.interp(lefts, x, y), np.interp(rights, x, y)
    slopes = np.where(lefts < rights, (at_right - at_left) / (rights - lefts), 0)
    margins = ROUNDING * (np.abs(y).max() + np.abs(slopes) * np.abs(x).max()) + UNDERFLOW
    heights = at_left - slopes * lefts + margins
    bottom = x[y == y.min()]
    level = (bottom[0] < lefts) & (rights < bottom[-1])
    return np.where(level, np.nextafter(y.min(), -np.inf), heights), np.where(level, 0, slopes)
