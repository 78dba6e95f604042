"""The public functions on convex shapes. They work in the plane, and take no CRS."""

from __future__ import annotations

import shapely
from numpy.typing import ArrayLike

from ..core.data.arrays import Array
from ..core.errors import HullError
from ..core.planar import polygons
from .single_set import coordinates
from .types import Floats, Indices, Point, Points


def polyline_hull(xy: Points) -> Indices:
    """The indices of the hull's corners, by Melkman's linear scan along a line or ring.

    The scan alone is right only for a line that does not cross itself. Its result is therefore
    checked, in O(n log h) at worst, so any line gets the answer of `convex_hull`.

    Parameters
    ----------
    xy : array-like of shape (n, 2), shapely geometry, or GeoSeries or list of Points
        The vertices, in order along the line. Indices count a geometry's coordinates.

    Returns
    -------
    ndarray of int, shape (h,)
        Counter-clockwise from the smallest (x, y). No points give no index, one point gives one,
        and two or collinear points give their two ends.

    Raises
    ------
    HullError
        If a coordinate is not finite or is beyond 1e100.

    See Also
    --------
    convex_hull : For points in no particular order.

    Examples
    --------
    >>> import gishull
    >>> gishull.polyline_hull([(0, 0), (2, 0), (1, 1), (2, 2), (0, 2), (0, 0)]).tolist()
    [0, 1, 3, 4]
    """
    return polygons.line_corners(coordinates(xy))


def antipodal_pairs(xy: Points) -> Indices:
    """The pairs of hull corners that two parallel supporting lines can touch.

    These are the pairs that rotating calipers visit. They have nothing to do with antipodes on
    the globe.

    Parameters
    ----------
    xy : array-like of shape (n, 2), shapely geometry, or GeoSeries or list of Points
        The points, in the plane. Indices count a geometry's coordinates.

    Returns
    -------
    ndarray of int, shape (k, 2)
        Each pair once, as i < j, in sorted rows. Parallel edges give all four pairs. Two or
        collinear points give one pair, and one point or none gives no pair.

    Raises
    ------
    HullError
        If a coordinate is not finite or is beyond 1e100.

    See Also
    --------
    diameter : The longest of these pairs.

    Examples
    --------
    >>> import gishull
    >>> gishull.antipodal_pairs([(0, 0), (4, 0), (1, 1), (0, 4)]).tolist()
    [[0, 1], [0, 3], [1, 3]]
    """
    return polygons.antipodal_pairs(coordinates(xy))


def caliper_width(xy: Points, azimuths: ArrayLike) -> float | Floats:
    """The extent of a set along each azimuth, also called its Feret diameter.

    It is measured along the azimuth, not across it: 0 gives the extent in y, and 90 that in x.

    Parameters
    ----------
    xy : array-like of shape (n, 2), shapely geometry, or GeoSeries or list of Points
        The points, in the plane.
    azimuths : float or array-like
        Directions, in degrees clockwise from north. Each takes O(log h) for h corners.

    Returns
    -------
    float or ndarray
        In the units of the coordinates: a float for a number, and otherwise an array of the
        shape of `azimuths`. One point gives 0, and two or collinear points the extent of their
        segment.

    Raises
    ------
    HullError
        If a coordinate is not finite or is beyond 1e100, an azimuth is not finite, or there are
        no points.

    See Also
    --------
    HullAccessor.width : The least extent over all directions.
    diameter : The greatest.

    Examples
    --------
    >>> import gishull
    >>> gishull.caliper_width([(0, 0), (4, 0), (0, 3)], [0, 90]).tolist()
    [3.0, 4.0]
    """
    widths = polygons.extents(coordinates(xy), azimuths)
    return widths if widths.ndim else float(widths)


def merge_hulls(a: Points, b: Points) -> Floats:
    """The corners of the convex hull of two convex polygons together.

    Unlike their union, it also covers the space between them.

    Parameters
    ----------
    a, b : array-like of shape (n, 2), shapely geometry, or GeoSeries or list of Points
        Two sets of points, in the plane. Convex polygons of either winding, closed or not, take
        linear time. Any other input gets its right hull too.

    Returns
    -------
    ndarray of float, shape (h, 2)
        Coordinates, not indices, counter-clockwise from the smallest (x, y). No points give no
        row, one point gives one, and two or collinear points give their two ends.

    Raises
    ------
    HullError
        If a coordinate is not finite or is beyond 1e100.

    See Also
    --------
    tangents : Only the edges that join the two.

    Examples
    --------
    >>> import gishull
    >>> gishull.merge_hulls([(0, 0), (2, 0), (0, 2)], [(1, 1), (3, 3)]).tolist()
    [[0.0, 0.0], [2.0, 0.0], [3.0, 3.0], [0.0, 2.0]]
    """
    return polygons.merged_hull(coordinates(a), coordinates(b))


def tangents(a: Points, b: Points) -> list[shapely.LineString]:
    """The outer common tangents of the hulls of two sets.

    These are the edges of the joint hull from a corner of `a` alone to a corner of `b` alone.
    The inner tangents, which cross between the sets, are not among them.

    Parameters
    ----------
    a, b : array-like of shape (n, 2), shapely geometry, or GeoSeries or list of Points
        Two sets of points, in the plane. One point or collinear points are a hull like any other.

    Returns
    -------
    list of LineString
        Each from `a` to `b`, in counter-clockwise order round the joint hull. Disjoint hulls have
        two, or one if all the points are collinear. Nested or empty ones have none, and crossing
        ones may have more.

    Raises
    ------
    HullError
        If a coordinate is not finite or is beyond 1e100.

    See Also
    --------
    separating_line : A line that passes between the sets.
    merge_hulls : The whole joint hull.

    Examples
    --------
    >>> import gishull
    >>> [line.wkt for line in gishull.tangents([(0, 0)], [(2, -1), (2, 1)])]
    ['LINESTRING (0 0, 2 -1)', 'LINESTRING (0 0, 2 1)']
    """
    return list(shapely.linestrings(polygons.bridges(coordinates(a), coordinates(b))))


def separating_line(a: Points, b: Points) -> shapely.LineString | None:
    """A line along the middle of the widest strip between two sets.

    It runs between the sets, whereas shapely's ``shortest_line`` runs from one to the other.

    Parameters
    ----------
    a, b : array-like of shape (n, 2), shapely geometry, or GeoSeries or list of Points
        Two sets of points, in the plane. One point or collinear points are a hull like any other.

    Returns
    -------
    LineString or None
        It reaches past both sets, with `a` strictly on its left and `b` strictly on its right.
        None if the hulls touch or overlap, or a set is empty.

    Raises
    ------
    HullError
        If a coordinate is not finite or is beyond 1e100.

    Warns
    -----
    HullWarning
        If the gap is so thin that no rounding of the line is found to fit. The result is None.

    See Also
    --------
    tangents : The lines that touch both sets from outside.

    Examples
    --------
    >>> import gishull
    >>> gishull.separating_line([(0, 0)], [(4, 0)]).centroid.wkt
    'POINT (2 0)'
    >>> gishull.separating_line([(0, 0), (2, 2)], [(1, 1)]) is None
    True
    """
    line = polygons.separator(coordinates(a), coordinates(b))
    return None if line is None else shapely.LineString(line)


def _one_point(name: str, point: Point) -> Array:
    message = f"The {name} is not one point. Pass a pair (x, y) or a shapely Point."
    try:
        xy = coordinates(point if isinstance(point, shapely.Point) else [point])
    except HullError:
        raise HullError(message) from None
    if len(xy) != 1:
        raise HullError(message)
    return xy


def detour(start: Point, end: Point, obstacle: Points) -> shapely.LineString:
    """The shortest line from start to end that stays out of the interior of an obstacle's hull.

    It goes round the hull, so unlike the shortest path round a polygon it never enters a bay.

    Parameters
    ----------
    start, end : pair of float, or shapely Point
        The ends, in the plane. They may be on the hull's boundary.
    obstacle : array-like of shape (n, 2), shapely geometry, or GeoSeries or list of Points
        The points to go round. One point or none never blocks the way. Two or collinear points
        are gone round, not crossed.

    Returns
    -------
    LineString
        Straight if it can be: it may touch the hull or run along it. Of two equally long ways, it
        keeps the obstacle on its left.

    Raises
    ------
    HullError
        If a coordinate is not finite or is beyond 1e100, or an end is strictly inside the hull.

    See Also
    --------
    tangents : The lines from a point, or a set, that touch a hull.

    Examples
    --------
    >>> import gishull
    >>> gishull.detour((0, 0), (4, 0), [(2, -3), (2, 1)]).wkt
    'LINESTRING (0 0, 2 1, 4 0)'
    """
    way = polygons.shortest_way(
        _one_point("start", start), _one_point("end", end), coordinates(obstacle)
    )
    return shapely.LineString(way)
