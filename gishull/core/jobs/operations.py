"""Each operation, declared once for the accessor, the command line, QGIS and Dask."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Callable, NamedTuple, TypeVar

import numpy as np

from ..data.arrays import Array, ranges
from ..data.shapes import Kind, Shapes
from ..hulls.base import Hulls, MeasuredHulls
from ..hulls.drawers.base import Drawer
from .options import USUAL_LEVEL, Options, read_levels

GROUP_SIZE = "n_features"
LEVEL = "percent"  # the last key of a result that has a row for each level
OPTIONS = ("by", "dissolve", "percent", "plane", "edges", "algorithm", "degenerate")
Field = TypeVar("Field")
_SYMBOLS = {"metres": "m", "coordinate units": "units"}


@dataclass(frozen=True)
class Column:
    name: str
    title: str
    meaning: str
    # "length" and "area" are in the plane's units, "coordinate" in the layer's, and "azimuth" in
    # degrees. Any other is the unit's own symbol.
    unit: str = ""
    whole: bool = False  # values are floats, NaN where missing, but to be stored as integers

    def unit_name(self, lengths: str, coordinates: str) -> str:
        """Given the plane's unit and the layer's, in the plural. Empty if it has no unit."""
        length, coordinate = (_SYMBOLS.get(each, each) for each in (lengths, coordinates))
        names = {"length": length, "area": f"{length}²", "azimuth": "degrees"}
        return {**names, "coordinate": coordinate}.get(self.unit, self.unit)


class Layout(NamedTuple):
    """The order of a result's fields, in every front end."""

    columns: list[Column]  # the operation's own
    per_group: bool = False  # whether a row stands for a group, and so starts with its keys
    key_count: int = 0  # how many of `columns` are further keys

    def arranged(
        self, keys: Sequence[Field], attributes: Sequence[Field], own: Sequence[Field]
    ) -> list[Field]:
        """Fields or their values. `own` has one for each of `columns`."""
        return [*keys, *own[: self.key_count], *attributes, *own[self.key_count :]]


@dataclass(frozen=True)
class Measure:
    """Columns that are worked out together."""

    columns: tuple[Column, ...]
    values: Callable[[MeasuredHulls, Options], list[Array]]


@dataclass(frozen=True)
class Operation:
    """One method of the accessor, which is also one command and one QGIS tool."""

    name: str
    title: str
    summary: str
    kind: Kind | None  # of the geometry, for a set with an area
    measures: tuple[Measure, ...]
    draw: Callable[[Drawer, Options], list[Shapes]] = lambda drawer, options: []
    options: tuple[str, ...] = OPTIONS
    per_corner: bool = False  # a result row for each corner, and not for each set
    in_order: bool = False  # a result per row, from the rows before it in its group
    per_level: bool = False  # a result for each group and each of several percentages

    @property
    def columns(self) -> list[Column]:
        measured = [column for measure in self.measures for column in measure.columns]
        return [*measured, *LEVEL_COLUMNS] if self.per_level else measured

    @property
    def aggregates(self) -> bool:
        """Whether a group's rows become one, whose attributes must then be chosen."""
        return not (self.per_corner or self.in_order)

    def layout(self, grouped: bool) -> Layout:
        if not (grouped and self.aggregates):
            return Layout(self.columns)
        keys = [LEVEL_KEY] if self.per_level else []
        return Layout([*keys, SIZE, *self.columns], True, len(keys))

    def options_from(self, **given: Any) -> Options:
        """The options as this operation takes them."""
        if self.in_order:
            given["grouped"] = False  # its results are rows
        if self.per_level:
            levels = read_levels(given.get("percent", USUAL_LEVEL))
            given.update(grouped=True, percent=levels[0], levels=levels)
        return Options(**given)

    @property
    def needs_rings(self) -> bool:
        return RATIOS in self.measures

    def values(self, measured: MeasuredHulls, options: Options) -> dict[str, Array]:
        """The result's columns, by name."""
        return {
            column.name: values
            for measure in self.measures
            for column, values in zip(measure.columns, measure.values(measured, options))
        }


def _undirected(degrees: Array, hulls: Hulls) -> Array:
    """Azimuths of undirected lines, in [0, 180). Rounding must not turn north into 179.99999."""
    folded = degrees - 180 * np.floor(degrees / 180)
    return np.where((folded >= 180 - hulls.azimuth_rounding) | (folded < 0), 0.0, folded)


def _ratio(part: Array, whole: Array, of_nothing: float = np.nan) -> Array:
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
    return [_undirected(measured.hulls.azimuth(start, end), measured.hulls), *start.T, *end.T]


def _rectangle(measured: MeasuredHulls, options: Options) -> list[Array]:
    hulls = measured.hulls
    rectangles = hulls.rectangles[options.minimize]
    length, width = (side * hulls.scale for side in rectangles.sides)
    return [length, width, _undirected(hulls.long_side_azimuth(rectangles), hulls), length * width]


def _circle(measured: MeasuredHulls, options: Options) -> list[Array]:
    hulls = measured.hulls
    return [hulls.circles.radius * hulls.scale, *hulls.circle_centres.T]


def _ratios(measured: MeasuredHulls, options: Options) -> list[Array]:
    hulls = measured.hulls
    length, width = hulls.rectangles["area"].sides
    disc = np.pi * (hulls.circles.radius * hulls.scale) ** 2
    solidity = np.minimum(_ratio(measured.polygon_areas, measured.areas), 1)
    reock = np.minimum(_ratio(measured.polygon_areas, disc), 1)
    return [solidity, 1 - _ratio(width, length, of_nothing=1), reock]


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
RATIOS = Measure(
    (
        Column("solidity", "Solidity", "a polygon's own area over its hull's"),
        Column("elongation", "Elongation", "1 - rect_width / rect_len"),
        Column("reock", "Reock score", "a polygon's own area over its circle's"),
    ),
    _ratios,
)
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
SIZE = Column(GROUP_SIZE, "Features", "number of a group's features", whole=True)
LEVEL_KEY = Column(LEVEL, "Level", "percentage of the vertices that count", "%")
LEVEL_COLUMNS = (
    Column(
        "n_points", "Usable points", "number of the group's usable vertices, or fixes", whole=True
    ),
    Column("n_used", "Points used", "number of those that are kept at this level", whole=True),
    Column("area_ha", "Area", "area of the hull in hectares", "ha"),
    Column("area_km2", "Area", "the same in square kilometres", "km²"),
)

OPERATIONS = {
    operation.name: operation
    for operation in (
        Operation(
            "hull",
            "Convex hull",
            "The convex hull, with its area, perimeter and diameter.",
            Kind.POLYGON,
            (HULL, DIAMETER),
            lambda drawer, options: drawer.draw_hulls(),
        ),
        Operation(
            "mcp",
            "Home range (MCP)",
            "The minimum convex polygon of each group, at one or more percentages.",
            Kind.POLYGON,
            (HULL, DIAMETER),
            lambda drawer, options: drawer.draw_hulls(),
            options=("by", "percent", "plane", "edges", "degenerate"),
            per_level=True,
        ),
        Operation(
            "diameter",
            "Diameter (farthest pair)",
            "The line between the two vertices that are farthest apart.",
            Kind.LINE,
            (DIAMETER, DIAMETER_LINE),
            lambda drawer, options: drawer.draw_diameters(),
        ),
        Operation(
            "width",
            "Minimum width",
            "The line across the narrowest strip that holds all vertices.",
            Kind.LINE,
            (WIDTH,),
            lambda drawer, options: drawer.draw_widths(),
        ),
        Operation(
            "rectangle",
            "Smallest rectangle",
            "The enclosing rectangle of the least area, or of the least width.",
            Kind.POLYGON,
            (RECTANGLE,),
            lambda drawer, options: drawer.draw_rectangles(options.minimize),
            options=(*OPTIONS, "minimize"),
        ),
        Operation(
            "circle",
            "Smallest circle",
            "A polygon around the smallest enclosing circle.",
            Kind.POLYGON,
            (CIRCLE,),
            lambda drawer, options: drawer.draw_circles(),
        ),
        Operation(
            "measure",
            "Shape measures",
            "A table of every measure, with no geometry.",
            None,
            (HULL, DIAMETER, DIAMETER_LINE, WIDTH, RECTANGLE, CIRCLE, RATIOS),
        ),
        Operation(
            "vertices",
            "Hull corners",
            "A point for each corner of the hull, with the attributes of its row.",
            Kind.POINT,
            (ORDER,),
            lambda drawer, options: drawer.draw_corners(),
            per_corner=True,
        ),
        Operation(
            "running",
            "Running hull",
            "For each row, the hull of that row and the ones before it.",
            Kind.POLYGON,
            (HULL, DIAMETER),
            lambda drawer, options: drawer.draw_hulls(),
            options=("order", "by", "window", "plane", "edges", "degenerate"),
            in_order=True,
        ),
    )
}
