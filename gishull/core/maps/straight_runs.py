"""Turns a hull's run of corners along one input edge back into that edge."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...kernel.layouts import LINE_EDGE, LONE
from ...kernel.lonlat.runs import is_in_line
from ...kernel.types import Point
from ..data.arrays import Array, take_rows
from ..data.point_sets import ROLE_TYPE, PointSets, is_vertex
from .bends import MapBending
from .map_extent import MapExtent

# A straight line spans at most this share of a turn, so that the short way round is the right one.
WIDEST_RUN = 1 / 8


def with_neighbours(rings: PointSets, at: Array) -> tuple[Point, Point, Point]:
    """The points before, at and after these positions, as a formula of the kernel takes them."""
    places = rings.preceding.take(at), at, rings.following.take(at)
    columns: Any = (take_rows(rings.xy, each).T.copy() for each in places)
    before, here, after = (Point(x, y, 0) for x, y in columns)
    return before, here, after


def within_runs(rings: PointSets) -> Array:
    """Which corners were added on an edge, and lie between their neighbours on the map."""
    added = np.flatnonzero(~is_vertex(rings.all_roles))
    largest: Any = np.abs(rings.bounds).max(axis=0).take(rings.owners.take(added))
    within = np.zeros(len(rings.xy), dtype=bool)
    within[added] = is_in_line(*with_neighbours(rings, added), largest)
    return within


def with_straight_runs(rings: PointSets, bending: MapBending) -> PointSets:
    """Drop the corners that were added along an input edge, where the map has them in a line.

    So the hull of a box has the box's own side. In the result, a point has the role of starting
    an edge if such a line joins it to the next. Only a cylindrical map is trusted to keep a line
    near its place when an end is shifted.
    """
    extent = bending.extent if bending.cylindrical else None
    if rings.roles is None or extent is None or is_vertex(rings.roles).all():
        return rings.with_roles(None)
    dropped = within_runs(rings) & ~_anchors(rings, bending, extent)
    roles = np.where(dropped.take(rings.following), ROLE_TYPE(LINE_EDGE), ROLE_TYPE(LONE))
    kept = rings.with_roles(None).keep(~dropped)
    return kept.with_roles(roles.take(kept.sources))


def _anchors(rings: PointSets, bending: MapBending, extent: MapExtent) -> Array:
    """Which points must stay, so that no run is too wide or has one end twice as far from the pole.

    On the map, a shift at the end nearer the pole would count for too much at the other. The way to
    the pole itself is always drawn along a meridian.
    """
    anchors = np.zeros(len(rings.xy), dtype=bool)
    west, south, _, north = rings.bounds
    to_pole = [
        np.pi / 2 - np.abs(bending.latitudes(np.column_stack([west, y]))) for y in (south, north)
    ]
    tall = (np.maximum(*to_pole) > 2 * np.minimum(*to_pole)) | (south * north < 0)
    wide = ~bending.narrow(rings)
    suspects = np.flatnonzero(tall | wide)
    some = rings.select(suspects)
    # Each band is half as far from the axis as the last. The 3 keeps the equator inside one.
    bands = np.frexp(np.cos(bending.latitudes(some.xy)) / 3)[1]
    sectors = some.xy[:, 0] // (WIDEST_RUN * extent.width)
    anchors[some.sources] = (some.per_point(tall[suspects]) & (bands != bands[some.following])) | (
        some.per_point(wide[suspects]) & (sectors != sectors[some.following])
    )
    on_pole = extent.on_pole(rings.xy)
    if on_pole.any():
        anchors |= on_pole[rings.preceding] | on_pole[rings.following]
    return anchors
