"""Writes FlatGeobuf."""

from __future__ import annotations

from pathlib import Path

from pyogrio import raw

from ..arrow.spool import Spool
from .crs import gdal_text
from .fields import fit_columns, require_few_fields
from .gdal_layer import INCOMPLETE, Geometry, WriteFailed, reading_back, write_layer
from .shapes import as_multipart, empty_notices, kind_of, layer_type, without_empties

MOST_FIELDS = 2**16  # a value names its field in two bytes


def write_flatgeobuf(spool: Spool, path: Path, layer: str) -> list[str]:
    require_few_fields(spool, MOST_FIELDS, "FlatGeobuf")
    columns, notices = fit_columns(spool, "fgb")
    geometry = _fit_geometry(spool, notices) if spool.has_geometry else None
    options = {"SPATIAL_INDEX": "NO"}  # an index reorders rows, and drops those with no shape
    write_layer(spool, path, layer, "FlatGeobuf", columns, geometry, options)
    # The header has the count whether or not the rows follow.
    with reading_back(), raw.open_arrow(path, columns=[], use_pyarrow=True) as (_, reader):
        if sum(map(len, reader)) != spool.rows:
            raise WriteFailed(INCOMPLETE)
    return notices


def _fit_geometry(spool: Spool, notices: list[str]) -> Geometry:
    """The header says whether there is Z or M, and pyogrio sets that only with a single type."""
    types, crs = spool.geometry_types, gdal_text(spool.crs)
    if not spool.keeps_input_geometry:
        return Geometry(layer_type(types), crs)
    notices += empty_notices(spool)
    if layer_type(types) == "Unknown" and any(each.has_z or each.has_m for each in types):
        kind, *_ = form = kind_of(types[0]), types[0].has_z, types[0].has_m
        if kind and all((kind_of(each), each.has_z, each.has_m) == form for each in types):
            notices.append("To keep their Z or M, all shapes are stored as multi-part ones.")
            multipart = layer_type([max(types)])
            return Geometry(multipart, crs, lambda shapes: as_multipart(without_empties(shapes)))
        notices.append(
            "FlatGeobuf gets Z and M only if all shapes are of one type, so these were left out. "
            "GeoPackage keeps them."
        )
    return Geometry(layer_type(types), crs, without_empties)
