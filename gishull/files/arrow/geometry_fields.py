"""How an attribute says that it is a further geometry column: as GeoArrow does, with WKB."""

from __future__ import annotations

import json
from typing import Any

import pyarrow as pa
from pyproj import CRS

EXTENSION_NAME = b"ARROW:extension:name"
EXTENSION_METADATA = b"ARROW:extension:metadata"
_WKB = b"geoarrow.wkb"


def geometry_field(name: str, crs: CRS | None, edges: str = "straight") -> pa.Field:
    description: dict[str, Any] = {"crs": crs.to_json_dict()} if crs else {}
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
    """A geometry field's `crs` and `edges`, as far as it has them."""
    return dict(json.loads(extension_of(field)[1] or b"{}"))
