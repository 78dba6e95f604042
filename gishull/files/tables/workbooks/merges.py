"""Gives each cell of a merged range the value that the sheet shows across it."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from .grid import Grid, Merge, is_blank


def with_merges_filled(
    grid: Grid, header_number: int, coordinates: Sequence[int]
) -> tuple[Grid, list[str]]:
    """The grid and a notice. Rows and columns that are blank throughout stay so.

    A heading that reaches down into the header names its column. Below the header, a range of
    several columns is a note or a section's label, and is not copied, if it crosses the
    `coordinates` or its rows have none.
    """
    if not grid.merges:
        return grid, []
    numbers, positions = grid.row_numbers.tolist(), sorted(grid.columns)
    columns = {k: column.copy() for k, column in grid.columns.items()}
    axes = [columns[k] for k in coordinates if k in columns]
    filled: list[Merge] = []
    # Ranges of one column go first, since they may give rows their coordinates.
    for merge in sorted(grid.merges, key=lambda merge: merge.right > merge.left):
        first, end = bisect_left(numbers, merge.top), bisect_right(numbers, merge.bottom)
        if first >= end or numbers[first] != merge.top or merge.left not in columns:
            continue
        if is_blank(value := columns[merge.left][first]):
            continue
        if merge.top <= header_number:
            header = bisect_left(numbers, header_number)
            if header < end and is_blank(columns[merge.left][header]):
                columns[merge.left][header] = value
            continue
        if merge.right > merge.left and (
            any(merge.left <= k <= merge.right for k in coordinates)
            or all(is_blank(cell) for axis in axes for cell in axis[first:end])
        ):
            continue
        covered = positions[
            bisect_left(positions, merge.left) : bisect_right(positions, merge.right)
        ]
        for k in covered:
            columns[k][first:end] = value
        if len(covered) * (end - first) > 1:
            filled.append(merge)
    return grid._replace(columns=columns), _notices(filled)


def _notices(filled: list[Merge]) -> list[str]:
    if not filled:
        return []
    ranges = "1 range," if len(filled) == 1 else f"{len(filled):,} ranges, the first"
    return [
        f"Merged cells were filled with the value that they show: {ranges} at row "
        f"{min(filled).top}."
    ]
