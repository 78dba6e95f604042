"""What a layer's own fields say against a grouped result."""

from __future__ import annotations

from typing import Any

import pyarrow as pa

from ...core.columns.marks import RowMarks, identity_positions, one_group_notice
from ...core.jobs.job import Job
from ..arrow.types import coded
from ..layers.layer import Layer
from ..tables.positions.doubtful import doubt_notices


class FieldDoubts:
    def __init__(self, layer: Layer, job: Job, has_keys: bool) -> None:
        self._layer, names = layer, layer.attributes.names
        self._marks = RowMarks([] if layer.marks_noticed else names)
        looks_for_groups = job.operation.always_groups and not has_keys
        self._identities: dict[int, set[Any]] = {
            k: set() for k in identity_positions(names) if looks_for_groups
        }

    def observe(self, batch: pa.RecordBatch, first_row: int) -> None:
        self._marks.observe(
            lambda k: coded(batch.column(k)), lambda row: self._layer.name_row(first_row + row)
        )
        for position, values in self._identities.items():
            if len(values) < 2:
                values.update(coded(batch.column(position))[0][:2])

    def notices(self) -> list[str]:
        several = [k for k, values in self._identities.items() if len(values) > 1]
        names = self._layer.attributes.names
        notices = doubt_notices([], self._marks, self._layer.condition)
        return notices + [one_group_notice(names[k]) for k in several[:1]]
