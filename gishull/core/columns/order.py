"""Makes the order of the rows from one or more columns."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from ..data.arrays import Array
from ..errors import NAMES_SHOWN, HullError, listing, shown
from .reading import CodedColumn, NameRow, as_serial_dates, as_serial_times, serial_dates_notice
from .spelling import Meaning, Trait
from .texts import Reading
from .times import DAY, exact_array, from_timedelta
from .words import tidied

_DIGIT = re.compile(r"\d")


class Order(NamedTuple):
    keys: list[Array]  # to sort by, each in turn
    meaning: Meaning  # of the first key
    notes: list[str]  # what was assumed

    @property
    def is_time(self) -> bool:
        """Whether the first key is in nanoseconds."""
        return self.meaning in (Meaning.DATE, Meaning.DURATION)

    def sequence(self, groups: Array) -> Array:
        """The rows by group, and in order within each. Ties keep their own order."""
        keys = [
            np.unique(key, return_inverse=True)[1] if key.dtype == object else key
            for key in self.keys
        ]
        return np.asarray(np.lexsort([*reversed(keys), groups]))


def read_order(
    columns: Sequence[CodedColumn], name_row: NameRow, window: int | timedelta | None
) -> Order:
    """Rows sort by each column in turn, but a date and the time after it make one instant."""
    notes: list[str] = []
    readings = [_read(column, name_row, notes) for column in columns]
    span = from_timedelta(window) if isinstance(window, timedelta) else None
    unrounded = [] if span is None else _convert_serials(columns, readings, span, notes)
    keys = readings[:1]
    for column, reading in zip(columns[1:], readings[1:]):
        if _are_days(keys[-1]) and reading.spelling.meaning is Meaning.DURATION:
            instants = exact_array(keys[-1].values + reading.values)
            keys[-1] = Reading.stored(instants, Trait.DATE | Trait.FRACTION)
            continue
        if keys[-1].spelling.meaning is Meaning.DURATION and _are_days(reading):
            notes.append(
                f"Rows were sorted by time, and only then by the date in {_title(column)}. "
                "To sort by date and time together, name the date first."
            )
        keys.append(reading)
    if span is not None and span % DAY and len(keys) > 1 and _are_days(keys[0]):
        notes.append(
            f"The window goes by the dates alone, since {_title(columns[1])} has no times of day. "
            "If it should have, spell them as in 8:30."
        )
    first, *others = (key.values for key in keys)
    return Order([first, *unrounded, *others], keys[0].spelling.meaning, notes)


def _are_days(reading: Reading) -> bool:
    """Whether the whole column is dates with no time of day."""
    spelling = reading.spelling
    return spelling.meaning is Meaning.DATE and not spelling.any_is(Trait.FRACTION)


def _read(column: CodedColumn, name_row: NameRow, notes: list[str]) -> Reading:
    """With a value for each row."""
    spelling, title = column.spelling, _title(column)
    if column.stored is not None:
        reading = column.stored._replace(spelling=spelling)
    elif spelling.meaning is not Meaning.TEXT:
        reading = column.read_text(spelling.meaning, title, name_row)
    elif spelling.any_is(Trait.NUMBER):  # for the error about the first value that is no number
        reading = column.read_text(Meaning.NUMBER, title, name_row)
    else:
        reading = _as_text(column, name_row, notes)
    reading = reading.take(column.codes)
    empty = np.flatnonzero(~reading.known)
    if len(empty):
        rows = listing([name_row(row) for row in empty[:NAMES_SHOWN].tolist()], len(empty))
        raise HullError(f"T{title[1:]} is empty in {rows}. Fill it in, or drop them.")
    notes += spelling.notices(title, spelling.meaning)
    return reading


def _as_text(column: CodedColumn, name_row: NameRow, notes: list[str]) -> Reading:
    """In the order of the characters, with a note if that may not be what was meant."""
    traits = column.texts.traits
    values = [str(column.texts[k]) for k in range(len(traits))]
    months = {tidied(v)[:3] for v, own in zip(values, traits.tolist()) if own & Trait.MONTH.value}
    if len(months) > 1 or any(map(_DIGIT.search, values)):
        place = column.place(int((traits == Trait.WORD).argmax()), _title(column), name_row)
        notes.append(
            f"{place} is no number, date or time like all the others, so the column was sorted as "
            "text, in which '10' comes before '9'. If that is not the order meant, use numbers, or "
            "dates such as 2024-03-31 14:30."
        )
    ranks = np.unique(values, return_inverse=True)[1]
    filled = np.array([bool(value.strip()) for value in values], dtype=bool)
    return Reading(ranks, filled, column.spelling, ranks)


def _convert_serials(
    columns: Sequence[CodedColumn], readings: list[Reading], span: int, notes: list[str]
) -> list[Array]:
    """Replace serial dates at the start of `readings`. Returns keys to break rounding's ties."""
    dates = as_serial_dates(columns[0].name, readings[0], span)
    unrounded = []
    if dates is not None:
        notes.append(serial_dates_notice(_title(columns[0])))
        unrounded, readings[0] = [readings[0].values], dates
    if len(columns) > 1 and _are_days(readings[0]):
        times = as_serial_times(columns[1].name, readings[1], span)
        if times is not None:
            notes.append(
                f"The numbers in {_title(columns[1])} were taken as Excel's times, in which 0.5 "
                "is noon. If they are not, spell the times as in 8:30."
            )
            unrounded, readings[1] = [readings[1].values], times
    return unrounded


def _title(column: CodedColumn) -> str:
    return "the order column" + ("" if column.name is None else f" {shown(column.name)}")
