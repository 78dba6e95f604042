"""Brings shapes to WGS 84, with longitudes from -180 to 180, for formats that have no other CRS.

An edge is straight on the input's map, so it gets points where it bends in degrees. With short
steps, longitudes can be followed round the globe, and a shape is then cut where they pass 180.
`core/drawing` cuts only simple rings with no holes and no Z, and these may be the input's own.
"""

from __future__ import annotations

import numpy as np
import pyarrow as pa
import shapely
from pyproj import CRS

from ...core.crs_info import OVERSHOOT, TargetCrs
from ...core.data.arrays import Array
from ...core.diagnostics import warn
from ...core.drawing.pieces import MOST_PIECES_PER_EDGE
from ...core.errors import HullError
from ...core.globe.sphere import directions, norm
from ...core.wkb import read_wkb
from ...frames.crs import plane_of
from ...kernel.lonlat.tolerances import CHORD_SHARE, LEAST_TOLERANCE, RELATIVE_TOLERANCE
from ..arrow.types import as_type
from ..arrow.wkb import packed
from .antimeridian import cut_line, cut_polygon, needs_cutting, short_way, without_seams
from .crs import WGS84, is_wgs84
from .fields import Converter

_METRES_PER_DEGREE = 111_320
_PROBES = (0.25, 0.75)  # shares of an edge; its middle alone would miss an S-shaped bend
_WIDEST_STEP = 45  # degrees of longitude from an edge's start to a probe
_MOST_HALVINGS = 45  # by then an edge that passes over a pole is within rounding of it
_MOST_LONGITUDE = 720
_Type = shapely.GeometryType
_JOINERS = {
    _Type.MULTILINESTRING: (_Type.LINESTRING, shapely.multilinestrings),
    _Type.MULTIPOLYGON: (_Type.POLYGON, shapely.multipolygons),
}


def in_wgs84(convert: Converter, crs: CRS) -> Converter:
    """A converter that goes on to WGS 84, from a CRS that is on Earth."""
    reproject = _ToWgs84(crs)
    return lambda geometry: reproject(convert(geometry))


class _ToWgs84:
    """Converts a column of WKB. Z stays as it is, and M is lost."""

    def __init__(self, crs: CRS) -> None:
        target = None if is_wgs84(crs) else plane_of(WGS84, crs)
        self._target = target if isinstance(target, TargetCrs) else None

    def __call__(self, geometry: pa.Array) -> pa.Array:
        geometry = as_type(geometry, pa.large_binary())
        sets, _ = read_wkb(packed(geometry))
        chosen = sets.counts > 0
        if self._target is None:
            chosen &= np.isin(np.arange(len(sets)), sets.owners[np.abs(sets.xy[:, 0]) > 180])
        if not chosen.any():
            return geometry
        if self._target is None:
            warn("Longitudes were brought between -180 and 180, and shapes were cut at 180.")
        values = geometry.to_numpy(zero_copy_only=False)
        shapes = shapely.from_wkb(values[chosen], on_invalid="fix")
        if shapely.is_missing(shapes).any():
            warn("Shapes that are too damaged to reproject have their numbers but no geometry.")
        values[chosen] = shapely.to_wkb(self._shapes(shapes), flavor="iso")
        return pa.array(values, pa.large_binary())

    def _shapes(self, shapes: Array) -> Array:
        result = shapes.copy()
        types = np.where(shapely.is_empty(shapes), _Type.MISSING, shapely.get_type_id(shapes))
        has_z = shapely.has_z(shapes)
        for kind, with_z in set(zip(types.tolist(), has_z.tolist())):
            rows = (types == kind) & (has_z == with_z)
            if kind in (_Type.POINT, _Type.MULTIPOINT):
                result[rows] = shapely.transform(shapes[rows], self._lonlat, include_z=with_z)
            elif kind == _Type.LINESTRING:
                result[rows] = self._lines(shapes[rows], with_z)
            elif kind == _Type.POLYGON:
                result[rows] = self._polygons(shapes[rows], with_z)
            elif kind != _Type.MISSING:
                result[rows] = self._collections(shapes[rows], kind)
        return result

    def _collections(self, shapes: Array, kind: int) -> Array:
        parts, owners = shapely.get_parts(shapes, return_index=True)
        parts, pieces_of = shapely.get_parts(self._shapes(parts), return_index=True)
        owners = owners[pieces_of]
        joined: Array = shapely.geometrycollections(parts, indices=owners, out=shapes.copy())
        if kind in _JOINERS:
            part_type, join = _JOINERS[kind]
            # A polygon with no area may have become lines, and then its row stays a collection.
            alike = ~np.isin(owners, owners[shapely.get_type_id(parts) != part_type])
            join(parts[alike], indices=owners[alike], out=joined)
        return without_seams(joined, shapes) if kind == _Type.MULTIPOLYGON else joined

    def _lines(self, shapes: Array, with_z: bool) -> Array:
        lonlat, owners = self._followed(shapes, with_z)
        lines: Array = shapely.linestrings(lonlat, indices=owners)
        for k in needs_cutting(lonlat, owners):
            lines[k] = cut_line(lines[k])
        return lines

    def _polygons(self, shapes: Array, with_z: bool) -> Array:
        rings, ring_owners = shapely.get_rings(shapes, return_index=True)
        lonlat, owners = self._followed(rings, with_z)
        polygons: Array = shapely.polygons(
            shapely.linearrings(lonlat, indices=owners), indices=ring_owners
        )
        # The sides of a sliver may cross once they are drawn in steps.
        redrawn = ~shapely.is_valid(polygons)
        redrawn[redrawn] = shapely.is_valid(shapes[redrawn])
        redrawn[ring_owners[needs_cutting(lonlat, owners)]] = True
        poles = np.array([[0.0, 90.0], [0.0, -90.0]])
        poles = self._target.backward(poles) if self._target else poles
        # A polygon round both poles is drawn inside out, though it may meet no antimeridian.
        redrawn |= shapely.contains_xy(shapes, *poles[0]) & shapely.contains_xy(shapes, *poles[1])
        for k in np.flatnonzero(redrawn):
            insides = shapely.polygons(shapely.get_rings(shapes[k]))
            polygons[k] = cut_polygon(polygons[k], shapely.contains_xy(insides[:, None], *poles.T))
        return polygons

    def _followed(self, paths: Array, with_z: bool) -> tuple[Array, Array]:
        """The paths' points in degrees, with more where an edge bends, and the path of each."""
        points, owners = shapely.get_coordinates(paths, include_z=with_z, return_index=True)
        lonlat = self._lonlat(points)
        allowed = _allowed_strays(lonlat, owners)
        edges = np.arange(len(points))  # for each point, the input's edge that it lies on
        starts = np.flatnonzero(owners[1:] == owners[:-1])  # of the steps that may need halving
        for _ in range(_MOST_HALVINGS):
            limits = allowed[owners[edges[starts]]]
            starts = starts[self._bends(points, lonlat, starts, limits)]
            starts = starts[np.bincount(edges)[edges[starts]] < MOST_PIECES_PER_EDGE]
            middles = (points[starts] + points[starts + 1]) / 2
            placed = self._placed(middles)
            on_map = np.isfinite(placed[:, 0])  # an edge may cross a gap in an interrupted map
            starts = starts[on_map]
            if not len(starts):
                break
            points = np.insert(points, starts + 1, middles[on_map], axis=0)
            lonlat = np.insert(lonlat, starts + 1, placed[on_map], axis=0)
            edges = np.insert(edges, starts + 1, edges[starts])
            starts = ((starts + np.arange(len(starts)))[:, None] + (0, 1)).ravel()
        return lonlat, owners[edges]

    def _bends(self, points: Array, lonlat: Array, starts: Array, limits: Array) -> Array:
        """Which steps stray from a straight line in degrees, or span too much longitude."""
        first, course = points[starts], points[starts + 1] - points[starts]
        origin = lonlat[starts]

        def offsets(to: Array) -> tuple[Array, Array]:
            return short_way(to[:, 0] - origin[:, 0]), to[:, 1] - origin[:, 1]

        east, north = offsets(lonlat[starts + 1])
        bends = np.abs(east) > _WIDEST_STEP
        for share in _PROBES:
            probes = self._placed(first + share * course)
            probe_east, probe_north = offsets(probes)
            scale = np.cos(np.radians(probes[:, 1]))
            area = np.abs(east * probe_north - north * probe_east) * scale
            bends |= area > limits * np.hypot(east * scale, north)
            bends |= np.abs(probe_east) > _WIDEST_STEP
        return np.asarray(bends)

    def _lonlat(self, points: Array) -> Array:
        lonlat = self._placed(points)
        if np.isnan(lonlat[:, 0]).any():
            raise HullError(
                "Some shapes lie outside the area that their CRS can place on Earth, so they "
                "cannot be reprojected to WGS 84. Check the CRS, or use GeoPackage."
            )
        return lonlat

    def _placed(self, points: Array) -> Array:
        """The points in degrees, with NaN for those that have no place on Earth."""
        lonlat = points.copy()
        if self._target and len(points):
            lonlat[:, :2] = self._target.forward(points[:, :2])
        lon, lat = lonlat[:, 0], lonlat[:, 1]
        lonlat[~((np.abs(lon) <= _MOST_LONGITUDE) & (np.abs(lat) <= 90 + OVERSHOOT))] = np.nan
        lon[:] = short_way(lon)
        for degrees, border in ((lon, 180), (lat, 90)):
            near = np.abs(degrees) > border - OVERSHOOT
            degrees[near] = np.copysign(border, degrees[near])
        return lonlat


def _allowed_strays(lonlat: Array, owners: Array) -> Array:
    """Each path's share of the drawing tolerance, in degrees. A chord stands for its diameter."""
    firsts = np.flatnonzero(np.diff(owners, prepend=-1))
    vectors = directions(lonlat)
    chords = np.degrees(np.maximum.reduceat(norm(vectors - vectors[:, firsts[owners]]), firsts))
    least = LEAST_TOLERANCE / _METRES_PER_DEGREE
    return np.asarray(CHORD_SHARE * np.maximum(least, RELATIVE_TOLERANCE * chords))
