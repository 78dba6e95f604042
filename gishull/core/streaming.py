"""Runs a job over a layer that is read a batch at a time, as files and QGIS's sources are."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import starmap
from typing import Callable, Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from .columns.order import read_order
from .columns.reading import CodedColumn
from .data.arrays import Array, blocks_of, offsets_of
from .data.point_sets import PointSets, group_order
from .data.rings import Rings
from .diagnostics import Diagnostics
from .jobs.block import Block, Result, SharedResult
from .jobs.declaration import GROUP_SIZE
from .jobs.group_accumulator import GroupAccumulator
from .jobs.job import Job
from .jobs.options import read_window
from .jobs.overlap import overlaps_of
from .jobs.repair import UNITED_VERTICES
from .jobs.stored_regions import StoredRegions
from .regions.host import Host
from .running.run import run_distinct_windows
from .threads import Outcome, overlapped
from .wkb import XY_BYTES, Packed, write_wkb


class Rows(Protocol):
    @property
    def first(self) -> int:
        """The number in the layer of the first of these rows."""


Batch = TypeVar("Batch", bound=Rows)
Output = TypeVar("Output")
PAIRS_PER_OUTPUT = 20_000
Task = tuple[Callable[[], Result], int]  # works out some groups, which have so many vertices


class Corners(NamedTuple):
    """A result with a row for each corner of some groups."""

    result: Result
    groups: Array  # the number of each corner's group
    rows: Array  # the input row whose attributes it gets: its own, or its group's first


class Stream(ABC, Generic[Batch, Output]):
    """The loop over a layer. A front end says how to read rows, and how to give results attributes.

    Groups are known by number, counted from 0 in the order in which they first appear.
    """

    def __init__(self, job: Job, threads: int = 1) -> None:
        self.job, self.threads = job, threads
        self.diagnostics = Diagnostics()  # complete once all outputs have been taken

    @abstractmethod
    def read(self) -> Iterator[Batch]:
        """The layer from its start. A very wide group on the globe takes a second reading."""

    @abstractmethod
    def parse(self, batch: Batch) -> tuple[PointSets, Rings]:
        """The vertices of each row. This may run on any thread."""

    @abstractmethod
    def name_row(self, row: int) -> str: ...

    @abstractmethod
    def number_groups(self, batch: Batch, is_new: bool) -> Array:
        """The group of each row. `is_new` is false on a second reading."""

    @abstractmethod
    def sort_groups(self, sizes: Array) -> Array:
        """The groups by their keys, once all rows are read. `sizes` counts each group's rows."""

    @abstractmethod
    def name_group(self, group: int) -> str: ...

    @abstractmethod
    def order_columns(self, batches: Sequence[Batch]) -> list[CodedColumn]: ...

    @abstractmethod
    def join_rows(self, batch: Batch, result: Result) -> Output:
        """For the result of one batch's own rows. This may run on any thread."""

    @abstractmethod
    def join_groups(self, result: Result, groups: Array) -> Output:
        """`groups` has the group of each result row."""

    @abstractmethod
    def join_corners(self, corners: list[Corners]) -> Iterator[Output]: ...

    @abstractmethod
    def join_windows(
        self, batches: Sequence[Batch], groups: Array, shared: SharedResult
    ) -> Iterator[Output]: ...

    def host(self) -> Host:
        """For an operation that needs a host, as the next two methods are."""
        raise NotImplementedError

    def wkb_of(self, batch: Batch) -> Packed:
        raise NotImplementedError

    def join_pairs(self, result: Result, groups: Array, others: Array) -> Output:
        """Each result row is about one of `groups` and one of `others`."""
        raise NotImplementedError

    def is_light(self, batch: Batch) -> bool:
        """Whether it is parsed sooner than it is handed to another thread."""
        return False

    def block_vertices(self, total: int) -> int | None:
        """How many of the groups' `total` vertices to compute at once, if not the usual number."""
        return None

    def report_read(self, batch: Batch) -> None:
        """Called for each batch of each reading, once it has been dealt with."""

    def report_computed(self, done: int, total: int) -> None:
        """Called as groups or windows are worked out, after the reading."""

    def outputs(self) -> Iterator[Output]:
        """By the time that this returns, groups have been read and sorted."""
        if self.job.operation.in_order:
            return self._in_order()
        if not self.job.options.grouped:
            return self._per_row()
        return self._per_union() if self.job.operation.of_regions else self._per_group()

    def _per_row(self) -> Iterator[Output]:
        def work(batch: Batch) -> tuple[Output, Diagnostics]:
            if self.job.operation.of_regions:
                result = StoredRegions(self.job, self.host()).run_on_rows(
                    self.wkb_of(batch), self._block(batch)
                )
            else:
                result = self.job.run(self._block(batch))
            return self.join_rows(batch, result), result.diagnostics

        for _, outcome in self._worked_on(work, lambda batch: False):
            output, found = outcome()
            self.diagnostics.add(found)
            yield output

    def _per_group(self) -> Iterator[Output]:
        first_rows: list[int] = []  # of the groups, if their corners need them
        last_start = -1

        def keyed_sets() -> Iterator[tuple[PointSets, Array]]:
            nonlocal last_start
            for batch, block in self._worked_on(self._block, self.is_light):
                groups = self.number_groups(batch, batch.first > last_start)
                last_start = max(last_start, batch.first)
                if self.job.operation.per_corner:
                    distinct, firsts = np.unique(groups, return_index=True)
                    first_rows.extend((batch.first + firsts[distinct >= len(first_rows)]).tolist())
                yield block().sets, groups

        job = self.job.for_ranges if self.job.operation.per_pair else self.job
        if job.options.order is None:
            accumulator = GroupAccumulator(job, keyed_sets, self.name_row, self.threads)
        else:
            accumulator = self._accumulated_in_order()
        self.diagnostics.add(accumulator.diagnostics)
        order, total = self.sort_groups(accumulator.sizes), accumulator.vertices_held
        blocks = accumulator.blocks(
            np.argsort(order), lambda k: self.name_group(order[k]), self.block_vertices(total)
        )
        tasks = ((partial(job.run, block), len(block.sets.xy)) for block in blocks)
        results = self._group_results(tasks, total, order, accumulator.sizes)
        if self.job.operation.per_pair:
            return self._per_pair([result for result, _ in results], order)
        if not self.job.operation.per_corner:
            return starmap(self.join_groups, results)
        firsts, corners = np.array(first_rows, dtype=np.int64), []
        for result, groups in results:
            sources = np.asarray(result.sources)
            corners.append(Corners(result, groups, np.where(sources < 0, firsts[groups], sources)))
        return self.join_corners(corners)

    def _accumulated_in_order(self) -> GroupAccumulator:
        batches, sets, groups = self._read_whole()
        if not batches:
            return GroupAccumulator(self.job, list, self.name_row)
        order = read_order(self.order_columns(batches), self.name_row, None)
        self.diagnostics.note(*order.notes)
        rows = order.sequence(groups)
        in_order = [(sets.select(rows), groups[rows])]
        return GroupAccumulator(self.job, in_order.copy, lambda k: self.name_row(int(rows[k])))

    def _per_pair(self, results: list[Result], order: Array) -> Iterator[Output]:
        """From the ranges of all the groups, which are in this order."""
        ranges, host, job = Result.concatenate(results, Diagnostics()), self.host(), self.job
        shapes = host.from_wkb(write_wkb(ranges.shapes, len(ranges.sets)).items())
        found = overlaps_of(
            shapes, ranges.columns["hull_area"], job.options.levels, job.plane, host
        )
        for start in range(0, len(found.groups), PAIRS_PER_OUTPUT):
            rows = slice(start, start + PAIRS_PER_OUTPUT)
            columns = job.in_units({name: values[rows] for name, values in found.columns.items()})
            shared = Packed.of(host.to_wkb(found.shapes[rows]))
            result = Result(found.groups[rows], None, columns, [], Diagnostics(), shared)
            yield self.join_pairs(result, order[result.sets], order[found.others[rows]])

    def _per_union(self) -> Iterator[Output]:
        """A union needs all the polygons of its group, so every row's is held, as WKB."""
        stored, regions = StoredRegions(self.job, self.host()), []
        numbers = [np.zeros(0, dtype=np.int64)]

        def repair(batch: Batch) -> tuple[list[bytes | None], Diagnostics]:
            return stored.of_rows(self.wkb_of(batch), self._block(batch))

        for batch, outcome in self._worked_on(repair, self.is_light):
            wkb, found = outcome()
            self.diagnostics.add(found)
            regions += wkb
            numbers.append(self.number_groups(batch, True))
        groups = np.concatenate(numbers)
        sizes = np.bincount(groups)
        order = self.sort_groups(sizes)
        rows, offsets = group_order(np.argsort(order)[groups], len(order))
        regions = [regions[row] for row in rows.tolist()]
        vertices = offsets_of(np.array([len(each or b"") for each in regions]) // XY_BYTES)[offsets]

        def run(start: int, stop: int) -> Result:
            members = regions[offsets[start] : offsets[stop]]
            runs = offsets[start : stop + 1] - offsets[start]
            return stored.run_on_groups(members, runs, start, lambda k: self.name_group(order[k]))

        size = min(self.block_vertices(vertices[-1]) or UNITED_VERTICES, UNITED_VERTICES)
        spans = blocks_of(vertices, size)
        tasks = ((partial(run, a, b), vertices[b] - vertices[a]) for a, b in spans)
        return starmap(self.join_groups, self._group_results(tasks, vertices[-1], order, sizes))

    def _group_results(
        self, tasks: Iterable[Task], total: int, order: Array, sizes: Array
    ) -> Iterator[tuple[Result, Array]]:
        """Each task's result, with the group of each of its rows."""
        done = 0
        for (_, vertices), outcome in overlapped(lambda task: task[0](), tasks, self.threads):
            result = outcome()
            self.diagnostics.add(result.diagnostics)
            groups = order[result.sets]
            result.columns[GROUP_SIZE] = sizes[groups]
            yield result, groups
            done += vertices
            self.report_computed(done, total)

    def _in_order(self) -> Iterator[Output]:
        batches, sets, groups = self._read_whole()
        if not batches:
            return iter(())
        self.sort_groups(np.bincount(groups))
        rows = Block.of_rows(sets, 0, self.name_row)
        window = read_window(self.job.options.window)
        order = read_order(self.order_columns(batches), self.name_row, window)
        shared = run_distinct_windows(
            self.job, rows, order, groups, lambda done: self.report_computed(done, len(groups))
        )
        self.diagnostics.add(shared.distinct.diagnostics)
        return self.join_windows(batches, groups, shared)

    def _read_whole(self) -> tuple[list[Batch], PointSets, Array]:
        """Rows that are to be sorted must all be in memory. Gives their sets and groups too."""
        batches, parts, groups = [], [PointSets.from_arrays([])], [np.zeros(0, dtype=np.int64)]
        for batch, block in self._worked_on(self._block, self.is_light):
            batches.append(batch)
            parts.append(block().sets)
            groups.append(self.number_groups(batch, True))
        return batches, PointSets.concatenate(parts), np.concatenate(groups)

    def _block(self, batch: Batch) -> Block:
        sets, rings = self.parse(batch)
        if self.job.options.grouped and (rings.signs > 0).any():
            self.diagnostics.has_polygons = True
        return Block.of_rows(self.job.with_edges(sets, rings), batch.first, self.name_row, rings)

    def _worked_on(
        self, work: Callable[[Batch], Outcome], is_light: Callable[[Batch], bool]
    ) -> Iterator[tuple[Batch, Callable[[], Outcome]]]:
        with closing(overlapped(work, self.read(), self.threads, is_light)) as batches:
            for batch, outcome in batches:
                yield batch, outcome
                self.report_read(batch)
