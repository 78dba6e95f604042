"""Records warnings and errors in a report's entry, with advice that fits the cause."""

from __future__ import annotations

import errno
import os
import tempfile
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...core.errors import HullError
from ...core.threads import warnings_shown_by
from ..layers.layer import PassedOver
from ..outputs.report import SKIPPED, Entry

MOST_NOTICES = 30  # from warnings, for one layer; GDAL may give one for every row

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT)
_NOT_ALLOWED = (errno.EACCES, errno.EPERM, errno.EROFS)
_BAD_PATH = (errno.ENOENT, errno.ENOTDIR, errno.EEXIST, errno.ENAMETOOLONG, errno.ELOOP)
_OPEN_ELSEWHERE = (32, 33)  # Windows's sharing and lock violations


@contextmanager
def recording(entry: Entry, writing: Path | None = None) -> Iterator[None]:
    """Turn warnings into the entry's notices, and any error into its failure.

    `writing` is the output that the block writes. Without it, the block reads an input.
    """
    started = time.perf_counter()

    def note(message: Warning | str, category: type[Warning], *where: object) -> None:
        for_users = issubclass(category, (UserWarning, RuntimeWarning))
        if for_users and str(message) not in entry.notices and len(entry.notices) < MOST_NOTICES:
            entry.notices.append(str(message))

    with warnings.catch_warnings(), warnings_shown_by(note):
        warnings.simplefilter("always")
        try:
            yield
        except PassedOver as reason:
            entry.status = SKIPPED
            entry.notices.append(str(reason))
        except HullError as error:
            entry.fail(str(error))
        except MemoryError:
            entry.fail("Memory ran out. Use fewer --jobs, or split the file.")
        except Exception as error:
            # pyogrio adds advice on naming a driver, which a user of the command cannot follow.
            cause = str(error).split("; It might help")[0].rstrip(". \n") or type(error).__name__
            entry.fail(f"{cause}. {_advice(error, writing)}")
    entry.seconds = round(entry.seconds + time.perf_counter() - started, 3)


def _advice(error: Exception, writing: Path | None) -> str:
    if _is_one_of(error, _NO_ROOM) or "database or disk is full" in str(error):
        if writing:
            return f"Make room on the disk that holds {writing}, or choose another output."
        return (
            f"Results wait in {tempfile.gettempdir()}. Make room on that disk, or name another "
            "folder in the variable TMPDIR."
        )
    if _is_one_of(error, (errno.EFBIG,)):
        return "This disk or account limits the size of a file. Use another, or split the input."
    if getattr(error, "winerror", None) in _OPEN_ELSEWHERE:
        return "Close it in the program that has it open, and run this again."
    if _is_one_of(error, _NOT_ALLOWED):
        if writing:
            return f"Check that you may write {writing} and its folder, and that it is not open."
        return "Check the file's permissions."
    if _is_one_of(error, _BAD_PATH):
        return f"Check the path {writing}." if writing else "Check the name, or the link."
    if _is_one_of(error, (errno.EIO,)):
        return "Check that the drive is connected and sound, and run this again."
    if writing:
        return f"That stopped the writing of {writing}. Try another format."
    return "Check that the file is whole, and of the format that its extension names."


def _is_one_of(error: Exception, codes: tuple[int, ...]) -> bool:
    """GDAL and others pass on only the system's words for an error, and not its code."""
    code = getattr(error, "errno", None)
    return code in codes if code else any(os.strerror(each) in str(error) for each in codes)
