"""The area between a curved edge and the chords through the points that were added on it."""

from __future__ import annotations

import numpy as np

from ..data.arrays import Array, take_rows
from ..data.point_sets import is_vertex
from ..hulls.base import Hulls
from ..hulls.on_globe import GlobeHulls
from ..maps.straight_runs import within_runs


def lens_areas(hulls: Hulls) -> Array:
    """What each hull's area lacks for having chords where the input has a curve.

    The lack is a few millionths of a plump hull, but more of a thin one. Three corners in a row on
    an edge give its curvature, and so the lens over each of their two chords, as of a parabola.
    """
    corners = hulls.corners
    if is_vertex(corners.all_roles).all():
        return np.zeros(len(corners))
    in_run = within_runs(corners)
    middle = np.flatnonzero(in_run)
    before, after = corners.preceding.take(middle), corners.following.take(middle)
    plane = (hulls.gnomonic_corners if isinstance(hulls, GlobeHulls) else hulls.planar_corners).xy
    here = take_rows(plane, middle)
    back_x, back_y = (here - take_rows(plane, before)).T.copy()
    ahead_x, ahead_y = (take_rows(plane, after) - here).T.copy()
    triangles = (back_x * ahead_y - back_y * ahead_x) / 2
    back, ahead = np.sqrt(back_x**2 + back_y**2), np.sqrt(ahead_x**2 + ahead_y**2)
    # A chord with such a corner at both ends gets half of its lens from each.
    cubes = back * back * back / (1.0 + in_run.take(before))
    cubes += ahead * ahead * ahead / (1.0 + in_run.take(after))
    lenses = triangles * cubes / (3 * back * ahead * (back + ahead))
    square_metres = hulls.scale**2
    if isinstance(hulls, GlobeHulls):
        magnified = 1 + here[:, 0] ** 2 + here[:, 1] ** 2  # by the gnomonic plane, to the power 1.5
        lenses /= magnified * np.sqrt(magnified)
        square_metres = hulls.geod.a * hulls.geod.b
    return np.bincount(corners.owners.take(middle), lenses, len(corners)) * square_metres
