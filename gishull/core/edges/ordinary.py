"""The hulls that the compiled pass found, in the form that the operations take."""

from __future__ import annotations

import numpy as np

from ...kernel import layouts
from ..crs_info import CrsInfo
from ..data.arrays import Array, cached_property, take_rows
from ..data.point_sets import ROLE_TYPE, PointSets, Subsets
from ..data.rings import Rings
from ..globe.ordinary import find_hulls, has_compiled_pass
from ..globe.projections import LocalProjections
from ..hulls.base import AreasAndPerimeters, Diameters, Hulls
from ..hulls.on_globe import GlobeHulls
from ..hulls.planes import Plane
from ..maps.bends import MapBending
from ..maps.surfaces import SphereSurface
from .hulls import MeasuredWithEdges, areas_within_edges


def ordinary_hulls(plane: Plane, sets: PointSets, rings: Rings | None) -> MeasuredOrdinary | None:
    """The hulls of those sets that are ordinary, or None if there is none."""
    if not (len(sets) and has_compiled_pass(plane.crs_info)):
        return None
    found = find_hulls(sets, plane.crs_info)
    if not len(found.corners.xy):
        return None
    chosen = found.corners.counts > 0
    table, offsets, shallow_offsets = found.table, found.corners.offsets, found.shallow_offsets
    if not chosen.all():
        ends = np.append(True, chosen)
        table, offsets, shallow_offsets = table[chosen], offsets[ends], shallow_offsets[ends]
        rings = rings and rings.select(chosen)._replace(xy=sets.select(np.flatnonzero(chosen)).xy)
    elif rings is not None:
        rings = rings._replace(xy=sets.xy)
    roles = found.on_edge.astype(ROLE_TYPE) * ROLE_TYPE(layouts.ON_EDGE)
    corners = PointSets(found.corners.xy, offsets, roles)
    vertices = _vertices_to_cover(sets.xy, found.shallow, shallow_offsets, table)
    hulls = OrdinaryHulls(corners, vertices, plane.crs_info, table)
    return MeasuredOrdinary(hulls, rings, plane, chosen)


def _vertices_to_cover(xy: Array, shallow: Array, offsets: Array, table: Array) -> PointSets:
    """Their edges have been dealt with, so their roles only say which sets had any."""
    if offsets[-1] < len(xy):
        xy = take_rows(xy, shallow[: offsets[-1]])
    vertices = PointSets(xy, offsets)
    vertices.has_edges = table[:, layouts.ORDINARY_HAS_EDGES] > 0
    vertices.roles = vertices.per_point(vertices.has_edges * ROLE_TYPE(layouts.PATH_END))
    return vertices


class OrdinaryHulls(GlobeHulls):
    """Their `sets` are just their corners. The planes are made only if a measure needs them."""

    def __init__(
        self, corners: PointSets, vertices: PointSets, crs_info: CrsInfo, table: Array
    ) -> None:
        self.crs_info, self.geod, self.table = crs_info, crs_info.geod, table
        self.lonlat = corners
        self.sprawling = np.zeros(len(table), dtype=bool)
        self.in_hemisphere = ~self.sprawling
        every = Subsets(corners.xy, corners.offsets, np.arange(len(corners.xy)), corners.roles)
        Hulls.__init__(self, corners, every, vertices)

    @cached_property
    def projections(self) -> LocalProjections:  # type: ignore[override]
        west, south, east, north = self.vertices.bounds
        return LocalProjections((west + east) / 2, (south + north) / 2, self.geod)

    @cached_property
    def gnomonic_corners(self) -> Subsets:  # type: ignore[override]
        corners = self.corners
        return Subsets(self.projections.gnomonic(corners).xy, corners.offsets, corners.sources)

    @property
    def very_wide(self) -> Array:
        return self.sprawling

    @cached_property
    def areas_and_perimeters(self) -> AreasAndPerimeters:
        areas = self.table[:, layouts.ORDINARY_AREA] * self.geod.a**2
        return AreasAndPerimeters(areas, self.table[:, layouts.ORDINARY_PERIMETER] * self.geod.a)

    @cached_property
    def diameters(self) -> Diameters:
        ends = self.table.T[[layouts.DIAMETER_FIRST, layouts.DIAMETER_SECOND]].astype(np.int64)
        return Diameters(
            self.table[:, layouts.DIAMETER_LENGTH] * self.geod.a, ends + self.sets.starts
        )


class MeasuredOrdinary(MeasuredWithEdges):
    """`chosen` says which of the block's sets these are."""

    hulls: OrdinaryHulls

    def __init__(
        self, hulls: OrdinaryHulls, rings: Rings | None, plane: Plane, chosen: Array
    ) -> None:
        super().__init__(hulls, rings, plane, hulls.vertices)
        self.chosen = chosen
        self.vertex_corner_counts = hulls.table[:, layouts.ORDINARY_VERTEX_CORNERS]

    @cached_property
    def areas(self) -> Array:
        hulls = self.hulls
        lenses = hulls.table[:, layouts.ORDINARY_LENSES] * (hulls.geod.a * hulls.geod.b)
        return np.asarray(hulls.areas_and_perimeters.areas + lenses)

    def _areas_within(self, rings: Rings) -> Array:
        hulls = self.hulls
        if not hulls.vertices.has_edges.any():
            return hulls.areas_within(rings)
        bending = MapBending(hulls.crs_info, SphereSurface(hulls.crs_info))
        return areas_within_edges(
            rings, hulls, hulls.table[:, layouts.ORDINARY_CURVED] > 0, bending
        )
