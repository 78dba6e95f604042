"""Finds the geometry columns of a Parquet or Arrow file, in the three places that may name them."""

from __future__ import annotations

import json
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import pyarrow as pa
from pyproj import CRS
from pyproj.exceptions import CRSError

from ....core.errors import HullError
from ...arrow.wkb import description_of, extension_of
from .geoarrow import ENCODINGS

_DEFAULT_CRS = "OGC:CRS84"  # of GeoParquet and of Parquet's own types, but not of GeoArrow
_USUAL_NAMES = ("geometry", "geom", "wkb_geometry")
_SHOWN_CHARACTERS = 60  # of a CRS that cannot be read


class GeometryColumn(NamedTuple):
    encoding: str  # as GeoArrow names it
    crs: CRS | None
    edges: str  # as the option spells it
    covering: str | None = None  # the column that holds its bounding boxes
    epoch: float | None = None  # the year of its coordinates, in a CRS that moves with time


def geometry_columns(
    schema: pa.Schema, metadata: Mapping[bytes, bytes], logical_types: Mapping[str, dict[str, Any]]
) -> dict[str, GeometryColumn]:
    """The marked geometry columns, the primary first. `logical_types` are Parquet's own types."""
    primary, described = _geo_metadata(metadata)
    columns = {}
    for field in schema:
        family, _, encoding = extension_of(field)[0].decode().partition(".")
        if field.name in described:
            own = described[field.name]
            columns[field.name] = GeometryColumn(
                str(own.get("encoding", "wkb")).lower(),
                _crs(own.get("crs", _DEFAULT_CRS), metadata),
                _edges(own),
                own.get("covering", {}).get("bbox", {}).get("xmin", [None])[0],
                own.get("epoch"),
            )
        elif family in ("geoarrow", "ogc") and encoding != "box":
            # This comes before the logical type, in which pyarrow before 27 writes an unknown CRS
            # as the default one.
            own = description_of(field)
            columns[field.name] = GeometryColumn(
                encoding, _crs(own.get("crs"), metadata), _edges(own)
            )
        elif field.name in logical_types:
            own = logical_types[field.name]
            edges = "geodesic" if own["Type"] == "Geography" else "straight"
            crs = _crs(own.get("crs") or _DEFAULT_CRS, metadata)
            columns[field.name] = GeometryColumn("wkb", crs, edges)
    if not columns:
        return {}
    for name, column in columns.items():
        if column.encoding not in ENCODINGS:
            raise HullError(
                f"Its column {name!r} is in the encoding {column.encoding!r}, which gishull "
                "cannot read. Export it again, as WKB."
            )
    first = next(name for name in (primary, *_USUAL_NAMES, *columns) if name in columns)
    return {first: columns[first], **columns}


def _geo_metadata(metadata: Mapping[bytes, bytes]) -> tuple[str, dict[str, dict[str, Any]]]:
    """GeoParquet's primary column, and its description of each geometry column."""
    if b"geo" not in metadata:
        return "", {}
    try:
        geo = json.loads(metadata[b"geo"])
        described = {name: dict(column) for name, column in geo["columns"].items()}
    except (ValueError, KeyError, TypeError, AttributeError):
        raise HullError("Its 'geo' metadata is damaged. Export it again.") from None
    return str(geo.get("primary_column")), described


def _edges(description: Mapping[str, Any]) -> str:
    return "straight" if description.get("edges") in (None, "planar") else "geodesic"


def _crs(spelling: Any, metadata: Mapping[bytes, bytes]) -> CRS | None:
    """A CRS from PROJJSON, WKT, a code, `srid:NUMBER`, or `projjson:KEY` in the file's metadata."""
    if not spelling:
        return None
    text = json.dumps(spelling) if isinstance(spelling, dict) else str(spelling)
    prefix, _, rest = text.partition(":")
    if prefix.lower() == "projjson" and rest.encode() in metadata:
        text = metadata[rest.encode()].decode()
    elif prefix.lower() == "srid" or text.isdecimal():
        number = rest or text
        if number == "0":  # what databases call an unknown CRS
            return None
        text = f"EPSG:{number}"
    try:
        return _parsed(text)
    except CRSError:
        raise HullError(
            f"Its CRS, {text[:_SHOWN_CHARACTERS]!r}, is not known. Export it again with a CRS "
            "that has an EPSG code or a full definition."
        ) from None


@lru_cache(maxsize=16)  # the parts of a folder all spell the same CRS
def _parsed(text: str) -> CRS:
    return CRS.from_user_input(text)
