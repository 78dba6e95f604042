"""Reads dates from text in lower case with single spaces: days, weeks, months and quarters."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

import numpy as np

from ..data.arrays import Array
from ..errors import HullError
from .times import DAY, TIME_OF_DAY, Clock, exact_array, from_numpy, time_of_day

FIRST_YEAR_OF_1900S = 69  # for a year of two digits, as in POSIX
MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_SHORT_MONTHS = [month[:3] for month in MONTHS]
_MONTH = rf"(?:{'|'.join(_SHORT_MONTHS)})[a-z]{{0,6}}"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_PART = rf"(\d\d?|\d{{4}}|{_MONTH})(?:st|nd|rd|th)?"
_DAY_FORMS = [
    re.compile(rf"{_WEEKDAY}{_PART}([-/., ]+){_PART}[-/., ]+(\d\d?|\d{{4}})\.?"),
    re.compile(rf"(\d\d?)()({_MONTH})(\d\d|\d{{4}})"),  # 31JAN2024
    re.compile(r"(\d{4})([:_])(\d\d)[:_](\d\d)"),  # as cameras write it
    re.compile(r"([12]\d{3})()([01]\d)([0-3]\d)"),
]
_YEAR = r"(?P<year>[12]\d{3})"
_PERIOD_FORMS = [
    re.compile(form)
    for form in (
        rf"{_YEAR}(?:[-/_m ]|-m)(?P<month>\d\d?)",
        rf"(?P<month>\d\d?)[-/. ]{_YEAR}",
        rf"{_YEAR}[-/., ]*(?P<name>[a-z]+)\.?",
        rf"(?P<name>[a-z]+)[-/., ]*{_YEAR}",
        r"(?P<name>[a-z]+)\.?(?:[-/]| ?')(?P<year>\d\d)",  # Excel's "Jan-24"
        rf"{_YEAR}[-/, ]*(?:w|wk|week|cw|kw) ?(?P<week>\d\d?)(?:-?(?P<weekday>[1-7]))?",
        rf"(?:w|wk|week|cw|kw) ?(?P<week>\d\d?)[-/, ]+{_YEAR}",
        rf"{_YEAR}[-/ ]?q(?P<quarter>[1-4])",
        rf"q(?P<quarter>[1-4])[-/, ]*{_YEAR}",
        rf"{_YEAR}-(?P<ordinal>\d{{3}})",
    )
]
_EPOCH = date(1970, 1, 1).toordinal()
_MIDNIGHT = Clock(0)
_PLAIN_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[t ]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?z?)?", re.ASCII)
_ENDS_IN_TIME = re.compile(rf"(?:[t, _]+(?:at |- )?|(?<=\d{{4}}):)(?P<time>{TIME_OF_DAY})$")
_ZONE_ALONE = re.compile(r"(.*\d) ?(z|utc|gmt|[+-]\d\d:\d\d|\+\d\d(?:\d\d)?)")
# Spellings with no separators, or with the year after the time, and the usual one for each.
_RESPELLINGS = [
    (re.compile(r"(\d{8}|\d{4}-\d\d-\d\d)[t _](\d\d)-?(\d\d)-?(\d\d)(.*)"), r"\1 \2:\3:\4\5"),
    (re.compile(r"(\d{8}|\d{4}-\d\d-\d\d)[t _](\d\d)(\d\d)(.*)"), r"\1 \2:\3\4"),
    (re.compile(r"(\d{4}-\d\d-\d\d)[t ](\d\d)(z?)"), r"\1 \2:00\3"),
    (re.compile(r"([a-z ]+ \d\d?) (\d\d:\d\d.*) (\d{4})"), r"\1 \3 \2"),
]


class DayParts(NamedTuple):
    """A day as it is written, before it is known which part is which."""

    first: str
    separator: str
    second: str
    third: str

    @property
    def may_swap(self) -> bool:
        """Whether it is all numbers and ends with its year, as in 03/04/2024."""
        return len(self.first) < 3 and self.first.isdigit() and self.second.isdigit()

    @property
    def day_first(self) -> bool | None:
        """What a number over 12 proves about the column."""
        if not self.may_swap or max(int(self.first), int(self.second)) <= 12:
            return None
        return int(self.first) > 12

    @property
    def is_doubtful(self) -> bool:
        """Whether it needs such a proof. Dates with dots are day first unless there is one."""
        return self.may_swap and int(self.first) != int(self.second) and "." not in self.separator

    def as_date(self, day_first: bool) -> date | None:
        if len(self.first) == 4 and self.first.isdigit():
            year, month, day = self.first, self.second, self.third
        elif self.first.isalpha() or (self.second.isdigit() and not day_first):
            month, day, year = self.first, self.second, self.third
        else:
            day, month, year = self.first, self.second, self.third
        try:
            number = int(month) if month.isdigit() else _SHORT_MONTHS.index(month[:3]) + 1
            return date(_full_year(year), number, int(day))
        except ValueError:
            return None


def day_parts(text: str) -> DayParts | None:
    for form in _DAY_FORMS:
        match = form.fullmatch(text)
        if match:
            return DayParts(*match.groups())
    return None


def period_start(text: str) -> date | None:
    """The first day of a month, quarter or ISO week, or a day counted in its week or year."""
    match = next(filter(None, (form.fullmatch(text) for form in _PERIOD_FORMS)), None)
    if not match:
        return None
    found = match.groupdict()
    year = _full_year(found["year"])
    try:
        if "week" in found:
            return date.fromisocalendar(year, int(found["week"]), int(found.get("weekday") or 1))
        if "quarter" in found:
            return date(year, 3 * int(found["quarter"]) - 2, 1)
        if "ordinal" in found:
            day = date(year, 1, 1) + timedelta(int(found["ordinal"]) - 1)
            return day if day.year == year else None
        month = number_of_name(found["name"], MONTHS) if "name" in found else int(found["month"])
        return date(year, month, 1) if month else None
    except ValueError:
        return None


def number_of_name(text: str, names: tuple[str, ...]) -> int | None:
    """From 1, for one of the names or three or more of its first letters."""
    start = text.rstrip(".")
    found = (k for k, name in enumerate(names, 1) if name.startswith(start))
    return next(found, None) if len(start) >= 3 else None


def _full_year(year: str) -> int:
    return int(year) + (0 if len(year) > 2 else 2000 if int(year) < FIRST_YEAR_OF_1900S else 1900)


class BadValue(HullError):
    """Raised by code that knows a value's position, but not which row it is in."""

    def __init__(self, position: int, problem: str) -> None:
        super().__init__(f"A value {problem}")
        self.position = position
        self.problem = problem  # the rest of a sentence that starts with the value


class Dates(NamedTuple):
    instants: Array  # in nanoseconds: see `exact_array`
    clock_times: Array  # the same with each zone ignored, so on the day that is written


def tidied(value: object) -> str:
    """A value as the readers of text take it. Python's dates and times spell themselves."""
    return " ".join(str(value).lower().split())


def read_dates(texts: Sequence[str]) -> Dates | None:
    """From the distinct `tidied` values of a whole column, which tells day from month.

    A month, week or quarter stands for its first day. It gives None if the column is not one of
    dates, and raises `BadValue` if some values are whole dates and another cannot be read.
    """
    if all(map(_PLAIN_ISO.fullmatch, texts)):
        with suppress(ValueError):  # the slower way finds which one it is
            plain = [text.rstrip("z").upper() for text in texts]
            instants = from_numpy(np.array(plain, dtype="datetime64[us]"))
            return Dates(instants, instants)
    splitter = DateSplitter()
    found = [splitter.split(text) for text in texts]
    days = {each[0]: None for each in found if each}
    written = [day for day in days if isinstance(day, DayParts)]
    if None in found:
        if written:
            raise unreadable(found.index(None))
        return None
    pairs = list(filter(None, found))
    proofs = {day.day_first for day in written} - {None}
    doubtful = None if proofs else next((day for day in written if day.is_doubtful), None)
    if doubtful:
        raise BadValue(
            [day for day, _ in pairs].index(doubtful),
            "could have its day or its month first. "
            "Save the dates as year-month-day, such as 2024-03-31.",
        )
    midnights = {}
    for day in days:
        known = day.as_date(proofs != {False}) if isinstance(day, DayParts) else day
        if known is None:
            raise unreadable([day for day, _ in pairs].index(day))
        midnights[day] = (known.toordinal() - _EPOCH) * DAY
    clock_times = exact_array([midnights[day] + clock.shown for day, clock in pairs])
    zones = exact_array([clock.zone for _, clock in pairs])
    return Dates(exact_array(clock_times - zones), clock_times)


def unreadable(position: int) -> BadValue:
    return BadValue(
        position,
        "is not a date or a number like the others. "
        "Correct it, or save the dates as year-month-day.",
    )


class DateSplitter:
    """Splits texts into day and time. A million of them have few of either, each read once."""

    def __init__(self) -> None:
        self._day = cache(lambda text: day_parts(text) or period_start(text))
        self._clock = cache(time_of_day)

    def split(self, text: str) -> tuple[DayParts | date, Clock] | None:
        head, _, tail = text.partition(" ")
        found = self._pair(head, tail) if ":" in tail else None  # the usual case, with no search
        found = found or self._searched(text)
        if found or not text[-1:].isalnum():
            return found
        for form, usual in _RESPELLINGS:
            match = form.fullmatch(text)
            if match:
                return self._searched(match.expand(usual))
        match = _ZONE_ALONE.fullmatch(text)
        return self._pair(match[1], f"0:00{match[2]}") if match else None

    def _searched(self, text: str) -> tuple[DayParts | date, Clock] | None:
        match = _ENDS_IN_TIME.search(text)
        found = self._pair(text[: match.start()], match["time"]) if match else None
        day = None if found else self._day(text)
        return (day, _MIDNIGHT) if day else found

    def _pair(self, day_text: str, time_text: str) -> tuple[DayParts | date, Clock] | None:
        day = self._day(day_text)
        clock = self._clock(time_text) if day else None
        return (day, clock) if day and clock else None
