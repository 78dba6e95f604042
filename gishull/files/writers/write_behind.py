"""Sends a large file to the disk while its later bytes are still being made."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

# The thread is handed this much at a time, so a smaller file needs none. At most two lots are held.
LOT_BYTES = 4 * 2**20


@contextmanager
def writing_behind(path: Path) -> Iterator[Sink]:
    """A new file, to be written from start to end. Errors come by the end of the block."""
    with path.open("wb") as file, ThreadPoolExecutor(1) as pool:
        sink = Sink(file, pool)
        yield sink
        sink.finish()


class Sink:
    """The few methods of a file that Arrow calls in order to write."""

    closed = False

    def __init__(self, file: BinaryIO, pool: ThreadPoolExecutor) -> None:
        self._file, self._pool = file, pool
        self._storing: Future[None] | None = None
        self._pending: list[bytes] = []
        self._pending_start = self._size = 0

    def write(self, data: bytes | memoryview) -> None:
        self._pending.append(bytes(data))  # the caller may use its buffer again
        self._size += len(self._pending[-1])
        if self._size - self._pending_start >= LOT_BYTES:
            self._wait()
            self._storing = self._pool.submit(self._store, self._pending, self._pending_start)
            self._pending, self._pending_start = [], self._size

    def finish(self) -> None:
        self._wait()
        self._file.writelines(self._pending)

    def _wait(self) -> None:
        if self._storing is not None:
            self._storing.result()

    def _store(self, pieces: list[bytes], start: int) -> None:
        self._file.writelines(pieces)
        if sys.platform == "linux":
            # This hint starts the writing to the disk, which leaves less for `publish` to await.
            with suppress(OSError):
                os.posix_fadvise(self._file.fileno(), start, 0, os.POSIX_FADV_DONTNEED)
