"""Columns whose values cast doubt on a grouped result. The rows stay, with a notice.

Movebank marks the fixes that should not count, and Darwin Core the places where a species was
looked for and not found. A column of animals or species shows that a layer is not one group.
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from typing import Any, Callable, NamedTuple

import numpy as np

from ..data.arrays import Array
from ..errors import shown
from .words import FALSE_WORDS, TRUE_WORDS, tidied

# A column's distinct values, and for each row the number of its value. A null's is -1.
Coded = tuple[Sequence[Any], Array]

HIDDEN, OUTLIER, VALID, ABSENT = range(4)
# By the letters of a column's name: what it marks, and the values that set the mark.
_MARKS = {
    "visible": (HIDDEN, FALSE_WORDS),
    "algorithmmarkedoutlier": (OUTLIER, TRUE_WORDS),
    "importmarkedoutlier": (OUTLIER, TRUE_WORDS),
    "manuallymarkedoutlier": (OUTLIER, TRUE_WORDS),
    "manuallymarkedvalid": (VALID, TRUE_WORDS),  # which overrules the marks of an outlier
    "occurrencestatus": (ABSENT, ("absent", "notdetected", "not detected")),
}
_IDENTITIES = (
    *("individuallocalidentifier", "individualid", "individual", "animalid", "animal"),
    *("taglocalidentifier", "species", "speciesname", "scientificname", "sciname", "binomial"),
    *("individualtaxoncanonicalname", "taxon"),
)


def _letters_of(name: Hashable) -> str:
    return re.sub(r"[\W_]", "", str(name)).lower()


class Mark(NamedTuple):
    column: Hashable
    values: list[Any]  # those that were found to set it

    @property
    def words(self) -> list[str]:
        """As a condition's LOWER gives them. It spells a whole number with no fraction."""
        words = {str(value).lower() for value in self.values}
        return sorted(words | {word.removesuffix(".0") for word in words})


class Doubt(NamedTuple):
    """Rows that have one of `marks`, or one of `outliers` and none of `valid`."""

    what: str  # completes "Rows ..."
    rows: int
    first_row: str
    marks: list[Mark]
    outliers: list[Mark]
    valid: list[Mark]

    @property
    def counted(self) -> str:
        return f"Rows {self.what}: {self.rows:,}, first {self.first_row}."

    def sql(self, quoted: Callable[[str], str]) -> str:
        """A condition that is true for all other rows, given how to spell a field's name."""

        def test(mark: Mark, operator: str) -> str:
            words = ", ".join(f"'{word}'" for word in mark.words)
            return f"COALESCE(LOWER({quoted(str(mark.column))}), '') {operator} ({words})"

        tests = [test(mark, "NOT IN") for mark in self.marks]
        usual = " AND ".join(test(mark, "NOT IN") for mark in self.outliers)
        if usual and self.valid:
            usual = f"({' OR '.join([usual, *(test(mark, 'IN') for mark in self.valid)])})"
        return " AND ".join(filter(None, [*tests, usual]))


class RowMarks:
    """Counts the marked rows of a layer with these columns, a batch at a time."""

    def __init__(self, names: Sequence[Hashable]) -> None:
        self._names = names
        letters = dict(enumerate(map(_letters_of, names)))
        self._marks = {k: _MARKS[each] for k, each in letters.items() if each in _MARKS}
        self.positions = list(self._marks)
        self._found: dict[int, list[Any]] = {k: [] for k in self._marks}
        self._rows, self._first_rows = [0, 0], ["", ""]  # of flagged fixes, and of absences

    def observe(self, coded: Callable[[int], Coded], name_row: Callable[[int], str]) -> None:
        """`coded` gives the batch's column at a position, and `name_row` counts within it."""
        is_set: list[Any] = [False] * 4
        for position, (kind, words) in self._marks.items():
            values, codes = coded(position)
            setting = [k for k, value in enumerate(values) if tidied(value) in words]
            if setting:
                is_set[kind] = is_set[kind] | np.isin(codes, setting)
                found = self._found[position]
                found += [values[k] for k in setting if values[k] not in found]
        flagged = is_set[HIDDEN] | (is_set[OUTLIER] & np.logical_not(is_set[VALID]))
        for k, rows in enumerate(map(np.flatnonzero, (flagged, is_set[ABSENT]))):
            if len(rows):
                self._rows[k] += len(rows)
                self._first_rows[k] = self._first_rows[k] or name_row(int(rows[0]))

    def doubts(self) -> list[Doubt]:
        marks: list[list[Mark]] = [[], [], [], []]
        for position, values in self._found.items():
            marks[self._marks[position][0]] += [Mark(self._names[position], values)] * bool(values)
        flagged, absent = zip(self._rows, self._first_rows)
        doubts = [
            Doubt("marked as not visible or as outliers", *flagged, *marks[:ABSENT]),
            Doubt("that record an absence", *absent, marks[ABSENT], [], []),
        ]
        return [doubt for doubt in doubts if doubt.rows]


def kept_notice(counts: Sequence[str], remedy: str) -> str:
    """One for all doubtful rows, so that one remedy leaves them all out."""
    return f"{' '.join(counts)} They were kept. To leave them out, use {remedy}"


def identity_positions(names: Sequence[Hashable]) -> list[int]:
    """The columns that tell animals or species apart, the likeliest first."""
    letters = list(map(_letters_of, names))
    return [k for wanted in _IDENTITIES for k, each in enumerate(letters) if each == wanted]


class Identities:
    """Looks, a batch at a time, for a sign that a layer which is taken as one group is not one."""

    def __init__(self, names: Sequence[Hashable]) -> None:
        self._names = names
        self.positions = identity_positions(names)
        self._values: dict[int, set[Any]] = {k: set() for k in self.positions}

    def observe(self, coded: Callable[[int], Coded]) -> None:
        for position, values in self._values.items():
            if len(values) < 2:
                values.update(coded(position)[0][:2])

    def notices(self) -> list[str]:
        several = [k for k, values in self._values.items() if len(values) > 1]
        return [one_group_notice(self._names[k]) for k in several[:1]]


def one_group_notice(name: Hashable) -> str:
    return (
        f"The whole layer was taken as one group, though {shown(name)} has several values. "
        f"For a result for each, use by={shown(name)}."
    )
