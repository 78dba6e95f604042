"""Hands a column of pandas or Arrow to core, to be read as numbers, dates or times."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..core.columns.reading import CodedColumn
from ..core.columns.spelling import Spelling, Trait
from ..core.columns.texts import Reading
from ..core.columns.times import from_numpy


def coded_column(column: pd.Series, whole: Spelling | None = None) -> CodedColumn:
    """`whole` is the spelling of the whole column, if this is only a part of it."""
    column = plain(column)
    missing = column.isna().to_numpy()
    reading = _by_type(column[~missing] if missing.any() else column)
    if reading is not None:
        codes = np.where(missing, -1, np.cumsum(~missing) - 1)
        return CodedColumn(column.name, reading, codes, whole)
    try:
        codes, values = pd.factorize(column)
    except TypeError:  # lists, say, which sort as they are printed
        codes, values = pd.factorize(column.map(str).mask(missing))
    return CodedColumn(column.name, values.tolist(), codes, whole)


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
        ranks = column.cat.codes.to_numpy()
        return Reading.stored(ranks, Trait.WORD) if column.cat.ordered else None
    if column.dtype.kind == "m":
        return Reading.stored(from_numpy(column.to_numpy()), Trait.DURATION)
    if column.dtype.kind == "M":
        clock_times = from_numpy(column.dt.tz_localize(None).to_numpy())
        if column.dt.tz is None:
            return Reading.of_dates(clock_times, clock_times)
        return Reading.of_dates(from_numpy(column.dt.tz_convert(None).to_numpy()), clock_times)
    return Reading.of_numbers(column.to_numpy()) if column.dtype.kind in "biuf" else None
