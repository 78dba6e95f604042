"""The area between a curved edge and the chords through the points that were added on it."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...kernel.lonlat.runs import gnomonic_magnification, lens_area
from ..data.arrays import Array
from ..data.point_sets import is_vertex
from ..hulls.base import Hulls
from ..hulls.on_globe import GlobeHulls
from ..maps.straight_runs import with_neighbours, within_runs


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
    plane = hulls.gnomonic_corners if isinstance(hulls, GlobeHulls) else hulls.planar_corners
    before, here, after = with_neighbours(corners.with_xy(plane.xy), middle)
    shared: Any = (in_run.take(to.take(middle)) for to in (corners.preceding, corners.following))
    lenses: Any = lens_area(before, here, after, *shared)
    square_metres = hulls.scale**2
    if isinstance(hulls, GlobeHulls):
        lenses /= gnomonic_magnification(here)
        square_metres = hulls.geod.a * hulls.geod.b
    return np.bincount(corners.owners.take(middle), lenses, len(corners)) * square_metres
