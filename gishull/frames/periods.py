"""Reads a column as dates, and finds the period that each of them is in."""

from __future__ import annotations

from copy import copy

import pandas as pd

from ..core.columns.spelling import Spelling
from ..core.errors import HullError, shown
from .columns import coded_column, plain


def dates_of(column: pd.Series, whole: Spelling | None = None) -> pd.Series:
    """The column as date-times. Text gives the day and time that are written, whatever its zone.

    `whole` is the spelling of the whole column, if this is only a part of it.
    """
    column = plain(column)
    if column.dtype.kind in "Mm":
        return column
    times = coded_column(column, whole).clock_times(lambda k: f"row {shown(column.index[k])}")
    return pd.Series(times, index=column.index, name=column.name)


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
