"""The columns of `compactness`: a region's own size, and its scores against hull and border."""

from __future__ import annotations

import numpy as np

from ..data.arrays import Array
from ..hulls.base import MeasuredHulls
from ..hulls.planes import Plane
from ..regions.cuts import cuts_in, piece_numbers
from ..regions.perimeters import perimeters_of
from .block import Block, Result
from .declaration import Analysis, Column, Measure
from .hull_measures import ELONGATION, REOCK, SOLIDITY, ratio
from .options import Options

OWN_AREA = Column("own_area", "Area", "area of the polygon itself, less its holes", "area")
RECT_FILL = Column("rect_fill", "Rectangle fill", "its area over its smallest rectangle's")


def _own_area(measured: MeasuredHulls, options: Options) -> list[Array]:
    hulls, areas = measured.hulls, measured.polygon_areas
    length, width = (side * hulls.scale for side in hulls.rectangles["area"].sides)
    return [areas, np.minimum(ratio(areas, length * width), 1)]


def _border_scores(block: Block, plane: Plane, options: Options, of_hulls: Result) -> Result:
    sets, rings = block.sets, block.polygon_rings
    cuts = cuts_in(sets, rings, plane)
    perimeters = perimeters_of(sets, rings, cuts, plane)
    starts_piece = piece_numbers(rings, cuts) == np.arange(len(rings.owners))
    pieces = np.bincount(rings.owners, starts_piece & (np.diff(rings.offsets) > 0), len(sets))
    # On the globe a large cap holds more than a flat disc with the same border would.
    polsby = np.minimum(ratio(4 * np.pi * of_hulls.columns["own_area"], perimeters**2, 1), 1)
    of_hulls.columns.update(
        own_perim=perimeters,
        n_parts=np.where(sets.counts > 0, pieces, np.nan),
        polsby=polsby,
        schwartz=np.sqrt(polsby),
    )
    return of_hulls


AREA_AND_FILL = Measure((OWN_AREA, RECT_FILL), _own_area, needs_rings=True)
COMPACTNESS = Analysis(
    (
        OWN_AREA,
        Column("own_perim", "Perimeter", "length of its border, holes included", "length"),
        Column("n_parts", "Pieces", "number of its separate pieces", whole=True),
        SOLIDITY,
        REOCK,
        ELONGATION,
        Column("polsby", "Polsby-Popper score", "4 pi own_area over own_perim squared"),
        Column("schwartz", "Schwartzberg score", "square root of polsby"),
        RECT_FILL,
    ),
    _border_scores,
)
