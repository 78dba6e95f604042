"""The slow way: splits lines whose quotes or numbers of cells are out of the ordinary."""

from __future__ import annotations

import csv
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.data.arrays import Array
from ....core.errors import HullError
from ...disk import limits
from ..cells import CellBlock, Wanted, excerpt, first_true, oversized_error, trimmed
from .chunks import Chunk, Dialect


class Splitter:
    """Splits lines into records, and remembers what was odd about them.

    A record is one row of the table. It takes several lines if a quoted cell holds line breaks.
    A row is short if it has fewer cells than `named_width`.
    """

    def __init__(self, dialect: Dialect, named_width: int = 0) -> None:
        self.dialect = dialect
        self.separator = dialect.separator
        self._named_width = named_width
        self._first_short_row = 0
        # The first with a quoted cell that runs over lines that look like other rows.
        self._first_suspect_row = 0
        if csv.field_size_limit() < limits.CELL_BYTES:
            csv.field_size_limit(limits.CELL_BYTES)

    def records(self, chunk: Chunk, following: Iterator[Chunk]) -> Iterator[tuple[Array, pa.Array]]:
        """Line numbers and lists of cells. It takes from `following` only to finish a record."""
        lines, number = chunk.lines(), chunk.first_line
        if not (self.dialect.quoted and b'"' in chunk.data):
            cells = pc.split_pattern(pa.array(lines, pa.string()), self.separator)
            yield number + np.arange(len(lines)), cells
            return
        while lines:
            starts, records, used = self._split_quoted(lines, map(Chunk.lines, following), number)
            yield number + np.array(starts), pa.array(records, pa.list_(pa.string()))
            number += used
            lines = lines[used:]

    def block_of(self, row_numbers: Array, records: pa.Array, wanted: Wanted) -> CellBlock:
        """The records that are not blank, by column."""
        width = self.dialect.width
        lengths = pc.list_value_length(records).to_numpy()
        starts = np.cumsum(lengths) - lengths
        row_of_cell = np.repeat(np.arange(len(lengths)), lengths)
        cells = trimmed(records.flatten())
        sizes = pc.binary_length(cells).fill_null(0).to_numpy()
        if sizes.max(initial=0) > limits.CELL_BYTES:
            raise oversized_error(row_numbers[row_of_cell[sizes.argmax()]])
        if lengths.max() > width:
            beyond = np.arange(len(cells)) - starts[row_of_cell] >= width
            if (extra := first_true(pa.array(beyond & (sizes > 0)))) is not None:
                raise HullError(
                    f"Row {row_numbers[row_of_cell[extra]]} has more cells than the {width} of the "
                    f"header: {excerpt(cells[extra].as_py())} has no column. Put cells that "
                    f"contain {self.separator!r} in double quotes, or add the missing name to the "
                    "header."
                )
        filled = np.bincount(row_of_cell[sizes > 0], minlength=len(lengths)) > 0
        row_numbers, starts, lengths = row_numbers[filled], starts[filled], lengths[filled]
        if len(short := row_numbers[lengths < self._named_width]):
            self._first_short_row = self._first_short_row or short[0]
        positions = wanted.among(width)
        columns = {k: cells.take(pa.array(starts + k, mask=lengths <= k)) for k in positions}
        return CellBlock(row_numbers, columns)

    def notices(self) -> list[str]:
        notices = []
        if self._first_short_row:
            notices.append(
                f"Some rows, first row {self._first_short_row}, have fewer cells than the header. "
                "Their last columns were taken as blank."
            )
        if self._first_suspect_row:
            notices.append(
                f"A quoted cell in row {self._first_suspect_row} runs over lines that look like "
                "rows of their own. They were read as part of that cell; if they are rows, remove "
                "the stray quote."
            )
        return notices

    def _split_quoted(
        self, lines: list[str], chunks: Iterator[list[str]], number: int
    ) -> tuple[list[int], list[list[str]], int]:
        """Parse the records that start in `lines`, which grows if the last one runs on.

        Returns the position in `lines` at which each starts, their cells, and how many lines they
        took. `number` is that of the first line in the file.
        """
        starts: list[int] = []
        records: list[list[str]] = []
        count, start, end = len(lines), 0, 0

        def feed() -> Iterator[str]:
            nonlocal end
            while True:
                if end == len(lines):
                    lines.extend(next(chunks, []))
                    if end == len(lines):
                        return
                end += 1
                yield lines[end - 1]

        reader = self._reader(feed())
        while start < count:
            try:
                record = next(reader)
                if end > start + 1 and self._look_like_rows(lines[start:end]):
                    if self.separator == "\t":
                        raise csv.Error  # between tabs, such a quote is taken for a stray one
                    self._first_suspect_row = self._first_suspect_row or number + start
            except csv.Error as error:
                if "limit" in str(error) and self.separator != "\t":
                    raise oversized_error(number + start) from None
                record = self._split_stray_quotes(lines[start], number + start)
                end = start + 1
                reader = self._reader(feed())
            starts.append(start)
            records.append(record)
            start = end
        return starts, records, end

    def _reader(self, lines: Iterator[str]) -> Iterator[list[str]]:
        padded = self.dialect.allows_padding
        return csv.reader(lines, delimiter=self.separator, skipinitialspace=padded, strict=True)

    def _look_like_rows(self, lines: list[str]) -> bool:
        """Whether each line has enough separators to be a row of its own."""
        counts = [line.count(self.separator) + 1 for line in lines if line.strip()]
        return len(counts) > 1 and min(counts) >= self.dialect.width > 1

    def _split_stray_quotes(self, line: str, number: int) -> list[str]:
        """Split a line whose quotes do not follow the rules of CSV, or refuse it."""
        cells = self.dialect.split_line(line)
        # Tab-separated files are often written with no quoting at all.
        if self.separator != "\t":
            for cell in cells:
                if cell.lstrip().startswith('"') and cell.count('"') % 2:
                    raise HullError(
                        f"Row {number}: the quote that opens {excerpt(cell)} is never closed at "
                        "the end of a cell. Close or remove it; inside quotes, write a quote twice."
                    )
        return cells
