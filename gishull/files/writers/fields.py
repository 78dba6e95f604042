"""Fits field names and types to what a format can hold."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache, partial
from itertools import count
from typing import Callable, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from ...core.columns.names import SHAPEFILE_NAME_LENGTH
from ...core.errors import HullError
from ..arrow.spool import Spool
from ..arrow.types import INT64_LIMIT, as_type, decoded, decoded_type, is_bytes, is_text
from ..arrow.wkb import EXTENSION_NAME, extension_of, is_geometry
from .text import as_text, as_wkt, wkt_notices
from .times import finer_than_milliseconds, in_milliseconds, is_timed, is_zoned, time_text

Converter = Callable[[pa.Array], pa.Array]

# The families of types, besides text and numbers, that each format has a type for.
_TYPE_FAMILIES = {
    "gpkg": {"bool", "date", "timestamp", "bytes"},
    "fgb": {"bool", "timestamp", "bytes"},
    "geojson": {"bool", "date", "list"},
    "shp": {"bool", "date"},
    "kml": set(),
}
# Integers from these limits up are stored as text. A shapefile's would be read back as floats, and
# KML's cut to 32 bits.
_INTEGER_LIMITS = {"shp": 10**17, "kml": 2**31}
_ANY_NAME_BYTES = 2**16  # for formats that set no limit
# Where a format has no key, GDAL drops a field spelled exactly so, as the row's number.
_GDAL_KEY = "OGC_FID"
_NOT_IN_XML_NAMES = re.compile(r'[&<"\x00-\x1f]')  # GDAL does not escape a field's name
_GDAL_ZONE = re.compile(r"UTC|[+-]\d\d:(00|15|30|45)")  # GDAL ignores any other zone
_JSON = b"arrow.json"


class GdalField(NamedTuple):
    """How one field is handed to GDAL."""

    name: str
    convert: Converter
    metadata: Mapping[bytes, bytes] | None = None


def require_few_fields(spool: Spool, most: int, holder: str) -> None:
    if len(spool.fields) > most:
        raise HullError(
            f"{holder} holds at most {most:,} fields, and the result has {len(spool.fields):,}. "
            "Write GeoParquet or CSV instead."
        )


def fit_columns(spool: Spool, format_name: str) -> tuple[list[GdalField], list[str]]:
    """Each field as a format that GDAL writes can store it, and notices of what that changes."""
    longest = SHAPEFILE_NAME_LENGTH if format_name == "shp" else _ANY_NAME_BYTES
    names, notices = fit_names(spool, longest=longest, respell=partial(_respelled, format_name))
    columns, retyped = [], []
    for k, name in enumerate(names):
        column = _in_own_type(spool, k, name, format_name)
        if column is None:
            retyped.append(spool.schema[k].name)
        columns.append(column or GdalField(name, as_text))
    if retyped:
        notices.append(
            f"The format has no type for these fields, so they are text: {', '.join(retyped)}."
        )
    if "timestamp" in _TYPE_FAMILIES[format_name]:
        finer = sorted(finer_than_milliseconds(spool))
        if cut := [names[k] for k in finer if columns[k].convert is not as_text]:
            notices.append(
                f"Times were cut to the millisecond, in: {', '.join(cut)}. GeoParquet keeps them."
            )
    return columns, notices + wkt_notices(spool.fields)


def cut_to_bytes(text: str, size: int) -> str:
    """At most `size` bytes of UTF-8, without splitting a character."""
    return text.encode()[:size].decode(errors="ignore")


def fit_names(
    spool: Spool,
    fold: Callable[[str], str] = str.lower,
    longest: int = _ANY_NAME_BYTES,
    respell: Callable[[str], str] = str,
) -> tuple[list[str], list[str]]:
    """Field names of at most `longest` bytes that differ after `fold`, and a notice of changes."""
    wanted = [field.name for field in spool.fields]

    def priority(k: int) -> tuple[bool, bool]:
        """The operation's own fields choose first, and then fields whose names need no cutting."""
        return wanted[k] not in spool.added, len(wanted[k].encode()) > longest

    names, taken = list(wanted), set()
    for k in sorted(range(len(wanted)), key=priority):
        base = respell(wanted[k].strip()) or "field"
        endings = (f"_{n}" if n else "" for n in count())
        forms = (cut_to_bytes(base, longest - len(ending)).strip() + ending for ending in endings)
        names[k] = next(form for form in forms if fold(form) not in taken)
        taken.add(fold(names[k]))
    changes = [f"{old!r} is now {new!r}" for old, new in zip(wanted, names) if old != new]
    notice = f"Fields were renamed to fit the format: {', '.join(changes)}."
    return names, [notice] if changes else []


@lru_cache(maxsize=256)  # the saving shows in a batch of small files
def stored_type(convert: Converter, data_type: pa.DataType) -> pa.DataType:
    """The type that a converter gives, found by running it on no rows."""
    return convert(pa.nulls(0, data_type)).type


def _respelled(format_name: str, name: str) -> str:
    if name == _GDAL_KEY and format_name != "gpkg":
        return name.lower()
    return _NOT_IN_XML_NAMES.sub("_", name) if format_name == "kml" else name


def _in_own_type(spool: Spool, position: int, name: str, format_name: str) -> GdalField | None:
    """The field as the format stores its type, or None if the format has no such type."""
    field = spool.schema[position]
    data_type = decoded_type(field.type)
    family = _family(data_type)
    if is_geometry(field):
        return GdalField(name, as_wkt)
    if pa.types.is_integer(data_type) and (data_type.bit_width == 64 or format_name == "kml"):
        if _largest_magnitude(spool, position) >= _INTEGER_LIMITS.get(format_name, INT64_LIMIT):
            return None
        return GdalField(name, _as_int32 if format_name == "kml" else _as_int64)
    if format_name == "geojson":
        if is_timed(data_type):  # JSON holds times as text, and GDAL's text stops at milliseconds
            return GdalField(name, _iso_text)
        # GDAL's own lists cannot hold a null.
        is_plain_list = family == "list" and not _has_null_items(spool, position)
        if _is_json(field) or (pa.types.is_nested(data_type) and not is_plain_list):
            return GdalField(name, as_text, {EXTENSION_NAME: _JSON})
    if not (is_text(data_type) or family in {"number", *_TYPE_FAMILIES[format_name]}):
        return None
    if family != "timestamp":
        return GdalField(name, decoded)
    if not is_zoned(data_type):
        return GdalField(name, in_milliseconds)
    if format_name == "gpkg":  # whose standard allows no zone but UTC
        return GdalField(
            name, lambda column: in_milliseconds(column).cast(pa.timestamp("ms", "UTC"))
        )
    if _GDAL_ZONE.fullmatch(data_type.tz):
        return GdalField(name, in_milliseconds)
    as_datetime = {b"GDAL:OGR:type": b"DateTime"}
    return GdalField(name, lambda column: _iso_text(in_milliseconds(column)), as_datetime)


def _is_json(field: pa.Field) -> bool:
    built_in = getattr(field.type, "extension_name", "")  # as this type is from pyarrow 19
    return _JSON in (built_in.encode(), extension_of(field)[0])


def _has_null_items(spool: Spool, position: int) -> bool:
    return any(decoded(batch.column(position)).flatten().null_count for batch in spool.batches())


def _iso_text(column: pa.Array) -> pa.Array:
    return time_text(decoded(column), "T")


def _as_int32(column: pa.Array) -> pa.Array:
    return as_type(decoded(column), pa.int32())


def _as_int64(column: pa.Array) -> pa.Array:
    return as_type(decoded(column), pa.int64())


def _largest_magnitude(spool: Spool, position: int) -> int:
    extremes = (pc.min_max(decoded(batch.column(position))).as_py() for batch in spool.batches())
    return max((abs(value or 0) for min_max in extremes for value in min_max.values()), default=0)


def _family(data_type: pa.DataType) -> str | None:
    checks = {
        "number": lambda data_type: (
            pa.types.is_integer(data_type) or pa.types.is_floating(data_type)
        ),
        "bool": pa.types.is_boolean,
        "date": pa.types.is_date,
        "timestamp": pa.types.is_timestamp,
        "bytes": is_bytes,
        "list": lambda data_type: (
            pa.types.is_list(data_type)
            and (
                is_text(data_type.value_type) or _family(data_type.value_type) in ("number", "bool")
            )
        ),
    }
    return next((name for name, check in checks.items() if check(data_type)), None)
