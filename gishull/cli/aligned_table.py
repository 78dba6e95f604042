"""Prints a table for a terminal: aligned, and in several panels if it is wider than the screen."""

from __future__ import annotations

import shutil
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Callable, NamedTuple

import pyarrow as pa

from ..files.writers.text import as_text
from .terminal import printable

GAP = "  "
ROW_NUMBER = "#"
LABEL_SHARE = 0.5  # of the screen's width, the most that the columns which name a row may take
WIDEST_CELL = 40  # characters; longer text is cut short
# Floats of this size are shown with thousands separators and one decimal. From the upper limit on,
# that would show more digits than a double holds.
FIXED_POINT_FROM, FIXED_POINT_BELOW = 1e3, 1e16


class Section(NamedTuple):
    """The rows of one input."""

    units: list[str]
    batches: Callable[[], Iterator[list[pa.Array]]]


def print_aligned(header: list[str], sections: list[Section], labels: list[int]) -> None:
    """Read the batches once to measure the columns, and again for each panel.

    Every panel starts with the row's number and with as many of `labels`, the positions of the
    columns that tell what a row is about, as there is room for.
    """
    # From here on, the row's number is the last column.
    header = [*map(printable, header), ROW_NUMBER]
    widths, numeric = _measure(header, sections)
    screen = shutil.get_terminal_size().columns
    widths = [min(width, screen) for width in widths]
    for number, panel in enumerate(_panels(widths, labels, screen)):
        if number:
            print()
        layout = [(widths[k], numeric[k]) for k in panel]
        for row in _rows(header, sections, panel):
            _print_row(row, layout)


def _measure(header: list[str], sections: list[Section]) -> tuple[list[int], list[bool]]:
    """Each column's width, and whether it holds numbers."""
    from rich.cells import cell_len

    widths = [0] * len(header)
    for row in _rows(header, sections, range(len(header))):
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
    header: list[str], sections: list[Section], panel: Sequence[int]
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
            yield from zip(*(_cells(columns[k]) for k in panel))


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


def _cells(column: pa.Array) -> list[str]:
    if pa.types.is_floating(column.type):
        return [_float_cell(value) for value in column.to_pylist()]
    return [_text_cell(text) for text in as_text(column).to_pylist()]


def _float_cell(value: float | None) -> str:
    if value is None:
        return ""
    return f"{value:,.1f}" if FIXED_POINT_FROM <= abs(value) < FIXED_POINT_BELOW else f"{value:.8g}"


def _text_cell(text: str | None) -> str:
    text = printable(text or "")
    return text if len(text) <= WIDEST_CELL else text[: WIDEST_CELL - len("...")] + "..."
