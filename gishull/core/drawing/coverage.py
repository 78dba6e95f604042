"""Grows a drawn polygon to cover the vertices that it leaves outside.

A vertex may be outside by rounding, or by its *spelling*: as -180 where the polygon has 180, or
with another longitude at a pole.
"""

from __future__ import annotations

import numpy as np

from ...kernel.lonlat.tolerances import MARGIN_SHARE
from ..data.arrays import Array
from ..data.point_sets import PointSets, group_order
from ..maps.map_extent import MapExtent
from ..planar import batches
from .nearest_sides import nearest_sides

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
    """The rings, grown to cover the vertices that rounding, or a chord of a curve, left outside."""
    outside = _still_outside(rings, np.unique(outside, axis=0))
    while len(outside):
        whole = PointSets.from_arrays(rings)
        sides, _, beside = nearest_sides(whole, outside)
        if beside.any():
            sides, points = _detours(whole, sides[beside], outside[beside])
        else:  # these are off corners, where one point changes which side faces the next
            middle = [len(outside) // 2]
            sides, points = sides[middle], outside[middle]
        xy = np.insert(whole.xy, sides + 1, points, axis=0)
        rings = np.split(xy, (whole.offsets + np.searchsorted(sides, whole.offsets))[1:-1])
        outside = _still_outside(rings, outside)
    return rings


def _detours(rings: PointSets, sides: Array, points: Array) -> tuple[Array, Array]:
    """Of the points beside each side, those that a convex path around them all passes, in order."""
    used, groups = np.unique(sides, return_inverse=True)
    ends = np.stack([rings.xy[used], rings.xy[rings.following[used]]], axis=1)
    order, offsets = group_order(groups, len(used))
    beside = PointSets(points[order], offsets)
    hulls = batches.hulls_of(beside.joined(PointSets.from_equal_sizes(ends)))
    # The two ends come last in each set.
    hulls = hulls.keep(hulls.sources < hulls.per_point(offsets[1:] + 2 * np.arange(len(used))))
    start, end = hulls.per_point(ends).transpose(1, 0, 2)
    order = np.lexsort((((hulls.xy - start) * (end - start)).sum(axis=1), hulls.owners))
    return hulls.per_point(used), hulls.xy[order]


def gaps_to(rings: list[Array], points: Array) -> Array:
    """The distance from each point to the nearest side of a ring."""
    return nearest_sides(PointSets.from_arrays(rings), points).gaps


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
