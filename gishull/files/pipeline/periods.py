"""`--by FIELD:month` and its kin: keys that are made from a field of dates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Callable

import numpy as np
import pyarrow as pa

from ...core.columns.names import numbered
from ...core.columns.reading import PERIODS
from ...core.data.arrays import Array
from ...core.errors import HullError
from ..layers.field_names import field_position, split_suffix
from ..layers.layer import Layer
from ..layers.spelled_field import SpelledField

_NUMPY_TYPES = {"year": "M8[Y]", "month": "M8[M]", "day": "M8[D]"}


def with_keys(
    layer: Layer, by: Sequence[str], spelled: Callable[[int], SpelledField]
) -> tuple[Layer, list[int]]:
    """The layer with a field for each period after its own, and the positions of all keys."""
    own = layer.attributes
    keys = list(dict.fromkeys(_key(own, wanted) for wanted in by))
    periods = [(position, period) for position, period in keys if period]
    positions = [len(own) + periods.index((k, period)) if period else k for k, period in keys]
    if not periods:
        return layer, positions
    readers = {k: spelled(k) for k, _ in periods}
    names: list[str] = []
    for _, period in periods:
        names.append(numbered(period, set(names)) if period in names else period)
    fields = [pa.field(name, pa.string()) for name in names]

    def batches() -> Iterator[pa.RecordBatch]:
        first = 0
        for batch in layer.batches():
            times = {k: each.clock_times(batch.column(k), first) for k, each in readers.items()}
            first += len(batch)
            for field, (k, period) in zip(fields, periods):
                batch = batch.add_column(batch.num_columns - 1, field, _labels(times[k], period))
            yield batch

    return replace(layer, attributes=pa.schema([*own, *fields]), batches=batches), positions


def _key(schema: pa.Schema, wanted: str) -> tuple[int, str | None]:
    name, period = split_suffix(wanted, schema.names, PERIODS)
    if period is not None and period not in PERIODS:
        raise HullError(
            f"In --by {wanted}, the period is not known. Use one of: {', '.join(PERIODS)}."
        )
    return field_position(schema, name, "group by"), period


def _labels(times: Array, period: str) -> pa.Array:
    """As ISO 8601 has it, which sorts as text in the order of time."""
    distinct, codes = np.unique(times.astype("M8[D]"), return_inverse=True)
    if period == "week":
        labels = [day and "{:04}-W{:02}".format(*day.isocalendar()) for day in distinct.tolist()]
    else:
        labels = distinct.astype(_NUMPY_TYPES[period]).astype(str).tolist()
    return pa.array(labels, pa.string(), mask=np.isnat(distinct)).take(codes)
