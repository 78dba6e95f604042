"""Any column as text, for formats that lack its type."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any, Callable

import numpy as np
import pyarrow as pa
import shapely

from ...core.diagnostics import warn
from ..arrow.types import decoded, is_bytes
from ..arrow.wkb import is_geometry
from .times import is_timed, time_text


def as_text(column: pa.Array) -> pa.Array:
    """Numbers in the fewest digits that read back the same, lists as JSON, bytes in hexadecimal."""
    column = decoded(column)
    spell: Callable[[Any], str]
    if is_bytes(column.type):
        spell = bytes.hex
    elif pa.types.is_nested(column.type):
        spell = _json
    elif pa.types.is_duration(column.type):
        spell = str
    else:
        return time_text(column) if is_timed(column.type) else column.cast(pa.large_string())
    values = [None if value is None else spell(value) for value in column.to_pylist()]
    return pa.array(values, pa.large_string())


def as_wkt(geometry: pa.Array) -> pa.Array:
    """WKT, or hexadecimal WKB for a shape that GEOS cannot hold, such as an unclosed ring."""
    wkb = np.array([each or None for each in decoded(geometry).to_pylist()], dtype=object)
    try:
        texts = shapely.to_wkt(shapely.from_wkb(wkb), rounding_precision=-1)
    except (shapely.errors.ShapelyError, NotImplementedError):
        texts = [_wkt_or_hex(each) for each in wkb]
    return pa.array(texts, pa.large_string())


def attributes_with_wkt(batch: pa.RecordBatch) -> list[pa.Array]:
    """The attributes in a spool's batch, with any further geometry columns as WKT."""
    pairs = zip(batch.schema, batch.columns[:-1])
    return [as_wkt(column) if is_geometry(field) else column for field, column in pairs]


def wkt_notices(fields: Iterable[pa.Field]) -> list[str]:
    names = ", ".join(dict.fromkeys(field.name for field in fields if is_geometry(field)))
    notice = f"Further geometry columns are WKT text, with no CRS: {names}. GeoParquet keeps them."
    return [notice] if names else []


def _wkt_or_hex(wkb: bytes | None) -> str | None:
    if wkb is None:
        return None
    try:
        return str(shapely.to_wkt(shapely.from_wkb(wkb), rounding_precision=-1))
    except (shapely.errors.ShapelyError, NotImplementedError):
        warn("Shapes that could not be spelled as WKT are WKB, in hexadecimal.")
        return wkb.hex()


def _json(value: object) -> str:
    return json.dumps(value, default=str, ensure_ascii=False)
