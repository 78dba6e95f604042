"""The frame of a map: its limits, its aspect, the labels of its axes and its scale bar."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ...core.crs_axes import Axes as Directions
from ...core.crs_info import CrsInfo
from ...core.data.arrays import Array
from ...core.maps.map_extent import MapExtent
from ..crs import crs_info_of
from .graticule import Graticule
from .scale_bar import add_scale_bar, true_latitude
from .style import plain_numbers

LEAST_COSINE = 0.2  # limits how far a plot in degrees is stretched near a pole
NARROWEST = 0.45  # the least ratio of a map's sides, so that a line does not give a sliver
BAR_ROOM = 0.09  # of the map's height, kept free for the scale bar
AROUND_A_POINT = 100.0  # metres, or units, to either side
WORLD_WIDE = 0.9  # of a turn
METRES_PER_DEGREE = 111_000  # roughly
# Mercator's poles are infinitely far, so a layer that reaches one is cut where web maps end.
AT_A_POLE, WEB_MAP_EDGE = 89.99, 85.06
MOST_TICKS = {"x": 4, "y": 6}  # eastings and northings are long
SYMBOLS = {"metre": "m", "kilometre": "km", "foot": "ft", "degree": "°"}


def frame_map(ax: Axes, crs: Any, bounds: Array, square: bool = False) -> None:
    """Frame the parts that have these `bounds`. The view still grows with what is drawn later."""
    crs_info, graticule = crs_info_of(crs), Graticule.of(crs)
    extent = MapExtent.of(crs_info)
    if not len(bounds):
        _label(ax, crs_info, graticule)
        return
    box = np.array([bounds[:, :2].min(axis=0), bounds[:, 2:].max(axis=0)])
    # The native plane takes any numbers, whatever the CRS says.
    impossible = crs_info.geographic and np.abs(crs_info.as_drawn.to_lonlat(box)[:, 1]).max() > 91
    if impossible:
        crs_info, graticule, extent = CrsInfo(), None, None
    if graticule and crs_info.is_mercator:
        extent = _without_poles(graticule, box)
    has_scale = crs_info.on_globe or (crs_info.unit is not None and not crs_info.geographic)

    ax.update_datalim(_within(box, extent))
    box = _within(ax.dataLim.get_points(), extent)
    aspect = _aspect(crs_info, box)
    ax.update_datalim(_within(_padded(box, aspect, crs_info, has_scale, square), extent))
    # The other way to keep the aspect is to widen the limits, which would take them past a pole.
    ax.set_aspect(aspect, adjustable="box" if extent and not _has_twin(ax) else None)
    ax.autoscale_view()
    if extent:
        _stop_at_edges(ax, extent)
    _label(ax, crs_info, graticule)
    if has_scale:
        add_scale_bar(ax, crs, graticule)


def _has_twin(ax: Axes) -> bool:
    """Twins lie on one another, so matplotlib refuses to change the box of either."""
    linked = [*ax.get_shared_x_axes().get_siblings(ax), *ax.get_shared_y_axes().get_siblings(ax)]
    return any(other is not ax and other.bbox.bounds == ax.bbox.bounds for other in linked)


def _without_poles(graticule: Graticule, box: Array) -> MapExtent:
    (south, north), extent = graticule.to_degrees("y", box[:, 1]), graticule.extent
    low, high = graticule.from_degrees("y", [-WEB_MAP_EDGE, WEB_MAP_EDGE])
    return extent._replace(
        south=low if south < -AT_A_POLE and north > -WEB_MAP_EDGE else extent.south,
        north=high if north > AT_A_POLE and south < WEB_MAP_EDGE else extent.north,
    )


def _within(box: Array, extent: MapExtent | None) -> Array:
    if extent is None:
        return box
    return np.column_stack([box[:, 0], np.clip(box[:, 1], extent.south, extent.north)])


def _aspect(crs_info: CrsInfo, box: Array) -> float:
    if not crs_info.geographic:
        return 1.0
    south, north = crs_info.as_drawn.to_lonlat(box)[:, 1]
    latitude = true_latitude(south, north) if south < north else south
    return float(1 / max(np.cos(np.radians(latitude)), LEAST_COSINE))


def _padded(box: Array, aspect: float, crs_info: CrsInfo, has_scale: bool, square: bool) -> Array:
    stretch = np.array([1, aspect])
    sides = (box[1] - box[0]) * stretch
    if not sides.any():
        metres_per_unit = (crs_info.unit or 1) * (METRES_PER_DEGREE if crs_info.geographic else 1)
        sides += 2 * AROUND_A_POINT / metres_per_unit * aspect
    sides = np.maximum(sides, (1 + 2 * BAR_ROOM if square else NARROWEST) * sides.max()) / stretch
    # Halves are added to the box itself, so that a side that needs none stays exactly as it is.
    padded = box + np.outer([-0.5, 0.5], np.maximum(sides - (box[1] - box[0]), 0))
    if has_scale:
        padded[0, 1] = min(padded[0, 1], box[0, 1] - BAR_ROOM * sides[1])
    return np.asarray(padded)


def _stop_at_edges(ax: Axes, extent: MapExtent) -> None:
    """Keep margins from passing a pole, or the sides of a map of the whole world."""
    edges = ax.collections[-1].sticky_edges
    edges.y.extend([extent.south, extent.north])
    if ax.dataLim.width > WORLD_WIDE * extent.width:
        edges.x.extend([extent.west, extent.east])
    ax.autoscale_view()
    ax.set_ylim(*np.clip(ax.get_ylim(), extent.south, extent.north), auto=None)


def _label(ax: Axes, crs_info: CrsInfo, graticule: Graticule | None) -> None:
    """Labels and ticks that the user has set stay."""
    if graticule:
        names = ["Longitude", "Latitude"]
    else:
        compass = not crs_info.geographic and crs_info.on_globe and crs_info.axes == Directions()
        names = ["Easting", "Northing"] if compass else ["x", "y"]
        if crs_info.unit is not None:
            unit = SYMBOLS.get(crs_info.unit_name, crs_info.unit_name)
            names = [f"{name} ({unit})" for name in names]
    for name, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        if graticule:
            locator, formatter = graticule.ticker(name)
        else:
            locator = MaxNLocator(MOST_TICKS[name], steps=[1, 2, 2.5, 5, 10])
            formatter = plain_numbers()
        if axis.isDefault_majloc:
            axis.set_major_locator(locator)
        if axis.isDefault_majfmt:
            axis.set_major_formatter(formatter)
    ax.set_xlabel(ax.get_xlabel() or names[0])
    ax.set_ylabel(ax.get_ylabel() or names[1])
