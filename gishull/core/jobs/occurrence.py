"""The columns of `eoo`: the figures and thresholds of the IUCN Red List's criterion B."""

from __future__ import annotations

import numpy as np

from ... import kernel
from ..data.arrays import Array
from ..data.point_sets import PointSets
from ..errors import BadVertices
from ..globe.equal_area import equal_area
from ..globe.hemisphere import find_centres
from ..hulls.planes import Plane, ProjectedPlane
from .block import Block, Result
from .declaration import Analysis, Column, Measure
from .levels import SQUARE_METRES_PER_KM2
from .options import Options

CELL_KM2 = 4.0
# The grid is moved in steps of a quarter of a cell's side. A *step* is also such a small square.
STEP_METRES, STEPS_PER_SIDE = 500.0, 4
# One integer holds a point's set, and its column and row of steps in so many bits each.
STEP_BITS = 21
B1_KM2, B2_KM2 = (100, 5_000, 20_000), (10, 500, 2_000)
CLASSES = np.array(["CR", "EN", "VU", "none", None], dtype=object)

NO_OCCUPANCY = (
    "An area of occupancy needs records that are points, and these have lines or polygons: {rows}. "
    "They have no aoo_km2 or b2_class, and their eoo_km2 is the hull's area."
)
MCP_AREA = Column("mcp_km2", "Hull area", "area of the hull of all records", "km²")


def _red_list_figures(block: Block, plane: Plane, options: Options, of_hulls: Result) -> Result:
    sets, hull_areas = block.sets, of_hulls.columns["mcp_km2"]
    points = plane.coordinates(sets)
    if plane.is_local:  # a pole is one place, whatever its longitude
        on_pole = np.abs(points.xy[:, 1:]) == 90
        points = points.with_xy(np.where(on_pole, points.xy * (0, 1), points.xy))
    sites = np.zeros(len(sets), dtype=np.int64)
    kernel.active.count_distinct(points.xy, points.offsets, sites)

    has_paths = sets.has_edges
    if has_paths.any():
        of_hulls.diagnostics.mention(NO_OCCUPANCY, block.mention_sets(np.flatnonzero(has_paths)))
    cells = _fewest_cells(points.with_xy(_in_metres(points, plane)))
    occupancy = np.where(has_paths | (sites == 0), np.nan, CELL_KM2 * cells)
    extent = np.where(hull_areas < occupancy, occupancy, hull_areas)
    of_hulls.columns.update(
        n_sites=sites.astype(float),
        aoo_km2=occupancy,
        eoo_km2=extent,
        b1_class=_classes(extent, B1_KM2),
        b2_class=_classes(occupancy, B2_KM2),
    )
    return of_hulls


def _in_metres(points: PointSets, plane: Plane) -> Array:
    if plane.is_local:
        lon, lat, _, _ = find_centres(points)
        return equal_area(points, lon, lat, plane.crs_info.geod)
    crs_info = plane.target.crs_info if isinstance(plane, ProjectedPlane) else plane.crs_info
    return points.xy * crs_info.scale


def _fewest_cells(points: PointSets) -> Array:
    """For each set, the fewest cells that it occupies in any position of the grid."""
    steps = points.with_xy(np.floor(points.xy / STEP_METRES))
    columns, rows = (steps.xy - steps.per_point(steps.bounds[:2].T)).T
    far = np.flatnonzero(np.maximum(columns, rows) >= 2**STEP_BITS - STEPS_PER_SIDE)
    if len(far):
        raise BadVertices(
            "A group spans over a million kilometres, with {rows}. Check them, and the CRS.", far
        )
    owners, columns, rows = points.owners << 2 * STEP_BITS, *np.array([columns, rows], np.int64)
    fewest, filled = points.counts.copy(), points.counts > 0
    is_new = np.ones(len(owners), dtype=bool)
    for east in range(STEPS_PER_SIDE):
        # Sorted by column of cells and then by row of steps, they are in order for any shift north.
        keys = np.sort(owners | (columns + east) // STEPS_PER_SIDE << STEP_BITS | rows)
        for north in range(STEPS_PER_SIDE):
            cells = (keys + north) // STEPS_PER_SIDE
            np.not_equal(cells[1:], cells[:-1], out=is_new[1:])
            counts = np.add.reduceat(is_new, points.starts[filled], dtype=np.int64)
            fewest[filled] = np.minimum(fewest[filled], counts)
    return fewest


def _classes(areas: Array, thresholds: tuple[int, ...]) -> Array:
    return np.asarray(
        CLASSES[np.where(np.isnan(areas), -1, np.searchsorted(thresholds, areas, "right"))]
    )


HULL_KM2 = Measure((MCP_AREA,), lambda measured, options: [measured.areas / SQUARE_METRES_PER_KM2])
RED_LIST = Analysis(
    (
        Column("n_sites", "Sites", "number of distinct positions", whole=True),
        MCP_AREA,
        Column(
            "aoo_km2", "Area of occupancy", "4 km² for each occupied cell of a 2 km grid", "km²"
        ),
        Column("eoo_km2", "Extent of occurrence", "mcp_km2, or aoo_km2 if that is more", "km²"),
        Column(
            "b1_class",
            "B1 threshold",
            "the threshold that eoo_km2 is under: no assessment",
            text=True,
        ),
        Column(
            "b2_class",
            "B2 threshold",
            "the threshold that aoo_km2 is under: no assessment",
            text=True,
        ),
    ),
    _red_list_figures,
)
