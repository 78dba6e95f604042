"""Finds, for each set, a centre from which all its points are above the horizon."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from ..data.arrays import Array
from ..data.point_sets import PointSets
from .sphere import cross, directions, dot, lonlat_of, unit

# Degrees. The middle of a box this size is within 42 degrees of all of it.
COMPACT = 60.0
# A centre within 60 degrees of every point is good enough, so the best is not searched for.
# This is the cosine of that angle.
CLEAR_VIEW = 0.5
# Radians above the horizon (6 mm on the ground) below which a point is not in the hemisphere.
HORIZON = 1e-9
MOST_ROUNDS = 200
# Any direction will do to pick the first point. One along no axis seldom gives a tie.
FIRST_DIRECTION = np.array([0.3, 0.5, 0.7])
COSINE_ROUNDING = 1e-14


def find_centres(lonlat: PointSets) -> tuple[Array, Array, Array, Array]:
    """The centres' longitudes and latitudes, which sets fit a hemisphere, and which sprawl.

    A compact set is centred on the middle of its bounds. A sprawling one, which is any other, is
    centred on its box in space, or on its smallest cap. No centre depends on the points' order.
    """
    west, south, east, north = lonlat.bounds.copy()
    wide = np.flatnonzero(east - west > COMPACT)
    if len(wide):  # these may only seem so, by lying across the antimeridian
        sets = lonlat.select(wide)
        sets.xy[sets.xy[:, 0] < 0, 0] += 360
        west[wide], east[wide] = sets.bounds[::2]
    lon, lat = (west + east) / 2, (south + north) / 2
    fits = np.ones(len(lonlat), dtype=bool)
    sprawling = (east - west > COMPACT) | (north - south > COMPACT)
    sprawling_sets = np.flatnonzero(sprawling)
    if len(sprawling_sets):
        sets = lonlat.select(sprawling_sets)
        points = directions(sets.xy)
        box = [sets.reduce(np.minimum, axis) + sets.reduce(np.maximum, axis) for axis in points]
        centres = unit(np.stack(box))
        lowest = sets.reduce(np.minimum, dot(points, centres[:, sets.owners]))
        for k in np.flatnonzero(lowest < CLEAR_VIEW).tolist():
            best = _smallest_cap_centre(points[:, sets.offsets[k] : sets.offsets[k + 1]])
            if best is None:
                fits[sprawling_sets[k]] = False
            else:
                centres[:, k] = best
        lon[sprawling_sets], lat[sprawling_sets] = lonlat_of(centres).T
    return lon, lat, fits, sprawling


def _smallest_cap_centre(points: Array) -> Array | None:
    """The centre of the smallest spherical cap around the points, or None if no hemisphere will do.

    A cap is fixed by at most three points on its edge, its supports. Each round adds the point
    that is farthest outside, and keeps the supports of the smallest cap around the
    old supports and that point.
    """
    supports = [_farthest_from(points, FIRST_DIRECTION)]
    centre = supports[0]
    for _ in range(MOST_ROUNDS):
        farthest = _farthest_from(points, centre)
        if farthest @ centre >= supports[-1] @ centre - COSINE_ROUNDING:
            break
        held = np.stack([*supports, farthest])
        choices = [[*old, farthest] for size in (1, 2) for old in combinations(supports, size)]
        supports = max(choices, key=lambda choice: (held @ _cap_centre(choice)).min())
        centre = _cap_centre(supports)
        if (held @ centre).min() <= HORIZON:
            return None
    return centre if dot(points, centre).min() > HORIZON else None


def _farthest_from(points: Array, centre: Array) -> Array:
    """The point at the widest angle from a centre. Ties go by coordinates, not by order."""
    heights = dot(points, centre)
    tied = points[:, heights == heights.min()]
    return tied[:, np.lexsort(tied)[0]]


def _cap_centre(supports: list[Array]) -> Array:
    a, b, *third = supports
    if third:
        normal = unit(cross(b - a, third[0] - a))
        return normal if normal @ a >= 0 else -normal
    # The sum of nearly opposite points is mostly rounding: set it square to their chord again.
    chord = unit(b - a)
    return unit((a + b) - ((a + b) @ chord) * chord)
