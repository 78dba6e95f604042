"""The longest pair of vertices found so far in each window."""

from __future__ import annotations

import numpy as np

from ..data.arrays import Array
from .picks import Picks


class Records:
    """Takes and answers for many ranges of windows at once, each from `low` up to `high`.

    Both go through a sparse table, in which entry (j, k) stands for the 2**j windows from k on.
    Any range is the union of two entries of one level.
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
