"""The length of a region's own border, in the plane where its hull is measured."""

from __future__ import annotations

import numpy as np

from ..data.arrays import Array
from ..data.point_sets import PointSets
from ..data.rings import Rings
from ..hulls.planes import Plane
from .cuts import Cuts
from .outlines import followed_rings


def perimeters_of(sets: PointSets, rings: Rings, cuts: Cuts, plane: Plane) -> Array:
    """The length of each set's shells and holes, less its cuts."""
    lengths = np.nan_to_num(plane.ring_measures(followed_rings(sets, rings, cuts, plane)[0])[1])
    perimeters = np.bincount(rings.owners, lengths, len(sets)).astype(np.float64)
    edges = np.append(cuts.edges, cuts.polar_edges)
    if len(edges):
        polar = sets.xy[cuts.polar_edges[:, None] + [0, 1]]
        ends = np.concatenate([cuts.stretches.reshape(-1, 2, 2), polar])
        owners = np.searchsorted(sets.offsets, edges, side="right") - 1
        perimeters -= np.bincount(owners, plane.line_lengths(ends), len(sets))
    return np.where(sets.counts > 0, np.maximum(perimeters, 0), np.nan)
