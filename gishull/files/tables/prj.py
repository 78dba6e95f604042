"""The CRS in a .prj file beside a table."""

from __future__ import annotations

import codecs
from pathlib import Path

from pyproj import CRS
from pyproj.exceptions import CRSError

from ...core.errors import HullError

_LARGEST_BYTES = 2**16
_SURE = 100  # percent: PROJ's confidence that a code stands for the very same CRS


def prj_beside(path: Path) -> Path | None:
    names = (f"{stem}.{suffix}" for stem in (path.stem, path.name) for suffix in ("prj", "PRJ"))
    spellings = map(path.with_name, names)
    return next((prj for prj in spellings if prj.is_file() and prj.stat().st_size), None)


def crs_in(prj: Path) -> CRS:
    with prj.open("rb") as file:
        content = file.read(_LARGEST_BYTES)
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = content.decode("utf-16" if is_utf16 else "utf-8-sig", "replace").strip()
    try:
        crs = CRS.from_user_input(text)
    except CRSError:
        raise HullError(
            f"The file {prj.name} beside it holds no CRS. Remove it, or give --crs."
        ) from None
    # Esri's dialect has no codes, and some formats can record nothing else.
    code = crs.to_authority(min_confidence=_SURE)
    return CRS.from_authority(*code) if code else crs
