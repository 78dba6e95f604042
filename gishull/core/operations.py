"""Each operation, declared once for the accessor, the command line, QGIS and Dask."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np

from .arrays import Array
from .hulls import Hulls, half_turn
from .shapes import Kind, Shapes


@dataclass(frozen=True)
class Column:
    """Values are floats, NaN where missing; a front end stores a `whole` column as integers."""

    name: str
    meaning: str
    values: Callable[[Hulls], Array]
    whole: bool = False


@dataclass(frozen=True)
class Operation:
    name: str
    summary: str
    kind: Kind | None  # of the geometry, for a set with an area
    columns: tuple[Column, ...]
    draw: Callable[[Hulls], list[Shapes]]


def _corner_counts(hulls: Hulls) -> Array:
    return np.where(hulls.corners.counts > 0, hulls.corners.counts, np.nan)


def _diameter_azimuth(hulls: Hulls) -> Array:
    return half_turn(hulls.azimuth(hulls.diameter_ends[:, 0], hulls.diameter_ends[:, 1]))


GROUP_SIZE = "n_features"

HULL_COLUMNS = (
    Column("hull_area", "area of the hull", lambda hulls: hulls.outline.area),
    Column("hull_perim", "perimeter of the hull", lambda hulls: hulls.outline.perimeter),
    Column("hull_verts", "number of corners", _corner_counts, whole=True),
)
DIAMETER_COLUMNS = (
    Column("diam_len", "distance between the farthest pair", lambda hulls: hulls.farthest[0]),
    Column("diam_azim", "its direction, in degrees clockwise from north", _diameter_azimuth),
    Column("diam_x1", "x of its first end", lambda hulls: hulls.diameter_ends[:, 0, 0]),
    Column("diam_y1", "y of its first end", lambda hulls: hulls.diameter_ends[:, 0, 1]),
    Column("diam_x2", "x of its second end", lambda hulls: hulls.diameter_ends[:, 1, 0]),
    Column("diam_y2", "y of its second end", lambda hulls: hulls.diameter_ends[:, 1, 1]),
)

OPERATIONS = {
    operation.name: operation
    for operation in (
        Operation(
            "hull",
            "The convex hull, with its area, perimeter and diameter.",
            Kind.POLYGON,
            (*HULL_COLUMNS, DIAMETER_COLUMNS[0]),
            lambda hulls: hulls.draw_hulls(),
        ),
        Operation(
            "diameter",
            "The line between the two vertices that are farthest apart.",
            Kind.LINE,
            DIAMETER_COLUMNS,
            lambda hulls: hulls.draw_diameters(),
        ),
    )
}
