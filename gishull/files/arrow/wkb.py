"""Converts between Arrow's binary columns and core's packed WKB."""

from __future__ import annotations

import numpy as np
import pyarrow as pa

from ...core.data.arrays import Array
from ...core.errors import HullError
from ...core.wkb import CurvedGeometry, Packed, read_wkb, write_points
from .types import as_type

_OFFSET_BYTES = 8  # in a large_binary array
_WKB_HEADER_BYTES = 5  # one for the byte order, and four for the type
_LINEAR_TYPES = (1, 2, 3, 4, 5, 6)  # Point to MultiPolygon, which cannot hold an arc


def packed(column: pa.Array) -> Packed:
    """The WKB of a column, with no bytes for a null."""
    if isinstance(column, pa.ExtensionArray):
        column = column.storage
    column = as_type(column, pa.large_binary())
    if column.null_count:
        column = column.fill_null(b"")
    _, offsets, data = column.buffers()
    offsets = offsets or bytes(_OFFSET_BYTES)  # an empty array may have no buffers
    bounds = np.frombuffer(offsets, np.int64, len(column) + 1, _OFFSET_BYTES * column.offset)
    return Packed(np.frombuffer(data or b"", np.uint8), bounds)


def column(wkb: Packed) -> pa.Array:
    """A binary column on the same memory, with null for a geometry of no bytes."""
    validity = np.packbits(np.diff(wkb.offsets) > 0, bitorder="little")
    buffers = [pa.py_buffer(values) for values in (validity, wkb.offsets, wkb.data)]
    return pa.Array.from_buffers(pa.large_binary(), len(wkb.offsets) - 1, buffers)


def point_column(xy: Array) -> pa.Array:
    """Points from (n, 2) coordinates; null where x is NaN."""
    return column(write_points(xy))


def has_arcs(geometry: pa.Array) -> bool:
    """Whether any geometry is curved. Damage is left for the job to report, with its row."""
    wkb = packed(geometry)
    starts = wkb.offsets[:-1][np.diff(wkb.offsets) >= _WKB_HEADER_BYTES]
    # The low byte of a little-endian type settles most columns without parsing them.
    if np.isin(wkb.data[starts + 1], _LINEAR_TYPES).all():
        return False
    try:
        read_wkb(wkb)
    except HullError as error:
        return isinstance(error, CurvedGeometry)
    return False
