"""Writes a spool of results in each format. A writer returns notices of what it had to change."""

from __future__ import annotations

from pathlib import Path

from ..arrow.spool import Spool
from ..formats.extensions import PARQUET, extension
from .csv import write_csv
from .flatgeobuf import write_flatgeobuf
from .geojson import write_geojson
from .geopackage import write_geopackage
from .kml import write_kml
from .parquet import write_parquet
from .shapefile import write_shapefile
from .xlsx import write_xlsx

_WITH_LAYER_NAMES = {
    "gpkg": write_geopackage,
    "geojson": write_geojson,
    "json": write_geojson,
    "fgb": write_flatgeobuf,
    "kml": write_kml,
}


def write(spool: Spool, path: Path, layer: str, raw_text: bool) -> list[str]:
    """Write in the format that the path's extension names, and return the notices."""
    suffix = extension(path)
    notices = _written(spool, path, suffix, layer, raw_text)
    if spool.epoch is not None and spool.has_geometry and suffix not in PARQUET:
        notices.append(
            f"The coordinates' epoch, {spool.epoch}, was not recorded. GeoParquet keeps it."
        )
    return notices


def _written(spool: Spool, path: Path, suffix: str, layer: str, raw_text: bool) -> list[str]:
    if suffix == "csv":
        return write_csv(spool, path, raw_text)
    if suffix == "xlsx":
        return write_xlsx(spool, path)
    if suffix in PARQUET:
        return write_parquet(spool, path)
    if suffix == "shp":
        return write_shapefile(spool, path)
    return _WITH_LAYER_NAMES[suffix](spool, path, layer)
