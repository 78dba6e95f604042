"""Diameters and rectangles of many hulls. A binary search finds where each caliper rests.

Each function gives columns of `kernel/layouts.py`, whose positions count from `first_row`.
"""

from __future__ import annotations

import numpy as np

from ...kernel import layouts
from ...kernel.calipers.rectangles import SAME_AREA, TINY_AREA
from ...kernel.predicates.signs import CANCELLATION
from ...kernel.steps.area_length import TINY_LENGTH
from ..data.arrays import Array
from .predicates import (
    compare_distance,
    cross,
    lengths,
    quarter_turn,
    squared_lengths,
    surely_shorter,
)
from .runs import Runs, first_failing


class _Calipers:
    """Searches round each hull from each of its edges. Edge i starts at corner i.

    An index past a hull's last corner goes round again.
    """

    def __init__(self, points: Array, hulls: Runs) -> None:
        self.starts, self.ends = points, points.take(hulls.following)
        self.edges = np.arange(len(points))
        self.counts, self.lasts = hulls.spread(hulls.counts), hulls.spread(hulls.lasts)

    def corners(self, indices: Array) -> Array:
        return np.asarray(indices - self.counts * (indices > self.lasts))

    def farthest_left_of(self, a: Array, b: Array, low: Array, high: Array) -> Array:
        """From `low` to `high`, the first corner whose edge does not head left of the line a b."""

        def heads_left(indices: Array) -> Array:
            at = self.corners(indices)
            return cross(a, b, self.starts.take(at), self.ends.take(at)) > 0

        return first_failing(low, high, heads_left)

    def opposite(self) -> Array:
        """The first of the corners that are farthest from each edge."""
        last = self.edges + self.counts - 1
        return self.farthest_left_of(self.starts, self.ends, np.minimum(self.edges + 2, last), last)


def diameters(points: Array, hulls: Runs, first_row: int) -> dict[int, Array]:
    """Calipers on a farthest pair can turn until one meets the edge that starts at its corner."""
    calipers = _Calipers(points, hulls)
    opposite = calipers.corners(calipers.opposite())
    squared = squared_lengths(points.take(opposite) - points)
    rivals = np.flatnonzero(~surely_shorter(squared, hulls.spread(hulls.largest(squared))))
    others = opposite.take(rivals)
    swap = points.take(others) < points.take(rivals)
    first, second = np.where(swap, others, rivals), np.where(swap, rivals, others)
    owners = hulls.owners.take(rivals)
    while len(owners) > len(hulls.counts):
        # A knockout round between neighbours. Of equally long pairs the smaller wins.
        ranks = np.arange(len(owners)) - owners.searchsorted(owners)
        late = np.flatnonzero(ranks & 1)
        a, b, c, d = (points[ends[at]] for at in (late, late - 1) for ends in (first, second))
        order = compare_distance(a, b, c, d)
        wins = (order > 0) | ((order == 0) & ((a < c) | ((a == c) & (b < d))))
        first, second, owners = (np.delete(each, late - wins) for each in (first, second, owners))
    return {
        layouts.DIAMETER_LENGTH: lengths(points.take(second) - points.take(first)),
        layouts.DIAMETER_FIRST: first + first_row,
        layouts.DIAMETER_SECOND: second + first_row,
    }


def rectangles(points: Array, hulls: Runs, first_row: int) -> dict[int, Array] | None:
    """The best rectangles, or None if a hull is so small that the kernel must scale it up."""
    calipers = _Calipers(points, hulls)
    a, b, edges, flat = calipers.starts, calipers.ends, calipers.edges, calipers.counts < 3
    across = calipers.opposite()
    # To head forward along an edge is to head left of that edge turned clockwise.
    turned_a, turned_b = quarter_turn(a), quarter_turn(b)
    ahead = calipers.farthest_left_of(turned_b, turned_a, np.minimum(edges + 1, across), across)
    behind = calipers.farthest_left_of(turned_a, turned_b, across, edges + calipers.counts)
    opposite = np.where(flat, edges, calipers.corners(across))
    sides, doubled = lengths(b - a), cross(a, b, a, points.take(opposite), CANCELLATION)
    if (~flat & ((sides <= TINY_LENGTH) | (doubled <= TINY_AREA))).any():
        return None
    divisors = np.where(flat, 1.0, sides)
    along_x, along_y = (b - a).real / divisors, (b - a).imag / divisors
    to_back, to_front = (points.take(calipers.corners(each)) - a for each in (behind, ahead))
    back = np.where(flat, 0.0, along_x * to_back.real + along_y * to_back.imag)
    front = np.where(flat, sides, along_x * to_front.real + along_y * to_front.imag)
    heights = doubled / divisors
    sizes = hulls.spread(np.where(flat, 1.0, (front - back) + heights).take(hulls.starts))
    columns = {
        layouts.RECTANGLE_EDGE_START: edges + first_row,
        layouts.RECTANGLE_EDGE_END: hulls.following + first_row,
        layouts.RECTANGLE_OPPOSITE: opposite + first_row,
        layouts.RECTANGLE_HEIGHT: heights,
        layouts.RECTANGLE_BACK: back,
        layouts.RECTANGLE_FRONT: front,
    }
    best = {
        layouts.MINIMUM_WIDTH: hulls.first(np.minimum, heights),
        layouts.MINIMUM_AREA: _least_areas(hulls, heights * ((front - back) / sizes), heights),
    }
    return {at + k: each.take(best[at]) for at in best for k, each in columns.items()}


def _least_areas(hulls: Runs, areas: Array, heights: Array) -> Array:
    """The edge that the kernel ends with. Near ties make that depend on the order of the edges."""
    best = hulls.starts.copy()
    for step in range(1, hulls.counts.max()):
        some = np.flatnonzero(hulls.counts > step)
        old, new = best[some], hulls.starts[some] + step
        margins = np.where(heights[new] < heights[old], 1 + SAME_AREA, 1 - SAME_AREA)
        best[some] = np.where(areas[new] < areas[old] * margins, new, old)
    return best
