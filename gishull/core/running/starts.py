"""Where each row's window starts, for each kind of `window=`."""

from __future__ import annotations

from datetime import timedelta

import numpy as np

from ..columns.nanoseconds import SMALL, from_timedelta
from ..data.arrays import Array
from ..errors import HullError


def window_starts(times: Array | None, groups: Array, window: int | timedelta | None) -> Array:
    """For each place, the first place in its window.

    `groups` are already sorted, and so are `times`, in nanoseconds, if the order is one of times.
    """
    if isinstance(window, timedelta):
        return _starts_by_time(times, groups, from_timedelta(window))
    places = np.arange(len(groups))
    starts: Array = np.maximum.accumulate(np.where(np.diff(groups, prepend=-1) != 0, places, 0))
    return starts if window is None else np.maximum(starts, places - min(window, len(places)) + 1)


def _starts_by_time(times: Array | None, groups: Array, span: int) -> Array:
    if not len(groups):
        return groups
    if times is None:
        raise HullError(
            "A window that is a span of time needs dates in the order column. "
            "Order by a date column first, or give the window as a number of rows. "
            "Excel's serial dates are read if the column has a name such as 'date'."
        )
    # A group and the rank of a time make one ascending key, so one search serves all groups.
    times, ranks = np.unique(times, return_inverse=True)
    if span >= SMALL:
        times = times.astype(object)
    too_early = times - span
    earliest_ranks = np.searchsorted(times, too_early, side="right")[ranks]
    base = groups * len(times)
    return np.asarray(np.searchsorted(base + ranks, base + earliest_ranks))
