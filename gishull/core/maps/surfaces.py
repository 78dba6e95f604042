"""The surfaces on which a shape's edges are straight, and the tolerance of drawing them.

Points on a surface are arrays of shape (3, n), in metres. `lift` takes the input's coordinates
there, and `lower` brings them back.
"""

from __future__ import annotations

from typing import Union

import numpy as np

from ...kernel.lonlat.tolerances import (
    LEAST_TOLERANCE,
    RELATIVE_TOLERANCE,
)
from ..crs_info import LARGEST_MISS, CrsInfo, TargetCrs
from ..data.arrays import Array
from ..globe.map_lines import on_sphere
from ..globe.sphere import cross, lonlat_of, norm, unit

METRES_PER_DEGREE = 111_320.0


def drawing_tolerance(diameters: Array) -> Array:
    """How far a drawn shape may be from the true one. It is in metres, as the diameters are."""
    return np.asarray(np.fmax(LEAST_TOLERANCE, RELATIVE_TOLERANCE * diameters))


class SphereSurface:
    longest_segment = np.inf
    metres = 1.0  # in a unit of the plane

    def __init__(self, crs_info: CrsInfo) -> None:
        self.crs_info = crs_info.as_drawn
        self.radius = crs_info.geod.a

    def lift(self, xy: Array) -> Array:
        return on_sphere(self.crs_info.to_lonlat(xy), self.radius)

    def lower(self, points: Array) -> Array:
        return self.crs_info.from_lonlat(lonlat_of(points))

    def halfway(self, a: Array, b: Array) -> Array:
        return unit(a + b) * self.radius

    def leftward(self, a: Array, b: Array) -> Array:
        return unit(cross(a, b - a))

    def seen_from(self, degrees: CrsInfo, instead_of: CrsInfo) -> SphereSurface:
        return SphereSurface(degrees)


class PlaneSurface:
    # Metres. An edge across a world map has ends that are neighbours the other way round.
    longest_segment = 1e6

    def __init__(self, target: TargetCrs) -> None:
        self.target = target
        unit_size = target.crs_info.unit or 1.0
        self.metres = unit_size * (METRES_PER_DEGREE if target.crs_info.geographic else 1.0)

    def lift(self, xy: Array) -> Array:
        return self.place(self.target.forward(xy))

    def place(self, in_plane: Array) -> Array:
        """As `lift`, for coordinates that are in the plane's CRS already."""
        x, y = in_plane.T * self.metres
        return np.stack([x, y, np.zeros_like(x)])

    def lower(self, points: Array) -> Array:
        """Undo `lift`. A Newton step takes out the millimetres by which PROJ may miss."""
        rough = self._rough_lower(points)
        with np.errstate(invalid="ignore"):
            miss = self.lift(rough) - points
            better = self._rough_lower(points - np.where(norm(miss) < LARGEST_MISS, miss, 0))
        return np.where(np.isfinite(better), better, rough)

    def _rough_lower(self, points: Array) -> Array:
        return self.target.backward(points[:2].T / self.metres)

    def halfway(self, a: Array, b: Array) -> Array:
        return np.asarray((a + b) / 2)

    def leftward(self, a: Array, b: Array) -> Array:
        x, y, z = b - a
        return unit(np.stack([-y, x, z]))

    def seen_from(self, degrees: CrsInfo, instead_of: CrsInfo) -> PlaneSurface:
        return PlaneSurface(
            TargetCrs(
                self.target.crs_info,
                lambda lonlat: self.target.forward(instead_of.from_lonlat(lonlat)),
                lambda xy: instead_of.to_lonlat(self.target.backward(xy)),
            )
        )


Surface = Union[SphereSurface, PlaneSurface]
