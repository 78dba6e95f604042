"""Prints a table for a terminal: aligned, and in several panels if it is wider than the screen."""

from __future__ import annotations

import shutil
from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest
from typing import Callable, NamedTuple

import numpy as np
import pyarrow as pa

from ..core.data.arrays import Array
from ..files.writers.text import as_text
from .terminal import printable

GAP = "  "
ROW_NUMBER = "#"
LABEL_SHARE = 0.5  # of the screen's width, the most that the columns which name a row may take
WIDEST_CELL = 40  # characters; longer text is cut short
# The floats of a column share their decimals: for so many digits of the largest, or for just one
# decimal if it is large. The smallest gets a few digits too, as far as there is room.
DIGITS, LARGE, FEW_DIGITS, MOST_DECIMALS = 8, 1e3, 3, 9
# A column whose largest number is outside these gets exponents.
FIXED_POINT_FROM, FIXED_POINT_BELOW = 1e-4, 1e16


class Section(NamedTuple):
    """The rows of one input."""

    units: list[str]
    batches: Callable[[], Iterator[list[pa.Array]]]


def print_aligned(header: list[str], sections: list[Section], labels: list[int]) -> None:
    """Read the batches twice to measure the columns, and again for each panel.

    Every panel starts with the row's number and with as many of `labels`, the positions of the
    columns that tell what a row is about, as there is room for.
    """
    # From here on, the row's number is the last column.
    header = [*map(printable, header), ROW_NUMBER]
    formats = _float_formats(sections)
    widths, numeric = _measure(header, sections, formats)
    screen = shutil.get_terminal_size().columns
    widths = [min(width, screen) for width in widths]
    for number, panel in enumerate(_panels(widths, labels, screen)):
        if number:
            print()
        layout = [(widths[k], numeric[k]) for k in panel]
        for row in _rows(header, sections, panel, formats):
            _print_row(row, layout)


def _measure(
    header: list[str], sections: list[Section], formats: dict[int, str]
) -> tuple[list[int], list[bool]]:
    """Each column's width, and whether it holds numbers."""
    from rich.cells import cell_len

    widths = [0] * len(header)
    for row in _rows(header, sections, range(len(header)), formats):
        widths = [max(width, cell_len(cell)) for width, cell in zip(widths, row)]
    firsts = filter(None, (next(section.batches(), None) for section in sections))
    numeric = [any(map(_is_number, column)) for column in zip(*firsts)]
    return widths, [*(numeric or [False] * (len(header) - 1)), True]


def _panels(widths: list[int], labels: list[int], screen: int) -> list[list[int]]:
    """The positions of the columns in each panel."""

    def width(panel: Sequence[int]) -> int:
        return sum(widths[k] + len(GAP) for k in panel) - len(GAP)

    *columns, row_number = range(len(widths))
    if width(columns) <= screen:
        return [columns]
    lead = [row_number]
    for label in labels:
        if width([*lead, label]) <= LABEL_SHARE * screen:
            lead.append(label)
    panels: list[list[int]] = []
    for column in (k for k in columns if k not in lead):
        if panels and width([*panels[-1], column]) <= screen:
            panels[-1].append(column)
        else:
            starts = (start for start in (lead, [row_number]) if width([*start, column]) <= screen)
            panels.append([*next(starts, []), column])
    return panels


def _rows(
    header: list[str], sections: list[Section], panel: Sequence[int], formats: dict[int, str]
) -> Iterator[Sequence[str]]:
    """The header, and then the rows. Units come before the first row and where they change."""
    yield [header[k] for k in panel]
    shown, count = [""] * len(panel), 0
    for section in sections:
        units = [printable([*section.units, ""][k]) for k in panel]
        if units != shown:
            yield (shown := units)
        for batch in section.batches():
            first, count = count + 1, count + len(batch[0])
            columns = [*batch, pa.array(range(first, count + 1))]
            yield from zip(*(_cells(columns[k], formats.get(k, "g")) for k in panel))


def _print_row(row: Sequence[str], layout: list[tuple[int, bool]]) -> None:
    """A cell that is wider than the whole screen goes on in the next line."""
    from rich.cells import cell_len, chop_cells

    folded = [
        [cell] if cell_len(cell) <= width else chop_cells(cell, width)
        for cell, (width, _) in zip(row, layout)
    ]
    for line in zip_longest(*folded, fillvalue=""):
        cells = []
        for cell, (width, right) in zip(line, layout):
            padding = " " * (width - cell_len(cell))
            cells.append(padding + cell if right else cell + padding)
        print(GAP.join(cells).rstrip())


def _is_number(column: pa.Array) -> bool:
    return bool(pa.types.is_floating(column.type) or pa.types.is_integer(column.type))


def _float_formats(sections: list[Section]) -> dict[int, str]:
    """For each column, by its position, that has a finite float other than 0."""
    found: dict[int, list[tuple[float, float, int]]] = {}
    for batch in chain.from_iterable(section.batches() for section in sections):
        for position, column in enumerate(batch):
            if pa.types.is_floating(column.type):
                sizes = np.abs(column.to_numpy(zero_copy_only=False).astype(float))
                if len(sizes := sizes[(sizes > 0) & (sizes < np.inf)]):
                    seen = sizes.min(), sizes.max(), _decimals_in(sizes)
                    found.setdefault(position, []).append(seen)
    formats = {}
    for position, parts in found.items():
        smallest, (largest, used) = min(parts)[0], np.max(parts, axis=0)[1:]
        usual = 1 if largest >= LARGE else DIGITS - _whole_digits(largest)
        for_smallest = min(
            FEW_DIGITS - _whole_digits(smallest), DIGITS + 1 - _whole_digits(largest)
        )
        formats[position] = f",.{int(min(max(usual, for_smallest), used))}f"
        if not FIXED_POINT_FROM <= largest < FIXED_POINT_BELOW:
            formats[position] = f".{DIGITS - 1}e"
    return formats


def _decimals_in(sizes: Array) -> int:
    """The fewest that spell all these numbers."""
    sizes = sizes[sizes < FIXED_POINT_BELOW]
    exact = (k for k in range(MOST_DECIMALS) if np.allclose(sizes.round(k), sizes, 1e-13, 0))
    return next(exact, MOST_DECIMALS)


def _whole_digits(size: float) -> int:
    """Before the point. It is 0 for 0.5, and -1 for 0.05."""
    return int(np.floor(np.log10(size))) + 1


def _cells(column: pa.Array, float_format: str) -> list[str]:
    if pa.types.is_floating(column.type):
        return ["" if each is None else format(each, float_format) for each in column.to_pylist()]
    return [_text_cell(text) for text in as_text(column).to_pylist()]


def _text_cell(text: str | None) -> str:
    text = printable(text or "")
    return text if len(text) <= WIDEST_CELL else text[: WIDEST_CELL - len("...")] + "..."
