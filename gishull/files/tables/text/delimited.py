"""CSV, TSV and their relatives."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from ...formats.darwin_core import Core, core_of
from ...layers.layer import ReadOptions
from ..cells import CellBlock, Row, Table, Wanted
from .attributes import TextColumn
from .body import Body
from .chunks import Dialect
from .encoding import Decoder
from .layout import Layout, find_layout, first_lines, rows_of


def open_delimited(path: Path, options: ReadOptions, scratch: Path | None) -> Table:
    if core := core_of(path):
        return _open_core(path, core, options, scratch)
    notices: list[str] = []
    new_decoder = partial(Decoder, path, options.encoding)
    layout = find_layout(new_decoder, options, notices)
    blocks = Body(new_decoder, layout, scratch, notices).blocks
    separator = layout.dialect.separator
    return Table(layout.header, layout.sample, blocks, TextColumn, separator, notices)


def _open_core(path: Path, core: Core, options: ReadOptions, scratch: Path | None) -> Table:
    """The core file of a Darwin Core archive, whose layout needs no guessing."""
    core.require_readable()
    new_decoder = partial(Decoder, path, options.encoding or core.encoding)
    dialect = Dialect(core.separator, quoted=bool(core.quote))
    rows = rows_of(first_lines(new_decoder()), dialect)
    headings = next((row.cells for row in rows if row.number == core.header_lines), [])
    sample = [row for row in rows if row.number > core.header_lines]
    if not (headings or core.names) and sample:
        headings = sample.pop(0).cells
        core = core._replace(header_lines=rows[0].number)
    widest_row = 0 if headings else max((len(row.cells) for row in sample), default=0)
    width = max(len(headings), widest_row, max(core.names, default=-1) + 1)
    headings = [*headings, *[""] * (width - len(headings))]
    header = Row(core.header_lines, [core.names.get(k, name) for k, name in enumerate(headings)])

    notices: list[str] = []
    layout = Layout(header, core.header_lines, dialect._replace(width=width), sample)
    body = Body(new_decoder, layout, scratch, notices)
    defaults = core.defaults | dict(enumerate(core.constants.values(), width))

    def blocks(wanted: Wanted) -> Iterator[CellBlock]:
        for block in body.blocks(wanted._replace(numeric=wanted.numeric - set(defaults))):
            filled = {k: block.text(k).fill_null(text) for k, text in defaults.items()}
            yield CellBlock(block.row_numbers, block.columns | filled)

    whole_header = header._replace(cells=[*header.cells, *core.constants])
    return Table(whole_header, sample, blocks, TextColumn, core.separator, notices)
