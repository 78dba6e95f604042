"""Calls the kernel on lines of a map of longitude and latitude, as `closed_forms.py` does."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import kernel
from ...kernel.ellipsoid.map_lines import direction_of, greatest_cosine, greatest_sine, stray_bound
from ..data.arrays import Array
from ..data.point_sets import PointSets


def on_sphere(lonlat: Array, radius: float) -> Array:
    """The points on a sphere of this radius, of shape (3, n)."""
    if not kernel.active.COMPILED:
        lon, lat = np.ascontiguousarray(lonlat.T)
        with np.errstate(invalid="ignore"):  # points off a map are infinite
            return np.asarray(radius * np.array(direction_of(lon, lat)))
    vectors = np.empty((3, len(lonlat)))
    kernel.active.find_directions(np.ascontiguousarray(lonlat, np.float64), radius, vectors)
    return vectors


def box_strays(bounds: Array) -> Array:
    """At most how far a line in each box is from its great circle, in radians."""
    west, south, east, north = bounds
    sines: Any = _greatest_sines(bounds)
    return np.asarray(stray_bound(east - west, north - south, *sines))


def side_strays(lonlat: PointSets) -> Array:
    """As `box_strays`, for the line from each point to the next, with each set taken as a ring."""
    sines, cosines = _greatest_sines(lonlat.bounds)
    if not kernel.active.COMPILED:
        width, height = (values.take(lonlat.following) - values for values in lonlat.xy.T)
        of_points: Any = lonlat.per_point(sines), lonlat.per_point(cosines)
        return np.asarray(stray_bound(width, height, *of_points))
    strays = np.empty(len(lonlat.xy))
    kernel.active.find_strays(lonlat.xy, lonlat.offsets, sines, cosines, strays)
    return strays


def _greatest_sines(bounds: Any) -> tuple[Any, Any]:
    """Bounds on the sine of a latitude in each box, without its sign, and on the cosine."""
    _, south, _, north = bounds
    lowest = np.maximum(np.maximum(south, -north), 0)
    return greatest_sine(np.maximum(-south, north)), greatest_cosine(lowest)
