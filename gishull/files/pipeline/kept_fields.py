"""`--keep`: one value of a field for each group, worked out as the rows stream past.

Each batch shrinks to a partial result for each of its groups. The same step joins partial results,
so memory goes by the number of groups and not of rows.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.columns import aggregates
from ...core.columns.aggregates import ARITHMETIC, COMPARING, FUNCTIONS, JOINED_BY
from ...core.columns.spelling import Meaning, Trait
from ...core.data.arrays import Array
from ...core.diagnostics import warn
from ..arrow.texts import is_null_word, without_null_words
from ..arrow.types import comparable, decoded_type
from ..layers.field_names import field_position, split_suffix
from ..layers.layer import BATCH_ROWS
from ..layers.spelled_field import SpelledField

_WIDE_INTEGER = pa.decimal128(38, 0)  # in which no sum of 64-bit integers overflows


def kept_fields(
    schema: pa.Schema, keep: Sequence[str], keys: list[int], spelled: Callable[[int], SpelledField]
) -> list[KeptField]:
    """What each `--keep` asks for. A repeat is left out, and so is a key, which is kept anyway."""
    wanted = []
    for text in keep:
        name, function = split_suffix(text, schema.names, FUNCTIONS)
        if function is not None and function not in FUNCTIONS:
            raise aggregates.unknown_function(function)
        position = field_position(schema, name, "keep", nested=True)
        if function or position not in keys:
            wanted.append((position, function))
    return [KeptField(schema.field(k), spelled(k), each) for k, each in dict.fromkeys(wanted)]


class _Partial(NamedTuple):
    """Values that are not null, each with its group."""

    groups: Array
    values: pa.Array
    keys: Array | None  # what the values spell, if they are text that is compared by that

    def reduced(self, function: str) -> _Partial:
        """With each group only once."""
        if function == "sum":
            table = pa.table({"group": self.groups, "value": self.values})
            sums = table.group_by("group", use_threads=False).aggregate([("value", "sum")])
            return _Partial(sums["group"].to_numpy(), sums["value_sum"].combine_chunks(), None)
        order = np.arange(len(self.groups))
        if self.keys is not None:
            order = np.argsort(self.keys, kind="stable")
        elif function in COMPARING:
            order = pc.sort_indices(self.values).to_numpy().astype(np.int64)
        rows = aggregates.chosen_rows(function, self.groups, order)
        keys = None if self.keys is None else self.keys[rows]
        return _Partial(self.groups[rows], self.values.take(rows), keys)

    @classmethod
    def concatenate(cls, parts: list[_Partial]) -> _Partial:
        groups, values, keys = zip(*parts)
        joined = None if keys[0] is None else np.concatenate(keys)
        return cls(np.concatenate(groups), pa.concat_arrays(values), joined)


class KeptField:
    """One function of a field. With none, it is the first value under the field's own name."""

    def __init__(self, source: pa.Field, spelled: SpelledField, function: str | None) -> None:
        self._spelled, self._function = spelled, function or "first"
        self._type = decoded_type(source.type)
        name = f"{source.name}_{function}" if function else source.name
        self.field = self._result_field(source).with_name(name)
        self._partials: dict[str, list[_Partial]] = {part: [] for part in FUNCTIONS[self._function]}
        self._waiting = 0

    def add(self, batch: pa.RecordBatch, groups: Array, first_row: int) -> None:
        column, keys = comparable(batch.column(self._spelled.position)), None
        if self._spelled.is_text:
            column, keys = self._read(column, first_row)
        rows = np.flatnonzero(column.is_valid().to_numpy(zero_copy_only=False))
        own = _Partial(groups[rows], column.take(rows), None if keys is None else keys[rows])
        for part, partials in self._partials.items():
            partials.append(self._started(part, own).reduced(JOINED_BY[part]))
        self._waiting += len(partials[-1].groups) + 1
        # The first partial is the last join's. Letting the others outgrow it keeps the work linear.
        if self._waiting > BATCH_ROWS + 2 * len(partials[0].groups):
            self._join()

    def values(self, count: int) -> pa.Array:
        """The final value of each of so many groups, by its number."""
        if not all(self._partials.values()):
            return pa.nulls(count, self.field.type)
        self._join()
        parts = []
        for (whole,) in self._partials.values():
            places = np.full(count, -1)
            places[whole.groups] = np.arange(len(whole.groups))
            parts.append(whole.values.take(pa.array(places, mask=places < 0)))
        values = aggregates.finished(self._function, parts, pc.divide)
        if self._function not in ("sum", "count"):
            return values
        try:
            return values.cast(self.field.type).fill_null(0)  # as in pandas
        except pa.ArrowInvalid:
            raise aggregates.sum_too_large(self._spelled.name) from None

    def _read(self, text: pa.Array, first_row: int) -> tuple[pa.Array, Array | None]:
        """The text with null for NA, unless it is all words; and if it matters, what it spells."""
        needs_values = self._function in (*ARITHMETIC, *COMPARING)
        if not (needs_values or is_null_word(text).true_count):  # which spares reading the layer
            return text, None
        spelling = self._spelled.spelling
        if spelling.is_uniform or (needs_values and spelling.meaning is not Meaning.TEXT):
            keys = self._spelled.read(text, first_row).values if needs_values else None
            return without_null_words(text), keys
        if self._function in ARITHMETIC:  # of a field with no values
            return without_null_words(text), np.zeros(len(text))
        if needs_values and spelling.any_is(Trait.NUMBER):
            warn(aggregates.compared_as_text(self._spelled.name, "use --where"))
        return text, None

    def _started(self, part: str, rows: _Partial) -> _Partial:
        """Each row as a partial result of its own."""
        values = rows.values
        if part == "count":
            values = pa.array(np.ones(len(values), dtype=np.int64))
        elif part == "sum" and rows.keys is not None:
            values = pa.array(rows.keys.astype(float))
        elif part == "sum" and self.field.type == pa.int64():
            values = values.cast(pa.int8()) if pa.types.is_boolean(values.type) else values
            values = values.cast(_WIDE_INTEGER)
        elif part == "sum":
            values = values.cast(pa.float64(), safe=False)
        return rows._replace(values=values)

    def _join(self) -> None:
        for part, partials in self._partials.items():
            partials[:] = [_Partial.concatenate(partials).reduced(JOINED_BY[part])]
        self._waiting = 0

    def _result_field(self, source: pa.Field) -> pa.Field:
        """A function that does not fit the field is an error."""
        own, function = self._type, self._function
        is_whole = pa.types.is_integer(own) or pa.types.is_boolean(own)
        if function == "count" or (function == "sum" and is_whole):
            return pa.field("", pa.int64())
        if function not in ARITHMETIC:
            if not (function in COMPARING and pa.types.is_nested(own)):
                return source.with_type(own)
        elif self._spelled.is_text:
            if self._spelled.spelling.meaning is Meaning.NUMBER or not self._spelled.spelling.some:
                return pa.field("", pa.float64())
        elif is_whole or pa.types.is_floating(own) or pa.types.is_decimal(own):
            return pa.field("", pa.float64())
        holds = "text" if self._spelled.is_text else f"values of type {own}"
        raise aggregates.unfit_function(function, source.name, holds)
