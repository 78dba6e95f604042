"""Many sets of points in one coordinate array.

For the jobs that follow the edges of lines and polygons, each point also has a *role*, one of
those in `kernel/layouts.py`. A set that has no `roles` is all lone points.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ... import kernel
from ...kernel.layouts import (
    LINE_EDGE,
    LONE,
    ON_EDGE,
    PATH_END,
    SHORT_WAY_EDGE,
)
from .arrays import Array, cached_property, offsets_of, ranges, take_rows

ROLE_TYPE = np.uint8


def is_vertex(roles: Array) -> Array:
    return np.asarray(roles < ON_EDGE)


def starts_edge(roles: Array) -> Array:
    return np.asarray((roles >= LINE_EDGE) & (roles <= SHORT_WAY_EDGE))


def without_edges(roles: Array) -> Array:
    """The roles once the edges have been dealt with, so that points may be picked freely."""
    return np.where(starts_edge(roles), ROLE_TYPE(PATH_END), roles)


class PointSets:
    """Set k is rows `offsets[k]` to `offsets[k + 1]` of `xy`. A set may be empty.

    A set is the vertices of one feature or one group, the corners of one hull, or one ring. A
    *position* is a row of `xy`. Where edges matter, `roles` has each point's role.
    """

    def __init__(self, xy: Array, offsets: Array, roles: Array | None = None) -> None:
        self.xy = np.ascontiguousarray(xy, dtype=np.float64)
        self.offsets = np.ascontiguousarray(offsets, dtype=np.int64)
        self.roles = roles

    @classmethod
    def single(cls, xy: Array) -> PointSets:
        return cls(xy, np.array([0, len(xy)]))

    @classmethod
    def from_equal_sizes(cls, xy: Array) -> PointSets:
        """From an array of shape (sets, points, 2)."""
        return cls(xy.reshape(-1, 2), np.arange(len(xy) + 1) * xy.shape[1])

    @classmethod
    def from_arrays(cls, parts: Sequence[Array]) -> PointSets:
        counts = np.array([len(part) for part in parts], dtype=np.int64)
        return cls(np.concatenate([np.empty((0, 2)), *parts]), offsets_of(counts))

    @classmethod
    def concatenate(cls, blocks: Sequence[PointSets]) -> PointSets:
        """The sets of one or more blocks, one block after another."""
        if len(blocks) == 1:
            return blocks[0]
        counts = np.concatenate([block.counts for block in blocks])
        roles = None
        if any(block.roles is not None for block in blocks):
            roles = np.concatenate([block.all_roles for block in blocks])
        return cls(np.concatenate([block.xy for block in blocks]), offsets_of(counts), roles)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, k: int) -> Array:
        return self.xy[self.offsets[k] : self.offsets[k + 1]]

    @property
    def starts(self) -> Array:
        return self.offsets[:-1]

    @property
    def all_roles(self) -> Array:
        return np.full(len(self.xy), LONE, ROLE_TYPE) if self.roles is None else self.roles

    @cached_property
    def has_edges(self) -> Array:
        """Which sets have lines or polygons whose edges are followed."""
        return self.reduce(np.logical_or, self.all_roles != LONE)

    @property
    def edge_witnesses(self) -> Array:
        """The position of one vertex of a line or polygon, in each set that has any."""
        in_paths = np.flatnonzero((self.all_roles != LONE) & is_vertex(self.all_roles))
        return np.asarray(in_paths[np.unique(np.searchsorted(in_paths, self.offsets))[:-1]])

    @cached_property
    def counts(self) -> Array:
        return self.offsets[1:] - self.offsets[:-1]

    @cached_property
    def owners(self) -> Array:
        """For each point, the number of its set."""
        return self.per_point(np.arange(len(self)))

    @cached_property
    def following(self) -> Array:
        """For each point, the position of the next one, with each set taken as a closed ring."""
        following = np.arange(1, len(self.xy) + 1)
        filled = self.counts > 0
        following[self.offsets[1:][filled] - 1] = self.starts[filled]
        return following

    @cached_property
    def preceding(self) -> Array:
        """The inverse of `following`."""
        preceding = np.empty_like(self.following)
        preceding[self.following] = np.arange(len(self.xy))
        return preceding

    @cached_property
    def bounds(self) -> Array:
        """Rows of west, south, east and north, with a column per set; 0 for an empty one."""
        if not kernel.active.COMPILED:
            ways = np.minimum, np.maximum
            return np.array([self.reduce(how, values) for how in ways for values in self.xy.T])
        table = np.zeros((len(self), 4))
        kernel.active.find_bounds(self.xy, self.offsets, table)
        return np.ascontiguousarray(table.T)

    def at(self, positions: Array) -> Array:
        """The points at these positions, with NaN for position -1."""
        if not len(self.xy):
            return np.full((len(positions), 2), np.nan)
        points = take_rows(self.xy, positions)
        points[positions < 0] = np.nan
        return points

    def per_point(self, values: Array) -> Array:
        """Repeat each set's value for each of its points."""
        return np.repeat(values, self.counts, axis=0)

    def reduce(self, how: np.ufunc, values: Array, empty: float = 0) -> Array:
        """Combine the values of each set's points with a ufunc, such as `np.maximum`."""
        filled = self.counts > 0
        reduced = np.full(len(self), empty, dtype=values.dtype)
        reduced[filled] = how.reduceat(values, self.starts[filled])
        return reduced

    def argmax(self, values: Array) -> Array:
        """The position of each set's first largest value. No set may be empty."""
        hits = np.flatnonzero(values == self.per_point(self.reduce(np.maximum, values)))
        return hits[np.searchsorted(hits, self.starts)]

    def with_xy(self, xy: Array) -> PointSets:
        """The same sets, at other coordinates."""
        return self if xy is self.xy else PointSets(xy, self.offsets, self.roles)

    def with_roles(self, roles: Array | None) -> PointSets:
        same = PointSets(self.xy, self.offsets, roles)
        for name in ("counts", "bounds", "following", "preceding"):  # if worked out already
            if name in vars(self):
                vars(same)[name] = vars(self)[name]
        return same

    def pick(self, points: Array, offsets: Array) -> Subsets:
        """New sets with these offsets, of the points at these positions.

        Roles are copied as they are, so edges are still true only if whole paths are picked.
        """
        roles = None if self.roles is None else self.roles.take(points)
        return Subsets(take_rows(self.xy, points), offsets, points, roles)

    def select(self, sets: Array) -> Subsets:
        """Only these sets, in this order."""
        counts = self.counts[sets]
        return self.pick(ranges(self.offsets[sets], counts), offsets_of(counts))

    def joined(self, other: PointSets) -> PointSets:
        """Each set's points and then those of the same set of `other`, with no roles."""
        xy = np.insert(self.xy, other.per_point(self.offsets[1:]), other.xy, axis=0)
        return PointSets(xy, self.offsets + other.offsets)

    def without_empty(self) -> PointSets:
        """The sets that have points, with no roles."""
        return PointSets(self.xy, self.offsets[np.append(True, self.counts > 0)])

    def keep(self, wanted: Array) -> Subsets:
        """All sets, with only the wanted points. An edge that loses an end is gone."""
        return self.keep_at(np.flatnonzero(wanted))

    def keep_at(self, points: Array) -> Subsets:
        """As `keep`, given the positions of the wanted points in rising order."""
        kept = self.pick(points, np.searchsorted(points, self.offsets))
        if kept.roles is not None:
            kept.roles[starts_edge(kept.roles) & (np.diff(points, append=-1) != 1)] = PATH_END
        return kept

    def reversed(self, which: Array) -> PointSets:
        """With the points in reverse order, in the sets where `which` is true."""
        if not which.any():
            return self
        at = np.arange(len(self.xy))
        backward = self.per_point(self.starts + self.offsets[1:] - 1) - at
        return self.pick(np.where(self.per_point(which), backward, at), self.offsets)

    def closed(self) -> PointSets:
        """Each set with its first point again at its end. No set may be empty."""
        offsets = self.offsets + np.arange(len(self.offsets))
        points = ranges(self.starts, self.counts + 1)
        points[offsets[1:] - 1] = self.starts
        return self.pick(points, offsets)


class Subsets(PointSets):
    """Points picked from other sets. `sources` gives each point's position in those sets."""

    def __init__(
        self, xy: Array, offsets: Array, sources: Array, roles: Array | None = None
    ) -> None:
        super().__init__(xy, offsets, roles)
        self.sources = sources

    def traced_through(self, parent: Subsets) -> Subsets:
        """Given that these points were picked from `parent`, skip that step.

        The result's `sources` are positions in the sets that `parent` was itself picked from.
        """
        return Subsets(self.xy, self.offsets, parent.sources[self.sources], self.roles)

    def applied_to(self, other: PointSets) -> Subsets:
        """The same picks from a copy of the source at other coordinates."""
        return other.pick(self.sources, self.offsets)


def group_order(groups: Array, count: int) -> tuple[Array, Array]:
    """The positions of group 0, then of group 1 and so on, with the offsets of those runs."""
    groups = np.ascontiguousarray(groups, dtype=np.int64)
    offsets = offsets_of(np.bincount(groups, minlength=count))
    if not kernel.active.COMPILED:
        return np.argsort(groups, kind="stable"), offsets
    order = np.empty(len(groups), dtype=np.int64)
    kernel.active.order_by_group(groups, offsets.copy(), order)
    return order, offsets
