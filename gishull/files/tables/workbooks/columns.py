"""The type of a worksheet's column, from the types of its cells."""

from __future__ import annotations

from datetime import date, datetime
from typing import Any

import numpy as np
import pyarrow as pa

from ...arrow.types import INT64_LIMIT
from ..cells import excerpt
from .blocks import EXACT_FLOAT_LIMIT, Cells, Kind
from .grid import as_moment

_TIMESTAMP = pa.timestamp("ms")
_NUMBERS = {Kind.INTEGER, Kind.FLOAT}
# Any other mixture is text.
_TYPES = {
    frozenset([Kind.INTEGER]): pa.int64(),
    frozenset([Kind.FLOAT]): pa.float64(),
    frozenset(_NUMBERS): pa.float64(),
    frozenset([Kind.BOOLEAN]): pa.bool_(),
    frozenset([Kind.MOMENT]): _TIMESTAMP,
    frozenset([Kind.TIME]): pa.time32("ms"),
}
# Among dates, a number from 1927 to 2099 is a date that lost its format. Any other is more likely
# a year, or a placeholder such as 0 or 99999.
_FIRST_SERIAL, _LAST_SERIAL = 10_000, 73_050


class SheetColumn:
    """An `AttributeColumn` of a worksheet."""

    proven_mark = None
    depends_on_mark = False

    def __init__(self, position: int, from_1904: bool) -> None:
        self.position = position
        self.filled = False  # whether any cell has a value
        self.type = pa.string()
        self._from_1904 = from_1904
        self._kinds: set[Kind] = set()
        self._largest_integer = 0
        self._numbers_fit_dates = True

    def observe(self, block: Any) -> None:
        cells: Cells | None = block.cells.get(self.position)
        if cells is None or not cells.present:
            return
        self.filled = True
        self._kinds |= cells.present
        if ((cells.numbers < _FIRST_SERIAL) | (cells.numbers > _LAST_SERIAL)).any():
            self._numbers_fit_dates = False
        is_long = (cells.kinds == Kind.INTEGER) & (np.abs(cells.numbers) >= EXACT_FLOAT_LIMIT)
        self._largest_integer = max([self._largest_integer, *map(abs, cells.values[is_long])])

    def resolve(self, name: str, table_mark: str | None, notices: list[str]) -> None:
        kinds = self._kinds
        if kinds & _NUMBERS and kinds - _NUMBERS == {Kind.MOMENT} and self._numbers_fit_dates:
            self.type = _TIMESTAMP
            notices.append(
                f"Column {excerpt(name)} has plain numbers among its dates. They were read as "
                "dates too, as a date format would show them."
            )
        elif self._largest_integer < (EXACT_FLOAT_LIMIT if Kind.FLOAT in kinds else INT64_LIMIT):
            self.type = _TYPES.get(frozenset(kinds), pa.string())

    def read(self, block: Any) -> pa.Array:
        cells: Cells | None = block.cells.get(self.position)
        if cells is None:
            return pa.nulls(len(block.row_numbers), self.type)
        if self.type == pa.string():
            return cells.text
        blank = cells.kinds == Kind.BLANK
        if self.type == _TIMESTAMP:
            return pa.array([self._moment(value) for value in cells.values], self.type)
        if self._largest_integer:
            whole = [None if skip else int(value) for value, skip in zip(cells.values, blank)]
            return pa.array(whole, self.type)
        if self._kinds <= _NUMBERS:
            return pa.array(cells.numbers, mask=blank).cast(self.type)
        return pa.array(cells.values, self.type, mask=blank)

    def _moment(self, value: Any) -> datetime | None:
        if type(value) is datetime:
            return value
        if type(value) is date:
            return datetime(value.year, value.month, value.day)
        return None if type(value) is str else as_moment(value, self._from_1904)
