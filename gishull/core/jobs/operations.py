"""Each operation, declared once for the accessor, the command line, QGIS and Dask."""

from __future__ import annotations

from ..data.shapes import Kind
from .area_curve import AREA_CURVE
from .chord import CHORD
from .compactness import AREA_AND_FILL, COMPACTNESS
from .declaration import OPTIONS, Operation
from .hull_measures import CIRCLE, DIAMETER, DIAMETER_LINE, HULL, ORDER, RATIOS, RECTANGLE, WIDTH
from .occurrence import HULL_KM2, RED_LIST
from .overlap import OVERLAP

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
            options=("by", "percent", "plane", "edges", "degenerate", "units"),
            per_level=True,
        ),
        Operation(
            "eoo",
            "Extent of occurrence",
            "The Red List's extent of occurrence and area of occupancy, with their thresholds.",
            Kind.POLYGON,
            (HULL_KM2,),
            lambda drawer, options: drawer.draw_hulls(),
            options=("by", "plane", "edges"),
            of_sites=True,
            analysis=RED_LIST,
        ),
        Operation(
            "overlap",
            "Overlap of ranges",
            "What the minimum convex polygons of each two groups share.",
            Kind.POLYGON,
            (),
            options=("by", "percent", "plane", "edges", "units"),
            per_level=True,
            per_pair=True,
            analysis=OVERLAP,
        ),
        Operation(
            "area_curve",
            "Area against the number of fixes",
            "A table of each range's area in samples of more and more of its fixes.",
            None,
            (),
            options=("by", "percent", "order", "steps", "repeats", "seed", "plane", "units"),
            per_sample=True,
            analysis=AREA_CURVE,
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
            "compactness",
            "Compactness",
            "Each polygon or union, with its own area, perimeter and scores of compactness.",
            Kind.POLYGON,
            (AREA_AND_FILL, RATIOS),
            options=("by", "dissolve", "plane", "edges", "units"),
            of_regions=True,
            analysis=COMPACTNESS,
        ),
        Operation(
            "chord",
            "Longest line inside",
            "The longest straight line that stays within each polygon or union.",
            Kind.LINE,
            (),
            options=("by", "dissolve", "across", "plane", "edges", "units"),
            of_regions=True,
            analysis=CHORD,
        ),
        Operation(
            "vertices",
            "Hull corners",
            "A point for each corner of the hull, with the attributes of its row.",
            Kind.POINT,
            (ORDER,),
            lambda drawer, options: drawer.draw_corners(),
            options=tuple(name for name in OPTIONS if name != "units"),
            per_corner=True,
        ),
        Operation(
            "running",
            "Running hull",
            "For each row, the hull of that row and the ones before it.",
            Kind.POLYGON,
            (HULL, DIAMETER),
            lambda drawer, options: drawer.draw_hulls(),
            options=("order", "by", "window", "plane", "edges", "degenerate", "units"),
            in_order=True,
        ),
    )
}
