"""Charts of how a range grows: with each row in order, and with the number of fixes."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ...core.data.arrays import Array
from ...core.jobs.hull_measures import HULL
from ...core.jobs.job import Job
from ...core.jobs.options import read_window
from ..grouping import Groups, keys_of
from ..run import Outcome, order_of
from .legend import MOST_NAMED, Cell, add_legend, size_table
from .look import Look
from .order_axis import order_axis
from .style import Palette, SizeUnit, faded, label_of, plain_numbers

LINE_WIDTH = 1.6
BAND_OPACITY = 0.18


def draw_growth(
    ax: Axes, layer: gpd.GeoDataFrame, groups: Groups | None, job: Job, result: Outcome, look: Look
) -> None:
    """A line for each group. It moves in steps, since a hull stays as it is until the next row."""
    areas = np.full(len(layer), np.nan)
    areas[result.sets] = result.frame["hull_area"]
    label, window = "Hull area", job.options.window
    if window is not None:
        in_rows = isinstance(read_window(window), int)
        label += f" of the last {window} rows" if in_rows else f" over {label_of(window)}"
    unit = _area_axis(ax, label, areas, job)
    if not len(layer):
        return
    order = order_of(job, layer)
    numbers = np.zeros(len(layer), dtype=np.int64) if groups is None else groups.numbers
    by_group = np.split(order.sequence(numbers), np.cumsum(np.bincount(numbers))[:-1])
    starts = np.array([rows[0] for rows in by_group])[numbers] if look.elapsed else None
    places = order_axis(ax, keys_of(layer, job.options.order, "order"), order, starts)
    _draw_lines(ax, by_group, places, areas / unit.size, look, drawstyle="steps-post")
    # The last window's area says no more than any other's.
    _add_legend(ax, groups, by_group, "final area" * (window is None), areas, unit, look)


def draw_area_curves(
    ax: Axes, groups: Groups | None, job: Job, result: Outcome, look: Look
) -> None:
    """Each group's mean area, in the band between its low and its high one."""
    table, level = result.frame, f"{job.options.percent:g}%"
    mean, low, high = table.to_numpy(dtype=float).T
    unit = _area_axis(ax, f"Area of the {level} range", high, job)
    ax.set_xlabel(ax.get_xlabel() or "Number of fixes")
    ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    if not len(table):
        return
    sizes = table.index.get_level_values(-1).to_numpy()
    by_group = np.split(np.arange(len(table)), np.flatnonzero(np.diff(result.sets)) + 1)
    lines = _draw_lines(ax, by_group, sizes, mean / unit.size, look)
    opacity = BAND_OPACITY * min(1, 6 / len(lines))
    for rows, line in zip(by_group, lines):
        band = low[rows] / unit.size, high[rows] / unit.size
        ax.fill_between(sizes[rows], *band, color=line.get_color(), alpha=opacity, linewidth=0)
    _add_legend(ax, groups, by_group, f"{level}, all fixes", mean, unit, look)


def _area_axis(ax: Axes, label: str, areas: Array, job: Job) -> SizeUnit:
    unit = SizeUnit.suiting(areas, HULL.columns[0], job.unit.name)
    ax.set_ylabel(ax.get_ylabel() or (f"{label} ({unit.name})" if unit.name else label))
    ax.yaxis.set_major_formatter(plain_numbers())
    ax.grid(axis="y", color="0.9")
    ax.set_axisbelow(True)
    return unit


def _draw_lines(
    ax: Axes, by_group: list[Array], x: Array, y: Array, look: Look, **style: Any
) -> list[Line2D]:
    palette, named = Palette.of(look.cmap, len(by_group)), len(by_group) <= MOST_NAMED
    lines = []
    for number, rows in enumerate(by_group):
        lines += ax.plot(
            x[rows],
            y[rows],
            color=palette.at(number) if named else faded(palette.at(0), 0.45),
            linewidth=LINE_WIDTH if named else LINE_WIDTH / 2,
            marker="o" if len(rows) == 1 else "",  # or nothing would show
            markersize=4,
            clip_on=len(rows) > 1,
            **style,
        )
    # From zero, and with some height even if there is no area.
    ax.update_datalim([(0, 0), (0, 0 if (y > 0).any() else 1)], updatex=False)
    lines[-1].sticky_edges.y.append(0)
    ax.autoscale_view()
    return lines


def _add_legend(
    ax: Axes,
    groups: Groups | None,
    by_group: list[Array],
    heading: str,
    areas: Array,
    unit: SizeUnit,
    look: Look,
) -> None:
    """With each group's last area, if there is a heading for it."""
    if look.legend:
        headings = [Cell(heading)] if heading else []
        final = areas[[rows[-1] for rows in by_group]].reshape(-1, 1)[:, : len(headings)]
        keys = pd.Index(["all rows"]) if groups is None or groups.dissolved else groups.keys
        colours = Palette.of(look.cmap, len(keys)).colours
        strokes = [Line2D([], [], color=tuple(each), linewidth=LINE_WIDTH) for each in colours]
        add_legend(ax, size_table(keys, strokes, headings, final, unit))
