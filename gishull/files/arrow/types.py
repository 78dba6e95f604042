"""Tests and conversions of the data types of Arrow arrays."""

from __future__ import annotations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.columns.marks import Coded
from ...core.errors import HullError
from ..libraries import require

INT64_LIMIT = 2**63  # the first integer that int64 cannot hold
_NANOSECOND_YEARS = "1678", "2262"  # from which and up to which 64 bits of those reach


def as_type(column: pa.Array, data_type: pa.DataType) -> pa.Array:
    """Cast if need be. Arrow's own cast is slow to find that there is nothing to do."""
    return column if column.type == data_type else column.cast(data_type)


def decoded(column: pa.Array) -> pa.Array:
    """The same values in a basic type, which GDAL and Arrow's compute functions all accept.

    Extension types and dictionaries are unwrapped, string views and columns of the null type become
    strings, and half floats become single ones.
    """
    if isinstance(column, pa.ExtensionArray):
        return decoded(column.storage)
    if pa.types.is_dictionary(column.type):
        return decoded(column.dictionary_decode())
    if pa.types.is_null(column.type) or pa.types.is_string_view(column.type):
        return column.cast(pa.string())
    return column.cast(pa.float32()) if pa.types.is_float16(column.type) else column


def decoded_type(data_type: pa.DataType) -> pa.DataType:
    """The type that `decoded` gives."""
    return decoded(pa.nulls(0, data_type)).type


def without_views(data_type: pa.DataType) -> pa.DataType:
    """Polars keeps text and bytes as views, from which Arrow cannot pick rows."""
    if "_view" not in str(data_type):
        return data_type
    if pa.types.is_string_view(data_type) or pa.types.is_binary_view(data_type):
        require("pyarrow", "18", "Text that is stored as views, as Polars stores it,")
        return pa.large_string() if pa.types.is_string_view(data_type) else pa.large_binary()
    if pa.types.is_dictionary(data_type):
        return pa.dictionary(pa.int32(), without_views(data_type.value_type), data_type.ordered)
    if pa.types.is_struct(data_type):
        return pa.struct(field.with_type(without_views(field.type)) for field in data_type)
    if isinstance(data_type, (pa.ListType, pa.LargeListType, pa.FixedSizeListType)):
        return pa.large_list(without_views(data_type.value_type))
    return data_type


def is_text(data_type: pa.DataType) -> bool:
    return bool(pa.types.is_string(data_type) or pa.types.is_large_string(data_type))


def is_bytes(data_type: pa.DataType) -> bool:
    checks = pa.types.is_binary, pa.types.is_large_binary, pa.types.is_fixed_size_binary
    return any(check(data_type) for check in checks)


def comparable(column: pa.Array) -> pa.Array:
    """`decoded`, and with null for NaN, which equals nothing and has no place in any order."""
    column = decoded(column)
    if pa.types.is_floating(column.type):
        return pc.if_else(pc.is_nan(column), None, column)
    return column


def coded(column: pa.Array) -> Coded:
    """The distinct values, and each row's number among them. Lists and the like have none."""
    if pa.types.is_nested(column.type):
        return [], np.full(len(column), -1)
    encoded = pc.dictionary_encode(decoded(column))
    return encoded.dictionary.to_pylist(), np.asarray(encoded.indices.fill_null(-1))


def null_where(mask: pa.Array, column: pa.Array) -> pa.Array:
    """The column with null wherever the mask is true."""
    if not mask.true_count:
        return column
    # Not `if_else` with a null scalar: pyarrow 22, for one, garbles sliced text or bytes there.
    selection = pc.if_else(mask, pa.scalar(None, pa.bool_()), True)
    return column.filter(selection, null_selection_behavior="emit_null")


def from_iso(text: pa.Array, data_type: pa.DataType) -> pa.Array:
    """Dates or times from ISO 8601. It raises `ArrowInvalid` unless the type holds them all."""
    if getattr(data_type, "unit", None) == "ns" and text.null_count < len(text):
        first, last = pc.min_max(text).as_py().values()
        if first < _NANOSECOND_YEARS[0] or last >= _NANOSECOND_YEARS[1]:
            raise pa.ArrowInvalid("Out of range")  # where pyarrow 22 would wrap round
    return text.cast(data_type)


def require_readable_text(name: str, column: pa.Array) -> None:
    """GDAL hands over text unchecked, so a wrong encoding shows as invalid UTF-8."""
    try:
        column.validate(full=True)
    except pa.ArrowInvalid:
        raise HullError(
            f"The text in field {name!r} is not in the encoding that was expected. "
            "Name the right one with --encoding, such as cp1252."
        ) from None
