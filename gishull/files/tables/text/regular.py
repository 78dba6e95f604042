"""The fast way: Arrow parses a chunk in which each line is one row, with a cell for each column."""

from __future__ import annotations

import codecs
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from ....core.columns.words import NULL_WORDS
from ....core.data.arrays import Array
from ...disk import limits
from ..cells import CellBlock, Wanted, trimmed
from .chunks import CARRIAGE_RETURN, LINE_FEED, Chunk, Dialect, line_starts

_QUOTE = ord('"')

_NULLS = ["", *NULL_WORDS, *map(str.lower, NULL_WORDS)]


def parse_regular(chunk: Chunk, dialect: Dialect, wanted: Wanted) -> CellBlock | None:
    """None if the chunk is not regular."""
    data = chunk.data
    # Arrow's parser drops a byte-order mark, and knows no cell limit.
    if len(data) > limits.CELL_BYTES or data.startswith(codecs.BOM_UTF8):
        return None
    if not dialect.separator.isascii():
        return None
    if dialect.quoted and b'"' in data and not _is_well_quoted(data, dialect.separator):
        return None
    columns = _parsed(chunk, dialect, wanted)
    if columns is None and wanted.numeric:
        columns = _parsed(chunk, dialect, wanted._replace(numeric=frozenset()))
    if columns is None:
        return None
    block = CellBlock(np.arange(chunk.first_line, chunk.first_line + chunk.line_count), columns)
    blank = _blank_rows(block, data, dialect)
    return block.take(np.delete(np.arange(chunk.line_count), blank)) if blank else block


def _parsed(chunk: Chunk, dialect: Dialect, wanted: Wanted) -> dict[int, pa.Array] | None:
    positions = wanted.among(dialect.width)
    types = {str(k): pa.float64() if k in wanted.numeric else pa.string() for k in positions}
    with suppress(pa.ArrowInvalid):  # a row of another length, or a cell that is no number
        table = csv.read_csv(
            pa.BufferReader(chunk.data),
            csv.ReadOptions(
                use_threads=False,
                block_size=len(chunk.data) + 1,
                column_names=list(map(str, range(dialect.width))),
            ),
            csv.ParseOptions(
                delimiter=dialect.separator,
                quote_char=dialect.quoted and '"',
                ignore_empty_lines=False,
            ),
            csv.ConvertOptions(
                column_types=types,
                include_columns=list(types),
                null_values=_NULLS,  # which apply only to the numbers
                decimal_point=wanted.decimal_mark,
                check_utf8=False,
            ),
        )
        columns = dict(zip(positions, map(_as_one, table.columns)))
        # Arrow also takes words such as "inf" for numbers.
        finite = not any(pc.is_finite(columns[k]).false_count for k in wanted.numeric)
        if finite and len(table) == chunk.line_count:
            return {
                k: each if k in wanted.numeric else trimmed(each) for k, each in columns.items()
            }
    return None


def _as_one(column: pa.ChunkedArray) -> pa.Array:
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def _is_well_quoted(data: bytes, separator: str) -> bool:
    """Whether quotes only ever surround a whole cell that is on one line.

    Arrow reads any other quote in a way of its own, and without a word.
    """
    codes = np.frombuffer(b"\n" + data + b"\n", np.uint8)
    quotes = np.flatnonzero(codes == _QUOTE)
    if len(quotes) % 2:
        return False
    # A doubled quote inside a cell counts as a closing one and an opening one.
    may_adjoin = np.zeros(256, dtype=bool)
    may_adjoin[[ord(separator), LINE_FEED, CARRIAGE_RETURN, _QUOTE]] = True
    line_ends = np.flatnonzero((codes == LINE_FEED) | (codes == CARRIAGE_RETURN))
    return bool(
        may_adjoin[codes[quotes[::2] - 1]].all()
        and may_adjoin[codes[quotes[1::2] + 1]].all()
        and not (quotes.searchsorted(line_ends) % 2).any()
    )


def _blank_rows(block: CellBlock, data: bytes, dialect: Dialect) -> list[int]:
    """The rows with nothing in any column, wanted or not."""
    columns = block.columns.values()
    if not all(cells.null_count for cells in columns):
        return []
    unfilled: Array = np.logical_and.reduce([np.asarray(cells.is_null()) for cells in columns])
    starts, separator = line_starts(data).tolist(), dialect.separator

    def is_blank(row: int) -> bool:
        line = data[starts[row] : starts[row + 1]].decode()
        if line.replace(separator, "").replace('"', "").strip():  # which settles most, and fast
            return False
        return not any(cell.strip() for cell in dialect.split_line(line))

    return list(filter(is_blank, np.flatnonzero(unfilled).tolist()))
