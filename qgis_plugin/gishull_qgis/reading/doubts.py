"""What a layer's own fields say against a grouped result, with advice in QGIS's terms."""

from __future__ import annotations

from typing import Any, Callable

from qgis.core import QgsExpression

from ..core.columns.marks import Coded, Identities, RowMarks, kept_notice
from ..core.columns.reading import coded_values
from ..core.jobs.job import Job
from .groups import hashable


class FieldDoubts:
    def __init__(self, names: list[str], job: Job, has_keys: bool) -> None:
        self._marks = RowMarks(names if job.joins_rows else [])
        self._identities = Identities(names if job.operation.always_groups and not has_keys else [])
        self.positions: list[int] = [*self._marks.positions, *self._identities.positions]

    def observe(self, column: Callable[[int], list[Any]], name_row: Callable[[int], str]) -> None:
        """`column` gives a batch's values of the field at a position."""

        def coded(position: int) -> Coded:
            return coded_values(map(hashable, column(position)))

        self._marks.observe(coded, name_row)
        self._identities.observe(coded)

    def notices(self) -> list[str]:
        notices: list[str] = self._identities.notices()
        if doubts := self._marks.doubts():
            others = " AND ".join(each.sql(_text_of) for each in doubts)
            remedy = f"Extract by expression first, with {others}"
            notices.insert(0, kept_notice([each.counted for each in doubts], remedy))
        return notices


def _text_of(field: str) -> str:
    """Without `to_string`, QGIS leaves the test to a GeoPackage, in which false is 0."""
    return f"to_string({QgsExpression.quotedColumnRef(field)})"
