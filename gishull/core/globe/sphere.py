"""Directions on the sphere, as arrays of shape (3, n), and the view of them from a centre.

A point's direction is the ellipsoid's normal there, so geodetic latitudes serve unchanged.
"""

from __future__ import annotations

import numpy as np
from pyproj import Geod

from ..arrays import Array
from ..sets import PointSets


def sine_and_versine(degrees: Array) -> tuple[Array, Array]:
    """sin and 1 - cos, from one tangent: faster than either, and accurate at small angles."""
    tangent = np.tan(degrees * (np.pi / 360))
    sine = 2 * tangent / (1 + tangent * tangent)
    return sine, sine * tangent


def directions(lonlat: Array) -> Array:
    sin_lon, vers_lon = sine_and_versine(lonlat[:, 0])
    sin_lat = sine_and_versine(lonlat[:, 1])[0]
    cos_lat = sine_and_versine(90 - np.abs(lonlat[:, 1]))[0]  # exactly 0 at a pole
    return np.stack([cos_lat * (1 - vers_lon), cos_lat * sin_lon, sin_lat])


def lonlat_of(vectors: Array) -> Array:
    x, y, z = vectors
    return np.asarray(
        np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))
    )


def dot(a: Array, b: Array) -> Array:
    return np.asarray(a[0] * b[0] + a[1] * b[1] + a[2] * b[2])


def cross(a: Array, b: Array) -> Array:
    return np.stack(
        [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
    )


def norm(vectors: Array) -> Array:
    return np.asarray(np.sqrt(dot(vectors, vectors)))


def unit(vectors: Array) -> Array:
    """The zero vector stays zero."""
    return np.asarray(vectors / np.maximum(norm(vectors), 1e-300))


class Centres:
    """A centre for each set, and the planes that touch the globe there."""

    def __init__(self, lon: Array, lat: Array, geod: Geod) -> None:
        self.lon = lon
        self.lat = lat
        self.geod = geod
        self.sin = sine_and_versine(lat)[0]
        self.cos = sine_and_versine(90 - np.abs(lat))[0]

    def select(self, sets: Array) -> Centres:
        return Centres(self.lon[sets], self.lat[sets], self.geod)

    def gnomonic(self, lonlat: PointSets) -> PointSets:
        """Great circles become straight lines. Each centre must see its whole set."""
        lon, lat = lonlat.xy.T
        sin_centre, cos_centre = lonlat.spread(self.sin), lonlat.spread(self.cos)
        sin_lon, vers_lon = sine_and_versine(lon - lonlat.spread(self.lon))
        north, vers_lat = sine_and_versine(lat - lonlat.spread(self.lat))
        up = 1 - vers_lat
        cos_lat = cos_centre * up - sin_centre * north
        cos_lat[np.abs(lat) == 90] = 0  # a pole is one point, whatever its longitude
        vers_lon *= cos_lat
        north += sin_centre * vers_lon
        up -= cos_centre * vers_lon
        plane = np.empty_like(lonlat.xy)
        np.divide(cos_lat * sin_lon, up, out=plane[:, 0])
        np.divide(north, up, out=plane[:, 1])
        return lonlat.moved(plane)

    def nearby_metres(self, gnomonic: PointSets) -> PointSets:
        """The ellipsoid's azimuthal equidistant plane, from the gnomonic one.

        Positions in the tangent plane are exact. The stretch from there to true distance d
        is a series, off by about e**2 d**3 / 6R**2: 0.4 mm at 25 km, 0.4 micrometres at 2.5 km.
        """
        x, y = gnomonic.xy.T
        squared_eccentricity, major = self.geod.es, self.geod.a
        sin_centre, cos_centre = gnomonic.spread(self.sin), gnomonic.spread(self.cos)
        spread = x * x + y * y
        up = 1 / np.sqrt(1 + spread)
        sin_lat = (y * cos_centre + sin_centre) * up
        radius = major / np.sqrt(1 - squared_eccentricity * sin_lat * sin_lat)
        lift = major * self.sin / np.sqrt(1 - squared_eccentricity * self.sin**2)
        shift = squared_eccentricity * cos_centre * (radius * sin_lat - gnomonic.spread(lift))
        stretch = 1 + spread / 6
        radius *= up
        plane = np.empty_like(gnomonic.xy)
        np.multiply(radius * x, stretch, out=plane[:, 0])
        np.multiply(radius * y - shift, stretch, out=plane[:, 1])
        return gnomonic.moved(plane)
