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
from ..progress import stages
from .features import Batch, attributes_of, batches_of, parsed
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

    def read(self) -> Iterator[Batch]:
        groups, job = self._groups, self.job

        def key_and_attributes(feature: QgsFeature) -> list[Any]:
            return [*groups.key_of(feature), feature.attributes()]

        wanted: tuple[Any, ...] = ()
        if job.operation.in_order:
            wanted = (key_and_attributes,)
        elif job.options.grouped:
            wanted = groups.values_of, groups.needed_fields
        del self._ids[:], self._hashes[:]
        for batch in batches_of(self._source, self._reading, *wanted):
            self._ids.extend(batch.ids)
            if job.options.grouped and job.operation.per_corner:
                self._hashes.extend(map(hash, batch.wkb))
            yield batch

    def parse(self, batch: Batch) -> tuple[PointSets, Rings]:
        return parsed(batch)

    def block_vertices(self, total: int) -> int:
        return min(max(total // PROGRESS_STEPS, LEAST_STEP), BLOCK_VERTICES)

    def report_computed(self, done: int, total: int) -> None:
        self._computing.report(done, total)

    def name_row(self, row: int) -> str:
        return f"feature {self._ids[row]}"

    def number_groups(self, batch: Batch, is_new: bool) -> Array:
        in_order = self.job.operation.in_order
        return self._groups.number(
            [each[:-1] for each in batch.values] if in_order else batch.values
        )

    def sort_groups(self, sizes: Array) -> Array:
        self.expression_field = self._groups.finish(sizes, self.diagnostics)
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
