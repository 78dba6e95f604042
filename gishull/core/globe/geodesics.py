"""pyproj's geodesics, safe for arrays of any length."""

from __future__ import annotations

from typing import Any

import numpy as np
from pyproj import Geod


class ArrayGeod(Geod):
    """pyproj first tries arrays of one item as scalars, which NumPy warns against."""

    def inv(self, *values: Any) -> Any:
        return _on_arrays(super().inv, values)

    def fwd(self, *values: Any) -> Any:
        return _on_arrays(super().fwd, values)


def _on_arrays(solve: Any, values: tuple[Any, ...]) -> Any:
    if np.shape(values[0]) != (1,):
        return solve(*values)
    return tuple(np.array([answer]) for answer in solve(*(float(value[0]) for value in values)))
