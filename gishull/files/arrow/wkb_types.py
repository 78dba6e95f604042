"""The types of the geometries in a WKB column, read from their headers alone."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import shapely

from ...core.data.arrays import Array
from .wkb import packed

# The names of the WKB types from 1. `Kind` has the codes of the first three.
TYPE_NAMES = (
    *("Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon"),
    "GeometryCollection",
)
SURFACE_NAMES = {15: "PolyhedralSurface", 16: "TIN", 17: "Triangle"}
# ISO's WKB adds these to a type's code.
WITH_Z, WITH_M = 1000, 2000
_LITTLE_ENDIAN = 1
_HEADER_BYTES = 5  # the byte order and the type
_EMPTY_BYTES = 9  # a header and a count of zero


class GeometryType(NamedTuple):
    base: int  # the code of its two-dimensional form
    has_z: bool = False
    has_m: bool = False

    @classmethod
    def of(cls, code: int) -> GeometryType:
        return cls(code % WITH_Z, bool(code // WITH_Z % 2), code >= WITH_M)

    @property
    def code(self) -> int:
        return self.base + WITH_Z * self.has_z + WITH_M * self.has_m

    @property
    def base_name(self) -> str:
        return SURFACE_NAMES.get(self.base) or TYPE_NAMES[self.base - 1]


def type_codes(geometry: pa.Array) -> Array:
    """The code of each geometry in little-endian ISO WKB, or 0 for a missing one."""
    data, offsets = packed(geometry)
    codes = np.zeros(len(geometry), np.int64)
    present = np.diff(offsets) > 0
    starts = offsets[:-1][present]
    codes[present] = data[starts + 1] + (data[starts + 2].astype(np.int64) << 8)
    return codes


def are_empty(geometry: pa.Array) -> Array:
    """Which geometries, in little-endian ISO WKB, are there but have no parts or coordinates."""
    data, offsets = packed(geometry)
    empty = np.diff(offsets) == _EMPTY_BYTES
    points = np.flatnonzero(type_codes(geometry) % WITH_Z == 1)
    x_bytes = data[offsets[points, None] + _HEADER_BYTES + np.arange(8)]
    empty[points] = np.isnan(x_bytes.view("<f8")[:, 0])  # how WKB spells POINT EMPTY
    return np.asarray(empty)


def as_iso(geometry: pa.Array) -> pa.Array:
    """Sound WKB of any dialect in little-endian ISO, which every format takes; null for none."""
    data, offsets = packed(geometry)
    present = np.diff(offsets) > 0
    starts = offsets[:-1][present]
    # PostGIS keeps its flags for Z, M and an SRID in the type's highest byte.
    foreign = (data[starts] != _LITTLE_ENDIAN) | (data[starts + _HEADER_BYTES - 1] != 0)
    if not foreign.any() and len(starts) + geometry.null_count == len(geometry):
        return geometry
    values = np.array([wkb or None for wkb in geometry.to_pylist()], dtype=object)
    rows = np.flatnonzero(present)[foreign]
    shapes = shapely.from_wkb(values[rows], on_invalid="fix")
    values[rows] = shapely.to_wkb(shapes, byte_order=_LITTLE_ENDIAN, flavor="iso")
    return pa.array(values, pa.large_binary())
