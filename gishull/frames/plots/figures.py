"""Draws the figure that goes with a job, for the accessor and for `--plot` alike."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...core.data.arrays import Array
from ...core.errors import HullError
from ...core.jobs.job import Job
from ..grouping import Groups
from ..run import Outcome
from .growth import draw_area_curves, draw_growth
from .look import Look
from .maps import draw_map, draw_panels
from .scene import Scene

# In inches: the largest axes, and the room around them for ticks, labels and a title.
MAP_SIZE, CHART_SIZE = (7.0, 5.0), (5.6, 3.8)
MARGINS = (1.1, 0.8)
PANEL_SIDE, TITLE_LINE = 2.1, 0.17
MOST_PANELS = 48


def require_fit(look: Look, job: Job, sets: int) -> None:
    """Refuse a figure that cannot be drawn, before any is opened."""
    is_chart = job.operation.in_order or job.operation.per_sample
    if is_chart and (look.panels or look.background is not None):
        raise HullError(f"{job.operation.name} draws a chart, which has no panels or background.")
    if look.labels is not None and job.joins_rows:
        raise HullError("label= names rows, but groups are named by their keys. Leave it out.")
    if look.panels and sets > MOST_PANELS:
        raise HullError(
            f"Panels are for up to {MOST_PANELS} rows or groups, and there are {sets:,}. "
            "Draw some of them at a time, or all on one map."
        )


def draw(
    target: Axes | Figure,
    layer: gpd.GeoDataFrame,
    groups: Groups | None,
    job: Job,
    result: Outcome,
    look: Look,
) -> Any:
    """Draw on the user's axes, or on an empty figure of our own, which is then sized to suit."""
    if isinstance(target, Figure) and look.panels:
        scene = Scene.of(layer, groups, job, result, look)
        axes = _grid(target, len(scene.names), 1 + len(scene.levels), look)
        draw_panels(axes, scene, layer.crs, job, look)
        return axes
    if isinstance(target, Figure):
        target.set_layout_engine("compressed")  # which makes room for the legend
    ax = target.add_subplot() if isinstance(target, Figure) else target
    if job.operation.in_order:
        draw_growth(ax, layer, groups, job, result, look)
    elif job.operation.per_sample:
        draw_area_curves(ax, groups, job, result, look)
    else:
        draw_map(ax, Scene.of(layer, groups, job, result, look), layer.crs, job, look)
    if isinstance(target, Figure):
        target.set_size_inches(*(look.figsize or _size_for(target, ax)))
        if not ax.has_data():  # or the ticks would make up a place
            ax.tick_params(bottom=False, left=False, labelbottom=False, labelleft=False)
    return ax


def _grid(figure: Figure, count: int, title_lines: int, look: Look) -> Array:
    width, height = look.figsize or (1.3, 1)
    columns = max(min(count, int(np.ceil(np.sqrt(count * width / height)))), 1)
    rows = max(-(-count // columns), 1)
    size = columns * PANEL_SIDE, rows * (PANEL_SIDE + title_lines * TITLE_LINE)
    figure.set_size_inches(*(look.figsize or size))
    figure.set_layout_engine("constrained")
    return np.array([figure.add_subplot(rows, columns, k + 1) for k in range(count)], dtype=object)


def _size_for(figure: Figure, ax: Axes) -> tuple[float, float]:
    """The shape of what the figure holds, so that it has no blank bands to crop."""
    size, aspect, legend = np.array(CHART_SIZE), ax.get_aspect(), ax.get_legend()
    if aspect != "auto":
        shape = np.abs(ax.viewLim.size) * (1, aspect)
        size = shape * (MAP_SIZE / shape).min()
    if legend is not None:
        width, height = np.array(legend.get_window_extent().size) / figure.dpi
        size = np.array([size[0] + width, max(size[1], height)])
        ax.set_anchor("N")  # where the legend starts, which may be the taller of the two
    return size[0] + MARGINS[0], size[1] + MARGINS[1]
