"""The columns and the geometry of `chord`."""

from __future__ import annotations

import numpy as np

from ..data.arrays import Array
from ..data.point_sets import PointSets
from ..data.shapes import Shapes, by_corner_count
from ..drawing.shape_builder import ShapeBuilder
from ..hulls.planes import Plane
from ..maps.map_extent import LongitudeRanges
from ..regions.chords import Chords
from ..regions.pieces import pieces_of
from .block import Block, Result
from .declaration import Analysis, Column
from .hull_measures import undirected
from .messages import OFF_THE_MAP, TORN_BY_PLANE
from .options import Options

TOO_WIDE = (
    "No line inside can be found on the globe for a polygon that fits in no hemisphere: {rows}. "
    "Split it, or choose a projection with plane=."
)


def _lines_inside(block: Block, plane: Plane, options: Options, result: Result) -> Result:
    plane.coordinates(block.sets)  # which raises while its positions are still the block's
    pieces = pieces_of(block.sets, block.polygon_rings, plane)
    chords = Chords(pieces, plane)
    hulls, lines, rows = chords.hulls, chords.lines, pieces.owners[chords.winners]
    crossings, cross_lengths = chords.crossings
    azimuths = undirected(hulls.azimuth(lines.ends[:, 0], lines.ends[:, 1]), hulls)
    for column, values in zip(CHORD.columns, (lines.lengths, azimuths, cross_lengths)):
        result.columns[column.name] = np.full(len(block.sets), np.nan)
        result.columns[column.name][rows] = values

    paths = crossings if options.across else PointSets.from_equal_sizes(lines.ends)
    on_map = ~paths.reduce(np.logical_or, np.isnan(paths.xy[:, 0]))
    torn = np.unique(pieces.owners[hulls.torn])
    for template, sets in {
        TOO_WIDE: chords.too_wide,
        TORN_BY_PLANE: torn,
        OFF_THE_MAP: rows[~on_map],
    }.items():
        if len(sets):
            result.diagnostics.mention(template, block.mention_sets(sets))
    if options.plane == "auto" and plane.is_native:
        result.diagnostics.include_extremes(hulls.corners.xy)
    paths = paths if on_map.all() else paths.keep(paths.per_point(on_map))
    return result._replace(shapes=[each.renumbered(rows) for each in _drawn(paths, chords, plane)])


def _drawn(paths: PointSets, chords: Chords, plane: Plane) -> list[Shapes]:
    if plane.is_native or not len(paths):
        return by_corner_count(paths)
    hulls, winners = chords.hulls, chords.winners
    sizes: Array = hulls.diameters.lengths[winners] / hulls.scale * plane.surface.metres
    ranges = LongitudeRanges(plane.crs_info, hulls.sets)
    ranges.west = ranges.west[winners]
    return ShapeBuilder(ranges, plane.surface, paths, sizes, sizes).draw_lines(paths)


CHORD = Analysis(
    (
        Column("chord_len", "Longest line inside", "length of the longest line inside", "length"),
        Column(
            "chord_azim", "Its azimuth", "its direction, in degrees clockwise from north", "azimuth"
        ),
        Column("cross_len", "Longest line across", "the longest at right angles to that", "length"),
    ),
    _lines_inside,
)
