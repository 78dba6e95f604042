"""Hulls that change a point at a time: the arrays that the kernel keeps them in, and checks."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import kernel
from ...kernel.constants import LINK_COLUMNS
from ..data.arrays import Array, take_rows
from ..errors import HullError
from .batches import LARGEST_COORDINATE
from .single_set import Diameter, farthest_pair

FIRST_ROWS = 16  # enough for a triangle; the arrays double from there


def tree_arrays(rows: int) -> tuple[Array, Array]:
    """The coordinates and links of an empty hull."""
    return np.zeros((rows, 2)), np.zeros((rows, LINK_COLUMNS), dtype=np.int64)


def usable_coordinate(value: Any) -> float:
    """The value as a float, or a HullError if it is not one real number within range."""
    try:
        # float() would also parse text, and drop the imaginary part of a NumPy number.
        if not isinstance(value, (str, bytes, np.complexfloating)):
            number = float(value)
            if abs(number) <= LARGEST_COORDINATE:
                return number
    except (TypeError, ValueError, OverflowError):
        pass
    raise HullError(
        f"A coordinate is {value!r}, but x and y must each be one finite number, at most 1e100 "
        "in size. Leave this point out; the hull is unchanged."
    )


class HullTree:
    """One hull in arrays that double when full. Only a bridged hull can lose points."""

    def __init__(self, *, bridged: bool) -> None:
        self.bridged = bridged
        self.xy, self.links = tree_arrays(FIRST_ROWS)

    def add(self, x: Any, y: Any) -> int:
        """Add a point. Returns its leaf if the hull is bridged, and otherwise 0."""
        x, y = usable_coordinate(x), usable_coordinate(y)
        while (leaf := kernel.active.add_to_hull(self.xy, self.links, self.bridged, x, y)) < 0:
            rows = len(self.xy)
            xy, links = tree_arrays(2 * rows)
            xy[:rows], links[:rows] = self.xy, self.links
            self.xy, self.links = xy, links
        return leaf

    def contains(self, x: Any, y: Any) -> bool:
        x, y = usable_coordinate(x), usable_coordinate(y)
        return kernel.active.hull_covers(self.xy, self.links, self.bridged, x, y)

    def vertices(self) -> Array:
        leaves = np.empty(len(self.xy), dtype=np.int64)
        count = kernel.active.list_hull(self.xy, self.links, self.bridged, leaves)
        return take_rows(self.xy, leaves[:count])

    def diameter(self) -> Diameter:
        corners = self.vertices()
        if not len(corners):
            raise HullError("An empty hull has no diameter. Add at least one point.")
        return farthest_pair(corners)


class KeyedHullTree(HullTree):
    """A hull that can lose points. It names them by keys, since a leaf is reused once freed."""

    def __init__(self) -> None:
        super().__init__(bridged=True)
        self.leaves: dict[int, int] = {}
        self.next_key = 0

    def add_keyed(self, x: Any, y: Any) -> int:
        key = self.next_key
        self.leaves[key] = self.add(x, y)
        self.next_key += 1
        return key

    def remove(self, key: Any) -> None:
        whole = isinstance(key, (int, np.integer)) and not isinstance(key, bool)
        if not whole or key not in self.leaves:
            issued = whole and 0 <= key < self.next_key
            problem = "was already removed" if issued else "is not in this hull"
            raise HullError(
                f"The point with key {key!r} {problem}. Pass a key that this hull's add() "
                "returned, and pass it only once."
            )
        kernel.active.remove_from_hull(self.xy, self.links, self.leaves.pop(key))
