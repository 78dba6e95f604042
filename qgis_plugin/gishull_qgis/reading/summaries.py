"""`SUMMARIES`: one value of a field for each group, such as its first date or its mean."""

from __future__ import annotations

import math
from typing import Any, Callable

import numpy as np
from qgis.core import QgsField

from ..compat import has_type, is_null, new_field
from ..core.columns import aggregates
from ..core.columns.aggregates import ARITHMETIC, COMPARING
from ..core.columns.reading import CodedColumn
from ..core.columns.spelling import Meaning, Trait
from ..core.data.arrays import Array
from ..core.diagnostics import Diagnostics
from ..core.errors import HullError

_WHOLE_TYPES = ("Bool", "Int", "UInt", "LongLong", "ULongLong")


class Summary:
    """It holds the field's values, as what a text spells is known only from all of them."""

    def __init__(self, fields: Any, position: int, function: str) -> None:
        self.position, self._function = position, function
        self._source = source = fields[position]
        self._is_whole = has_type(source, *_WHOLE_TYPES)
        self.values: list[Any] = []  # of each row that has been read
        name = f"{source.name()}_{function}"
        is_nested = has_type(source, "List", "StringList", "Map")
        may_be_numbers = self._is_whole or has_type(source, "Double", "String")
        if (function in ARITHMETIC and not may_be_numbers) or (function in COMPARING and is_nested):
            raise self._unfit(f"values of type {source.typeName()}")
        if function == "count" or (function == "sum" and self._is_whole):
            self.field = new_field(name, "LongLong")
        elif function in ARITHMETIC:
            self.field = new_field(name, "Double")
        else:
            self.field = QgsField(source)
            self.field.setName(name)
            self.field.setAlias("")

    def per_group(
        self, groups: Array, count: int, name_row: Callable[[int], str], diagnostics: Diagnostics
    ) -> list[Any]:
        """By the group's number, given that of each row."""
        keys: list[Any] = [None if is_null(each) else each for each in self.values]
        if has_type(self._source, "String"):
            keys = self._spelled(keys, name_row, diagnostics)
        rows = [row for row, key in enumerate(keys) if key is not None]
        if self._function in (*ARITHMETIC, "count"):
            members: list[list[Any]] = [[] for _ in range(count)]
            for row, group in zip(rows, groups[rows].tolist()):
                members[group].append(keys[row])
            return list(map(self._total, members))
        if self._function in COMPARING:
            rows.sort(key=keys.__getitem__)
        chosen = aggregates.chosen_rows(self._function, groups, np.array(rows, dtype=np.int64))
        found = dict(zip(groups[chosen].tolist(), chosen.tolist()))
        return [self.values[found[k]] if k in found else None for k in range(count)]

    def _spelled(
        self, texts: list[Any], name_row: Callable[[int], str], diagnostics: Diagnostics
    ) -> list[Any]:
        """The numbers or dates that the texts spell, with None for NA. Words stay as they are."""
        name = self._source.name()
        column = CodedColumn.of_values(name, texts)
        spelling, needs_values = column.spelling, self._function in (*ARITHMETIC, *COMPARING)
        if self._function in ARITHMETIC and spelling.meaning is not Meaning.NUMBER:
            if spelling.some:
                raise self._unfit("text")
            return [None] * len(texts)
        if spelling.is_uniform and not needs_values:
            is_missing = np.append(column.texts.missing, True)[column.codes]
            return [None if missing else text for text, missing in zip(texts, is_missing.tolist())]
        if needs_values and spelling.meaning is not Meaning.TEXT:
            read = column.read_text(spelling.meaning, repr(name), name_row).take(column.codes)
            return [key if known else None for key, known in zip(read.values.tolist(), read.known)]
        if needs_values and spelling.any_is(Trait.NUMBER):
            diagnostics.note(aggregates.compared_as_text(name, "filter the layer"))
        return texts

    def _total(self, numbers: list[Any]) -> float | None:
        if self._function == "count":
            return len(numbers)
        total = sum(numbers) if self._is_whole else math.fsum(numbers)
        if self._function == "mean":
            return total / len(numbers) if numbers else None
        if self._is_whole and not -(2**63) <= total < 2**63:
            raise aggregates.sum_too_large(self._source.name())
        return total

    def _unfit(self, holds: str) -> HullError:
        return aggregates.unfit_function(self._function, self._source.name(), holds)
