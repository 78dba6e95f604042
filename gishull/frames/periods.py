"""Reads a column as dates, and finds the period that each of them is in."""

from __future__ import annotations

from copy import copy
from typing import Callable, NamedTuple

import numpy as np
import pandas as pd

from ..core.columns.dates import BadValue, Dates, DateSplitter, read_dates, tidied
from ..core.columns.reading import Meaning, Reading
from ..core.columns.serial_dates import as_serial_dates
from ..core.columns.times import DAY
from ..core.data.arrays import Array
from ..core.diagnostics import warn
from ..core.errors import HullError, shown
from .columns import plain

PERIODS = ("year", "month", "week", "day")
NANOSECONDS_PER_MICROSECOND = 1000

NameRow = Callable[[object], str]  # from a row's label


def _labelled(label: object) -> str:
    return f"row {shown(label)}"


def dates_of(
    column: pd.Series, sample: pd.Series | None = None, name_row: NameRow = _labelled
) -> pd.Series:
    """The column as date-times. Text gives the day and time that are written, whatever its zone.

    If the column is a part of a longer one, `sample` has the `telling_rows_of` the whole.
    """
    column = plain(column)
    if column.dtype.kind in "Mm":
        return column
    known = spelled_dates(column, sample, name_row)
    microseconds = known.dates.clock_times // NANOSECONDS_PER_MICROSECOND
    dates = np.append(microseconds.astype(np.int64).view("M8[us]"), np.datetime64("NaT", "us"))
    return pd.Series(dates[known.codes], index=column.index, name=column.name)


class CodedDates(NamedTuple):
    dates: Dates
    codes: Array  # each row's position in those, or -1 if it is null or blank


def spelled_dates(column: pd.Series, sample: pd.Series | None, name_row: NameRow) -> CodedDates:
    """Read text, numbers or Python's dates. Anything but a date is an error."""
    rows = column.astype(object) if column.dtype.kind == "b" else column
    if sample is not None and len(sample) and len(column):
        rows = pd.concat([rows, plain(sample)])
    try:
        codes, distinct = pd.factorize(rows)
    except TypeError:  # lists, say
        codes, distinct = pd.factorize(rows.map(str))
    values = distinct.tolist()
    texts = [tidied(int(v) if isinstance(v, float) and v.is_integer() else v) for v in values]
    filled = [k for k, text in enumerate(texts) if text]
    try:
        dates = _from_serials(column.name, rows, values) or _from_text([texts[k] for k in filled])
    except BadValue as error:
        position = filled[error.position]
        row = name_row(rows.index[np.argmax(codes == position)])
        place = "the index" if column.name is None else shown(column.name)
        raise HullError(f"In {row} of {place}, {shown(values[position])} {error.problem}") from None
    positions = np.full(len(values) + 1, -1)
    positions[filled] = np.arange(len(filled))
    return CodedDates(dates, positions[codes[: len(column)]])


def _from_serials(name: object, column: pd.Series, values: list[float]) -> Dates | None:
    if column.dtype.kind not in "iuf":
        return None
    serials = as_serial_dates(name, Reading(np.array(values), Meaning.NUMBER), DAY)
    if serials is None:
        return None
    warn(
        f"The numbers in {shown(name)} were taken as Excel's serial dates, in which 45292 is "
        "2024-01-01. If they are not, save the dates as year-month-day."
    )
    return Dates(serials.values, serials.values)


def _from_text(texts: list[str]) -> Dates:
    dates = read_dates(texts)
    if dates is None:
        split = DateSplitter().split
        raise BadValue(
            next(k for k, text in enumerate(texts) if not split(text)),
            f"is no date. The periods {', '.join(PERIODS)} need dates, such as 2024-03-31 or "
            "31.03.2024 14:30. To group by the values as they are, give only the name.",
        )
    return dates


def period_labels(
    dates: pd.Series, grouper: pd.Grouper, ends: pd.Series | None = None
) -> pd.Series:
    """What pandas calls each row's period.

    Periods of several days count from the first date or the last. So if these are only some of
    the dates, `ends` has the first and last of all.
    """
    known = dates if ends is None or not len(ends) else pd.concat([dates, ends])
    codes, distinct = pd.factorize(known, sort=True)
    on_index = copy(grouper)
    on_index.key = on_index.level = None
    labels = distinct
    if len(distinct):
        try:
            sizes = pd.Series(0, index=distinct).groupby(on_index).size()
        except (TypeError, ValueError) as error:
            raise HullError(
                f"{shown(dates.name)} cannot be grouped by {grouper.freq} ({error}). "
                "Choose another freq, or a column of dates."
            ) from None
        labels = sizes.index.repeat(sizes.to_numpy()).as_unit(distinct.unit)
    values = labels.array.take(codes[: len(dates)], allow_fill=True)
    return pd.Series(values, index=dates.index, name=dates.name)
