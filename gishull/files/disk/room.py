"""Asks a disk whether it is why a write failed. Libraries seldom say, or blame something else."""

from __future__ import annotations

import errno
import os
import shutil
from contextlib import suppress
from pathlib import Path

from .scratch import fresh_path

_TRIAL_BYTES = 2**20
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def lack_of_room(folder: Path, lost_bytes: int = 0) -> OSError | None:
    """The error that keeps the largest file in `folder` from growing, if there is one.

    `lost_bytes` is about how much a failed write may have given back, as a rollback does.
    """
    trial = fresh_path(folder)
    try:
        if shutil.disk_usage(folder).free < lost_bytes:
            raise OSError(errno.ENOSPC, "")
        largest = max((entry.stat().st_size for entry in os.scandir(folder)), default=0)
        # Only a write shows a quota, and only one this far in shows a limit on a file's size.
        with trial.open("wb") as file:
            file.seek(largest + lost_bytes)
            file.write(os.urandom(_TRIAL_BYTES))  # which no file system can compress
    except OSError as error:
        if error.errno in _NO_ROOM:
            return OSError(error.errno, os.strerror(error.errno))
    finally:
        with suppress(OSError):
            trial.unlink()
    return None
