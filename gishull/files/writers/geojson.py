"""Writes GeoJSON, which can name a CRS only by its code."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ..arrow.spool import Spool
from .crs import WGS84, exact_code, is_like_wgs84, is_on_earth
from .fields import fit_columns
from .gdal_layer import Geometry, require_ending, write_layer
from .shapes import empty_notices, empty_points, simple_features
from .wgs84 import in_wgs84

_DOUBLE_DIGITS = 17  # enough for any double to be read back exactly
_DEGREE_DECIMALS = 15


def write_geojson(spool: Spool, path: Path, layer: str) -> list[str]:
    columns, notices = fit_columns(spool, "geojson")
    # Left to itself, GDAL writes text such as [1] as an array.
    options: dict[str, Any] = {
        "SIGNIFICANT_FIGURES": _DOUBLE_DIGITS,
        "AUTODETECT_JSON_STRINGS": "NO",
    }
    geometry = None
    if spool.has_geometry:
        convert, changes = simple_features(spool)
        crs = exact_code(spool.crs) if spool.crs else None
        if crs is None and spool.crs and is_on_earth(spool.crs):
            crs, convert = WGS84, in_wgs84(convert, spool.crs)
            options.update(RFC7946="YES", COORDINATE_PRECISION=_DEGREE_DECIMALS)
            notices.append(
                "GeoJSON cannot record a CRS that has no code, so the shapes were reprojected to "
                "WGS 84. GeoPackage keeps the CRS."
            )
        elif crs is None:
            notices.append("GeoJSON cannot record this CRS, or the lack of one. Use GeoPackage.")
        elif spool.crs and not is_like_wgs84(spool.crs) and is_on_earth(spool.crs):
            notices.append(
                f"The GeoJSON is in {spool.crs.name}, but web maps read only WGS 84. For those, "
                "write KML, or convert it with: ogr2ogr -lco RFC7946=YES NEW.geojson OLD.geojson"
            )
        notices += changes + empty_notices(spool, empty_points)
        geometry = Geometry("Unknown", crs, convert)
    write_layer(spool, path, layer, "GeoJSON", columns, geometry, options)
    require_ending(path, b"]\n}")
    return notices
