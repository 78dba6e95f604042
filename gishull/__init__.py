"""Exact convex hulls and diameters for GIS data. Importing it registers `gdf.hull`.

For a layer in memory, see `HullAccessor`; `read` gives such a layer from a file or a table.
`process` goes from files to files, and `to_arrow` from any source to an Arrow table. The other
functions and classes work on plain points, in the plane.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING
from typing import cast as _cast

from . import kernel as _kernel
from .core import __version__
from .core.errors import HullError, HullWarning
from .core.errors import UnfitLibrary as _UnfitLibrary
from .core.planar.single_set import Diameter
from .frames.accessor import HullAccessor
from .frames.accessor import register as _register
from .kernel.algorithms.registry import ALGORITHMS as _ALGORITHMS
from .points.dynamic import DynamicHull, IncrementalHull
from .points.polygons import (
    antipodal_pairs,
    caliper_width,
    detour,
    merge_hulls,
    polyline_hull,
    separating_line,
    tangents,
)
from .points.single_set import convex_hull, diameter
from .points.types import Algorithm as _Algorithm

# So that a type checker lets each name be passed as `algorithm=`.
ALGORITHMS = _cast("tuple[_Algorithm, ...]", _ALGORITHMS)
COMPILED: bool = _kernel.active.COMPILED

__all__ = [
    "ALGORITHMS",
    "COMPILED",
    "Diameter",
    "DynamicHull",
    "HullAccessor",
    "HullError",
    "HullWarning",
    "IncrementalHull",
    "__version__",
    "antipodal_pairs",
    "caliper_width",
    "convex_hull",
    "detour",
    "diameter",
    "merge_hulls",
    "polyline_hull",
    "process",
    "read",
    "separating_line",
    "tangents",
    "to_arrow",
]

_register()

if _TYPE_CHECKING:
    from .files.batch.process import process
    from .files.in_process.read import read
    from .files.in_process.to_arrow import to_arrow
else:
    # Loading GDAL for these takes longer than all the rest.
    _FOLDERS = {"process": "batch", "read": "in_process", "to_arrow": "in_process"}

    def __getattr__(name: str) -> object:
        if name not in _FOLDERS:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        try:
            return getattr(_import_module(f".files.{_FOLDERS[name]}.{name}", __name__), name)
        except ModuleNotFoundError as error:  # as after `pip install --no-deps`
            raise _UnfitLibrary(
                f"gishull.{name} needs {error.name}, which is not installed. Install that, or "
                "gishull with its dependencies. The accessor gdf.hull works without it."
            ) from error

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
