"""Reads the order columns of a frame, and runs `running` on it."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..core.columns.order import Order, read_order
from ..core.data.point_sets import PointSets
from ..core.errors import HullError
from ..core.jobs.block import Block
from ..core.jobs.job import Job
from ..core.jobs.result import SharedResult
from ..core.jobs.window_option import read_window
from ..core.running.run import run_distinct_windows
from .blocks import row_namer
from .columns import order_column
from .grouping import Groups, keys_of


def running_result(
    job: Job, frame: pd.DataFrame, sets: PointSets, groups: Groups | None
) -> SharedResult:
    rows = Block.of_rows(sets, 0, row_namer(frame.index))
    numbers = np.zeros(len(frame), dtype=np.int64) if groups is None else groups.numbers
    return run_distinct_windows(job, rows, _order_of(job, frame), numbers)


def window_of(window: Any) -> Any:
    return pd.Timedelta(window) if isinstance(window, np.timedelta64) else window


def _order_of(job: Job, frame: pd.DataFrame) -> Order:
    given, sample = job.options.order, job.options.order_sample
    if isinstance(given, (list, tuple)) and not given and len(frame):
        raise HullError("order= is empty. Name the column to sort by.")
    columns, labels = keys_of(frame, given, "order"), frame.index
    if not columns:
        columns = [pd.Series([], dtype=float)]
    if sample and len(sample[0]) and len(frame):
        columns = [pd.concat([own, more]).rename(own.name) for own, more in zip(columns, sample)]
        labels = columns[0].index
    window = read_window(job.options.window)
    order = read_order(list(map(order_column, columns)), row_namer(labels), window)
    return order.first_rows(len(frame))
