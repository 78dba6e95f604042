"""How a column spells its values, as one small value that adds up across the column's parts."""

from __future__ import annotations

from enum import Enum, IntFlag, auto
from typing import NamedTuple

import numpy as np

from ..data.arrays import Array
from .numbers import COMMA, EITHER_MARK, POINT

# A spreadsheet's dates of the years 1908 to 2099, as numbers of days. Years and days of the year
# are below these, and Unix times and numbers such as 20240131 or 240131 are above.
LEAST_SERIAL, GREATEST_SERIAL = 3_000, 73_051


class Trait(IntFlag):
    """What may be true of one value."""

    # What it can be read as. "2024" is both a number and a date.
    NUMBER = auto()
    DATE = auto()
    DURATION = auto()  # a time of day is one, since midnight
    MONTH = auto()
    WEEKDAY = auto()
    TRUTH = auto()
    WORD = auto()  # none of those
    # What it proves about the column, or leaves in doubt.
    DECIMAL_POINT = auto()  # as in 1.5 or 1,000,000
    DECIMAL_COMMA = auto()
    DOUBTFUL_POINT = auto()  # as in 1.250
    DOUBTFUL_COMMA = auto()
    DAY_FIRST = auto()
    MONTH_FIRST = auto()
    DOUBTFUL_DAY = auto()  # as in 03/04/2024
    # Which sort of number or date it is.
    FRACTION = auto()  # a number that is not whole, or a date with a time of day
    CODE = auto()  # see `numbers.CODE`
    SERIAL_DATE = auto()  # in the range of a spreadsheet's dates
    SERIAL_TIME = auto()  # from 0 to 1
    DOTTED_MONTH = auto()  # as in 08.2024
    WHOLE_DATE = auto()
    PERIOD = auto()  # a month, week or quarter
    SPAN = auto()  # a year, or an interval


class Meaning(Enum):
    """What a whole column is read as. Its value is the trait of a cell that can be read so."""

    NUMBER = Trait.NUMBER
    DATE = Trait.DATE
    DURATION = Trait.DURATION
    MONTH = Trait.MONTH
    WEEKDAY = Trait.WEEKDAY
    TRUTH = Trait.TRUTH
    TEXT = Trait.WORD


_MARK_PROOFS = {POINT: Trait.DECIMAL_POINT, COMMA: Trait.DECIMAL_COMMA}
_MARK_DOUBTS = {POINT: Trait.DOUBTFUL_POINT, COMMA: Trait.DOUBTFUL_COMMA}
_EITHER_PROOF = Trait.DECIMAL_POINT | Trait.DECIMAL_COMMA
_DAY_PROOFS = Trait.DAY_FIRST | Trait.MONTH_FIRST


class Spelling(NamedTuple):
    """The traits of a column's values. Nulls, blanks and words such as NA have none.

    `a | b` is the spelling of two parts together, whatever their order and however the column was
    cut. `Spelling()` is the spelling of no values.
    """

    every: int = -1  # the traits that all values have
    some: int = 0  # the traits that any value has

    @classmethod
    def of(cls, traits: Array) -> Spelling:
        """From the traits of each value."""
        if not len(traits):
            return cls()
        return cls(int(np.bitwise_and.reduce(traits)), int(np.bitwise_or.reduce(traits)))

    @classmethod
    def with_mark(cls, mark: str | None) -> Spelling:
        """With no values, but known to have this decimal mark."""
        return cls(some=_MARK_PROOFS[mark] if mark else 0)

    def __or__(self, other: Spelling) -> Spelling:
        return Spelling(self.every & other.every, self.some | other.some)

    def all_are(self, traits: int) -> bool:
        return self.every & traits == traits

    def any_is(self, traits: int) -> bool:
        return bool(self.some & traits)

    @property
    def meaning(self) -> Meaning:
        """One whole date makes a column of dates, in which any other value is then a fault."""
        are_months = self.all_are(Trait.DOTTED_MONTH) and self.any_is(Trait.CODE)
        if self.all_are(Trait.WORD):  # as is true of no values
            return Meaning.TEXT
        if self.all_are(Trait.NUMBER) and not are_months:
            return Meaning.NUMBER
        if self.all_are(Trait.DATE) or self.any_is(Trait.WHOLE_DATE):
            return Meaning.DATE
        return next((each for each in Meaning if self.all_are(each.value)), Meaning.TEXT)

    @property
    def is_uniform(self) -> bool:
        """Whether all values spell one thing other than words, so that NA among them is null."""
        return self.meaning is not Meaning.TEXT and self.all_are(self.meaning.value)

    @property
    def possible_marks(self) -> list[str]:
        """The decimal marks under which every value is a number."""
        proven = [mark for mark, proof in _MARK_PROOFS.items() if self.any_is(proof)]
        if len(proven) > 1 or not self.all_are(Trait.NUMBER):
            return []
        return proven or [POINT, COMMA]

    @property
    def proven_mark(self) -> str | None:
        return self.possible_marks[0] if len(self.possible_marks) == 1 else None

    @property
    def doubtful_marks(self) -> set[str]:
        """The marks that occur, if the values depend on which is the decimal one, as 1,234 does."""
        if self.any_is(_EITHER_PROOF):
            return set()
        return {mark for mark, doubt in _MARK_DOUBTS.items() if self.any_is(doubt)}

    @property
    def mark(self) -> str:
        """The decimal mark to read by. "1,000" is a thousand, unless another value shows not."""
        if self.some & _EITHER_PROOF == _EITHER_PROOF:
            return EITHER_MARK
        return COMMA if self.any_is(Trait.DECIMAL_COMMA) else POINT

    @property
    def day_first(self) -> bool | None:
        """None if no value shows it."""
        return self.any_is(Trait.DAY_FIRST) if self.any_is(_DAY_PROOFS) else None

    @property
    def is_in_doubt(self) -> bool:
        """Whether some value would be read otherwise, given a proof that the column lacks."""
        days = self.any_is(Trait.DOUBTFUL_DAY) and self.day_first is None
        return days or bool(self.doubtful_marks)

    def settled_by(self, other: Spelling) -> Spelling:
        """With the other's decimal mark and order of day and month, where it shows none itself."""
        some = self.some
        for proofs in (_EITHER_PROOF, _DAY_PROOFS):
            if not some & proofs and other.some & proofs != proofs:
                some |= other.some & proofs
        return self._replace(some=some)

    def notices(self, column: str, meaning: Meaning, rare_only: bool = True) -> list[str]:
        """Of what reading as this meaning assumes. `column` is how a message names it.

        `rare_only` leaves out the rules that sorting follows as a matter of course.
        """
        notices = []
        partial = self.any_is(Trait.PERIOD) and self.any_is(Trait.WHOLE_DATE) and not rare_only
        if meaning is Meaning.DATE and (partial or self.any_is(Trait.SPAN)):
            notices.append(
                f"Intervals and partial dates in {column} were taken at their start. If that is "
                "too coarse, give those rows whole dates, or leave them out."
            )
        if meaning is Meaning.NUMBER and COMMA in self.doubtful_marks and not rare_only:
            notices.append(
                f"The commas in {column} were taken to set off thousands. If they are decimal "
                "commas, save the numbers with a decimal point."
            )
        return notices


def traits_of_numbers(numbers: Array) -> Array:
    """The traits that follow from their values, however they were written."""
    values = numbers.astype(float)
    with np.errstate(invalid="ignore"):
        is_serial = (values >= LEAST_SERIAL) & (values < GREATEST_SERIAL)
        return Trait.NUMBER.value | traits_where(
            (values != np.floor(values), Trait.FRACTION),
            (is_serial, Trait.SERIAL_DATE),
            ((values >= 0) & (values < 1), Trait.SERIAL_TIME),
        )


def traits_where(*cases: tuple[Array, int]) -> Array:
    """For each value, the traits whose masks are true for it."""
    return np.asarray(sum(mask * np.int32(traits) for mask, traits in cases))
