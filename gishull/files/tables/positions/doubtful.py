"""Rows that are probably not meant to count. They stay, with advice on how to leave them out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ....core.columns.marks import RowMarks, kept_notice
from ...where.advice import all_of, field_sql, where_flag
from ...where.condition import Condition


class Doubt(NamedTuple):
    counted: str  # a sentence that says which rows, and how many
    sql: str  # true for all other rows


def doubt_notices(others: Sequence[Doubt], marks: RowMarks, given: Condition | None) -> list[str]:
    """One for them all, since the flag takes only one condition."""
    doubts = [*others, *(Doubt(each.counted, each.sql(field_sql)) for each in marks.doubts())]
    if not doubts:
        return []
    flag = where_flag(all_of([doubt.sql for doubt in doubts]), given)
    return [kept_notice([doubt.counted for doubt in doubts], flag)]
