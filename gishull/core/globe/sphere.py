"""Directions on the sphere, as arrays of shape (3, n).

A point's direction is the ellipsoid's normal there, so geodetic latitudes serve unchanged.
"""

from __future__ import annotations

import numpy as np

from ..data.arrays import Array

# Degrees by which the sides of a world-wide box may fall short, having been written to few digits.
SHORT_OF_TURN = 1e-6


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
    x, y, z = np.ascontiguousarray(vectors)  # NumPy may round strided arrays differently
    lonlat = np.empty((len(x), 2))
    np.degrees(np.arctan2(y, x), out=lonlat[:, 0])
    with np.errstate(invalid="ignore"):  # points off a map are infinite
        np.degrees(np.arctan(z / np.sqrt(x * x + y * y + 1e-300)), out=lonlat[:, 1])
    return lonlat


def dot(a: Array, b: Array) -> Array:
    return np.asarray(a[0] * b[0] + a[1] * b[1] + a[2] * b[2])


def cross(a: Array, b: Array) -> Array:
    return np.stack(
        [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
    )


def norm(vectors: Array) -> Array:
    return np.asarray(np.sqrt(dot(vectors, vectors)))


def unit(vectors: Array) -> Array:
    """Vectors of length 1. The zero vector stays zero."""
    return np.asarray(vectors / np.maximum(norm(vectors), 1e-300))


def is_whole_turn(degrees: Array) -> Array:
    """Whether a polygon's edge that spans so much longitude goes all the way round the globe."""
    return np.asarray(np.abs(degrees) >= 360 - SHORT_OF_TURN)
