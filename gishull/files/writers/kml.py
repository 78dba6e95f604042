"""Writes KML, which is always in WGS 84."""

from __future__ import annotations

from pathlib import Path

import pyarrow.compute as pc

from ...core.errors import HullError
from ..arrow.spool import Spool
from ..arrow.types import decoded, decoded_type, is_text
from .crs import WGS84, is_on_earth, is_wgs84
from .fields import fit_columns
from .gdal_layer import Geometry, require_ending, write_layer
from .shapes import simple_features
from .wgs84 import in_wgs84

_NOT_IN_XML = r"[\x00-\x08\x0b\x0c\x0e-\x1f]"


def write_kml(spool: Spool, path: Path, layer: str) -> list[str]:
    columns, notices = fit_columns(spool, "kml")
    if names := ", ".join(_with_control_characters(spool)):
        notices.append(f"KML cannot hold control characters, so they were left out, in: {names}.")
    geometry = None
    if spool.has_geometry:
        if spool.crs is None:
            raise HullError(
                "KML needs to know where on Earth the data is. Use --crs, or GeoPackage."
            )
        if not is_on_earth(spool.crs):
            raise HullError(
                f"KML is always in WGS 84, and the CRS {spool.crs.name!r} cannot be reprojected "
                "to that. Use GeoPackage."
            )
        if not is_wgs84(spool.crs):
            notices.append("KML is always in WGS 84, so the shapes were reprojected.")
        convert, changes = simple_features(spool)
        notices += changes
        geometry = Geometry("Unknown", WGS84, in_wgs84(convert, spool.crs))
    write_layer(spool, path, layer, "KML", columns, geometry, {})
    require_ending(path, b"</kml>")
    return notices


def _with_control_characters(spool: Spool) -> list[str]:
    texts = [k for k, field in enumerate(spool.fields) if is_text(decoded_type(field.type))]
    found = {
        k
        for batch in spool.batches()
        for k in texts
        if pc.match_substring_regex(decoded(batch.column(k)), _NOT_IN_XML).true_count
    }
    return [spool.schema[k].name for k in sorted(found)]
