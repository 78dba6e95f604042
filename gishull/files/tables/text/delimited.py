"""CSV, TSV and their relatives."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from ....core.errors import HullError
from ...formats.darwin_core import DESCRIPTOR, Core, core_files, core_of
from ...layers.layer import ReadOptions
from ..cells import CellBlock, Row, Table, Wanted
from .attributes import TextColumn
from .body import Body
from .chunks import Dialect
from .date_format import DATE_TERM, date_respeller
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
    """A file of a Darwin Core archive's core, or given its descriptor all of them.

    Their layout needs no guessing.
    """
    core.require_readable()
    paths = core_files(path, core) if path.name == DESCRIPTOR else [path]
    decoders = [partial(Decoder, each, options.encoding or core.encoding) for each in paths]
    dialect = Dialect(core.separator, quoted=bool(core.quote))
    rows: list[Row] = []
    for new_decoder in decoders:  # until one has more than a header
        if not any(row.number > core.header_lines for row in rows):
            rows = rows_of(first_lines(new_decoder()), dialect) or rows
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
    if len(paths) < len(core.files):
        notices.append(
            f"It is one of the {len(core.files):,} files of a Darwin Core archive's core. To read "
            "them all as one layer, give the archive's folder."
        )
    elif len(paths) > 1:
        notices.append(f"The rows of its core's {len(paths):,} files are numbered as one table's.")
    bodies = {each: Body(new, layout, scratch, notices) for each, new in zip(paths, decoders)}
    defaults = core.defaults | dict(enumerate(core.constants.values(), width))
    whole_header = header._replace(cells=[*header.cells, *core.constants])
    dates = [k for k, name in enumerate(whole_header.cells) if DATE_TERM.fullmatch(name)]
    respelled = date_respeller(core.date_format, notices) if dates else None

    def blocks(wanted: Wanted) -> Iterator[CellBlock]:
        for block in _joined(bodies, wanted._replace(numeric=wanted.numeric - set(defaults))):
            block.columns |= {k: block.text(k).fill_null(text) for k, text in defaults.items()}
            if respelled:
                block.columns |= {k: respelled(block.text(k)) for k in dates if k in block.columns}
            yield block

    return Table(whole_header, sample, blocks, TextColumn, core.separator, notices)


def _joined(bodies: dict[Path, Body], wanted: Wanted) -> Iterator[CellBlock]:
    """The blocks of one file after another, with row numbers that run on."""
    last = 0
    for path, body in bodies.items():
        before = last
        try:
            for block in body.blocks(wanted):
                last = before + block.row_numbers[-1]
                yield CellBlock(before + block.row_numbers, dict(block.columns))
        except HullError as error:
            if len(bodies) == 1:
                raise
            raise HullError(f"{path.name}: {error}") from None
