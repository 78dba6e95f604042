"""Tells which points are inside the hull of their set's vertices."""

from __future__ import annotations

from typing import cast

import numpy as np

from ..data.arrays import Array
from ..data.point_sets import PointSets
from ..globe.sphere import directions
from ..hulls.base import Hulls
from ..hulls.in_plane import ProjectedHulls
from ..hulls.on_globe import GlobeHulls
from ..maps.surfaces import SphereSurface, Surface
from ..planar import batches


def surface_of(hulls: Hulls) -> Surface:
    """The surface on which these hulls' edges are straight. It is never the input's own plane."""
    if isinstance(hulls, GlobeHulls):
        return SphereSurface(hulls.crs_info)
    return cast(ProjectedHulls, hulls).surface


def inside(hulls: Hulls, points: Array, owners: Array) -> Array:
    """Which surface points, of shape (3, n), are in their set's hull. `owners` never decrease."""
    if not len(owners):
        return np.zeros(0, dtype=bool)
    offsets = np.append(np.flatnonzero(np.diff(owners, prepend=-1)), len(owners))
    used = owners[offsets[:-1]]
    if isinstance(hulls, GlobeHulls):
        rings, xy = hulls.gnomonic_corners, _gnomonic(hulls, points, used, np.diff(offsets))
    else:
        projected = cast(ProjectedHulls, hulls)
        rings, xy = projected.planar_corners, points[:2].T / projected.surface.metres
    usable = batches.usable(xy)
    if usable is not None:
        xy = np.where(usable[:, None], xy, batches.LARGEST_COORDINATE)
    return batches.covered(rings.select(used), np.arange(len(used)), PointSets(xy, offsets))


def _gnomonic(hulls: GlobeHulls, points: Array, sets: Array, counts: Array) -> Array:
    """The points in the planes of `sets`, which have `counts` each. NaN beyond the horizon."""
    crs_info, centres = hulls.crs_info, hulls.projections
    if crs_info.as_drawn is not crs_info:  # the surface is in the map's own frame
        points = directions(crs_info.to_lonlat(SphereSurface(crs_info).lower(points)))
    lon = np.radians(centres.lon[sets])
    sin_lon, cos_lon, sin_lat, cos_lat = np.repeat(
        [np.sin(lon), np.cos(lon), centres.sin[sets], centres.cos[sets]], counts, axis=1
    )
    x, y, z = points
    from_axis = x * cos_lon + y * sin_lon
    up = from_axis * cos_lat + z * sin_lat
    up[~(up > 0)] = np.nan
    return np.column_stack(
        [(y * cos_lon - x * sin_lon) / up, (z * cos_lat - from_axis * sin_lat) / up]
    )
