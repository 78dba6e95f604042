"""Layers with only the rows that meet a condition, and with the fields that flags imply."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from itertools import takewhile
from typing import Callable

import numpy as np
import pyarrow as pa

from ...core.columns.spelling import Spelling
from ...core.data.arrays import Array
from ..arrow.texts import observed
from ..arrow.types import decoded_type, is_text
from ..where.condition import Condition
from ..where.values import Value
from .layer import Layer, numbered_row

# Gives a field's values in a batch, and their text if a table has made them numbers. Its second
# argument has that text for all such fields, by position.
FieldReader = Callable[[pa.RecordBatch, "dict[int, pa.Array]"], "tuple[pa.Array, pa.Array | None]"]


def own_field(position: int) -> FieldReader:
    return lambda batch, written: (batch.column(position), written.get(position))


def selected(
    layer: Layer, condition: Condition, fields: Mapping[str, FieldReader] | None = None
) -> Layer:
    """The rows that meet a condition. `fields` are those that it names, by default the layer's."""
    if fields is None:
        positions = condition.positions_in(layer.attributes.names)
        fields = {name: own_field(k) for name, k in positions.items()}
    selection = _Selection(layer, condition, fields)
    if layer.with_rows is None:
        chosen = replace(layer, batches=selection.batches, name_row=selection.name_row)
    else:
        chosen = layer.with_rows(selection.masks)

    def evidence(position: int, number: int) -> Spelling:
        of_all_rows = selection.spelling(own_field(position), complete=True)
        return of_all_rows.settled_by(chosen.evidence(position, number))

    return replace(
        chosen, rows_left_out=selection.rows_left_out, evidence=evidence, condition=condition
    )


class _Selection:
    """Works the condition out once for each row, and remembers the outcome in a bit."""

    def __init__(
        self, layer: Layer, condition: Condition, fields: Mapping[str, FieldReader]
    ) -> None:
        self._layer, self._condition, self._fields = layer, condition, fields
        self._spellings = {name: cache(partial(self.spelling, fields[name])) for name in fields}
        self._kept_before, self._read_before = [0], [0]  # each batch, and then in all
        self._bits: list[Array] = []
        self._complete = False

    def spelling(self, field: FieldReader, complete: bool = False) -> Spelling:
        """Of all the rows, whether or not they are kept."""
        layer = self._layer
        parts = (field(*each)[0] for each in layer.batches_as_written())
        of_table = layer.evidence(0, 0)  # which is the same for all of a table's fields
        return observed("", takewhile(_has_spelling, parts), complete).settled_by(of_table)

    def batches(self) -> Iterator[pa.RecordBatch]:
        for batch, kept in self._tested():
            if kept.any():
                yield batch if kept.all() else batch.filter(kept)

    def masks(self) -> Iterator[Array]:
        if self._complete:
            return map(self._mask, range(len(self._bits)))
        return (kept for _, kept in self._tested())

    def rows_left_out(self) -> int:
        return self._read_before[-1] - self._kept_before[-1]

    def name_row(self, row: int) -> str:
        """By its place in the input, given its place among the kept rows."""
        batch = bisect_right(self._kept_before, row) - 1
        place = np.flatnonzero(self._mask(batch))[row - self._kept_before[batch]]
        return numbered_row(self._read_before[batch] + int(place))

    def _tested(self) -> Iterator[tuple[pa.RecordBatch, Array]]:
        for number, (batch, written) in enumerate(self._layer.batches_as_written()):
            if number == len(self._bits):
                values = {
                    name: Value.of_field(name, *field(batch, written), self._spellings[name])
                    for name, field in self._fields.items()
                }
                kept = self._condition.met_by(values, len(batch))
                self._bits.append(np.packbits(kept))
                self._kept_before.append(self._kept_before[-1] + int(kept.sum()))
                self._read_before.append(self._read_before[-1] + len(kept))
            yield batch, self._mask(number)
        self._complete = True

    def _mask(self, batch: int) -> Array:
        rows = self._read_before[batch + 1] - self._read_before[batch]
        return np.unpackbits(self._bits[batch], count=rows).view(bool)


def _has_spelling(column: pa.Array) -> bool:
    return is_text(decoded_type(column.type)) or bool(pa.types.is_timestamp(column.type))


def with_ids(layer: Layer, wanted: Collection[str]) -> Layer:
    """With its counting ids first, if their name is wanted. No row may have been left out yet."""
    ids = layer.counting_ids
    if ids is None or ids.name.casefold() not in map(str.casefold, wanted):
        return layer
    field, first = pa.field(ids.name, pa.int64()), ids.first

    def batches() -> Iterator[pa.RecordBatch]:
        start = first
        for batch in layer.batches():
            yield batch.add_column(0, field, pa.array(start + np.arange(len(batch)), field.type))
            start += len(batch)

    attributes = layer.attributes.insert(0, field)
    return replace(layer, attributes=attributes, batches=batches, counting_ids=None)


def is_blank(layer: Layer) -> bool:
    """Whether it has neither fields nor rows, as when a format learns its fields from its rows."""
    return not layer.attributes.names and not any(map(len, layer.batches()))


def with_fields(blank: Layer, names: Collection[str]) -> Layer:
    """No name is wrong for a blank layer, which had no row to show its fields."""
    attributes = pa.schema([(name, pa.string()) for name in dict.fromkeys(names)])
    return replace(blank, attributes=attributes, batches=lambda: iter(()))
