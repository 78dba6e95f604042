"""Exact convex hulls and diameters for GIS data. Importing it registers `gdf.hull`."""

from . import kernel as _kernel
from .core import __version__
from .core.errors import HullError, HullWarning
from .files.batch import process
from .frames.accessor import register as _register
from .frames.points import convex_hull, diameter

COMPILED: bool = _kernel.active.COMPILED

__all__ = [
    "COMPILED",
    "HullError",
    "HullWarning",
    "__version__",
    "convex_hull",
    "diameter",
    "process",
]

_register()
