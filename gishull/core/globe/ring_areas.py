"""The area within rings on the ellipsoid, whose edges are geodesics or are straight on the map."""

from __future__ import annotations

import numpy as np
from pyproj import Geod

from ...kernel.ellipsoid.areas import TALLEST_EDGE
from ..crs_info import CrsInfo
from ..data.arrays import Array, offsets_of, ranges, take_rows
from ..data.point_sets import PointSets
from . import closed_forms
from .sphere import is_whole_turn

# Degrees by which rounding may put an edge off a half turn.
TURN_ROUNDING = 1e-9
# Degrees that a piece of an edge may span on the map, at the scale of its longitudes. The error of
# an extrapolated area goes by the third power of this, and is then about 1e-8.
LONGEST_PIECE = 0.5
# Mercator's map has no top, but this many degrees up it, a latitude rounds to 90.
TOP_OF_MAP = 2500.0


def geodesic_areas_and_perimeters(lonlat: PointSets, geod: Geod) -> tuple[Array, Array]:
    """Each ring's area and perimeter, or NaN if it is empty. A clockwise area is negative."""
    if closed_forms.nearly_spherical(geod):
        areas, perimeters = closed_forms.geodesic_rings(lonlat, geod)
    else:
        areas, perimeters = np.full((2, len(lonlat)), np.nan)
    for k in np.flatnonzero(np.isnan(areas) & (lonlat.counts > 0)).tolist():
        areas[k], perimeters[k] = geod.polygon_area_perimeter(*lonlat[k].T)
    return areas, perimeters


def straight_areas(rings: PointSets, crs: CrsInfo) -> Array:
    """The area of each ring, of either sign, from the map's own coordinates. NaN if it is empty.

    Edges are straight on that map, which is a cylindrical one. An edge wider than a half turn goes
    the short way, unless it is a full turn. A ring around a pole has the area of its smaller side.
    """
    areas = np.full(len(rings), np.nan)
    if crs.geographic and closed_forms.nearly_spherical(crs.geod) and len(rings.xy):
        lonlat = rings.with_xy(crs.to_lonlat(rings.xy))
        first, last = (
            rings.xy.take(at, axis=0, mode="clip") for at in (rings.starts, rings.offsets[1:] - 1)
        )
        closed = (first[:, 0] == last[:, 0]) & (first[:, 1] == last[:, 1])
        areas = np.where(closed, closed_forms.straight_rings(lonlat, crs.geod), np.nan)
        tall = np.flatnonzero(np.isnan(areas) & closed & (rings.counts > 0))
        if len(tall):
            tall = tall[(lonlat.bounds[2] - lonlat.bounds[0])[tall] <= 180]
            pieces = _cut_evenly(lonlat.select(tall), 2 * TALLEST_EDGE)
            areas[tall] = closed_forms.straight_rings(pieces, crs.geod)
    rest = np.flatnonzero(np.isnan(areas) & (rings.counts > 0))
    if len(rest):
        areas[rest] = _areas_by_pieces(rings.select(rest).closed(), crs)
    return areas


def _areas_by_pieces(rings: PointSets, crs: CrsInfo) -> Array:
    """The areas that the closed form cannot give: of wide rings, projections, flat ellipsoids."""
    meridians = np.array([[crs.central_meridian, 0.0], [crs.central_meridian + 90, 0.0]])
    middle, east = crs.from_lonlat(meridians)
    units_per_degree = (east[0] - middle[0]) / 90
    scaled = (rings.xy - middle) / units_per_degree
    np.clip(scaled[:, 1], -TOP_OF_MAP, TOP_OF_MAP, out=scaled[:, 1])
    fine = _cut_evenly(_unrolled(_within_one_turn(rings.with_xy(scaled))), LONGEST_PIECE)
    on_meridian = np.column_stack([np.zeros(len(fine.xy)), fine.xy[:, 1] * units_per_degree])
    fine.xy[:, 1] = np.clip(crs.to_lonlat(on_meridian + middle)[:, 1], -90, 90)
    # Taking a piece for another kind of line is an error of second order in its length, so with
    # every other point left out it is four times as large (Richardson's extrapolation).
    coarse = fine.keep((np.arange(len(fine.xy)) - fine.per_point(fine.starts)) & 1 == 0)
    of_fine, of_coarse = (_areas_of_paths(paths, crs.geod) for paths in (fine, coarse))
    return np.asarray((4 * of_fine - of_coarse) / 3)


def _within_one_turn(paths: PointSets) -> PointSets:
    """Trim the sides of each ring that has an edge of more than a turn, so that none overlaps."""
    lon, y = paths.xy.T
    overlaps = paths.reduce(np.logical_or, np.abs(lon[paths.following] - lon) > 360)
    west, _, east, _ = paths.bounds
    middle, reach = (
        paths.per_point(each) for each in ((west + east) / 2, np.where(overlaps, 180, np.inf))
    )
    return paths.with_xy(np.column_stack([np.clip(lon, middle - reach, middle + reach), y]))


def stray_holes(lonlat: PointSets, signs: Array, straight: bool) -> Array:
    """Which rings are holes on meridians that their shell leaves out, by going the short way.

    Only a `straight` edge can be a whole turn.
    """
    stray = np.zeros(len(signs), dtype=bool)
    shells = np.maximum.accumulate(np.where(signs > 0, np.arange(len(signs)), 0))
    is_wide = lonlat.bounds[2] - lonlat.bounds[0] > 180 + TURN_ROUNDING
    for k in np.flatnonzero((signs < 0) & is_wide[shells] & (lonlat.counts > 0)).tolist():
        x = lonlat[shells[k]][:, 0]
        widths = np.diff(x)
        west = np.minimum(x[:-1], x[1:])
        between = (lonlat[k][0, 0] - west) % 360 <= np.abs(widths)
        wraps = (np.abs(widths) > 180 + TURN_ROUNDING) & ~(is_whole_turn(widths) & straight)
        stray[k] = not (between != wraps).any()
    return stray


def _unrolled(paths: PointSets) -> PointSets:
    """Add whole turns to the longitudes, so that each edge goes the way that it should."""
    lon, y = paths.xy.T
    widths = np.diff(lon, prepend=lon[0])
    widths[paths.starts] = 0
    wraps = (np.abs(widths) > 180 + TURN_ROUNDING) & ~is_whole_turn(widths)
    if not wraps.any():
        return paths
    turns = np.cumsum(np.round(widths / 360) * wraps)
    turns -= paths.per_point(turns[paths.starts])
    return paths.with_xy(np.column_stack([lon - 360 * turns, y]))


def _cut_evenly(paths: PointSets, longest: float) -> PointSets:
    """Each edge cut into equal pieces of at most this span, and each of those in two."""
    last = paths.offsets[1:] - 1
    steps = np.diff(paths.xy, axis=0, append=paths.xy[-1:])
    steps[last] = 0
    spans = np.maximum(np.abs(steps[:, 0]), np.abs(steps[:, 1]))
    pieces = 2 * np.ceil(spans / longest).astype(np.int64)
    pieces[last] = 1  # no edge starts there, but the point stays
    edges = np.repeat(np.arange(len(pieces)), pieces)
    shares = ranges(np.zeros_like(pieces), pieces) / pieces[edges]
    xy = take_rows(paths.xy, edges) + shares[:, None] * take_rows(steps, edges)
    return PointSets(xy, offsets_of(pieces)[paths.offsets])


def _areas_of_paths(lonlat: PointSets, geod: Geod) -> Array:
    """The areas of unrolled rings with short edges. A ring around a pole ends a full turn on."""
    if not closed_forms.nearly_spherical(geod):
        return geodesic_areas_and_perimeters(lonlat, geod)[0]
    areas = closed_forms.straight_rings(lonlat, geod)
    first, last = lonlat.xy[lonlat.starts], lonlat.xy[lonlat.offsets[1:] - 1]
    turns = np.round((last[:, 0] - first[:, 0]) / 360)
    north, south = (
        areas + turns * closed_forms.polar_caps(first[:, 1], pole, geod) for pole in (90, -90)
    )
    return np.where(np.abs(north) <= np.abs(south), north, south)
