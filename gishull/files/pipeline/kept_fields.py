"""`--keep`: one value of a field for each group, worked out as the rows stream past.

Each function shrinks a batch to a partial result for each of its groups. The same step joins
partial results, so memory goes by the number of groups and not of rows.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import partial
from typing import Callable, NamedTuple, Protocol

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.columns.aggregates import ARITHMETIC, FUNCTIONS, unfit_function, unknown_function
from ...core.columns.reading import Meaning
from ...core.data.arrays import Array
from ...core.errors import HullError
from ..arrow.types import comparable, decoded_type, is_text
from ..layers.field_names import field_position, split_suffix
from ..layers.layer import BATCH_ROWS
from .spelled_values import SpelledValues, Surveys, without_null_words

_WIDE_INTEGER = pa.decimal128(38, 0)  # in which no sum of 64-bit integers overflows


def kept_fields(
    schema: pa.Schema, keep: Sequence[str], key_positions: list[int], surveys: Surveys
) -> list[KeptField]:
    """What each `--keep` asks for. A repeat is left out, and so is a key, which is kept anyway."""
    wanted = []
    for text in keep:
        name, function = split_suffix(text, schema.names, FUNCTIONS)
        if function is not None and function not in FUNCTIONS:
            raise unknown_function(function)
        position = field_position(schema, name, "keep", nested=True)
        if function or position not in key_positions:
            wanted.append((position, function))
    return [_kept(schema, *each, surveys) for each in dict.fromkeys(wanted)]


def _kept(schema: pa.Schema, position: int, function: str | None, surveys: Surveys) -> KeptField:
    kind = _Total if function in (*ARITHMETIC, "count") else _Choice
    reduction = partial(kind, schema.field(position), position, function)
    if not is_text(decoded_type(schema.types[position])):
        return reduction()
    if function not in ("min", "max", *ARITHMETIC):
        return _EitherWay(reduction(), reduction(skips_null_words=True), partial(surveys, position))
    spelled = surveys(position)
    # A field with no values may be text for want of any, and still has a sum.
    if spelled.is_plain_text and function not in ARITHMETIC:
        return reduction()
    return reduction(spelled, skips_null_words=True)


class KeptField(Protocol):
    """One field of the result."""

    field: pa.Field

    def restart(self) -> None: ...

    def add(self, batch: pa.RecordBatch, groups: Array, first_row: int) -> None: ...

    def values(self, order: Array) -> pa.Array:
        """The final value of each group. `order` lists the numbers of all groups."""


class _EitherWay:
    """Text in which "NA" is null if the rest spells dates or numbers, and otherwise a word.

    Both results are worked out, so the layer is read again to choose only if they differ.
    """

    def __init__(
        self, as_words: KeptField, as_nulls: KeptField, survey: Callable[[], SpelledValues]
    ) -> None:
        self.field = as_words.field
        self._both, self._survey = (as_words, as_nulls), survey

    def restart(self) -> None:
        for each in self._both:
            each.restart()

    def add(self, batch: pa.RecordBatch, groups: Array, first_row: int) -> None:
        for each in self._both:
            each.add(batch, groups, first_row)

    def values(self, order: Array) -> pa.Array:
        as_words, as_nulls = (each.values(order) for each in self._both)
        return as_words if as_words.equals(as_nulls) or self._survey().is_plain_text else as_nulls


class _Partial(NamedTuple):
    """Values that are not null, each with its group."""

    groups: Array
    values: pa.Array
    numbers: Array  # for a chosen value, its row; for a sum, how many values it adds up

    def take(self, which: Array) -> _Partial:
        return _Partial(self.groups[which], self.values.take(which), self.numbers[which])


class _Reduction(ABC):
    """One function of a field. With none, it is the first value under the field's own name.

    `spelled` is for text that is to be compared or added as what it spells.
    """

    def __init__(
        self,
        source: pa.Field,
        position: int,
        function: str | None,
        spelled: SpelledValues | None = None,
        skips_null_words: bool = False,
    ) -> None:
        self._source, self._position, self._function = source, position, function or "first"
        self._spelled, self._skips_null_words = spelled, skips_null_words
        self._type = decoded_type(source.type)
        name = f"{source.name}_{function}" if function else source.name
        self.field = self._result_field().with_name(name)
        self.restart()

    def restart(self) -> None:
        self._parts: list[_Partial] = []
        self._waiting = 0

    def add(self, batch: pa.RecordBatch, groups: Array, first_row: int) -> None:
        column = comparable(batch.column(self._position))
        if self._skips_null_words:
            column = without_null_words(column)
        rows = np.flatnonzero(column.is_valid().to_numpy(zero_copy_only=False))
        own = _Partial(groups[rows], column.take(rows), first_row + rows)
        self._parts.append(self._shrunk(self._started(own)))
        self._waiting += len(self._parts[-1].groups) + 1
        # The first part is the last join's. Letting the others outgrow it keeps the work linear.
        if self._waiting > BATCH_ROWS + 2 * len(self._parts[0].groups):
            self._join()

    def values(self, order: Array) -> pa.Array:
        if not self._parts:
            return pa.nulls(len(order), self.field.type)
        whole = self._join()
        places = np.full(len(order), -1)
        places[whole.groups] = np.arange(len(whole.groups))
        places = pa.array(places[order], mask=places[order] < 0)
        return self._finished(whole.values.take(places), pa.array(whole.numbers).take(places))

    def _join(self) -> _Partial:
        groups, values, numbers = zip(*self._parts)
        joined = _Partial(np.concatenate(groups), pa.concat_arrays(values), np.concatenate(numbers))
        self._parts, self._waiting = [self._shrunk(joined)], 0
        return self._parts[0]

    def _unfit(self) -> HullError:
        holds = "text" if is_text(self._type) else f"values of type {self._type}"
        return unfit_function(self._function, self._source.name, holds)

    def _started(self, rows: _Partial) -> _Partial:
        """Each row as a partial result of its own."""
        return rows

    def _finished(self, values: pa.Array, numbers: pa.Array) -> pa.Array:
        return values

    @abstractmethod
    def _result_field(self) -> pa.Field:
        """It raises if the function does not fit the field."""

    @abstractmethod
    def _shrunk(self, part: _Partial) -> _Partial:
        """With each group only once."""


class _Choice(_Reduction):
    """`first`, `last`, `min` and `max`, which choose one of the group's own values."""

    def _result_field(self) -> pa.Field:
        if self._function in ("min", "max") and pa.types.is_nested(self._type):
            raise self._unfit()
        return self._source.with_type(self._type)

    def _shrunk(self, part: _Partial) -> _Partial:
        if self._function in ("first", "last"):
            order = np.arange(len(part.groups))
        elif self._spelled is None:
            order = pc.sort_indices(part.values).to_numpy().astype(np.int64)
        else:
            order = np.argsort(self._spelled.keys(part.values, part.numbers), kind="stable")
        if self._function in ("last", "max"):
            order = order[::-1]
        return part.take(order[np.unique(part.groups[order], return_index=True)[1]])


class _Total(_Reduction):
    """`sum`, `mean` and `count`. As in pandas, no values have a sum of 0, and no mean."""

    def _result_field(self) -> pa.Field:
        own = self._type
        if self._function == "count":
            return pa.field("", pa.int64())
        spells_numbers = self._spelled is not None and self._spelled.meaning is Meaning.NUMBER
        is_whole = pa.types.is_integer(own) or pa.types.is_boolean(own)
        if not (
            is_whole or spells_numbers or pa.types.is_floating(own) or pa.types.is_decimal(own)
        ):
            raise self._unfit()
        return pa.field("", pa.int64() if is_whole and self._function == "sum" else pa.float64())

    def _started(self, rows: _Partial) -> _Partial:
        values, ones = rows.values, np.ones(len(rows.groups), dtype=np.int64)
        if self._function == "count":
            values = pa.array(ones)
        elif self._spelled is not None:
            values = pa.array(self._spelled.keys(values, rows.numbers).astype(float))
        elif self.field.type == pa.int64():
            values = values.cast(pa.int8()) if pa.types.is_boolean(values.type) else values
            values = values.cast(_WIDE_INTEGER)
        else:
            values = values.cast(pa.float64(), safe=False)
        return _Partial(rows.groups, values, ones)

    def _shrunk(self, part: _Partial) -> _Partial:
        table = pa.table(part._asdict()).group_by("groups", use_threads=False)
        sums = table.aggregate([("values", "sum"), ("numbers", "sum")])
        groups, numbers = (sums[name].to_numpy() for name in ("groups", "numbers_sum"))
        return _Partial(groups, sums["values_sum"].combine_chunks(), numbers)

    def _finished(self, values: pa.Array, numbers: pa.Array) -> pa.Array:
        if self._function == "mean":
            return pc.divide(values, numbers.cast(pa.float64()))
        try:
            return values.cast(self.field.type).fill_null(0)
        except pa.ArrowInvalid:
            raise HullError(
                f"A sum of {self._source.name!r} is too large for a 64-bit integer. "
                "Keep its mean and its count instead."
            ) from None
