"""What the command shows: progress and notices on standard error, tables on standard output."""

from __future__ import annotations

import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa

from ..core.columns import numbered
from .report import FAILED, OK, SKIPPED, Entry
from .task import Done
from .writers.csv import CsvLines
from .writers.text import as_text

WIDEST_CELL = 40


def printable(text: str) -> str:
    """Control characters spelled out, so that a file's content cannot steer the terminal."""
    return re.sub(
        r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\ud800-\udfff]", lambda c: ascii(c[0])[1:-1], text
    )


def in_flags(message: str) -> str:
    """The library's advice, as it is spelled on the command line."""
    message = message.replace("dissolve=True", "--dissolve")
    options = r"\b(by|plane|percent|degenerate|algorithm|window|order)=(?:\"(\w+)\"|(?=(\S?)))"
    return re.sub(
        options,
        lambda m: f"--{m[1]}{' ' if m[2] or (m[3] and m[3] not in ',.') else ''}{m[2] or ''}",
        message,
    )


def say(message: str) -> None:
    print(printable(message), file=sys.stderr)


class Display:
    def __init__(self, paths: list[Path], quiet: bool) -> None:
        self.paths = paths
        self.quiet = quiet
        self.bar: Any = None
        self.shares: dict[int, float] = {}
        self.finished = 0

    def __enter__(self) -> Display:
        if sys.stderr.isatty() and not self.quiet:
            from rich import progress
            from rich.console import Console

            name = progress.TextColumn("{task.description}", markup=False)
            columns = (
                progress.BarColumn(),
                progress.TaskProgressColumn(),
                progress.TimeElapsedColumn(),
            )
            # No thread of its own, since workers are forked while it shows.
            options: Any = {"auto_refresh": False, "transient": True, "redirect_stdout": False}
            self.bar = progress.Progress(*columns, name, console=Console(stderr=True), **options)
            self.task = self.bar.add_task("", total=len(self.paths))
            self.bar.start()
        return self

    def __exit__(self, *error: object) -> None:
        if self.bar:
            self.bar.stop()

    def progress(self, number: int, rows: int, total: int | None) -> None:
        self.shares[number] = 0.8 * rows / total if total else 0.0  # writing is still to come
        self._refresh(f"{printable(self.paths[number].name)}: {rows:,} rows")

    def done(self, number: int, outcome: list[Done]) -> None:
        self.shares.pop(number, None)
        self.finished += 1
        for entry, _ in outcome if not self.quiet else ():
            for notice in entry.notices:
                say(f"{_title(entry)}: {in_flags(notice)}")
        self._refresh(f"{self.finished:,} of {len(self.paths):,} files")

    def summary(self, entries: list[Entry]) -> None:
        for entry in entries:
            if entry.error:
                say(f"Failed: {_title(entry)}: {in_flags(entry.error)}")
        counts = Counter(entry.status for entry in entries)
        if self.quiet:
            return
        if len(entries) > 1 or counts[SKIPPED]:
            say(f"{counts[OK]:,} done, {counts[SKIPPED]:,} skipped, {counts[FAILED]:,} failed.")
        elif (only := entries[0]).output:
            say(f"Wrote {only.output} (rows: {only.rows_out:,}; measures in {only.units}).")

    def _refresh(self, text: str) -> None:
        if self.bar:
            completed = self.finished + sum(self.shares.values())
            self.bar.update(self.task, completed=completed, description=text, refresh=True)


def print_table(results: list[Done], raw_text: bool, quiet: bool) -> None:
    """The attributes of all results as one table; with several, a first column names the source."""
    spools = [(_title(entry), spool) for entry, spool in results if spool is not None]
    if not spools:
        return
    added = spools[0][1].added
    own = [_distinct([field.name for field in spool.fields]) for _, spool in spools]
    names = [*dict.fromkeys(name for each in own for name in each if name not in added), *added]
    header = _distinct([*names, "source"])[-1:] * (len(results) > 1) + names

    def batches() -> Iterator[list[pa.Array]]:
        for (title, spool), present in zip(spools, own):
            for batch in spool.batches():
                columns = dict(zip(present, batch.columns))
                source = [pa.repeat(printable(title), len(batch))] * (len(results) > 1)
                yield source + [columns.get(name, pa.nulls(len(batch))) for name in names]

    if sys.stdout.isatty():
        _print_aligned(header, batches)
        return
    lines = CsvLines(raw_text)
    sys.stdout.buffer.write(lines.header(header))
    for columns in batches():
        sys.stdout.buffer.write(lines.rows(columns))
    sys.stdout.flush()
    for notice in lines.notices if not quiet else ():
        say(notice)


def _print_aligned(header: list[str], batches: Any) -> None:
    from rich.cells import cell_len

    def rows() -> Iterator[tuple[str, ...]]:
        yield tuple(map(printable, header))
        for columns in batches():
            yield from zip(*map(_cells, columns))

    numeric = [_is_number(column) for column in next(batches(), [])] or [False] * len(header)
    widths = [0] * len(header)
    for row in rows():
        widths = [max(width, cell_len(cell)) for width, cell in zip(widths, row)]
    for row in rows():
        gaps = [" " * (width - cell_len(cell)) for width, cell in zip(widths, row)]
        cells = (
            gap + cell if right else cell + gap for gap, cell, right in zip(gaps, row, numeric)
        )
        print("  ".join(cells).rstrip())


def _is_number(column: pa.Array) -> bool:
    return bool(pa.types.is_floating(column.type) or pa.types.is_integer(column.type))


def _cells(column: pa.Array) -> list[str]:
    if pa.types.is_floating(column.type):
        values = column.to_pylist()
        return [
            "" if v is None else f"{v:,.1f}" if 1e3 <= abs(v) < 1e16 else f"{v:.8g}" for v in values
        ]
    texts = (printable(text or "") for text in as_text(column).to_pylist())
    return [text if len(text) <= WIDEST_CELL else f"{text[: WIDEST_CELL - 3]}..." for text in texts]


def _distinct(names: list[str]) -> list[str]:
    result: list[str] = []
    for name in names:
        result.append(
            numbered(name, {n.lower() for n in (*names, *result)}) if name in result else name
        )
    return result


def _title(entry: Entry) -> str:
    return entry.input if entry.layer is None else f"{entry.input} ({entry.layer})"
