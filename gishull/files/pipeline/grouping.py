"""Numbers the groups of a stream of rows by their keys: fields, or periods such as FIELD:month."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.columns.keys import blank_key_notices, look_alike_notices
from ...core.columns.names import numbered
from ...core.columns.reading import PERIODS
from ...core.data.arrays import Array
from ...core.errors import HullError
from ..arrow.types import comparable, decoded, is_text
from ..layers.field_names import field_position, split_suffix
from ..layers.layer import Layer
from ..layers.spelled_field import SpelledField

_NUMPY_TYPES = {"year": "M8[Y]", "month": "M8[M]", "day": "M8[D]"}


class GroupNumbering:
    """Gives each distinct key a number, which stays the same from batch to batch.

    A row's key is its values in the fields at `positions`. With no fields, all rows are one group.
    """

    def __init__(self, schema: pa.Schema, positions: list[int]) -> None:
        self.positions = positions
        self._names = [schema.names[k] for k in positions]
        self._numbers: dict[Any, int] = {}  # by key, which is a tuple unless there is one field
        # For each key field, chunks that together hold its value for every group, by number.
        self._key_chunks = [[comparable(pa.nulls(0, schema.types[k]))] for k in positions]

    def number(self, batch: pa.RecordBatch) -> Array:
        """The group number of each row."""
        if not self.positions:
            if len(batch):
                self._numbers[()] = 0
            return np.zeros(len(batch), dtype=np.int64)
        # First code the keys within the batch, so that only one row of each reaches Python.
        codes, columns = _coded_together([batch.column(k) for k in self.positions])
        values = list(map(_python_values, columns))
        keys = values[0] if len(values) == 1 else list(zip(*values))
        known, groups_before = self._numbers, len(self._numbers)
        numbers = np.array([known.setdefault(key, len(known)) for key in keys], np.int64)
        if len(known) > groups_before:
            # A new key has the highest number so far. It may come twice, as 0.0 and -0.0 do.
            highest = np.maximum.accumulate(np.append(groups_before - 1, numbers))
            new = np.flatnonzero(np.diff(highest))
            for chunks, column in zip(self._key_chunks, columns):
                chunks.append(column.take(new))
        return numbers.take(codes)

    def notices(self, sizes: Array) -> list[str]:
        """Of blank keys and those that look alike, given each group's rows by its number."""
        notices = []
        for name, column in zip(self._names, self.key_columns()):
            blank = column.is_null()
            if is_text(column.type):
                blank = pc.equal(pc.utf8_trim_whitespace(column), "").fill_null(True)
                distinct = column if len(self._names) == 1 else column.unique()
                notices += look_alike_notices(name, _python_values(distinct))
            rows = sizes[blank.to_numpy(zero_copy_only=False)].sum()
            notices += blank_key_notices(name, int(rows))
        return notices

    def key_columns(self) -> list[pa.Array]:
        """Each key field's value for every group, by its number."""
        return [pa.concat_arrays(chunks) for chunks in self._key_chunks]

    def sorted_by_key(self) -> Array:
        """The groups' numbers, with null keys last."""
        if not self.positions:
            return np.arange(len(self._numbers))
        table = pa.table({str(k): column for k, column in enumerate(self.key_columns())})
        order = pc.sort_indices(table, [(name, "ascending") for name in table.column_names])
        return np.asarray(order.to_numpy().astype(np.int64))


def _coded_together(columns: list[pa.Array]) -> tuple[Array, list[pa.Array]]:
    """A code for each row, and each column's value for each code. It hashes, and never sorts."""
    codes, first = _coded(columns[0])
    distinct = [first]
    for column in columns[1:]:
        minor_codes, minor = _coded(column)
        codes, pairs = _coded(pa.array(codes.astype(np.int64) * len(minor) + minor_codes))
        of_major, of_minor = np.divmod(pairs.to_numpy(), max(len(minor), 1))
        distinct = [*(each.take(of_major) for each in distinct), minor.take(of_minor)]
    return codes, distinct


def _coded(column: pa.Array) -> tuple[Array, pa.Array]:
    if pa.types.is_dictionary(column.type):  # its own codes are quicker to hash than its values
        codes, used = _coded(column.indices)
        return codes, comparable(decoded(column.dictionary).take(used))
    encoded = comparable(column).dictionary_encode(null_encoding="encode")
    return encoded.indices.to_numpy(), encoded.dictionary


def _python_values(column: pa.Array) -> list[Any]:
    if is_text(column.type):  # several times as fast by way of NumPy
        return list(column.to_numpy(zero_copy_only=False))
    return list(column.to_pylist())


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
