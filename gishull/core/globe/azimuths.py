"""The direction of a geodesic at its middle."""

from __future__ import annotations

import numpy as np
from pyproj import Geod

from ..data.arrays import Array
from .closed_forms import nearly_spherical
from .sphere import sine_and_versine

# Radians of arc, 190 km on Earth, up to which the closed form is within 3e-7 degrees of `Geod`.
# On Mars it is within 1e-6.
LONGEST_ARC = 0.03
# Degrees of latitude within which a point is a pole.
AT_POLE = 1e-9


def middle_azimuths(start: Array, end: Array, geod: Geod) -> Array:
    """Azimuths in degrees, in any range, between rows of longitude and latitude. 0 for no length.

    An azimuth is the direction on the sphere of normals, stretched by the ratio of the two radii of
    curvature, with the first term of a series in the arc. Long lines are left to `Geod`, and so
    are lines that pass so near a pole that their direction changes quickly.
    """
    turn = end[:, 0] - start[:, 0]
    sin_turn, vers_turn = sine_and_versine(turn - 360 * np.round(turn / 360))
    sin_rise, vers_rise = sine_and_versine(end[:, 1] - start[:, 1])
    sin_start = sine_and_versine(start[:, 1])[0]
    cos_start, cos_end = (sine_and_versine(90 - np.abs(point[:, 1]))[0] for point in (start, end))
    haversine = (vers_rise + cos_start * cos_end * vers_turn) / 2
    by_geod = (haversine > (LONGEST_ARC / 2) ** 2) | (vers_turn > 1) | (not nearly_spherical(geod))

    squared_cos = np.where(by_geod, 1, 1 - haversine)  # of half the arc
    north = cos_start * sin_rise - sin_start * vers_rise
    east = cos_start * cos_end * sin_turn / np.sqrt(squared_cos)
    squared_sin = (sin_start + north / 2) ** 2 / squared_cos  # of the middle's latitude
    ratio = (1 - geod.es * squared_sin) / (1 - geod.es)
    series = 1 + geod.es * haversine * (7 * squared_sin - 1) / 6
    azimuths: Array = np.degrees(np.arctan2(east * ratio * series, north))
    if by_geod.any():
        azimuths[by_geod] = _by_geod(start[by_geod], end[by_geod], geod)
    return azimuths


def _by_geod(start: Array, end: Array, geod: Geod) -> Array:
    at_start, _, length = geod.inv(*start.T, *end.T)
    _, lat, at_middle = geod.fwd(start[:, 0], start[:, 1], at_start, length / 2)
    # Any line through a pole is a meridian.
    return np.where((length == 0) | (np.abs(lat) > 90 - AT_POLE), 0.0, at_middle)
