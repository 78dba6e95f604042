"""Repairs, unions and intersections by shapely, which is core's host outside QGIS."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely
from shapely import GeometryType

from ..core.data.arrays import Array

# The share by which rounding may put the area of a union off the sum of its parts.
AREA_ROUNDING = 1e-12
CANDIDATES_AT_ONCE = 1_000_000  # pairs of polygons, if all their boxes meet


class ShapelyHost:
    """`core.regions.host.Host` says what each method gives."""

    def from_wkb(self, wkb: Sequence[bytes | None]) -> Array:
        with np.errstate(invalid="ignore"):  # shapely warns of a NaN
            return np.asarray(shapely.from_wkb(np.array(wkb, dtype=object), on_invalid="fix"))

    def to_wkb(self, geometries: Array) -> list[bytes | None]:
        return list(shapely.to_wkb(geometries, byte_order=1, flavor="iso"))

    def are_valid(self, geometries: Array) -> Array:
        valid = _are_valid(geometries)
        for k in np.flatnonzero(shapely.get_type_id(geometries) == GeometryType.GEOMETRYCOLLECTION):
            valid[k] &= (shapely.get_dimensions(single_parts(geometries[k])) == 2).all()
        return valid

    def repaired(self, geometry: Any) -> Any:
        # The default method would take the overlap of two parts for a hole.
        with np.errstate(invalid="ignore"):
            valid = shapely.make_valid(geometry, method="structure", keep_collapsed=False)
        return self._polygons_in(valid)

    def union(self, polygons: Array) -> Any:
        polygons = polygons[shapely.get_num_coordinates(polygons) > 0]
        if len(polygons) <= 1:
            return polygons[0] if len(polygons) else None
        # Crossings are rounded, so the order of the rows must not decide which are found first.
        polygons = polygons[np.lexsort(shapely.bounds(polygons).T)]
        united = _union_of_coverage(polygons) or shapely.union_all(polygons)
        return shapely.reverse(shapely.normalize(united))  # shells run counter-clockwise

    def intersections(self, first: Array, second: Array) -> Array:
        shared = np.asarray(shapely.intersection(first, second))
        is_plain = (shapely.get_type_id(shared) == GeometryType.POLYGON) & ~shapely.is_empty(shared)
        for k in np.flatnonzero(~is_plain):
            shared[k] = self._polygons_in(shared[k])
        return np.asarray(shapely.orient_polygons(shared))

    def meeting_pairs(self, polygons: Array) -> Iterator[Array]:
        tree, step = shapely.STRtree(polygons), CANDIDATES_AT_ONCE // (len(polygons) + 1) + 100
        for start in range(0, len(polygons), step):
            some = polygons[start : start + step]
            shapely.prepare(some)
            first, second = tree.query(some)
            pairs = np.array([first + start, second])[:, first + start < second]
            yield pairs[:, shapely.intersects(*polygons[pairs])]

    def difference(self, first: Any, second: Any) -> Any:
        return first if second is None else self._polygons_in(shapely.difference(first, second))

    def with_narrow_edges(self, geometries: Array, widest: float) -> Array:
        west, _, east, _ = shapely.bounds(geometries).T
        wide, geometries = east - west > widest, geometries.copy()
        geometries[wide] = shapely.segmentize(geometries[wide], widest)
        return geometries

    def _polygons_in(self, geometry: Any) -> Any:
        if shapely.get_type_id(geometry) == GeometryType.GEOMETRYCOLLECTION:
            parts = single_parts(geometry)
            return self.union(parts[shapely.get_dimensions(parts) == 2])
        return geometry if geometry and shapely.get_dimensions(geometry) == 2 else None


def single_parts(geometry: Any) -> Array:
    """The points, lines and polygons in a geometry, however deep it holds them."""
    parts = shapely.get_parts(geometry)
    while (shapely.get_type_id(parts) >= GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    return np.asarray(parts)


def _are_valid(geometries: Any) -> Array:
    """`shapely.is_valid` swaps the filters of warnings, and on several threads may lose them."""
    with np.errstate(invalid="ignore"):
        return np.asarray(shapely.is_valid_reason(geometries) == "Valid Geometry")


def _union_of_coverage(polygons: Array) -> Any:
    """The union, if it is just the polygons less the edges that they share, or else None.

    Dropping those edges is several times as fast as a general union. If what is left is a valid
    polygon that has the area of all the parts, then no two overlapped, and it is their union.
    """
    areas = shapely.area(shapely.get_parts(polygons))
    slack = AREA_ROUNDING * areas.sum()
    if areas.min() <= slack:  # such a speck could be there twice, and vanish unseen
        return None
    try:
        united = shapely.coverage_union_all(polygons)
    except shapely.errors.GEOSException:
        return None
    return united if abs(united.area - areas.sum()) <= slack and _are_valid(united) else None
