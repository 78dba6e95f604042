"""Draws the figure that goes with a job, for the accessor and for `--plot` alike."""

from __future__ import annotations

import geopandas as gpd
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...core.jobs.job import Job
from ..grouping import Groups
from ..run import Outcome
from .growth import draw_growth
from .maps import draw_map

# In inches: the largest axes, and the room around them for ticks, labels and a title.
MAP_SIZE, CHART_SIZE = (7.0, 5.0), (5.6, 3.8)
MARGINS = (1.1, 0.8)


def draw(
    target: Axes | Figure,
    layer: gpd.GeoDataFrame,
    groups: Groups | None,
    job: Job,
    result: Outcome,
    diameter: bool = True,
) -> Axes:
    """Draw on the user's axes, or on an empty figure of our own, which is then sized to suit."""
    if isinstance(target, Figure):
        target.set_layout_engine("compressed")  # which makes room for the legend
    ax = target.add_subplot() if isinstance(target, Figure) else target
    if job.operation.in_order:
        draw_growth(ax, layer, groups, job, result)
    else:
        draw_map(ax, layer, groups, job, result, diameter)
    if isinstance(target, Figure):
        _fit(target, ax)
        if not ax.has_data():  # or the ticks would make up a place
            ax.tick_params(bottom=False, left=False, labelbottom=False, labelleft=False)
    return ax


def _fit(figure: Figure, ax: Axes) -> None:
    """Give the figure the shape of what it holds, so that it has no blank bands to crop."""
    size, aspect, legend = np.array(CHART_SIZE), ax.get_aspect(), ax.get_legend()
    if aspect != "auto":
        shape = np.abs(ax.viewLim.size) * (1, aspect)
        size = shape * (MAP_SIZE / shape).min()
    if legend is not None:
        width, height = np.array(legend.get_window_extent().size) / figure.dpi
        size = np.array([size[0] + width, max(size[1], height)])
        ax.set_anchor("N")  # where the legend starts, which may be the taller of the two
    figure.set_size_inches(*(size + MARGINS))
