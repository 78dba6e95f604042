"""Hull and diameter of one array of points, in the plane."""

from __future__ import annotations

from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from ...kernel import layouts
from ..data.arrays import Array, take_rows
from ..data.point_sets import PointSets
from ..diagnostics import warn_if_slow
from ..errors import HullError, require_choice
from . import batches
from .algorithms import ALGORITHM_CHOICES, hulls_by

_EXACT_INTEGERS = 2**53  # a double holds every integer up to this


class Diameter(NamedTuple):
    """The farthest pair of a set of points, as a named tuple.

    Attributes
    ----------
    i : int
        The index of the pair's smaller point, by x and then y. It may be above `j`.
    j : int
        The index of the other point. For a set of one point, it equals `i`.
    length : float
        The distance between them, in the units of the coordinates.

    Examples
    --------
    >>> import gishull
    >>> points = [(3, 4), (1, 1), (0, 0)]
    >>> i, j, length = gishull.diameter(points)
    >>> points[i], points[j], length
    ((0, 0), (3, 4), 5.0)
    """

    i: int
    j: int
    length: float


def as_points(points: Any) -> Array:
    """An (n, 2) array of real numbers, not copied if it is one already."""
    advice = "Pass an array of shape (n, 2) with x and y, or a shapely geometry."
    try:
        xy = (
            np.ma.filled(points.astype(float), np.nan) if np.ma.isMA(points) else np.asarray(points)
        )
        if xy.dtype.kind == "O":
            xy = xy.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise HullError(f"The points are not pairs of numbers ({error}). {advice}") from None
    if xy.shape == (0,):
        return np.empty((0, 2))
    if xy.dtype.kind not in "fiu":
        raise HullError(f"The points are of type {xy.dtype}, not real numbers. {advice}")
    if xy.ndim != 2 or xy.shape[1] != 2:
        raise HullError(f"The points have shape {xy.shape}. {advice}")
    _require_exact(points, xy)
    return xy


def _require_exact(given: Any, xy: Array) -> None:
    """The kernel works on doubles, so a rounded integer could change which points are corners."""
    if not len(xy) or (isinstance(given, np.ndarray) and given.dtype.kind == "f"):
        return
    if xy.min() > -_EXACT_INTEGERS and xy.max() < _EXACT_INTEGERS:
        return
    rows = np.flatnonzero((np.abs(xy.astype(np.float64)) >= _EXACT_INTEGERS).any(axis=1))
    # A frame's columns, or a list's numbers, may have been made floats on the way to an array.
    exact = given.astype(object) if hasattr(given, "astype") else given
    for row, pair in zip(rows, np.asarray(exact, dtype=object)[rows]):
        if any(isinstance(each, Integral) and float(int(each)) != int(each) for each in pair):
            raise HullError(
                f"Point {row} has an integer that a double cannot hold exactly. Subtract a common "
                "origin from the points, or convert them to floats to accept the rounding."
            )


def require_usable(xy: Array) -> None:
    usable = batches.usable(xy.astype(np.float64, copy=False))
    if usable is not None:
        first = int(np.argmin(usable))
        raise HullError(
            f"Point {first} is {tuple(xy[first].tolist())}, but coordinates must be finite and at "
            "most 1e100 in size. Remove such points, or use gdf.hull, which skips them."
        )


def corner_positions(xy: Array, algorithm: str = "auto") -> Array:
    """The positions of the hull's corners, counter-clockwise from the smallest (x, y)."""
    require_choice("algorithm", algorithm, ALGORITHM_CHOICES)
    warn_if_slow(len(xy))
    if algorithm != "auto":
        require_usable(xy)
        return hulls_by(algorithm, PointSets.single(xy)).sources
    # The filter keeps an unusable point if there is one, so only what it keeps needs checking.
    kept = batches.corner_candidates(xy) if len(xy) >= batches.HUGE_SET else None
    candidates = (xy if kept is None else take_rows(xy, kept)).astype(np.float64, copy=False)
    if batches.usable(candidates) is not None:
        require_usable(xy)
    if kept is None:
        return batches.unfiltered_corners(candidates)
    return kept[batches.corners_of(candidates)]


def farthest_pair(xy: Array) -> Diameter:
    """The positions of the two points that are farthest apart, and their distance."""
    if not len(xy):
        raise HullError("An empty set has no diameter. Pass at least one point.")
    corners = corner_positions(xy)
    (row,) = batches.measure(PointSets.single(take_rows(xy, corners)), "diameter").T
    first = corners[int(row[layouts.DIAMETER_FIRST])]
    second = corners[int(row[layouts.DIAMETER_SECOND])]
    return Diameter(int(first), int(second), float(row[layouts.DIAMETER_LENGTH]))
