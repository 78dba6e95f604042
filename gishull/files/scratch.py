"""The temporary folder of a batch."""

from __future__ import annotations

import os
import shutil
from contextlib import suppress
from pathlib import Path
from uuid import uuid4


def fresh_path(folder: Path, suffix: str = "") -> Path:
    return folder / f"{uuid4().hex}{suffix}"


def clear(folder: Path) -> None:
    """Cheaper than a new folder for each input. What stays goes when the batch ends."""
    with suppress(OSError):
        for entry in list(os.scandir(folder)):
            (shutil.rmtree if entry.is_dir(follow_symlinks=False) else os.unlink)(entry.path)
