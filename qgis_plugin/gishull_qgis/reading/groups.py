"""Numbers the groups of a stream of features, and keeps what their rows start with."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Callable

import numpy as np
from qgis.core import QgsFeature, QgsField

from ..compat import has_type, is_null, python_value
from ..core.columns.keys import blank_key_notices, look_alike_notices
from ..core.data.arrays import Array
from ..core.diagnostics import Diagnostics
from ..core.errors import group_name
from ..text import as_text
from .expression import KEY_NAME, GroupExpression, field_for
from .summaries import Summary

Key = tuple[Any, ...]


class Groups:
    """A feature's key is its values in some fields, and then that of the expression."""

    def __init__(
        self,
        fields: Any,
        key_fields: list[int],
        expression: GroupExpression | None,
        kept_fields: list[int],
        summaries: list[Summary],
    ) -> None:
        self.key_fields, self.expression, self.summaries = key_fields, expression, summaries
        self.kept_fields = [k for k in kept_fields if k not in key_fields]
        self._names = [fields[k].name() for k in key_fields] + [KEY_NAME] * bool(expression)
        self.key_size = len(self._names)
        self._numbers: dict[Key, int] = {}
        # By group number: its key as the layer has it, each kept field's first value, and at the
        # end its summaries.
        self.values: list[list[Any]] = []
        self._unfilled: dict[int, list[int]] = {}  # where those values are still NULL
        self._of_rows: list[Array] = []  # the group of each row, if summaries need it

    @property
    def has_key(self) -> bool:
        return bool(self._names)

    def key_of(self, feature: QgsFeature) -> list[Any]:
        key = [feature[k] for k in self.key_fields]
        return [*key, self.expression.value_for(feature)] if self.expression else key

    def number(self, rows: Sequence[list[Any]]) -> Array:
        """The group of each row, which starts with its key and then its kept fields."""
        return np.fromiter(map(self._number, rows), np.int64, len(rows))

    def summarize(self, numbers: Array, column: Callable[[int], list[Any]]) -> None:
        """Take in a batch, of which `column` gives the values of the field at a position."""
        if self.summaries:
            self._of_rows.append(numbers)
        for summary in self.summaries:
            summary.values += column(summary.position)

    def _number(self, values: list[Any]) -> int:
        key_size = self.key_size
        number = self._numbers.setdefault(tuple(map(hashable, values[:key_size])), len(self.values))
        if number == len(self.values):
            key = [None if is_null(each) else each for each in values[:key_size]]
            self.values.append(key + [None] * len(self.kept_fields))
            self._unfilled[number] = list(range(key_size, len(self.values[number])))
        if number in self._unfilled:
            self._fill(number, values)
        return number

    def _fill(self, number: int, values: list[Any]) -> None:
        for k in self._unfilled.pop(number):
            if is_null(values[k]):
                self._unfilled.setdefault(number, []).append(k)
            else:
                self.values[number][k] = values[k]

    def finish(
        self, sizes: Array, name_row: Callable[[int], str], diagnostics: Diagnostics
    ) -> QgsField | None:
        """Once all are read, and `sizes` counts each group's. Returns the expression's field."""
        for summary in self.summaries:
            found = summary.per_group(np.hstack(self._of_rows), len(sizes), name_row, diagnostics)
            for row, value in zip(self.values, found):
                row.append(value)
        for name, values in zip(self._names, zip(*self._numbers)):
            blank = [
                each is None or (isinstance(each, str) and not each.strip()) for each in values
            ]
            rows = int(sizes[np.array(blank)].sum())
            diagnostics.note(*look_alike_notices(name, set(values)), *blank_key_notices(name, rows))
        if self.expression is None:
            return None
        at = len(self.key_fields)
        field = field_for(values[at] for values in self.values)
        if has_type(field, "String"):
            for row in self.values:
                row[at] = as_text(row[at])
        return field

    def expression_value(self, number: int) -> list[Any]:
        """As the end of a row's attributes, so empty if there is no expression."""
        return self.values[number][len(self.key_fields) : self.key_size]

    def in_key_order(self) -> list[int]:
        keys = list(self._numbers)
        return sorted(range(len(keys)), key=lambda number: _sort_key(keys[number]))

    def name(self, number: int) -> str:
        key = self.values[number][: self.key_size]
        return group_name(tuple(map(python_value, key)))


def hashable(value: Any) -> Any:
    """An attribute as part of a key, with None for every spelling of NULL."""
    if type(value) in (str, int):
        return value
    if is_null(value):
        return None
    if isinstance(value, dict):
        return tuple((name, hashable(value[name])) for name in sorted(value))
    return tuple(map(hashable, value)) if isinstance(value, list) else value


def _sort_key(key: Key) -> list[tuple[bool, str, Any]]:
    """Puts NULL last, and never compares values of kinds that have no order between them."""
    return [
        (
            value is None,
            "number" if isinstance(value, (int, float)) else type(value).__name__,
            _sort_key(value) if isinstance(value, tuple) else value,
        )
        for value in key
    ]
