"""Date-times for formats that have no named zones, or nothing finer than a millisecond."""

from __future__ import annotations

import re
from datetime import datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...core.data.arrays import Array
from ..arrow.spool import Spool
from ..arrow.types import decoded, decoded_type

_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
# GDAL holds an offset in quarters of an hour. Local mean times, before about 1900, have others.
_OFFSET_STEP_SECONDS = 15 * 60
_FIXED_OFFSET = re.compile(r"([+-])([01]\d|2[0-3]):?([0-5]\d)?")
_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
_SECOND = timedelta(seconds=1)
_DAY_SECONDS = 24 * 60 * 60
# The instants that Python can show on any clock. Those beyond take the offset of the nearer end.
_FIRST, _LAST = (
    (datetime(*day, tzinfo=timezone.utc) - _EPOCH) // _SECOND for day in ((1, 1, 2), (9999, 12, 30))
)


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
    zone = None if column.type.tz == "UTC" else zone_named(column.type.tz)
    if zone is None:
        return utc, pa.repeat(pa.scalar("Z", pa.large_string()), len(column))
    ticks = utc.cast(pa.int64()).fill_null(0).to_numpy()
    seconds = utc_offsets(zone, ticks // _PER_SECOND[unit])
    local = ticks + seconds * _PER_SECOND[unit]
    overflowed = (local < ticks) != (seconds < 0)
    usable = (seconds % _OFFSET_STEP_SECONDS == 0) & ~overflowed
    missing = column.is_null().to_numpy(zero_copy_only=False)
    clocks = pa.array(np.where(usable, local, ticks), utc.type, mask=missing)
    distinct, numbers = np.unique(np.where(usable, seconds // 60, 0), return_inverse=True)
    spelled = [f"{'-' if m < 0 else '+'}{abs(m) // 60:02}:{abs(m) % 60:02}" for m in distinct]
    return clocks, pa.array(spelled, pa.large_string()).take(numbers)


def zone_named(name: str) -> tzinfo | None:
    """The zone of an Arrow type, which is a name or an offset. None if it is not known here."""
    if fixed := _FIXED_OFFSET.fullmatch(name):
        sign, hours, minutes = fixed.groups("0")
        return timezone(timedelta(hours=int(sign + hours), minutes=int(sign + minutes)))
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return None


def utc_offsets(zone: tzinfo, instants: Array) -> Array:
    """How far the zone's clocks are ahead at each instant. Both are in seconds, from 1970 in UTC.

    No zone has changed its clocks and changed them back within a day. So a day that starts and ends
    with one offset has it throughout, and only the instants of other days are looked up one by one.
    """
    if (fixed := zone.utcoffset(None)) is not None:
        return np.full(len(instants), fixed // _SECOND, np.int64)
    instants = np.clip(instants, _FIRST, _LAST)
    days, day_of = np.unique(instants // _DAY_SECONDS, return_inverse=True)
    at_start = _looked_up(zone, days * _DAY_SECONDS)
    at_end = _looked_up(zone, (days + 1) * _DAY_SECONDS - 1)
    offsets: Array = at_start[day_of]
    changing = (at_start != at_end)[day_of]
    offsets[changing] = _looked_up(zone, instants[changing])
    return offsets


def _looked_up(zone: tzinfo, instants: Array) -> Array:
    # `datetime.fromtimestamp` refuses instants before 1970 on Windows.
    clocks = ((_EPOCH + instant * _SECOND).astimezone(zone) for instant in instants.tolist())
    return np.array([(clock.utcoffset() or timedelta()) // _SECOND for clock in clocks], np.int64)
