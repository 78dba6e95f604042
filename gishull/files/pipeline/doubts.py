"""What a layer's own fields say against a grouped result."""

from __future__ import annotations

import pyarrow as pa

from ...core.columns.marks import Identities, RowMarks
from ...core.jobs.job import Job
from ..arrow.types import coded
from ..layers.layer import Layer
from ..tables.positions.doubtful import doubt_notices


class FieldDoubts:
    def __init__(self, layer: Layer, job: Job, has_keys: bool) -> None:
        self._layer, names = layer, layer.attributes.names
        self._marks = RowMarks([] if layer.marks_noticed else names)
        self._identities = Identities(names if job.operation.always_groups and not has_keys else [])

    def observe(self, batch: pa.RecordBatch, first_row: int) -> None:
        self._marks.observe(
            lambda k: coded(batch.column(k)), lambda row: self._layer.name_row(first_row + row)
        )
        self._identities.observe(lambda k: coded(batch.column(k)))

    def notices(self) -> list[str]:
        return doubt_notices([], self._marks, self._layer.condition) + self._identities.notices()
