"""Takes the hulls of sets that have edges, and allows for those edges in the measures."""

from __future__ import annotations

from functools import partial

import numpy as np

from ...kernel.layouts import FOR_DIAMETER, ON_EDGE
from ...kernel.lonlat.tolerances import MANY_VERTICES
from ..data.arrays import Array, cached_property
from ..data.point_sets import PointSets, Subsets, is_vertex
from ..data.rings import Rings
from ..hulls.base import DiameterLines, Hulls, MeasuredHulls
from ..hulls.on_globe import GlobeHulls
from ..hulls.planes import Plane
from ..maps.bends import MapBending
from .diameter import corrected_diameters
from .interior import inside, surface_of
from .lenses import lens_areas
from .sampling import may_have_curved_edges, points_on_edges


def measured_hulls(
    plane: Plane, sets: PointSets, algorithm: str, rings: Rings | None
) -> MeasuredHulls:
    """The hulls of the sets, which go around the edges too if the sets have roles."""
    if sets.roles is None:
        return MeasuredHulls(plane.hulls_of(sets, algorithm), rings)
    return _MeasuredInGeneral(FollowedEdges(plane, sets, algorithm, rings))


class FollowedEdges:
    """The hulls of the vertices alone, and the points on edges that may lie outside them.

    The sets may have such points already, from edges that were dealt with when they were thinned.
    """

    def __init__(self, plane: Plane, sets: PointSets, algorithm: str, rings: Rings | None) -> None:
        self.plane, self.sets, self.algorithm, self.rings = plane, sets, algorithm, rings
        is_own = is_vertex(sets.all_roles)
        self.vertices = sets if is_own.all() else sets.keep(is_own)
        self.of_vertices = hulls = plane.hulls_of(self.vertices, algorithm)
        self.bending = MapBending(plane.crs_info, surface_of(hulls))
        # Where no closed form gives a polygon's own area, measuring it takes points on every edge.
        closed_form = self.bending.cylindrical and self.bending.crs_info is plane.crs_info
        self.cuts_every_edge = rings is not None and not closed_form
        passed_over = None if self.cuts_every_edge else partial(inside, hulls)
        self.added, self.curved = points_on_edges(
            sets, hulls.corners.counts > 0, self.bending, passed_over
        )

    def outer_hulls(self) -> Hulls:
        """The hulls around both the vertices and the points on edges."""
        if len(self.added.xy) or self.vertices is not self.sets:
            return self.plane.hulls_of(self._candidates(), self.algorithm, self.vertices)
        return self.of_vertices

    def _candidates(self) -> PointSets:
        """As `with_added_points`, less the vertices that are known to be no corners."""
        hulls, sets = self.of_vertices, self.sets
        if not isinstance(hulls, GlobeHulls) or self.cuts_every_edge or sets is not self.vertices:
            return self.with_added_points()
        # Inner vertices can settle a wide set's centre and its diameter.
        wanted = sets.per_point(hulls.sprawling | hulls.very_wide)
        wanted[hulls.corners.sources] = True
        kept = sets.with_roles(None).keep(wanted).applied_to(sets)
        owners = np.searchsorted(sets.offsets, self.added.edges, side="right") - 1
        return self.added._replace(edges=kept.starts[owners]).put_into(kept, ON_EDGE)

    def with_added_points(self) -> Subsets:
        """Every point that can be a corner. The sources are positions in `sets`."""
        points = self.added.put_into(self.sets, ON_EDGE, in_paths=self.cuts_every_edge)
        spare = points.all_roles == FOR_DIAMETER
        return points.keep(~spare).traced_through(points) if spare.any() else points

    def polygon_areas(self, rings: Rings, hulls: Hulls) -> Array:
        """A polygon with no edge that strays has the area that its hull was taken to have."""
        if self.cuts_every_edge:
            added = np.searchsorted(np.sort(self.added.edges), rings.offsets)
            return hulls.areas_within(rings._replace(offsets=rings.offsets + added))
        unseen = self.of_vertices.corners.counts == 0  # with no hull, no edge was looked at
        return areas_within_edges(rings, self.of_vertices, self.curved | unseen, self.bending)


def areas_within_edges(rings: Rings, hulls: Hulls, curved: Array, bending: MapBending) -> Array:
    """The polygons' areas, on a cylindrical map. The `curved` have an edge that strays."""
    sets = hulls.vertices
    # The inner edges of a large set may have been dropped unseen.
    large = np.bincount(rings.owners, np.diff(rings.offsets), len(sets)) >= MANY_VERTICES
    curved = curved | (large & may_have_curved_edges(sets, bending))
    areas = np.full(len(sets), np.nan)
    for straight in (False, True):
        chosen = curved == straight
        if chosen.any():
            signs = np.where(chosen[rings.owners], rings.signs, np.nan)
            some = rings._replace(signs=signs, straight=straight)
            areas[chosen] = hulls.areas_within(some)[chosen]
    return areas


class MeasuredWithEdges(MeasuredHulls):
    """The measures of hulls that were taken around points on the edges of `sets`."""

    def __init__(self, hulls: Hulls, rings: Rings | None, plane: Plane, sets: PointSets) -> None:
        super().__init__(hulls, rings)
        self._plane, self._sets = plane, sets

    @cached_property
    def diameter_lengths(self) -> Array:
        rows, corrected = self._corrected_diameters
        lengths = self.hulls.diameters.lengths.copy()
        lengths[rows] = corrected.lengths
        return lengths

    def _unsorted_ends(self) -> Array:
        rows, corrected = self._corrected_diameters
        ends = self.hulls.farthest_points.ends
        ends[rows] = corrected.ends
        return ends

    @cached_property
    def _corrected_diameters(self) -> tuple[Array, DiameterLines]:
        return corrected_diameters(self.hulls, self._sets, self._plane)


class _MeasuredInGeneral(MeasuredWithEdges):
    def __init__(self, edges: FollowedEdges) -> None:
        super().__init__(edges.outer_hulls(), edges.rings, edges.plane, edges.sets)
        self.vertex_corner_counts = edges.of_vertices.corners.counts
        if edges.rings is not None:  # nothing else needs the edges, so their memory can be freed
            self._edges = edges

    @cached_property
    def areas(self) -> Array:
        return np.asarray(self.hulls.areas_and_perimeters.areas + lens_areas(self.hulls))

    def _areas_within(self, rings: Rings) -> Array:
        return self._edges.polygon_areas(rings, self.hulls)
