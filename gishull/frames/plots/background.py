"""A layer such as a coastline, drawn pale beneath a map."""

from __future__ import annotations

from functools import partial

import geopandas as gpd
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from pyproj import CRS, Transformer

from ...core.data.arrays import Array
from ...core.errors import HullError
from .graticule import Graticule
from .parts import LINE, POINT, POLYGON, Parts, draw_lines, draw_polygons

FILL, INK = np.array([[0.94, 0.94, 0.92, 1.0]]), np.array([[0.72, 0.72, 0.7, 1.0]])
BENEATH = 0.4  # in the order of painting
BEYOND_THE_VIEW = 0.25  # of its size, on each side
PIECES_ACROSS = 200  # so many straight pieces of an edge fit across the view
WORLD = (-180.0, -90.0, 180.0, 90.0)


def draw_background(ax: Axes, background: gpd.GeoSeries, crs: CRS | None) -> None:
    """Within the present view, which stays as it is."""
    if (background.crs is None) != (crs is None):
        which = "background" if background.crs is None else "layer"
        raise HullError(f"The {which} has no CRS, so the two cannot be lined up. Set its CRS.")
    view = np.sort(ax.viewLim.get_points(), axis=0)
    view += BEYOND_THE_VIEW * np.outer([-1, 1], view[1] - view[0])
    shapes = np.asarray(background.array)
    if crs is not None and (background.crs != crs or Graticule.of(crs)):
        shapes = _in_view(background, crs, view)
    parts = Parts.of(shapes, np.arange(len(shapes)))
    points, lines, polygons = (parts.of_dimension(k).shapes for k in (POINT, LINE, POLYGON))
    draw_polygons(ax, polygons, FILL, INK, linewidths=0.5, zorder=BENEATH)
    draw_lines(ax, lines, INK, linewidths=0.6, zorder=BENEATH)
    if len(points):  # a scatter would widen the view
        x, y = shapely.get_coordinates(points).T
        ax.add_artist(Line2D(x, y, linestyle="", marker=".", color=INK[0], zorder=BENEATH))


def _in_view(background: gpd.GeoSeries, crs: CRS, view: Array) -> Array:
    """It is clipped in degrees first, since far from the view a projection may fold or fail."""
    graticule, to_map = Graticule.of(crs), Transformer.from_crs(4326, crs, always_xy=True)
    if graticule:
        (west, east), (south, north) = map(graticule.to_degrees, "xy", view.T)
    else:
        to_degrees, (x0, y0, x1, y1) = Transformer.from_crs(crs, 4326, always_xy=True), view.ravel()
        box = to_degrees.transform_bounds(x0, y0, x1, y1, densify_pts=50)
        corners = to_degrees.transform([x0, x0, x1, x1], [y0, y1, y0, y1])
        west, south, east, north = box if np.isfinite([box, *corners]).all() else WORLD
        east += 360 * (east < west)

    def onto_map(turn: int, lonlat: Array) -> Array:
        x, y = to_map.transform(lonlat[:, 0], lonlat[:, 1])
        if graticule:  # where x may run on past the antimeridian
            wanted, width = graticule.from_degrees("x", lonlat[:, 0] + turn), graticule.extent.width
            x = x + width * np.round((wanted - x) / width)
        return np.column_stack([x, y])

    lonlat, found = background.to_crs(4326), []
    for turn in (-360, 0, 360):
        window = shapely.box(west - turn, south, east - turn, north)
        near = np.asarray(lonlat.array)[lonlat.sindex.query(window)]
        clipped = shapely.intersection(shapely.make_valid(near), window)
        fine = shapely.segmentize(clipped, max(east - west, north - south) / PIECES_ACROSS)
        with np.errstate(invalid="ignore"):  # a point off the map is infinite, and is not drawn
            found.append(shapely.transform(fine, partial(onto_map, turn)))
    return np.concatenate(found)
