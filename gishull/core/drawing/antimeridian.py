"""Follows rings and lines across the input's map, and cuts them where the map ends."""

from __future__ import annotations

import numpy as np

from ...kernel.layouts import LONE
from ...kernel.lonlat.tolerances import LEAST_SHIFT
from ..crs_info import OVERSHOOT, CrsInfo
from ..data.arrays import Array
from ..data.point_sets import PointSets
from ..maps.bends import MapBending
from ..maps.map_extent import MapExtent, without_repeats
from ..planar import batches
from .densify import SHIFT_EVERY_EDGE, Enclosure, densify
from .world_outline import in_steps

# The share of a full turn (1e-12 degrees) within which two meridians count as one.
SAME_MERIDIAN = 3e-15
# An edge can pass over a pole only if it spans half a turn, to within this share of a turn.
NEARLY_HALF_TURN = 1e-3
# A shape may be cut in degrees and then projected. The cutting gets this share of the tolerance.
CUT_SHARE = 1 / 2
ROUND_TRIP = 2e-4  # metres by which a corner moves to degrees and back, mostly by OVERSHOOT
# The corners of a small counter-clockwise triangle on a surface, in metres. They are off the
# origin because the middle of a ring is often a singular point, such as a pole.
TEST_TRIANGLE = ([3, 7, 0], [4, 7, 0], [3, 8, 0])


class AntimeridianCutter:
    """Turns paths on a surface into parts on the map."""

    def __init__(self, bending: MapBending) -> None:
        self.bending = bending
        self.crs_info, self.surface, self.extent = bending.crs_info, bending.surface, bending.extent

    def trace(
        self, paths: PointSets, west: Array, tolerance: Array, enclosure: Enclosure | None
    ) -> tuple[PointSets, Array]:
        """The parts of rings (given an `enclosure`) or of lines, and the path that each came from.

        `west` is where each path's range of longitudes starts. A path that leaves the map has no
        part.
        """
        closed = enclosure is not None
        if self.extent is not None and self.bending.cylindrical:
            paths = self._stopping_at_poles(paths, closed, self.extent)
        with np.errstate(invalid="ignore"):  # points off the map are NaN or infinite
            dense, torn = densify(paths, self.bending, tolerance, enclosure)
        drawable = dense.reduce(np.logical_and, np.isfinite(dense.xy[:, 0] + dense.xy[:, 1]))
        if not drawable.all():
            dense = dense.keep(dense.per_point(drawable))
        if self.extent is not None:
            dense = self.extent.wrap(dense, west)
        if closed:
            dense = dense.reversed(self._clockwise(dense, paths))
        if self.extent is None:
            to_cut = torn & drawable & self.crs_info.on_globe
        else:
            to_cut = self._snap_to_antimeridian(dense, west, self.extent)

        owners = np.flatnonzero(drawable & ~to_cut)
        if len(owners) == len(paths):
            return dense, owners
        cut = []
        for k in np.flatnonzero(to_cut).tolist():
            if self.extent is None:
                own = enclosure and enclosure.select(slice(k, k + 1))
                cut.append(self._across_tear(paths[k], tolerance[[k]], own))
            else:
                extent = self.extent.at(west[k])
                cut.append(extent.cut_ring(dense[k]) if closed else extent.cut_line(dense[k]))
        cut_owners, cut_parts = as_parts(np.flatnonzero(to_cut), cut)
        parts = PointSets.concatenate([dense.select(owners), cut_parts])
        return parts, np.concatenate([owners, cut_owners])

    def _stopping_at_poles(self, paths: PointSets, closed: bool, extent: MapExtent) -> PointSets:
        """Put a point on the pole in each edge that passes over it."""
        if self.bending.narrow(paths).all():
            return paths
        start, end = paths.xy, paths.xy[paths.following]
        over = np.abs(np.abs(end[:, 0] - start[:, 0]) / extent.width - 0.5) < NEARLY_HALF_TURN
        over &= ~extent.on_pole(start) & ~extent.on_pole(end)
        edges = np.flatnonzero(over & (closed | (paths.following > np.arange(len(start)))))
        a, b = self.surface.lift(start[edges]), self.surface.lift(end[edges])
        miss = np.abs(self.surface.leftward(a, b)[2]) * self.crs_info.geod.a
        edges = edges[miss < LEAST_SHIFT / 2]
        northern = start[edges, 1] + end[edges, 1] > extent.south + extent.north
        poles = np.column_stack([start[edges, 0], np.where(northern, extent.north, extent.south)])
        return PointSets(
            np.insert(start, edges + 1, poles, axis=0),
            paths.offsets + np.searchsorted(edges, paths.offsets),
            None if paths.roles is None else np.insert(paths.roles, edges + 1, LONE),
        )

    def _snap_to_antimeridian(self, paths: PointSets, west: Array, extent: MapExtent) -> Array:
        """Move points that all but touch the antimeridian onto it. Returns which paths meet it."""
        east = extent.east_edges(west)
        low, south, high, north = paths.bounds
        clear = (low > west + extent.overshoot) & (high < east - extent.overshoot)
        clear &= (south > extent.south) & (north < extent.north) & self.bending.narrow(paths)
        meets = np.zeros(len(paths), dtype=bool)
        suspects = np.flatnonzero(~clear)
        some = paths.select(suspects)
        x = some.xy[:, 0]
        at_edge = extent.on_pole(some.xy)
        for antimeridian in (some.per_point(west[suspects]), some.per_point(east[suspects])):
            near = np.abs(x - antimeridian) < SAME_MERIDIAN * extent.width
            paths.xy[some.sources[near], 0] = x[near] = antimeridian[near]
            at_edge |= near
        jumps = np.abs(x[some.following] - x) > extent.width / 2
        meets[suspects] = some.reduce(np.logical_or, at_edge | jumps)
        return meets

    def _clockwise(self, dense: PointSets, corners: PointSets) -> Array:
        """Which rings the map mirrors, as it does where one of two CRSs has a reversed axis."""
        if self.bending.cylindrical:
            return np.zeros(len(dense), dtype=bool)
        if self.extent is None:
            return np.asarray(batches.signed_areas(dense) < 0)
        # A ring across the antimeridian has no area on the map, so test a triangle in its middle.
        with np.errstate(invalid="ignore"):
            sums = [corners.reduce(np.add, axis) for axis in self.surface.lift(corners.xy)]
            here, right, up = (
                self.surface.lower(np.stack(sums) / corners.counts + np.array(step)[:, None])
                for step in TEST_TRIANGLE
            )
            right, up = (self.extent.chords(here, to)[1] - here for to in (right, up))
            return np.asarray(right[:, 0] * up[:, 1] < right[:, 1] * up[:, 0])

    def _across_tear(
        self, path: Array, tolerance: Array, enclosure: Enclosure | None
    ) -> list[Array]:
        """On a world map with a curved edge: cut in longitude and latitude, then project."""
        own, closed = self.crs_info, enclosure is not None
        degrees = CrsInfo("degrees", geographic=True, ellipsoid=own.ellipsoid)
        cutter = AntimeridianCutter(MapBending(degrees, self.surface.seen_from(degrees, own)))
        west = np.array([own.central_meridian - 180])
        lonlat = MapExtent.of_angles(degrees).wrap(PointSets.single(own.to_lonlat(path)), west)
        for side in (west[0], west[0] + 360):
            lonlat.xy[np.abs(lonlat.xy[:, 0] - side) < OVERSHOOT, 0] = side
        if enclosure is not None:
            # The input's edges are not straight in degrees, so they may pass any side, not just one
            # with a reflex point.
            slack = np.where(enclosure.margin > 0, SHIFT_EVERY_EDGE, enclosure.slack)
            enclosure = enclosure._replace(slack=slack)
        cut, _ = cutter.trace(lonlat, west, tolerance * CUT_SHARE, enclosure)
        parts = []
        for k in range(len(cut)):
            part = in_steps(cut.closed()[k] if closed else cut[k], tolerance[0], own)
            # At any other meridian than 180, PROJ could take a point to either side of the map.
            inset = OVERSHOOT if own.central_meridian else 0
            part[:, 0] = np.clip(part[:, 0], west + inset, west + 360 - inset)
            if closed and np.ptp(part[:, 0]) == 0:
                continue  # nothing is left of so thin a part
            part = without_repeats(_snapped(own.from_lonlat(part), path, ROUND_TRIP / own.scale))
            if not closed or len(part) > 3:
                parts.append(part[:-1] if closed else part)
        return parts if all(np.isfinite(part).all() for part in parts) else []


def as_parts(rows: Array, shapes: list[list[Array]]) -> tuple[Array, PointSets]:
    """Given the parts of each row's shape: the row of each part, and the parts."""
    counts = np.array([len(parts) for parts in shapes], dtype=np.int64)
    return np.repeat(rows, counts), PointSets.from_arrays(
        [part for parts in shapes for part in parts]
    )


def _snapped(points: Array, corners: Array, reach: float) -> Array:
    """Put each point that is within `reach` of a corner, in both x and y, back on that corner."""
    # Sorted along a slant, since corners often share their x or their y.
    corners = corners[np.argsort(corners[:, 0] + corners[:, 1] / np.pi)]
    keys, own_keys = (xy[:, 0] + xy[:, 1] / np.pi for xy in (corners, points))
    nearby = corners[np.minimum(np.searchsorted(keys, own_keys - 2 * reach), len(keys) - 1)]
    return np.where((np.abs(nearby - points) < reach).all(axis=1)[:, None], nearby, points)
