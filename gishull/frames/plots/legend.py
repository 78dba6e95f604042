"""The legend: a table of sizes by group and level, beside the axes."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.legend import Legend
from matplotlib.patches import Patch

from ...core.data.arrays import Array
from .style import USUAL_COLOURS, SizeUnit, label_of

MOST_NAMED = len(USUAL_COLOURS)  # beyond that, a colour no longer tells which group it is
MOST_LEVELS_ACROSS = 3
LONGEST_NAME = 40  # characters
LARGEST_SHARE = 0.6  # of the width of the user's axes, that the legend may take


class Cell(NamedTuple):
    text: str = ""
    symbol: Artist | None = None
    is_heading: bool = False


def size_table(
    keys: pd.Index | None,
    symbols: Sequence[Artist],
    levels: list[Cell],
    sizes: Array,
    unit: SizeUnit,
    noun: str = "groups",
) -> list[list[Cell]]:
    """The rows of a legend, under a row of headings.

    `sizes` has a row for each key and a column for each level. With no keys, its one row is the
    whole layer's. `symbols` are the marks of the keys, in turn.
    """
    if keys is None:
        corner, names = "", [Cell()]
    elif len(keys) <= MOST_NAMED:
        corner = label_of(tuple(name for name in keys.names if name is not None))
        names = [Cell(label_of(key), symbol) for key, symbol in zip(keys, cycle(symbols))]
    else:
        corner = f"{len(keys):,} {noun}"
        summary = pd.DataFrame(sizes).quantile([0, 0.5, 1]).to_numpy()
        names = [Cell("smallest"), Cell("median"), Cell("largest")] if levels else []
        sizes = summary
    table = [[Cell(corner), *levels]]
    table += [[name, *(Cell(unit.spell(a)) for a in row)] for name, row in zip(names, sizes)]
    if keys is None or len(levels) > max(len(names), MOST_LEVELS_ACROSS):
        table = [list(column) for column in zip(*table)]
    return [[cell._replace(is_heading=True) for cell in table[0]], *table[1:]]


def shortened(name: str) -> str:
    return name if len(name) <= LONGEST_NAME else f"{name[:LONGEST_NAME]}…"


def add_legend(ax: Axes, table: Sequence[Sequence[Cell]], title: str | None = None) -> None:
    """Put the table to the right of the axes, where it covers no data. Short rows get blanks."""
    table = [row for row in table if any(cell.text or cell.symbol for cell in row)]
    width = max(map(len, table))
    columns = list(zip(*([*row, *[Cell()] * (width - len(row))] for row in table)))
    cells = [cell for column in columns for cell in column]
    earlier = ax.get_legend()
    has_room = earlier is not None and earlier.get_gid() == __name__
    # Labels are set afterwards: matplotlib hides one that starts with "_", and reads "$" as maths.
    legend = ax.legend(
        [cell.symbol or Patch(visible=False) for cell in cells],
        ["x"] * len(cells),
        ncols=width,
        loc="upper left",
        bbox_to_anchor=(1, 1),
        borderaxespad=0,
        borderpad=0.9,
        columnspacing=1.2,
        handlelength=1.5,
        handletextpad=0.5,
        fontsize="small",
        frameon=False,
        title=title,
        title_fontsize="small",
        alignment="right",
    )
    legend.set_gid(__name__)
    for text, cell in zip(legend.get_texts(), cells):
        text.set(text=shortened(cell.text) or " ", parse_math=False, usetex=False)
        text.set_fontweight("bold" if cell.is_heading else "normal")
    _align(legend, columns)
    if ax.figure.get_layout_engine() is None and not has_room:
        _make_room(ax, legend)


def _align(legend: Legend, columns: Sequence[Sequence[Cell]]) -> None:
    """Put the numbers flush right, and close the gaps that are left for absent symbols."""
    box: Any = legend.get_children()[0]
    _title, body = box.get_children()
    for number, (packer, cells) in enumerate(zip(body.get_children(), columns)):
        packer.align = "right" if number else "left"
        for item, cell in zip(packer.get_children(), cells):
            item.get_children()[0].set_visible(cell.symbol is not None)


def _make_room(ax: Axes, legend: Legend) -> None:
    """Narrow the axes, as a colour bar does, or the legend would run off the figure."""
    box = ax.get_position(original=True)
    needed = legend.get_window_extent().width / ax.figure.bbox.width
    in_layout = ax.get_in_layout()
    ax.set_position(box.shrunk(1 - min(needed / box.width, LARGEST_SHARE), 1))
    ax.set_in_layout(in_layout)  # setting a position turns it off
