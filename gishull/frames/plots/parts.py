"""Geometries as single points, lines and polygons, and the functions that draw each kind."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.path import Path

from ...core.data.arrays import Array
from ...core.planar.batches import LARGEST_COORDINATE

POINT, LINE, POLYGON = 0, 1, 2
MOST_AS_VECTORS = 20_000  # more points would make a PDF or SVG slow to open


class Parts(NamedTuple):
    shapes: Array
    sets: Array  # the row or group that each shape belongs to

    @classmethod
    def of(cls, geometries: Any, sets: Array) -> Parts:
        """The single parts that can be drawn, without any that is missing, empty or infinite."""
        shapes = np.asarray(geometries, dtype=object)
        while (shapely.get_type_id(shapes) >= shapely.GeometryType.MULTIPOINT).any():
            shapes, within = shapely.get_parts(shapes, return_index=True)
            sets = sets[within]
        with np.errstate(invalid="ignore"):
            # With room to spare, since a circle reaches beyond its vertices.
            drawable = (np.abs(shapely.bounds(shapes)) < 10 * LARGEST_COORDINATE).all(axis=1)
        return cls(shapes[drawable], sets[drawable])

    def of_dimension(self, dimension: int) -> Parts:
        return self.select(shapely.get_dimensions(self.shapes) == dimension)

    def select(self, chosen: Array) -> Parts:
        return Parts(self.shapes[chosen], self.sets[chosen])


def draw_points(ax: Axes, points: Array, colours: Array, **style: Any) -> None:
    if len(points):
        x, y = shapely.get_coordinates(points).T
        ax.scatter(x, y, c=colours, linewidths=0, rasterized=len(x) > MOST_AS_VECTORS, **style)


def draw_lines(ax: Axes, lines: Array, colours: Array, **style: Any) -> None:
    if len(lines):
        ax.add_collection(LineCollection(_vertices(lines), colors=colours, **style), autolim=False)


def draw_polygons(ax: Axes, polygons: Array, fills: Array, edges: Array, **style: Any) -> None:
    if not len(polygons):
        return
    # matplotlib leaves a hole empty only if it winds against its shell.
    with np.errstate(invalid="ignore"):  # skipped vertices were warned of
        rings, owners = shapely.get_rings(shapely.orient_polygons(polygons), return_index=True)
    by_polygon: list[list[Path]] = [[] for _ in polygons]
    for owner, xy in zip(owners, _vertices(rings)):
        by_polygon[owner].append(Path(xy, closed=True))
    paths = [Path.make_compound_path(*each) for each in by_polygon]
    drawn = PathCollection(paths, facecolors=fills, edgecolors=edges, joinstyle="round", **style)
    ax.add_collection(drawn, autolim=False)


def _vertices(lines: Array) -> list[Array]:
    ends = np.cumsum(shapely.get_num_coordinates(lines))
    return np.split(shapely.get_coordinates(lines), ends[:-1])
