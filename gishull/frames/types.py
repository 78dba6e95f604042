"""The types in the accessor's signatures.

A type checker needs the choices spelled out, so tests keep each `Literal` equal to core's own list.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from datetime import timedelta
from typing import TYPE_CHECKING, Any, Callable, Literal, Protocol, Union

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pyproj import CRS

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
    from matplotlib.colors import Colormap as Colormap
else:
    Axes = Colormap = Any  # matplotlib is optional, and slow to import


class SupportsWkt(Protocol):
    """Another library's CRS, such as rasterio's."""

    def to_wkt(self) -> str: ...


CrsLike = Union[CRS, str, int, tuple[str, Union[str, int]], dict[str, Any], SupportsWkt]
Plane = Union[Literal["auto", "native", "local"], CrsLike]
Degenerate = Literal["keep", "null", "drop", "raise"]
Edges = Literal["straight", "geodesic"]
Minimize = Literal["area", "width"]
Shape = Literal["hull", "diameter", "width", "rectangle", "circle", "chord"]
Units = Literal["m", "km", "ft", "mi"]
Window = Union[int, str, timedelta, np.timedelta64]

# The name of a column or an index level, a value for each row, or periods of time.
Key = Union[Hashable, pd.Series, pd.Index, ArrayLike, pd.Grouper]
Keys = Union[Key, Sequence[Key]]

Levels = Union[float, Iterable[float]]
# A function's name or a callable, or a list of them; for all columns, or in a dict for each.
Functions = Union[str, Callable[..., Any], Sequence[Union[str, Callable[..., Any]]]]
AggFunc = Union[Functions, Mapping[Any, Functions]]
