"""Makes output appear whole or not at all: it is written in a hidden folder, then moved."""

from __future__ import annotations

import os
import shutil
import signal
import stat
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Callable
from zlib import crc32

from ...core.errors import HullError
from ..disk.locks import contents_of, locked_folder
from ..disk.same_file import FileSet, folded
from ..formats.extensions import existing_files, extension

_WRITE_BITS = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH

_unpublished: dict[Path, ExitStack] = {}  # each folder that this process writes in, and its lock
_moving = threading.RLock()  # held while files are on their way into place
_stopped = threading.Event()


def require_free(target: Path, overwrite: bool, inputs: FileSet) -> None:
    """Refuse a target that may not be written."""
    if target in inputs:
        raise HullError(
            f"The output {target} is an input, which is never replaced. Choose another."
        )
    if target.is_dir():
        raise HullError(f"The output {target} is a folder. Choose another name.")
    existing = existing_files(target)
    if existing and not overwrite:
        raise HullError(
            f"{existing[0]} exists. Use --overwrite to replace it, or --skip-existing to resume."
        )
    for part in filter(_is_read_only, existing):
        raise HullError(f"{part} is read-only. Make it writable, or choose another output.")


def _is_read_only(path: Path) -> bool:
    """The mode is checked as well as access, because root is never denied access."""
    try:
        return not (path.stat().st_mode & _WRITE_BITS and os.access(path, os.W_OK))
    except FileNotFoundError:  # a broken link
        return False


def destination(target: Path) -> Path:
    """The file that is replaced. A GeoPackage is added to, so a link to one is followed."""
    follow = extension(target) == "gpkg" and target.is_symlink()
    return Path(os.path.realpath(target)) if follow else target


def staging_folder(target: Path) -> Path:
    """The hidden folder for a target.

    Its name is the same on every run, so that the next run clears what a killed one left.
    """
    target = destination(target)
    return target.with_name(f".gishull-{crc32(os.fsencode(folded(target.name))):08x}.partial")


@contextmanager
def staged(target: Path) -> Iterator[Path]:
    """Gives the folder to write in, and removes it afterwards.

    Runs that have the same target take turns, so each sees what the one before it published.
    """
    root = staging_folder(target)
    with ExitStack() as lock:
        if lock.enter_context(locked_folder(root)):
            _remove_folders_in(root)
        folder = root / os.urandom(4).hex()  # of its own, for a file system that has no locks
        _unpublished[folder] = lock
        try:
            folder.mkdir()
            yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)
            _unpublished.pop(folder, None)


def stop_publishing() -> None:
    """Let any move that has begun end, and allow no other. It is for a process about to exit."""
    with _moving:
        _stopped.set()


def discard_unpublished() -> None:
    """Remove what `staged` would, for a process that exits without unwinding."""
    for folder, lock in list(_unpublished.items()):
        shutil.rmtree(folder, ignore_errors=True)
        lock.close()


def clear_abandoned(target: Path) -> None:
    """Remove what a process left when it died, unless a live one has taken the folder over."""
    root = staging_folder(target)
    with suppress(OSError):
        if root.exists():
            with locked_folder(root, wait=False) as locked:
                if locked:
                    _remove_folders_in(root)


def _remove_folders_in(root: Path) -> None:
    for folder in contents_of(root):
        shutil.rmtree(folder, ignore_errors=True)


def publish(main: Path, target: Path, last_check: Callable[[], object] = lambda: None) -> None:
    """Move a file and its sidecar files into place, or on any failure leave the old ones there.

    The main file is the first to go and the last to come, so it is never there with the wrong
    sidecars. A file with no sidecars replaces the old one in a single step. `last_check` runs
    after the wait for the disk, and may raise to call the move off.
    """
    target = destination(target)
    sidecars = sorted(set(main.parent.iterdir()) - {main})
    _flush([*sidecars, main])
    last_check()
    moved: list[tuple[Path, Path]] = []

    def move(origin: Path, place: Path) -> None:
        os.replace(origin, place)
        moved.append((origin, place))

    with _uninterrupted(), _moving:
        if _stopped.is_set():
            raise SystemExit
        try:
            # Windows cannot remove a part that is open, so none is removed until all are aside.
            for number, old in enumerate(existing_files(target)):
                if os.path.isdir(old):
                    raise HullError(f"{old} is a folder. Choose another name for the output.")
                if sidecars or old != target:
                    with suppress(FileNotFoundError):  # it was listed in both letter cases
                        move(old, main.with_name(f"old-{number}"))
            for part in sidecars:
                suffix = part.suffix.upper() if target.suffix.isupper() else part.suffix
                move(part, target.with_suffix(suffix))
            os.replace(main, target)
        except BaseException:
            _move_back(moved, main.parent)
            raise


def _move_back(moved: list[tuple[Path, Path]], folder: Path) -> None:
    """Undo the moves. An old part that cannot go back is saved from the removal of `folder`."""
    saved = []
    for origin, place in reversed(moved):
        try:
            os.replace(place, origin)
        except OSError:
            if place.parent == folder:
                saved.append(place.replace(origin.with_name(f"{origin.name}.{folder.name}.old")))
    if saved:
        raise HullError(
            "The output could not be replaced, nor could all its old parts be put back. Close any "
            f"program that has it open, and give these their names again: "
            f"{', '.join(map(str, saved))}."
        )


def _flush(paths: list[Path]) -> None:
    """Wait until the files are on the disk, so that a power cut cannot publish empty ones."""
    with ExitStack() as stack:
        files = [stack.enter_context(path.open("rb+", buffering=0)) for path in paths]
        if sys.platform == "linux":
            for file in files:  # this hint starts all the writes, so that they are awaited together
                with suppress(OSError):
                    os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
        for file in files:
            os.fsync(file.fileno())


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Put off SIGINT and SIGTERM until the block ends.

    The handlers are swapped, because a signal mask binds only one thread and Windows has none.
    """
    caught: list[int] = []
    before = {}
    with suppress(ValueError):  # only the main thread may set handlers
        for stop in (signal.SIGINT, signal.SIGTERM):
            if signal.getsignal(stop) is not None:  # one set outside Python cannot be restored
                before[stop] = signal.signal(stop, lambda number, frame: caught.append(number))
    try:
        yield
    finally:
        for stop, handler in before.items():
            signal.signal(stop, handler)
        for number in caught:
            signal.raise_signal(number)


def _forget_the_original() -> None:
    """In a fork, another thread of the original may seem to be writing or moving files."""
    global _moving
    _moving = threading.RLock()
    _unpublished.clear()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_forget_the_original)
