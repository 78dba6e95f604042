"""Grows a drawn polygon to cover the vertices that it leaves outside.

A vertex may be outside by rounding, or by its *spelling*: as -180 where the polygon has 180, or
with another longitude at a pole.
"""

from __future__ import annotations

import numpy as np

from ..data.arrays import Array
from ..data.point_sets import PointSets
from ..maps.map_extent import MapExtent
from ..maps.surfaces import MARGIN_SHARE
from ..planar import batches

# A vertex on the border of the map is outside by its spelling, and not by rounding, if it is this
# many times the map's overshoot from every ring.
SPELLING_GAP = 10
# The side of a wedge that is d deep and spans an angle w at the pole strays by d w / 4. This is
# d w in tolerances, such that the wedge has the margin that covers the input's edges.
WEDGE_DEPTH = 4 * MARGIN_SHARE


def with_border_vertices(
    rings: list[Array], outside: Array, extent: MapExtent, tolerance: float
) -> list[Array]:
    """One shape's counter-clockwise rings, grown to cover what is on the antimeridian or a pole.

    `tolerance` is the drawing tolerance, as a distance in y at a pole.
    """
    for side in (extent.west, extent.east):
        on_side = (outside[:, 0] == side) & ~extent.on_pole(outside)
        rings = rings + _strip(rings, outside[on_side], extent)
    for pole in (extent.south, extent.north) if extent.point_poles else ():
        on_pole = _still_outside(rings, outside[outside[:, 1] == pole])
        if len(on_pole):
            rings = _along_pole(rings, on_pole, extent, tolerance)
    return rings


def with_every_vertex(rings: list[Array], outside: Array) -> list[Array]:
    """The rings, grown a vertex at a time to cover the vertices that rounding left outside."""
    rings, outside = list(rings), _still_outside(rings, np.unique(outside, axis=0))
    while len(outside):
        point = outside[len(outside) // 2]  # of a run along one edge, this takes in the most
        (_, segment), nearest = min((_nearest(ring, point), k) for k, ring in enumerate(rings))
        rings[nearest] = np.insert(rings[nearest], segment + 1, point, axis=0)
        outside = _still_outside(rings, outside)
    return rings


def gaps_to(rings: list[Array], points: Array) -> Array:
    """The distance from each point to the nearest side of a ring."""
    return np.array([min(_nearest(ring, point)[0] for ring in rings) for point in points])


def _still_outside(rings: list[Array], points: Array) -> Array:
    owners = np.zeros(len(rings), dtype=np.int64)
    return points[~batches.covered(PointSets.from_arrays(rings), owners, PointSets.single(points))]


def _strip(rings: list[Array], points: Array, extent: MapExtent) -> list[Array]:
    """One thin part for points on a side of the map, or on a pole, that no ring comes near.

    On the globe the points are in the shape, as a vertex at -180 is in a shape that ends at 180.
    The shape is convex, so it holds the strip between the points too.
    """
    if not len(points):
        return []
    whole = np.array([extent.west, extent.south]), np.array([extent.east, extent.north])
    low, high = points.min(axis=0), points.max(axis=0)
    gap = SPELLING_GAP * extent.overshoot
    if any(((ring > low - gap) & (ring < high + gap)).all(axis=1).any() for ring in rings):
        return []
    if gaps_to(rings, low[None])[0] <= gap:
        return []
    west, south = np.clip(low - extent.overshoot, *whole)
    east, north = np.clip(high + extent.overshoot, *whole)
    return [np.array([[west, south], [east, south], [east, north], [west, north]])]


def _along_pole(
    rings: list[Array], points: Array, extent: MapExtent, tolerance: float
) -> list[Array]:
    """Lengthen the rings' sides along a pole, to take in points with other longitudes there."""
    pole = points[0, 1]
    touching = [k for k, ring in enumerate(rings) if (ring[:, 1] == pole).any()]
    if not touching:
        return rings + _strip(rings, points, extent)
    rings = list(rings)
    gaps = [np.abs(points[:, :1] - rings[k][rings[k][:, 1] == pole, 0]).min(1) for k in touching]
    nearest = np.argmin(gaps, axis=0)
    for number, k in enumerate(touching):
        own = points[nearest == number, 0]
        for x in (own.min(), own.max()) if len(own) else ():
            rings[k] = _with_wedge(rings[k], np.array([x, pole]), extent, tolerance)
    return rings


def _with_wedge(ring: Array, point: Array, extent: MapExtent, tolerance: float) -> Array:
    """Add a wedge to a ring, from the meridian on which it leaves a pole to a point on the pole."""
    on_pole = np.flatnonzero(ring[:, 1] == point[1])
    x = ring[on_pole, 0]
    if x.min() <= point[0] <= x.max():
        return ring
    eastward = point[0] > x.max()
    # A counter-clockwise ring runs west along the north pole, and east along the south pole.
    arrives = eastward == (point[1] == extent.north)
    step = -1 if arrives else 1
    ends = on_pole[ring[(on_pole + step) % len(ring), 1] != point[1]]
    at = int(ends[np.abs(ring[ends, 0] - point[0]).argmin()])
    corner, neighbour = ring[at], ring[(at + step) % len(ring)]
    angle = abs(point[0] - corner[0]) * (2 * np.pi / extent.width)
    share = WEDGE_DEPTH * tolerance / (angle * abs(neighbour[1] - corner[1]))
    wedge = [point] if share >= 1 else [corner + share * (neighbour - corner), point][::-step]
    # A ring that touches the pole at one point keeps it.
    kept = [corner] if len(on_pole) == 1 else []
    added = [*wedge, *kept] if arrives else [*kept, *wedge]
    return np.concatenate([ring[:at], added, ring[at + 1 :]])


def _nearest(ring: Array, point: Array) -> tuple[float, int]:
    """The distance and number of the nearest segment; at a corner, one facing the point."""
    start = ring - point
    end = np.roll(start, -1, axis=0)
    course = np.roll(ring, -1, axis=0) - ring
    lengths = np.maximum(np.hypot(*course.T), 1e-300)
    to_start, to_end = np.hypot(*start.T), np.hypot(*end.T)
    closer = np.where((to_start <= to_end)[:, None], start, end)
    outward = (course[:, 0] * closer[:, 1] - course[:, 1] * closer[:, 0]) / lengths
    beside = ((start * course).sum(axis=1) < 0) & ((end * course).sum(axis=1) > 0)
    gaps = np.where(beside, np.abs(outward), np.minimum(to_start, to_end))
    best = int(np.lexsort((-outward, gaps))[0])
    return float(gaps[best]), best
