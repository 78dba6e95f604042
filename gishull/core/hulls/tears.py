"""Finds the sets that are torn by the edge of a plane's map, or by one of its interruptions.

Such a set is in one piece on the globe, and in several on the map. Some edge of its hull joins
two of the pieces. A point that goes from one end of that edge to the other, the short way round
the globe, jumps on the map. No list of projections and their edges is needed to see that.
"""

from __future__ import annotations

import numpy as np

from ..crs_info import OVERSHOOT, CrsInfo
from ..data.arrays import Array
from ..data.point_sets import PointSets
from ..globe.sphere import norm
from ..maps.surfaces import PlaneSurface

# The shortest jump that is a tear, as a share of the globe's radius: 64 km on Earth. That is well
# above the seams in PROJ's Robinson, and spares the edges of most hulls any search.
SHORTEST_JUMP = 0.01
# So many halvings leave 5 mm of half the globe. No map stretches that to a jump, even near a pole.
HALVINGS = 32


def torn_sets(
    sets: PointSets, corners: PointSets, lifted: Array, crs_info: CrsInfo, surface: PlaneSurface
) -> Array:
    """Which sets lie within 180 degrees of longitude, and are torn on the surface.

    `corners` are the hulls' corners in the input's CRS, and `lifted` are the same on the surface.
    A wider set has no short way round, so the map's own is as good as any.
    """
    torn = np.zeros(len(sets), dtype=bool)
    if crs_info.on_globe:
        suspects = np.unique(corners.owners[_edges_that_jump(corners, lifted, crs_info, surface)])
        if len(suspects):
            spans = _longitude_spans(sets.select(suspects), crs_info)
            # A box from -180 to 180 has all its vertices on one meridian, yet circles the globe.
            torn[suspects] = (spans > OVERSHOOT) & (spans < 180 - OVERSHOOT)
    return torn


def outermost_in_longitude(sets: PointSets, crs_info: CrsInfo) -> Array:
    """Positions of the vertices that settle whether any union of sets spans under 180 degrees.

    Such a union leaves a gap of more than 180 degrees, which neither the eastern nor the western
    hemisphere can hold. So the gap ends at the first or the last vertex of a hemisphere.
    """
    longitudes = crs_info.to_lonlat(sets.xy)[:, 0] % 360
    positions = []
    for hemisphere in (longitudes < 180, longitudes >= 180):
        part = sets.keep(hemisphere)
        filled = part.without_empty()
        own = longitudes[part.sources]
        positions += [part.sources[filled.argmax(own)], part.sources[filled.argmax(-own)]]
    return np.concatenate(positions)


def _edges_that_jump(
    corners: PointSets, lifted: Array, crs_info: CrsInfo, surface: PlaneSurface
) -> Array:
    """Halve each edge on the globe, and keep the half that is longer on the map.

    That half shrinks to nothing, unless it holds a jump. An edge is known by its first corner.
    """
    shortest = SHORTEST_JUMP * crs_info.geod.a
    edges = np.flatnonzero(norm(lifted[:, corners.following] - lifted) > shortest)
    if not len(edges):
        return edges
    ends = corners.following[edges]
    a, b = lifted[:, edges], lifted[:, ends]
    start = crs_info.to_clamped_lonlat(corners.xy[edges])
    step = crs_info.to_clamped_lonlat(corners.xy[ends]) - start
    with np.errstate(invalid="ignore"):  # a way that leaves the map is NaN, and is given up
        step[:, 0] -= 360 * np.round(step[:, 0] / 360)
        for _ in range(HALVINGS):
            step = step / 2
            middle = surface.lift(crs_info.from_lonlat(start + step))
            second = norm(b - middle) > norm(middle - a)
            start = np.where(second[:, None], start + step, start)
            a, b = np.where(second, middle, a), np.where(second, b, middle)
            lengths = norm(b - a)
            long = np.isfinite(lengths) & (lengths > shortest)
            edges, start, step, a, b = edges[long], start[long], step[long], a[:, long], b[:, long]
            if not len(edges):
                break
    return edges


def _longitude_spans(sets: PointSets, crs_info: CrsInfo) -> Array:
    """The degrees of longitude that each set spans; at least 180 if it spans that many."""
    longitudes = crs_info.to_lonlat(sets.xy)[:, 0]
    from_first = (longitudes - sets.per_point(longitudes[sets.starts]) + 180) % 360
    return np.asarray(sets.reduce(np.maximum, from_first) - sets.reduce(np.minimum, from_first))
