"""The temporary folder of a batch."""

from __future__ import annotations

import glob
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO
from uuid import uuid4

PREFIX = "gishull-"
LOCK_FILE = ".gishull-in-use"  # held for as long as any process of the batch lives


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Gives a new temporary folder, after removing any that killed batches left behind."""
    pattern = os.path.join(glob.escape(tempfile.gettempdir()), f"{PREFIX}*", LOCK_FILE)
    for lock_file in glob.glob(pattern):
        with suppress(OSError):
            _require_abandoned(Path(lock_file))
            shutil.rmtree(Path(lock_file).parent)
    with (
        tempfile.TemporaryDirectory(prefix=PREFIX, ignore_cleanup_errors=True) as folder,
        _hold_lock(Path(folder, LOCK_FILE)),
    ):
        yield Path(folder)


def fresh_path(folder: Path, suffix: str = "") -> Path:
    return folder / f"{uuid4().hex}{suffix}"


def clear(folder: Path) -> bool:
    """Empty a folder, which is cheaper than making a new one for each input.

    Returns whether the folder is now empty. Anything left is removed when the batch ends.
    """
    try:
        entries = list(os.scandir(folder))
    except OSError:
        return False
    removed = 0
    for entry in entries:
        with suppress(OSError):
            (shutil.rmtree if entry.is_dir(follow_symlinks=False) else os.unlink)(entry.path)
            removed += 1
    return removed == len(entries)


if sys.platform == "win32":

    def _hold_lock(lock_file: Path) -> BinaryIO:
        return lock_file.open("wb")

    def _require_abandoned(lock_file: Path) -> None:
        lock_file.unlink()  # which Windows refuses while the file is open

else:
    import fcntl

    def _hold_lock(lock_file: Path) -> BinaryIO:
        # The file gets its name only once it is locked, or another batch could take the folder for
        # abandoned. Where files cannot be locked it is never named, so the folder is left alone.
        unnamed = fresh_path(lock_file.parent)
        file = unnamed.open("wb")
        with suppress(OSError):
            fcntl.flock(file, fcntl.LOCK_EX)
            unnamed.rename(lock_file)
        return file

    def _require_abandoned(lock_file: Path) -> None:
        """Raises OSError unless the folder is this user's, and its batch is gone."""
        if lock_file.parent.lstat().st_uid != os.getuid():
            raise PermissionError
        with lock_file.open("rb+") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
