"""What a number format makes of a number: a code with leading zeros, or a date."""

from __future__ import annotations

from datetime import datetime, timedelta
from typing import Any

_MILLISECONDS_A_DAY = 86_400_000
_FALSE_LEAP_DAY = 60  # Excel counts a 29 February 1900, so the days before it are one out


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
