"""Reads a column of text as dates, each with or without a time of day."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from functools import cache
from typing import NamedTuple

import numpy as np

from ..data.arrays import Array
from ..errors import HullError
from .day_text import DayParts, day_parts, period_start
from .nanoseconds import DAY, exact_array, from_numpy
from .times import TIME_OF_DAY, Clock, time_of_day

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
