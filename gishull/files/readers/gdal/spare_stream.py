"""Keeps the stream that gave a layer's schema open for its first reading.

GDAL parses a whole GeoJSON file each time it opens one. Only the latest stream is kept, so that
opening thousands of layers to merge them does not use up the process's file handles.
"""

from __future__ import annotations

from contextlib import ExitStack

import pyarrow as pa

_kept: dict[object, tuple[ExitStack, pa.RecordBatchReader]] = {}


def keep(owner: object, closer: ExitStack, reader: pa.RecordBatchReader) -> None:
    close()
    _kept[owner] = closer, reader


def close() -> None:
    """Let go of the kept stream's file, which Windows could not remove or replace otherwise."""
    while _kept:
        _, (closer, _) = _kept.popitem()
        closer.close()


def take(owner: object) -> tuple[ExitStack, pa.RecordBatchReader] | None:
    """The owner's stream and what closes it, unless it was taken or has made way for another."""
    return _kept.pop(owner, None)
