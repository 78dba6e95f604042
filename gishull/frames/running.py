"""Reads the order column of a frame, and runs `running` on it."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..core.block import Block
from ..core.errors import HullError
from ..core.job import Job, Result
from ..core.moments import Order, read_order
from ..core.running import require_ordered, run_in_order
from ..core.sets import PointSets
from .blocks import RowBlocks
from .grouping import Groups, keys_of


def running_result(
    job: Job, frame: pd.DataFrame, by_row: RowBlocks, groups: Groups | None
) -> Result:
    sets = PointSets.chained([block.sets for span in by_row.spans for block in by_row.blocks(span)])
    rows = Block.of_rows(sets, 0, by_row.name_row)
    column, *others = keys_of(frame, job.options.order, "order")
    if others:
        raise HullError("order names several columns. Give one, or sort the rows beforehand.")
    require_ordered(rows, column.isna().to_numpy())
    numbers = np.zeros(len(frame), dtype=np.int64) if groups is None else groups.numbers
    return run_in_order(job, rows, order_of(column), numbers)


def order_of(column: pd.Series) -> Order:
    if isinstance(column.dtype, pd.CategoricalDtype) and column.cat.ordered:
        return Order(column.cat.codes.to_numpy(), False)
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.start_time
    if column.dtype.kind in "mM":
        return Order(column.dt.as_unit("us").array.asi8, True)
    return read_order(column.tolist())


def window_of(window: Any) -> Any:
    return pd.Timedelta(window) if isinstance(window, np.timedelta64) else window
