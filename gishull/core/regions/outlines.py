"""A region's rings, with enough points on their edges to be true in the plane."""

from __future__ import annotations

import numpy as np

from ...kernel.layouts import ON_EDGE, PATH_END
from ..data.point_sets import PointSets
from ..data.rings import Rings
from ..edges.sampling import points_on_edges
from ..hulls.planes import Plane
from ..maps.bends import MapBending
from .cuts import Cuts


def followed_rings(
    sets: PointSets, rings: Rings, cuts: Cuts, plane: Plane
) -> tuple[PointSets, Cuts]:
    """A set of points for each ring, and the cuts by their positions there. Cuts get no points."""
    paths = PointSets(sets.xy, rings.offsets)
    if sets.roles is None:
        return paths, cuts
    if len(cuts.edges) or len(cuts.polar_edges):
        sets = sets.with_roles(sets.roles.copy())
        sets.all_roles[np.append(cuts.edges, cuts.polar_edges)] = PATH_END
    bending = MapBending(plane.crs_info, plane.surface)
    added = points_on_edges(sets, sets.counts > 0, bending, None).points
    if not len(added.xy):
        return paths, cuts
    followed = added.put_into(paths, ON_EDGE, in_paths=True)
    edges, polar_edges = map(followed.sources.searchsorted, (cuts.edges, cuts.polar_edges))
    return followed.with_roles(None), cuts._replace(edges=edges, polar_edges=polar_edges)
