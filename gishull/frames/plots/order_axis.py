"""The x axis of a running hull: the order of the rows, as dates, numbers or names."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.ticker import Formatter, MaxNLocator

from ...core.columns.order import Order
from ...core.columns.spelling import Meaning
from ...core.columns.times import DAY, HOUR, MINUTE, SECOND
from ...core.data.arrays import Array
from .style import label_of

# Each is used for durations that reach three of it.
DURATIONS = (("days", DAY), ("hours", HOUR), ("minutes", MINUTE), ("seconds", SECOND))
# By the unit of the ticks, in days. Each tick says its year, so none can be misread.
DATE_FORMATS = {
    365: "%Y",
    30: "%b\n%Y",
    1: "%d %b\n%Y",
    HOUR / DAY: "%H:%M\n%d %b\n%Y",
    SECOND / DAY: "%H:%M:%S\n%d %b\n%Y",
    SECOND / DAY / 1e6: "%M:%S.%f",
}
FEWEST_TICKS, MOST_TICKS = 3, 8
_UTC_OFFSET = re.compile(r":\d\d(\.\d+)? ?(Z|[+-]\d\d(:?\d\d)?)$")


def order_axis(ax: Axes, columns: list[pd.Series], order: Order, starts: Array | None) -> Array:
    """Set the axis up for these columns, and return the place of each row on it.

    With `starts`, a row's place is counted from the row that this names for it.
    """
    first, values = columns[0], order.keys[0]
    meaning, unit = order.meaning, ""
    if starts is not None:
        if not (order.is_time or (meaning is Meaning.NUMBER and len(columns) == 1)):
            values = np.argsort(order.sequence(starts))  # names have no distance between them
        meaning, values = (
            Meaning.DURATION if order.is_time else Meaning.NUMBER,
            values - values[starts],
        )
    if meaning is Meaning.DURATION:
        longest = np.abs(values).max()
        unit, size = next((each for each in DURATIONS if longest >= 3 * each[1]), DURATIONS[-1])
        places = values.astype(float) / size
    elif order.is_time:
        places = (values // 1000).astype(np.int64).astype("datetime64[us]")
        unit = _show_dates(ax, first, np.ptp(places))
    elif meaning is Meaning.NUMBER and (len(columns) == 1 or starts is not None):
        places = values.astype(float)
        ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    else:
        places = _show_names(ax, columns, order)
    name = label_of(tuple(each.name for each in columns if each.name is not None)) or "order"
    name = name if starts is None else f"{name}, since the first"
    ax.set_xlabel(ax.get_xlabel() or (f"{name} ({unit})" if unit else name), parse_math=False)
    return np.asarray(places)


def _show_dates(ax: Axes, column: pd.Series, span: np.timedelta64) -> str:
    """Returns the name of the time zone that the ticks are in, if the column has any."""
    zone = getattr(column.iloc[0], "tzinfo", None) if column.dtype.kind == "M" else None
    untyped: Any = dates
    # Round hours read best, but round days of the month would crowd the 29th against the 1st.
    by_hours = bool(span < np.timedelta64(FEWEST_TICKS, "D"))
    locator = untyped.AutoDateLocator(
        zone or "UTC", minticks=FEWEST_TICKS, maxticks=MOST_TICKS, interval_multiples=by_hours
    )
    formatter = untyped.AutoDateFormatter(locator, tz=zone or "UTC")
    formatter.scaled = dict(DATE_FORMATS)
    ax.xaxis.set_major_locator(locator)
    ax.xaxis.set_major_formatter(formatter)
    return str(zone or ("UTC" if _UTC_OFFSET.search(str(column.iloc[0])) else ""))


def _show_names(ax: Axes, columns: list[pd.Series], order: Order) -> Array:
    """Evenly spaced, for values with no distance between them, or several columns of them."""
    rows = order.sequence(np.zeros(len(columns[0]), dtype=np.int64))
    changes = np.any([key[rows][1:] != key[rows][:-1] for key in order.keys], axis=0)
    is_new = np.append(True, changes)
    places = np.empty(len(rows))
    places[rows] = np.cumsum(is_new) - 1
    names = [label_of(each) for each in zip(*(column.iloc[rows[is_new]] for column in columns))]
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    ax.xaxis.set_major_formatter(_Names(names))
    return places


class _Names(Formatter):
    def __init__(self, names: list[str]) -> None:
        self.names = names

    def __call__(self, x: float, pos: int | None = None) -> str:
        known = x == round(x) and 0 <= x < len(self.names)
        # Ticks come and go, so they cannot be told one by one that "$" starts no maths.
        return self.names[round(x)].replace("$", r"\$") if known else ""
