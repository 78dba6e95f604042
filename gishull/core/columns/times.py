"""Reads times of day and durations, from text in lower case with single spaces."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import NamedTuple

from .nanoseconds import DAY, HOUR, MINUTE, SECOND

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
