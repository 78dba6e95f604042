"""Converts a geometry column in any of GeoArrow's encodings to WKB."""

from __future__ import annotations

import struct

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import shapely

from ....core.data.arrays import Array
from ....core.errors import HullError
from ....kernel.wkb_codes import WKB_LITTLE_ENDIAN
from ...arrow.types import as_type, decoded
from ...arrow.wkb import WITH_M, WITH_Z

# In the order of their WKB types, from 1.
_NATIVE = ("point", "linestring", "polygon", "multipoint", "multilinestring", "multipolygon")
ENCODINGS = ("wkb", "wkt", *_NATIVE)
_ADDED_TO_TYPE = {"xy": 0, "xyz": WITH_Z, "xym": WITH_M, "xyzm": WITH_Z + WITH_M}
_NOTHING = pa.scalar(b"", pa.large_binary())


def as_wkb(column: pa.Array, encoding: str) -> pa.Array:
    column = decoded(column)
    if encoding == "wkb":
        return column if pa.types.is_binary(column.type) else as_type(column, pa.large_binary())
    if encoding == "wkt":
        try:
            shapes = shapely.from_wkt(column.to_numpy(zero_copy_only=False))
        except (shapely.errors.ShapelyError, NotImplementedError) as error:
            raise HullError(f"Its WKT cannot be read ({error}). Repair that row.") from None
        return pa.array(shapely.to_wkb(shapes, flavor="iso"), pa.large_binary())
    return pc.if_else(column.is_valid(), _geometries(column, encoding), None)


def _geometries(column: pa.Array, encoding: str) -> pa.Array:
    """WKB nests as the native encodings do, so it is built by joining bytes from the inside out."""
    if encoding == "point":
        body = _points(column)
    elif encoding == "linestring":
        body = _paths(column)
    elif encoding == "polygon":
        body = _counted(column, _paths(column.flatten()))
    else:
        body = _counted(column, _geometries(column.flatten(), encoding.removeprefix("multi")))
    code = _NATIVE.index(encoding) + 1 + _ADDED_TO_TYPE[_axes(column.type)]
    header = pa.scalar(struct.pack("<BI", WKB_LITTLE_ENDIAN, code), pa.large_binary())
    return pc.binary_join_element_wise(header, body, _NOTHING)


def _paths(column: pa.Array) -> pa.Array:
    return _counted(column, _points(column.flatten()))


def _counted(lists: pa.Array, items: pa.Array) -> pa.Array:
    """For each list, its length and then the bytes of its items."""
    counts = lists.value_lengths().fill_null(0).to_numpy()
    offsets = np.concatenate([[0], np.cumsum(counts, dtype=np.int64)])
    joined = pc.binary_join(pa.LargeListArray.from_arrays(offsets, items), _NOTHING)
    return pc.binary_join_element_wise(_row_bytes(counts.astype("<u4")[:, None]), joined, _NOTHING)


def _points(column: pa.Array) -> pa.Array:
    axes = _axes(column.type)
    if pa.types.is_struct(column.type):
        ordinates = np.column_stack([column.field(a).to_numpy(zero_copy_only=False) for a in axes])
    else:
        values = column.values.slice(column.offset * len(axes), len(column) * len(axes))
        ordinates = values.to_numpy(zero_copy_only=False).reshape(-1, len(axes))
    return _row_bytes(np.ascontiguousarray(ordinates, "<f8"))


def _row_bytes(table: Array) -> pa.Array:
    row_type = pa.binary(table.shape[1] * table.itemsize)
    rows = pa.Array.from_buffers(row_type, len(table), [None, pa.py_buffer(table.ravel())])
    return rows.cast(pa.large_binary())


def _axes(data_type: pa.DataType) -> str:
    """The axes, such as "xyz". Interleaved coordinates tell Z from M only by their field's name."""
    while pa.types.is_list(data_type) or pa.types.is_large_list(data_type):
        data_type = data_type.value_type
    axes = ""
    if pa.types.is_struct(data_type):
        axes = "".join(axis for axis in "xyzm" if data_type.get_field_index(axis) >= 0)
    elif pa.types.is_fixed_size_list(data_type):
        axes = "xym" if data_type.value_field.name == "xym" else "xyzm"[: data_type.list_size]
    if axes not in _ADDED_TO_TYPE:
        raise HullError("Its geometry is not stored as its metadata says. Export it again, as WKB.")
    return axes
