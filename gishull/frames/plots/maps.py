"""Draws a scene on one map, with its legend, or on a small map for each of its sets."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...core.data.arrays import Array
from ...core.jobs.job import Job
from .antimeridian import in_one_piece
from .background import draw_background
from .graticule import Graticule
from .legend import MOST_LEVELS_ACROSS, MOST_NAMED, Cell, add_legend, shortened, size_table
from .look import Look
from .map_view import frame_map
from .parts import LINE, POINT, POLYGON, Parts, draw_lines, draw_points, draw_polygons
from .scene import Level, Scene
from .style import GREY, INK, Palette, SizeUnit, darker, faded, label_of, lighter

# The opacity of a lone or outermost range, and the total opacity of all levels in the core.
OUTER_OPACITY, CORE_OPACITY = 0.13, 0.5
INPUT_OPACITY, SHARED_OPACITY = 0.4, 0.12
PILES_PROBED = 200  # places at which the ranges that lie on one another are counted
# The strength of colour, the opacity and the size of a dot: among few fixes, and among very many.
# Even among very many, a stray fix must show.
SPARSE_FIXES, DENSE_FIXES = np.array([0.9, 0.6, 8.0]), np.array([0.33, 0.9, 3.0])
PILED_STRENGTH = 0.7  # the least that dots have under several ranges
FEW_FIXES = 300
BOLD_EDGE, FINE_EDGE = 1.3, 0.7  # points; the fine edge is for many groups or levels
SPECK = 0.012  # of the map's size; a smaller shape is ringed, or it could not be seen
DIAMETER_STYLE: dict[str, Any] = {"linestyle": (0, (4, 2.5)), "linewidth": 0.9}
RING_STYLE: dict[str, Any] = {"marker": "o", "markersize": 10, "fillstyle": "none"}
# The order of painting, in which a later call's input still goes under these results.
INPUT, RESULTS, DIAMETERS = 1.0, 2.0, 2.1


def draw_map(ax: Axes, scene: Scene, crs: Any, job: Job, look: Look) -> None:
    palette = Palette.of(look.cmap, len(scene.names))
    _draw_shapes(ax, scene, crs, job, look, palette)
    table = _table(scene, job, palette) if look.legend and len(scene.inputs.shapes) else []
    if table:
        if len(scene.diameters.of_dimension(LINE).shapes):
            table.append([Cell("diameter", Line2D([], [], color=INK, **DIAMETER_STYLE))])
        add_legend(ax, table, scene.column.title if scene.column else None)


def draw_panels(axes: Array, scene: Scene, crs: Any, job: Job, look: Look) -> None:
    """Each at its own scale, under its name and numbers."""
    palette = Palette.of(look.cmap, len(scene.names))
    for number, ax in enumerate(axes):
        own = scene.of_set(number)
        _draw_shapes(ax, own, crs, job, look, palette, square=True)
        ax.set(xticks=[], yticks=[], xlabel="", ylabel="")
        lines = [] if scene.is_whole else [shortened(label_of(scene.names[number]))]
        if look.legend and scene.column is not None:
            values = np.array([level.values[number] for level in scene.levels])
            unit = SizeUnit.suiting(values, scene.column, job.unit.name)
            names = (f"{scene.column.title} {_level_name(each)}".strip() for each in scene.levels)
            lines += [f"{name}: {unit.spell(value)}" for name, value in zip(names, values)]
        ax.set_title("\n".join(lines), fontsize="small", parse_math=False, usetex=False)


def _draw_shapes(
    ax: Axes, scene: Scene, crs: Any, job: Job, look: Look, palette: Palette, square: bool = False
) -> None:
    graticule = Graticule.of(crs)
    if graticule and not job.plane.is_native:
        scene = scene.with_layers(in_one_piece(scene.layers, graticule.extent, _range_drawn(ax)))
    levels, bounds = scene.levels, np.vstack([shapely.bounds(each.shapes) for each in scene.layers])
    depth = _depth(levels[-1].parts) if levels else 1
    _draw_input(ax, scene, palette, depth)
    is_plain = (square or len(scene.names) <= MOST_NAMED) and len(levels) <= MOST_LEVELS_ACROSS
    for level, opacity in reversed(list(zip(levels, _opacities(len(levels))))):
        # So many fills on one another are then no darker than about two.
        opacity = 1 - (1 - opacity) ** min(1, 1.5 / depth)
        _draw_result(ax, level.parts, palette, opacity, BOLD_EDGE if is_plain else FINE_EDGE)
    shade = faded(darker(GREY), 1 - (1 - SHARED_OPACITY) ** (2 / (depth * max(depth - 1, 1))))[None]
    draw_polygons(ax, scene.shared.shapes, shade, shade, linewidths=0, zorder=RESULTS)
    lines = scene.diameters.of_dimension(LINE)
    ink = faded(darker(darker(palette.at(lines.sets))), 1 if is_plain else 0.5)
    draw_lines(ax, lines.shapes, ink, zorder=DIAMETERS, **DIAMETER_STYLE)
    if levels and scene.has_keys and is_plain:
        _ring_specks(ax, levels[-1].parts, bounds, palette)
    frame_map(ax, crs, bounds, square)
    if look.background is not None and len(bounds):
        draw_background(ax, look.background, crs)


def _range_drawn(ax: Axes) -> Array | None:
    """The range of x that the user's axes are committed to, by their limits or their contents."""
    if not ax.get_autoscalex_on():
        return np.array(ax.get_xbound())
    return np.array(ax.dataLim.intervalx) if np.isfinite(ax.dataLim.intervalx).all() else None


def _depth(parts: Parts) -> int:
    """About the most polygons that lie on one another."""
    polygons = parts.of_dimension(POLYGON).shapes
    places = shapely.centroid(polygons[:: len(polygons) // PILES_PROBED + 1])
    under = shapely.STRtree(polygons).query(places, "intersects")[0]
    return int(np.bincount(under).max(initial=1))


def _opacities(count: int) -> list[float]:
    """The opacity of each level's fill, from the innermost. A fill lies over the outer fills."""
    inner = 1 - ((1 - CORE_OPACITY) / (1 - OUTER_OPACITY)) ** (1 / max(count - 1, 1))
    return [*[inner] * (count - 1), OUTER_OPACITY][:count]


def _draw_input(ax: Axes, scene: Scene, palette: Palette, depth: int) -> None:
    def colours(chosen: Parts) -> Array:
        return palette.at(scene.set_of_row[chosen.sets]) if scene.has_keys else GREY[np.newaxis]

    points, lines, polygons = map(scene.inputs.of_dimension, (POINT, LINE, POLYGON))
    ink = colours(polygons)
    fills = faded(ink, INPUT_OPACITY)
    draw_polygons(ax, polygons.shapes, fills, ink, linewidths=0.4, zorder=INPUT)
    draw_lines(ax, lines.shapes, faded(colours(lines), 0.6), linewidths=0.6, zorder=INPUT)
    # However many fixes pile up, they get no darker than their tint, so the core shows over them.
    crowding = 1 - min(1, (FEW_FIXES / max(len(points.shapes), 1)) ** 0.4)
    strength, opacity, size = SPARSE_FIXES + crowding * (DENSE_FIXES - SPARSE_FIXES)
    strength = max(strength, PILED_STRENGTH) if 1 < depth <= MOST_NAMED else strength
    tint = faded(lighter(colours(points), strength), opacity)
    draw_points(ax, points.shapes, tint, s=size, zorder=INPUT)


def _draw_result(ax: Axes, parts: Parts, palette: Palette, opacity: float, width: float) -> None:
    points, lines, polygons = map(parts.of_dimension, (POINT, LINE, POLYGON))
    ink = palette.at(polygons.sets)
    fills = faded(ink, opacity)
    draw_polygons(ax, polygons.shapes, fills, darker(ink), linewidths=width, zorder=RESULTS)
    draw_lines(ax, lines.shapes, darker(palette.at(lines.sets)), linewidths=width, zorder=RESULTS)
    draw_points(ax, points.shapes, palette.at(points.sets), s=18 * width, zorder=RESULTS)


def _ring_specks(ax: Axes, parts: Parts, bounds: Array, palette: Palette) -> None:
    boxes, size = shapely.bounds(parts.shapes), np.ptp(bounds.reshape(-1, 2), axis=0).max()
    for number in np.unique(parts.sets).tolist():
        corners = boxes[parts.sets == number].reshape(-1, 2)
        if np.ptp(corners, axis=0).max() < SPECK * size:
            colour = tuple(palette.at(number))
            ax.plot(*corners.mean(axis=0), color=colour, zorder=DIAMETERS, **RING_STYLE)


def _level_name(level: Level) -> str:
    return "" if level.percent is None else f"{level.percent:g}%"


def _table(scene: Scene, job: Job, palette: Palette) -> list[list[Cell]]:
    """The legend's rows, or none if it would say nothing."""
    levels = [] if scene.column is None else scene.levels
    values = np.array([each.values for each in levels]).reshape(len(levels), len(scene.names)).T
    if not (scene.has_keys or (values > 0).any()):
        return []
    shades = 1 - np.cumprod(1 - np.array(_opacities(len(levels))[::-1]))[::-1]
    ink = palette.at(0) if scene.is_whole else darker(GREY)
    has_swatches = scene.is_whole or len(levels) > 1
    headings = [
        Cell(_level_name(level), _swatch(ink, shade) if has_swatches else None)
        for level, shade in zip(levels, shades)
    ]
    unit = SizeUnit.suiting(values, scene.column, job.unit.name) if scene.column else SizeUnit("")
    noun = "groups" if scene.has_keys else "rows"
    symbols = list(map(_swatch, palette.colours))
    return size_table(
        None if scene.is_whole else scene.names, symbols, headings, values, unit, noun
    )


def _swatch(colour: Array, opacity: float = 0.8) -> Patch:
    return Patch(facecolor=tuple(faded(colour, opacity)), edgecolor=tuple(darker(colour)))
