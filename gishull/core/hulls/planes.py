"""The three kinds of plane that `plane=` chooses between, behind one interface."""

from __future__ import annotations

from abc import ABC, abstractmethod

from ..crs_info import CrsInfo, TargetCrs
from ..data.arrays import Array
from ..data.point_sets import PointSets
from ..errors import HullError
from ..globe.ring_areas import geodesic_areas_and_perimeters
from ..maps.surfaces import PlaneSurface, SphereSurface, Surface
from ..planar.batches import areas_and_perimeters
from .base import Hulls
from .drawers.base import Drawer
from .drawers.in_plane import NativeDrawer, ProjectedDrawer
from .drawers.on_globe import GlobeDrawer
from .in_plane import NativeHulls, ProjectedHulls, project
from .on_globe import GlobeHulls, to_degrees
from .percent import DistancesFromMean, GroundDistances, PlanarDistances


def choose_plane(option: str | TargetCrs, crs_info: CrsInfo) -> Plane:
    """The plane for a layer in this CRS. `option` is one of `PLANES`, or another CRS."""
    if isinstance(option, TargetCrs):
        return ProjectedPlane(crs_info, option)
    if option == "local" and not crs_info.on_globe:
        problem = f"{crs_info.name} is not tied to it" if crs_info.name else "there is no CRS"
        raise HullError(
            f'plane="local" measures on the globe, but {problem}. '
            'Set a geographic or projected CRS, or use plane="native".'
        )
    unfit_for_measuring = crs_info.on_globe and (crs_info.geographic or crs_info.cylindrical)
    if option == "local" or (option == "auto" and unfit_for_measuring):
        return LocalPlane(crs_info)
    return NativePlane(crs_info)


class Plane(ABC):
    """Where the hulls of a layer are taken and measured."""

    is_native = False
    is_local = False
    drawer_type: type[Drawer]  # the drawer that suits this plane's hulls

    def __init__(self, crs_info: CrsInfo, units: str) -> None:
        self.crs_info = crs_info  # of the input
        self.units = units  # of the lengths that are reported

    @abstractmethod
    def hulls_of(self, sets: PointSets, algorithm: str, vertices: PointSets | None = None) -> Hulls:
        """Pass the input's own `vertices` too, if `sets` have gained or lost points."""

    @abstractmethod
    def coordinates(self, sets: PointSets) -> PointSets:
        """The vertices as this plane takes them. Raises `BadVertices` for any that it cannot."""

    @property
    def surface(self) -> Surface:
        """The surface on which a hull's edges are straight. The native plane needs none."""
        return SphereSurface(self.crs_info)

    @abstractmethod
    def ring_measures(self, rings: PointSets) -> tuple[Array, Array]:
        """Each ring's signed area, and its length from vertex to vertex. NaN if it is empty."""

    def line_lengths(self, ends: Array) -> Array:
        """For pairs of points, of shape (n, 2, 2)."""
        return self.ring_measures(PointSets.from_equal_sizes(ends))[1] / 2

    def within_percent(self, sets: PointSets, percent: float) -> Array:
        """Which vertices are among that percentage of their set that is nearest its mean."""
        return self.distances_from_mean(sets).within(percent)

    def distances_from_mean(self, sets: PointSets) -> DistancesFromMean:
        """The distance from each vertex to the mean position of its set."""
        return PlanarDistances(self.coordinates(sets))


class NativePlane(Plane):
    """The input's coordinates as they stand."""

    is_native = True
    drawer_type = NativeDrawer

    def __init__(self, crs_info: CrsInfo) -> None:
        super().__init__(crs_info, crs_info.planar_units)

    def hulls_of(self, sets: PointSets, algorithm: str, vertices: PointSets | None = None) -> Hulls:
        return NativeHulls(sets, self.crs_info, algorithm, vertices)

    def coordinates(self, sets: PointSets) -> PointSets:
        return sets

    def ring_measures(self, rings: PointSets) -> tuple[Array, Array]:
        return _scaled_measures(rings, self.crs_info.scale)


class ProjectedPlane(Plane):
    """The plane of a CRS that the user named."""

    drawer_type = ProjectedDrawer

    def __init__(self, crs_info: CrsInfo, target: TargetCrs) -> None:
        super().__init__(crs_info, target.crs_info.planar_units)
        self.target = target

    def hulls_of(self, sets: PointSets, algorithm: str, vertices: PointSets | None = None) -> Hulls:
        return ProjectedHulls(sets, self.crs_info, self.target, algorithm, vertices)

    def coordinates(self, sets: PointSets) -> PointSets:
        return project(sets, self.crs_info, self.target)

    @property
    def surface(self) -> Surface:
        return PlaneSurface(self.target)

    def ring_measures(self, rings: PointSets) -> tuple[Array, Array]:
        return _scaled_measures(self.coordinates(rings), self.target.crs_info.scale)


class LocalPlane(Plane):
    """The globe, with a plane about each set's own centre."""

    is_local = True
    drawer_type = GlobeDrawer

    def __init__(self, crs_info: CrsInfo) -> None:
        super().__init__(crs_info, "metres")

    def hulls_of(self, sets: PointSets, algorithm: str, vertices: PointSets | None = None) -> Hulls:
        return GlobeHulls(sets, self.crs_info, algorithm, vertices)

    def coordinates(self, sets: PointSets) -> PointSets:
        return to_degrees(sets, self.crs_info)

    def ring_measures(self, rings: PointSets) -> tuple[Array, Array]:
        return geodesic_areas_and_perimeters(self.coordinates(rings), self.crs_info.geod)

    def distances_from_mean(self, sets: PointSets) -> DistancesFromMean:
        return GroundDistances(self.coordinates(sets), self.crs_info.geod)


def _scaled_measures(rings: PointSets, scale: float) -> tuple[Array, Array]:
    areas, lengths = areas_and_perimeters(rings)
    return areas * scale**2, lengths * scale
