"""The narrowest strip around a hull on the globe, from the great circle of one of its sides."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from pyproj import Geod

from ..data.arrays import Array
from ..data.point_sets import PointSets
from ..vectorised import loops_for
from .map_lines import on_sphere
from .sphere import cross, dot, lonlat_of, norm

# In semi-major axes: 127 km on Earth. Up to this diameter, the width in a set's equidistant plane
# is within 5e-5 of the diameter of that on the globe.
FLAT_DIAMETER = 0.02
# Radians. Every point of a great circle is as near as any to a point this near its pole.
AT_POLE = 1e-9


class Widths(NamedTuple):
    lengths: Array
    feet: Array  # the longitude and latitude where each starts, on a side's great circle
    corners: Array  # the position of the corner where it ends


def hull_widths(corners: PointSets, geod: Geod) -> Widths:
    """For hulls that have an area, in degrees."""
    normals = on_sphere(corners.xy, 1.0)
    poles, farthest = np.empty((len(corners), 3)), np.empty(len(corners), dtype=np.int64)
    loops_for(len(corners.xy)).find_strips(
        normals.T.copy(), corners.offsets, geod.es, poles, farthest
    )
    feet = normals[:, farthest] - dot(normals[:, farthest], poles.T) * poles.T
    at_pole = norm(feet) < AT_POLE
    if at_pole.any():
        axes = np.eye(3)[np.abs(poles[at_pole]).argmin(axis=1)]
        feet[:, at_pole] = cross(poles[at_pole].T, axes.T)
    feet = lonlat_of(feet)
    return Widths(geod.inv(*feet.T, *corners.xy[farthest].T)[2], feet, farthest)
