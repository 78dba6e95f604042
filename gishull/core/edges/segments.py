"""The input's edges as segments on its map, and points along them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...kernel.layouts import SHORT_WAY_EDGE
from ..data.arrays import Array, offsets_of, take_rows
from ..data.point_sets import PointSets, Subsets, without_edges
from ..maps.map_extent import MapExtent

# A path that runs along one parallel for this many times the stretch that it covers is *retraced*.
RETRACED = 3


class EdgePoints(NamedTuple):
    edges: Array  # the position of the vertex that starts each point's edge
    shares: Array  # how far along that edge the point is
    xy: Array

    @classmethod
    def concatenate(cls, parts: list[EdgePoints]) -> EdgePoints:
        none = cls(np.empty(0, dtype=np.int64), np.empty(0), np.empty((0, 2)))
        return cls(*(np.concatenate(values) for values in zip(none, *parts)))

    def select(self, which: Array) -> EdgePoints:
        return EdgePoints(*(take_rows(values, which) for values in self))

    def wrapped(self, sets: PointSets, extent: MapExtent | None) -> EdgePoints:
        """The points, with any past the side of the map brought into their set's range."""
        if extent is None or not (sets.all_roles == SHORT_WAY_EDGE).any():
            return self
        west = extent.west_edges(sets)[sets.owners[self.edges]]
        return self._replace(xy=extent.wrap_points(self.xy, west))

    def put_into(self, sets: PointSets, role: int, in_paths: bool = False) -> Subsets:
        """The sets with these points, and with roles that no longer start any edge.

        The points go in order along their paths, or else after the rest of their set, so that a
        vertex wins over a point in the same place. The source of each is the start of its edge.
        """
        if in_paths:
            # Half the share keeps the sum below the next edge's number, however it rounds.
            order = np.argsort(self.edges + self.shares / 2, kind="stable")
            edges = after = self.edges.take(order)
        else:
            order = np.argsort(self.edges, kind="stable")
            edges = self.edges.take(order)
            after = np.repeat(sets.offsets[1:] - 1, np.diff(np.searchsorted(edges, sets.offsets)))
        sizes = np.bincount(after, minlength=len(sets.xy)) + 1
        sources = np.repeat(np.arange(len(sets.xy)), sizes)
        xy, roles = take_rows(sets.xy, sources), without_edges(sets.all_roles).take(sources)
        places = after + np.arange(1, len(order) + 1)
        xy.view(np.complex128)[places] = take_rows(self.xy, order).view(np.complex128)
        roles[places], sources[places] = role, edges
        return Subsets(xy, offsets_of(sizes)[sets.offsets], sources, roles)


class Segments(NamedTuple):
    """Edges from their smaller end to their larger, so their points ignore a path's direction."""

    edges: Array  # the position of the vertex that starts each in its path
    backward: Array  # whether that vertex is the larger end
    start: Array
    course: Array  # to the other end, past the side of the map if the edge goes the short way

    @classmethod
    def of(cls, sets: PointSets, edges: Array, extent: MapExtent | None) -> Segments:
        ends = sets.xy.view(np.complex128)[:, 0]  # complex numbers compare by x, then y
        first, second = ends.take(edges), ends.take(edges + 1)
        backward = second < first
        start = np.where(backward, second, first)
        course = np.where(backward, first, second) - start
        if extent is not None:
            short = np.flatnonzero(sets.all_roles.take(edges) == SHORT_WAY_EDGE)
            course[short] -= extent.width * np.round(course[short].real / extent.width)
        start, course = (values.view(np.float64).reshape(-1, 2) for values in (start, course))
        return cls(edges, backward, start, course)

    def select(self, which: Array) -> Segments:
        return Segments(*(take_rows(values, which) for values in self))

    def at(self, segments: Array, shares: Array) -> Array:
        """The points at these shares of these segments."""
        xy = take_rows(self.course, segments)
        xy *= shares[:, None]
        xy += take_rows(self.start, segments)
        return xy

    def points(self, segments: Array, shares: Array) -> EdgePoints:
        along_path = np.where(self.backward.take(segments), 1 - shares, shares)
        return EdgePoints(self.edges.take(segments), along_path, self.at(segments, shares))


def retraced_runs(sets: PointSets, edges: Array, extent: MapExtent) -> tuple[Array, Segments]:
    """Which of these edges go back and forth along a parallel, and one segment for each such run.

    Every edge of such a run can lie on the hull's boundary, so none could be passed over otherwise.
    """
    x, y = sets.xy.T
    level = np.flatnonzero((y[:-1] == y[1:]).take(edges))
    starts = edges[level]
    steps = x[starts + 1] - x[starts]
    short = sets.all_roles.take(starts) == SHORT_WAY_EDGE
    steps[short] -= extent.width * np.round(steps[short] / extent.width)
    firsts = np.flatnonzero(np.diff(starts, prepend=-2) > 1)
    runs = PointSets(np.empty((0, 2)), np.append(firsts, len(starts)))
    travelled = np.cumsum(steps)
    travelled -= runs.per_point((travelled - steps)[firsts])
    west = np.minimum(runs.reduce(np.minimum, travelled), 0)
    widths = np.minimum(np.maximum(runs.reduce(np.maximum, travelled), 0) - west, extent.width)
    retraced = runs.reduce(np.add, np.abs(steps)) > RETRACED * widths
    replaced = np.zeros(len(edges), dtype=bool)
    replaced[level] = runs.per_point(retraced)
    first = starts[firsts[retraced]]
    start = np.column_stack([x[first] + west[retraced], y[first]])
    course = np.column_stack([widths[retraced], np.zeros(len(first))])
    return replaced, Segments(first, first < 0, start, course)
