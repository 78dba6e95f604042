"""What the command shows on standard error: progress, notices and the summary."""

from __future__ import annotations

import re
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from ..files.batch.task import Done
from ..files.outputs.report import FAILED, OK, SKIPPED, Entry

READING_SHARE = 0.8  # of an input's part of the progress bar; the rest is for writing

# Control characters, overrides of the text's direction, and surrogates, which cannot be encoded.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\ud800-\udfff]")
# A keyword in a message, with either its quoted value or a look at the character after the "=".
_KEYWORD = re.compile(
    r"\b(?P<name>by|plane|edges|percent|degenerate|algorithm|window|order|units|label|steps|repeats|seed)="
    r'(?:"(?P<value>\w+)"|(?=(?P<next>\S?)))'
)


def printable(text: str) -> str:
    """Spell out control characters, so that a file's content cannot steer the terminal."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0]).strip("'"), text)


def with_flag_names(message: str) -> str:
    """Respell the keywords in the library's advice as flags: `plane="local"` as `--plane local`."""
    return _KEYWORD.sub(_as_flag, message.replace("dissolve=True", "--dissolve"))


def _as_flag(keyword: re.Match[str]) -> str:
    flag = f"--{keyword['name']}"
    if keyword["value"]:
        return f"{flag} {keyword['value']}"
    value_follows = keyword["next"] not in ("", ",", ".")
    return f"{flag} " if value_follows else flag


def print_to_stderr(message: str) -> None:
    print(printable(message), file=sys.stderr)


class Display:
    """Reports on a batch as it runs, with a progress bar if standard error is a terminal."""

    def __init__(self, paths: list[Path], quiet: bool) -> None:
        self.paths = paths
        self.quiet = quiet
        self.bar: Any = None
        self.fractions_done: dict[int, float] = {}  # of the inputs under way, by number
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
            # The bar must not refresh from a thread of its own, since workers are forked while it
            # shows.
            options: Any = {"auto_refresh": False, "transient": True, "redirect_stdout": False}
            console = Console(stderr=True, soft_wrap=True)  # a flag in a notice stays fit to paste
            self.bar = progress.Progress(*columns, name, console=console, **options)
            self.task = self.bar.add_task("", total=len(self.paths))
            self.bar.start()
        return self

    def __exit__(self, *error: object) -> None:
        if self.bar:
            self.bar.stop()

    def progress(self, number: int, rows: int, total: int | None, searched: float | None) -> None:
        self.fractions_done[number] = READING_SHARE * rows / total if total else 0.0
        doing = f"{rows:,} rows" if searched is None else f"searching, {searched:.0%}"
        self._refresh(f"{printable(self.paths[number].name)}: {doing}")

    def done(self, number: int, outcome: list[Done]) -> None:
        self.fractions_done.pop(number, None)
        self.finished += 1
        if not self.quiet:
            for entry, _ in outcome:
                for notice in entry.notices:
                    print_to_stderr(f"{title_of(entry)}: {with_flag_names(notice)}")
        self._refresh(f"{self.finished:,} of {len(self.paths):,} files")

    def summary(self, entries: list[Entry]) -> None:
        for entry in entries:
            if entry.error:
                print_to_stderr(f"Failed: {title_of(entry)}: {with_flag_names(entry.error)}")
        counts = Counter(entry.status for entry in entries)
        if self.quiet:
            return
        if len(entries) > 1 or counts[SKIPPED]:
            print_to_stderr(
                f"{counts[OK]:,} done, {counts[SKIPPED]:,} skipped, {counts[FAILED]:,} failed."
            )
        elif (only := entries[0]).output:
            print_to_stderr(
                f"Wrote {only.output} (rows: {only.rows_out:,}; measures in {only.units})."
            )

    def _refresh(self, text: str) -> None:
        if self.bar:
            completed = self.finished + sum(self.fractions_done.values())
            self.bar.update(self.task, completed=completed, description=text, refresh=True)


def title_of(entry: Entry) -> str:
    return entry.input if entry.layer is None else f"{entry.input} ({entry.layer})"
