"""Which way a CRS's x and y point, the azimuths that follow, and whether the CRS is a map."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .data.arrays import Array
from .errors import HullError

PLANETOCENTRIC_AXIS = "planetocentric latitude"  # as PROJ names it
# Each direction's share of east and of north.
_COMPASS = {"east": (1, 0), "west": (-1, 0), "north": (0, 1), "south": (0, -1)}


class Axes(NamedTuple):
    """The compass directions in which x and y grow."""

    x: str = "east"
    y: str = "north"

    @classmethod
    def of(cls, directions: Sequence[str], geographic: bool) -> Axes:
        """The axes of a CRS that states these directions, in this order."""
        first, second = directions[:2]
        across, along = ("east", "west"), ("north", "south")
        if first in across and second in along:
            return cls(first, second)
        if first in along and second in across:
            # GIS software puts longitude first, and easting before northing. It leaves any other
            # pair, such as Krovak's southing and westing, in the stated order.
            swapped = geographic or (first, second) == ("north", "east")
            return cls(second, first) if swapped else cls(first, second)
        # Both axes of a polar CRS point north, or both south, each along a meridian of its own.
        # Its grid north is y, as it is where the axes name no compass direction.
        return cls()

    @property
    def mirrored(self) -> bool:
        """Whether a plot with x to the right and y upward shows the ground's mirror image."""
        (x_east, x_north), (y_east, y_north) = _COMPASS[self.x], _COMPASS[self.y]
        return x_east * y_north < x_north * y_east

    def east_and_north(self, xy: Array) -> Array:
        if self == Axes():
            return xy
        signed = xy * (sum(_COMPASS[self.x]), sum(_COMPASS[self.y]))
        return np.asarray(signed if self.x in ("east", "west") else signed[:, ::-1])

    def azimuth(self, direction: Array) -> Array:
        """Degrees clockwise from grid north, of vectors given as x and y."""
        east, north = self.east_and_north(direction).T
        return np.asarray(np.degrees(np.arctan2(east, north)))


def is_map(directions: Sequence[str]) -> bool:
    """Whether x and y are a position on a map, in a CRS with these axes."""
    return len(directions) > 1 and "geocentricX" not in directions


def require_map(name: str, directions: Sequence[str]) -> None:
    if is_map(directions):
        return
    if len(directions) > 1:
        raise HullError(
            f"The CRS {name} is geocentric: its X, Y and Z run from the planet's centre, so x and "
            "y are no position on a map. Reproject the data, with its Z, to a geographic or "
            "projected CRS, such as EPSG:4979."
        )
    raise HullError(
        f"The CRS {name} has one axis only, such as height, and does not say what x and y are. "
        "Set the data's geographic or projected CRS."
    )
