"""Turns a hull's run of corners along one input edge back into that edge."""

from __future__ import annotations

import numpy as np

from ..data.arrays import Array, take_rows
from ..data.point_sets import LINE_EDGE, LONE, ROLE_TYPE, PointSets, is_vertex
from ..planar.bounding_shapes import EPSILON
from .bends import MapBending
from .map_extent import MapExtent

# A point is on a line if it is within so many roundings of the set's largest coordinate.
ON_LINE = 8
# The hull can leave an S-shaped edge and meet it again, which is in line on the map too. Such a
# step is more than this many times the one beside it, or else strays little.
MOST_SPACING_RATIO = 1.8
# A straight line spans at most this share of a turn, so that the short way round is the right one.
WIDEST_RUN = 1 / 8


def within_runs(rings: PointSets) -> Array:
    """Which corners were added on an edge, and lie between their neighbours on the map."""
    added = np.flatnonzero(~is_vertex(rings.all_roles))
    here = take_rows(rings.xy, added)
    back_x, back_y = (here - take_rows(rings.xy, rings.preceding.take(added))).T.copy()
    ahead_x, ahead_y = (take_rows(rings.xy, rings.following.take(added)) - here).T.copy()
    back, ahead = np.abs(back_x) + np.abs(back_y), np.abs(ahead_x) + np.abs(ahead_y)
    rounding = (ON_LINE * EPSILON * np.abs(rings.bounds).max(axis=0)).take(rings.owners.take(added))
    in_line = np.abs(back_x * ahead_y - back_y * ahead_x) <= rounding * (back + ahead)
    between = back_x * ahead_x + back_y * ahead_y > 0
    evenly = np.maximum(back, ahead) <= MOST_SPACING_RATIO * np.minimum(back, ahead)
    within = np.zeros(len(rings.xy), dtype=bool)
    within[added] = in_line & between & evenly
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
