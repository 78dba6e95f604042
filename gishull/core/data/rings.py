"""How the vertices of geometries divide into rings, lines and points."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...kernel.layouts import LONE, PATH_END
from .arrays import Array, offsets_of
from .point_sets import PointSets


class Rings(NamedTuple):
    """The rings among the points of some `PointSets`, which give a polygon its own area.

    Ring k is the points `offsets[k]` to `offsets[k + 1]`. A line or some points count as one too.
    """

    offsets: Array
    owners: Array  # the set that each ring belongs to
    signs: Array  # 1 for a shell, -1 for a hole, NaN for a part of anything but a polygon
    straight: bool = False  # whether their edges are straight on the map, and not geodesics
    roles: Array | None = None  # of each ring's points: LONE, LINE_EDGE or RING_EDGE
    xy: Array | None = None  # the rings' points, if the sets have since lost some

    def select(self, chosen: Array) -> Rings:
        """The rings of the sets where `chosen` is true, as they lie once those are selected."""
        kept = chosen[self.owners]
        return self._replace(
            offsets=offsets_of(np.diff(self.offsets)[kept]),
            owners=(np.cumsum(chosen) - 1)[self.owners[kept]],
            signs=self.signs[kept],
            roles=None if self.roles is None else self.roles[kept],
        )

    def with_edges(self, sets: PointSets) -> PointSets:
        """The sets, with roles that say which of their vertices are joined by an edge."""
        if self.roles is None or not self.roles.any():
            return sets
        counts = np.diff(self.offsets)
        roles = np.repeat(self.roles, counts)
        roles[self.offsets[1:][(counts > 0) & (self.roles != LONE)] - 1] = PATH_END
        return sets.with_roles(roles)
