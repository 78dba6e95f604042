"""Tells whether another program has a file open, as far as the system lets on."""

from __future__ import annotations

import os
import sys
from pathlib import Path

UNKNOWN_PROGRAM = "another program"

if sys.platform == "linux":
    import fcntl
    import signal
    from contextlib import suppress

    def program_using(path: Path) -> str | None:
        """The program that has the file open, as a message names it. Other users' are not seen."""
        if _surely_unused(path):
            return None
        real_path = os.path.realpath(path)
        for process in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):  # it has ended, or is not ours to see
                if process.name != str(os.getpid()) and real_path in _open_paths(process):
                    name = (process / "comm").read_text(errors="replace").strip()
                    return f"{UNKNOWN_PROGRAM} ({name}, process {process.name})"
        return None

    def _surely_unused(path: Path) -> bool:
        """A write lease is granted only on a file that nobody else has open.

        That spares a search of every process. A refusal proves nothing, since it also comes from
        network file systems, and for files of other owners.
        """
        with suppress(OSError), path.open("rb+") as file:
            # Should the file be opened just now, the usual signal for that would end this process.
            fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)
            fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_WRLCK)
            return True
        return False

    def _open_paths(process: Path) -> set[str]:
        paths = set()
        for descriptor in os.listdir(process / "fd"):
            with suppress(OSError):
                paths.add(os.readlink(f"{process}/fd/{descriptor}"))
        return paths

else:

    def program_using(path: Path) -> str | None:
        """Windows refuses to rename a file that is open. Other systems give no sign."""
        try:
            os.rename(path, path)
        except PermissionError:
            return UNKNOWN_PROGRAM
        return None
