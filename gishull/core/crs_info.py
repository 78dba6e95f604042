"""What core needs to know about a coordinate reference system (CRS).

Core makes no `pyproj.CRS` or `Transformer`, since they crash QGIS's worker threads. Each front
end gathers plain facts and callables with the library that it has, and core decides from those.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Callable

import numpy as np
from pyproj import Geod

from .crs_axes import Axes, require_map
from .data.arrays import Array, Transform, cached_property
from .errors import BadVertices, HullError

PLANES = ("auto", "native", "local")
# Degrees by which a longitude or latitude may overshoot its range through rounding.
OVERSHOOT = 1e-9
# In metres, by which a round trip through a projection and its inverse may miss its start:
HARMLESS_MISS = 1e-7  # little more than rounding, and a tenth of the margin that shapes are given
LARGEST_MISS = 1000.0  # any more is a jump to the other side of a map
# Each step gains several digits. Most of PROJ's inverses need one, and the polyconic's three.
NEWTON_STEPS = 4


@dataclass
class CrsInfo:
    """The facts about one CRS. The defaults stand for no CRS at all.

    A CRS is *geographic* if x and y are a longitude and a latitude of any kind. They are the
    ellipsoid's own, geodetic ones unless it has an `unproject`, as a rotated pole has.
    """

    name: str = ""
    geographic: bool = False
    unit: float | None = None  # degrees per unit if geographic, else metres
    unit_name: str = "coordinate unit"
    ellipsoid: tuple[float, float] | None = None  # the two semi-axes, in metres
    definition: str = ""  # a projection's PROJ string
    unproject: Transform | None = None  # to geodetic degrees on the CRS's own datum
    project: Transform | None = None
    axes: Axes = Axes()  # noqa: RUF009 (a tuple cannot change)
    # Whether PROJ may put latitude in x, even when it is asked for the order of GIS software.
    latitude_first: bool = False

    @classmethod
    def from_facts(
        cls,
        name: str,
        *,
        directions: Sequence[str],  # of the axes, in their stated order
        unit: float,  # in radians if the CRS is `angular`, else in metres
        unit_name: str,
        ellipsoid: tuple[float, float] | None,
        angular: bool,
        planetocentric: bool,
        derived: bool,  # from other angles, as a rotated pole is
        projected: bool,
        add_transforms: Callable[[CrsInfo], None],  # sets `project` and `unproject`, if it can
        definition: str = "",
    ) -> CrsInfo:
        """Decide what kind of CRS a front end has found. Refuses one that is no map."""
        require_map(name, directions)
        axes = Axes.of(directions, geographic=angular)
        if not angular:
            if unit_name.lower() == "unknown" or not unit:
                return cls(name, axes=axes)
            crs_info = cls(name, False, unit, unit_name, ellipsoid, definition, axes=axes)
            if projected:
                add_transforms(crs_info)
            return crs_info
        # WKT gives the unit to 15 digits, but a grad must come out as exactly 0.9 degrees.
        unit = float(f"{np.degrees(unit):.12g}")
        crs_info = cls(name, True, unit, "degree" if unit == 1 else unit_name, ellipsoid, axes=axes)
        crs_info.latitude_first = directions[0] == axes.y and (planetocentric or axes != Axes())
        if planetocentric and ellipsoid is not None:
            ratio = (ellipsoid[0] / ellipsoid[1]) ** 2
            crs_info.unproject = lambda xy: _with_tangents_scaled(xy * unit, ratio)
            crs_info.project = lambda lonlat: _with_tangents_scaled(lonlat, 1 / ratio) / unit
        if derived:
            add_transforms(crs_info)
            if crs_info.unproject is None:  # derived angles mean nothing alone
                raise HullError(
                    f"The CRS {name} is derived from longitude and latitude by a method that "
                    "PROJ cannot undo. Reproject the data with the software that made it."
                )
        return crs_info

    @cached_property
    def geod(self) -> Geod:
        if self.ellipsoid is None:
            raise HullError(f"The CRS {self.name} has no ellipsoid to measure on.")
        major, minor = self.ellipsoid
        return ArrayGeod(a=major, f=(major - minor) / major)

    @property
    def on_globe(self) -> bool:
        """Whether coordinates can be turned into longitude and latitude on an ellipsoid."""
        return self.ellipsoid is not None and (self.geographic or self.unproject is not None)

    @property
    def in_degrees(self) -> bool:
        """Whether x and y are the ellipsoid's own longitude and latitude, as they stand."""
        return self.geographic and self.unit == 1 and self.unproject is None

    @cached_property
    def cylindrical(self) -> bool:
        """Whether the map is Mercator or equirectangular, with x east and y north.

        There x is proportional to longitude, and the scale is too far off to measure with.
        """
        return self.axes == Axes() and self._method_is("webmerc|merc|eqc")

    @cached_property
    def is_mercator(self) -> bool:
        return self._method_is("webmerc|merc")

    @property
    def mirrored(self) -> bool:
        """Whether `to_lonlat` gives the ground's mirror image, as it does if longitudes run west.

        The ellipsoid is symmetric, so only azimuths differ there.
        """
        return self.geographic and self.axes.mirrored

    @cached_property
    def as_drawn(self) -> CrsInfo:
        """The CRS to draw in: a geographic one's angles are taken as they stand.

        Rotating the pole, or making latitudes planetocentric, is a linear map of directions. So
        great circles stay great circles, and can be drawn without leaving the map's own frame.
        """
        if self.geographic and self.unproject is not None:
            return replace(self, unproject=None, project=None)
        return self

    @cached_property
    def central_meridian(self) -> float:
        found = re.search(r"\blon_0=(\S+)", self.definition)
        return float(found.group(1)) if found else 0.0

    @property
    def scale(self) -> float:
        """What turns a length in the coordinates' plane into a reported one."""
        return 1.0 if self.geographic or self.unit is None else self.unit

    @property
    def planar_units(self) -> str:
        return f"{self.unit_name}s" if self.geographic or self.unit is None else "metres"

    def to_lonlat(self, xy: Array) -> Array:
        if self.unproject is None:
            return xy if self.unit in (None, 1) else xy * self.unit
        if not self.geographic:
            return self._unproject_to_the_edge(xy, self.unproject)
        # A latitude beyond a pole stays as it is, for `require_on_globe` to report.
        angles = self.as_drawn.to_lonlat(xy)
        return np.where(np.abs(angles[:, 1:]) > 90 + OVERSHOOT, angles, self.unproject(xy))

    def to_clamped_lonlat(self, xy: Array) -> Array:
        """As `to_lonlat`, with no latitude rounded past a pole, where `Geod` would give NaN."""
        lon, lat = self.to_lonlat(xy).T
        return np.column_stack([lon, np.clip(lat, -90, 90)])

    def from_lonlat(self, lonlat: Array) -> Array:
        """The inverse of `to_lonlat`, more exactly than PROJ's projection is."""
        if self.project is None:
            return lonlat if self.unit in (None, 1) else lonlat / self.unit
        xy = self.project(lonlat)
        if self.unproject is None or self._round_trip_is_exact:
            return xy
        return self._corrected_for_round_trip(xy, self.project, self.unproject)

    def _method_is(self, names: str) -> bool:
        """Whether PROJ's name for the projection is in `names`. An `o_proj=` does not count."""
        return re.search(rf"\bproj=({names})\b", self.definition) is not None

    @cached_property
    def _round_trip_is_exact(self) -> bool:
        """Whether a round trip is known to miss by nanometres only, as in the commonest CRSs."""
        exact = self._method_is("webmerc|merc|eqc|utm|tmerc|lcc")
        return self.geographic or (exact and "approx" not in self.definition)

    def _corrected_for_round_trip(
        self, projected: Array, project: Transform, unproject: Transform
    ) -> Array:
        """The points whose round trip, to longitude and latitude and back, ends at `projected`.

        Many of PROJ's inverses are series that miss by millimetres, so a shape that was fitted to
        unprojected vertices would miss the vertices by as much. The round trip is all but the
        identity, so a step of Newton's method just subtracts the miss. A step that does not help,
        as at the map's edge, is not taken.
        """
        best, least = projected.copy(), np.full(len(projected), LARGEST_MISS)
        pending = np.flatnonzero(np.isfinite(projected).all(axis=1))
        trial = projected[pending]
        for _ in range(1 + NEWTON_STEPS):
            if not len(pending):
                break
            miss = project(unproject(trial)) - projected[pending]
            metres = np.hypot(*miss.T) * self.scale
            better = metres < least[pending]
            best[pending[better]], least[pending[better]] = trial[better], metres[better]
            again = better & (metres > HARMLESS_MISS)
            pending, trial = pending[again], (trial - miss)[again]
        return best

    def _unproject_to_the_edge(self, xy: Array, unproject: Transform) -> Array:
        """Rounding puts some points of a world map's outline just off it, where PROJ refuses them.

        Such points are tried again, each time moved a larger share of the way to the map's middle.
        """
        lonlat = unproject(xy)
        for share in (1e-13, 1e-10, 1e-7):
            off = np.flatnonzero(~np.isfinite(lonlat[:, 0]) & np.isfinite(xy[:, 0]))
            if not len(off):
                break
            middle = self.from_lonlat(np.array([[self.central_meridian, 0.0]]))
            lonlat[off] = unproject(xy[off] + share * (middle - xy[off]))
        return lonlat

    def require_on_globe(self, lonlat: Array) -> None:
        lost = ~np.isfinite(lonlat).all(axis=1)
        if lost.any():
            raise BadVertices(
                f"Vertices in {{rows}} lie outside the map of {self.name}. Check that this is "
                'the right CRS, or use plane="native".',
                np.flatnonzero(lost),
            )
        beyond = np.flatnonzero(np.abs(lonlat[:, 1]) > 90 + OVERSHOOT)
        if len(beyond):
            raise BadVertices(
                f"A latitude of {lonlat[beyond[0], 1]:.10g} is beyond 90 degrees, in {{rows}}. "
                "Either the axes are swapped (x must be longitude), or the CRS is wrong: "
                f"the data may not be in {self.name}. Swap x and y, or set the right CRS.",
                beyond,
            )


@dataclass
class TargetCrs:
    """A CRS given as `plane=`, with the transforms from the input's CRS to it and back."""

    crs_info: CrsInfo
    forward: Transform
    backward: Transform

    @classmethod
    def between(
        cls,
        crss: tuple[Any, Any],
        info_of: Callable[[Any], CrsInfo],
        geodetic_degrees: Callable[[Any], Any],
        transforms: Callable[[Any, Any], tuple[Transform, Transform]],
    ) -> TargetCrs:
        """From the input's CRS and the plane's, in the form that a front end's callables take.

        Geodetic degrees stand in for a `latitude_first` CRS, so that x is longitude whatever PROJ
        would make of that CRS. `transforms` gives the way from one CRS to another, and back.
        """
        source, target = infos = [info_of(crs) for crs in crss]
        ends = [geodetic_degrees(c) if info.latitude_first else c for c, info in zip(crss, infos)]
        forward, backward = transforms(*ends)
        return cls(
            target,
            lambda xy: _from_stand_in(target, forward(_to_stand_in(source, xy))),
            lambda xy: _from_stand_in(source, backward(_to_stand_in(target, xy))),
        )


def _to_stand_in(crs_info: CrsInfo, xy: Array) -> Array:
    return crs_info.axes.east_and_north(crs_info.to_lonlat(xy)) if crs_info.latitude_first else xy


def _from_stand_in(crs_info: CrsInfo, xy: Array) -> Array:
    # A geographic CRS's axes can differ only in sign, so `east_and_north` is its own inverse.
    return crs_info.from_lonlat(crs_info.axes.east_and_north(xy)) if crs_info.latitude_first else xy


def _with_tangents_scaled(lonlat: Array, ratio: float) -> Array:
    """A geodetic latitude's tangent is (a / b)**2 times that of the planetocentric one."""
    with np.errstate(invalid="ignore"):  # points off a map are infinite
        latitudes = np.radians(lonlat[:, 1])
        scaled = np.arctan2(ratio * np.sin(latitudes), np.cos(latitudes))
    return np.column_stack([lonlat[:, 0], np.degrees(scaled)])


class ArrayGeod(Geod):
    """pyproj first tries arrays of one item as scalars, which NumPy warns against."""

    def inv(self, *values: Any) -> Any:
        return _on_arrays(super().inv, values)

    def fwd(self, *values: Any) -> Any:
        return _on_arrays(super().fwd, values)


def _on_arrays(solve: Any, values: tuple[Any, ...]) -> Any:
    if np.shape(values[0]) != (1,):
        return solve(*values)
    return tuple(np.array([answer]) for answer in solve(*(float(value[0]) for value in values)))
