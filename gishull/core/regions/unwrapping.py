"""Redraws a polygon whose edges cross the antimeridian, in pieces that a map shows rightly.

To a host, such an edge runs the long way across the map. It would find the polygon invalid, or
unite it with the wrong side of the world. A long geodesic edge can mislead it too.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..crs_info import CrsInfo
from ..data.arrays import Array
from ..data.point_sets import PointSets
from ..data.shapes import Kind, Shapes
from ..globe.sphere import is_whole_turn
from ..maps.map_extent import MapExtent
from ..wkb import write_wkb
from .host import Host

# The host takes edges as straight on the map. So a geodesic gets a point for each so many degrees
# that it spans there, up to this number.
STRAIGHT_DEGREES, GEODESIC_POINTS = 0.25, 63


def unwrapped(
    rings: PointSets, signs: Array, crs_info: CrsInfo, geodesic: bool, host: Host
) -> tuple[Any, bool]:
    """One row's region, from its shells and holes, and whether those were valid on the globe."""
    extent = MapExtent.of(crs_info)
    if extent is None:
        raise ValueError("Only a map whose x is longitude has edges that go the short way.")
    extent = extent.at(float(extent.west_edges(PointSets.single(rings.xy))[0]))
    west, south, east, north = extent[:4]
    corners = np.array([[west, south], [east, south], [east, north], [west, north]])
    whole_map = _polygons([corners], host)
    parts, was_valid = [], True
    for k in np.flatnonzero(rings.counts > 2).tolist():
        ring = _along_geodesics(rings[k], extent, crs_info) if geodesic else rings[k]
        copies = _polygons(_copies(ring, extent), host)
        was_valid &= bool(host.are_valid(copies).all())
        repaired = np.array([host.repaired(copy) for copy in copies], dtype=object)
        within = host.union(host.intersections(repaired, whole_map.repeat(len(copies))))
        if signs[k] > 0:
            parts.append(within)
        elif parts:
            was_valid &= host.difference(within, parts[-1]) is None
            parts[-1] = host.difference(parts[-1], within)
    return host.union(np.array(parts, dtype=object)), was_valid


def _polygons(rings: list[Array], host: Host) -> Array:
    shapes = Shapes(Kind.POLYGON, np.arange(len(rings)), PointSets.from_arrays(rings))
    return host.from_wkb(write_wkb([shapes], len(rings)).items())


def _jumps(ring: Array, extent: MapExtent) -> Array:
    """For each edge, the whole turns by which its end is drawn too far east."""
    spans = np.diff(ring[:, 0])
    along_pole = extent.on_pole(ring[:-1]) & extent.on_pole(ring[1:])
    literal = along_pole | is_whole_turn(spans * (360 / extent.width))
    wraps = (np.abs(spans) > extent.width / 2 + extent.overshoot) & ~literal
    return np.asarray(np.round(spans / extent.width) * wraps)


def _along_geodesics(ring: Array, extent: MapExtent, crs_info: CrsInfo) -> Array:
    crs_info = crs_info.as_drawn
    lonlat = crs_info.to_clamped_lonlat(ring)
    counts = np.minimum(np.abs(np.diff(lonlat[:, 0])) // STRAIGHT_DEGREES, GEODESIC_POINTS)
    counts[extent.on_pole(ring[:-1]) | extent.on_pole(ring[1:])] = 0  # which is a meridian
    edges = np.repeat(np.arange(len(counts)), counts.astype(np.int64))
    shares = (np.arange(len(edges)) - edges.searchsorted(edges) + 1) / (counts[edges] + 1)
    azimuths, _, lengths = crs_info.geod.inv(*lonlat[edges].T, *lonlat[edges + 1].T)
    lon, lat, _ = crs_info.geod.fwd(lonlat[edges, 0], lonlat[edges, 1], azimuths, shares * lengths)
    points = crs_info.from_lonlat(np.column_stack([lon, lat]))
    return np.insert(ring, edges + 1, extent.wrap_points(points, np.array(extent.west)), axis=0)


def _copies(ring: Array, extent: MapExtent) -> list[Array]:
    """The ring with no jump, a whole turn apart, as often as it takes to fill the map.

    Whole turns are added to the input's own x, so a vertex that falls on the map is unchanged.
    """
    turns = -np.cumsum(np.append(0, _jumps(ring, extent)))
    net, reach = int(turns[-1]), int(np.abs(turns).max())
    shifts = range(-reach - abs(net), reach + abs(net) + 1)
    copies = [ring + np.outer(turns + shift, [extent.width, 0]) for shift in shifts]
    if not net:
        return [copy[:-1] for copy in copies]
    # A ring around a pole ends where its next copy starts. It encloses the nearer pole.
    path = np.concatenate([*(copy[:-1] for copy in copies[::net][:-1]), copies[::net][-1]])
    x, y = copies[0].T
    mean_y = np.diff(x) @ (y[:-1] + y[1:]) / (2 * net * extent.width)
    pole = extent.north if 2 * mean_y > extent.south + extent.north else extent.south
    return [np.concatenate([path, [[path[-1, 0], pole], [path[0, 0], pole]]])]
