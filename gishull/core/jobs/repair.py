"""Turns rows into regions, with the help of a host, and says which rows that changed."""

from __future__ import annotations

from typing import Any, Callable, NamedTuple

import numpy as np

from ...kernel.layouts import RING_EDGE
from ..data.arrays import Array
from ..data.point_sets import PointSets
from ..data.rings import Rings
from ..diagnostics import Diagnostics
from ..edges.long_way import with_short_ways
from ..maps.map_extent import MapExtent
from ..planar import batches
from ..regions.host import Host
from ..regions.unwrapping import unwrapped
from .block import Block
from .job import Job
from .validation import SHORT_WAY, without_unusable_vertices

# A union takes far longer than a hull, so its blocks are smaller, and share out more evenly.
UNITED_VERTICES = 50_000

REPAIRED = (
    "Invalid polygons, and those mixed with lines or points, were repaired before they were "
    "measured: {rows}. Check the shapes, or repair them beforehand in your own way."
)
NO_AREA = (
    "There is no polygon with an area in {rows}. Such a row, or a group of nothing else, is kept "
    "with no measures. For points and lines, use measure."
)


class Repairs(NamedTuple):
    """The rows of a block that are not regions as they stand."""

    rows: Array  # counted from the block's first
    regions: Array  # None for a row with no area
    diagnostics: Diagnostics


def repairs_of(block: Block, job: Job, host: Host, geometries: Callable[[Array], Array]) -> Repairs:
    """`geometries` gives the host's form of some of the block's rows. Most rows need none."""
    diagnostics, counts = Diagnostics(), block.sets.counts
    block = without_unusable_vertices(block, Diagnostics())  # such a row is invalid, and says so
    sets, rings = block.sets, block.polygon_rings
    is_whole = sets.counts == counts
    has_ring = np.bincount(rings.owners, rings.roles == RING_EDGE, len(sets)) > 0
    has_area = has_ring & (sets.counts > 0)
    regions = np.full(len(sets), None, dtype=object)
    is_changed, was_valid = ~has_area & (counts > 0), np.ones(len(sets), dtype=bool)

    wrapped = _wrapped_rows(block, job)
    for row in np.flatnonzero(wrapped).tolist():
        own = np.flatnonzero(rings.owners == row)
        paths, geodesic = PointSets(sets.xy, rings.offsets).select(own), not job.follows_edges
        found = unwrapped(paths, rings.signs[own], job.plane.crs_info, geodesic, host)
        regions[row], was_valid[row] = found[0], found[1] and is_whole[row]
    is_changed |= wrapped

    doubtful = np.flatnonzero(has_area & ~wrapped & ~(is_whole & _are_simple(sets, rings)))
    given = geometries(doubtful)
    was_valid[doubtful] = host.are_valid(given) & is_whole[doubtful]
    is_collection = np.bincount(rings.owners, np.isnan(rings.signs), len(sets)) > 0
    for k in np.flatnonzero(~was_valid[doubtful] | is_collection[doubtful]).tolist():
        regions[doubtful[k]], is_changed[doubtful[k]] = host.repaired(given[k]), True

    rows = np.flatnonzero(is_changed)
    has_area[rows] = [region is not None for region in regions[rows]]
    noticed = {NO_AREA: ~has_area, REPAIRED: has_area & ~was_valid}
    noticed[SHORT_WAY] = wrapped & job.follows_edges
    for template, chosen in noticed.items():
        if chosen.any():
            diagnostics.mention(template, block.mention_sets(np.flatnonzero(chosen)))
    return Repairs(rows, _as_the_map_shows(regions[rows], job, host), diagnostics)


def unions_of(regions: Array, offsets: Array, job: Job, host: Host) -> Array:
    """The union of each run of regions, or None if it has no area."""
    unions: list[Any] = [host.union(regions[a:b]) for a, b in zip(offsets, offsets[1:])]
    return _as_the_map_shows(np.array(unions, dtype=object), job, host)


def _as_the_map_shows(regions: Array, job: Job, host: Host) -> Array:
    """An edge that a host leaves of a whole parallel must not be taken the short way."""
    extent = None if job.plane.is_native else MapExtent.of(job.plane.crs_info)
    return regions if extent is None else host.with_narrow_edges(regions, extent.width / 2)


def _wrapped_rows(block: Block, job: Job) -> Array:
    """Which rows are polygons with an edge that goes the short way, across the side of the map."""
    sets, rings, crs_info = block.sets, block.polygon_rings, job.plane.crs_info
    wrapped = np.zeros(len(sets), dtype=bool)
    if not job.plane.is_native and MapExtent.of(crs_info):
        _, edges = with_short_ways(sets if job.follows_edges else rings.with_edges(sets), crs_info)
        wrapped[np.searchsorted(sets.offsets, edges, side="right") - 1] = True
        wrapped[rings.owners[np.isnan(rings.signs)]] = False
    return wrapped


def _are_simple(sets: PointSets, rings: Rings) -> Array:
    """Which rows are one small, simple ring. The kernel tells that ten times as fast as a host."""
    is_lone_shell = np.bincount(rings.owners, minlength=len(sets)) == 1
    is_lone_shell[rings.owners[rings.signs != 1]] = False
    return np.asarray(is_lone_shell & batches.small_and_simple(sets))
