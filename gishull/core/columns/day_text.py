"""Reads a day, week, month or quarter, from text in lower case with single spaces."""

from __future__ import annotations

import re
from datetime import date, timedelta
from typing import NamedTuple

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
