"""How sets of longitudes and latitudes lie on the globe, and planes to take their hulls in."""

from __future__ import annotations

import numpy as np
from pyproj import Geod

from ..data.arrays import Array
from ..data.point_sets import PointSets, Subsets
from ..globe.hemisphere import find_centres
from ..globe.projections import LocalProjections
from ..globe.sphere import directions, dot
from ..hulls.on_globe import RADIUS_FOR_CORNER_DIAMETER

CUBE_FACES = 6
# Four vertices can show that a set fits no hemisphere, and about twice as many rounds find them.
MOST_ROUNDS = 32


def spreads(lonlat: PointSets) -> tuple[Array, Array]:
    """Which sets are narrow, so any part's diameter ends at corners, and which fit a hemisphere."""
    lon, lat, in_hemisphere, sprawling = find_centres(lonlat)
    narrow = ~sprawling  # such a set's box is under 83 degrees from corner to corner
    unsure = np.flatnonzero(sprawling & in_hemisphere)  # a small set around a pole sprawls too
    sets = lonlat.select(unsure)
    lowest = sets.reduce(np.minimum, _heights(sets, lon[unsure], lat[unsure]))
    narrow[unsure] = lowest >= np.cos(np.arctan(RADIUS_FOR_CORNER_DIAMETER))
    return narrow, in_hemisphere


def gnomonic(lonlat: PointSets, geod: Geod) -> Array:
    """The points in a plane for each set, where great circles are straight. All must fit one."""
    lon, lat, _, _ = find_centres(lonlat)
    return LocalProjections(lon, lat, geod).gnomonic(lonlat).xy


def on_cube(lonlat: Array) -> tuple[Array, Array]:
    """Each point's gnomonic coordinates on a cube around the globe, and the number of its face.

    However wide a set is, the corners of its parts on the six faces include all of its own. If the
    set fits in no hemisphere, then neither do those corners.
    """
    vectors, points = directions(lonlat), np.arange(len(lonlat))
    axis = np.abs(vectors).argmax(axis=0)
    up, x, y = (vectors[(axis + k) % 3, points] for k in range(3))
    return np.column_stack([x / up, y / up]), 2 * axis + (up < 0)


def on_map_edge(lonlat: Array) -> Array:
    """Which points are on the antimeridian or a pole, and so have more than one place on a map."""
    return np.asarray((lonlat[:, 0] == 180) | (np.abs(lonlat[:, 1]) == 90))


def witnesses(lonlat: PointSets) -> Subsets:
    """Of each set, which must fit in no hemisphere, a few vertices that fit in none either.

    While the chosen vertices fit a hemisphere, the vertex farthest from its centre joins them.
    """
    chosen = np.zeros(len(lonlat.xy), dtype=bool)
    chosen[lonlat.starts] = True
    unsettled = lonlat.select(np.arange(len(lonlat)))
    for _ in range(MOST_ROUNDS):
        lon, lat, fit, _ = find_centres(unsettled.keep(chosen[unsettled.sources]))
        unsettled = unsettled.select(np.flatnonzero(fit)).traced_through(unsettled)
        if not len(unsettled):
            break
        lowest = unsettled.argmax(-_heights(unsettled, lon[fit], lat[fit]))
        chosen[unsettled.sources[lowest]] = True
    chosen[unsettled.sources] = True  # if rounding kept a set from settling, all of it will do
    return lonlat.keep(chosen)


def _heights(lonlat: PointSets, lon: Array, lat: Array) -> Array:
    """The cosine of each point's angle from its set's centre."""
    centres = directions(np.column_stack([lon, lat]))
    return dot(directions(lonlat.xy), np.repeat(centres, lonlat.counts, axis=1))
