"""Writes a shapefile, working round its short names, fixed widths and single geometry type."""

from __future__ import annotations

import os
from collections import Counter
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from ...core.data.shapes import TO_MULTI, Kind
from ...core.errors import HullError
from ..arrow.spool import Spool
from ..arrow.types import as_type, decoded, is_text
from ..arrow.wkb import GeometryType
from ..formats import shapefile as layout
from .crs import gdal_text
from .fields import Converter, GdalField, cut_to_bytes, fit_columns, require_few_fields, stored_type
from .gdal_layer import INCOMPLETE, Geometry, WriteFailed, write_layer
from .shapes import (
    as_multipart,
    empty_notices,
    kind_of,
    layer_type,
    only_of_types,
    without_empties,
)
from .text import as_text

# The header of a .dbf has two bytes for its own length, and two for that of a record.
MOST_FIELDS = 2_046
LONGEST_RECORD_BYTES = 65_535
LONGEST_TEXT_BYTES = 254  # the widest text field of a .dbf
NUMBER_WIDTH = 25  # holds any double in its shortest exact spelling
NUMBER_DECIMALS = 15
# The widths that GDAL gives to fields of other types. Any other integer is no wider than an int32.
_FIXED_WIDTHS = {pa.int32(): 11, pa.int64(): 18, pa.bool_(): 1, pa.date32(): 8, pa.date64(): 8}
END_OF_DBF = b"\x1a"

# What GDAL wrote for each CRS so far. Working it out takes as long as writing a small layer.
_PRJ_FILES: dict[str, bytes] = {}


def write_shapefile(spool: Spool, path: Path) -> list[str]:
    require_few_fields(spool, MOST_FIELDS, "A shapefile")
    columns, notices = fit_columns(spool, "shp")
    types = [stored_type(each.convert, field.type) for each, field in zip(columns, spool.fields)]
    float_positions = [k for k, data_type in enumerate(types) if pa.types.is_floating(data_type)]
    text_positions = [k for k, data_type in enumerate(types) if is_text(data_type)]
    widths = dict.fromkeys(float_positions, NUMBER_WIDTH)
    for k in float_positions:
        columns[k] = columns[k]._replace(convert=_number_as_text)
    for k, longest in _longest_texts(spool, columns, text_positions).items():
        widths[k] = min(longest, LONGEST_TEXT_BYTES)
        if longest > LONGEST_TEXT_BYTES:
            name = columns[k].name
            columns[k] = GdalField(name, _cutting(columns[k].convert))
            notices.append(f"Text in {name!r} was cut to 254 bytes. GeoPackage keeps it whole.")
    _require_short_records(widths, types)
    for k, width in widths.items():
        columns[k] = columns[k]._replace(metadata={b"GDAL:OGR:width": b"%d" % width})

    stored, convert = _fit_shapes(spool, notices)
    crs, prj = spool.crs.srs if spool.crs else "", path.with_suffix(".prj")
    crs_text = None if crs in _PRJ_FILES else gdal_text(spool.crs)
    geometry = Geometry(layer_type([stored]), crs_text, convert)
    # GDAL would write the end mark after every row, and seek back over it.
    options = {"ENCODING": "UTF-8", "DBF_EOF_CHAR": "NO"}
    write_layer(spool, path, None, "ESRI Shapefile", columns, geometry, options)
    if crs in _PRJ_FILES:
        prj.write_bytes(_PRJ_FILES[crs])
    _require_whole(path, spool.rows)
    _finish_dbf(path.with_suffix(".dbf"), float_positions)
    if prj.exists():
        _PRJ_FILES[crs] = _PRJ_FILES.get(crs) or prj.read_bytes()
    elif spool.crs and spool.has_geometry:
        notices.append(
            f"A .prj file cannot describe the CRS {spool.crs.name!r}, so there is none. "
            "GeoPackage keeps it."
        )
    return notices


def _fit_shapes(spool: Spool, notices: list[str]) -> tuple[GeometryType, Converter]:
    """The file's one type, the operation's or else the commonest, and a converter to it."""
    rows_by_kind: Counter[Kind] = Counter()
    for each, count in spool.shape_counts.items():
        if its_kind := kind_of(each):
            rows_by_kind[its_kind] += count
    kind = spool.kind or max(sorted(rows_by_kind), key=rows_by_kind.__getitem__, default=Kind.POINT)
    kept = [each for each in spool.shape_counts if kind_of(each) == kind]
    if others := spool.shape_counts.total() - rows_by_kind[kind]:
        which = "a point or a line" if spool.kind else f"no {kind.name.lower()}"
        notices.append(
            f"A shapefile holds one type of geometry, so rows whose shape is {which} "
            f"({others:,}) have their numbers but no geometry. GeoPackage keeps those shapes."
        )
    notices += empty_notices(spool)
    has_z, has_m = any(each.has_z for each in kept), any(each.has_m for each in kept)
    if any((each.has_z, each.has_m) != (has_z, has_m) for each in kept):
        notices.append(
            "In a shapefile all shapes have Z or M if any has, so it was filled in for the rest. "
            "GeoPackage keeps them as they are."
        )
    # Lines and polygons may have any number of parts, but multi-points are a type of their own.
    is_multipoint = kind == Kind.POINT and any(each.base != kind for each in kept)
    if is_multipoint and any(each.base == kind for each in kept):
        notices.append("A shapefile holds one type of geometry, so points became multi-points.")

    def convert(geometry: pa.Array) -> pa.Array:
        geometry = only_of_types(geometry, kept) if others else geometry
        geometry = without_empties(geometry) if spool.keeps_input_geometry else geometry
        return as_multipart(geometry) if is_multipoint else geometry

    return GeometryType(kind + TO_MULTI * is_multipoint, has_z, has_m), convert


def _require_short_records(widths: dict[int, int], types: list[pa.DataType]) -> None:
    usual = _FIXED_WIDTHS[pa.int32()]
    needed = sum(widths.get(k) or _FIXED_WIDTHS.get(each, usual) for k, each in enumerate(types))
    if needed >= LONGEST_RECORD_BYTES:  # one more byte marks the record as deleted or not
        raise HullError(
            f"A row of a shapefile holds {LONGEST_RECORD_BYTES:,} bytes, and these "
            f"{len(types):,} fields need more. Write GeoParquet or CSV instead."
        )


def _require_whole(path: Path, rows: int) -> None:
    """Check the files' sizes, since GDAL does not always report a write that failed."""
    parts = {part.suffix[1:]: part for part in path.parent.iterdir()}
    try:
        layout.require_complete(parts)
    except HullError:
        raise WriteFailed(INCOMPLETE) from None
    sizes = {end: part.stat().st_size for end, part in parts.items()}
    if sizes["shx"] != layout.SHP_HEADER_BYTES + layout.SHX_RECORD_BYTES * rows or not all(
        sizes.values()
    ):
        raise WriteFailed(INCOMPLETE)


def _number_as_text(column: pa.Array) -> pa.Array:
    """Floats as right-aligned text, which is how a .dbf holds numbers.

    GDAL would write 15 decimals, which loses tiny values. This uses an exponent for them, as ArcGIS
    does, and `_finish_dbf` then declares the field numeric.
    """
    values = as_type(decoded(column), pa.float64())
    if (missing := pc.is_nan(values)).true_count:
        values = pc.if_else(missing, None, values)
    return pc.ascii_lpad(as_text(values), NUMBER_WIDTH)


def _finish_dbf(dbf: Path, float_positions: list[int]) -> None:
    """Turn the text fields that hold spelled numbers into numeric ones, and mark the end."""
    with dbf.open("rb+") as file:
        starts = [layout.DBF_HEADER_BYTES + k * layout.DESCRIPTOR_BYTES for k in float_positions]
        header = bytearray(file.read(max(starts, default=0) + layout.DESCRIPTOR_BYTES))
        for start in starts:
            header[start + layout.DESCRIPTOR_TYPE_AT] = ord("N")
            header[start + layout.DESCRIPTOR_DECIMALS_AT] = NUMBER_DECIMALS
        file.seek(0)
        file.write(header)
        file.seek(0, os.SEEK_END)
        file.write(END_OF_DBF)


def _longest_texts(spool: Spool, columns: list[GdalField], positions: list[int]) -> dict[int, int]:
    """The width in bytes that each of these text fields needs, by position."""
    longest = dict.fromkeys(positions, 1)
    for batch in spool.batches() if positions else ():
        for k in positions:
            lengths = pc.binary_length(columns[k].convert(batch.column(k)))
            longest[k] = max(longest[k], pc.max(lengths).as_py() or 0)
    return longest


def _cutting(to_text: Converter) -> Converter:
    def cut(column: pa.Array) -> pa.Array:
        texts = to_text(column).to_pylist()
        return pa.array([t and cut_to_bytes(t, LONGEST_TEXT_BYTES) for t in texts], pa.string())

    return cut
