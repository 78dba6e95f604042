"""The geometry of each operation, from a few steps that depend on the plane."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from ...data.arrays import Array
from ...data.point_sets import PointSets
from ...data.shapes import Kind, Shapes
from ...planar.bounding_shapes import Circles, Rectangles
from ..base import MeasuredHulls


class Drawer(ABC):
    """Draws one shape for each hull, in the input's CRS. Each kind of plane has a subclass."""

    def __init__(self, measured: MeasuredHulls) -> None:
        self.measured, self.hulls = measured, measured.hulls

    @abstractmethod
    def _draw_hulls(self, corners: PointSets) -> list[Shapes]:
        """For each set, the hull that has these corners, or nothing if it has none."""

    @abstractmethod
    def _draw_segments(self, ends: PointSets) -> list[Shapes]:
        """For each set of at most two points, the shortest line between them, or the point."""

    @abstractmethod
    def _draw_rectangles(self, rectangles: Rectangles, rows: Array) -> list[Shapes]:
        """Polygons for the hulls `rows`, each of which has an area."""

    @abstractmethod
    def _draw_circles(self, circles: Circles, rows: Array) -> list[Shapes]:
        """Polygons for the hulls `rows`, each of which is more than a point."""

    def draw_hulls(self) -> list[Shapes]:
        return self._draw_hulls(self.hulls.corners)

    def draw_diameters(self) -> list[Shapes]:
        measured = self.measured
        return self._draw_segments(_segments(measured.diameter_ends, measured.diameter_lengths))

    def draw_widths(self) -> list[Shapes]:
        """The narrowest strip lies along an edge. Draw the perpendicular to the far corner."""
        hulls, planar = self.hulls, self.hulls.planar_corners
        strips = hulls.rectangles["width"]
        corner = hulls.sets.at(np.append(planar.sources, -1)[strips.opposite])
        foot = planar.at(strips.opposite) - strips.high[:, None] * strips.leftward
        foot = np.where(strips.high[:, None] > 0, hulls.one_each_from_plane(foot), corner)
        ends, on_ground = np.stack([foot, corner], axis=1), hulls.ground_widths
        ends[on_ground.rows] = on_ground.ends
        return self._draw_segments(_segments(ends, hulls.widths))

    def draw_rectangles(self, minimize: str) -> list[Shapes]:
        has_area = self.hulls.corners.counts > 2
        rows = np.flatnonzero(has_area)
        rectangles = self.hulls.rectangles[minimize].select(rows)
        return self._draw_degenerate(~has_area) + self._draw_rectangles(rectangles, rows)

    def draw_circles(self) -> list[Shapes]:
        has_length = self.hulls.corners.counts > 1
        rows = np.flatnonzero(has_length)
        circles = self.hulls.circles.select(rows)
        return self._draw_degenerate(~has_length) + self._draw_circles(circles, rows)

    def draw_corners(self) -> list[Shapes]:
        """A result row for each corner. A set with no corner has a row too, with no shape."""
        corners = self.hulls.corners_from_smallest
        rows = np.arange(len(corners.xy)) + corners.per_point(np.cumsum(corners.counts == 0))
        return [Shapes(Kind.POINT, rows, PointSets.from_equal_sizes(corners.xy[:, None]))]

    def _draw_degenerate(self, chosen: Array) -> list[Shapes]:
        """The chosen hulls themselves, which are points or lines."""
        if not chosen.any():
            return []
        corners, sets = self.hulls.corners, self.hulls.vertices
        # Only a hull is drawn so as to cover the edges between the vertices.
        has_edges = sets.has_edges
        shapes = self._draw_segments(corners.keep(corners.per_point(chosen & ~has_edges)))
        if (chosen & has_edges).any():
            shapes += self._draw_hulls(corners.keep(corners.per_point(chosen & has_edges)))
        return shapes


def _segments(ends: Array, lengths: Array) -> PointSets:
    """Both ends of each segment; only one if its length is zero, and none if that is NaN."""
    pairs = PointSets.from_equal_sizes(ends)
    distinct = (ends[:, 0, 0] != ends[:, 1, 0]) | (ends[:, 0, 1] != ends[:, 1, 1])
    wanted = np.column_stack([lengths >= 0, (lengths > 0) & distinct])
    return pairs if wanted.all() else pairs.keep(wanted.ravel())
