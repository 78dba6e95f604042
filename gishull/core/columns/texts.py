"""Finds how some values of a column are spelled, and reads them by the whole column's spelling."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from functools import partial
from typing import Any, Callable, NamedTuple

import numpy as np

from ..data.arrays import Array, cached_property
from ..errors import HullError
from .dates import DATE_LIKE_NUMBER, DOTTED_MONTH, PLAIN_ISO, DateSplitter, DayParts, WrittenDate
from .numbers import CODE, COMMA, LONG_NUMBER, MINUS, POINT, number_pattern, thousands_separators
from .spelling import Meaning, Spelling, Trait, traits_of_numbers, traits_where
from .times import DAY, exact_array, from_numpy, time_or_duration
from .words import MISSING, MONTHS, WEEKDAYS, number_of_name, tidied, truth_of

_MISSING = "|".join(map(re.escape, sorted(MISSING)))
_ORDER_OF_DAY = {
    True: Trait.DAY_FIRST.value,
    False: Trait.MONTH_FIRST.value,
    None: Trait.DOUBTFUL_DAY.value,
}
# For text that is neither a number nor a date: each reader gives a value, or None.
_READERS: dict[Meaning, Callable[[str], int | None]] = {
    Meaning.DURATION: time_or_duration,
    Meaning.MONTH: partial(number_of_name, names=MONTHS),
    Meaning.WEEKDAY: partial(number_of_name, names=WEEKDAYS),
    Meaning.TRUTH: truth_of,
}


class BadValue(HullError):
    """Raised by code that knows a value's position, but not which row it is in."""

    def __init__(self, position: int, problem: str) -> None:
        super().__init__(f"A value {problem}")
        self.position = position
        self.problem = problem  # the rest of a sentence that starts with the value


class Reading(NamedTuple):
    """What some values mean. Dates and times are in nanoseconds: see `exact_array`."""

    values: Array  # to compare by, with 0 where there is none
    known: Array  # whether there is one
    spelling: Spelling  # of the whole column
    clock_times: Array  # for dates, the values with each zone ignored, so on the day written

    @classmethod
    def stored(
        cls, values: Array, traits: Array | int, clock_times: Array | None = None
    ) -> Reading:
        """Of values that have a type of their own, and no nulls."""
        spelling = Spelling.of(np.asarray(traits).reshape(-1))
        known = np.ones(len(values), dtype=bool)
        return cls(values, known, spelling, values if clock_times is None else clock_times)

    @classmethod
    def of_numbers(cls, numbers: Array) -> Reading:
        return cls.stored(numbers, traits_of_numbers(numbers))

    @classmethod
    def of_dates(cls, instants: Array, clock_times: Array) -> Reading:
        return cls.stored(instants, _traits_of_dates(clock_times), clock_times)

    def take(self, positions: Array) -> Reading:
        """With no value for the position -1."""
        arrays = self.values, self.known, self.clock_times
        values, known, clock_times = (np.append(a, np.zeros(1, a.dtype))[positions] for a in arrays)
        return Reading(values, known, self.spelling, clock_times)


class Examples(NamedTuple):
    """A few texts that stand for many. Value k means what its example does, `shifts[k]` later."""

    texts: list[str]
    codes: Array  # the example of each value
    shifts: Array  # in nanoseconds


class Texts:
    """Values of one column, as text.

    This is the front for Python's strings and NumPy. The front for Arrow overrides the methods as
    far as `_examples`, with the same results.
    """

    def __init__(self, values: Iterable[object]) -> None:
        self._written: Any = list(values)
        self._texts: Any = list(map(tidied, self._written))

    def __getitem__(self, row: int) -> object:
        """A value as it was written."""
        return self._written[row]

    def matches(self, pattern: str, rows: Array) -> Array:
        """Whether each of these rows matches as a whole."""
        match = re.compile(pattern, re.ASCII).fullmatch
        return np.fromiter(map(bool, map(match, self._at(rows))), bool, len(rows))

    def _at(self, rows: Array) -> list[str]:
        return list(map(self._texts.__getitem__, rows.tolist()))

    def _numbers(self, rows: Array, mark: str) -> Array:
        """Numbers that are too long for a float stay exact."""
        table = {
            **dict.fromkeys(thousands_separators(mark)),
            **dict.fromkeys(mark, "."),
            MINUS: "-",
        }
        respelling = str.maketrans(table)
        plain = [text.translate(respelling) for text in self._at(rows)]
        with suppress(ValueError, OverflowError):
            return np.array(list(map(int, plain)), dtype=np.int64)
        if any(map(re.compile(LONG_NUMBER).fullmatch, plain)):
            return np.array(list(map(Decimal, plain)), dtype=object)
        return np.array(list(map(float, plain)))

    def _iso_times(self, rows: Array) -> Array:
        """From rows that match `PLAIN_ISO`. A day that no calendar has raises `ValueError`."""
        return np.array([text.rstrip(" utcz").upper() for text in self._at(rows)], dtype="M8[us]")

    def _examples(self, rows: Array) -> Examples:
        return Examples(self._at(rows), np.arange(len(rows)), np.zeros(len(rows), dtype=np.int64))

    def __len__(self) -> int:
        return len(self._texts)

    @cached_property
    def missing(self) -> Array:
        """Which values are blank, or are words such as NA."""
        return self.matches(_MISSING, np.arange(len(self)))

    @property
    def spelling(self) -> Spelling:
        return Spelling.of(self.traits[~self.missing])

    @cached_property
    def traits(self) -> Array:
        """Of each value."""
        traits = np.zeros(len(self), dtype=np.int32)
        iso, times = self._iso
        traits[iso] = _traits_of_dates(times)
        numbers, of_numbers = self._spelled_numbers
        traits[numbers] = of_numbers
        others, examples, dates = self._others
        of_examples = np.array(list(map(_traits_of, examples.texts, dates)), dtype=np.int32)
        traits[others] |= of_examples[examples.codes]
        traits[others[examples.shifts != 0]] |= Trait.FRACTION.value
        traits[(traits == 0) & ~self.missing] = Trait.WORD.value
        return traits

    def number_traits(self, rows: Array, strict: bool = False) -> Array:
        """For each of these rows, whether it is a number, and what it shows of the decimal mark."""
        point, comma = (self.matches(number_pattern(each, strict), rows) for each in (POINT, COMMA))
        traits = traits_where(
            (point | comma, Trait.NUMBER),
            (point & ~comma, Trait.DECIMAL_POINT),
            (comma & ~point, Trait.DECIMAL_COMMA),
        )
        either = point & comma
        traits[either] |= traits_where(
            (self.matches(r".*\..*", rows[either]), Trait.DOUBTFUL_POINT),
            (self.matches(r".*,.*", rows[either]), Trait.DOUBTFUL_COMMA),
        )
        return traits

    def read(self, spelling: Spelling, meaning: Meaning | None = None) -> Reading:
        """By the whole column's spelling, as its own meaning or another.

        A value that cannot be read so is not known. A date that is in doubt raises `BadValue`.
        """
        meaning = meaning or spelling.meaning
        if meaning is Meaning.NUMBER:
            rows = np.arange(len(self))
            rows = rows[self.matches(number_pattern(spelling.mark), rows)]
            return self._reading(spelling, rows, self._numbers(rows, spelling.mark))
        if meaning is Meaning.DATE:
            return self._dates(spelling)
        rows = np.flatnonzero(~self.missing)
        texts, codes, shifts = self._examples(rows)
        found = list(map(_READERS[meaning], texts))
        known = np.array([each is not None for each in found], dtype=bool)[codes]
        values = exact_array([int(each or 0) for each in found])[codes] + shifts
        return self._reading(spelling, rows[known], values[known])

    @cached_property
    def _iso(self) -> tuple[Array, Array]:
        """The rows with a date in the usual spelling, which need no Python; and their instants."""
        rows = np.flatnonzero(self.matches(PLAIN_ISO, np.arange(len(self))))
        try:
            return rows, from_numpy(self._iso_times(rows))
        except ValueError:  # the slower way finds which one it is
            return rows[:0], rows[:0]

    @cached_property
    def _spelled_numbers(self) -> tuple[Array, Array]:
        """The rows that are numbers under either mark, and their traits."""
        rows = self._rows_but(self._iso[0])
        traits = self.number_traits(rows)
        rows, traits = rows[traits != 0], traits[traits != 0]
        with_comma = traits & Trait.DECIMAL_COMMA.value != 0
        for mark, chosen in ((POINT, ~with_comma), (COMMA, with_comma)):
            traits[chosen] |= traits_of_numbers(self._numbers(rows[chosen], mark))
        return rows, traits | traits_where(
            (self.matches(CODE, rows), Trait.CODE),
            (self.matches(DOTTED_MONTH, rows), Trait.DOTTED_MONTH),
        )

    @cached_property
    def _others(self) -> tuple[Array, Examples, list[WrittenDate | None]]:
        """The rows that have to be read one by one, their examples, and the dates among those."""
        numbers = self._spelled_numbers[0]
        only_numbers = numbers[~self.matches(rf"{DATE_LIKE_NUMBER}|[01](?:\.0)?", numbers)]
        rows = self._rows_but(np.concatenate([self._iso[0], only_numbers]))
        examples = self._examples(rows)
        return rows, examples, list(map(DateSplitter().split, examples.texts))

    def _rows_but(self, taken: Array) -> Array:
        left = ~self.missing
        left[taken] = False
        return np.flatnonzero(left)

    def _dates(self, spelling: Spelling) -> Reading:
        others, (_, codes, shifts), dates = self._others
        day_first = spelling.day_first
        if day_first is None:
            doubtful = np.array([bool(each and each.is_doubtful) for each in dates], bool)[codes]
            if doubtful.any():
                raise BadValue(
                    int(others[doubtful.argmax()]),
                    "could have its day or its month first. "
                    "Save the dates as year-month-day, such as 2024-03-31.",
                )
        shown = [each.clock_time(day_first is not False) if each else None for each in dates]
        known = np.array([each is not None for each in shown], dtype=bool)[codes]
        clock_times = (exact_array([each or 0 for each in shown])[codes] + shifts)[known]
        zones = exact_array([each.clock.zone if each else 0 for each in dates])[codes][known]
        iso, times = self._iso
        return self._reading(
            spelling,
            np.concatenate([iso, others[known]]),
            exact_array(np.concatenate([times, clock_times - zones])),
            np.concatenate([times, clock_times]),
        )

    def _reading(
        self, spelling: Spelling, rows: Array, values: Array, clock_times: Array | None = None
    ) -> Reading:
        """With these values at these rows, and none elsewhere."""

        def spread(some: Array) -> Array:
            everywhere = np.zeros(len(self), dtype=some.dtype)
            everywhere[rows] = some
            return everywhere

        known, values = spread(np.ones(len(rows), dtype=bool)), spread(values)
        return Reading(
            values, known, spelling, values if clock_times is None else spread(clock_times)
        )


def _traits_of_dates(clock_times: Array) -> Array:
    whole_date = (Trait.DATE | Trait.WHOLE_DATE).value
    return whole_date | traits_where((np.asarray(clock_times % DAY != 0, bool), Trait.FRACTION))


def _traits_of(text: str, date: WrittenDate | None) -> int:
    """Of a value as anything but a number. `date` is what it spells as one."""
    if date is None:
        fits = sum(each.value.value for each, read in _READERS.items() if read(text) is not None)
        return fits | Trait.WORD.value * (text == "no")  # beside NA alone, that may be Norway
    traits = Trait.DATE.value | (Trait.FRACTION.value if date.clock.shown else 0)
    if date.is_span:
        traits |= Trait.SPAN.value
    elif not isinstance(date.day, DayParts):
        traits |= Trait.PERIOD.value
    if isinstance(date.day, DayParts):
        traits |= Trait.WHOLE_DATE.value
        traits |= _ORDER_OF_DAY[date.day.day_first] if date.day.may_swap else 0
    return traits
