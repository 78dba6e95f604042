"""SQL's values as Arrow arrays, and how two of different types are compared."""

from __future__ import annotations

from typing import NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...core.diagnostics import warn
from ...core.errors import HullError
from ..arrow.types import as_type, comparable, is_text, null_where

_NUMBER = r"^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$"
_INTEGER = r"^-?\d{1,18}$"  # sure to fit 64 bits
_ISO_DATE = r"^\d{4}[-/]\d\d?[-/]\d\d?($|[T ])"
_TRUE, _FALSE = ["true", "t", "yes", "y", "1"], ["false", "f", "no", "n", "0"]
# What programs write for a missing number. It is null, and needs no notice.
_MISSING = ["", "na", "n/a", "#n/a", "nan", "null", "none"]
_QUOTED_CHARACTERS = 60
_MOMENT = pa.timestamp("us")


class Value(NamedTuple):
    """What a part of a condition is for each row. A constant has one item, for all of them."""

    array: pa.Array
    label: str  # its SQL, for messages
    constant: bool = False
    written: pa.Array | None = None  # for a table's coordinates: the cells, numbers or not

    @property
    def operand(self) -> pa.Array | pa.Scalar:
        return self.array[0] if self.constant else self.array

    @property
    def kind(self) -> str:
        data_type = self.array.type
        kinds = {
            "null": pa.types.is_null(data_type),
            "text": is_text(data_type),
            "a number": pa.types.is_integer(data_type) or pa.types.is_floating(data_type),
            "true or false": pa.types.is_boolean(data_type),
            "a date": pa.types.is_timestamp(data_type),
            "a time of day": pa.types.is_time(data_type),
        }
        return next((name for name, fits in kinds.items() if fits), f"of the type {data_type}")

    def holding(self, array: pa.Array) -> Value:
        return Value(array, self.label, self.constant)


def of_field(column: pa.Array) -> pa.Array:
    """A field in the type that it is compared in. Dates are in UTC, and NaN is null."""
    if column.null_count == len(column):  # it fits any comparison, whatever type it was given
        return pa.nulls(len(column))
    column = comparable(column)
    if pa.types.is_timestamp(column.type) or pa.types.is_date(column.type):
        return column.cast(_MOMENT, safe=False)
    if pa.types.is_decimal(column.type):
        return column.cast(pa.string()).cast(pa.float64())  # the direct cast is not the nearest
    return column


def alike(a: Value, b: Value, ordered: bool = False) -> tuple[Value, Value]:
    """The two in types that can be compared. Text gives way to any other type."""
    if b.kind == "null" or (a.kind != "text" and b.kind == "text" and a.kind != "null"):
        b, a = _alike(b, a)
        return a, b
    if a.kind == b.kind == "text" and ordered and any(map(_is_date_constant, (a, b))):
        return as_moments(a), as_moments(b)
    return _alike(a, b)


def equatable(a: Value, b: Value) -> tuple[Value, Value]:
    """As `alike`, for a test of equality. Text that spells no date is unequal to any date."""
    for text, other in ((a, b), (b, a)):
        if text.kind == "text" and not text.constant and _is_date_constant(other):
            return _with_dates_respelled(a), _with_dates_respelled(b)
    return alike(a, b)


def _with_dates_respelled(value: Value) -> Value:
    """As text in which each instant has one spelling."""
    text = value.array.cast(pa.string())
    moments = _moments_in(pc.utf8_trim_whitespace(text))
    return value.holding(pc.coalesce(moments.cast(pa.string()), text))


def _alike(a: Value, b: Value) -> tuple[Value, Value]:
    """`a` is the one to convert, if either is text or null."""
    if a.kind == "null":
        data_type = pa.bool_() if b.kind == "null" else b.array.type
        return a.holding(a.array.cast(data_type)), b.holding(as_type(b.array, data_type))
    if a.kind == "text" and b.written is not None and a.constant and not _all_numbers(a.array):
        return a, b.holding(b.written)
    if a.kind == "text" and b.kind != "text":
        readers = {"a number": as_numbers, "true or false": as_truths, "a date": as_moments}
        if b.kind == "a time of day":
            return _as_times(a), b.holding(b.array.cast(pa.time64("us"), safe=False))
        if b.kind in readers:
            a = readers[b.kind](a)
    if {a.kind, b.kind} == {"a number", "true or false"}:  # as a database stores them
        return as_numbers(a), as_numbers(b)
    if a.kind != b.kind or a.kind.startswith("of the type"):
        raise HullError(
            f"--where cannot compare {a.label}, which is {a.kind}, with {b.label}, which is "
            f"{b.kind}. Put text and dates in single quotes."
        )
    return _same_precision(a, b) if a.kind == "a number" else (a, b)


def _same_precision(a: Value, b: Value) -> tuple[Value, Value]:
    """0.1 must equal a single-precision field's 0.1, and a long integer be near enough a float."""
    types = a.array.type, b.array.type
    if not any(map(pa.types.is_floating, types)):
        return a, b
    single = pa.float32() in types and (a.constant or b.constant)
    common = pa.float32() if single else pa.float64()
    return a.holding(a.array.cast(common, safe=False)), b.holding(b.array.cast(common, safe=False))


def as_text(value: Value) -> Value:
    if value.written is not None:
        return value.holding(value.written.cast(pa.string()))
    if value.kind.startswith("of the type"):
        raise HullError(f"--where cannot take {value.label} as text: it is {value.kind}.")
    text = value.array.cast(pa.string())
    if value.kind in ("a date", "a time of day"):
        text = pc.replace_substring_regex(text, r"\.0+$", "")
    return value.holding(text)


def as_numbers(value: Value) -> Value:
    if value.kind == "a number":
        return value
    if value.kind in ("null", "true or false"):
        return value.holding(value.array.cast(pa.int64()))
    text = pc.utf8_trim_whitespace(as_text(value).array)
    numbers = text.filter(_is_number(text), null_selection_behavior="emit_null")
    whole = not pc.match_substring_regex(numbers, _INTEGER).false_count
    return _read(value, text, numbers.cast(pa.int64() if whole else pa.float64()), "a number")


def as_truths(value: Value) -> Value:
    if value.kind in ("true or false", "null", "a number"):
        return value.holding(value.array.cast(pa.bool_()))
    text = pc.utf8_lower(pc.utf8_trim_whitespace(as_text(value).array))
    true, false = (pc.is_in(text, pa.array(words)) for words in (_TRUE, _FALSE))
    return _read(value, text, pc.if_else(pc.or_(true, false), true, None), "true or false")


def as_moments(value: Value) -> Value:
    """Only dates that start with the year are read. In any other, day and month are in doubt."""
    if value.kind in ("a date", "null"):
        return value.holding(value.array.cast(_MOMENT))
    text = pc.utf8_trim_whitespace(as_text(value).array)
    array = _moments_in(text)
    if (unread := _first_unread(text, array)) is not None:
        raise HullError(
            f"--where needs dates in {value.label}, such as '2024-05-31' or '2024-05-31 14:00', "
            f"but found {unread!r}. Write dates with the year first, or match the text with LIKE."
        )
    return value.holding(array)


def _moments_in(text: pa.Array) -> pa.Array:
    """The dates in trimmed text. Null for any that is not a date with the year first."""
    dated = null_where(pc.invert(pc.match_substring_regex(text, _ISO_DATE)), text)
    dated = pc.replace_substring_regex(dated, " UTC$", "Z").to_pandas()
    moments = pd.to_datetime(dated, format="ISO8601", utc=True, errors="coerce")
    return pa.array(moments.dt.tz_localize(None), from_pandas=True).cast(_MOMENT, safe=False)


def _as_times(value: Value) -> Value:
    on_a_day = pc.binary_join_element_wise("1970-01-01", value.array.cast(pa.string()), " ")
    return value.holding(as_moments(value.holding(on_a_day)).array.cast(pa.time64("us")))


def _read(value: Value, text: pa.Array, array: pa.Array, kind: str) -> Value:
    """Text that was read as another type. What could not be is an error, or in a field null."""
    if (unread := _first_unread(text, array)) is not None:
        if value.constant:
            raise HullError(f"--where compares {unread!r} with {kind}. Correct the condition.")
        warn(f"--where took the text in {value.label} that is not {kind} for null.")
    return value.holding(array)


def _first_unread(text: pa.Array, array: pa.Array) -> str | None:
    unread = pc.drop_null(text.filter(array.is_null()))
    unread = unread.filter(pc.invert(pc.is_in(pc.utf8_lower(unread), pa.array(_MISSING))))
    return unread[0].as_py()[:_QUOTED_CHARACTERS] if len(unread) else None


def _is_number(text: pa.Array) -> pa.Array:
    """True, or else null."""
    return pc.if_else(pc.match_substring_regex(text, _NUMBER), True, None)


def _all_numbers(text: pa.Array) -> bool:
    return not _is_number(text).null_count


def _is_date_constant(value: Value) -> bool:
    """For the list of an IN, whether any of its items is."""
    if value.constant and value.kind == "text":
        return bool(pc.match_substring_regex(value.array, _ISO_DATE).true_count)
    return value.constant and value.kind == "a date"
