"""Cuts the sequence into stretches, whose windows can all be dealt with in one way."""

from __future__ import annotations

from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ..data.arrays import Array, blocks_of, offsets_of, ranges
from ..data.point_sets import PointSets, Subsets
from ..jobs.block import BLOCK_VERTICES
from .on_globe import spreads

# A wide stretch whose windows have no more vertices than this between them is not worth thinning.
FEW_VERTICES = 512
# Each half of a stretch goes over the rows before it again. So halving stops once a stretch's own
# rows are this share of all that its windows hold, which keeps the total work linear.
LEAST_OWN_SHARE = 1 / 8


class Spread(IntEnum):
    """How the vertices of a stretch lie on the globe. In a flat plane, all stretches are narrow."""

    NARROW = 0  # in one gnomonic plane, and each window's diameter ends at corners
    WIDE = 1  # in one hemisphere
    SPARSE = 2  # not narrow, but so few that each window may as well have all of its own
    BORDERLINE = 3  # in no hemisphere, though some windows' vertices may be in one
    GLOBAL = 4  # no window's vertices are in a hemisphere


class Stretches(NamedTuple):
    """Stretch k has the windows `first[k]` to `stop[k]`.

    Its *members* are the rows in any of its windows, and its *core* is the rows in all of them. A
    stretch that has a core has its own first row in it.
    """

    first: Array
    stop: Array

    @classmethod
    def of_groups(cls, starts: Array) -> Stretches:
        """A stretch from each window that shares no row with the one before."""
        bounds = np.append(np.flatnonzero(starts == np.arange(len(starts))), len(starts))
        return cls(bounds[:-1], bounds[1:])

    def select(self, which: Array | slice) -> Stretches:
        return Stretches(self.first[which], self.stop[which])

    def halves(self) -> Stretches:
        middle = (self.first + self.stop) // 2
        return Stretches(np.append(self.first, middle), np.append(middle, self.stop))

    def members(self, rows: PointSets, starts: Array) -> Subsets:
        return _merged(rows, starts[self.first], self.stop)

    def cores(self, rows: PointSets, starts: Array) -> Subsets:
        return _merged(rows, starts[self.stop - 1], self.first + 1)

    def batches(self, rows: PointSets, starts: Array) -> Iterator[Stretches]:
        """The stretches in batches, so that the members of each batch make about a block."""
        sizes = rows.offsets[self.stop] - rows.offsets[starts[self.first]]
        for low, high in blocks_of(offsets_of(sizes), BLOCK_VERTICES):
            yield self.select(slice(low, high))


def cut_by_spread(lonlat: PointSets, starts: Array) -> dict[Spread, Stretches]:
    """Halve the stretches until each is narrow, sparse, or has a core. The order is kept."""
    work = offsets_of(lonlat.offsets[1:] - lonlat.offsets[starts])
    pending, settled = [Stretches.of_groups(starts)], []
    while pending:
        for batch in pending.pop().batches(lonlat, starts):
            sparse = work[batch.stop] - work[batch.first] <= FEW_VERTICES
            spread, too_long = _classify(batch, lonlat, starts, sparse)
            settled.append(np.stack([*batch, spread])[:, ~too_long])
            if too_long.any():
                pending.append(batch.select(too_long).halves())
    table = np.concatenate(settled, axis=1)
    first, stop, spread = table[:, np.argsort(table[0])]
    return {each: Stretches(first, stop).select(spread == each.value) for each in Spread}


def _classify(
    stretches: Stretches, lonlat: PointSets, starts: Array, sparse: Array
) -> tuple[Array, Array]:
    """The spread of each stretch, and which are better halved."""
    first, stop = stretches
    narrow, in_hemisphere = spreads(stretches.members(lonlat, starts))
    dense_and_wide = ~narrow & ~sparse
    has_core = starts[stop - 1] <= first
    hopeless = dense_and_wide & has_core & ~in_hemisphere
    hopeless[hopeless] = ~spreads(stretches.select(hopeless).cores(lonlat, starts))[1]
    spread = np.select(
        [narrow, sparse, in_hemisphere, hopeless],
        [Spread.NARROW.value, Spread.SPARSE.value, Spread.WIDE.value, Spread.GLOBAL.value],
        Spread.BORDERLINE.value,
    )
    worth_halving = stop - first > np.maximum(LEAST_OWN_SHARE * (stop - starts[first]), 1)
    borderline = spread == Spread.BORDERLINE.value
    return spread, (dense_and_wide & ~has_core) | (borderline & worth_halving)


def _merged(rows: PointSets, first: Array, stop: Array) -> Subsets:
    """A set for each range of rows."""
    counts = rows.offsets[stop] - rows.offsets[first]
    return rows.pick(ranges(rows.offsets[first], counts), offsets_of(counts))
