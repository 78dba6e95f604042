"""A map whose x is longitude: its rectangle, cuts at its sides, and each set's longitudes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..crs_info import OVERSHOOT, CrsInfo
from ..data.arrays import Array
from ..data.point_sets import PointSets
from ..globe.sphere import SHORT_OF_TURN


class MapExtent(NamedTuple):
    """The rectangle that the whole globe fills on the map, in the map's units."""

    west: float
    south: float
    east: float
    north: float
    # Whether each pole is one point of the surface that is drawn. In some planes it is a line.
    point_poles: bool = True

    @classmethod
    def of(cls, crs_info: CrsInfo) -> MapExtent | None:
        if crs_info.geographic:
            return cls.of_angles(crs_info)
        if not (crs_info.cylindrical and crs_info.on_globe):
            return None
        middle = crs_info.central_meridian
        near = 90 - OVERSHOOT * 100  # some versions of PROJ refuse Mercator's poles
        marks = [[middle + 90, 0], [middle, -90], [middle, 90], [middle, -near], [middle, near]]
        quarter, *ends = crs_info.from_lonlat(np.array(marks, dtype=np.float64))
        south, north = ends[:2] if np.isfinite(ends[:2]).all() else ends[2:]
        half = 2 * abs(quarter[0] - south[0])
        return cls(south[0] - half, south[1], south[0] + half, north[1])

    @classmethod
    def of_angles(cls, crs_info: CrsInfo) -> MapExtent:
        """The extent of a geographic CRS, which always has one."""
        half = 180 / (crs_info.unit or 1)
        return cls(-half, -half / 2, half, half / 2)

    @property
    def width(self) -> float:
        return self.east - self.west

    @property
    def overshoot(self) -> float:
        return self.width * (OVERSHOOT / 360)

    def at(self, west: float) -> MapExtent:
        return self if west == self.west else self._replace(west=west, east=west + self.width)

    def west_edges(self, sets: PointSets) -> Array:
        """Where each set's range starts: at -180, at 0, or else half a turn from its middle."""
        low, _, high, _ = sets.bounds
        edges: Array = (low + high - self.width) / 2
        shortfall = SHORT_OF_TURN * (self.width / 360)
        all_round = high - low >= self.width - shortfall
        for west in ((self.west + self.east) / 2, self.west):
            fits = (low >= west - self.overshoot) & (high <= west + self.width + self.overshoot)
            edges[fits | (all_round & (np.abs(edges - west) <= shortfall))] = west
        return edges

    def east_edges(self, west: Array) -> Array:
        return np.where(west == self.west, self.east, west + self.width)

    def wrap(self, paths: PointSets, west: Array) -> PointSets:
        """The paths, with every point in the range of x that starts at its path's `west`."""
        low, south, high, north = paths.bounds
        within = (low >= west) & (high < west + self.width)
        within &= (south >= self.south) & (north <= self.north)
        if (within | (paths.counts == 0)).all():
            return paths
        return paths.with_xy(self.wrap_points(paths.xy, paths.per_point(west)))

    def wrap_points(self, xy: Array, west: Array) -> Array:
        """Bring points into the ranges that start at `west`, changing none that is in range."""
        x, y = xy.T
        east = self.east_edges(west)
        off = (x < west - self.overshoot) | (x > east + self.overshoot)
        with np.errstate(invalid="ignore"):  # a point that is off the map is infinite
            x = np.where(off, x - self.width * np.floor((x - west) / self.width), x)
        return np.column_stack([np.clip(x, west, east), np.clip(y, self.south, self.north)])

    def on_antimeridian(self, xy: Array) -> Array:
        return np.asarray((xy[..., 0] == self.west) | (xy[..., 0] == self.east))

    def to_pole(self, xy: Array) -> Array:
        return np.asarray(np.minimum(xy[..., 1] - self.south, self.north - xy[..., 1]))

    def on_pole(self, xy: Array) -> Array:
        return np.asarray((self.to_pole(xy) <= 0) & self.point_poles)

    def onto_border(self, xy: Array) -> tuple[Array, Array]:
        """Each point moved to the nearest antimeridian, and each moved to the nearest pole."""
        x, y = xy.T
        side = self.west + self.width * np.round((x - self.west) / self.width)
        pole = np.where(y - self.south < self.north - y, self.south, self.north)
        return np.column_stack([side, y]), np.column_stack([x, pole])

    def chords(self, start: Array, end: Array) -> tuple[Array, Array]:
        """Segments as they are drawn: the short way round, and to a pole along a meridian."""
        x1 = np.where(self.on_pole(start), end[:, 0], start[:, 0])
        x2 = np.where(self.on_pole(end), x1, end[:, 0])
        x2 = x2 - self.width * np.round((x2 - x1) / self.width)
        return np.column_stack([x1, start[:, 1]]), np.column_stack([x2, end[:, 1]])

    def cut_line(self, line: Array) -> list[Array]:
        start, end = self._segments(line)
        # A pole is one point, so the line may slide along it, and keeps its own ends.
        joined = (end[:-1] == start[1:]).all(axis=1) | self.on_pole(start[1:])
        parts = _chains(start, end, joined)
        if self.on_pole(line[0]):
            parts[0] = np.concatenate([line[:1], parts[0]])
        if self.on_pole(line[-1]):
            parts[-1] = np.concatenate([parts[-1], line[-1:]])
        return [part for part in map(without_repeats, parts) if len(part) > 1]

    def cut_ring(self, ring: Array) -> list[Array]:
        """The parts of a counter-clockwise ring, closed along the antimeridian and the poles."""
        start, end = self._segments(np.concatenate([ring, ring[:1]]))
        along_edge = (self.on_antimeridian(start) & self.on_antimeridian(end)) | (
            self.on_pole(start) & self.on_pole(end)
        )
        start, end = start[~along_edge], end[~along_edge]
        from_edge = self.on_antimeridian(start) | self.on_pole(start)
        if not from_edge.any():
            return [ring] if len(start) else []
        start, end, from_edge = (
            np.roll(a, -from_edge.argmax(), 0) for a in (start, end, from_edge)
        )
        return self._stitch(_chains(start, end, ~from_edge[1:]))

    def _segments(self, path: Array) -> tuple[Array, Array]:
        """The starts and ends of a path's segments, none of which crosses the antimeridian."""
        free = ~(self.on_antimeridian(path) | self.on_pole(path))
        jumps = np.flatnonzero(
            free[:-1] & free[1:] & (np.abs(np.diff(path[:, 0])) > self.width / 2)
        )
        a, b = self.chords(path[jumps], path[jumps + 1])
        antimeridian = np.where(b[:, 0] > a[:, 0], self.east, self.west)
        height = a[:, 1] + (b[:, 1] - a[:, 1]) * (antimeridian - a[:, 0]) / (b[:, 0] - a[:, 0])
        path = np.insert(path, jumps + 1, np.column_stack([antimeridian, height]), axis=0)
        start, end = path[:-1].copy(), path[1:].copy()
        for this, other in ((end, start), (start, end)):
            polar = self.on_pole(this)
            this[polar, 0] = other[polar, 0]
        for this, other in ((end, start), (start, end)):
            far_side = self.on_antimeridian(this) & (
                np.abs(this[:, 0] - other[:, 0]) > self.width / 2
            )
            this[far_side, 0] = np.where(this[far_side, 0] == self.west, self.east, self.west)
        return start, end

    def _place(self, point: Array) -> float:
        """How far round the map's edge a point is, counter-clockwise from the south-west."""
        x, y = point
        height = self.north - self.south
        if y == self.south:
            return float(x - self.west)
        if x == self.east:
            return float(self.width + (y - self.south))
        if y == self.north:
            return float(self.width + height + (self.east - x))
        return float(2 * self.width + height + (self.north - y))

    def _is_notch(self, arriving: Array, leaving: Array) -> bool:
        """Whether a ring touches the antimeridian at a reflex point, which splits its inside."""
        point = arriving[-1]
        if not ((point == leaving[0]).all() and self.on_antimeridian(point)) or self.on_pole(point):
            return False
        (back_x, back_y), (ahead_x, ahead_y) = point - arriving[-2], leaving[1] - point
        return bool(back_x * ahead_y < back_y * ahead_x)

    def _stitch(self, chains: list[Array]) -> list[Array]:
        """From each chain's end, follow the map's edge to the next start."""
        corners = np.array(self[:4])[np.array([[0, 1], [2, 1], [2, 3], [0, 3]])]
        corner_places = np.array([self._place(corner) for corner in corners])
        starts = np.array([self._place(chain[0]) for chain in chains])
        around = 2 * (self.width + self.north - self.south)
        unused, rings = set(range(len(chains))), []
        while unused:
            current, pieces = min(unused), []
            while current in unused:
                unused.remove(current)
                here = self._place(chains[current][-1]) - around * 1e-15  # ends that nearly meet
                ahead, corners_ahead = (starts - here) % around, (corner_places - here) % around
                for k in np.flatnonzero(ahead < 2e-15 * around).tolist():
                    if self._is_notch(chains[current], chains[k]):
                        ahead[k] = around
                passed = np.argsort(corners_ahead)[: (corners_ahead < ahead.min()).sum()]
                pieces += [chains[current], corners[passed]]
                current = int(ahead.argmin())
            rings.append(without_repeats(np.concatenate([*pieces, pieces[0][:1]]))[:-1])
        return [ring for ring in rings if len(ring) > 2]


class LongitudeRanges:
    """For each set, a full turn of x from `west`: as a rule -180 to 180, or 0 to 360.

    A map whose x is not longitude has no `extent`, and nothing is wrapped.
    """

    def __init__(self, crs_info: CrsInfo, sets: PointSets) -> None:
        self.crs_info = crs_info
        self.extent = MapExtent.of(crs_info)
        self.west = self.extent.west_edges(sets) if self.extent else np.zeros(len(sets))

    def wrap(self, points: PointSets, rows: Array | slice = slice(None)) -> PointSets:
        """Bring set k of `points` into the range of the input's set `rows[k]`."""
        return self.extent.wrap(points, self.west[rows]) if self.extent else points


def without_repeats(path: Array) -> Array:
    return np.compress(np.append(True, (path[1:] != path[:-1]).any(axis=1)), path, axis=0)


def _chains(start: Array, end: Array, joined: Array) -> list[Array]:
    """Paths from segments, where `joined[k]` says that segment k + 1 continues segment k."""
    points = np.stack([start, end], axis=1).reshape(-1, 2)
    return [without_repeats(part) for part in np.split(points, 2 * np.flatnonzero(~joined) + 2)]
