"""Times as whole nanoseconds, and how text spells a time of day or a duration.

An instant counts from 1970, in UTC. Text is in lower case, with single spaces.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ..data.arrays import Array

MICROSECOND = 10**3
SECOND = 10**9
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
# About 146 years. The sum or difference of two smaller values fits in 64 bits.
SMALL = 2**62
_ZONE = r" ?(?:z|utc|gmt)? ?(?:([+-])(\d\d?):?(\d\d)?(?::(\d\d))?)?"
# Hours alone need their "am" or "h", or any number would be a time.
TIME_OF_DAY = (
    r"(\d{1,2})(?:[:.h](\d\d?)(?:[:.](\d\d?)(?:[.,](\d+))?)?|h|(?= ?[ap]\.? ?m))"
    rf"(?: ?([ap])\.? ?m\.?| ?uhr| ?h)?{_ZONE}"
)
_TIME_OF_DAY = re.compile(TIME_OF_DAY)
# As a spreadsheet, Python or pandas writes one: "36:15:00", "-1 day, 23:00:00".
_STOPWATCH = re.compile(
    r"(?:([+-]?\d+) ?(?:days?|d),? )?([+-]?)(\d+):([0-5]\d)(?::([0-5]\d)(?:[.,](\d+))?)?"
)
_AMOUNT = r"(\d+(?:\.\d+)?)"
# "1h 30min", or ISO's "P1DT2H". A lone "5m" may be metres or months, and is not taken.
_IN_UNITS = re.compile(
    rf"(?!p?[\d.]+ ?m$)(?=.*\d)p?(?:{_AMOUNT} ?(?:days?|d),? ?)?t?"
    rf"(?:{_AMOUNT} ?(?:hours?|hrs?|h) ?)?(?:{_AMOUNT} ?(?:minutes?|mins?|m) ?)?"
    rf"(?:{_AMOUNT} ?(?:seconds?|secs?|s))?"
)
_DECIMAL = re.compile(r"\d+\.\d+(?: ?h)?")


def exact_array(counts: Array | Sequence[int], unit: int = 1) -> Array:
    """So many times `unit`: as int64 if all are small, and else as Python's own integers."""
    array = counts if isinstance(counts, np.ndarray) else np.array(counts, dtype=object)
    largest = max(int(array.max(initial=0)), -int(array.min(initial=0)))
    return np.asarray(array.astype(np.int64 if largest * unit < SMALL else object) * unit)


def from_numpy(times: Array) -> Array:
    """From datetime64 or timedelta64, in a unit from days to nanoseconds."""
    name, count = np.datetime_data(times.dtype)
    unit = int(np.array(count, f"m8[{name}]").astype("m8[ns]").astype(np.int64))
    return exact_array(times.astype(np.int64), unit)


def from_timedelta(span: timedelta) -> int:
    """A timedelta of pandas has nanoseconds too."""
    whole = span.days * DAY + span.seconds * SECOND + span.microseconds * MICROSECOND
    return whole + int(getattr(span, "nanoseconds", 0))


class Clock(NamedTuple):
    shown: int  # nanoseconds since midnight, as the clock shows them
    zone: int = 0  # by how many it is ahead of UTC


def time_of_day(text: str) -> Clock | None:
    """Such as "8:00", "8.30 pm", "8h30" or "20:00:05.25+02:00"."""
    match = _TIME_OF_DAY.fullmatch(text)
    if not match:
        return None
    hour, minute, second, fraction, half, sign, *zone = match.groups("")
    hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
    shown = _sum(str(hours), minute, second, fraction)
    if shown > DAY + SECOND or int(minute or 0) > 59 or int(second or 0) > 60:  # a leap second
        return None
    return Clock(shown, _sum(*zone) * (-1 if sign == "-" else 1) if sign else 0)


def time_or_duration(text: str) -> int | None:
    """In nanoseconds. A time of day counts from midnight, in UTC if it has a zone."""
    match = _STOPWATCH.fullmatch(text)
    if match:
        days, sign, *parts = match.groups("")
        return int(days or 0) * DAY + _sum(*parts) * (-1 if sign == "-" else 1)
    clock = None if _DECIMAL.fullmatch(text) else time_of_day(text)
    if clock:
        # No zone is so far west, so that would be a range such as "12:00-13:00".
        return clock.shown - clock.zone if clock.zone >= -12 * HOUR else None
    match = _IN_UNITS.fullmatch(text)
    if match:
        amounts = zip(match.groups("0"), (DAY, HOUR, MINUTE, SECOND))
        return sum(int(Decimal(amount) * unit) for amount, unit in amounts)
    return None


def _sum(hours: str = "", minutes: str = "", seconds: str = "", fraction: str = "") -> int:
    whole = int(hours or 0) * HOUR + int(minutes or 0) * MINUTE + int(seconds or 0) * SECOND
    return whole + int(fraction[:9].ljust(9, "0"))
