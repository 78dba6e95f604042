"""Lists of vertices for a run of windows, in which a list that does not change is stored once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..data.arrays import Array, blocks_of, offsets_of, ranges
from ..data.point_sets import PointSets, Subsets
from ..jobs.block import BLOCK_VERTICES


class Picks(NamedTuple):
    """Window k has the `counts[k]` positions from `positions[firsts[k]]` on. Lists may overlap."""

    positions: Array
    firsts: Array
    counts: Array

    @classmethod
    def of_all(cls, rows: PointSets, starts: Array) -> Picks:
        """Every vertex of each window."""
        firsts = rows.offsets[starts]
        return cls(np.arange(len(rows.xy)), firsts, rows.offsets[1:] - firsts)

    def traced_through(self, parent: Subsets) -> Picks:
        """From positions in `parent` to positions in the sets that it was picked from."""
        return self._replace(positions=parent.sources[self.positions])

    def select(self, windows: Array) -> Picks:
        return Picks(self.positions, self.firsts[windows], self.counts[windows])

    @property
    def changes(self) -> Array:
        """Which windows do not have the very list of the one before."""
        same_first = np.diff(self.firsts, prepend=-1) == 0
        return np.asarray(~same_first | (np.diff(self.counts, prepend=-1) != 0))

    def listed(self) -> Array:
        """The positions of all windows, end to end."""
        return np.asarray(self.positions[ranges(self.firsts, self.counts)])


def distinct_unions(rows: PointSets, picks: Sequence[Picks]) -> Iterator[tuple[Subsets, Array]]:
    """Each window's lists united, but only once for a run of windows in which none changes.

    The unions come in blocks, with offsets: set k serves windows `offsets[k]` to `offsets[k + 1]`.
    """
    changes = np.logical_or.reduce([each.changes for each in picks])
    offsets = np.append(np.flatnonzero(changes), len(changes))
    sizes = np.sum([each.counts[changes] for each in picks], axis=0)
    for start, stop in blocks_of(offsets_of(sizes), BLOCK_VERTICES):
        chosen = [each.select(offsets[start:stop]) for each in picks]
        yield _united(rows, chosen), offsets[start : stop + 1]


def _united(rows: PointSets, picks: Sequence[Picks]) -> Subsets:
    if len(picks) == 1:
        return rows.pick(picks[0].listed(), offsets_of(picks[0].counts))
    # Most vertices are in several lists. One key for window and position finds the repeats.
    bases = np.arange(len(picks[0].counts) + 1) * len(rows.xy)
    keys = np.concatenate([np.repeat(bases[:-1], each.counts) + each.listed() for each in picks])
    keys.sort()
    keys = keys[np.diff(keys, prepend=-1) > 0]
    offsets = np.searchsorted(keys, bases)
    return rows.pick(keys - np.repeat(bases[:-1], np.diff(offsets)), offsets)
