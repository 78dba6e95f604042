"""The columns that are measured from hulls."""

from __future__ import annotations

import numpy as np

from ..data.arrays import Array, ranges
from ..hulls.base import Hulls, MeasuredHulls
from .declaration import Column, Measure
from .options import Options


def undirected(degrees: Array, hulls: Hulls) -> Array:
    """Azimuths of undirected lines, in [0, 180). Rounding must not turn north into 179.99999."""
    folded = degrees - 180 * np.floor(degrees / 180)
    return np.where((folded >= 180 - hulls.azimuth_rounding) | (folded < 0), 0.0, folded)


def ratio(part: Array, whole: Array, of_nothing: float = np.nan) -> Array:
    """`part / whole`, or `of_nothing` where the whole is zero."""
    ratios = np.full(len(part), float(of_nothing))
    with np.errstate(over="ignore"):
        return np.asarray(np.divide(part, whole, out=ratios, where=whole != 0))


def _hull(measured: MeasuredHulls, options: Options) -> list[Array]:
    hulls = measured.hulls
    corner_counts = np.where(hulls.corners.counts > 0, measured.vertex_corner_counts, np.nan)
    return [measured.areas, hulls.areas_and_perimeters.perimeters, corner_counts]


def _diameter_line(measured: MeasuredHulls, options: Options) -> list[Array]:
    start, end = measured.diameter_ends.transpose(1, 0, 2)
    return [undirected(measured.hulls.azimuth(start, end), measured.hulls), *start.T, *end.T]


def _rectangle(measured: MeasuredHulls, options: Options) -> list[Array]:
    hulls = measured.hulls
    rectangles = hulls.rectangles[options.minimize]
    length, width = (side * hulls.scale for side in rectangles.sides)
    return [length, width, undirected(hulls.long_side_azimuth(rectangles), hulls), length * width]


def _circle(measured: MeasuredHulls, options: Options) -> list[Array]:
    hulls = measured.hulls
    return [hulls.circles.radius * hulls.scale, *hulls.circle_centres.T]


def _ratios(measured: MeasuredHulls, options: Options) -> list[Array]:
    hulls = measured.hulls
    length, width = hulls.rectangles["area"].sides
    disc = np.pi * (hulls.circles.radius * hulls.scale) ** 2
    solidity = np.minimum(ratio(measured.polygon_areas, measured.areas), 1)
    reock = np.minimum(ratio(measured.polygon_areas, disc), 1)
    return [solidity, 1 - ratio(width, length, of_nothing=1), reock]


def _order(measured: MeasuredHulls, options: Options) -> list[Array]:
    """0, 1, 2 and so on around each hull, and one NaN for a set with no corner."""
    counts = measured.hulls.corners.counts
    order = ranges(np.where(counts > 0, 0, -1), np.maximum(counts, 1))
    return [np.where(order < 0, np.nan, order)]


HULL = Measure(
    (
        Column("hull_area", "Hull area", "area of the hull", "area"),
        Column("hull_perim", "Hull perimeter", "perimeter of the hull", "length"),
        Column("hull_verts", "Corners", "number of its corners", whole=True),
    ),
    _hull,
)
DIAMETER = Measure(
    (Column("diam_len", "Diameter", "distance between the farthest pair of vertices", "length"),),
    lambda measured, options: [measured.diameter_lengths],
)
DIAMETER_LINE = Measure(
    (
        Column(
            "diam_azim",
            "Diameter azimuth",
            "direction of that pair, in degrees clockwise from north",
            "azimuth",
        ),
        Column("diam_x1", "First end x", "x of its first end", "coordinate"),
        Column("diam_y1", "First end y", "y of its first end", "coordinate"),
        Column("diam_x2", "Second end x", "x of its second end", "coordinate"),
        Column("diam_y2", "Second end y", "y of its second end", "coordinate"),
    ),
    _diameter_line,
)
WIDTH = Measure(
    (
        Column(
            "min_width",
            "Minimum width",
            "width of the narrowest strip that holds the set",
            "length",
        ),
    ),
    lambda measured, options: [measured.hulls.widths],
)
RECTANGLE = Measure(
    (
        Column("rect_len", "Rectangle length", "longer side of the rectangle", "length"),
        Column("rect_width", "Rectangle width", "its shorter side", "length"),
        Column(
            "rect_azim",
            "Rectangle azimuth",
            "direction of its longer side, in degrees clockwise from north",
            "azimuth",
        ),
        Column("rect_area", "Rectangle area", "its area", "area"),
    ),
    _rectangle,
)
CIRCLE = Measure(
    (
        Column("circ_rad", "Circle radius", "radius of the smallest enclosing circle", "length"),
        Column("circ_x", "Centre x", "x of its centre", "coordinate"),
        Column("circ_y", "Centre y", "y of its centre", "coordinate"),
    ),
    _circle,
)
SOLIDITY = Column("solidity", "Solidity", "a polygon's own area over its hull's")
ELONGATION = Column("elongation", "Elongation", "1 - its rectangle's width over its length")
REOCK = Column("reock", "Reock score", "a polygon's own area over its circle's")
RATIOS = Measure((SOLIDITY, ELONGATION, REOCK), _ratios, needs_rings=True)
ORDER = Measure(
    (
        Column(
            "hull_order",
            "Corner number",
            "place of the corner, counter-clockwise from 0",
            whole=True,
        ),
    ),
    _order,
)
