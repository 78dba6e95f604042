"""Finds the Python that workers run on.

In a program that embeds Python, such as QGIS on Windows or macOS, `sys.executable` is that program.
Running it would open a second copy, so an interpreter is chosen by its name and never by a trial.
"""

from __future__ import annotations

import multiprocessing.spawn
import os
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

from ...core.errors import HullError

NAME_ANOTHER = (
    f"Name an interpreter of Python {sys.version_info.major}.{sys.version_info.minor} with "
    "multiprocessing.set_executable, or use gdf.hull, which needs no workers."
)
_INTERPRETER_NAMES = ("python", "pypy", "platform-python")


class Interpreter(NamedTuple):
    path: str
    is_embedded: bool = False  # whether this process is some other program of its installation

    @property
    def environment(self) -> dict[str, str] | None:
        """A bundled interpreter may not find its standard library without the program's help."""
        if self.is_embedded and Path(os.__file__).is_relative_to(sys.base_prefix):
            return {"PYTHONHOME": sys.base_prefix, **os.environ}
        return None


def find_interpreter() -> Interpreter:
    """The interpreter that the caller named or runs on, or else the one of its installation."""
    program = os.fsdecode(multiprocessing.spawn.get_executable() or "")
    if program and (program != sys.executable or _is_interpreter(program)):
        return Interpreter(program)
    homes = [sys.exec_prefix, sys.base_exec_prefix, os.path.dirname(program)]
    folders = [Path(home, part) for home in homes if home for part in ("bin", "Scripts", "")]
    major, minor = sys.version_info[:2]
    ending = ".exe" if sys.platform == "win32" else ""
    for name in (f"python{major}.{minor}", f"python{major}", "python"):
        for folder in folders:
            if path := shutil.which(str(folder.absolute() / f"{name}{ending}")):
                return Interpreter(path, is_embedded=True)
    raise HullError(
        f"Files are done in worker processes, but {program or 'this program'} is not a Python "
        f"interpreter, and there is none in its installation. {NAME_ANOTHER}"
    )


def _is_interpreter(program: str) -> bool:
    names = (os.path.basename(path).lower() for path in (program, os.path.realpath(program)))
    return any(name.startswith(_INTERPRETER_NAMES) for name in names)
