"""How `tidied` text spells a date, with or without a time of day.

A year, quarter, month, week or interval stands for its start.
"""

from __future__ import annotations

import re
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

from .times import DAY, TIME_OF_DAY, Clock, time_of_day
from .words import MONTHS, number_of_name

# The next four patterns suit both Python's engine and Arrow's.
PLAIN_ISO = r"\d{4}-\d\d-\d\d(?:[t ]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?(?:z| utc)?)?"
DOTTED_MONTH = r"(?:0[1-9]|1[0-2])\.(?:19|20)\d\d"
DATE_LIKE_NUMBER = r"[12]\d{3}(?:\d{4})?|\d\d?\.\d{4}"
# ISO 8601 may leave out of an interval's end what it shares with the start, or give a duration.
INTERVAL = r"\d{4}(?:/\d{4}|-\d\d(?:-\d\d(?:[t ][^/]+)?)?/[\dp])[^/]*"

FIRST_YEAR_OF_1900S = 69  # for a year of two digits, as in POSIX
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
        _YEAR,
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
_YEAR_DIGITS = 4
_INTERVAL = re.compile(INTERVAL)
_STARTS_WITH_TIME = re.compile(rf"(?=\d\d?:)(?P<time>{TIME_OF_DAY})[, ]+(?:on )?(?P<day>.+)")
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


def _day_parts(text: str) -> DayParts | None:
    for form in _DAY_FORMS:
        match = form.fullmatch(text)
        if match:
            return DayParts(*match.groups())
    return None


def _period_start(text: str) -> date | None:
    """The first day of a year, quarter, month or ISO week, or a day counted in its week or year."""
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
        name = found.get("name")
        month = number_of_name(name, MONTHS) if name else int(found.get("month", 1))
        return date(year, month, 1) if month else None
    except ValueError:
        return None


def _full_year(year: str) -> int:
    return int(year) + (0 if len(year) > 2 else 2000 if int(year) < FIRST_YEAR_OF_1900S else 1900)


class WrittenDate(NamedTuple):
    """A date and time, before the column has told day from month."""

    day: DayParts | date
    clock: Clock = _MIDNIGHT
    is_span: bool = False  # whether it is the start of a bare year or of an interval

    @property
    def is_doubtful(self) -> bool:
        return isinstance(self.day, DayParts) and self.day.is_doubtful

    def clock_time(self, day_first: bool) -> int | None:
        """In nanoseconds from 1970, with the zone ignored. None if the calendar has no such day."""
        day = self.day.as_date(day_first) if isinstance(self.day, DayParts) else self.day
        return None if day is None else (day.toordinal() - _EPOCH) * DAY + self.clock.shown


class DateSplitter:
    """Splits texts into day and time. A million of them have few of either, each read once."""

    def __init__(self) -> None:
        self._day = cache(lambda text: _day_parts(text) or _period_start(text))
        self._clock = cache(time_of_day)

    def split(self, text: str) -> WrittenDate | None:
        if "/" in text and _INTERVAL.fullmatch(text):
            start = self.split(text.partition("/")[0])
            return start and start._replace(is_span=True)
        head, _, tail = text.partition(" ")
        found = self._pair(head, tail) if ":" in tail else None  # the usual case, with no search
        return found or self._searched(text) or self._respelled(text)

    def _searched(self, text: str) -> WrittenDate | None:
        match = _ENDS_IN_TIME.search(text)
        found = self._pair(text[: match.start()], match["time"]) if match else None
        day = None if found else self._day(text)
        return WrittenDate(day, is_span=len(text) == _YEAR_DIGITS) if day else found

    def _respelled(self, text: str) -> WrittenDate | None:
        for form, usual in _RESPELLINGS:
            if match := form.fullmatch(text):
                return self._searched(match.expand(usual))
        if match := _STARTS_WITH_TIME.fullmatch(text):
            return self._pair(match["day"], match["time"].strip())
        match = _ZONE_ALONE.fullmatch(text)
        return self._pair(match[1], f"0:00{match[2]}") if match else None

    def _pair(self, day_text: str, time_text: str) -> WrittenDate | None:
        # A number before a time is more likely a count than a year.
        day = self._day(day_text) if len(day_text) > _YEAR_DIGITS else None
        clock = self._clock(time_text) if day else None
        return WrittenDate(day, clock) if day and clock else None
