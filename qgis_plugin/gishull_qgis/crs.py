"""Makes core's `CrsInfo` with QGIS alone, since pyproj's CRS objects crash a worker thread."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsLineString,
    QgsPointXY,
)

from .core.crs_axes import PLANETOCENTRIC_AXIS, is_map
from .core.crs_info import CrsInfo, TargetCrs
from .core.data.arrays import Array, Transform
from .core.errors import HullError
from .core.wkb import COUNTED_HEADER_BYTES

# Parts of WKT2. A unit's factor converts it to metres or radians.
_QUOTED = r'(?:[^"]|"")*'
_AXIS_UNIT = re.compile(
    rf'\bCS\[.*?(?P<quantity>ANGLE|LENGTH)UNIT\["(?P<name>{_QUOTED})",(?P<factor>[^,\]]+)',
    re.DOTALL,
)
# An axis of a polar CRS runs along a meridian, whose unit is not that of the coordinates.
_AXIS_MERIDIAN = re.compile(r"\bMERIDIAN\[[^,]+,\s*ANGLEUNIT")
_ELLIPSOID = re.compile(
    rf'ELLIPSOID\["{_QUOTED}",(?P<semi_major>[^,]+),(?P<inverse_flattening>[^,\]]+)'
    rf'(?:,\s*LENGTHUNIT\["{_QUOTED}",(?P<factor>[^,\]]+))?'
)
_COORDINATE_SYSTEM = re.compile(r"\bCS\[(?P<kind>\w+),(?P<dimensions>\d)")
_AXIS_DIRECTION = re.compile(rf'\bAXIS\["{_QUOTED}",(\w+)')
_DATUM_NAME = re.compile(rf'\b(?:DATUM|ENSEMBLE)\[("{_QUOTED}")')
_DEGREES_EAST_AND_NORTH = (
    'CS[ellipsoidal,2],AXIS["longitude",east],AXIS["latitude",north],'
    'ANGLEUNIT["degree",0.0174532925199433]'
)


def crs_info_of(crs: QgsCoordinateReferenceSystem) -> CrsInfo:
    """Read the CRS from its WKT: QGIS rounds survey feet to feet and takes grads for degrees."""
    wkt = _wkt_of(crs)
    name = crs.description() or "the layer's CRS"
    unit, ellipsoid = _AXIS_UNIT.search(_AXIS_MERIDIAN.sub("", wkt)), _ELLIPSOID.search(wkt)
    system = _COORDINATE_SYSTEM.search(wkt)
    # GeoPackage calls its "no CRS" undefined.
    if unit is None or system is None or name.lower().startswith("undefined"):
        return CrsInfo()
    angular = unit["quantity"] == "ANGLE" and unit["name"].lower() != "unknown"
    return CrsInfo.from_facts(
        name,
        directions=_directions(wkt),
        unit=float(unit["factor"]),
        unit_name=unit["name"].lower() if angular else unit["name"],
        ellipsoid=None if ellipsoid is None else _semi_axes(ellipsoid),
        angular=angular,
        # The first version of WKT, which most files hold, shows this only in the name of an axis.
        planetocentric=system["kind"] == "spherical" or PLANETOCENTRIC_AXIS in wkt.lower(),
        derived="DERIVINGCONVERSION[" in wkt[: system.start()],
        projected=ellipsoid is not None,
        add_transforms=lambda crs_info: _add_transforms(crs_info, crs),
        definition=crs.toProj(),
    )


def _wkt_of(crs: QgsCoordinateReferenceSystem) -> str:
    return crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT2_2019) if crs.isValid() else ""


def _directions(wkt: str) -> list[str]:
    """The first coordinate system's axis directions. Later axes are vertical, or a hub CRS's."""
    system = _COORDINATE_SYSTEM.search(wkt)
    return _AXIS_DIRECTION.findall(wkt)[: int(system["dimensions"])] if system else []


def _add_transforms(crs_info: CrsInfo, crs: QgsCoordinateReferenceSystem) -> None:
    """Give a CRS its transforms to and from geodetic degrees, on its own datum."""
    degrees, context = _geodetic_degrees(crs), QgsCoordinateTransformContext()
    if degrees is not None:
        crs_info.unproject = _transform_between(crs, degrees, context)
        crs_info.project = _transform_between(degrees, crs, context)


def _geodetic_degrees(crs: QgsCoordinateReferenceSystem) -> QgsCoordinateReferenceSystem | None:
    """Degrees east and geodetic degrees north on the ellipsoid of `crs`, if QGIS can reach them."""
    wkt = _wkt_of(crs)
    ellipsoid, datum = _ELLIPSOID.search(wkt), _DATUM_NAME.search(wkt)
    if ellipsoid is None or datum is None:
        return None
    major, minor = _semi_axes(ellipsoid)
    meridian = "".join(re.findall(r" \+pm=\S+", crs.toProj()))
    # This CRS has the same ellipsoid and no datum, so transforming to it involves no datum shift.
    degrees = QgsCoordinateReferenceSystem.fromProj(
        f"+proj=longlat +a={major!r} +b={minor!r}{meridian} +no_defs"
    )
    if not _can_transform(crs, degrees, QgsCoordinateTransformContext()):
        # QGIS transforms only within one planet or moon, which it knows by the ellipsoid's name.
        closing = "]]" if ellipsoid["factor"] else "]"
        degrees = QgsCoordinateReferenceSystem.fromWkt(
            f'GEOGCRS["degrees",DATUM[{datum[1]},{ellipsoid[0]}{closing}],'
            f"{_DEGREES_EAST_AND_NORTH}]"
        )
    return degrees if _can_transform(crs, degrees, QgsCoordinateTransformContext()) else None


def _can_transform(source: Any, target: Any, context: Any) -> bool:
    """A transform that is not valid raises nothing, and leaves the points as they are."""
    return bool(QgsCoordinateTransform(source, target, context).isValid())


def _semi_axes(ellipsoid: re.Match[str]) -> tuple[float, float]:
    """The semi-major and semi-minor axes in metres. WKT gives a sphere 0 as inverse flattening."""
    major = float(ellipsoid["semi_major"]) * float(ellipsoid["factor"] or 1)
    inverse_flattening = float(ellipsoid["inverse_flattening"])
    minor = major - major / inverse_flattening if inverse_flattening else major
    return major, minor


def target_of(source: QgsCoordinateReferenceSystem, plane: Any, context: Any) -> TargetCrs | str:
    """Core's `plane` option for measuring in the CRS `plane`."""
    if plane == source:
        return "native"
    if not is_map(_directions(_wkt_of(plane))):
        raise HullError("The Plane CRS is not a map. Choose a projected CRS, or clear it.")

    def transforms(start: Any, end: Any) -> tuple[Transform, Transform]:
        if start is None or end is None or not _can_transform(start, end, context):
            raise HullError(
                "The layer cannot be projected to the Plane CRS. Set its CRS, or clear that."
            )
        return _transform_between(start, end, context), _transform_between(end, start, context)

    return TargetCrs.between((source, plane), crs_info_of, _geodetic_degrees, transforms)


def _transform_between(source: Any, target: Any, context: Any) -> Transform:
    """A function that transforms an array of points, giving infinity for any that fails.

    The points go through QGIS as one line string, which is far faster than one call for each.
    """
    qgis_transform = QgsCoordinateTransform(source, target, context)
    qgis_transform.setBallparkTransformsAreAppropriate(True)

    def one_by_one(xy: Array) -> Array:
        moved = np.full(xy.shape, np.inf)
        for k, (x, y) in enumerate(xy.tolist()):
            with suppress(QgsCsException):
                point = qgis_transform.transform(QgsPointXY(x, y))
                moved[k] = point.x(), point.y()
        return moved

    def transform(xy: Array) -> Array:
        finite = np.isfinite(xy).all(axis=1)
        moved = np.array(xy, dtype=np.float64)
        if finite.any():
            line = QgsLineString(*xy[finite].T.tolist())
            try:
                line.transform(qgis_transform)
                values = np.frombuffer(bytes(line.asWkb()), np.float64, offset=COUNTED_HEADER_BYTES)
                moved[finite] = values.reshape(-1, 2)
            except QgsCsException:
                moved[finite] = one_by_one(xy[finite])
        return moved

    return transform
