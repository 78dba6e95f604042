"""Blocks of worksheet cells, which carry their own types and are converted only when asked for."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import date, datetime, time, timedelta
from enum import IntEnum
from functools import cached_property
from typing import Any, cast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.data.arrays import Array
from ...arrow.types import null_where
from ..cells import CellBlock

EXACT_FLOAT_LIMIT = 2**53  # a double holds every integer below this


class Kind(IntEnum):
    BLANK = 0
    TEXT = 1
    INTEGER = 2
    FLOAT = 3
    BOOLEAN = 4
    MOMENT = 5  # a date is a moment at midnight: the formats store the two alike
    TIME = 6
    DURATION = 7


_KINDS = {
    str: Kind.TEXT,
    int: Kind.INTEGER,
    float: Kind.FLOAT,
    bool: Kind.BOOLEAN,
    date: Kind.MOMENT,
    datetime: Kind.MOMENT,
    time: Kind.TIME,
    timedelta: Kind.DURATION,
}


class Cells:
    """One column of a block."""

    def __init__(self, values: Array) -> None:
        self.values = values
        types = set(map(type, values))
        if len(types) == 1:
            kinds = np.full(len(values), _KINDS[types.pop()], np.uint8)
        else:
            kinds = np.fromiter(map(_KINDS.__getitem__, map(type, values)), np.uint8, len(values))

        is_number = (kinds == Kind.INTEGER) | (kinds == Kind.FLOAT)
        self.numbers = np.full(len(values), np.nan)  # NaN for the other cells
        try:
            self.numbers[is_number] = values[is_number]
        except OverflowError:  # an integer too long for a double, whose text is read as infinite
            self.numbers[is_number] = [float(str(value)) for value in values[is_number]]
        is_whole = self.numbers == np.floor(self.numbers)
        kinds[is_whole & (np.abs(self.numbers) < EXACT_FLOAT_LIMIT)] = Kind.INTEGER

        self._strings = pa.nulls(len(values), pa.string())
        if (is_text := kinds == Kind.TEXT).any():
            strings = pc.utf8_trim_whitespace(pa.array(values, pa.string(), mask=~is_text))
            is_blank = pc.equal(strings, "").fill_null(False)
            self._strings = null_where(is_blank, strings)
            kinds[is_blank.to_numpy(zero_copy_only=False)] = Kind.BLANK
        self.kinds = kinds
        self.present = {Kind(int(k)) for k in np.flatnonzero(np.bincount(kinds))} - {Kind.BLANK}

    @cached_property
    def text(self) -> pa.Array:
        return self._strings if self.present <= {Kind.TEXT} else self._spelled(self.values)

    @cached_property
    def text_without_numbers(self) -> pa.Array:
        if self.present <= {Kind.TEXT, Kind.INTEGER, Kind.FLOAT}:
            return self._strings
        return self._spelled(np.where(np.isnan(self.numbers), self.values, ""))

    @staticmethod
    def _spelled(values: Array) -> pa.Array:
        return pa.array([spelling(value) or None for value in values], pa.string())


def spelling(value: Any) -> str:
    if type(value) is float and value.is_integer() and abs(value) < EXACT_FLOAT_LIMIT:
        return str(int(value))
    if type(value) is date:
        return str(datetime.combine(value, time()))
    return str(value).upper() if type(value) is bool else str(value).strip()


class _LazyText(Mapping[int, pa.Array]):
    def __init__(self, cells: dict[int, Cells]) -> None:
        self._cells = cells

    def __getitem__(self, position: int) -> pa.Array:
        return self._cells[position].text

    def __contains__(self, position: object) -> bool:
        return position in self._cells

    def __iter__(self) -> Iterator[int]:
        return iter(self._cells)

    def __len__(self) -> int:
        return len(self._cells)


class SheetBlock(CellBlock):
    def __init__(self, row_numbers: Array, cells: dict[int, Cells]) -> None:
        super().__init__(row_numbers, cast("dict[int, pa.Array]", _LazyText(cells)))
        self.cells = cells

    def numbers_and_text(self, column: int) -> tuple[Array | None, pa.Array | None]:
        cells = self.cells.get(column)
        if cells is None or not cells.present & {Kind.INTEGER, Kind.FLOAT}:
            return None, self.text(column)
        only_numbers = cells.present <= {Kind.INTEGER, Kind.FLOAT}
        return cells.numbers, None if only_numbers else cells.text_without_numbers

    def take(self, rows: Array) -> SheetBlock:
        taken = {k: Cells(cells.values[rows]) for k, cells in self.cells.items()}
        return SheetBlock(self.row_numbers[rows], taken)
