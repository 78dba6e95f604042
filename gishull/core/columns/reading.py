"""Reads a column that a front end hands over, as text or in a type of its own.

A spreadsheet's dates that have lost their format are *serial* ones: numbers of days.
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, Callable

import numpy as np

from ..data.arrays import Array, cached_property
from ..diagnostics import warn
from ..errors import HullError, shown
from .spelling import Meaning, Spelling, Trait
from .texts import BadValue, Reading, Texts
from .times import DAY, MICROSECOND, MINUTE, SECOND, exact_array

PERIODS = ("year", "month", "week", "day")
_UNLIKE_THE_OTHERS = (
    "is not a date or a number like the others. Correct it, or save the dates as year-month-day."
)
NameRow = Callable[[int], str]
SERIAL_OF_1970 = 25_569

_WORD = re.compile(r"[A-Z]?[^\W\d_A-Z]+|[A-Z]+(?![a-z])")
_SAYS_DATE = re.compile(
    r"(?!(?:candi|vali|man|se)date)\w*(?:dates?|datetime|timestamp|datum|fecha)"
    r"|(?:date|datum|fecha|timestamp)\w*|data|dato|dt|tarih|zeitstempel|zeitpunkt|horodatage|дата"
)
_SAYS_TIME = re.compile(r"\w*(?:time|zeit|tijd)|hora|heure|ora")


@dataclass
class CodedColumn:
    """Row k has the value at `codes[k]`, or is null for -1."""

    name: Hashable
    values: Sequence[Any] | Texts | Reading  # the distinct values, or what the column's type says
    codes: Array
    whole: Spelling | None = None  # of the whole column, if this is only a part of it

    @classmethod
    def of_values(cls, name: Hashable, values: Iterable[Hashable]) -> CodedColumn:
        """From a value for each row, with None for null."""
        return cls(name, *coded_values(values))

    @cached_property
    def spelling(self) -> Spelling:
        return self.whole or (self.stored or self.texts).spelling

    @cached_property
    def stored(self) -> Reading | None:
        """The values, unless they have to be read from text."""
        values: Any = self.values
        if isinstance(values, Reading):
            return values
        if isinstance(values, Texts) or (self.whole and self.whole.meaning is not Meaning.NUMBER):
            return None
        types = set(map(type, values))
        if not all(issubclass(each, (Real, Decimal)) for each in types):
            return None
        are_whole = all(issubclass(each, Integral) for each in types)
        return Reading.of_numbers(exact_array(values) if are_whole else np.array(values, float))

    @cached_property
    def texts(self) -> Texts:
        """A whole number may have become a float only because its column has nulls."""
        if isinstance(self.values, Texts):
            return self.values
        values = self.values.values.tolist() if isinstance(self.values, Reading) else self.values
        return Texts(int(v) if isinstance(v, float) and v.is_integer() else v for v in values)

    def read_text(self, meaning: Meaning, title: str, name_row: NameRow) -> Reading:
        """The distinct values, as this meaning. `title` names the column in an error."""
        try:
            reading = self.texts.read(self.spelling, meaning)
            unread = ~reading.known & ~self.texts.missing
            if unread.any():
                raise BadValue(int(unread.argmax()), _UNLIKE_THE_OTHERS)
        except BadValue as error:
            place = self.place(error.position, title, name_row)
            raise HullError(f"{place} {error.problem}") from None
        return reading

    def place(self, position: int, title: str, name_row: NameRow) -> str:
        """The start of a sentence about one of the distinct values."""
        row = name_row(int(np.argmax(self.codes == position)))
        return f"In {row} of {title}, {shown(self.texts[position])}"

    def clock_times(self, name_row: NameRow, rare_only: bool = True) -> Array:
        """The day and time that each row shows, or NaT. Anything but a date is an error."""
        title = "the index" if self.name is None else shown(self.name)
        dates = self.serial_dates()
        if dates is None and self.spelling.meaning is not Meaning.DATE:
            self._require_dates(title, name_row)  # numbers such as 20240131 will do
        elif dates is None:
            dates = self.stored
        if dates is None:
            dates = self.read_text(Meaning.DATE, title, name_row)
            with_years = self.spelling | self.texts.spelling  # a stored number shows no SPAN
            for notice in with_years.notices(title, Meaning.DATE, rare_only):
                warn(notice)
        dates = dates.take(self.codes)
        times = (dates.clock_times // MICROSECOND).astype(np.int64).view("M8[us]")
        return np.where(dates.known, times, np.datetime64("NaT", "us"))

    def serial_dates(self) -> Reading | None:
        """The distinct values as dates, with a warning, if they are serial ones."""
        if self.spelling.meaning is not Meaning.NUMBER:
            return None
        numbers = self.stored or self.texts.read(self.spelling)
        dates = as_serial_dates(self.name, numbers._replace(spelling=self.spelling), DAY)
        if dates is not None:
            warn(serial_dates_notice(shown(self.name)))
        return dates

    def _require_dates(self, title: str, name_row: NameRow) -> None:
        texts = self.texts
        others = (texts.traits & Trait.DATE.value == 0) & ~texts.missing
        if others.any():
            raise HullError(
                f"{self.place(int(others.argmax()), title, name_row)} is no date. The periods "
                f"{', '.join(PERIODS)} need dates, such as 2024-03-31 or 31.03.2024 14:30. To "
                "group by the values as they are, give only the name."
            )


def coded_values(values: Iterable[Hashable]) -> tuple[list[Any], Array]:
    """The distinct values, and the number of each row's among them, which is -1 for None."""
    seen: dict[Hashable, int] = {}
    codes = [-1 if value is None else seen.setdefault(value, len(seen)) for value in values]
    return list(seen), np.array(codes, dtype=np.int64)


def as_serial_dates(name: Hashable, numbers: Reading, span: int) -> Reading | None:
    """The column as dates for a window of `span`, if both its name and its values say so."""
    if not _is(numbers.spelling, Trait.SERIAL_DATE, name, _SAYS_DATE):
        return None
    days = np.where(numbers.known, numbers.values.astype(float) - SERIAL_OF_1970, 0)
    instants = _from_days(days, span)
    spelling = Spelling(Trait.DATE, Trait.DATE | numbers.spelling.some & Trait.FRACTION)
    return Reading(instants, numbers.known, spelling, instants)


def as_serial_times(name: Hashable, numbers: Reading, span: int) -> Reading | None:
    """The same for times of day, which are fractions of a day."""
    if not _is(numbers.spelling, Trait.SERIAL_TIME, name, _SAYS_TIME):
        return None
    return Reading.stored(_from_days(numbers.values.astype(float), span), Trait.DURATION)


def serial_dates_notice(column: str) -> str:
    return (
        f"The numbers in {column} were taken as Excel's serial dates, in which 1 is a day and "
        "45292 is 2024-01-01. If they are not, save the dates as year-month-day."
    )


def _is(spelling: Spelling, trait: Trait, name: Hashable, word: re.Pattern[str]) -> bool:
    named = any(word.fullmatch(each.lower()) for each in _WORD.findall(str(name)))
    return named and spelling.meaning is Meaning.NUMBER and spelling.all_are(trait)


def _from_days(days: Array, span: int) -> Array:
    """An hour is no exact decimal of a day. Unrounded, hourly rows would blur a window's edge."""
    step = SECOND if span >= MINUTE else SECOND // 1000
    return exact_array(np.rint(days * (DAY // step)).astype(np.int64), step)
