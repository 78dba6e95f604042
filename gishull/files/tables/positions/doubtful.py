"""Rows that are probably not meant to count. They stay, with advice on how to leave them out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....core.columns.words import FALSE_WORDS, TRUE_WORDS
from ....core.data.arrays import Array
from ...where.advice import all_of, field_sql, where_flag
from ...where.condition import Condition
from ..cells import CellBlock
from ..geometry_columns import words_of

_VISIBLE, _VALID = "visible", "manuallymarkedvalid"
# Movebank's columns, without their punctuation, and the values that set each mark.
_MARKS = {
    _VISIBLE: FALSE_WORDS,
    "algorithmmarkedoutlier": TRUE_WORDS,
    "importmarkedoutlier": TRUE_WORDS,
    "manuallymarkedoutlier": TRUE_WORDS,
    _VALID: TRUE_WORDS,  # which overrules the marks of an outlier
}


class Doubt(NamedTuple):
    what: str  # completes "Rows ..."
    rows: int
    first_row: int
    sql: str  # true for all other rows


def doubt_notices(doubts: Sequence[Doubt], given: Condition | None) -> list[str]:
    """One for them all, since the flag takes only one condition."""
    if not doubts:
        return []
    counts = [f"Rows {d.what}: {d.rows:,}, first row {d.first_row}." for d in doubts]
    flag = where_flag(all_of([doubt.sql for doubt in doubts]), given)
    return [f"{' '.join(counts)} They were kept. To leave them out, use {flag}"]


class MovebankMarks:
    """Counts the rows that Movebank marks as not visible, or as outliers."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = names
        kinds = ("".join(words_of(name)) for name in names)
        self._kinds = {k: kind for k, kind in enumerate(kinds) if kind in _MARKS}
        self.positions = list(self._kinds)
        self._spellings: dict[int, set[str]] = {k: set() for k in self._kinds}  # of set marks
        self._rows = self._first_row = 0

    def observe(self, block: CellBlock) -> None:
        hidden, outliers, valid = np.zeros((3, len(block.row_numbers)), dtype=bool)
        for k, kind in self._kinds.items():
            marks = hidden if kind == _VISIBLE else valid if kind == _VALID else outliers
            marks |= self._is_set(block, k)
        if len(rows := block.row_numbers[hidden | (outliers & ~valid)]):
            self._rows += len(rows)
            self._first_row = self._first_row or rows[0]

    def doubts(self) -> list[Doubt]:
        if not self._rows:
            return []
        used = [k for k in self._kinds if self._spellings[k]]
        visible = [self._test(k, "NOT IN") for k in used if self._kinds[k] == _VISIBLE]
        valid = [self._test(k, "IN") for k in used if self._kinds[k] == _VALID]
        usual = [self._test(k, "NOT IN") for k in used if self._kinds[k] not in (_VISIBLE, _VALID)]
        sql = all_of(visible + [" OR ".join([all_of(usual), *valid])] * bool(usual))
        return [Doubt("marked as not visible or as outliers", self._rows, self._first_row, sql)]

    def _is_set(self, block: CellBlock, position: int) -> Array:
        text, words = block.text(position), _MARKS[self._kinds[position]]
        found = [cell for cell in pc.unique(text).to_pylist() if cell and cell.lower() in words]
        self._spellings[position].update(map(str.lower, found))
        return np.asarray(pc.is_in(text, pa.array(found, pa.string())))

    def _test(self, position: int, operator: str) -> str:
        words = self._spellings[position]
        words = words | {word.removesuffix(".0") for word in words}  # as a number is spelled
        spellings = ", ".join(f"'{word}'" for word in sorted(words))
        return f"COALESCE(LOWER({field_sql(self._names[position])}), '') {operator} ({spellings})"
