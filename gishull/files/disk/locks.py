"""A lock between processes, which ends with its holder however the holder dies.

filelock would leave its lock file behind, here in the user's output folder.
"""

from __future__ import annotations

import errno
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Callable, TypeVar

Result = TypeVar("Result")

_LOCK_FILE = "lock"
_RETRY_SECONDS = 0.02
# Windows refuses a file or a folder while another process removes it, or only tries to.
_PASSING_REFUSALS = 25 if sys.platform == "win32" else 0


@contextmanager
def locked_folder(folder: Path, wait: bool = True) -> Iterator[bool]:
    """Make the folder and lock it. Afterwards it is removed, if it is empty.

    Gives False on a file system that has no locks. Without `wait`, raises BlockingIOError if
    another process holds the lock.
    """
    lock_file = folder / _LOCK_FILE
    descriptor, locked = _acquire(lock_file, wait)
    try:
        yield locked
    finally:
        _release(descriptor, lock_file)
        with suppress(OSError):  # the next holder's files may be in the folder
            folder.rmdir()


def contents_of(folder: Path) -> list[Path]:
    """What a locked folder holds besides its lock."""
    names = _retry_if_refused(lambda: os.listdir(folder))
    return [folder / name for name in names if name != _LOCK_FILE]


def _acquire(lock_file: Path, wait: bool) -> tuple[int, bool]:
    """The open lock file, and whether it is locked. Retries if the last holder removed it."""
    while True:
        try:
            descriptor = _retry_if_refused(lambda: _open(lock_file))
        except FileNotFoundError:
            if any(path.is_symlink() and not path.exists() for path in lock_file.parents):
                raise
            continue
        try:
            if not _lock(descriptor, wait):
                return descriptor, False
            with suppress(FileNotFoundError):
                if os.path.samestat(os.fstat(descriptor), lock_file.stat()):
                    return descriptor, True
        except BaseException:
            os.close(descriptor)
            raise
        os.close(descriptor)


def _open(lock_file: Path) -> int:
    with suppress(FileExistsError):
        lock_file.parent.mkdir(parents=True)
    return os.open(lock_file, os.O_RDWR | os.O_CREAT, 0o666)


def _retry_if_refused(action: Callable[[], Result]) -> Result:
    for _ in range(_PASSING_REFUSALS):
        with suppress(PermissionError):
            return action()
        time.sleep(_RETRY_SECONDS)
    return action()


if sys.platform == "win32":
    import ctypes
    import msvcrt

    _LOCK_VIOLATION = 33
    _kernel32 = ctypes.WinDLL("kernel32", use_last_error=True)

    def _lock(descriptor: int, wait: bool) -> bool:
        # Unlike `msvcrt.locking`, this tells a lock that is held from a drive that has no locks.
        handle = ctypes.c_void_p(msvcrt.get_osfhandle(descriptor))
        while not _kernel32.LockFile(handle, 0, 0, 1, 0):  # the first byte
            if ctypes.get_last_error() != _LOCK_VIOLATION:
                return False
            if not wait:
                raise BlockingIOError
            time.sleep(_RETRY_SECONDS)  # Ctrl-C could not end a call that waits
        return True

    def _release(descriptor: int, lock_file: Path) -> None:
        os.close(descriptor)
        with suppress(OSError):  # Windows refuses while the next holder has it open
            lock_file.unlink()

else:
    import fcntl

    def _lock(descriptor: int, wait: bool) -> bool:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        except OSError as error:
            if error.errno in (errno.EAGAIN, errno.EACCES):
                raise BlockingIOError from None
            return False
        return True

    def _release(descriptor: int, lock_file: Path) -> None:
        with suppress(OSError):  # remove the file while it is locked, before it is anyone else's
            lock_file.unlink()
        os.close(descriptor)
