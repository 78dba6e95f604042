"""Takes the hulls of sets that have edges."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass
from functools import partial
from typing import Callable

import numpy as np

from ..data.arrays import Array
from ..data.point_sets import FOR_DIAMETER, ON_EDGE, PointSets, Subsets, is_vertex
from ..data.rings import Rings
from ..hulls.base import DiameterLines, Hulls
from ..hulls.drawers.base import Drawer
from ..hulls.on_globe import GlobeHulls
from ..hulls.planes import Plane
from ..maps.bends import MapBending
from ..maps.surfaces import PlaneSurface
from .deep_vertices import MANY_VERTICES
from .diameter import corrected_diameters
from .interior import inside, surface_of
from .lenses import lens_areas
from .sampling import may_have_curved_edges, points_on_edges


def hulls_and_drawer(
    plane: Plane, sets: PointSets, algorithm: str, rings: Rings | None = None
) -> tuple[Hulls, Drawer]:
    """As `Plane.hulls_and_drawer`, but around the sets' edges too, if they have roles."""
    if sets.roles is None:
        return plane.hulls_and_drawer(sets, algorithm, rings)
    edges = FollowedEdges(plane, sets, algorithm, rings)
    hulls, drawer = edges.outer_hulls_and_drawer()
    hulls.edges = edges.outcome()
    return hulls, drawer


class FollowedEdges:
    """The hulls of the vertices alone, and the points on edges that may lie outside them.

    The sets may have such points already, from edges that were dealt with when they were thinned.
    """

    def __init__(self, plane: Plane, sets: PointSets, algorithm: str, rings: Rings | None) -> None:
        self.plane, self.sets, self.algorithm, self.rings = plane, sets, algorithm, rings
        is_own = is_vertex(sets.all_roles)
        self.vertices = sets if is_own.all() else sets.keep(is_own)
        hulls, self._drawer = plane.hulls_and_drawer(self.vertices, algorithm)
        self.of_vertices = hulls
        self.bending = MapBending(plane.crs_info, surface_of(hulls))
        # Where no closed form gives a polygon's own area, that takes the points of every edge.
        closed_form = self.bending.cylindrical and self.bending.crs_info is plane.crs_info
        self.cuts_every_edge = rings is not None and not closed_form
        passed_over = None if self.cuts_every_edge else partial(inside, hulls)
        self.added, self.curved = points_on_edges(
            sets, hulls.corners.counts > 0, self.bending, passed_over
        )

    def outer_hulls_and_drawer(self) -> tuple[Hulls, Drawer]:
        """Around the vertices and the points on edges."""
        if len(self.added.xy) or self.vertices is not self.sets:
            return self.plane.hulls_and_drawer(self._candidates(), self.algorithm)
        # A copy, since these hulls will refer to this object, and a cycle would hold on to memory.
        drawer = copy(self._drawer)
        drawer.hulls = copy(self.of_vertices)
        return drawer.hulls, drawer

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
        """All that can be a corner. The sources are positions in `sets`."""
        points = self.added.put_into(self.sets, ON_EDGE, in_paths=self.cuts_every_edge)
        spare = points.all_roles == FOR_DIAMETER
        return points.keep(~spare).traced_through(points) if spare.any() else points

    def outcome(self) -> EdgeMeasures:
        """What the outer hulls need of this, so that the rest of its memory can be freed."""
        counts = self.of_vertices.corners.counts
        own_areas = None if self.rings is None else partial(self.polygon_areas, self.rings)
        return EdgeMeasures(self.plane, self.sets, self.vertices, counts, own_areas)

    def polygon_areas(self, rings: Rings, hulls: Hulls) -> Array:
        """A polygon with no edge that strays has the area that its hull was taken to have."""
        if self.cuts_every_edge:
            added = np.searchsorted(np.sort(self.added.edges), rings.offsets)
            return hulls.areas_within(rings._replace(offsets=rings.offsets + added))
        # The inner edges of a large set may have been dropped unseen.
        large = np.bincount(rings.owners, np.diff(rings.offsets), len(self.sets)) >= MANY_VERTICES
        curved = self.curved | (large & may_have_curved_edges(self.sets, self.bending))
        areas = np.full(len(self.sets), np.nan)
        for straight in (False, True):
            chosen = curved == straight
            if chosen.any():
                signs = np.where(chosen[rings.owners], rings.signs, np.nan)
                some = rings._replace(signs=signs, straight=straight)
                areas[chosen] = self.of_vertices.areas_within(some)[chosen]
        return areas


@dataclass
class EdgeMeasures:
    """The `Edges` of hulls that were taken around points on edges."""

    plane: Plane
    sets: PointSets  # with their edges
    vertices: PointSets
    vertex_corner_counts: Array
    own_areas: Callable[[Hulls], Array] | None  # given only if the sets came with their rings

    def hull_areas(self, hulls: Hulls) -> Array:
        return np.asarray(hulls.areas_and_perimeters.areas + lens_areas(hulls))

    def corrected_diameters(self, hulls: Hulls) -> tuple[Array, DiameterLines]:
        surface = surface_of(hulls)
        metres = surface.metres / hulls.scale if isinstance(surface, PlaneSurface) else 1.0

        def hulls_of(sets: PointSets) -> Hulls:
            return self.plane.hulls_and_drawer(sets.with_roles(None), "auto")[0]

        return corrected_diameters(hulls, self.sets, hulls_of, metres)

    def polygon_areas(self, hulls: Hulls) -> Array:
        if self.own_areas is None:
            return np.full(len(self.sets), np.nan)
        return self.own_areas(hulls)
