"""How far a straight line on the input's map is from the straight course on a surface.

That distance is the line's *stray*. An input edge is straight on the map, and strays from its great
circle. A hull's edge is a great circle, and the chord that is drawn for it strays in the same way.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...kernel.lonlat.tolerances import (
    LARGEST_DRIFT,
    LEAST_TOLERANCE,
)
from ..crs_info import CrsInfo
from ..data.arrays import Array
from ..data.point_sets import PointSets
from ..globe.map_lines import box_strays, side_strays
from ..globe.sphere import dot, norm
from .map_extent import MapExtent
from .surfaces import SphereSurface, Surface

SHORTEST_SEGMENT = 1e-5  # metres; any shorter, and its direction is mostly rounding
# A line is probed at these shares of its way, which settles a cubic.
PROBES = (0.25, 0.75)
# Metres. Across a box of this size, a map bends lines by the same amount to within centimetres.
SMALL_BOX = 20_000.0


class Bend(NamedTuple):
    """At a share t of its way, a line is t(1 - t)q to the left of the straight course.

    Halfway, q is `middle`. It is `asymmetry` more at one end, and as much less at the other. So a
    parabola has no asymmetry, and an S has a `middle` of zero. Both are in metres.
    """

    middle: Array
    asymmetry: Array  # infinite where the line is nowhere near the course
    leftward: Array  # a unit vector on the surface, of shape (3, n)
    lengths: Array  # between the ends, in a straight line through space
    drift: Array  # the farthest that a probe is from its place on the course, over the length

    @property
    def even(self) -> Array:
        return np.asarray(self.drift <= LARGEST_DRIFT)

    @property
    def stray(self) -> Array:
        return np.asarray((np.abs(self.middle) + self.asymmetry) / 4)

    @property
    def local_range(self) -> tuple[Array, Array]:
        """The least and greatest q of short pieces, were they as long as the whole line.

        A piece that is 1/n of the line has 1/n**2 of that q. The 3 comes from differentiating the
        cubic twice.
        """
        return self.middle - 3 * self.asymmetry, self.middle + 3 * self.asymmetry


def bend_of(surface: Surface, start: Array, end: Array, a: Array, b: Array) -> Bend:
    """How the map's lines from `start` to `end` bend. On the surface they join `a` to `b`."""
    leftward, course = surface.leftward(a, b), b - a
    lengths = norm(course)
    bends, drift, near = [], np.zeros(len(lengths)), np.ones(len(lengths), dtype=bool)
    for share in PROBES:
        off_course = surface.lift(start + share * (end - start)) - a - share * course
        bends.append(dot(off_course, leftward) / (share * (1 - share)))
        drift = np.maximum(drift, norm(off_course))
        # A probe that is behind the start or past the end shows a line that goes the other way
        # round the map. The comparisons are false for NaN too.
        from_middle = dot(off_course, course) + (share - 0.5) * lengths * lengths
        near &= np.abs(from_middle) <= lengths * (lengths / 2 + SHORTEST_SEGMENT)
    near &= drift <= lengths / 2 + SHORTEST_SEGMENT  # more than a half circle is no cubic
    first, second = bends
    return Bend(
        middle=np.where(near, (first + second) / 2, 0),
        asymmetry=np.where(near, np.abs(second - first), np.inf),
        leftward=leftward,
        lengths=lengths,
        drift=drift / np.maximum(lengths, SHORTEST_SEGMENT),
    )


def short_bend_of(surface: SphereSurface, radians: Array, a: Array, b: Array) -> Bend:
    """As `bend_of`, in closed form, for lines of a few degrees in longitude and latitude.

    `radians` has a row of longitude spans and a row of latitude spans. The curvature is that of
    `stray_bound` in `kernel/ellipsoid/map_lines.py`. A line that heads east in the north curves
    left, and so lies to the right of its great circle.
    """
    east, north_squared = radians[0], radians[1] * radians[1]
    at_ends = []
    for x, y, z in (a, b):
        squared = (x * x + y * y) * (east / surface.radius) ** 2 + north_squared
        at_ends.append(z * east * (squared + north_squared) / np.sqrt(4 * squared + 1e-300))
    first, last = at_ends
    return Bend(
        middle=(first + last) / -2,
        asymmetry=np.abs(last - first) / 6,  # so `local_range` spans the q of the two ends
        leftward=surface.leftward(a, b),
        lengths=norm(b - a),
        drift=np.zeros(len(east)),
    )


class MapBending:
    """Quick upper bounds on strays, which spare most lines the probes of `bend_of`."""

    def __init__(self, crs_info: CrsInfo, surface: Surface) -> None:
        self.crs_info = crs_info.as_drawn
        self.surface = surface
        self.extent = MapExtent.of(crs_info)
        # With the globe on a map whose x is longitude, the bounds have a closed form.
        self.cylindrical = self.extent is not None and isinstance(surface, SphereSurface)
        if self.extent is not None and not self.cylindrical:
            self.extent = self.extent._replace(point_poles=_has_point_poles(surface, self.extent))

    def narrow(self, sets: PointSets) -> Array:
        """Which sets are sure not to cross the antimeridian."""
        limit = self.extent.width / 4 if self.extent else np.inf
        return np.asarray(sets.bounds[2] - sets.bounds[0] < limit)

    def worst_strays(self, sets: PointSets) -> Array:
        """At most how far any line within each set's bounds strays. It may be infinite."""
        if self.cylindrical:
            low, high = (self._in_degrees(sets.bounds[k : k + 2].T).T for k in (0, 2))
            worst_strays = box_strays(np.vstack([low, high])) * self.crs_info.geod.a
        else:
            worst_strays = self._probed_worst_strays(sets)
        return np.where(self.narrow(sets), worst_strays, np.inf)

    def strays(self, rings: PointSets) -> Array:
        """At most how far the line from each point to the next strays."""
        if not self.cylindrical:
            return self._probed_strays(rings)
        return side_strays(rings.with_xy(self._in_degrees(rings.xy))) * self.crs_info.geod.a

    def ring_strays(self, rings: PointSets, probed: bool = False) -> Array:
        """The most that a side of each ring strays. Infinite if it may cross the antimeridian."""
        strays = self._probed_strays(rings) if probed else self.strays(rings)
        return np.where(self.narrow(rings), rings.reduce(np.maximum, strays), np.inf)

    def latitudes(self, xy: Array) -> Array:
        """The latitudes of points on the map, in radians."""
        return np.asarray(np.radians(self.crs_info.to_lonlat(xy)[:, 1]))

    def _in_degrees(self, xy: Array) -> Array:
        """A cylindrical map's points, with longitudes that do not jump at the antimeridian."""
        lonlat = self.crs_info.to_lonlat(xy)
        if self.crs_info.geographic or self.extent is None:
            return lonlat
        return np.column_stack([xy[:, 0] * (360 / self.extent.width), lonlat[:, 1]])

    def _probed_strays(self, rings: PointSets) -> Array:
        xy, to = rings.xy, rings.following
        with np.errstate(invalid="ignore"):  # points off the map are NaN or infinite
            a = self.surface.lift(xy)
            return bend_of(self.surface, xy, xy.take(to, axis=0), a, a.take(to, axis=1)).stray

    def _probed_worst_strays(self, sets: PointSets) -> Array:
        """Bound the strays by second differences across each box: along x, y and a diagonal."""
        west, south, east, north = sets.bounds
        x, y = (west + east) / 2, (south + north) / 2

        def lifted(x: Array, y: Array) -> Array:
            return self.surface.lift(np.column_stack([x, y]))

        with np.errstate(invalid="ignore"):
            centre, low, high = lifted(x, y), lifted(west, south), lifted(east, north)
            along_x = lifted(west, y) + lifted(east, y) - 2 * centre
            along_y = lifted(x, south) + lifted(x, north) - 2 * centre
            twist = low + high - 2 * centre - along_x - along_y
            # A line strays by half its second difference. The other half is for safety.
            strays = norm(along_x) + norm(along_y) + norm(twist)
            return np.where((norm(high - low) <= SMALL_BOX) & (strays >= 0), strays, np.inf)


def _has_point_poles(surface: Surface, extent: MapExtent) -> bool:
    """Whether either pole is a point of the surface. A polar plane has only its own."""
    xs = extent.west + extent.width / 3, extent.east - extent.width / 3
    with np.errstate(invalid="ignore"):
        west, east = (surface.lift(np.array([[x, extent.south], [x, extent.north]])) for x in xs)
        return bool((norm(east - west) < LEAST_TOLERANCE).any())
