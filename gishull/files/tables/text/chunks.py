"""Cuts a file into chunks of whole lines, and a line into cells."""

from __future__ import annotations

import codecs
import re
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from ....core.data.arrays import Array
from ...disk import limits
from ..cells import oversized_error
from .encoding import Decoder, not_text

CHUNK_BYTES = 2 * 2**20
LINE_FEED, CARRIAGE_RETURN = b"\n\r"
_END_OF_FILE_MARK = b"\x1a"  # left by DOS programs


class Dialect(NamedTuple):
    separator: str
    width: int = 0  # the number of columns
    quoted: bool = True  # False if a quote is an ordinary character
    escaped: bool = False  # whether a quote inside a cell follows a backslash, as R writes it

    @property
    def allows_padding(self) -> bool:
        """Whether spaces around a quoted cell mean nothing."""
        return self.separator != " "

    def split_line(self, line: str) -> list[str]:
        """One line on its own. A cell that is not wholly in quotes keeps its quotes."""
        line = line.rstrip("\r\n")
        if not self.quoted:
            return line.split(self.separator)
        separator, padding = re.escape(self.separator), " *" * self.allows_padding
        cell = rf'{padding}"([^"]*(?:""[^"]*)*)"{padding}{separator}|([^{separator}]*).'
        found = re.findall(cell, line + self.separator)
        return [bare or inner.replace('""', '"') for inner, bare in found]


class Chunk(NamedTuple):
    data: bytes  # UTF-8
    first_line: int  # its number in the file, from 1
    line_count: int

    def lines(self) -> list[str]:
        """With their line ends. Text's own `splitlines` would also cut at a form feed and more."""
        return list(map(bytes.decode, self.data.splitlines(keepends=True)))

    def after(self, line: int) -> Chunk:
        """What comes after the line of this number."""
        skipped = min(line + 1 - self.first_line, self.line_count)
        if skipped <= 0:
            return self
        rest = self.data[line_starts(self.data)[skipped] :]
        return Chunk(rest, self.first_line + skipped, self.line_count - skipped)


def chunks_of(decoder: Decoder) -> Generator[Chunk, None, None]:
    number = 1
    for data in _whole_lines(decoder.pieces(CHUNK_BYTES)):
        if data is None:
            raise oversized_error(number)
        if number == 1:
            while data.startswith(codecs.BOM_UTF8):
                data = data[len(codecs.BOM_UTF8) :]
        if (zero := data.find(b"\0")) >= 0:
            raise not_text(f"Row {number - 1 + len(data[: zero + 1].splitlines())}")
        if data:
            count = int(np.count_nonzero(_ends_a_line(data)))
            yield Chunk(decoder.mended(data, number), number, count)
            number += count


def line_starts(data: bytes) -> Array:
    """Where each line starts, and then where the last one ends."""
    return np.concatenate([[0], np.flatnonzero(_ends_a_line(data)) + 1])


def _ends_a_line(data: bytes) -> Array:
    codes = np.frombuffer(data, np.uint8)
    ends: Array = codes == LINE_FEED
    if b"\r" in data:
        ends[:-1] |= (codes[:-1] == CARRIAGE_RETURN) & ~ends[1:]
    ends[-1:] = True
    return ends


def _whole_lines(pieces: Iterator[bytes]) -> Iterator[bytes | None]:
    """The pieces, cut anew at line ends. None stands for a line that is past the limit."""
    started: list[bytes] = []  # the parts of a line that has not ended yet
    for piece in pieces:
        # A carriage return at the very end may be half of a pair.
        end = piece.rfind(b"\n") + 1 or piece.rfind(b"\r", 0, -1) + 1
        if sum(map(len, started)) > limits.CELL_BYTES:
            yield None
        if end:
            yield b"".join([*started, memoryview(piece)[:end]])
            started.clear()
        started.append(piece[end:])
    yield b"".join(started).rstrip(_END_OF_FILE_MARK)
