"""Draws the area of a running hull against the order of its rows."""

from __future__ import annotations

import geopandas as gpd
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ...core.data.arrays import Array
from ...core.jobs.job import Job
from ...core.jobs.options import read_window
from ..grouping import Groups, keys_of
from ..run import Outcome, order_of
from .legend import MOST_NAMED, Cell, add_legend, area_table
from .order_axis import order_axis
from .style import PALETTE, AreaUnit, faded, label_of, plain_numbers

LINE_WIDTH = 1.6


def draw_growth(
    ax: Axes, layer: gpd.GeoDataFrame, groups: Groups | None, job: Job, result: Outcome
) -> None:
    """A line for each group. It moves in steps, since a hull stays as it is until the next row."""
    areas = np.full(len(layer), np.nan)
    areas[result.sets] = result.frame["hull_area"]
    unit, window = AreaUnit.suiting(areas, job.unit.name), job.options.window
    _label_areas(ax, unit, window)
    if not len(layer):
        return
    order = order_of(job, layer)
    places = order_axis(ax, keys_of(layer, job.options.order, "order"), order)

    numbers = np.zeros(len(layer), dtype=np.int64) if groups is None else groups.numbers
    by_group = np.split(order.sequence(numbers), np.cumsum(np.bincount(numbers))[:-1])
    named = len(by_group) <= MOST_NAMED
    for number, rows in enumerate(by_group):
        (line,) = ax.plot(
            places[rows],
            areas[rows] / unit.size,
            drawstyle="steps-post",
            color=PALETTE[number] if named else faded(PALETTE[0], 0.45),
            linewidth=LINE_WIDTH if named else LINE_WIDTH / 2,
            marker="o" if len(rows) == 1 else "",  # or nothing would show
            markersize=4,
            clip_on=len(rows) > 1,
        )
    # From zero, and with some height even if there is no area.
    ax.update_datalim([(0, 0), (0, 0 if (areas > 0).any() else 1)], updatex=False)
    line.sticky_edges.y.append(0)
    ax.autoscale_view()

    # The last window's area says no more than any other's.
    headings = [Cell("final area")] if window is None else []
    final = areas[[rows[-1] for rows in by_group]].reshape(-1, 1)[:, : len(headings)]
    keys = pd.Index(["all rows"]) if groups is None else groups.keys
    add_legend(ax, area_table(keys, _stroke, headings, final, unit))


def _label_areas(ax: Axes, unit: AreaUnit, window: object) -> None:
    label = "Hull area"
    if window is not None:
        rows = isinstance(read_window(window), int)
        label += f" of the last {window} rows" if rows else f" over {label_of(window)}"
    ax.set_ylabel(ax.get_ylabel() or (f"{label} ({unit.name})" if unit.name else label))
    ax.yaxis.set_major_formatter(plain_numbers())
    ax.grid(axis="y", color="0.9")
    ax.set_axisbelow(True)


def _stroke(colour: Array) -> Line2D:
    return Line2D([], [], color=tuple(colour), linewidth=LINE_WIDTH)
