"""Reads one order column, as whichever kind of value all of it is."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal
from enum import Enum, auto
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from ..data.arrays import Array
from .dates import (
    MONTHS,
    WEEKDAYS,
    DateSplitter,
    DayParts,
    number_of_name,
    read_dates,
    tidied,
    unreadable,
)
from .numbers import PLAIN_NUMBER, conventions_of, read_numbers
from .times import DAY, exact_array, time_or_duration

_DIGIT = re.compile(r"\d")
_DOTTED_MONTH = re.compile(r"(?:0[1-9]|1[0-2])\.(?:19|20)\d\d")


class Meaning(Enum):
    NUMBER = auto()
    DAY = auto()  # instants that are all at midnight
    INSTANT = auto()
    DURATION = auto()  # a time of day is one, since midnight
    RANK = auto()  # of a name or a category


class Reading(NamedTuple):
    values: Array  # for dates and times, in nanoseconds
    meaning: Meaning
    doubt: int | None = None  # the position of a value for which it was sorted as text

    @classmethod
    def of_dates(cls, instants: Array, clock_times: Array) -> Reading:
        return cls(instants, Meaning.INSTANT if (clock_times % DAY != 0).any() else Meaning.DAY)


class OrderColumn(NamedTuple):
    """A column as a front end hands it over: row k has the value at `codes[k]`, or none for -1."""

    name: Hashable
    values: Sequence[Any] | Reading  # the distinct values, or what the column's type says
    codes: Array

    @classmethod
    def of_values(cls, name: Hashable, values: Iterable[Hashable]) -> OrderColumn:
        """From a value for each row, with None for null."""
        seen: dict[Hashable, int] = {}
        codes = [-1 if value is None else seen.setdefault(value, len(seen)) for value in values]
        return cls(name, list(seen), np.array(codes, dtype=np.int64))

    @property
    def is_empty(self) -> Array:
        """For each row, whether it has null or nothing but spaces."""
        if isinstance(self.values, Reading):
            return np.asarray(self.codes < 0)
        blank = [isinstance(value, str) and not value.strip() for value in self.values]
        return np.asarray(np.array([*blank, True])[self.codes])


def read_values(values: Sequence[Any]) -> Reading:
    """From the distinct values of a column, none of them null. It may raise `BadValue`."""
    types = set(map(type, values))
    if all(issubclass(each, (Real, Decimal)) for each in types):
        whole = all(issubclass(each, Integral) for each in types)
        return Reading(exact_array(values) if whole else np.array(values, float), Meaning.NUMBER)
    texts = list(map(tidied, values))
    numbers = read_numbers(texts)
    if numbers is not None and not _are_dotted_months(texts):
        return Reading(numbers, Meaning.NUMBER)
    dates = read_dates(texts)
    if dates is not None:
        return Reading.of_dates(*dates)
    durations = list(map(time_or_duration, texts))
    if None not in durations:
        return Reading(exact_array([each or 0 for each in durations]), Meaning.DURATION)
    if any(map(PLAIN_NUMBER.fullmatch, texts)):
        raise unreadable(_first_unlike_a_number(texts))
    for names in (MONTHS, WEEKDAYS):
        if all(number_of_name(text, names) for text in texts):
            return Reading(np.array([number_of_name(text, names) for text in texts]), Meaning.RANK)
    ranks = np.unique([str(value) for value in values], return_inverse=True)[1]
    return Reading(ranks, Meaning.RANK, _doubt_about_text(texts))


def telling_values(values: Sequence[Any]) -> list[int]:
    """The position of one value of each kind that bears on how the column is read.

    So a part of the column, read together with these, is read as it would be in the whole.
    """
    splitter = DateSplitter()
    examples: dict[Hashable, int] = {}
    for position, value in enumerate(values):
        kind = type(value).__name__, _kind_of(tidied(value), splitter)
        examples.setdefault(kind, position)
    return list(examples.values())


def _kind_of(text: str, splitter: DateSplitter) -> Hashable:
    found = splitter.split(text)
    conventions = conventions_of(text)
    if found:
        day, clock = found
        written = isinstance(day, DayParts) and (day.day_first, day.is_doubtful)
        return conventions, written, clock.shown == 0, text[0] == "0"
    names = [bool(number_of_name(text, names)) for names in (MONTHS, WEEKDAYS)]
    return conventions, time_or_duration(text) is None, bool(_DIGIT.search(text)), *names


def _are_dotted_months(texts: list[str]) -> bool:
    """Such as "08.2024", whose leading zero no decimal number would have."""
    return all(map(_DOTTED_MONTH.fullmatch, texts)) and any(text[0] == "0" for text in texts)


def _first_unlike_a_number(texts: list[str]) -> int:
    """One that is no number at all, or else one whose separators disagree with the others'."""
    fits = list(map(conventions_of, texts))
    none = (k for k, each in enumerate(fits) if not any(each))
    return next(none, next(k for k, text in enumerate(texts) if not PLAIN_NUMBER.fullmatch(text)))


def _doubt_about_text(texts: list[str]) -> int | None:
    """If text order may not be what was meant, the first value that spells nothing else."""
    months = [number_of_name(text, MONTHS) for text in texts]
    if not any(map(_DIGIT.search, texts)) and len(set(filter(None, months))) < 2:
        return None
    splitter = DateSplitter()
    odd = (
        k
        for k, text in enumerate(texts)
        if not (months[k] or splitter.split(text) or time_or_duration(text) is not None)
    )
    return next(odd, 0)
