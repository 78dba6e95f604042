"""Date-times for formats that have no named zones, or nothing finer than a millisecond."""

from __future__ import annotations

import re
from datetime import timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...core.data.arrays import Array
from ..arrow.spool import Spool
from ..arrow.types import decoded, decoded_type

_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
# GDAL holds an offset in quarters of an hour. Local mean times, before about 1900, have others.
_OFFSET_STEP_SECONDS = 15 * 60
_FIXED_OFFSET = re.compile(r"([+-])([01]\d|2[0-3]):?([0-5]\d)?")
# The instants that Python can show on any clock. One beyond takes the offset of the nearer end.
_FIRST_INSTANT, _LAST_INSTANT = np.array(["0001-01-02", "9999-12-30"], "M8[s]").astype(np.int64)


def is_timed(data_type: pa.DataType) -> bool:
    return bool(pa.types.is_timestamp(data_type) or pa.types.is_time(data_type))


def is_zoned(data_type: pa.DataType) -> bool:
    return bool(pa.types.is_timestamp(data_type) and data_type.tz)


def time_text(column: pa.Array, separator: str = " ") -> pa.Array:
    """Times or date-times with all their digits, and in a zone with their offset."""
    if not len(column):  # as when a writer asks only for the type
        return pa.nulls(0, pa.large_string())
    clock, offsets = _on_local_clock(column) if is_zoned(column.type) else (column, None)
    # Arrow writes a fraction of a second even when it is zero.
    text = pc.replace_substring_regex(clock.cast(pa.large_string()), r"\.0+$", "")
    if separator != " ":
        text = pc.replace_substring(text, " ", separator)
    if offsets is None:
        return text
    return pc.binary_join_element_wise(text, offsets, pa.scalar("", pa.large_string()))


def in_milliseconds(column: pa.Array) -> pa.Array:
    """Date-times cut to the millisecond, in the zone that they had."""
    column = decoded(column)
    per_millisecond = _PER_SECOND[column.type.unit] // _PER_SECOND["ms"]
    if per_millisecond <= 1:
        return column
    ticks = column.cast(pa.int64()).fill_null(0).to_numpy() // per_millisecond
    missing = column.is_null().to_numpy(zero_copy_only=False)
    return pa.array(ticks, pa.timestamp("ms", column.type.tz), mask=missing)


def finer_than_milliseconds(spool: Spool) -> set[int]:
    """The positions of the fields that hold a time with microseconds or nanoseconds."""
    types = (decoded_type(field.type) for field in spool.fields)
    undecided = {k for k, each in enumerate(types) if is_timed(each) and each.unit in ("us", "ns")}
    found: set[int] = set()
    for batch in spool.batches() if undecided else ():
        for k in undecided - found:
            column = decoded(batch.column(k))
            ticks = column.cast(pa.int64()).drop_null().to_numpy()
            if (ticks % (_PER_SECOND[column.type.unit] // _PER_SECOND["ms"])).any():
                found.add(k)
    return found


def _on_local_clock(column: pa.Array) -> tuple[pa.Array, pa.Array]:
    """What the zone's clocks showed, and their offsets as text; UTC where that cannot be said."""
    unit = column.type.unit
    utc = column.cast(pa.timestamp(unit))
    zone = None if column.type.tz == "UTC" else _zone_named(column.type.tz)
    if zone is None:
        return utc, pa.repeat(pa.scalar("Z", pa.large_string()), len(column))
    ticks = utc.cast(pa.int64()).fill_null(0).to_numpy()
    seconds = _utc_offsets(zone, ticks // _PER_SECOND[unit])
    local = ticks + seconds * _PER_SECOND[unit]
    overflowed = (local < ticks) != (seconds < 0)
    usable = (seconds % _OFFSET_STEP_SECONDS == 0) & ~overflowed
    missing = column.is_null().to_numpy(zero_copy_only=False)
    clocks = pa.array(np.where(usable, local, ticks), utc.type, mask=missing)
    distinct, numbers = np.unique(np.where(usable, seconds // 60, 0), return_inverse=True)
    spelled = [f"{'-' if m < 0 else '+'}{abs(m) // 60:02}:{abs(m) % 60:02}" for m in distinct]
    return clocks, pa.array(spelled, pa.large_string()).take(numbers)


def _zone_named(name: str) -> tzinfo | None:
    """The zone that an Arrow type gives by name or by offset, or None if it is unknown here.

    pandas is not given the name: it misreads some offsets, and before version 3 it would use pytz,
    which has no summer time after 2037.
    """
    if fixed := _FIXED_OFFSET.fullmatch(name):
        sign, hours, minutes = fixed.groups("0")
        return timezone(timedelta(hours=int(sign + hours), minutes=int(sign + minutes)))
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return None


def _utc_offsets(zone: tzinfo, instants: Array) -> Array:
    """How many seconds the zone's clocks are ahead of UTC at each instant, in Unix seconds."""
    utc = np.clip(instants, _FIRST_INSTANT, _LAST_INSTANT).astype("M8[s]")
    clocks = pd.DatetimeIndex(utc, tz=timezone.utc).tz_convert(zone).tz_localize(None)
    return np.asarray(clocks.to_numpy() - utc, np.int64)
