"""The rows below the header, parsed once on several cores and then kept in the scratch folder."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Callable

import numpy as np
import pyarrow as pa

from ....core.threads import MOST_THREADS, cores, overlapped
from ...disk.scratch import fresh_path
from ..cells import CellBlock, Row, Wanted
from ..header import summary_notices
from .chunks import Chunk, Dialect, chunks_of
from .encoding import Decoder
from .layout import Layout
from .records import Splitter
from .regular import parse_regular

_ROW_NUMBERS = "row"


class Body:
    """A table's rows. Reading adds to `notices`. With no `scratch`, each reading parses anew."""

    def __init__(
        self,
        new_decoder: Callable[[], Decoder],
        layout: Layout,
        scratch: Path | None,
        notices: list[str],
    ) -> None:
        self._new_decoder = new_decoder
        self._layout = layout
        self._scratch = scratch
        self._notices = notices
        self._spools: dict[Wanted, tuple[Path, int]] = {}  # each with its number of blocks

    def blocks(self, wanted: Wanted) -> Iterator[CellBlock]:
        if wanted in self._spools:
            yield from _spooled_blocks(*self._spools[wanted])
        elif self._scratch is None:
            yield from self._parse(wanted)
        else:
            path, count = fresh_path(self._scratch, ".arrow"), 0
            with pa.OSFile(str(path), "wb") as spool:
                for block in self._parse(wanted):
                    _append(block, spool)
                    count += 1
                    yield block
            self._spools[wanted] = path, count

    def _parse(self, wanted: Wanted) -> Iterator[CellBlock]:
        decoder, (header, header_end, dialect, _) = self._new_decoder(), self._layout
        named = [k for k, cell in enumerate(header.cells, 1) if cell]
        splitter = Splitter(dialect, max(named, default=1))
        last_row = None
        with closing(chunks_of(decoder)) as chunks:
            below = (rest for chunk in chunks if (rest := chunk.after(header_end)).data)
            if dialect.escaped:
                below = (each._replace(data=each.data.replace(b'\\"', b'""')) for each in below)
            parse = partial(parse_regular, dialect=dialect, wanted=wanted)
            # `threads_for` does not apply: Arrow releases the GIL, whichever kernel is active.
            attempts = overlapped(parse, below, min(cores(), MOST_THREADS))
            following = (chunk for chunk, _ in attempts)
            for chunk, parsed in attempts:
                if (block := parsed()) is None:
                    for numbers, records in splitter.records(chunk, following):
                        block = splitter.block_of(numbers, records, wanted)
                        if len(block.row_numbers):
                            last = numbers.searchsorted(block.row_numbers[-1])
                            last_row = _stripped(numbers[last], records[last].as_py())
                            yield block
                elif len(block.row_numbers):
                    last_row = _last_row(chunk, block.row_numbers[-1], dialect)
                    yield block
        found = [*decoder.notices(), *splitter.notices(), *summary_notices(last_row)]
        self._notices += [notice for notice in found if notice not in self._notices]


def _last_row(chunk: Chunk, number: int, dialect: Dialect) -> Row:
    """The chunk's last row that is not blank."""
    data = chunk.data.rstrip(b" \t\r\n" + dialect.separator.encode())
    start = data.rfind(b"\n") + 1
    line = data[max(start, data.rfind(b"\r", start) + 1) :]
    return _stripped(number, dialect.split_line(line.decode()))


def _stripped(number: int, cells: list[str]) -> Row:
    return Row(number, [cell.strip() for cell in cells])


def _append(block: CellBlock, spool: pa.OSFile) -> None:
    """Each block is a stream of its own, as a column may be numbers in one and text in another."""
    columns = {str(k): cells for k, cells in block.columns.items()}
    numbers = block.row_numbers
    if numbers[-1] - numbers[0] >= len(numbers):  # consecutive numbers follow from the first
        columns[_ROW_NUMBERS] = pa.array(numbers)
    batch = pa.record_batch(columns, metadata={_ROW_NUMBERS: str(numbers[0])})
    with pa.ipc.new_stream(spool, batch.schema) as stream:
        stream.write_batch(batch)


def _spooled_blocks(path: Path, count: int) -> Iterator[CellBlock]:
    with pa.OSFile(str(path)) as spool:
        for _ in range(count):
            (batch,) = pa.ipc.open_stream(spool)
            columns = dict(zip(batch.schema.names, batch.columns))
            first = int(batch.schema.metadata[_ROW_NUMBERS.encode()])
            row_numbers = np.asarray(columns.pop(_ROW_NUMBERS, np.arange(len(batch)) + first))
            yield CellBlock(row_numbers, {int(name): cells for name, cells in columns.items()})
