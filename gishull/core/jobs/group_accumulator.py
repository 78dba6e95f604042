"""Collects groups from a stream of rows, keeping only the vertices that can still matter."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Callable, NamedTuple

import numpy as np

from ..data.arrays import Array, blocks_of
from ..data.point_sets import PointSets, Subsets, group_order
from ..diagnostics import Diagnostics
from ..threads import overlapped
from .block import BLOCK_VERTICES, Block
from .job import Job
from .thinning import InteriorCaps
from .validation import note_points_at_zero, validated

THIN_AFTER = 500_000  # new vertices, or as many as were kept so far if that is more
_LARGE_GROUP = 50  # vertices, of which most are inner ones

# Reads the layer from its start: each batch of rows, with the group number of each row.
Reader = Callable[[], Iterable[tuple[PointSets, Array]]]


class _Points(NamedTuple):
    """Points of any groups, each with its group and the row that it came from."""

    sets: PointSets  # how they are divided into sets does not matter
    groups: Array
    rows: Array

    @classmethod
    def concatenate(cls, parts: list[_Points]) -> _Points:
        sets, groups, rows = zip(*parts)
        joined = PointSets.concatenate(sets)
        as_one = PointSets.single(joined.xy).with_roles(joined.roles)
        return cls(as_one, np.concatenate(groups), np.concatenate(rows))


class GroupAccumulator:
    """The vertices of all groups.

    The layer is read once, and thinned as it comes. It is read a second time only if a very wide
    group on the globe turns out to need inner vertices that were dropped (see `thinning.py`).
    """

    def __init__(
        self, job: Job, read: Reader, name_row: Callable[[int], str], threads: int = 1
    ) -> None:
        self.job = job
        self.name_row = name_row
        self._threads = min(threads, 2)  # each holds a lot, and the reading cannot feed more
        self._thinned = False
        self._collect(read, None)
        if self._thinned and job.may_need_inner_vertices:
            blocks = self.blocks(np.arange(len(self.sizes)), str)
            caps = InteriorCaps.concatenate(
                InteriorCaps.of(block.sets, job.plane.crs_info) for block in blocks
            )
            if caps.need_inner_vertices.any():
                self._collect(read, caps)

    @property
    def vertices_held(self) -> int:
        return len(self._held.rows)

    def blocks(
        self, ranks: Array, name_group: Callable[[int], str], size: int | None = None
    ) -> Iterator[Block]:
        """The groups as blocks for a job, in an order in which group g has the place `ranks[g]`."""
        held, point_counts = self._held, self._point_counts[np.argsort(ranks)]
        for block in self._blocks(held, ranks[held.groups], len(ranks), name_group, size):
            yield replace(block, point_counts=point_counts[block.first :][: len(block.sets)])

    def _collect(self, read: Reader, caps: InteriorCaps | None) -> None:
        self.diagnostics = Diagnostics()
        self.row_count = 0
        self.sizes = none = np.zeros(0, dtype=np.int64)  # rows per group
        self._point_counts = none
        self._held = _Points(PointSets.single(np.empty((0, 2))), none, none)
        self._pending: list[_Points] = []
        self._inner: list[_Points] = []  # outside the caps; they are never thinned again
        waiting = 0
        lots = overlapped(partial(self._thinned_alone, caps), self._lots(read), self._threads)
        with closing(lots):
            for lot, thinned in lots:
                kept = thinned()
                self._thinned |= kept is not lot
                self._pending += kept
                waiting += _vertices_in(kept)
                if self.job.may_thin and waiting > max(THIN_AFTER, len(self._held.rows)):
                    self._thin(caps)
                    waiting = 0
        # Thin the last rows too, or what is left would depend on the order of the rows.
        if self._thinned:
            self._thin(caps)
        self._held = _Points.concatenate([self._held, *self._pending, *self._inner])
        self._pending, self._inner = [], []

    def _lots(self, read: Reader) -> Iterator[list[_Points]]:
        """The layer's points, in lots that are worth thinning, or else as large as may wait."""
        lot: list[_Points] = []
        for sets, groups in read():
            lot.append(self._counted(sets, groups))
            if self._is_worth_thinning(lot) or _vertices_in(lot) > THIN_AFTER:
                yield lot
                lot = []
        yield lot

    def _thinned_alone(self, caps: InteriorCaps | None, lot: list[_Points]) -> list[_Points]:
        """A lot of large groups is thinned on another thread, while the reading goes on."""
        if caps is not None or not self._is_worth_thinning(lot):
            return lot
        return [self._picked(_Points.concatenate(lot), self.job.outer_points)]

    def _is_worth_thinning(self, lot: list[_Points]) -> bool:
        least = max(THIN_AFTER // 4, _LARGE_GROUP * len(self.sizes))
        return self._threads > 1 and self.job.may_thin and _vertices_in(lot) > least

    def _counted(self, sets: PointSets, groups: Array) -> _Points:
        block = Block.of_rows(sets, self.row_count, self.name_row)
        note_points_at_zero(block, self.job.plane.crs_info, self.diagnostics)
        kept = validated(block, self.job.plane, self.diagnostics).sets
        points = _Points(kept, kept.per_point(groups), kept.owners + self.row_count)
        self.row_count += len(sets)
        unseen = np.zeros(max(int(groups.max(initial=-1)) + 1 - len(self.sizes), 0), np.int64)
        if len(unseen):
            self.sizes = np.append(self.sizes, unseen)
            self._point_counts = np.append(self._point_counts, unseen)
        _count(self.sizes, groups)
        _count(self._point_counts, points.groups)
        return points

    def _thin(self, caps: InteriorCaps | None) -> None:
        if caps is not None and self._pending:
            crs_info = self.job.plane.crs_info

            def outside_cap(block: Block) -> Subsets:
                own = caps.select(block.first + np.arange(len(block.sets)))
                return own.outside(block.sets, crs_info)

            self._inner.append(self._picked(_Points.concatenate(self._pending), outside_cap))
        points = _Points.concatenate([self._held, *self._pending])
        self._held, self._pending = points, []  # frees the parts
        self._held = self._picked(points, self.job.outer_points)
        self._thinned |= len(self._held.rows) < len(points.rows) or points.sets.roles is not None

    def _picked(self, points: _Points, pick: Callable[[Block], Subsets]) -> _Points:
        """What `pick` takes from each group."""
        parts = []
        for block in self._blocks(points, points.groups, len(self.sizes), str):
            picked = pick(block)
            parts.append(
                _Points(picked, block.first + picked.owners, block.rows_of(picked.sources))
            )
        return _Points.concatenate(parts)

    def _blocks(
        self,
        points: _Points,
        numbers: Array,
        count: int,
        name: Callable[[int], str],
        size: int | None = None,
    ) -> Iterator[Block]:
        """Blocks in which each point is in set `numbers`, of about `size` vertices if given."""
        order, offsets = group_order(numbers, count)
        for start, stop in blocks_of(offsets, size or BLOCK_VERTICES):
            sources = order[offsets[start] : offsets[stop]]
            sets = points.sets.pick(sources, offsets[start : stop + 1] - offsets[start])
            yield Block(sets, start, name, points.rows[sources].take, self.name_row)


def _vertices_in(lot: list[_Points]) -> int:
    return sum(len(points.rows) for points in lot)


def _count(totals: Array, groups: Array) -> None:
    """Add one to a group's total for each time that it occurs."""
    if len(totals) <= len(groups):
        totals += np.bincount(groups, minlength=len(totals))
    else:  # counting every group for each batch would take quadratic time
        numbers, counts = np.unique(groups, return_counts=True)
        totals[numbers] += counts
