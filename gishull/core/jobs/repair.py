"""Turns rows into regions, with the help of a host, and says which rows that changed."""

from __future__ import annotations

from typing import Any, Callable, NamedTuple

import numpy as np

from ...kernel.layouts import RING_EDGE
from ..data.arrays import Array
from ..data.point_sets import PointSets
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
    """The rows of a block that are not regions on the map as they stand."""

    rows: Array  # counted from the block's first
    regions: Array  # None for a row with no area
    # Which of them are sound on the globe, and are best measured as they were.
    only_redrawn: Array
    diagnostics: Diagnostics


def repairs_of(block: Block, job: Job, host: Host, geometries: Callable[[Array], Array]) -> Repairs:
    """`geometries` gives the host's form of some of the block's rows. Most rows need none."""
    counts = block.sets.counts
    block = without_unusable_vertices(block, Diagnostics())  # such a row is invalid, and says so
    sets, rings = block.sets, block.polygon_rings

    def per_row(of_rings: Array) -> Array:
        return np.bincount(rings.owners, of_rings, len(sets))

    is_whole, is_collection = sets.counts == counts, per_row(np.isnan(rings.signs)) > 0
    has_area = (per_row(np.asarray(rings.roles) == RING_EDGE) > 0) & (sets.counts > 0)
    # The kernel tells a small, simple ring ten times as fast as a host does.
    is_lone_ring = (per_row(np.ones(len(rings.owners))) == 1) & ~is_collection
    was_valid = is_whole & is_lone_ring & batches.small_and_simple(sets)
    doubtful = np.flatnonzero(has_area & ~was_valid)
    given = np.full(len(sets), None, dtype=object)
    given[doubtful] = geometries(doubtful)
    was_valid[doubtful] = host.are_valid(given[doubtful]) & is_whole[doubtful]

    regions, is_changed = given, ~has_area & (counts > 0)
    redrawn = _misread_on_the_map(block, job, was_valid) & has_area & ~is_collection
    for row in np.flatnonzero(redrawn).tolist():
        own = np.arange(*rings.owners.searchsorted([row, row + 1]))
        paths, geodesic = PointSets(sets.xy, rings.offsets).select(own), not job.follows_edges
        regions[row], valid = unwrapped(paths, rings.signs[own], job.plane.crs_info, geodesic, host)
        was_valid[row], is_changed[row] = valid and is_whole[row], True
    for row in np.flatnonzero(has_area & ~redrawn & (is_collection | ~was_valid)).tolist():
        regions[row], is_changed[row] = host.repaired(given[row]), True

    rows = np.flatnonzero(is_changed)
    has_area[rows] = [region is not None for region in regions[rows]]
    is_sound = redrawn & has_area & was_valid & (per_row(rings.signs > 0) == 1)
    is_sound &= not job.options.grouped
    noticed = {NO_AREA: ~has_area, REPAIRED: has_area & ~was_valid}
    noticed[SHORT_WAY] = redrawn & ~is_sound & job.follows_edges  # or else the job says so
    diagnostics = Diagnostics()
    for template, chosen in noticed.items():
        if chosen.any():
            diagnostics.mention(template, block.mention_sets(np.flatnonzero(chosen)))
    return Repairs(rows, _as_the_map_shows(regions[rows], job, host), is_sound[rows], diagnostics)


def unions_of(regions: Array, offsets: Array, job: Job, host: Host) -> Array:
    """The union of each run of regions, or None if it has no area."""
    unions: list[Any] = [host.union(regions[a:b]) for a, b in zip(offsets, offsets[1:])]
    return _as_the_map_shows(np.array(unions, dtype=object), job, host)


def _as_the_map_shows(regions: Array, job: Job, host: Host) -> Array:
    """An edge that a host leaves of a whole parallel must not be taken the short way."""
    extent = None if job.plane.is_native else MapExtent.of(job.plane.crs_info)
    return regions if extent is None else host.with_narrow_edges(regions, extent.width / 2)


def _misread_on_the_map(block: Block, job: Job, is_valid: Array) -> Array:
    """Which rows have an edge that goes the short way, or are invalid but have geodesic edges."""
    sets, rings, crs_info = block.sets, block.polygon_rings, job.plane.crs_info
    misread = np.zeros(len(sets), dtype=bool)
    if not job.plane.is_native and MapExtent.of(crs_info):
        _, edges = with_short_ways(sets if job.follows_edges else rings.with_edges(sets), crs_info)
        misread[np.searchsorted(sets.offsets, edges, side="right") - 1] = True
        misread |= ~is_valid & (not job.follows_edges)
    return misread
