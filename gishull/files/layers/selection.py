"""Layers with only the rows that meet a condition, and with the fields that flags imply."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa

from ...core.data.arrays import Array
from ..where.condition import Condition
from .layer import Layer, numbered_row


class Selection:
    """Which rows one reading has kept, at a bit for each, so that messages can name them."""

    def __init__(self) -> None:
        self.restart()

    def restart(self) -> None:
        self._kept_before, self._read_before = [0], [0]  # each batch, and then in all
        self._bits: list[Array] = []

    def add(self, kept: Array) -> None:
        self._bits.append(np.packbits(kept))
        self._kept_before.append(self._kept_before[-1] + int(kept.sum()))
        self._read_before.append(self._read_before[-1] + len(kept))

    @property
    def left_out(self) -> int:
        return self._read_before[-1] - self._kept_before[-1]

    def name_row(self, row: int) -> str:
        """By its place in the input, given its place among the kept rows."""
        batch = bisect_right(self._kept_before, row) - 1
        places = np.flatnonzero(np.unpackbits(self._bits[batch]))
        return numbered_row(self._read_before[batch] + int(places[row - self._kept_before[batch]]))


def selected(layer: Layer, condition: Condition | None) -> Layer:
    """A table comes with its rows chosen already, since its reader checks their coordinates."""
    if condition is None or layer.rows_left_out is not None:
        return layer
    positions, selection = condition.positions_in(layer.attributes.names), Selection()

    def batches() -> Iterator[pa.RecordBatch]:
        selection.restart()
        for batch in layer.batches():
            columns = {name: batch.column(k) for name, k in positions.items()}
            kept = condition.met_by(columns, len(batch))
            selection.add(kept)
            if kept.any():
                yield batch if kept.all() else batch.filter(kept)
        chosen.rows_left_out = selection.left_out

    chosen = replace(layer, batches=batches, name_row=selection.name_row, rows_left_out=0)
    return chosen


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
