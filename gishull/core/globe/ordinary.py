"""Calls the compiled pass over ordinary sets, which `kernel/lonlat` describes."""

from __future__ import annotations

from typing import Callable, NamedTuple

import numpy as np

from ... import kernel
from ...kernel.layouts import MOST_ADDED, ORDINARY_COLUMNS
from ..crs_info import CrsInfo
from ..data.arrays import Array
from ..data.point_sets import ROLE_TYPE, PointSets
from ..planar.batches import HUGE_SET
from .closed_forms import nearly_spherical

NO_ROLES = np.empty(0, ROLE_TYPE)
# The room that is first made for the points of each set's hull or ring.
USUAL_POINTS = 64


class Found(NamedTuple):
    """What the pass found. A set that is not ordinary has no corners and no shallow vertices."""

    corners: PointSets
    on_edge: Array  # for each corner, 1 if it is no vertex
    table: Array  # a row of ORDINARY columns for each set
    shallow: Array  # the positions of the vertices that a drawn shape could leave out
    shallow_offsets: Array


def has_compiled_pass(crs_info: CrsInfo) -> bool:
    return bool(kernel.active.COMPILED) and crs_info.in_degrees and nearly_spherical(crs_info.geod)


def find_hulls(sets: PointSets, crs_info: CrsInfo) -> Found:
    table = np.empty((len(sets), ORDINARY_COLUMNS))
    shallow, shallow_offsets = np.empty(len(sets.xy), np.int64), np.zeros(len(sets) + 1, np.int64)
    roles = NO_ROLES if sets.roles is None else np.ascontiguousarray(sets.roles)
    given = sets.xy, sets.offsets, roles, HUGE_SET, crs_info.geod.a, crs_info.geod.es
    on_edge = []

    def resume(first: int, xy: Array, offsets: Array) -> int:
        flags = np.empty(len(xy), np.int64)
        stop: int = kernel.active.find_ordinary_hulls(
            first, xy, offsets, flags, *given, table, shallow, shallow_offsets
        )
        on_edge.append(flags[: offsets[stop]])
        return stop

    corners = _in_rounds(resume, len(sets), min(sets.counts.max(), HUGE_SET))
    return Found(corners, np.concatenate(on_edge), table, shallow, shallow_offsets)


def draw_hulls(
    corners: PointSets, vertices: PointSets, tolerances: Array, radius: float
) -> PointSets:
    """A ring for each hull that is ordinary and has a tolerance, and no points for the others."""
    hulls = corners.xy, corners.offsets, corners.all_roles
    to_cover = vertices.xy, vertices.offsets, vertices.has_edges.view(np.uint8)

    def resume(first: int, xy: Array, offsets: Array) -> int:
        return int(
            kernel.active.draw_ordinary_hulls(
                first, xy, offsets, *hulls, *to_cover, tolerances, radius
            )
        )

    return _in_rounds(resume, len(corners), max(3 * corners.counts.max(), vertices.counts.max()))


def _in_rounds(resume: Callable[[int, Array, Array], int], sets: int, largest: int) -> PointSets:
    """Gather the points that `resume` writes, giving it new room each time that it stops."""
    first, room = 0, largest + MOST_ADDED + USUAL_POINTS * sets
    parts = []
    while first < sets:
        xy, offsets = np.empty((room, 2)), np.zeros(sets + 1, np.int64)
        stop = resume(first, xy, offsets)
        parts.append(PointSets(xy[: offsets[stop]], offsets[first : stop + 1]))
        first, room = stop, 2 * room
    return PointSets.concatenate(parts)
