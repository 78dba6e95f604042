"""Names a layer's rows as an editor or a spreadsheet numbers them."""

from __future__ import annotations

from bisect import bisect_right

import numpy as np

from ...core.data.arrays import Array


class RowNumbers:
    """Holds only where the numbers jump, which in most tables is nowhere."""

    def __init__(self) -> None:
        self.count = 0
        self._starts: list[int] = []  # of the blocks
        self._jumps: list[tuple[Array, Array]] = []  # places in a block, and their numbers

    def add(self, numbers: Array) -> None:
        places = np.flatnonzero(np.diff(numbers, prepend=-1) != 1)
        self._starts.append(self.count)
        self._jumps.append((places.astype(np.int32), numbers[places]))
        self.count += len(numbers)

    def name_row(self, row: int) -> str:
        block = bisect_right(self._starts, row) - 1
        (places, numbers), place = self._jumps[block], row - self._starts[block]
        run = places.searchsorted(place, "right") - 1
        return f"row {numbers[run] + place - places[run]}"
