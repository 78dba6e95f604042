"""Draws a layer with the shapes worked out from it."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...core.data.arrays import Array
from ...core.jobs.job import Job
from ...core.jobs.operations import OPERATIONS
from ..grouping import Groups
from ..run import Outcome, run_job
from .antimeridian import in_one_piece
from .graticule import Graticule
from .legend import MOST_LEVELS_ACROSS, MOST_NAMED, Cell, add_legend, area_table
from .map_view import frame_map
from .parts import LINE, POINT, POLYGON, Parts, draw_lines, draw_points, draw_polygons
from .style import GREY, INK, PALETTE, AreaUnit, colours_of, darker, faded, lighter

# The opacity of a lone or outermost range, and the total opacity of all levels in the core.
OUTER_OPACITY, CORE_OPACITY = 0.13, 0.5
# The strength of colour, the opacity and the size of a dot: among few fixes, and among very many.
# Even among very many, a stray fix must show.
SPARSE_FIXES, DENSE_FIXES = np.array([0.9, 0.6, 8.0]), np.array([0.33, 0.9, 3.0])
FEW_FIXES = 300
BOLD_EDGE, FINE_EDGE = 1.3, 0.7  # points; the fine edge is for many groups or levels
DIAMETER_STYLE: dict[str, Any] = {"linestyle": (0, (4, 2.5)), "linewidth": 0.9}
# The order of painting, in which a later call's input still goes under these results.
INPUT, RESULTS, DIAMETERS = 1.0, 2.0, 2.1


class Level(NamedTuple):
    percent: float
    parts: Parts
    areas: Array | None  # of each row or group, if the shapes are hulls


def draw_map(
    ax: Axes,
    layer: gpd.GeoDataFrame,
    groups: Groups | None,
    job: Job,
    result: Outcome,
    diameter: bool,
) -> None:
    """Draw the layer and the job's result, and with hulls, the diameters of the largest."""
    count = len(layer) if groups is None else len(groups.keys)
    levels = _levels(job, result, count)
    grouped = groups is not None and not groups.dissolved
    numbers = groups.numbers if groups is not None and grouped else np.arange(len(layer))
    # The input goes by row, so that only the pieces of one geometry are ever joined.
    drawn = [Parts.of(layer.geometry, np.arange(len(layer))), *(each.parts for each in levels)]
    diameter = diameter and bool(levels) and levels[-1].areas is not None
    if diameter:
        drawn.append(_diameters(layer, groups, job, levels[-1].percent))
    graticule = Graticule.of(layer.crs)
    if graticule and not job.plane.is_native:
        drawn = in_one_piece(drawn, graticule.extent, _range_drawn(ax))

    _draw_input(ax, drawn[0], numbers if grouped else None)
    edge = BOLD_EDGE if count <= MOST_NAMED and len(levels) <= MOST_LEVELS_ACROSS else FINE_EDGE
    for parts, opacity in reversed(list(zip(drawn[1:], _opacities(len(levels))))):
        _draw_result(ax, parts, opacity, edge)
    lines = drawn[-1].of_dimension(LINE)
    diameter = diameter and bool(len(lines.shapes))
    if diameter:
        draw_lines(
            ax,
            lines.shapes,
            darker(darker(colours_of(lines.sets))),
            zorder=DIAMETERS,
            **DIAMETER_STYLE,
        )
    frame_map(ax, layer.crs, np.vstack([shapely.bounds(each.shapes) for each in drawn]))

    table = _table(layer, groups, levels, job.unit.name) if len(drawn[0].shapes) else []
    if table:
        footer = [[Cell("diameter", Line2D([], [], color=INK, **DIAMETER_STYLE))]]
        add_legend(ax, table + footer if diameter else table)


def _levels(job: Job, result: Outcome, count: int) -> list[Level]:
    """The result's levels, from the innermost to the outermost."""
    frame = result.frame
    if job.operation.per_level:
        percents = frame.index.get_level_values(-1).to_numpy(dtype=float)
    else:
        percents = np.full(len(frame), job.options.percent)
    levels = []
    for percent in np.unique(percents):
        rows, areas = percents == percent, None
        if job.operation.name in ("hull", "mcp"):
            areas = np.full(count, np.nan)
            areas[result.sets[rows]] = frame["hull_area"].to_numpy()[rows]
        levels.append(Level(percent, Parts.of(frame.geometry[rows], result.sets[rows]), areas))
    return levels


def _diameters(layer: gpd.GeoDataFrame, groups: Groups | None, job: Job, percent: float) -> Parts:
    options = replace(job.options, percent=float(percent), levels=())
    result = run_job(Job(OPERATIONS["diameter"], options, job.plane.crs_info), layer, groups)
    return Parts.of(result.frame.geometry, result.sets)


def _range_drawn(ax: Axes) -> Array | None:
    """The range of x that the user's axes are committed to, by their limits or their contents."""
    if not ax.get_autoscalex_on():
        return np.array(ax.get_xbound())
    return np.array(ax.dataLim.intervalx) if np.isfinite(ax.dataLim.intervalx).all() else None


def _opacities(count: int) -> list[float]:
    """The opacity of each level's fill, from the innermost. A fill lies over the outer fills."""
    inner = 1 - ((1 - CORE_OPACITY) / (1 - OUTER_OPACITY)) ** (1 / max(count - 1, 1))
    return [*[inner] * (count - 1), OUTER_OPACITY][:count]


def _draw_input(ax: Axes, parts: Parts, group_of_row: Array | None) -> None:
    def colours(chosen: Parts) -> Array:
        if group_of_row is None:
            return GREY[np.newaxis]
        return colours_of(group_of_row[chosen.sets])

    points, lines, polygons = map(parts.of_dimension, (POINT, LINE, POLYGON))
    ink = colours(polygons)
    draw_polygons(ax, polygons.shapes, faded(ink, 0.4), ink, linewidths=0.4, zorder=INPUT)
    draw_lines(ax, lines.shapes, faded(colours(lines), 0.6), linewidths=0.6, zorder=INPUT)
    # However many fixes pile up, they get no darker than their tint, so the core shows over them.
    crowding = 1 - min(1, (FEW_FIXES / max(len(points.shapes), 1)) ** 0.4)
    strength, opacity, size = SPARSE_FIXES + crowding * (DENSE_FIXES - SPARSE_FIXES)
    tint = faded(lighter(colours(points), strength), opacity)
    draw_points(ax, points.shapes, tint, s=size, zorder=INPUT)


def _draw_result(ax: Axes, parts: Parts, opacity: float, width: float) -> None:
    points, lines, polygons = map(parts.of_dimension, (POINT, LINE, POLYGON))
    ink = colours_of(polygons.sets)
    fills = faded(ink, opacity)
    draw_polygons(ax, polygons.shapes, fills, darker(ink), linewidths=width, zorder=RESULTS)
    draw_lines(ax, lines.shapes, darker(colours_of(lines.sets)), linewidths=width, zorder=RESULTS)
    draw_points(ax, points.shapes, colours_of(points.sets), s=18 * width, zorder=RESULTS)


def _table(
    layer: gpd.GeoDataFrame, groups: Groups | None, levels: list[Level], units: str
) -> list[list[Cell]]:
    """The legend's rows, or none if it would say nothing."""
    keys = layer.index if groups is None else groups.keys
    whole = len(layer) == 1 if groups is None else groups.dissolved
    measured = [each.areas for each in levels if each.areas is not None]
    areas = np.column_stack(measured) if measured else np.empty((len(keys), 0))
    if (groups is None or whole) and not (areas > 0).any():
        return []
    shades = 1 - np.cumprod(1 - np.array(_opacities(len(measured))[::-1]))[::-1]
    ink = PALETTE[0] if whole else darker(GREY)
    headings = [
        Cell(f"{level.percent:g}%", _swatch(ink, shade) if whole or len(levels) > 1 else None)
        for level, shade in zip(levels, shades)
    ]
    if len(headings) == 1 and levels[0].percent == 100:
        headings = [headings[0]._replace(text="hull" if whole else "hull area")]
    unit, noun = AreaUnit.suiting(areas, units), "rows" if groups is None else "groups"
    return area_table(None if whole else keys, _swatch, headings, areas, unit, noun)


def _swatch(colour: Array, opacity: float = 0.8) -> Patch:
    return Patch(facecolor=tuple(faded(colour, opacity)), edgecolor=tuple(darker(colour)))
