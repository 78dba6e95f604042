"""Draws the shapes that were found in a flat plane."""

from __future__ import annotations

import numpy as np

from ...data.arrays import Array, cached_property
from ...data.point_sets import PointSets
from ...data.shapes import Kind, Shapes, by_corner_count
from ...drawing.shape_builder import ShapeBuilder
from ...planar.bounding_shapes import Circles, Rectangles
from ..in_plane import ProjectedHulls
from .base import Drawer


class NativeDrawer(Drawer):
    """The plane is the input's own, so corners are joined by straight lines."""

    def _draw_hulls(self, corners: PointSets) -> list[Shapes]:
        return by_corner_count(corners)

    def _draw_segments(self, ends: PointSets) -> list[Shapes]:
        return by_corner_count(ends)

    def _draw_rectangles(self, rectangles: Rectangles, rows: Array) -> list[Shapes]:
        rings = rectangles.rings(np.zeros(len(rows)))
        # A rectangle along the axes needs no margin for rounding: its sides are input coordinates.
        upright = np.flatnonzero((rectangles.along[:, 0] == 0) | (rectangles.along[:, 1] == 0))
        west, south, east, north = self.hulls.corners.select(rows[upright]).bounds
        exact = np.column_stack([west, south, east, south, east, north, west, north])
        rings.xy.reshape(-1, 8)[upright] = exact
        return [Shapes(Kind.POLYGON, rows, rings)]

    def _draw_circles(self, circles: Circles, rows: Array) -> list[Shapes]:
        return [Shapes(Kind.POLYGON, rows, circles.rings(np.zeros(len(rows))))]


class ProjectedDrawer(Drawer):
    """Lines that are straight in the plane's CRS curve in the input's, and get added points."""

    hulls: ProjectedHulls

    @cached_property
    def _builder(self) -> ShapeBuilder:
        hulls = self.hulls
        metres = hulls.surface.metres / hulls.scale
        sizes = self.measured.diameter_lengths * metres, hulls.thickness * metres
        return ShapeBuilder(hulls.longitude_ranges, hulls.surface, hulls.vertices, *sizes)

    def _draw_hulls(self, corners: PointSets) -> list[Shapes]:
        return self._builder.draw_hulls(corners)

    def _draw_segments(self, ends: PointSets) -> list[Shapes]:
        return self._builder.draw_lines(ends)

    def _draw_rectangles(self, rectangles: Rectangles, rows: Array) -> list[Shapes]:
        return self._draw_rings(rectangles, rows)

    def _draw_circles(self, circles: Circles, rows: Array) -> list[Shapes]:
        return self._draw_rings(circles, rows)

    def _draw_rings(self, shapes: Rectangles | Circles, rows: Array) -> list[Shapes]:
        def rings_with(margin: Array) -> PointSets:
            return self.hulls.from_plane(shapes.rings(margin / self.hulls.surface.metres), rows)

        return self._builder.draw_rings(rings_with, rows)
