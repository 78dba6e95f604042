"""Worksheets as grids of Python values, which the reader of each format hands over.

A grid is gathered from rows, within a limit on its size. Its merged ranges are filled in later.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import Any, Callable, NamedTuple

import numpy as np

from ....core.data.arrays import Array
from ....core.errors import HullError
from ...disk import limits
from ...formats.extensions import WORKSHEET_ROWS
from ..cells import oversized_error

BLANK = ""  # as calamine gives it
_VALUE_BYTES = 32  # about what a value takes in memory, apart from its text
_SLOT_BYTES = 8  # what each place in a grid takes, even a blank one
_MILLISECONDS_A_DAY = 86_400_000
_FALSE_LEAP_DAY = 60  # Excel counts a 29 February 1900, so the days before it are one out


class Merge(NamedTuple):
    """A merged range, ends included. Rows count from 1, as a sheet shows them; columns from 0."""

    top: int
    left: int
    bottom: int
    right: int


class Grid(NamedTuple):
    """The rows that are not blank. Text is not trimmed yet, and an error cell is its text."""

    row_numbers: Array
    columns: dict[int, Array]  # arrays of objects by position, which a blank column may lack
    merges: list[Merge]
    from_1904: bool  # whether serial dates count from 1904, not from 1900


class Sheet(NamedTuple):
    name: str
    visible: bool
    holds_data: Callable[[], bool]
    grid: Callable[[], Grid]


class RepeatedRow(NamedTuple):
    """A row's values by position, and how many rows in succession have those values."""

    number: int
    values: dict[int, Any]
    repeats: int = 1


class Allowance:
    """How far a workbook's cells may expand: a few bytes can repeat a text, or a row, endlessly."""

    def __init__(self, packed_bytes: int) -> None:
        self.limit = self.left = limits.allowed_bytes(packed_bytes)

    def spend(self, size: int, row_number: int) -> None:
        self.left -= size
        if self.left < 0:
            raise HullError(
                f"By row {row_number}, the workbook's cells would expand past the limit of "
                f"{self.limit / 2**20:,.0f} MB. Delete cells that are repeated or lie far outside "
                "the table, or save the table as CSV."
            )

    def spend_on(self, row: RepeatedRow) -> None:
        lengths = [len(value) for value in row.values.values() if type(value) is str]
        if max(lengths, default=0) > limits.CELL_BYTES:
            raise oversized_error(row.number)
        self.spend((_VALUE_BYTES * len(row.values) + sum(lengths)) * row.repeats, row.number)


def loaded_sheet(name: str, visible: bool, grid: Grid) -> Sheet:
    return Sheet(name, visible, lambda: bool(grid.columns), lambda: grid)


def is_blank(value: Any) -> bool:
    return value is None or (type(value) is str and not value.strip())


def require_row(number: int) -> None:
    if number > WORKSHEET_ROWS:
        raise HullError(f"The sheet has more than {WORKSHEET_ROWS:,} rows. Save it as CSV.")


def gather(rows: Iterable[RepeatedRow], allowance: Allowance) -> tuple[Array, dict[int, Array]]:
    """A grid's row numbers and columns, from values that are not blank, however far apart."""
    numbers: list[int] = []
    repeats: list[int] = []
    places: dict[int, list[int]] = defaultdict(list)
    values: dict[int, list[Any]] = defaultdict(list)
    for row in rows:
        if not row.values:
            continue
        require_row(row.number + row.repeats - 1)
        allowance.spend_on(row)
        for position, value in row.values.items():
            places[position].append(len(repeats))
            values[position].append(value)
        numbers.extend(range(row.number, row.number + row.repeats))
        repeats.append(row.repeats)
    allowance.spend(_SLOT_BYTES * len(numbers) * len(values), max(numbers, default=0))
    columns, counts = {}, np.array(repeats)
    for position in sorted(values):
        column = np.full(len(repeats), BLANK, object)
        column[places[position]] = np.array(values[position], object)
        columns[position] = column.repeat(counts)
    return np.array(numbers, int), columns


def with_merges_filled(
    grid: Grid, header_number: int, coordinates: Sequence[int]
) -> tuple[Grid, list[str]]:
    """The grid with each cell of a merged range filled in, and a notice. Blank rows stay blank.

    A heading that reaches down into the header names its column. Below the header, a range of
    several columns is a note or a section's label, and is not copied, if it crosses the
    `coordinates` or its rows have none.
    """
    if not grid.merges:
        return grid, []
    numbers, positions = grid.row_numbers.tolist(), sorted(grid.columns)
    columns = {k: column.copy() for k, column in grid.columns.items()}
    axes = [columns[k] for k in coordinates if k in columns]
    filled: list[Merge] = []
    # Ranges of one column go first, since they may give rows their coordinates.
    for merge in sorted(grid.merges, key=lambda merge: merge.right > merge.left):
        first, end = bisect_left(numbers, merge.top), bisect_right(numbers, merge.bottom)
        if first >= end or numbers[first] != merge.top or merge.left not in columns:
            continue
        if is_blank(value := columns[merge.left][first]):
            continue
        if merge.top <= header_number:
            header = bisect_left(numbers, header_number)
            if header < end and is_blank(columns[merge.left][header]):
                columns[merge.left][header] = value
            continue
        if merge.right > merge.left and (
            any(merge.left <= k <= merge.right for k in coordinates)
            or all(is_blank(cell) for axis in axes for cell in axis[first:end])
        ):
            continue
        covered = positions[
            bisect_left(positions, merge.left) : bisect_right(positions, merge.right)
        ]
        for k in covered:
            columns[k][first:end] = value
        if len(covered) * (end - first) > 1:
            filled.append(merge)
    return grid._replace(columns=columns), _notices(filled)


def _notices(filled: list[Merge]) -> list[str]:
    if not filled:
        return []
    ranges = "1 range," if len(filled) == 1 else f"{len(filled):,} ranges, the first"
    return [
        f"Merged cells were filled with the value that they show: {ranges} at row "
        f"{min(filled).top}."
    ]


def code_digits(pattern: str) -> int:
    """The length of a format such as `000`, and 0 for any other."""
    return len(pattern) if len(pattern) > 1 and not pattern.strip("0") else 0


def as_code(value: Any, digits: int) -> Any:
    """The text that such a format shows for a whole number, as in 007. Other values stay."""
    if digits and type(value) in (int, float) and value >= 0 and value % 1 == 0:
        return str(int(value)).zfill(digits)
    return value


def as_duration(days: float) -> timedelta:
    return timedelta(milliseconds=round(days * _MILLISECONDS_A_DAY))


def as_moment(serial: float, from_1904: bool) -> datetime:
    if from_1904:
        return datetime(1904, 1, 1) + as_duration(serial)
    return datetime(1899, 12, 30) + as_duration(serial + (0 < serial < _FALSE_LEAP_DAY))
