"""Lambert's azimuthal equal-area projection of the ellipsoid, with a centre for each set."""

from __future__ import annotations

import numpy as np
from pyproj import Geod

from ..data.arrays import Array
from ..data.point_sets import PointSets

# The cosine of a latitude within some metres of a pole, where the plane needs no stretching.
AT_POLE = 1e-6


def equal_area(lonlat: PointSets, lon: Array, lat: Array, geod: Geod) -> Array:
    """In metres east and north of each set's centre, as PROJ's `laea` gives for one centre."""
    whole = _area_up_to(np.array(1.0), geod.es)
    radius = geod.a * np.sqrt(whole / 2)  # of the sphere that has the ellipsoid's area

    def on_sphere(degrees: Array) -> tuple[Array, Array]:
        sine = _area_up_to(np.sin(np.radians(degrees)), geod.es) / whole
        return sine, np.sqrt(np.maximum(1 - sine * sine, 0))

    (sin, cos), of_centres = on_sphere(lonlat.xy[:, 1]), on_sphere(lat)
    # This stretch makes the scale at the centre the same in all directions.
    parallel = (
        geod.a * np.cos(np.radians(lat)) / np.sqrt(1 - geod.es * np.sin(np.radians(lat)) ** 2)
    )
    on_ball = radius * np.maximum(of_centres[1], AT_POLE)
    stretch = lonlat.per_point(np.where(of_centres[1] > AT_POLE, parallel / on_ball, 1))
    sin_centre, cos_centre = map(lonlat.per_point, of_centres)
    turn = np.radians(lonlat.xy[:, 0] - lonlat.per_point(lon))
    toward = cos * np.cos(turn)
    height = np.maximum(1 + sin_centre * sin + cos_centre * toward, AT_POLE**2)
    scale = radius * np.sqrt(2 / height)
    x, y = cos * np.sin(turn) * stretch, (cos_centre * sin - sin_centre * toward) / stretch
    return np.column_stack([scale * x, scale * y])


def _area_up_to(sine: Array, e2: float) -> Array:
    """From the equator to a latitude, for two radians of longitude, in squared semi-major axes."""
    t = e2 * sine * sine
    series = 1 + t * (1 / 3 + t * (1 / 5 + t * (1 / 7 + t / 9)))
    return np.asarray((1 - e2) * sine * (1 / (1 - t) + series))
