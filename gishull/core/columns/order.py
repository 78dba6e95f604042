"""Makes the order of the rows from one or more columns."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta
from typing import Callable, NamedTuple

import numpy as np

from ..data.arrays import Array
from ..errors import NAMES_SHOWN, HullError, listing, shown
from .dates import BadValue
from .reading import Meaning, OrderColumn, Reading, read_values, telling_values
from .serial_dates import as_serial_dates, as_serial_times
from .times import DAY, exact_array, from_timedelta

_TIMES = (Meaning.DAY, Meaning.INSTANT, Meaning.DURATION)


class Order(NamedTuple):
    keys: list[Array]  # to sort by, each in turn
    is_time: bool  # then the first key is in nanoseconds
    notes: list[str]  # what was assumed

    def first_rows(self, count: int) -> Order:
        return self._replace(keys=[key[:count] for key in self.keys])

    def sequence(self, groups: Array) -> Array:
        """The rows by group, and in order within each. Ties keep their own order."""
        keys = [
            np.unique(key, return_inverse=True)[1] if key.dtype == object else key
            for key in self.keys
        ]
        return np.asarray(np.lexsort([*reversed(keys), groups]))


def read_order(
    columns: Sequence[OrderColumn], name_row: Callable[[int], str], window: int | timedelta | None
) -> Order:
    """Rows sort by each column in turn, but a date and the time after it make one instant."""
    notes: list[str] = []
    readings = [_read(column, name_row, notes) for column in columns]
    span = from_timedelta(window) if isinstance(window, timedelta) else None
    unrounded = [] if span is None else _convert_serials(columns, readings, span, notes)
    keys = readings[:1]
    for column, reading in zip(columns[1:], readings[1:]):
        pair = keys[-1].meaning, reading.meaning
        if pair == (Meaning.DAY, Meaning.DURATION):
            keys[-1] = Reading(exact_array(keys[-1].values + reading.values), Meaning.INSTANT)
            continue
        if pair == (Meaning.DURATION, Meaning.DAY):
            notes.append(
                f"Rows were sorted by time, and only then by the date in {_title(column)}. "
                "To sort by date and time together, name the date first."
            )
        keys.append(reading)
    if span is not None and span % DAY and len(keys) > 1 and keys[0].meaning is Meaning.DAY:
        notes.append(
            f"The window goes by the dates alone, since {_title(columns[1])} has no times of day. "
            "If it should have, spell them as in 8:30."
        )
    first, *others = (key.values for key in keys)
    return Order([first, *unrounded, *others], keys[0].meaning in _TIMES, notes)


def telling_rows(column: OrderColumn) -> Array:
    """A few rows that make any part of the column be read as the whole would be."""
    known = ~column.is_empty
    codes, firsts = np.unique(column.codes[known], return_index=True)
    rows = np.flatnonzero(known)[firsts]
    if not len(rows):
        return rows
    if isinstance(column.values, Reading):
        picks, reading = [], column.values._replace(values=column.values.values[codes])
    else:
        values = [column.values[code] for code in codes.tolist()]
        picks = telling_values(values)
        try:
            is_number = read_values([values[k] for k in picks]).meaning is Meaning.NUMBER
        except BadValue:  # it is raised again, with its row, if the other parts do not settle it
            is_number = False
        if not is_number:
            return np.asarray(rows[picks])
        reading = read_values(values)
    if reading.meaning is Meaning.NUMBER:  # these decide whether it has serial dates
        with np.errstate(invalid="ignore"):
            fractions = reading.values.astype(float) % 1
        picks += [int(reading.values.argmin()), int(reading.values.argmax())]
        picks.append(int(fractions.argmax()))
    return np.unique(rows[picks])


def _read(column: OrderColumn, name_row: Callable[[int], str], notes: list[str]) -> Reading:
    """With a value for each row."""
    empty = np.flatnonzero(column.is_empty)
    if len(empty):
        rows = listing([name_row(row) for row in empty[:NAMES_SHOWN].tolist()], len(empty))
        title = _title(column)
        raise HullError(f"T{title[1:]} is empty in {rows}. Fill it in, or drop them.")
    values = column.values
    if isinstance(values, Reading):
        return values._replace(values=values.values[column.codes])

    def place(position: int) -> str:
        row = int(np.argmax(column.codes == position))
        return f"In {name_row(row)} of {_title(column)}, {shown(values[position])}"

    try:
        reading = read_values(values)
    except BadValue as error:
        raise HullError(f"{place(error.position)} {error.problem}") from None
    if reading.doubt is not None:
        notes.append(
            f"{place(reading.doubt)} is no number, date or time like all the others, so the "
            "column was sorted as text, in which '10' comes before '9'. If that is not the "
            "order meant, use numbers, or dates such as 2024-03-31 14:30."
        )
    return Reading(reading.values[column.codes], reading.meaning)


def _convert_serials(
    columns: Sequence[OrderColumn], readings: list[Reading], span: int, notes: list[str]
) -> list[Array]:
    """Replace serial dates at the start of `readings`. Returns keys to break rounding's ties."""
    dates = as_serial_dates(columns[0].name, readings[0], span)
    unrounded = []
    if dates is not None:
        notes.append(
            f"The numbers in {_title(columns[0])} were taken as Excel's serial dates, in which 1 "
            "is a day and 45292 is 2024-01-01. If they are not, save the dates as year-month-day."
        )
        unrounded, readings[0] = [readings[0].values], dates
    if len(columns) > 1 and readings[0].meaning is Meaning.DAY:
        times = as_serial_times(columns[1].name, readings[1], span)
        if times is not None:
            notes.append(
                f"The numbers in {_title(columns[1])} were taken as Excel's times, in which 0.5 "
                "is noon. If they are not, spell the times as in 8:30."
            )
            unrounded, readings[1] = [readings[1].values], times
    return unrounded


def _title(column: OrderColumn) -> str:
    return "the order column" + ("" if column.name is None else f" {shown(column.name)}")
