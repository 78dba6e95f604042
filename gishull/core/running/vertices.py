"""The few vertices that stand for each window, and give the same result as all its vertices."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ... import kernel
from ...kernel.layouts import LONE
from ..data.arrays import Array, offsets_of, ranges, take_rows
from ..data.point_sets import PointSets, is_vertex
from ..hulls.planes import Plane
from ..planar import batches
from ..planar.dynamic import tree_arrays
from .on_globe import CUBE_FACES, gnomonic, on_cube, on_map_edge, witnesses
from .picks import Picks, distinct_unions
from .sliding_diameter import window_diameters
from .stretches import Spread, Stretches, cut_by_spread

# Rows for the header, and for the two ends of an incremental hull, which are in both of its chains.
EXTRA_ROWS = 8
# The kernel returns when it has listed about this many corners, which bounds its output array.
CORNERS_PER_CALL = 1 << 18


class DistinctWindows(NamedTuple):
    """Set k stands for the windows of `places[offsets[k]:offsets[k + 1]]`."""

    sets: PointSets
    places: Array
    offsets: Array


class View(NamedTuple):
    """Coordinates for the members' vertices, in which each window's corners are needed."""

    xy: Array
    shown: Array | None = None  # which of the vertices count, if not all


def distinct_windows(
    plane: Plane, rows: PointSets, in_plane: PointSets, starts: Array
) -> Iterator[DistinctWindows]:
    """All windows, in at least one block. `in_plane` is `rows` as `plane.coordinates` has them."""
    by_spread = {Spread.NARROW: Stretches.of_groups(starts)}
    if plane.is_local:
        by_spread = cut_by_spread(in_plane, starts)
    for spread, stretches in by_spread.items():
        if len(stretches.first) or (spread is Spread.NARROW and not len(rows)):
            for some in stretches.batches(rows, starts):
                yield from _Batch(plane, rows, in_plane, starts, some, spread).distinct_windows()


class _Batch:
    """The members of some stretches of one spread, end to end, as a sequence of their own."""

    def __init__(
        self,
        plane: Plane,
        rows: PointSets,
        in_plane: PointSets,
        starts: Array,
        stretches: Stretches,
        spread: Spread,
    ) -> None:
        self.plane, self.spread = plane, spread
        earliest = starts[stretches.first]
        sizes = stretches.stop - earliest
        self.places = ranges(earliest, sizes)
        self.rows = rows.select(self.places)
        self.in_plane: PointSets = self.rows
        if in_plane is not rows:
            self.in_plane = self.rows.with_xy(take_rows(in_plane.xy, self.rows.sources))

        # From here on, places are renumbered as rows of this batch.
        bounds = offsets_of(sizes)
        shifts = bounds[:-1] - earliest
        self.stretches = Stretches(stretches.first + shifts, bounds[1:])
        self.owners = np.repeat(np.arange(len(sizes)), sizes)  # the stretch of each row
        self.starts = np.maximum(starts[self.places], earliest[self.owners]) + shifts[self.owners]

    def distinct_windows(self) -> Iterator[DistinctWindows]:
        first, stop = self.stretches
        own = ranges(first, stop - first)  # the other members only lead up to a stretch
        picks = [each.select(own) for each in self._picks()]
        for sets, offsets in distinct_unions(self.rows, picks):
            places = self.places[own[offsets[0] : offsets[-1]]]
            yield DistinctWindows(sets, places, offsets - offsets[0])

    def _picks(self) -> list[Picks]:
        if self.spread is Spread.SPARSE:
            return [Picks.of_all(self.rows, self.starts)]
        if self.spread is Spread.GLOBAL:
            return [self._witnesses(), *self._diameter_ends()]
        corners = [self._corners(view) for view in self._views_of_each_role()]
        if self.spread is Spread.NARROW:
            return corners
        return [*corners, *self._diameter_ends(), self._on_map_edge()]

    def _views_of_each_role(self) -> list[View]:
        """With points on edges, the corners of the input's own vertices are counted too."""
        views, roles = self._views(), self.rows.roles
        if roles is None:
            return views
        own = is_vertex(roles)
        if not own.all():
            views += [View(xy, own if shown is None else own & shown) for xy, shown in views]
        if not roles.all():  # some vertex of a line or polygon must show that a window has edges
            views.append(View(self.rows.xy, own & (roles != LONE)))
        return views

    def _views(self) -> list[View]:
        """The hull is taken in the plane, and its drawing must cover the corners on the map."""
        on_map = View(self.rows.xy)
        if self.plane.is_native:
            return [on_map]
        if not self.plane.is_local:
            return [on_map, View(self.in_plane.xy)]
        if self.spread is Spread.BORDERLINE:
            xy, faces = on_cube(self.in_plane.xy)
            return [on_map, *(View(xy, faces == face) for face in range(CUBE_FACES))]
        members = self.stretches.members(self.in_plane, self.starts)
        return [on_map, View(gnomonic(members, self.plane.crs_info.geod))]

    def _corners(self, view: View) -> Picks:
        rows = self.rows.with_xy(view.xy)
        if view.shown is None:
            return window_corners(rows, self.starts)
        shown = rows.keep(view.shown)
        return window_corners(shown, self.starts).traced_through(shown)

    def _diameter_ends(self) -> list[Picks]:
        """A wide window's farthest points, and its farthest vertices. They need not be corners."""
        pivots, geod = self.stretches.first[self.owners], self.plane.crs_info.geod
        ends = [window_diameters(self.in_plane, self.starts, pivots, geod)]
        own = self.in_plane.keep(is_vertex(self.in_plane.all_roles))
        if len(own.xy) < len(self.in_plane.xy):
            ends.append(window_diameters(own, self.starts, pivots, geod).traced_through(own))
        return ends

    def _on_map_edge(self) -> Picks:
        """The vertices on the antimeridian or a pole. A drawing must cover each, corner or not."""
        on_edge = self.rows.keep(on_map_edge(self.in_plane.xy))
        return Picks.of_all(on_edge, self.starts).traced_through(on_edge)

    def _witnesses(self) -> Picks:
        """The same few vertices show for all windows of a stretch that they have no hull."""
        cores = self.stretches.cores(self.in_plane, self.starts)
        found = witnesses(cores).traced_through(cores)
        return Picks(found.sources, found.starts, found.counts).select(self.owners)


def window_corners(sets: PointSets, starts: Array) -> Picks:
    """For each k, the corners of the union of sets `starts[k]` to k inclusive.

    Corners run counter-clockwise from the smallest (x, y). Of equal points, the first is taken.
    `starts` never decreases and `starts[k] <= k`. A point costs O(log n) while the window has
    lost nothing since it last began afresh, with `starts[k] == k`, and O(log² n) after that.
    """
    hulls = batches.hulls_of(sets)  # only a corner of its set can be a corner of a window
    starts = np.ascontiguousarray(starts, dtype=np.int64)
    fullest = int((hulls.offsets[1:] - hulls.offsets[starts]).max(initial=0))
    # Each point takes a leaf and an internal node.
    xy, links = tree_arrays(2 * fullest + EXTRA_ROWS)
    leaves = np.empty(len(hulls.xy), dtype=np.int64)
    corners = np.empty(fullest + CORNERS_PER_CALL, dtype=np.int64)
    firsts, counts = np.empty((2, len(sets)), dtype=np.int64)
    positions = [np.empty(0, dtype=np.int64)]
    done = listed = 0
    while done < len(sets):
        reached = kernel.active.slide_window(
            xy, links, leaves, hulls.xy, hulls.offsets, starts, done, corners, firsts, counts
        )
        positions.append(hulls.sources[corners[: firsts[reached - 1] + counts[reached - 1]]])
        firsts[done:reached] += listed
        done, listed = reached, listed + len(positions[-1])
    return Picks(np.concatenate(positions), firsts, counts)
