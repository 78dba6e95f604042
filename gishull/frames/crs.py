"""Turns pyproj's CRS objects into the plain facts and callables that core takes."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from pyproj import CRS, Transformer
from pyproj.crs.coordinate_system import Ellipsoidal2DCS
from pyproj.exceptions import ProjError

from ..core.crs_axes import PLANETOCENTRIC_AXIS
from ..core.crs_info import PLANES, CrsInfo, TargetCrs
from ..core.data.arrays import Array, Transform
from ..core.errors import HullError


def crs_info_of(crs: CRS | None) -> CrsInfo:
    return CrsInfo() if crs is None else _crs_info_of(crs.srs)


def plane_crs(plane: Any) -> CRS:
    try:
        return CRS.from_user_input(plane)
    except ProjError:
        raise HullError(
            f"plane={plane!r} is not known. Use one of {', '.join(PLANES)}, "
            "or a CRS such as EPSG:6933."
        ) from None


def plane_of(plane: Any, crs: CRS | None) -> str | TargetCrs:
    """The `plane=` option as core takes it."""
    if isinstance(plane, str) and plane in PLANES:
        return plane
    target = plane_crs(plane)
    if crs is None:
        raise HullError(
            f"The data has no CRS, so it cannot be projected to {target.name}. "
            'Set its CRS, or use plane="native".'
        )
    if not (
        target.is_projected or target.is_geographic or _is_planetocentric(target) or target == crs
    ):
        raise HullError(
            f"{target.name} is not a map, so it cannot be the plane. Use a projected CRS."
        )
    return "native" if target == crs else _target_of(crs.srs, target.srs)


@lru_cache(maxsize=64)
def _target_of(source: str, target: str) -> TargetCrs:
    def transforms(start: CRS | str, end: CRS | str) -> tuple[Transform, Transform]:
        try:
            transformer = Transformer.from_crs(start, end, always_xy=True)
        except ProjError as error:
            raise HullError(
                f"The data's CRS cannot be transformed to {CRS(target).name} ({error}). "
                'Choose another plane, or use plane="native".'
            ) from None
        return _transform_of(transformer, "FORWARD"), _transform_of(transformer, "INVERSE")

    return TargetCrs.between(
        (source, target), _crs_info_of, lambda text: _geodetic_degrees(CRS(text)), transforms
    )


@lru_cache(maxsize=64)
def _crs_info_of(text: str) -> CrsInfo:
    crs = _horizontal(CRS(text))
    if not crs.axis_info:
        return CrsInfo(crs.name)
    ellipsoid, planetocentric = crs.ellipsoid, _is_planetocentric(crs)
    return CrsInfo.from_facts(
        crs.name,
        directions=[axis.direction for axis in crs.axis_info],
        unit=crs.axis_info[0].unit_conversion_factor,
        unit_name=crs.axis_info[0].unit_name,
        ellipsoid=(ellipsoid.semi_major_metre, ellipsoid.semi_minor_metre) if ellipsoid else None,
        angular=crs.is_geographic or planetocentric,
        planetocentric=planetocentric,
        derived=crs.is_derived,
        projected=crs.is_projected and crs.geodetic_crs is not None,
        add_transforms=lambda crs_info: _add_transforms(crs_info, crs),
    )


def _add_transforms(crs_info: CrsInfo, crs: CRS) -> None:
    """Give a CRS its transforms to and from geodetic degrees, on its own datum."""
    degrees, own = _geodetic_degrees(crs), crs.geodetic_crs
    if crs.is_projected and own and degrees.equals(own, ignore_axis_order=True):
        degrees = own  # from which PROJ need not search its database for a way
    try:
        transformer = Transformer.from_crs(degrees, crs, always_xy=True)
    except ProjError:
        return  # a projection that PROJ lacks is still a plane with a unit
    if transformer.has_inverse:
        crs_info.definition = transformer.definition
        crs_info.project = _transform_of(transformer, "FORWARD")
        crs_info.unproject = _transform_of(transformer, "INVERSE")


def _geodetic_degrees(crs: CRS) -> CRS:
    """Degrees east and geodetic degrees north, on the datum of `crs`.

    A CRS's `geodetic_crs` may be in grads, run west, be planetocentric or have a rotated pole.
    """
    base = _horizontal(crs).to_json_dict()
    while "base_crs" in base:
        base = base["base_crs"]
    datum = {key: base[key] for key in ("datum", "datum_ensemble") if key in base}
    degrees = Ellipsoidal2DCS().to_json_dict()
    return CRS({"type": "GeographicCRS", "name": "degrees", **datum, "coordinate_system": degrees})


def _is_planetocentric(crs: CRS) -> bool:
    """Whether latitudes are angles at the planet's centre. pyproj calls such a CRS not geographic.

    The first version of WKT, which most files hold, shows that only in the name of an axis.
    """
    spherical = crs.coordinate_system is not None and crs.coordinate_system.name == "spherical"
    return spherical or any(axis.name.lower() == PLANETOCENTRIC_AXIS for axis in crs.axis_info)


def _horizontal(crs: CRS) -> CRS:
    """The CRS without any vertical part, or any attached transformation to WGS 84."""
    if crs.is_compound:
        return _horizontal(crs.sub_crs_list[0])
    if crs.is_bound and crs.source_crs is not None:
        return _horizontal(crs.source_crs)
    return crs


def _transform_of(transformer: Transformer, direction: str) -> Transform:
    def transform(xy: Array) -> Array:
        if len(xy) == 1:  # pyproj would take these arrays for scalars
            x, y = xy[0].tolist()
            return np.array([transformer.transform(x, y, direction=direction)])
        return np.column_stack(transformer.transform(xy[:, 0], xy[:, 1], direction=direction))

    return transform
