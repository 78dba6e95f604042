"""The record of a batch. Within a format version, keys are only ever added."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ...core import __version__
from .staging import publish, staged

FORMAT_VERSION = 1
OK, SKIPPED, FAILED = "ok", "skipped", "failed"
_OPTIONAL = ("rows_left_out", "merged")


@dataclass
class Entry:
    """What became of one layer of one input."""

    input: str
    layer: str | None = None
    status: str = OK
    output: str | None = None
    rows_in: int | None = None
    rows_out: int | None = None
    crs: str | None = None
    units: str | None = None
    notices: list[str] = field(default_factory=list)
    error: str | None = None
    seconds: float = 0.0
    # These two keys are in the report only where they apply.
    rows_left_out: int | None = None
    merged: list[str] | None = None

    def fail(self, cause: str) -> None:
        self.status, self.error, self.output, self.rows_out = FAILED, cause, None, None


def report_of(operation: str, entries: list[Entry], interrupted: bool = False) -> dict[str, Any]:
    inputs = [
        {
            key: value
            for key, value in asdict(entry).items()
            if value is not None or key not in _OPTIONAL
        }
        for entry in entries
    ]
    return {
        "format_version": FORMAT_VERSION,
        "gishull_version": __version__,
        "operation": operation,
        "inputs": inputs,
        **({"interrupted": True} if interrupted else {}),
    }


def is_report(path: Path) -> bool:
    """Whether the file is the report of an earlier batch, which resuming may replace."""
    try:
        return {"format_version", "gishull_version"} <= set(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return False


def save(report: dict[str, Any], path: Path) -> None:
    with staged(path) as folder:
        (folder / "report").write_text(json.dumps(report, indent=2) + "\n")
        publish(folder / "report", path)
