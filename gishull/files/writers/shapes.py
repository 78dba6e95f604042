"""Fits geometries to formats that hold only some types. No row is dropped for its shape."""

from __future__ import annotations

from collections.abc import Collection
from typing import Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.data.arrays import Array
from ...core.data.shapes import TO_MULTI, Kind
from ..arrow.spool import Spool
from ..arrow.types import as_type, null_where
from ..arrow.wkb import SURFACE_NAMES, WITH_Z, GeometryType, are_empty, type_codes

_MULTI_HEADER = np.dtype([("byte_order", "u1"), ("code", "<u4"), ("parts", "<u4")])


def layer_type(types: Collection[GeometryType]) -> str:
    """What pyogrio calls a layer that holds these types."""
    if len(types) != 1:
        return "Unknown"
    (only,) = types
    if only.base in SURFACE_NAMES:
        return "Unknown"
    if not only.has_m:
        return only.base_name + " Z" * only.has_z
    if only.has_z:
        return f"Measured 3D {only.base_name}"
    return "PointM" if only.base == Kind.POINT else f"Measured {only.base_name}"


def kind_of(geometry_type: GeometryType) -> Kind | None:
    """Point, line or polygon, in one part or several. None for a collection or a surface."""
    if geometry_type.base > 2 * TO_MULTI:
        return None
    return Kind((geometry_type.base - 1) % TO_MULTI + 1)


def only_of_types(geometry: pa.Array, types: Collection[GeometryType]) -> pa.Array:
    """The column with null for every shape of another type."""
    return null_where(
        pa.array(~np.isin(type_codes(geometry), [each.code for each in types])), geometry
    )


def as_multipart(geometry: pa.Array) -> pa.Array:
    """Each single point, line or polygon as the one part of its multi-part form."""
    geometry, codes = as_type(geometry, pa.large_binary()), type_codes(geometry)
    headers = np.ones(len(geometry), _MULTI_HEADER)  # little-endian, with one part
    headers["code"] = codes + TO_MULTI
    buffers = [None, pa.py_buffer(headers.tobytes())]
    prefixes = pa.Array.from_buffers(pa.binary(_MULTI_HEADER.itemsize), len(geometry), buffers)
    nothing = pa.scalar(b"", geometry.type)
    wrapped = pc.binary_join_element_wise(prefixes.cast(geometry.type), geometry, nothing)
    return pc.if_else(codes % WITH_Z <= TO_MULTI, wrapped, geometry)


def without_empties(geometry: pa.Array) -> pa.Array:
    return null_where(pa.array(are_empty(geometry)), geometry)


def empty_points(geometry: pa.Array) -> Array:
    return np.asarray(are_empty(geometry) & (type_codes(geometry) % WITH_Z == Kind.POINT))


def empty_notices(spool: Spool, lost: Callable[[pa.Array], Array] = are_empty) -> list[str]:
    """A notice for a format that stores the empty shapes picked by `lost` as missing ones."""
    if not spool.keeps_input_geometry:  # no operation makes an empty shape
        return []
    count = sum(int(lost(batch.columns[-1]).sum()) for batch in spool.batches())
    notice = f"Empty shapes ({count:,}) are stored as missing ones. GeoPackage keeps them."
    return [notice] if count else []


def simple_features(spool: Spool) -> tuple[Callable[[pa.Array], pa.Array], list[str]]:
    """A converter and its notices for GeoJSON and KML, which have no M and no 3D surfaces."""
    counts, notices = spool.shape_counts, []
    if measured := sum(count for each, count in counts.items() if each.has_m):
        notices.append(
            f"The format has no M values, so shapes lost theirs ({measured:,}). "
            "GeoPackage keeps them."
        )
    kept = [each for each in counts if each.base not in SURFACE_NAMES]
    if len(kept) == len(counts):
        return lambda geometry: geometry, notices
    surfaces = sum(count for each, count in counts.items() if each not in kept)
    notices.append(
        f"The format has no 3D surfaces, so those rows ({surfaces:,}) have their numbers but no "
        "geometry. GeoPackage keeps those shapes."
    )
    return lambda geometry: only_of_types(geometry, kept), notices
