"""Names an output's CRS, never by the code of another, and says how it stands to WGS 84."""

from __future__ import annotations

from functools import lru_cache

from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from ...frames.crs import crs_info_of
from ..arrow.spool import Spool

WGS84 = "EPSG:4326"
# PROJ's confidence in a match that has the same definition and name, and in one with another name.
_SAME_NAME, _OTHER_NAME = 100, 70


def gdal_text(crs: CRS | None) -> str | None:
    """An authority's code if it matches in every way, and otherwise WKT."""
    return None if crs is None else _gdal_text(crs.srs)


def exact_code(crs: CRS) -> str | None:
    """The code of a CRS that gives coordinates the same meaning, whatever the two are called."""
    return _exact_code(crs.srs)


def is_wgs84(crs: CRS) -> bool:
    return _is_wgs84(crs.srs)


def is_on_earth(crs: CRS) -> bool:
    """False for a site's own grid or another planet, which cannot be reprojected to WGS 84."""
    return is_wgs84(crs) or _to_wgs84(crs.srs) is not None


def is_like_wgs84(crs: CRS) -> bool:
    """Whether coordinates are degrees from Greenwich, so that taking them for WGS 84 is near."""
    meridian = crs.prime_meridian
    return crs_info_of(crs).in_degrees and not (meridian and meridian.longitude)


def table_notices(spool: Spool) -> list[str]:
    """A table has no place for a CRS, and whoever reads it will assume WGS 84."""
    if not spool.has_geometry or spool.crs is None or is_wgs84(spool.crs):
        return []
    return [f"A table cannot record the CRS of its WKT, {spool.crs.name}. GeoPackage does."]


# The answers are kept, since a search of PROJ's database takes longer than writing a small layer.
@lru_cache(maxsize=64)
def _gdal_text(definition: str) -> str:
    crs = CRS(definition)
    if code := crs.to_authority(min_confidence=_SAME_NAME):
        return ":".join(code)
    description = crs.to_json_dict()
    # An edited definition may still carry its old code, which readers would trust instead.
    if "id" in description and _exact_code(definition) is None:
        del description["id"]
        crs = CRS.from_json_dict(description)
    return crs.to_wkt()


@lru_cache(maxsize=64)
def _is_wgs84(definition: str) -> bool:
    return CRS(definition).equals(WGS84, ignore_axis_order=True)


@lru_cache(maxsize=64)
def _to_wgs84(definition: str) -> Transformer | None:
    try:
        return Transformer.from_crs(definition, WGS84, always_xy=True)
    except ProjError:
        return None


@lru_cache(maxsize=64)
def _exact_code(definition: str) -> str | None:
    crs = CRS(definition)
    if is_wgs84(crs):
        return WGS84
    # At this confidence PROJ also offers a CRS on another datum with the same ellipsoid.
    matches = crs.list_authority(min_confidence=_OTHER_NAME)
    codes = (f"{match.auth_name}:{match.code}" for match in matches)
    return next((code for code in codes if crs.equals(code, ignore_axis_order=True)), None)
