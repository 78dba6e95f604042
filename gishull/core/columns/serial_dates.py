"""A spreadsheet's dates that have lost their format, and so are numbers of days."""

from __future__ import annotations

import re
from collections.abc import Hashable

import numpy as np

from ..data.arrays import Array
from .spelling import Meaning, Spelling, Trait
from .texts import Reading
from .times import DAY, MINUTE, SECOND, exact_array

SERIAL_OF_1970 = 25_569

_WORD = re.compile(r"[A-Z]?[^\W\d_A-Z]+|[A-Z]+(?![a-z])")
_SAYS_DATE = re.compile(
    r"(?!(?:candi|vali|man|se)date)\w*(?:dates?|datetime|timestamp|datum|fecha)"
    r"|(?:date|datum|fecha|timestamp)\w*|data|dato|dt|tarih|zeitstempel|zeitpunkt|horodatage|дата"
)
_SAYS_TIME = re.compile(r"\w*(?:time|zeit|tijd)|hora|heure|ora")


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
