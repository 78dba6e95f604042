"""Writes a layer in a GeoPackage that has no other. `outputs/assembly.py` brings those together."""

from __future__ import annotations

import string
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyogrio

from ...core.errors import HullError
from ..arrow.spool import Spool
from .crs import gdal_text
from .fields import fit_columns, require_few_fields
from .gdal_layer import INCOMPLETE, Geometry, WriteFailed, reading_back, unused_name, write_layer
from .shapes import layer_type

MOST_FIELDS = 1_998  # SQLite's 2,000 columns, less the key and the geometry
_RESERVED_PREFIXES = ("gpkg", "sqlite_")
_NOT_FIRST = tuple(string.punctuation.replace("_", ""))  # GDAL's rule for a layer's name
_CACHE_OPTION = "OGR_SQLITE_CACHE"
_USUAL_CACHE_MB, _MOST_CACHE_MB = 2, 64
_CACHE_BYTES_PER_ROW = 16  # in the index's table of which node holds each row


def write_geopackage(spool: Spool, path: Path, layer: str) -> list[str]:
    require_few_fields(spool, MOST_FIELDS + (not spool.has_geometry), "A GeoPackage")
    _require_valid_name(layer)
    columns, notices = fit_columns(spool, "gpkg")
    options = {
        "FID": unused_name("fid", columns),  # a field of the key's name could not repeat a value
        "GEOMETRY_NAME": unused_name("geom", columns),
    }
    geometry = Geometry(layer_type(spool.geometry_types), gdal_text(spool.crs))
    with _page_cache_for(spool.rows if spool.has_geometry else 0):
        write_layer(
            spool, path, layer, "GPKG", columns, geometry if spool.has_geometry else None, options
        )
    with reading_back():
        info = pyogrio.read_info(path, layer=layer, force_feature_count=True)
    indexed = info["capabilities"]["fast_spatial_filter"] or not spool.has_geometry
    if info["features"] != spool.rows or not indexed:
        raise WriteFailed(INCOMPLETE)
    return notices


@contextmanager
def _page_cache_for(indexed_rows: int) -> Iterator[None]:
    """Give SQLite room for the one table of the spatial index that is filled in no order.

    Otherwise each row costs a read and a write of a page. The option is global, and reading would
    only waste the memory, so it is set no longer than it is needed.
    """
    megabytes = min(indexed_rows * _CACHE_BYTES_PER_ROW // 2**20, _MOST_CACHE_MB)
    if megabytes <= _USUAL_CACHE_MB or pyogrio.get_gdal_config_option(_CACHE_OPTION) is not None:
        yield
        return
    pyogrio.set_gdal_config_options({_CACHE_OPTION: megabytes})
    try:
        yield
    finally:
        pyogrio.set_gdal_config_options({_CACHE_OPTION: None})


def _require_valid_name(layer: str) -> None:
    if not layer or layer.lower().startswith(_RESERVED_PREFIXES) or layer.startswith(_NOT_FIRST):
        raise HullError(
            f"A GeoPackage cannot have a layer called {layer!r}: a name may not begin with "
            "punctuation, 'gpkg' or 'sqlite_'. Give the output or the layer another name."
        )
