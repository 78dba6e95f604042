"""Thin parts along the curved outline of a world map, for vertices on its far side.

A vertex on the antimeridian or a pole is in its shape on the globe, wherever the map shows it.
"""

from __future__ import annotations

import numpy as np

from ..crs_info import OVERSHOOT, CrsInfo
from ..data.arrays import Array, ranges

# Degrees within which a vertex is on the outline. PROJ's inverses are coarse there.
ON_OUTLINE = 1e-4
# A strip's inner side is this share of the way from the outline to the map's middle: 2 mm.
STRIP_WIDTH = 1e-10
STRIP_END = 1e-8  # degrees by which a strip goes on past its last vertex
# Lines that are straight in degrees may bend by this share of the tolerance. They may cut into a
# shape, so they get only what the shape's margin can spare.
BENDING_SHARE = 1 / 32


def in_steps(path: Array, tolerance: float, crs_info: CrsInfo) -> Array:
    """A path in degrees, in steps so short that they stay straight enough when projected."""
    # Over a length L, the map bends a straight line by about L**2 / 8R.
    step = np.degrees(np.sqrt(8 * BENDING_SHARE * tolerance / crs_info.geod.a))
    courses = np.diff(path, axis=0)
    counts = (np.hypot(*courses.T) // step).astype(np.int64) + 1
    segment = np.repeat(np.arange(len(courses)), counts)
    shares = ranges(np.zeros_like(counts), counts) / counts[segment]
    return np.concatenate([path[segment] + shares[:, None] * courses[segment], path[-1:]])


def outline_strips(
    rings: list[Array], outside: Array, tolerance: float, crs_info: CrsInfo
) -> list[Array]:
    """Counter-clockwise strips for any of these far vertices that are on the outline.

    There is at most one on each side of the map, and one on each side of the rings at a pole.
    """
    middle = crs_info.from_lonlat(np.array([[crs_info.central_meridian, 0.0]]))[0]
    lonlat, drawn = (_about_middle(xy, middle, crs_info) for xy in (outside, np.vstack(rings)))
    lon, lat = lonlat.T
    on_pole = np.abs(lat) > 90 - ON_OUTLINE
    groups = []
    for sign in (-1, 1):
        if not (sign * drawn[:, 0] > 180 - ON_OUTLINE).any():
            groups.append((1, (sign * lon > 180 - ON_OUTLINE) & ~on_pole))
        touching = drawn[sign * drawn[:, 1] > 90 - ON_OUTLINE, 0]
        own_pole = on_pole & (sign * lat > 0)
        groups.append((0, own_pole & (lon < touching.min(initial=np.inf) - ON_OUTLINE)))
        if len(touching):
            groups.append((0, own_pole & (lon > touching.max() + ON_OUTLINE)))
    return [
        _strip(outside[chosen], lonlat[chosen], axis, middle, tolerance, crs_info)
        for axis, chosen in groups
        if chosen.any()
    ]


def _about_middle(xy: Array, middle: Array, crs_info: CrsInfo) -> Array:
    """The points in degrees, with longitudes from the central meridian, signed by their side."""
    lon, lat = crs_info.to_lonlat(xy).T
    lon = np.abs((lon - crs_info.central_meridian + 180) % 360 - 180)
    return np.column_stack([np.copysign(lon, xy[:, 0] - middle[0]), lat])


def _strip(
    xy: Array, lonlat: Array, axis: int, middle: Array, tolerance: float, crs_info: CrsInfo
) -> Array:
    """A strip through vertices that run along a meridian (`axis` 1) or a pole (0)."""
    ends = lonlat[[lonlat[:, axis].argmin(), lonlat[:, axis].argmax()]]
    ends[:, axis] += (-STRIP_END, STRIP_END)
    between = np.clip(
        in_steps(ends, tolerance, crs_info), (OVERSHOOT - 180, -90), (180 - OVERSHOOT, 90)
    )
    between[:, 0] += crs_info.central_meridian
    outer = np.vstack([xy, crs_info.from_lonlat(between)])
    # Seen from the middle, the outline goes round once, so angles put its points in order.
    seen = (outer - middle).view(np.complex128)[:, 0]
    outer = outer[np.unique(np.angle(seen / seen[0]), return_index=True)[1]]
    return np.vstack([outer, (outer + STRIP_WIDTH * (middle - outer))[::-1]])
