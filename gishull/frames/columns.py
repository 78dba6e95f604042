"""Hands a column of pandas or Arrow to core, as something to order rows by."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..core.columns.order import telling_rows
from ..core.columns.reading import Meaning, OrderColumn, Reading
from ..core.columns.times import DAY, from_numpy
from ..core.data.arrays import Array


def order_column(column: pd.Series) -> OrderColumn:
    column = plain(column)
    missing = column.isna().to_numpy()
    reading = _by_type(column[~missing] if missing.any() else column)
    if reading is not None:
        return OrderColumn(column.name, reading, np.where(missing, -1, np.cumsum(~missing) - 1))
    try:
        codes, values = pd.factorize(column)
    except TypeError:  # lists, say, which sort as they are printed
        codes, values = pd.factorize(column.map(str).mask(missing))
    return OrderColumn(column.name, values.tolist(), codes)


def telling_rows_of(column: pd.Series) -> Array:
    """A few rows that make any part of the column be read as the whole would be."""
    column = plain(column)
    if column.dtype.kind == "M":  # what matters is whether any has a time of day
        timed = from_numpy(column.dt.tz_localize(None).to_numpy()) % DAY != 0
        return np.flatnonzero(timed & column.notna().to_numpy())[:1]
    return telling_rows(order_column(column))


def series_of(array: Any, name: Any) -> pd.Series:
    """An Arrow array as a Series. A time becomes a duration, as Python's has no nanoseconds."""
    import pyarrow as pa  # slow to import, and loaded already if there is such an array

    if pa.types.is_time(array.type):
        array = array.cast(pa.time64("ns")).cast(pa.int64()).cast(pa.duration("ns"))
    return array.to_pandas(date_as_object=False).rename(name)


def plain(column: pd.Series) -> pd.Series:
    """In one of the types that pandas has from NumPy, with each period as its start."""
    if isinstance(column.dtype, pd.ArrowDtype):
        return series_of(column.array.__arrow_array__(), column.name)
    return column.dt.start_time if isinstance(column.dtype, pd.PeriodDtype) else column


def _by_type(column: pd.Series) -> Reading | None:
    """None if the values themselves must be looked at."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return Reading(column.cat.codes.to_numpy(), Meaning.RANK) if column.cat.ordered else None
    if column.dtype.kind == "m":
        return Reading(from_numpy(column.to_numpy()), Meaning.DURATION)
    if column.dtype.kind == "M":
        clock_times = from_numpy(column.dt.tz_localize(None).to_numpy())
        if column.dt.tz is None:
            return Reading.of_dates(clock_times, clock_times)
        return Reading.of_dates(from_numpy(column.dt.tz_convert(None).to_numpy()), clock_times)
    return Reading(column.to_numpy(), Meaning.NUMBER) if column.dtype.kind in "biuf" else None
