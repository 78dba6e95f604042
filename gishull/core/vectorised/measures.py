"""The area and length of many rings, and the diameter, rectangles and circle of many hulls."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ... import kernel
from ...kernel import layouts
from ...kernel.constants import RANDOM_BITS
from ...kernel.polygons.enclosing_circle import LOWEST_EXPONENT, ON_CIRCLE
from ...kernel.predicates.signs import CANCELLATION
from ...kernel.steps.shuffle import SHUFFLE_SEED, next_random
from ..data.arrays import Array, ranges
from .calipers import diameters, rectangles
from .predicates import cross, lengths, squared_lengths
from .runs import Runs, complex_of, filled_sets

# The search for circles takes hundreds of NumPy calls, which fewer hulls would not repay.
FEWEST_CIRCLES = 150


def measure_rings(xy: Array, offsets: Array, measure: str, table_out: Array) -> None:
    points, rings, numbers = filled_sets(xy, offsets)
    if not len(points):
        return
    columns: dict[int, Array] | None
    if measure == "area_length":
        columns = _areas_and_lengths(points, rings)
    elif measure == "diameter":
        columns = diameters(points, rings, offsets[0])
    elif measure == "rectangles":
        columns = rectangles(points, rings, offsets[0])
    else:
        columns = circles(points, rings) if len(numbers) >= FEWEST_CIRCLES else None
    if columns is None:
        kernel.active.measure_rings(xy, offsets, measure, table_out)
        return
    for column, values in columns.items():
        table_out[numbers, column] = values


def _areas_and_lengths(points: Array, rings: Runs) -> dict[int, Array]:
    """`bincount` adds in order, as the kernel does. `add.reduceat` would add in pairs."""
    triangles = np.maximum(rings.counts - 2, 0)
    at = ranges(rings.starts + 1, triangles)
    origins = points.take(rings.starts).repeat(triangles)
    doubled = cross(origins, points.take(at), origins, points.take(at + 1), CANCELLATION)
    sides = lengths(points.take(rings.following) - points)
    return {
        layouts.RING_AREA: np.bincount(rings.owners.take(at), doubled, len(triangles)) / 2,
        layouts.RING_LENGTH: np.bincount(rings.owners, sides),
    }


def circles(points: Array, hulls: Runs) -> dict[int, Array]:
    """The kernel's enclosing circle, on many hulls in step.

    A circle's last bits depend on the order in which points are met, so the three loops are the
    kernel's. Each loop skips at once to the next point that is outside each hull's circle so far.
    """
    origins = points.take(hulls.starts)
    moved = points - hulls.spread(origins)
    extents = hulls.largest(np.maximum(np.abs(moved.real), np.abs(moved.imag)))
    scales = np.ldexp(1.0, -np.maximum(np.frexp(extents)[1], LOWEST_EXPONENT))
    scaled = complex_of(moved.real * hulls.spread(scales), moved.imag * hulls.spread(scales))
    with np.errstate(over="ignore", invalid="ignore"):  # three points may be all but in line
        centres = _Search(scaled.take(_shuffled(hulls)), hulls).centres
    radii = np.sqrt(hulls.largest(squared_lengths(hulls.spread(centres) - scaled)))
    return {
        layouts.CIRCLE_X: origins.real + centres.real / scales,
        layouts.CIRCLE_Y: origins.imag + centres.imag / scales,
        layouts.CIRCLE_RADIUS: radii / scales,
    }


def _shuffled(hulls: Runs) -> Array:
    """The kernel's shuffle. That of n points is the one of n - 1, and one more swap."""
    order, state = np.arange(hulls.offsets[-1]), SHUFFLE_SEED
    starts, counts = hulls.starts, hulls.counts
    for i in range(1, int(counts.max())):
        state = next_random(state)
        k = state * (i + 1) >> RANDOM_BITS
        starts, counts = starts[counts > i], counts[counts > i]
        order[starts + i], order[starts + k] = order[starts + k], order[starts + i]
    return order


class _Search:
    """Finds `centres`. A hull's limit is its circle's squared radius, a little widened."""

    def __init__(self, points: Array, hulls: Runs) -> None:
        self.points, self.starts = points, hulls.starts
        self.centres, self.limits = points.take(hulls.starts), np.zeros(len(hulls.counts))
        fixed = np.empty_like(self.centres)
        for some, i in self._outside(np.arange(len(fixed)), hulls.offsets[1:]):
            self.centres[some] = fixed[some] = points[i]
            self.limits[some] = 0.0
            for fewer, j in self._outside(some, i):
                self._through_two(fewer, fixed[fewer], j)

    def _through_two(self, hulls: Array, a: Array, j: Array) -> None:
        """The smallest circles through a and point j that hold the points before j."""
        b = self.points[j]
        self._move(hulls, (a + b).real / 2, (a + b).imag / 2, a)
        for some, k in self._outside(hulls, j):
            own = hulls.searchsorted(some)
            p, q, c = a[own], b[own], self.points[k]
            chord, from_p, from_q, total = q - p, c - p, c - q, p + q
            side = chord.real * from_p.imag - chord.imag * from_p.real
            turns = side != 0
            along = from_p.real * from_q.real + from_p.imag * from_q.imag
            along /= np.where(turns, side, 1.0)
            x, y = (total.real - along * chord.imag) / 2, (total.imag + along * chord.real) / 2
            self._move(some[turns], x[turns], y[turns], p[turns])

    def _move(self, hulls: Array, x: Array, y: Array, on_circle: Array) -> None:
        self.centres[hulls] = centres = complex_of(x, y)
        self.limits[hulls] = squared_lengths(centres - on_circle) * ON_CIRCLE

    def _outside(self, hulls: Array, stops: Array) -> Iterator[tuple[Array, Array]]:
        """Yield the hulls that have a further point outside before `stops`, with those points."""
        starts = self.starts[hulls]
        while True:
            counts = stops - starts
            at, owners = ranges(starts, counts), np.arange(len(hulls)).repeat(counts)
            squared = squared_lengths(self.centres[hulls].repeat(counts) - self.points.take(at))
            hits = np.flatnonzero(squared > self.limits[hulls].repeat(counts))
            if not len(hits):
                return
            owners = owners.take(hits)
            is_first = np.append(True, owners[1:] != owners[:-1])
            left, found = owners[is_first], at.take(hits[is_first])
            hulls, starts, stops = hulls[left], found + 1, stops[left]
            yield hulls, found
