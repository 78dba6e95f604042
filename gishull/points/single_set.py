"""The public functions on one set of points. They work in the plane, and take no CRS."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from ..core.data.arrays import Array
from ..core.errors import HullError
from ..core.planar import single_set
from ..core.planar.algorithms import with_edge_points
from ..core.planar.single_set import Diameter
from .types import Algorithm, Indices, Points


def coordinates(xy: Points) -> Array:
    if isinstance(xy, shapely.Geometry):
        return single_set.as_points(shapely.get_coordinates(xy))
    return _of_points(xy) if _holds_geometries(xy) else single_set.as_points(xy)


def _holds_geometries(xy: Any) -> bool:
    dtype = getattr(xy, "dtype", None)
    if isinstance(xy, (list, tuple)) or (dtype == np.dtype(object) and xy.ndim == 1):
        return isinstance(next((each for each in xy if each is not None), None), shapely.Geometry)
    return str(getattr(dtype, "name", "")) == "geometry"


def _of_points(points: Any) -> Array:
    """One pair for each, so that the indices of a result are their positions."""
    is_list = isinstance(points, (list, tuple))
    geometries = np.fromiter(points, object) if is_list else np.array(points, dtype=object)
    geometries[~shapely.is_geometry(geometries)] = None
    others = shapely.get_type_id(geometries) != shapely.GeometryType.POINT
    if (others := others | shapely.is_empty(geometries)).any():
        raise HullError(
            f"Item {others.argmax()} is not a point with coordinates. Leave it out, or use "
            "gdf.hull, which takes any geometry and skips the missing."
        )
    return np.asarray(shapely.get_coordinates(geometries))


def convex_hull(xy: Points, *, algorithm: Algorithm = "auto", collinear: bool = False) -> Indices:
    """The indices of the convex hull's corners, counter-clockwise from the smallest (x, y).

    Unlike shapely's function of this name it gives indices and no geometry, so that attributes
    can follow the corners. It is exact, and knows no CRS: for longitude and latitude, use
    ``gdf.hull``.

    Parameters
    ----------
    xy : array-like of shape (n, 2), shapely geometry, or GeoSeries or list of Points
        The points, in the plane. Indices count a geometry's coordinates.
    algorithm : str, default "auto"
        "auto", or a name in `gishull.ALGORITHMS`. All give the same result.
    collinear : bool, default False
        Also keep the points that lie on an edge, between its corners.

    Returns
    -------
    ndarray of int, shape (h,)
        The first corner is not repeated, and of equal points the first is taken. No points give
        no index, one point gives one, and two or collinear points give their two ends.

    Raises
    ------
    HullError
        If a coordinate is not finite, is beyond 1e100 or is an integer that a double cannot hold,
        or a slow algorithm could take more than a minute.

    See Also
    --------
    HullAccessor.compute : Hulls as geometries, for a whole layer.

    Examples
    --------
    >>> import gishull
    >>> gishull.convex_hull([(2, 2), (0, 0), (1, 1), (2, 0), (0, 2)]).tolist()
    [1, 3, 0, 4]
    >>> gishull.convex_hull([(0, 0), (1, 1), (2, 2)]).tolist()
    [0, 2]
    >>> gishull.convex_hull([(0, 0), (1, 1), (2, 2)], collinear=True).tolist()
    [0, 1, 2]
    """
    points = coordinates(xy)
    corners = single_set.corner_positions(points, algorithm)
    return with_edge_points(points, corners) if collinear else corners


def diameter(xy: Points) -> Diameter:
    """The two points that are farthest apart, and their distance.

    That can be less than the diameter of the smallest enclosing circle.

    Parameters
    ----------
    xy : array-like of shape (n, 2), shapely geometry, or GeoSeries or list of Points
        The points, in the plane. Indices count a geometry's coordinates.

    Returns
    -------
    Diameter
        ``(i, j, length)``, with the smaller point by (x, y) first. Of equally long pairs, the one
        with the smallest points is taken. One point is paired with itself, at length 0, and two
        or collinear points give their ends.

    Raises
    ------
    HullError
        If a coordinate is not finite or is beyond 1e100, or there are no points.

    See Also
    --------
    HullAccessor.diameter : Diameters for a whole layer, and on the globe.
    caliper_width : The extent in a direction that you choose.

    Examples
    --------
    >>> import gishull
    >>> gishull.diameter([(3, 4), (1, 1), (0, 0)])
    Diameter(i=2, j=0, length=5.0)
    """
    return single_set.farthest_pair(coordinates(xy))
