"""The length of a region's own border, in the plane where its hull is measured."""

from __future__ import annotations

import numpy as np

from ...kernel.layouts import ON_EDGE
from ..data.arrays import Array
from ..data.point_sets import PointSets
from ..data.rings import Rings
from ..edges.sampling import points_on_edges
from ..hulls.planes import Plane
from ..maps.bends import MapBending
from .cuts import Cuts


def perimeters_of(sets: PointSets, rings: Rings, cuts: Cuts, plane: Plane) -> Array:
    """The length of each set's shells and holes, less its cuts. Edges are followed by roles."""
    paths = PointSets(sets.xy, rings.offsets)
    if sets.roles is not None:
        bending = MapBending(plane.crs_info, plane.surface)
        added = points_on_edges(sets, sets.counts > 0, bending, None).points
        if len(added.xy):
            paths = added.put_into(paths, ON_EDGE, in_paths=True)
    lengths = np.nan_to_num(plane.ring_lengths(paths))
    perimeters = np.bincount(rings.owners, lengths, len(sets)).astype(np.float64)

    edges = np.append(cuts.edges, cuts.polar_edges)
    if len(edges):
        polar = sets.xy[cuts.polar_edges[:, None] + [0, 1]]
        ends = np.concatenate([cuts.stretches.reshape(-1, 2, 2), polar])
        there_and_back = plane.ring_lengths(PointSets.from_equal_sizes(ends))
        owners = np.searchsorted(sets.offsets, edges, side="right") - 1
        perimeters -= np.bincount(owners, there_and_back / 2, len(sets))
    return np.where(sets.counts > 0, np.maximum(perimeters, 0), np.nan)
