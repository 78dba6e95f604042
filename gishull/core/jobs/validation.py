"""Finds the vertices and edges that are unusable or doubtful, and names their rows."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from ..crs_info import CrsInfo
from ..diagnostics import Diagnostics
from ..edges.long_way import with_short_ways
from ..errors import BadVertices, HullError
from ..hulls.planes import Plane
from ..planar import batches
from .block import Block
from .messages import NO_POSITION, SKIPPED_VERTICES

SHORT_WAY = (
    "Edges that span more than 180° of longitude were taken the short way, across the "
    "antimeridian, though a map shows them going the long way: {rows}. If the long way is "
    'meant, add vertices along them, as segmentize does. If not, edges="geodesic" says so.'
)
AT_ZERO = (
    "Rows at exactly 0,0 in longitude and latitude: {vertices:,} ({rows}). That usually marks a "
    "failed fix or an unknown place, and stretches a hull to there. They were kept. If they are "
    "not real, filter them out first."
)


def validated(block: Block, plane: Plane, diagnostics: Diagnostics) -> Block:
    """The block as a job can take it, with a warning noted for whatever had to change.

    A second time changes nothing, so a streamed row is reported only when it is read.
    """
    block = without_unusable_vertices(block, diagnostics)
    sets, long_edges = with_short_ways(block.sets, plane.crs_info)
    if not len(long_edges):
        return block
    diagnostics.mention(SHORT_WAY, block.mention_vertices(long_edges))
    return replace(block, sets=sets)


def without_unusable_vertices(block: Block, diagnostics: Diagnostics) -> Block:
    """Leave out the vertices that are NaN, infinite or too large, and note a warning if any is."""
    usable = batches.usable(block.sets.xy)
    if usable is None:
        return block
    skipped = np.flatnonzero(~usable)
    is_fix = np.isnan(block.sets.xy[skipped]).any(axis=1) & block.is_point(block.rows_of(skipped))
    for template, vertices in {
        NO_POSITION: skipped[is_fix],
        SKIPPED_VERTICES: skipped[~is_fix],
    }.items():
        if len(vertices):
            diagnostics.mention(template, block.mention_vertices(vertices))
    return block.keep(usable)


def require_in_plane(rows: Block, plane: Plane) -> None:
    """Refuse a vertex that the plane cannot take now, while its row can still be named."""
    with naming_rows(rows):
        plane.coordinates(rows.sets)


@contextmanager
def naming_rows(block: Block) -> Iterator[None]:
    """Turn an error about positions in the block's coordinates into one about the input's rows."""
    try:
        yield
    except BadVertices as error:
        rows = block.mention_vertices(error.vertices).listed
        raise HullError(error.template.replace("{rows}", rows)) from None


def note_points_at_zero(rows: Block, crs_info: CrsInfo, diagnostics: Diagnostics) -> None:
    """Warn of points at longitude 0, latitude 0, which a receiver writes for no position.

    `rows` has a set per row, about to be grouped. A line or polygon may well pass through 0,0.
    """
    if not crs_info.geographic or crs_info.unproject is not None:
        return
    sets = rows.sets
    found = np.flatnonzero(sets.xy[:, 0] == 0)
    found = found[sets.xy[found, 1] == 0]
    owners = np.searchsorted(sets.offsets, found, side="right") - 1
    found = found[sets.offsets[owners + 1] - sets.offsets[owners] == 1]
    if len(found):
        diagnostics.mention(AT_ZERO, rows.mention_vertices(found))
