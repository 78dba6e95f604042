"""The hulls of some point sets, and the measures that the operations report of them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ..data.arrays import Array, cached_property
from ..data.point_sets import PointSets, Subsets
from ..data.rings import Rings
from ..planar.bounding_shapes import Circles, Rectangles, best_rectangles, smallest_circles

# A polygon's own area may pass its hull's by this share of the hull's squared perimeter, since
# edges that count as straight may pass just outside. It may round below 0 by a share of that.
AREA_SLACK = 5e-4
AREA_ROUNDING = 1e-6


class AreasAndPerimeters(NamedTuple):
    areas: Array
    perimeters: Array


class Diameters(NamedTuple):
    lengths: Array
    ends: Array  # shape (2, sets): positions in the sets' points, or -1 for an empty set


class DiameterLines(NamedTuple):
    lengths: Array
    ends: Array  # shape (sets, 2, 2): the coordinates of both ends, or NaN for an empty set


class GroundWidths(NamedTuple):
    """The widths of those sets that are too large for the plane of their rectangles."""

    rows: Array
    lengths: Array
    ends: Array  # shape (rows, 2, 2): the foot on a side, and the corner that is farthest from it


class Hulls(ABC):
    """One convex hull for each set. There is a subclass for each kind of plane.

    A measure has a value for each set, and is NaN where there is no hull. Each is worked out when
    first asked for. Turning the hulls into geometry is the job of `drawers/`.
    """

    azimuth_rounding = 0.0  # degrees by which a line that runs north may be found to lean

    def __init__(
        self, sets: PointSets, corners: Subsets, vertices: PointSets | None, scale: float = 1.0
    ) -> None:
        self.sets = sets  # in the input's CRS
        self.corners = corners  # picked from `sets`, counter-clockwise in the hull's plane
        # The input's own vertices, which a drawn shape must cover. `sets` may have other points.
        self.vertices = sets if vertices is None else vertices
        self.scale = scale  # from a length in `planar_corners` to a reported one

    @property
    @abstractmethod
    def planar_corners(self) -> Subsets:
        """The corners in the plane where rectangles and circles are found."""

    @property
    @abstractmethod
    def areas_and_perimeters(self) -> AreasAndPerimeters: ...

    @property
    @abstractmethod
    def diameters(self) -> Diameters: ...

    @abstractmethod
    def from_plane(self, points: PointSets, rows: Array) -> PointSets:
        """Take points from the plane of `planar_corners` to the input's CRS.

        Each hull may have a plane of its own: set k of `points` is in that of hull `rows[k]`.
        """

    @abstractmethod
    def azimuth(self, start: Array, end: Array) -> Array:
        """Degrees from north, in any range, of the lines between points in the input's CRS."""

    @abstractmethod
    def long_side_azimuth(self, rectangles: Rectangles) -> Array: ...

    @abstractmethod
    def ring_areas(self, rings: Rings) -> Array:
        """The area within each of the input's rings, of either sign."""

    @property
    def ground_widths(self) -> GroundWidths:
        return GroundWidths(np.zeros(0, dtype=np.int64), np.zeros(0), np.zeros((0, 2, 2)))

    @property
    def torn(self) -> Array:
        """Which sets lie astride the edge of the plane's map, and so at both its sides."""
        return np.zeros(len(self.sets), dtype=bool)

    @property
    def thickness(self) -> Array:
        """Each hull's area over its perimeter, which is a quarter to a half of its width."""
        areas, perimeters = self.areas_and_perimeters
        return np.asarray(areas / np.where(perimeters > 0, perimeters, 1))

    @property
    def farthest_points(self) -> DiameterLines:
        """The farthest pair among all the points of each set, whether or not they are vertices."""
        lengths, ends = self.diameters
        return DiameterLines(lengths, np.stack([self.sets.at(each) for each in ends], axis=1))

    @cached_property
    def corners_from_smallest(self) -> Subsets:
        """The corners, each ring rotated to start at its smallest (x, y) in the input's CRS."""
        corners = self.corners
        x, y = corners.xy.T
        y_if_westmost = np.where(x == corners.per_point(corners.bounds[0]), y, np.inf)
        filled = corners.without_empty()
        starts = filled.per_point(filled.starts)
        shifts = filled.per_point(filled.argmax(-y_if_westmost)) - starts
        places = (np.arange(len(x)) - starts + shifts) % filled.per_point(filled.counts)
        return corners.pick(starts + places, corners.offsets).traced_through(corners)

    @cached_property
    def rectangles(self) -> dict[str, Rectangles]:
        """The rectangles of least "area" and of least "width", in the plane."""
        return best_rectangles(self.planar_corners)

    @cached_property
    def widths(self) -> Array:
        widths: Array = self.rectangles["width"].high * self.scale
        widths[self.ground_widths.rows] = self.ground_widths.lengths
        return widths

    @cached_property
    def circles(self) -> Circles:
        """The smallest enclosing circles, in the plane."""
        return smallest_circles(self.planar_corners)

    @cached_property
    def circle_centres(self) -> Array:
        """The centres in the input's CRS. A single point is its own centre, bit for bit."""
        centres = self.one_each_from_plane(self.circles.centre)
        single = np.flatnonzero(self.corners.counts == 1)
        centres[single] = self.corners.xy[self.corners.starts[single]]
        return centres

    def areas_within(self, rings: Rings) -> Array:
        """The area of each set's shells less its holes. NaN for anything but a polygon."""
        areas = np.abs(self.ring_areas(rings)) * rings.signs
        return np.bincount(rings.owners, areas, len(self.sets)).astype(np.float64)

    def one_each_from_plane(self, xy: Array) -> Array:
        """`from_plane` for one point per set. A set with no hull has no plane, and gets NaN."""
        rows = np.flatnonzero(self.corners.counts)
        in_crs = np.full((len(self.sets), 2), np.nan)
        points = PointSets.from_equal_sizes(xy[rows, None])
        in_crs[rows] = self._lone_points_from_plane(points, rows).xy
        return in_crs

    def _lone_points_from_plane(self, points: PointSets, rows: Array) -> PointSets:
        return self.from_plane(points, rows)


class MeasuredHulls:
    """Wraps hulls to give the measures that stand for the input itself, and not just its points.

    Here the input is taken to be its vertices. A subclass may allow for what lies between them.
    """

    def __init__(self, hulls: Hulls, rings: Rings | None = None) -> None:
        self.hulls = hulls
        self.rings = rings  # given only if the polygons' own areas are wanted
        self.vertex_corner_counts = hulls.corners.counts  # of the hull of the vertices alone

    @cached_property
    def areas(self) -> Array:
        return self.hulls.areas_and_perimeters.areas

    @cached_property
    def polygon_areas(self) -> Array:
        """NaN where the rings make no sense as a polygon: parts overlap, or a hole is outside."""
        if self.rings is None:
            return np.full(len(self.hulls.sets), np.nan)
        areas = self._areas_within(self.rings)
        slack = AREA_SLACK * self.hulls.areas_and_perimeters.perimeters**2
        # A polygon that fits in no hemisphere has no hull to be compared with, and passes.
        impossible = (areas < -AREA_ROUNDING * slack) | (areas > self.areas + slack)
        return np.where(impossible | (self.hulls.sets.counts == 0), np.nan, np.maximum(areas, 0))

    @cached_property
    def diameter_lengths(self) -> Array:
        return self.hulls.diameters.lengths

    @cached_property
    def diameter_ends(self) -> Array:
        """Coordinates of shape (sets, 2, 2): the smaller end by (x, y), then the larger."""
        ends = self._unsorted_ends()
        (x1, y1), (x2, y2) = ends.transpose(1, 2, 0)
        backward = (x2 < x1) | ((x2 == x1) & (y2 < y1))
        ends[backward] = ends[backward, ::-1]
        return ends

    def _areas_within(self, rings: Rings) -> Array:
        return self.hulls.areas_within(rings)

    def _unsorted_ends(self) -> Array:
        return self.hulls.farthest_points.ends
