"""Finds the separator and the header from the first lines of a file."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from typing import Callable, NamedTuple

from ....core.errors import HullError
from ...layers.layer import ReadOptions
from ..cells import Row
from ..geometry_columns import candidate_columns, filled_cells
from ..header import (
    COORDINATE,
    SAMPLE_ROWS,
    HeaderScore,
    are_coordinates,
    find_header,
    require_names,
    skipped_rows_notice,
)
from .chunks import Dialect, chunks_of
from .encoding import Decoder, evident_encoding
from .records import Splitter

SEPARATORS = "\t,;|"  # a tab first: it leaves a lone column of unquoted WKT whole
_SAMPLE_LINE_CHARACTERS = 200_000  # a line of WKT can be huge, and its start shows the layout
# A first line such as "sep=;", by which Excel is told the separator.
_DECLARED_SEPARATOR = re.compile(r'"?sep=([^\w"\\^\]\r\n])"?[,;\t ]*[\r\n]*', re.IGNORECASE)
# GBIF's downloads are never quoted, so a quote in one is an ordinary character.
_GBIF_HEADER = re.compile(r"(^|\t)gbifID\t")

Lines = dict[int, str]  # by number


class Layout(NamedTuple):
    header: Row
    header_end: int  # the number of its last line
    dialect: Dialect
    sample: list[Row]


class _Candidate(NamedTuple):
    """The first lines as one separator splits them."""

    score: HeaderScore
    separator: str
    rows: list[Row]
    header_position: int


def first_lines(decoder: Decoder) -> Lines:
    """The first that are not blank."""

    def filled(chunk_lines: Iterator[tuple[int, bytes]]) -> Iterator[tuple[int, str]]:
        for number, line in chunk_lines:
            if (text := line.decode()).strip():
                yield number, text[:_SAMPLE_LINE_CHARACTERS]

    with closing(chunks_of(decoder)) as chunks:
        lines = (
            numbered
            for chunk in chunks
            for numbered in enumerate(chunk.data.splitlines(keepends=True), chunk.first_line)
        )
        return dict(islice(filled(lines), SAMPLE_ROWS))


def rows_of(lines: Lines, dialect: Dialect) -> list[Row]:
    rows = (Row(k, list(map(str.strip, dialect.split_line(line)))) for k, line in lines.items())
    return [row for row in rows if any(row.cells)]


def find_layout(
    new_decoder: Callable[[], Decoder], options: ReadOptions, notices: list[str]
) -> Layout:
    lines = first_lines(new_decoder())
    # Only in R's layout is a backslash before a quote taken for an escape.
    unescaped = {number: line.replace('\\"', '""') for number, line in lines.items()}
    if unescaped != lines:
        _, _, rows, position = _best_candidate(unescaped, options)
        if _has_row_names(rows[position], rows[position + 1 :], unescaped, options):
            lines = unescaped
    score, separator, rows, position = _best_candidate(lines, options)
    require_names(rows, position, score)
    notices += skipped_rows_notice(rows, position)
    header = rows[position]
    header, header_end = _whole_header(new_decoder(), separator, header, lines[header.number])
    sample = [row for row in rows if row.number > header_end]
    if from_r := _has_row_names(header, sample, lines, options):
        header = header._replace(cells=["", *header.cells])
        notices.append(
            "The header is one name short, so the first column was taken for the row names that R "
            "writes. If it is the last name that is missing, add it."
        )
    quoted = not _GBIF_HEADER.search(lines[header.number])
    escaped = from_r and lines[header.number].startswith('"')
    dialect = Dialect(separator, len(header.cells), quoted, escaped)
    return Layout(header, header_end, dialect, sample)


def shows_coordinates(head: bytes) -> bool:
    """Whether a file starts with a header that names coordinates, and has some below it.

    A read-me may name the columns too, or quote a few rows, but not on its first line.
    """
    text = head.decode(evident_encoding(head) or "utf-8", "replace").lstrip("\ufeff")
    lines = dict(enumerate(text.splitlines()[:SAMPLE_ROWS], 1))
    try:
        _, _, rows, _ = _best_candidate(lines, ReadOptions())
    except HullError:
        return False
    columns = candidate_columns(rows[0].cells, ReadOptions())
    return are_coordinates([cell for k in columns for cell in filled_cells(rows[1:], k)])


def _best_candidate(lines: Lines, options: ReadOptions) -> _Candidate:
    """By the separator that gives the most convincing header."""
    separators = SEPARATORS
    if lines and (declared := _DECLARED_SEPARATOR.fullmatch(lines[min(lines)])):
        separators = declared[1]
        lines = dict(list(lines.items())[1:])
    candidates = [found for each in separators if (found := _candidate(lines, each, options))]
    if not candidates:
        raise HullError("The file is empty. A table needs a header row that names its columns.")
    best = max(candidates, key=lambda candidate: candidate.score)
    if not best.score.has_several_cells and (spaced := _candidate(lines, " ", options)):
        # Prose has spaces too, so they count only if they cut every row into the same columns.
        header, *below = spaced.rows[spaced.header_position :]
        extra_cells = {len(row.cells) - len(header.cells) for row in below}
        if spaced.score.has_several_cells and extra_cells in ({0}, {1}):
            return spaced
    return best


def _candidate(lines: Lines, separator: str, options: ReadOptions) -> _Candidate | None:
    rows = rows_of(lines, Dialect(separator))
    if not rows:
        return None
    position, score = find_header(rows, options)
    return _Candidate(score, separator, rows, position)


def _whole_header(decoder: Decoder, separator: str, header: Row, line: str) -> tuple[Row, int]:
    """The header and its last line: a spreadsheet's wrapped heading holds line breaks."""
    if line.count('"') % 2 == 0 and len(line) < _SAMPLE_LINE_CHARACTERS:
        return header, header.number
    with closing(chunks_of(decoder)) as chunks:
        rest = (each for chunk in chunks if (each := chunk.after(header.number - 1)).data)
        splitter = Splitter(Dialect(separator, sys.maxsize))  # a width that no row has
        _, records = next(splitter.records(next(rest), rest))
    cells = records[0].as_py()
    breaks = sum(len(re.findall("\r\n?|\n", cell)) for cell in cells)
    return Row(header.number, [cell.strip() for cell in cells]), header.number + breaks


def _has_row_names(header: Row, sample: list[Row], lines: Lines, options: ReadOptions) -> bool:
    """Whether each row starts with a cell that has no heading, as `write.table` leaves them."""
    width = len(header.cells)
    if {len(row.cells) for row in sample} != {width + 1} or not filled_cells(sample, width):
        return False
    labels = filled_cells(sample, 0)
    if len(set(labels)) < len(sample):
        return False
    # It could as well be the last column that has no name, so something more must speak for it.
    as_headed = candidate_columns(header.cells, options)
    fits_as_headed, fits_shifted = (
        all(any(map(COORDINATE.match, filled_cells(sample, k + shift))) for k in as_headed)
        for shift in (0, 1)
    )
    if fits_as_headed != fits_shifted:
        return fits_shifted
    return all(map(str.isdecimal, labels)) or all(
        lines[row.number].startswith('"') for row in (header, *sample)
    )
