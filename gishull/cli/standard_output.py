"""`-o -`: one result with its geometry, on standard output."""

from __future__ import annotations

import shutil
import sys
from pathlib import Path

from ..core.errors import HullError
from ..files.batch.recording import recording
from ..files.batch.run import Batch
from ..files.batch.task import Done
from ..files.disk.scratch import fresh_path
from ..files.formats.extensions import writable
from ..files.formats.gdal import configured
from ..files.outputs.report import OK
from ..files.settings import Settings
from ..files.writers import write

_FORMATS = ("geojson", "json", "csv")


class StandardOutput:
    """The result is written whole to a file first, so that a failure sends nothing."""

    def __init__(self, format: str | None) -> None:
        self._suffix = writable(format or _FORMATS[0])
        self._written: Path | None = None
        if self._suffix not in _FORMATS:
            raise HullError(f"-o - writes GeoJSON or CSV. For {format}, name a file with -o.")

    def require_one_input(self, batch: Batch) -> None:
        if len(batch.targets) > 1 and not batch.settings.merge:
            raise HullError("-o - writes one layer. Give one input, or join them with --merge.")

    def prepare(self, outcome: list[Done], settings: Settings, scratch: Path) -> None:
        """Write an input's result, and note in its entry how that went."""
        several = sum(spool is not None or bool(entry.error) for entry, spool in outcome) > 1
        for entry, spool in outcome:
            if spool is None:
                continue
            if several:
                entry.fail("-o - writes one layer. Choose with --layer, or join them with --merge.")
                continue
            path = fresh_path(scratch, f".{self._suffix}")
            with recording(entry, path), configured():
                entry.notices += write(spool, path, settings.operation, settings.raw_text)
            if entry.status == OK:
                entry.output, self._written = "stdout", path

    def send(self) -> None:
        if self._written is not None:
            with self._written.open("rb") as file:
                shutil.copyfileobj(file, sys.stdout.buffer)
            sys.stdout.flush()
