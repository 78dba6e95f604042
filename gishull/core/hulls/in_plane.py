"""Hulls in one flat plane: the coordinates' own, or that of a CRS given as `plane=`."""

from __future__ import annotations

import numpy as np

from ..crs_info import LARGEST_MISS, CrsInfo, TargetCrs
from ..data.arrays import Array, cached_property
from ..data.point_sets import PointSets, Subsets
from ..data.rings import Rings
from ..errors import BadVertices
from ..globe.sphere import norm
from ..maps.map_extent import LongitudeRanges
from ..maps.surfaces import PlaneSurface
from ..planar import batches
from ..planar.algorithms import hulls_by
from ..planar.bounding_shapes import Rectangles
from .base import AreasAndPerimeters, Diameters, Hulls
from .tears import torn_sets

# Metres. For a projection's singular points, such as Mercator's poles, PROJ gives no error but a
# finite number beyond this.
EDGE_OF_MAP = 2e8


def project(sets: PointSets, crs_info: CrsInfo, target: TargetCrs) -> PointSets:
    """The sets in the target CRS. A vertex that has no place there is an error."""
    if crs_info.geographic:
        crs_info.require_on_globe(crs_info.to_lonlat(sets.xy))
    projected = target.forward(sets.xy)
    refused = ~(np.abs(projected) * target.crs_info.scale <= EDGE_OF_MAP).all(axis=1)
    if refused.any():
        raise BadVertices(
            f"The projection of {target.crs_info.name} cannot take some vertices of {{rows}}. "
            'Choose a CRS that covers them as the plane, or use plane="local".',
            np.flatnonzero(refused),
        )
    return sets.with_xy(projected)


class PlanarHulls(Hulls):
    """The measures in any flat plane. `planar_sets` holds the points of `sets` in that plane."""

    def __init__(
        self,
        sets: PointSets,
        planar_sets: PointSets,
        plane_crs: CrsInfo,
        algorithm: str,
        vertices: PointSets | None,
    ) -> None:
        self.planar_sets = planar_sets
        self.axes = plane_crs.axes
        self._planar_corners = found = hulls_by(algorithm, planar_sets)
        corners = found if planar_sets is sets else found.applied_to(sets)
        super().__init__(sets, corners, vertices, plane_crs.scale)

    @property
    def planar_corners(self) -> Subsets:
        return self._planar_corners

    @cached_property
    def areas_and_perimeters(self) -> AreasAndPerimeters:
        areas, perimeters = batches.areas_and_perimeters(self.planar_corners)
        return AreasAndPerimeters(areas * self.scale**2, perimeters * self.scale)

    @cached_property
    def diameters(self) -> Diameters:
        lengths, ends = batches.farthest_pairs(self.planar_corners)
        return Diameters(lengths * self.scale, ends)

    def long_side_azimuth(self, rectangles: Rectangles) -> Array:
        return self.axes.azimuth(rectangles.long_axis)

    def ring_areas(self, rings: Rings) -> Array:
        areas = batches.signed_areas(PointSets(self.planar_sets.xy, rings.offsets))
        return np.asarray(np.nan_to_num(areas) * self.scale**2)


class NativeHulls(PlanarHulls):
    """Hulls in the coordinates as they stand."""

    def __init__(
        self, sets: PointSets, crs_info: CrsInfo, algorithm: str, vertices: PointSets | None
    ) -> None:
        super().__init__(sets, sets, crs_info, algorithm, vertices)

    def from_plane(self, points: PointSets, rows: Array) -> PointSets:
        return points

    def azimuth(self, start: Array, end: Array) -> Array:
        return self.axes.azimuth(end - start)


class ProjectedHulls(PlanarHulls):
    """Hulls in the plane of another CRS than the input's."""

    def __init__(
        self,
        sets: PointSets,
        crs_info: CrsInfo,
        target: TargetCrs,
        algorithm: str,
        vertices: PointSets | None,
    ) -> None:
        projected = project(sets, crs_info, target)
        super().__init__(sets, projected, target.crs_info, algorithm, vertices)
        self.crs_info = crs_info
        self.surface = PlaneSurface(target)

    @cached_property
    def longitude_ranges(self) -> LongitudeRanges:
        return LongitudeRanges(self.crs_info, self.sets)

    @property
    def torn(self) -> Array:
        lifted = self.surface.place(self.planar_corners.xy)
        return torn_sets(self.sets, self.corners, lifted, self.crs_info, self.surface)

    def from_plane(self, points: PointSets, rows: Array) -> PointSets:
        on_surface = self.surface.place(points.xy)
        lowered = self.surface.lower(on_surface)
        lowered[np.isinf(lowered)] = np.nan  # in a gap of the map, as a torn set's middle may be
        in_crs = self.longitude_ranges.wrap(points.with_xy(lowered), rows)
        # PROJ takes a point past the side of a world map for one on the other side. Projecting
        # it again shows that, and such a point has no place in the input's CRS.
        with np.errstate(invalid="ignore"):
            off_the_map = norm(self.surface.lift(in_crs.xy) - on_surface) > LARGEST_MISS
        return in_crs.with_xy(np.where(off_the_map[:, None], np.nan, in_crs.xy))

    def azimuth(self, start: Array, end: Array) -> Array:
        filled = ~np.isnan(start[:, :1])
        forward = self.surface.target.forward
        start, end = (np.where(filled, forward(xy), np.nan) for xy in (start, end))
        return self.axes.azimuth(end - start)
