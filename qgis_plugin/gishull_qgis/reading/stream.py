"""Streams a source through a job, and pairs each result with the attributes that go with it."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from qgis.core import QgsFeature, QgsField

from ..compat import python_value
from ..core.columns.reading import CodedColumn
from ..core.data.arrays import Array
from ..core.data.point_sets import PointSets
from ..core.data.rings import Rings
from ..core.jobs.block import BLOCK_VERTICES, Result, SharedResult
from ..core.jobs.job import Job
from ..core.streaming import Corners, Stream
from ..core.wkb import Packed
from ..host import QgisHost
from ..progress import stages
from .doubts import FieldDoubts
from .features import Batch, attributes_of, batches_of, parsed, without_curves
from .groups import Groups, hashable

# Groups and rows are done in about so many steps, for the progress bar to move.
PROGRESS_STEPS = 20
LEAST_STEP = 2000  # vertices or rows, below which a step's fixed cost would show


class Rows(NamedTuple):
    """Some result rows, with a list of values for each."""

    result: Result
    attributes: list[list[Any]]
    keys: list[list[Any]] | None = None  # if each row is a group
    input_wkb: list[bytes] | None = None  # each row's own geometry, if it is one feature's


class FeatureStream(Stream[Batch, Rows]):
    def __init__(
        self, job: Job, source: Any, groups: Groups, order_fields: list[int], feedback: Any
    ) -> None:
        super().__init__(job)
        self._source, self._groups, self._order_fields = source, groups, order_fields
        self._ids, self._hashes = array("q"), array("q")
        self.expression_field: QgsField | None = None  # whose type is known once groups are read
        shares = (3, 2, 2 * job.operation.per_corner) if job.options.grouped else (1, 0, 0)
        shares = (1, 2, 2) if job.operation.in_order else shares
        self._reading, self._computing, self._joining = stages(feedback, *shares)
        self._steps = 1  # about how many it takes to compute the groups
        self._doubts = FieldDoubts(source.fields().names(), job, groups.has_key)
        # Those that a group's features are read for, after their key.
        self._group_fields = [
            *groups.kept_fields,
            *(summary.position for summary in groups.summaries),
            *self._doubts.positions,
        ]

    def read(self) -> Iterator[Batch]:
        groups, job, others = self._groups, self.job, self._group_fields

        def key_and_others(feature: QgsFeature) -> list[Any]:
            return groups.key_of(feature) + [feature[k] for k in others]

        def key_and_attributes(feature: QgsFeature) -> list[Any]:
            return [*groups.key_of(feature), feature.attributes()]

        wanted: tuple[Any, ...] = ()
        if job.operation.in_order:
            wanted = (key_and_attributes,)
        elif job.options.grouped:
            needed = None if groups.expression else {*groups.key_fields, *others}
            wanted = key_and_others if others else groups.key_of, needed
        del self._ids[:], self._hashes[:]
        for batch in batches_of(self._source, self._reading, *wanted):
            self._ids.extend(batch.ids)
            if job.options.grouped and job.operation.per_corner:
                self._hashes.extend(map(hash, batch.wkb))
            yield batch

    def parse(self, batch: Batch) -> tuple[PointSets, Rings]:
        return parsed(batch.wkb, batch.first)

    def wkb_of(self, batch: Batch) -> Packed:
        return without_curves(batch.wkb)

    def host(self) -> QgisHost:
        return QgisHost()

    def block_vertices(self, total: int) -> int:
        return min(max(total // PROGRESS_STEPS, LEAST_STEP), BLOCK_VERTICES)

    def report_computed(self, done: int, total: int) -> None:
        self._computing.report(done, total)
        self._computing.expect(done + total // self._steps, total)

    def report_search(self, share: float) -> None:
        """From within a long search, among the features of one batch or the groups of one step."""
        (self._computing if self.job.options.grouped else self._reading).report_step(share)

    def name_row(self, row: int) -> str:
        return f"feature {self._ids[row]}"

    def number_groups(self, batch: Batch, is_new: bool) -> Array:
        def column(position: int) -> list[Any]:
            if self.job.operation.in_order:
                return [values[-1][position] for values in batch.values]
            at = self._groups.key_size + self._group_fields.index(position)
            return [values[at] for values in batch.values]

        numbers = self._groups.number(batch.values)
        if is_new:
            self._groups.summarize(numbers, column)
            self._doubts.observe(column, lambda row: self.name_row(batch.first + row))
        return numbers

    def sort_groups(self, sizes: Array) -> Array:
        self.expression_field = self._groups.finish(sizes, self.name_row, self.diagnostics)
        self.diagnostics.note(*self._doubts.notices())
        self._steps = min(max(len(sizes), 1), PROGRESS_STEPS)
        self._computing.expect(1, self._steps)
        return np.array(self._groups.in_key_order(), dtype=np.int64)

    def name_group(self, group: int) -> str:
        return self._groups.name(group)

    def order_columns(self, batches: Sequence[Batch]) -> list[CodedColumn]:
        table = [values[-1] for batch in batches for values in batch.values]
        return [
            CodedColumn.of_values(
                self._source.fields()[k].name(), (python_value(hashable(row[k])) for row in table)
            )
            for k in self._order_fields
        ]

    def join_rows(self, batch: Batch, result: Result) -> Rows:
        at = (result.sets - batch.first).tolist()
        return Rows(result, [batch.values[k] for k in at], input_wkb=[batch.wkb[k] for k in at])

    def join_groups(self, result: Result, groups: Array) -> Rows:
        size, values = self._groups.key_size, [self._groups.values[k] for k in groups.tolist()]
        return Rows(result, [each[size:] for each in values], [each[:size] for each in values])

    def join_pairs(self, result: Result, groups: Array, others: Array) -> Rows:
        keys = self._groups.values
        pairs = [keys[own] + keys[other] for own, other in zip(groups.tolist(), others.tolist())]
        return Rows(result, [[]] * len(pairs), pairs)

    def join_corners(self, corners: list[Corners]) -> Iterator[Rows]:
        wanted = {row for each in corners for row in each.rows.tolist()}
        found = attributes_of(self._source, self._joining, wanted, self._hashes)
        for result, groups, rows in corners:
            yield self._with_expression(result, [found[row] for row in rows.tolist()], groups)

    def join_windows(
        self, batches: Sequence[Batch], groups: Array, shared: SharedResult
    ) -> Iterator[Rows]:
        table = [values[-1] for batch in batches for values in batch.values]
        step = self.block_vertices(len(table))
        for start in range(0, len(shared.rows), step):
            result = shared.per_row(slice(start, start + step))
            own = [table[k] for k in result.sets.tolist()]
            yield self._with_expression(result, own, groups[result.sets])
            self._joining.report(start + len(own), len(table))

    def _with_expression(self, result: Result, own: list[list[Any]], groups: Array) -> Rows:
        values = map(self._groups.expression_value, groups.tolist())
        return Rows(result, [row + value for row, value in zip(own, values)])
