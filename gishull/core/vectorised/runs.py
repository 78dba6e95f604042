"""Points as complex numbers, and searches within each of many runs of them.

As x + iy, a point is moved or subtracted in one operation. NumPy orders complex numbers by their
real part and then their imaginary one, so `<` is the kernel's `less_xy`.
"""

from __future__ import annotations

from typing import Callable

import numpy as np

from ..data.arrays import Array, cached_property, offsets_of


def as_complex(xy: Array) -> Array:
    """A view of C-contiguous coordinates."""
    return xy.reshape(-1).view(np.complex128)


def complex_of(x: Array, y: Array) -> Array:
    """Unlike `x + 1j * y`, this keeps the sign of a zero."""
    points = np.empty(len(x), dtype=np.complex128)
    points.real, points.imag = x, y
    return points


class Runs:
    """Runs of these lengths, end to end. None is empty."""

    def __init__(self, counts: Array) -> None:
        self.counts = counts
        self.offsets = offsets_of(counts)
        self.starts, self.lasts = self.offsets[:-1], self.offsets[1:] - 1

    @classmethod
    def of_labels(cls, labels: Array) -> Runs:
        """The runs of equal labels, which are not negative."""
        return cls(np.diff(np.flatnonzero(np.diff(labels, prepend=-1, append=-1))))

    @cached_property
    def owners(self) -> Array:
        return self.spread(np.arange(len(self.counts)))

    @cached_property
    def following(self) -> Array:
        """The position of each item's successor, with each run taken as a ring."""
        following = np.arange(1, self.offsets[-1] + 1)
        following[self.lasts] = self.starts
        return following

    @cached_property
    def preceding(self) -> Array:
        preceding = np.arange(-1, self.offsets[-1] - 1)
        preceding[self.starts] = self.lasts
        return preceding

    def spread(self, values: Array) -> Array:
        """Each run's value, once for each of its items."""
        return values.repeat(self.counts, axis=0)

    def largest(self, values: Array) -> Array:
        return np.maximum.reduceat(values, self.starts)

    def any(self, flags: Array) -> Array:
        return np.logical_or.reduceat(flags, self.starts)

    def count(self, positions: Array) -> Array:
        """How many of these rising positions are in each run."""
        ends = positions.searchsorted(self.offsets)
        return np.asarray(ends[1:] - ends[:-1])

    def first(self, how: np.ufunc, values: Array) -> Array:
        """The position of each run's first `np.minimum` or `np.maximum`."""
        hits = np.flatnonzero(values == self.spread(how.reduceat(values, self.starts)))
        return hits if len(hits) == len(self.counts) else hits[hits.searchsorted(self.starts)]


def filled_sets(xy: Array, offsets: Array) -> tuple[Array, Runs, Array]:
    """The points from `offsets[0]` on, the sets that are not empty, and those sets' numbers."""
    counts = offsets[1:] - offsets[:-1]
    numbers = np.flatnonzero(counts)
    return as_complex(xy)[offsets[0] : offsets[-1]], Runs(counts[numbers]), numbers


def first_failing(low: Array, high: Array, holds: Callable[[Array], Array]) -> Array:
    """Many binary searches at once, each for the first index from `low` at which a test fails.

    The test must hold up to some index, and fail from there to `high`, that one included.
    """
    for _ in range(int((high - low).max(initial=0)).bit_length()):
        middle = (low + high) >> 1
        held = holds(middle)
        low, high = np.where(held, middle + 1, low), np.where(held, high, middle)
    return low
