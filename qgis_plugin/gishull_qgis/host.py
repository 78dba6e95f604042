"""Repairs, unions and intersections by QGIS, which is core's host in the plugin."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from qgis.core import QgsGeometry, QgsLineString, QgsPolygon, QgsSpatialIndex, QgsWkbTypes

from .core.data.arrays import Array
from .core.errors import HullError


def geometry_of(wkb: bytes | None) -> QgsGeometry:
    """A null geometry for no bytes."""
    geometry = QgsGeometry()
    if wkb:
        geometry.fromWkb(wkb)
    return geometry


class QgisHost:
    """`core.regions.host.Host` says what each method gives."""

    def from_wkb(self, wkb: Sequence[bytes | None]) -> Array:
        return _objects(None if each.isNull() else each for each in map(geometry_of, wkb))

    def to_wkb(self, geometries: Array) -> list[bytes | None]:
        return [None if each is None else each.asWkb().data() for each in geometries]

    def are_valid(self, geometries: Array) -> Array:
        valid = (
            each is not None and all(map(is_polygonal, _parts(each))) and each.isGeosValid()
            for each in geometries
        )
        return np.fromiter(valid, bool, len(geometries))

    def repaired(self, geometry: Any) -> Any:
        """Ring by ring, since `makeValid` would take the overlap of two parts for a hole."""
        pieces: list[Any] = []
        for part in filter(is_polygonal, _parts(geometry)):
            polygon = part.constGet()
            shell = self._enclosed_by(polygon.exteriorRing())
            if shell is None:
                continue
            holes: list[Any] = []
            for k in range(polygon.numInteriorRings()):
                hole = self._enclosed_by(polygon.interiorRing(k))
                is_stray = hole is not None and not hole.intersects(shell)
                (pieces if is_stray else holes).append(hole)
            pieces.append(self.difference(shell, self.union(_objects(holes))))
        return self.union(_objects(pieces))

    def union(self, polygons: Array) -> Any:
        present = [each for each in polygons if each is not None and not each.isEmpty()]
        if len(present) <= 1:
            return present[0] if present else None
        # Crossings are rounded, so the order of the rows must not decide which are found first.
        return _succeeded(QgsGeometry.unaryUnion(sorted(present, key=_bounds)))

    def intersections(self, first: Array, second: Array) -> Array:
        return _objects(
            None if a is None or b is None else self._polygons_in(_succeeded(a.intersection(b)))
            for a, b in zip(first, second)
        )

    def meeting_pairs(self, polygons: Array) -> Iterator[Array]:
        earlier = QgsSpatialIndex()
        for place, polygon in enumerate(polygons):
            if polygon is not None:
                box, engine = (
                    polygon.boundingBox(),
                    polygon.createGeometryEngine(polygon.constGet()),
                )
                engine.prepareGeometry()
                met = [
                    k for k in earlier.intersects(box) if engine.intersects(polygons[k].constGet())
                ]
                yield np.array([met, [place] * len(met)], dtype=np.int64)
                earlier.addFeature(place, box)

    def difference(self, first: Any, second: Any) -> Any:
        if first is None or second is None:
            return first
        return self._polygons_in(_succeeded(first.difference(second)))

    def with_narrow_edges(self, geometries: Array, widest: float) -> Array:
        return _objects(
            each.densifyByDistance(widest)
            if each is not None and each.boundingBox().width() > widest
            else each
            for each in geometries
        )

    def _enclosed_by(self, ring: Any) -> Any:
        points = [] if ring is None else ring.points()
        points = [each for each in points if math.isfinite(each.x() + each.y())]
        if len(points) < 3:
            return None
        polygon = QgsPolygon()
        polygon.setExteriorRing(QgsLineString([*points, points[0]]))
        geometry = QgsGeometry(polygon)
        # The first leaves out what the ring goes around twice, and the second half of a bow tie.
        repairs = geometry.makeValid(), geometry.buffer(0, 1)
        return self.union(_objects(map(self._polygons_in, repairs)))

    def _polygons_in(self, geometry: Any) -> Any:
        if is_polygonal(geometry):
            return None if geometry.isEmpty() else geometry
        return self.union(_objects(filter(is_polygonal, _parts(geometry))))


def _objects(geometries: Iterable[Any]) -> Array:
    return np.array(list(geometries), dtype=object)


def is_polygonal(geometry: QgsGeometry) -> bool:
    return bool(geometry.type() == QgsWkbTypes.GeometryType.PolygonGeometry)


def _parts(geometry: QgsGeometry | None) -> list[QgsGeometry]:
    """The points, lines and polygons in a geometry, however deep it holds them."""
    if geometry is None or not geometry.isMultipart():
        return [] if geometry is None else [geometry]
    return [part for each in geometry.asGeometryCollection() for part in _parts(each)]


def _bounds(geometry: QgsGeometry) -> tuple[float, ...]:
    box = geometry.boundingBox()
    return box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()


def _succeeded(result: QgsGeometry) -> QgsGeometry:
    """Where GEOS fails, QGIS gives no geometry, which would pass for an area of nothing."""
    if result.lastError():
        raise HullError(
            f"QGIS could not overlay the polygons ({result.lastError()}). Run Fix geometries or "
            "Snap points to grid on the layer first."
        )
    return result
