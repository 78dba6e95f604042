"""A spreadsheet's dates that have lost their format, and so are numbers of days."""

from __future__ import annotations

import re
from collections.abc import Hashable

import numpy as np

from ..data.arrays import Array
from .reading import Meaning, Reading
from .times import DAY, MINUTE, SECOND, exact_array

SERIAL_OF_1970 = 25_569
# The years 1908 to 2099. Years and days of the year are below, and Unix times and numbers such as
# 20240131 or 240131 are above.
LEAST_SERIAL, GREATEST_SERIAL = 3_000, 73_051

_WORD = re.compile(r"[A-Z]?[^\W\d_A-Z]+|[A-Z]+(?![a-z])")
_SAYS_DATE = re.compile(
    r"(?!(?:candi|vali|man|se)date)\w*(?:dates?|datetime|timestamp|datum|fecha)"
    r"|(?:date|datum|fecha|timestamp)\w*|data|dato|dt|tarih|zeitstempel|zeitpunkt|horodatage|дата"
)
_SAYS_TIME = re.compile(r"\w*(?:time|zeit|tijd)|hora|heure|ora")


def as_serial_dates(name: Hashable, column: Reading, span: int) -> Reading | None:
    """The column as dates for a window of `span`, if both its name and its values say so."""
    if not _is(column, name, _SAYS_DATE, LEAST_SERIAL, GREATEST_SERIAL):
        return None
    instants = _from_days(column.values.astype(float) - SERIAL_OF_1970, span)
    return Reading.of_dates(instants, instants)


def as_serial_times(name: Hashable, column: Reading, span: int) -> Reading | None:
    """The same for times of day, which are fractions of a day."""
    if not _is(column, name, _SAYS_TIME, 0, 1):
        return None
    return Reading(_from_days(column.values.astype(float), span), Meaning.DURATION)


def _is(column: Reading, name: Hashable, word: re.Pattern[str], least: int, limit: int) -> bool:
    named = any(word.fullmatch(each.lower()) for each in _WORD.findall(str(name)))
    if not (named and column.meaning is Meaning.NUMBER and len(column.values)):
        return False
    return bool(least <= column.values.min() and column.values.max() < limit)


def _from_days(days: Array, span: int) -> Array:
    """An hour is no exact decimal of a day. Unrounded, hourly rows would blur a window's edge."""
    step = SECOND if span >= MINUTE else SECOND // 1000
    return exact_array(np.rint(days * (DAY // step)).astype(np.int64), step)
