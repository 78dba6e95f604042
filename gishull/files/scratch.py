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
MARK = ".gishull-in-use"  # held for as long as any process of the batch lives


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Also removes the folders that killed batches left."""
    for mark in glob.glob(os.path.join(glob.escape(tempfile.gettempdir()), f"{PREFIX}*", MARK)):
        with suppress(OSError):
            _claim(Path(mark))
            shutil.rmtree(Path(mark).parent)
    with (
        tempfile.TemporaryDirectory(prefix=PREFIX, ignore_cleanup_errors=True) as folder,
        _held(Path(folder, MARK)),
    ):
        yield Path(folder)


def fresh_path(folder: Path, suffix: str = "") -> Path:
    return folder / f"{uuid4().hex}{suffix}"


def clear(folder: Path) -> None:
    """Cheaper than a new folder for each input. What stays goes when the batch ends."""
    with suppress(OSError):
        for entry in list(os.scandir(folder)):
            (shutil.rmtree if entry.is_dir(follow_symlinks=False) else os.unlink)(entry.path)


if sys.platform == "win32":

    def _held(mark: Path) -> BinaryIO:
        return mark.open("wb")

    def _claim(mark: Path) -> None:
        mark.unlink()  # which Windows refuses while the file is open

else:
    import fcntl

    def _held(mark: Path) -> BinaryIO:
        unnamed = fresh_path(mark.parent)  # until it is locked, so that nobody claims it
        file = unnamed.open("wb")
        with suppress(OSError):  # where files cannot be locked, the folder is never claimed
            fcntl.flock(file, fcntl.LOCK_EX)
            unnamed.rename(mark)
        return file

    def _claim(mark: Path) -> None:
        """Raises OSError unless the folder is this user's, and its batch is gone."""
        if mark.parent.lstat().st_uid != os.getuid():
            raise PermissionError
        with mark.open("rb+") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
