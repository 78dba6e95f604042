"""Matches the fields of several layers by name, and finds a type that holds the values of each."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from ...core.columns.names import numbered
from ...core.columns.spelling import Spelling
from ...core.errors import HullError
from ..arrow.types import decoded, decoded_type, is_bytes, is_text
from ..layers.layer import SOURCE, Layer
from ..layers.selection import FieldReader
from ..where.condition import positions_named
from ..writers.text import as_text

_IS_TEXT = "The inputs have {!r} in different types, so it is text."


class MergedFields:
    """The fields in the order in which they first appear. A layer that lacks one has null there."""

    def __init__(self, layers: Sequence[Layer], keys: Sequence[str], notices: list[str]) -> None:
        self.layers = layers
        self.names: list[str] = []
        self.positions: list[dict[int, int]] = []  # for each field: where it is, by layer
        for number, layer in enumerate(layers):
            self._match(number, layer.attributes.names, notices)
        self.fields = [self._field(k, notices) for k in range(len(self.names))]
        for number in range(len(layers)):
            self._widen_to_text(number, notices)
        for k in {k for key in keys for k in positions_named(key, self.names)}:
            self._keep_zeros(k, notices)
        partial = [name for name, at in zip(self.names, self.positions) if len(at) < len(layers)]
        if partial:
            notices.append(f"Fields that some inputs lack are null there: {', '.join(partial)}.")
        self._make_room_for_source(notices)

    def reader(self, k: int, number: int) -> FieldReader:
        """For field k in one of the layers. A table's cells become text as they were written."""
        field, position = self.fields[k], self.positions[k].get(number)

        def read(batch: pa.RecordBatch, written: dict[int, pa.Array]) -> tuple[pa.Array, Any]:
            if position is None:
                return pa.nulls(len(batch), field.type), None
            if is_text(field.type):
                return _converted(written.get(position, batch.column(position)), field), None
            return _converted(batch.column(position), field), written.get(position)

        return read

    def evidence(self, k: int, number: int) -> Spelling:
        """As `Layer.evidence`, for the merged layer."""
        position = self.positions[k].get(number) if k < len(self.positions) else None
        return Spelling() if position is None else self.layers[number].evidence(position, 0)

    def _keep_zeros(self, k: int, notices: list[str]) -> None:
        """As a key, 1.10 is not 1.1. But a stored number has no text to tell which it is."""
        if not pa.types.is_floating(self.fields[k].type):
            return
        has_zeros = False
        for number, position in self.positions[k].items():
            for batch, written in self.layers[number].batches_as_written():
                if position in written:
                    zeros = pc.match_substring_regex(written[position], r"[.,]\d*0$")
                    has_zeros |= bool(zeros.true_count)
                elif batch.column(position).null_count < len(batch):
                    return
        if has_zeros:
            self.fields[k] = pa.field(self.names[k], pa.large_string())
            notices.append(
                f"The key {self.names[k]!r} has numbers that end in a zero, so it is text as it "
                "was written, in which 1.10 is not 1.1. If those are one, spell them in one way."
            )

    def _match(self, number: int, names: list[str], notices: list[str]) -> None:
        """Exact spellings are matched first, and then those in another letter case."""
        waiting = dict(enumerate(names))
        for fold in (str, str.casefold):
            free = {
                fold(name): k
                for k, name in enumerate(self.names)
                if number not in self.positions[k]
            }
            for position, name in list(waiting.items()):
                if (k := free.pop(fold(name), None)) is not None:
                    self.positions[k][number] = position
                    del waiting[position]
                    notice = f"The fields {self.names[k]!r} and {name!r} were taken for one."
                    if name != self.names[k] and notice not in notices:
                        notices.append(notice)
        self.names += waiting.values()
        self.positions += ({number: position} for position in waiting)

    def _field(self, k: int, notices: list[str]) -> pa.Field:
        fields = {n: self.layers[n].attributes.field(at) for n, at in self.positions[k].items()}
        first = next(iter(fields.values())).with_name(self.names[k]).with_nullable(True)
        if all(field.type == first.type for field in fields.values()):
            return first
        types = {n: decoded_type(field.type) for n, field in fields.items()}
        # A column with no value at all was given some type, which should not count.
        common = _common_type(list(types.values())) or _common_type(
            [each for n, each in types.items() if self._has_values(n, self.positions[k][n])]
        )
        if common is None:
            notices.append(_IS_TEXT.format(first.name))
        return pa.field(first.name, common or pa.large_string())

    def _has_values(self, number: int, position: int) -> bool:
        batches = self.layers[number].batches()
        return any(batch.column(position).null_count < len(batch) for batch in batches)

    def _widen_to_text(self, number: int, notices: list[str]) -> None:
        """A common type may not hold every value, as a float does not hold a long integer."""
        layer = self.layers[number]
        doubtful = {
            k: at[number]
            for k, at in enumerate(self.positions)
            if number in at
            and _may_not_fit(layer.attributes.types[at[number]], self.fields[k].type)
        }
        with suppress(HullError):  # it is raised again, with the input's name, when rows are merged
            for batch in layer.batches() if doubtful else ():
                for k, position in doubtful.items():
                    if not _fits(batch.column(position), self.fields[k]):
                        self.fields[k] = pa.field(self.names[k], pa.large_string())
                        notices.append(_IS_TEXT.format(self.names[k]))

    def _make_room_for_source(self, notices: list[str]) -> None:
        for k, field in enumerate(self.fields):
            if field.name.lower() == SOURCE:
                new = numbered(field.name, {each.name.lower() for each in self.fields})
                self.fields[k] = field.with_name(new)
                notices.append(f"The inputs' own field {field.name!r} is now {new!r}.")


def _common_type(types: list[pa.DataType]) -> pa.DataType | None:
    """The widest of one family, such as numbers. Arrow would also take text for bytes."""
    if not types or (any(map(is_text, types)) and any(map(is_bytes, types))):
        return None
    if all(pa.types.is_timestamp(each) and each.tz for each in types):
        types = [pa.timestamp(each.unit, "UTC") for each in types]
    try:
        schemas = [pa.schema([("field", each)]) for each in types]
        return pa.unify_schemas(schemas, promote_options="permissive").types[0]
    except pa.ArrowException:
        return None


def _may_not_fit(own: pa.DataType, common: pa.DataType) -> bool:
    """False for the usual widenings, which spares reading the layer to find out."""
    if own == common or is_text(common) or pa.types.is_null(own):
        return False
    pair = own, common = decoded_type(own), decoded_type(common)
    are_numbers = all(pa.types.is_integer(each) or pa.types.is_floating(each) for each in pair)
    return not (are_numbers and own.bit_width < common.bit_width)


def _fits(column: pa.Array, field: pa.Field) -> bool:
    try:
        _converted(column, field)
    except HullError:
        return False
    return True


def _converted(column: pa.Array, field: pa.Field) -> pa.Array:
    if column.type == field.type:
        return column
    if column.null_count == len(column):
        return pa.nulls(len(column), field.type)
    try:
        return (as_text if is_text(field.type) else decoded)(column).cast(field.type)
    except pa.ArrowInvalid as error:
        raise HullError(
            f"Its field {field.name!r} does not fit the type that other inputs need ({error}). "
            "Give the field one type in all of them."
        ) from None
