"""Calls the kernel's closed forms on point sets.

A loop over vertices would be slow in the interpreted kernel. So there the same formulas are given
whole arrays, and their terms are summed in the same order. Both ways give the same bits.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from pyproj import Geod

from ... import kernel
from ...kernel import layouts
from ...kernel.ellipsoid import areas, azimuthal, geodesics, trigonometry
from ...kernel.types import Origin, SurfacePoint, Vector
from ..data.arrays import Array
from ..data.point_sets import PointSets

# The formulas are series in the squared eccentricity, and keep their accuracy up to this one.
# The Earth has 0.0067 and Mars 0.0117. On Jupiter, with 0.126, geodesics are left to `Geod`.
FLATTEST = 0.0125


def nearly_spherical(geod: Geod) -> bool:
    """Whether the closed forms hold on this ellipsoid."""
    return bool(abs(geod.es) <= FLATTEST)


def gnomonic(lonlat: PointSets, centres: Array, geod: Geod) -> Array:
    """The points in the gnomonic plane about their set's row of `centres`."""
    plane = np.empty_like(lonlat.xy)
    if kernel.active.COMPILED:
        kernel.active.project_gnomonic(lonlat.xy, lonlat.offsets, centres, plane)
    else:
        lon, lat = _columns(lonlat)
        plane[:, 0], plane[:, 1], _ = azimuthal.gnomonic_point(
            lon, lat, _origins(lonlat, centres, geod)
        )
    return plane


def equidistant(lonlat: PointSets, centres: Array, geod: Geod) -> Array:
    """The points in metres, in the azimuthal equidistant plane about their set's centre."""
    plane = np.empty_like(lonlat.xy)
    if kernel.active.COMPILED:
        kernel.active.project_equidistant(lonlat.xy, lonlat.offsets, centres, geod.es, plane)
    else:
        origin = _origins(lonlat, centres, geod)
        lon, lat = _columns(lonlat)
        points = geodesics.surface_point(lon, lat, origin, geod.es)
        plane[:, 0], plane[:, 1], _ = azimuthal.equidistant_point(points, origin, geod.es)
    plane *= geod.a
    return plane


def surface_points(lonlat: PointSets, geod: Geod) -> tuple[Array, Array]:
    """The points' normals and places in space, relative to the first point of their set."""
    if kernel.active.COMPILED:
        normals, places = np.empty((2, len(lonlat.xy), 3))
        kernel.active.find_surface_points(lonlat.xy, lonlat.offsets, geod.es, normals, places)
        return normals, places
    origin = _origins(lonlat, _first_points(lonlat), geod)
    lon, lat = _columns(lonlat)
    points = geodesics.surface_point(lon, lat, origin, geod.es)
    return np.column_stack(points.normal), np.column_stack(points.place)


def geodesic_rings(lonlat: PointSets, geod: Geod) -> tuple[Array, Array]:
    """The signed area and the perimeter of each ring. NaN if it is empty or has a long edge."""
    table = np.full((len(lonlat), layouts.AREA_LENGTH_COLUMNS), np.nan)
    if kernel.active.COMPILED:
        kernel.active.measure_geodesic_rings(lonlat.xy, lonlat.offsets, geod.es, table)
    else:
        origin = _origins(lonlat, _first_points(lonlat), geod)
        lon, lat = _columns(lonlat)
        a = geodesics.surface_point(lon, lat, origin, geod.es)
        b = SurfacePoint(*(_taken(vector, lonlat.following) for vector in a))
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):  # on long edges
            edge_areas = areas.geodesic_edge_area(a, b, origin, geod.es)
        edge_lengths = geodesics.geodesic_length(a, b, origin.sin, geod.es)
        long = areas.is_long_geodesic(a, b)
        table[:, layouts.RING_AREA] = _sums(lonlat, edge_areas, long)
        table[:, layouts.RING_LENGTH] = _sums(lonlat, edge_lengths, long)
    return table[:, layouts.RING_AREA] * geod.a**2, table[:, layouts.RING_LENGTH] * geod.a


def straight_rings(lonlat: PointSets, geod: Geod) -> Array:
    """The signed area between each path, with edges straight in degrees, and its first parallel.

    The area is NaN if the path is empty or has a long edge.
    """
    totals = np.full(len(lonlat), np.nan)
    if kernel.active.COMPILED:
        kernel.active.measure_straight_rings(lonlat.xy, lonlat.offsets, geod.es, totals)
    else:
        origin = _origins(lonlat, _first_points(lonlat), geod)
        lon, lat = _columns(lonlat)
        # The last point of a path gets an edge of no length.
        ends = np.maximum(lonlat.following, np.arange(len(lon)))
        width, height = lon[ends] - lon, lat[ends] - lat
        gain = areas.sine_gain_at_middle(lat, lat[ends], origin)
        edge_areas = areas.straight_edge_area(width, height, gain, origin, geod.es)
        totals = _sums(lonlat, edge_areas, areas.is_long_straight_edge(width, height))
    return np.asarray(totals * geod.a**2)


def polar_caps(lat: Any, pole: float, geod: Geod) -> Array:
    """The signed area between each parallel, followed eastward, and the pole at this latitude."""
    origin = trigonometry.origin_at(0.0, lat, geod.es)
    gain = areas.sine_gain_at_middle(pole, pole, origin)
    return np.asarray(areas.straight_edge_area(-360.0, 0.0, gain, origin, geod.es) * geod.a**2)


def _columns(sets: PointSets) -> Any:
    """x and y, untyped so that they can stand in for the floats of a formula."""
    return np.ascontiguousarray(sets.xy.T)


def _first_points(sets: PointSets) -> Array:
    return sets.at(np.where(sets.counts > 0, sets.starts, -1))


def _origins(sets: PointSets, lonlat: Any, geod: Geod) -> Origin:
    """For each point, the origin of its set."""
    of_sets: Any = trigonometry.origin_at(lonlat[:, 0], lonlat[:, 1], geod.es)
    of_points: Any = map(sets.per_point, of_sets)
    return Origin(*of_points)


def _taken(vectors: Any, positions: Array) -> Vector:
    return Vector(*(axis[positions] for axis in vectors))


def _sums(sets: PointSets, terms: Any, out_of_range: Any) -> Array:
    """Each set's sum, or NaN if it is empty or a term is out of range. `bincount` adds in order."""
    sums = np.bincount(sets.owners, np.where(out_of_range, np.nan, terms), len(sets))
    return np.where(sets.counts > 0, sums, np.nan)
