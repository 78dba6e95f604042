"""Writes CSV in UTF-8, with the geometry as WKT."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from ..arrow.spool import Spool
from ..arrow.types import decoded, is_text
from .crs import table_notices
from .text import as_text, as_wkt, attributes_with_wkt, wkt_notices

# Text that a spreadsheet would run as a formula, unless it is simply a signed number.
FORMULA = r"^([\t\r]|\s*[=+\-@])"
NUMBER = r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$"


class CsvLines:
    """Turns columns into lines of CSV, for a file or for standard output.

    Unless `raw_text` is set, text that looks like a formula gets a leading apostrophe.
    """

    def __init__(self, raw_text: bool) -> None:
        self.raw_text = raw_text
        self.escaped_cells = 0

    def header(self, names: Sequence[str]) -> bytes:
        return self.rows([pa.array([name]) for name in names])

    def rows(self, columns: Sequence[pa.Array]) -> bytes:
        cells = [self._cells(column) for column in columns]
        if len(cells) == 1:  # a blank line would be no row
            cells = [pc.if_else(pc.equal(cells[0], ""), _scalar('""'), cells[0])]
        lines = pc.binary_join_element_wise(*cells, _scalar(","))
        return "".join(f"{line}\n" for line in lines.to_pylist()).encode()

    @property
    def notices(self) -> list[str]:
        message = (
            "Text that a spreadsheet would run as a formula got a leading ' "
            f"({self.escaped_cells:,} cells). Use --raw-text to keep it as it is."
        )
        return [message] if self.escaped_cells else []

    def _cells(self, column: pa.Array) -> pa.Array:
        data_type, text = decoded(column).type, as_text(column).fill_null("")
        if pa.types.is_integer(data_type) or pa.types.is_floating(data_type):
            return text
        if is_text(data_type) and not self.raw_text:
            like_formula = pc.match_substring_regex(text, FORMULA)
            risky = pc.and_not(like_formula, pc.match_substring_regex(text, NUMBER))
            self.escaped_cells += risky.true_count
            text = pc.if_else(risky, _enclosed("'", text, ""), text)
        # Semicolons and tabs too: in some countries a spreadsheet splits at them.
        needs_quotes = pc.match_substring_regex(text, r'[",;\t\r\n]')
        doubled = pc.replace_substring(text, '"', '""')
        return pc.if_else(needs_quotes, _enclosed('"', doubled, '"'), text)


def write_csv(spool: Spool, path: Path, raw_text: bool) -> list[str]:
    lines = CsvLines(raw_text)
    with path.open("wb") as file:
        file.write(lines.header(spool.written_names))
        for batch in spool.batches():
            geometry = [as_wkt(batch.columns[-1])] if spool.has_geometry else []
            file.write(lines.rows([*attributes_with_wkt(batch), *geometry]))
    return lines.notices + wkt_notices(spool.fields) + table_notices(spool)


def _enclosed(before: str, text: pa.Array, after: str) -> pa.Array:
    no_separator = _scalar("")
    return pc.binary_join_element_wise(_scalar(before), text, _scalar(after), no_separator)


def _scalar(value: str) -> pa.Scalar:
    return pa.scalar(value, pa.large_string())
