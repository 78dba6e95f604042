"""A table whose columns have types already, as in Parquet. Only its geometry is to be found."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Callable

import numpy as np
import pyarrow as pa

from ...core.data.arrays import Array
from ..arrow.types import as_type, decoded, is_bytes
from ..layers.layer import Layer, ReadOptions
from .cells import CellBlock, Row, Table, Wanted, trimmed
from .header import SAMPLE_ROWS
from .reading import as_layer

_SHOWN_BYTES = 64  # of a binary cell: enough to tell WKB by, and to quote in a message


def open_stored(
    schema: pa.Schema,
    columns_at: Callable[[Sequence[int]], Iterator[list[pa.Array]]],
    options: ReadOptions,
    notices: list[str],
) -> Layer:
    """`columns_at` reads the table from its start, as batches of the columns at some positions."""

    def blocks(wanted: Wanted) -> Iterator[CellBlock]:
        positions, first = wanted.among(len(schema)), 1
        for columns in columns_at(positions):
            if columns and (count := len(columns[0])):
                yield _StoredBlock(np.arange(first, first + count), dict(zip(positions, columns)))
                first += count

    def new_column(position: int) -> _StoredColumn:
        return _StoredColumn(position, schema.types[position])

    sample: list[Row] = []
    for block in blocks(Wanted()):
        top = block.take(np.arange(min(len(block.row_numbers), SAMPLE_ROWS - len(sample))))
        cells = zip(*(top.text(k).fill_null("").to_pylist() for k in top.columns))
        sample += map(Row, top.row_numbers.tolist(), map(list, cells))
        if len(sample) == SAMPLE_ROWS:
            break
    table = Table(Row(0, schema.names), sample, blocks, new_column, None, notices)
    return as_layer(table, options)


class _StoredBlock(CellBlock):
    """Its columns are as they were stored, and are spelled out only if their text is asked for."""

    def text(self, column: int) -> pa.Array:
        cells = decoded(self.columns[column])
        if is_bytes(cells.type):
            starts = [cell and cell[:_SHOWN_BYTES].hex() for cell in cells.to_pylist()]
            cells = pa.array(starts, pa.string())
        try:
            return trimmed(as_type(cells, pa.string()))
        except pa.ArrowException:  # lists and the like, which are no coordinates
            return pa.nulls(len(cells), pa.string())

    def numbers_and_text(self, column: int) -> tuple[Array | None, pa.Array | None]:
        cells = decoded(self.columns[column])
        if pa.types.is_decimal(cells.type):  # Arrow's direct cast is not rounded correctly
            cells = cells.cast(pa.string()).cast(pa.float64())
        if pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type):
            return cells.to_numpy(zero_copy_only=False).astype(np.float64, copy=False), None
        return None, self.text(column)

    def wkb(self, column: int) -> pa.Array | None:
        cells = decoded(self.columns[column])
        return as_type(cells, pa.large_binary()) if is_bytes(cells.type) else None


@dataclass
class _StoredColumn:
    """An `AttributeColumn` that is passed on as it is."""

    position: int
    type: pa.DataType
    filled: bool = False  # whether it has been seen, since even a column of nulls is kept
    proven_mark = None
    depends_on_mark = False

    def observe(self, block: CellBlock) -> None:
        self.filled = True

    def resolve(self, name: str, table_mark: str | None, notices: list[str]) -> None:
        pass

    def read(self, block: CellBlock) -> pa.Array:
        return block.columns[self.position]
