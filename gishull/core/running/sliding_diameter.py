"""The farthest pair on the ellipsoid in every window of some stretches, in one branch and bound.

A vertex *lives* in a range of windows. As the stretch has a core, that range begins with the
stretch or ends with it. So among the vertices on one side of the core, one lives whenever any does.

Each side is split into ever smaller cells, whose *leader* is that longest-lived vertex. Then two
leaders are a real pair in just those windows in which their cells have any. The cells are dropped
once the leaders' distance plus both radii beats the *record*, the longest distance so far, in none
of those windows.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from pyproj import Geod

from ..data.arrays import Array
from ..data.point_sets import PointSets, Subsets, group_order
from ..globe.sphere import directions, dot, unit
from .picks import Picks

PAIRS_AT_ONCE = 200_000  # this bounds the memory, since the newest pairs are taken first
UNMEASURED = -1.0


def window_diameters(lonlat: PointSets, starts: Array, pivots: Array, geod: Geod) -> Picks:
    """The ends of each window's diameter.

    `lonlat` has a set for each member of the stretches, and `pivots` gives the first window of that
    member's stretch. The members before that window only lead up to the stretch, and get no ends.
    """
    rows = np.arange(len(lonlat))
    born = lonlat.per_point(np.maximum(rows, pivots))
    gone = lonlat.per_point(np.searchsorted(starts, rows, side="right"))
    sides = lonlat.per_point(2 * pivots + (rows > pivots))
    by_lifetime = np.lexsort((born - gone, sides))
    names, firsts = np.unique(sides[by_lifetime], return_index=True)
    cells = _Cells.of(lonlat.pick(by_lifetime, np.append(firsts, len(sides))), geod)

    records = Records(len(lonlat))
    pending = _Pairs.of_sides(names // 2)
    while len(pending.a):
        pairs = pending.select(slice(-PAIRS_AT_ONCE, None))
        ends = np.column_stack([cells.leader[pairs.a], cells.leader[pairs.b]])
        low, high = np.maximum(*born[ends].T), np.minimum(*gone[ends].T)
        live = np.flatnonzero(low < high)
        pairs, ends, low, high = pairs.select(live), ends[live], low[live], high[live]

        new = np.flatnonzero(pairs.length == UNMEASURED)
        pairs.length[new] = geod.inv(*lonlat.at(ends[new, 0]).T, *lonlat.at(ends[new, 1]).T)[2]
        records.offer(ends[new], pairs.length[new], low[new], high[new])

        radii = cells.radius[pairs.a] + cells.radius[pairs.b]
        promising = (radii > 0) & (pairs.length + radii > records.shortest(low, high))
        waiting = pending.select(slice(-PAIRS_AT_ONCE))
        pending = _Pairs.concatenate(waiting, *pairs.select(promising).split(cells))
    return records.picks()


class Records:
    """The longest pair so far in each window, read and updated for many ranges of windows at once.

    A range runs from `low` up to `high`. In a sparse table, entry (j, k) stands for the 2**j
    windows from k on, so any range is the union of two entries of one level.
    """

    def __init__(self, windows: int) -> None:
        self.ends = np.zeros((windows, 2), dtype=np.int64)
        self.minima = np.zeros((max(windows.bit_length(), 1), windows))
        self.lengths = self.minima[0]

    def shortest(self, low: Array, high: Array) -> Array:
        """The least of the records in each range."""
        level, other = _two_entries(low, high)
        return np.asarray(np.minimum(self.minima[level, low], self.minima[level, other]))

    def offer(self, ends: Array, lengths: Array, low: Array, high: Array) -> None:
        """Let each pair take the records that it beats, in its range."""
        useful = np.flatnonzero(lengths > self.shortest(low, high))
        if not len(useful):
            return
        useful = useful[np.argsort(lengths[useful])]
        last = self._last_to_cover(low[useful], high[useful])
        winners = useful[last]
        beaten = (last >= 0) & (lengths[winners] > self.lengths)
        self.lengths[beaten], self.ends[beaten] = lengths[winners[beaten]], ends[winners[beaten]]
        for level in range(1, len(self.minima)):
            half, below = 1 << (level - 1), self.minima[level - 1]
            np.minimum(below[:-half], below[half:], out=self.minima[level, :-half])

    def picks(self) -> Picks:
        """The two ends for each window, or none if it has no two points apart."""
        changes = np.diff(self.ends, axis=0, prepend=-1).any(axis=1)
        firsts = 2 * (np.cumsum(changes) - 1)
        return Picks(self.ends[changes].ravel(), firsts, np.where(self.lengths > 0, 2, 0))

    def _last_to_cover(self, low: Array, high: Array) -> Array:
        """For each window, the number of the last range that has it, or -1."""
        levels, other = _two_entries(low, high)
        last = np.full(len(self.lengths), -1)
        for level in range(int(levels.max()), -1, -1):
            size = 1 << level
            last[size:] = np.maximum(last[size:], last[:-size])  # the level above's second halves
            numbers = np.flatnonzero(levels == level)
            np.maximum.at(last, low[numbers], numbers)
            np.maximum.at(last, other[numbers], numbers)
        return last


def _two_entries(low: Array, high: Array) -> tuple[Array, Array]:
    """The level of each range, and where its second entry starts. The first starts at `low`."""
    level = np.frexp(high - low)[1].astype(np.int64) - 1
    return level, high - (1 << level)


class _Cells(NamedTuple):
    """Binary trees whose roots come first. A cell with a radius has two children."""

    leader: Array  # a position
    radius: Array  # at least the distance from the leader to any of the cell's points
    near: Array  # the child that has the same leader; the other is the cell after that

    @classmethod
    def of(cls, roots: Subsets, geod: Geod) -> _Cells:
        """Each root's points are in order of lifetime, the longest first."""
        # The ellipsoid is this sphere squashed, so no distance on it is longer than here.
        on_sphere = unit(directions(roots.xy) * np.array([[1.0], [1.0], [geod.b / geod.a]]))
        cells, total = roots.select(np.arange(len(roots))), 0
        levels: list[tuple[Array, Array, Array]] = []
        while not levels or len(cells):
            points = on_sphere.take(cells.sources, axis=1)
            from_leader = _squared_chords(cells, points, cells.starts)
            outermost = cells.argmax(from_leader)
            chords = np.sqrt(from_leader[outermost])
            radius = 2 * geod.a * np.arcsin(np.minimum(chords / 2, 1))
            total += len(cells)
            near = total + 2 * (np.cumsum(radius > 0) - 1)
            levels.append((roots.sources[cells.sources[cells.starts]], radius, near))

            far = _squared_chords(cells, points, outermost) < from_leader
            halves = cells.pick(*group_order(2 * cells.owners + far, 2 * len(cells)))
            halves = halves.traced_through(cells)
            cells = halves.select(np.flatnonzero(np.repeat(radius > 0, 2))).traced_through(halves)
        return cls(*map(np.concatenate, zip(*levels)))


def _squared_chords(cells: PointSets, points: Array, origins: Array) -> Array:
    offsets = points - np.repeat(points[:, origins], cells.counts, axis=1)
    return dot(offsets, offsets)


class _Pairs(NamedTuple):
    """Cell `a[k]` with cell `b[k]`, which may be the same."""

    a: Array
    b: Array
    length: Array  # between their leaders, or UNMEASURED

    @classmethod
    def unmeasured(cls, a: Array, b: Array) -> _Pairs:
        return cls(a, b, np.where(a == b, 0.0, UNMEASURED))

    @classmethod
    def of_sides(cls, stretches: Array) -> _Pairs:
        """Each root with itself, and with the other side of its stretch."""
        roots, earlier = np.arange(len(stretches)), np.flatnonzero(np.diff(stretches) == 0)
        return cls.unmeasured(np.append(roots, earlier), np.append(roots, earlier + 1))

    @classmethod
    def concatenate(cls, *parts: _Pairs) -> _Pairs:
        return cls(*map(np.concatenate, zip(*parts)))

    def select(self, which: Array | slice) -> _Pairs:
        return _Pairs(self.a[which], self.b[which], self.length[which])

    def split(self, cells: _Cells) -> list[_Pairs]:
        """The pairs that come of splitting the larger cell of each."""
        in_order = cells.radius[self.a] >= cells.radius[self.b]
        near = cells.near[np.where(in_order, self.a, self.b)]
        far, alone = near + 1, self.a == self.b
        other = np.where(alone, near, np.where(in_order, self.b, self.a))
        return [
            _Pairs(near, other, self.length),
            _Pairs.unmeasured(far, other),
            _Pairs.unmeasured(far[alone], far[alone]),
        ]
