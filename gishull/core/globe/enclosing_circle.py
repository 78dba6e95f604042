"""Equidistant planes for sets too large for a series, each about its smallest circle's centre.

Distances and azimuths from such a plane's centre are true. So once the plane's own smallest
circle is centred there, it is the smallest circle on the ground.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..data.arrays import Array
from ..data.point_sets import PointSets
from ..planar.bounding_shapes import Circles, smallest_circles
from .projections import CLOSED_FORM_DIAMETER, LocalProjections, put_points

# The centre has settled once the plane's circle is within this share of its radius of the true one.
# The error in that radius is of second order, so below 1e-12.
SETTLED = 1e-9
# For an angular radius r, each round leaves a share 1 - r cot r, or about r**2 / 3, of the way
# still to go. So only a set that nearly fills a hemisphere needs many.
MOST_ROUNDS = 60
# In semi-major axes: 450 km on Earth. Up to there the closed form has a radius right to 1e-12.
EXACT_DIAMETER = 0.07
ON_CIRCLE = 1e-5  # of the radius; many times the error of that closed form


class CentredPlanes(NamedTuple):
    projections: LocalProjections
    xy: Array  # the points, in metres east and north of those centres
    circles: Circles


def about_smallest_circles(
    lonlat: PointSets, start: LocalProjections, diameters: Array
) -> CentredPlanes:
    """`start` has a first guess at each centre, such as the middle of the set's diameter."""
    lon, lat, geod = start.lon.copy(), start.lat.copy(), start.geod
    plane = np.empty_like(lonlat.xy)
    circles = Circles(np.empty((len(lonlat), 2)), np.empty(len(lonlat)))
    moving = np.arange(len(lonlat))
    for rounds_left in range(MOST_ROUNDS, -1, -1):
        centres = LocalProjections(lon[moving], lat[moving], geod)
        if len(moving) == len(lonlat):
            seen = centres.equidistant(lonlat, diameters)
            plane = seen.xy
        else:
            points = lonlat.select(moving)
            seen = centres.equidistant(points, diameters[moving])
            put_points(plane, points.sources, seen.xy)
        steps, radii = smallest_circles(seen)
        circles.centre[moving], circles.radius[moving] = steps, radii
        left_to_go = np.hypot(*steps.T) * (radii / geod.b) ** 2 / 3
        unsettled = np.flatnonzero(left_to_go > SETTLED * radii)
        if not (rounds_left and len(unsettled)):
            break
        moving = moving[unsettled]
        step = PointSets.from_equal_sizes(steps[unsettled, None])
        lon[moving], lat[moving] = centres.select(unsettled).from_equidistant(step).xy.T
    planes = CentredPlanes(LocalProjections(lon, lat, geod), plane, circles)
    rough = (diameters > EXACT_DIAMETER * geod.a) & (diameters <= CLOSED_FORM_DIAMETER * geod.a)
    if rough.any():
        _refit_by_geod(planes, lonlat, rough)
    return planes


def _refit_by_geod(planes: CentredPlanes, lonlat: PointSets, chosen: Array) -> None:
    """Find the chosen circles again, from the few points that are on them."""
    centres, radii = planes.circles
    x, y = (planes.xy - lonlat.per_point(centres)).T
    least = np.where(chosen, radii * (1 - ON_CIRCLE), np.inf)
    rim = lonlat.keep(x * x + y * y >= lonlat.per_point(least**2)).without_empty()
    seen = planes.projections.select(chosen).equidistant_by_geod(rim)
    centres[chosen], radii[chosen] = smallest_circles(seen)
