"""WKB in Arrow's binary columns: its bytes, its geometry types, and the fields that hold it."""

from __future__ import annotations

import json
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import shapely
from pyproj import CRS

from ...core import wkb as core_wkb
from ...core.data.arrays import Array, unaligned
from ...core.errors import HullError
from ...core.wkb import COUNTED_HEADER_BYTES, CurvedGeometry, Packed, read_wkb, write_points
from ...kernel import wkb_codes
from ...kernel.constants import WKB_ISO_STEP
from ...kernel.wkb_codes import WKB_HEADER_BYTES, WKB_LITTLE_ENDIAN, WKB_POINT, WKB_TYPE_OFFSET
from .types import as_type

_OFFSET_BYTES = 8  # in a large_binary array
_LINEAR_TYPES = range(WKB_POINT, wkb_codes.WKB_MULTIPOLYGON + 1)  # none of which can hold an arc
_POINT_BYTES = WKB_HEADER_BYTES + core_wkb.XY_BYTES  # in two dimensions
_HAS_SRID = 0x20  # PostGIS's flag, in the highest byte of the type
EXTENSION_NAME = b"ARROW:extension:name"
EXTENSION_METADATA = b"ARROW:extension:metadata"
_WKB = b"geoarrow.wkb"
# The names of the WKB types from 1. `Kind` has the codes of the first three.
TYPE_NAMES = (
    *("Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon"),
    "GeometryCollection",
)
SURFACE_NAMES = dict(
    enumerate(("PolyhedralSurface", "TIN", "Triangle"), start=wkb_codes.WKB_POLYHEDRAL_SURFACE)
)
WITH_Z, WITH_M = WKB_ISO_STEP, 2 * WKB_ISO_STEP  # ISO's WKB adds these to a type's code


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
    data, offsets = wkb
    if offsets[0]:  # pyarrow 16 garbles such a column when it spools it
        data, offsets = data[offsets[0] :], offsets - offsets[0]
    buffers = [pa.py_buffer(values) for values in (validity, offsets, data)]
    return pa.Array.from_buffers(pa.large_binary(), len(wkb.offsets) - 1, buffers)


def point_column(xy: Array) -> pa.Array:
    """Points from (n, 2) coordinates; null where x is NaN."""
    return column(write_points(xy))


def has_arcs(geometry: pa.Array) -> bool:
    """Whether any geometry is curved. Damage is left for the job to report, with its row."""
    wkb = packed(geometry)
    starts = wkb.offsets[:-1][np.diff(wkb.offsets) >= WKB_HEADER_BYTES]
    # The low byte of a little-endian type settles most columns without parsing them.
    if np.isin(wkb.data[starts + WKB_TYPE_OFFSET], _LINEAR_TYPES).all():
        return False
    try:
        read_wkb(wkb)
    except HullError as error:
        return isinstance(error, CurvedGeometry)
    return False


def srids(geometry: pa.Array) -> pa.Array:
    """The SRID that PostGIS's dialect of WKB gives each geometry, or null."""
    data, offsets = packed(geometry)
    codes = np.zeros(len(geometry), np.int64)
    rows = np.flatnonzero(np.diff(offsets) >= COUNTED_HEADER_BYTES)
    starts = offsets[rows]
    for order, highest_byte, dtype in ((WKB_LITTLE_ENDIAN, 4, "<i4"), (0, 1, ">i4")):
        marked = (data[starts] == order) & (data[starts + highest_byte] & _HAS_SRID > 0)
        if marked.any():
            codes[rows[marked]] = unaligned(data, dtype)[starts[marked] + WKB_HEADER_BYTES]
    return pa.array(codes, mask=codes <= 0)


def geometries_of(geometry: pa.Array, first_row: int = 1) -> Array:
    """As shapely's objects. An error names the row at fault, counting from `first_row`."""
    wkb = packed(geometry)
    sets, _ = read_wkb(wkb, first_row)  # which refuses nesting so deep that GEOS may crash
    sizes = np.diff(wkb.offsets)
    present = sizes > 0
    shapes = np.full(len(geometry), None, dtype=object)
    if np.array_equal(sizes, _POINT_BYTES * sets.counts) and sizes.max(initial=0) == _POINT_BYTES:
        shapes[present] = shapely.points(sets.xy)  # several times as fast as by way of bytes
        return shapes
    with np.errstate(invalid="ignore"):
        items = column(wkb).to_numpy(zero_copy_only=False)
        shapes[:] = shapely.from_wkb(items, on_invalid="fix")
    if (failed := present & shapely.is_missing(shapes)).any():
        raise HullError(
            f"The geometry of row {first_row + failed.argmax()} is one that shapely cannot hold, "
            "such as a surface or a line of one point. Repair or remove that row."
        )
    return shapes


def geometry_field(
    name: str, crs: CRS | None, edges: str = "straight", epoch: float | None = None
) -> pa.Field:
    """The field of a geometry column, marked as GeoArrow marks it."""
    description: dict[str, Any] = {"crs": crs.to_json_dict()} if crs else {}
    if epoch is not None:
        description["epoch"] = epoch
    if edges == "geodesic":
        description["edges"] = "spherical"
    metadata = {EXTENSION_NAME: _WKB, EXTENSION_METADATA: json.dumps(description)}
    return pa.field(name, pa.large_binary(), metadata=metadata)


def extension_of(field: pa.Field) -> tuple[bytes, bytes]:
    """The name and metadata of a field's extension type, whether or not Arrow has it registered."""
    if isinstance(field.type, pa.ExtensionType):
        return field.type.extension_name.encode(), field.type.__arrow_ext_serialize__()
    metadata = field.metadata or {}
    return metadata.get(EXTENSION_NAME, b""), metadata.get(EXTENSION_METADATA, b"")


def is_geometry(field: pa.Field) -> bool:
    return extension_of(field)[0] == _WKB


def description_of(field: pa.Field) -> dict[str, Any]:
    """A geometry field's `crs`, `edges` and `epoch`, as far as it has them."""
    return dict(json.loads(extension_of(field)[1] or b"{}"))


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
    return core_wkb.type_codes(packed(geometry))


def are_empty(geometry: pa.Array) -> Array:
    """Which geometries, in little-endian ISO WKB, are there but have no parts or coordinates."""
    data, offsets = packed(geometry)
    empty = np.diff(offsets) == COUNTED_HEADER_BYTES  # so the count is zero
    points = np.flatnonzero(type_codes(geometry) % WITH_Z == WKB_POINT)
    x_bytes = data[
        offsets[points, None] + WKB_HEADER_BYTES + np.arange(wkb_codes.WKB_ORDINATE_BYTES)
    ]
    empty[points] = np.isnan(x_bytes.view("<f8")[:, 0])  # how WKB spells POINT EMPTY
    return np.asarray(empty)


def as_iso(geometry: pa.Array) -> pa.Array:
    """Sound WKB of any dialect in little-endian ISO, which every format takes; null for none."""
    data, offsets = packed(geometry)
    present = np.diff(offsets) > 0
    starts = offsets[:-1][present]
    # PostGIS keeps its flags for Z, M and an SRID in the type's highest byte.
    foreign = (data[starts] != WKB_LITTLE_ENDIAN) | (data[starts + WKB_HEADER_BYTES - 1] != 0)
    if not foreign.any() and len(starts) + geometry.null_count == len(geometry):
        return geometry
    values = np.array([wkb or None for wkb in geometry.to_pylist()], dtype=object)
    rows = np.flatnonzero(present)[foreign]
    shapes = shapely.from_wkb(values[rows], on_invalid="fix")
    values[rows] = shapely.to_wkb(shapes, byte_order=WKB_LITTLE_ENDIAN, flavor="iso")
    return pa.array(values, pa.large_binary())
