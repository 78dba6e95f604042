"""The versions of the libraries that read and write files, for what an older one gets wrong."""

from __future__ import annotations

import re
from functools import cache
from importlib.metadata import version

from ..core.errors import UnfitLibrary


@cache
def version_of(library: str) -> str:
    """Of a Python package, or of "GDAL". conda's pyogrio may come with any GDAL."""
    if library != "GDAL":
        return version(library)
    import pyogrio

    return str(pyogrio.__gdal_version_string__)


def is_at_least(library: str, least: str) -> bool:
    found, wanted = (
        list(map(int, re.findall(r"\d+", each))) for each in (version_of(library), least)
    )
    return found >= wanted


def require(library: str, least: str, feature: str) -> None:
    """`feature` starts the message, as "Reading a curve" would."""
    if not is_at_least(library, least):
        package = "pyogrio, which brings it" if library == "GDAL" else "it"
        raise UnfitLibrary(
            f"{feature} needs {library} {least} or later, and this is {version_of(library)}. "
            f"Upgrade {package}."
        )
