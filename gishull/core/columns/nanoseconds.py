"""Instants and durations as whole nanoseconds. An instant counts from 1970, in UTC."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from ..data.arrays import Array

SECOND = 10**9
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
# About 146 years. The sum or difference of two smaller values fits in 64 bits.
SMALL = 2**62


def exact_array(counts: Array | Sequence[int], unit: int = 1) -> Array:
    """So many times `unit`: as int64 if all are small, and else as Python's own integers."""
    array = counts if isinstance(counts, np.ndarray) else np.array(counts, dtype=object)
    largest = max(int(array.max(initial=0)), -int(array.min(initial=0)))
    return np.asarray(array.astype(np.int64 if largest * unit < SMALL else object) * unit)


def from_numpy(times: Array) -> Array:
    """From datetime64 or timedelta64, in a unit from days to nanoseconds."""
    name, count = np.datetime_data(times.dtype)
    unit = int(np.array(count, f"m8[{name}]").astype("m8[ns]").astype(np.int64))
    return exact_array(times.astype(np.int64), unit)


def from_timedelta(span: timedelta) -> int:
    """That of pandas has nanoseconds too."""
    whole = span.days * DAY + span.seconds * SECOND + span.microseconds * 1000
    return whole + int(getattr(span, "nanoseconds", 0))
