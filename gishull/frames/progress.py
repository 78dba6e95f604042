"""Shows how far a long search has got, where a person is watching."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ..core.progress import watched_by

LINE = "gishull is searching: {:4.0%}"


@contextmanager
def progress_shown() -> Iterator[None]:
    """In one line on a terminal or in a notebook, which is wiped at the end."""
    stream, shown = sys.stderr, False
    is_watched = stream is not None and ("ipykernel" in sys.modules or stream.isatty())

    def show(share: float) -> None:
        nonlocal shown
        if is_watched:
            shown = True
            print(f"\r{LINE.format(share)}", end="", file=stream, flush=True)

    try:
        with watched_by(show):
            yield
    finally:
        if shown:
            print(f"\r{' ' * len(LINE.format(1))}\r", end="", file=stream, flush=True)
