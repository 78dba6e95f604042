"""What text files and worksheets have in common: a header, and blocks of cells below it."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Callable, NamedTuple, Protocol

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.columns.numbers import COMMA, POINT
from ...core.data.arrays import Array
from ...core.errors import HullError
from ..arrow.types import as_type, null_where
from ..disk import limits

# The most that a message repeats of a cell, and of a library's own error, which may quote one.
EXCERPT_CHARACTERS = 60
COMPLAINT_CHARACTERS = 100
MARK_NAMES = {POINT: "point", COMMA: "comma"}


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet shows it
    cells: list[str]


@dataclass
class CellBlock:
    """Rows that are not blank, by column. Text is trimmed, and null where a cell is blank."""

    row_numbers: Array  # as in `Row`
    columns: dict[int, pa.Array]  # by position: text, or float64 if it has been parsed already

    def text(self, column: int) -> pa.Array:
        """A column's cells as text. A column that the block lacks is all blank."""
        if column not in self.columns:
            return pa.nulls(len(self.row_numbers), pa.string())
        return as_type(self.columns[column], pa.string())

    def numbers_and_text(self, column: int) -> tuple[Array | None, pa.Array | None]:
        """A column as two: its numbers, with NaN for text, and its text, with null for numbers.

        The numbers are None if no cell has been parsed as one, and the text if every cell has.
        """
        cells = self.columns.get(column)
        if cells is not None and cells.type == pa.float64():
            return cells.to_numpy(zero_copy_only=False), None
        return None, self.text(column)

    def wkb(self, column: int) -> pa.Array | None:
        """A column's cells if they are bytes, which text and worksheets cannot hold."""
        return None

    def take(self, rows: Array) -> CellBlock:
        columns = {k: cells.take(rows) for k, cells in self.columns.items()}
        return type(self)(self.row_numbers[rows], columns)

    def error(self, row: int, column: int, name: str, problem: str) -> HullError:
        """An error about one cell. `row` counts within the block, and `name` is the column's."""
        return cell_error(self.row_numbers[row], name, self.text(column)[row].as_py(), problem)


class AttributeColumn(Protocol):
    """An attribute column. Call `observe` on every block, `resolve` once, and then `read`."""

    position: int
    filled: bool  # whether any cell has a value
    type: pa.DataType

    @property
    def proven_mark(self) -> str | None:
        """The decimal mark, if its cells show which it is."""

    @property
    def depends_on_mark(self) -> bool:
        """Whether its values depend on the decimal mark that the rest of the table uses."""

    def observe(self, block: CellBlock) -> None: ...

    def resolve(self, name: str, table_mark: str | None, notices: list[str]) -> None:
        """Choose the type. `table_mark` is the decimal mark that the table is known to use."""

    def read(self, block: CellBlock) -> pa.Array: ...


class Wanted(NamedTuple):
    """The columns that a reading needs."""

    positions: frozenset[int] | None = None  # None for all
    numeric: frozenset[int] = frozenset()  # those that may come as numbers, with this mark:
    decimal_mark: str = "."

    def among(self, width: int) -> list[int]:
        return [k for k in range(width) if self.positions is None or k in self.positions]


@dataclass
class Table:
    """A table whose header has been found.

    Each call of `blocks` gives the rows below it again. Only the first for given columns is slow.
    """

    header: Row
    sample: list[Row]  # the first rows below the header
    blocks: Callable[[Wanted], Iterator[CellBlock]]
    new_column: Callable[[int], AttributeColumn]  # from its position
    separator: str | None  # None unless it is text
    notices: list[str]  # complete once the blocks have been read


def excerpt(text: str) -> str:
    """The text in quotes for a message, cut short if it is long."""
    return repr(text if len(text) <= EXCERPT_CHARACTERS else text[:EXCERPT_CHARACTERS] + "...")


def cell_error(number: int, name: str, text: str | None, problem: str) -> HullError:
    value = "the blank cell" if text is None else excerpt(text)
    return HullError(f"Row {number}, column {excerpt(name)}: {value} {problem}")


def oversized_error(number: int) -> HullError:
    return HullError(
        f"Row {number} has a cell or line longer than the limit of "
        f"{limits.CELL_BYTES / 2**20:,.0f} MB. Look for a quote that is never closed, or keep so "
        "large a geometry in a GeoPackage."
    )


def first_true(mask: pa.Array) -> int | None:
    position: int = pc.index(mask, True).as_py()
    return None if position < 0 else position


def trimmed(text: pa.Array) -> pa.Array:
    """Without the spaces around each cell, and null where that leaves nothing."""
    text = pc.utf8_trim_whitespace(text)
    return null_where(pc.equal(pc.binary_length(text), 0), text)


class RowNumbers:
    """Holds only where the numbers jump, which in most tables is nowhere."""

    def __init__(self) -> None:
        self.count = 0
        self._starts: list[int] = []  # of the blocks
        self._jumps: list[tuple[Array, Array]] = []  # places in a block, and their numbers

    def add(self, numbers: Array) -> None:
        places = np.flatnonzero(np.diff(numbers, prepend=-1) != 1)
        self._starts.append(self.count)
        self._jumps.append((places.astype(np.int32), numbers[places]))
        self.count += len(numbers)

    def name_row(self, row: int) -> str:
        block = bisect_right(self._starts, row) - 1
        (places, numbers), place = self._jumps[block], row - self._starts[block]
        run = places.searchsorted(place, "right") - 1
        return f"row {numbers[run] + place - places[run]}"
