"""A GeoPackage that is there before the run, whose other tables must come through it unchanged."""

from __future__ import annotations

import os
import shutil
import sqlite3
import sys
import time
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from ...core.errors import HullError

_SQLITE_MAGIC = b"SQLite format 3\0"
_HEADER_BYTES = 100  # which hold a count of the changes made
_VECTOR_TYPES = ("features", "attributes", "aspatial")
# An indexer, or another run that only looks at the file, lets go of it within these tries.
_TRIES, _RETRY_SECONDS = 10, 0.1
UNKNOWN_PROGRAM = "another program"

if sys.platform == "linux":
    import fcntl
    import signal

    def program_using(path: Path) -> str | None:
        """The program that has the file open, as a message names it. Only this user's are seen."""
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
        """Whether Linux grants a write lease, which it does only if nobody else has the file open.

        A lease spares a search of every process. A refusal proves nothing, since it also comes
        from network file systems, and for files of other owners.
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


class Contents(NamedTuple):
    layers: list[str]  # what a GIS lists: vector layers, attribute tables and rasters
    replaceable: set[str]  # the vector layers and attribute tables
    tables: set[str]  # every table and view, those of the format itself included
    taken: set[str]  # their names in lower case

    def allows(self, name: str) -> bool:
        """Whether a layer of this name is new, or takes the place of one spelled just the same."""
        return name in self.replaceable or name.lower() not in self.taken


NOTHING = Contents([], set(), set(), set())


def address(path: Path, options: str) -> str:
    return f"file:{quote(os.fsencode(path.absolute()), safe='')}?{options}"


def connect(path: Path, options: str) -> closing[sqlite3.Connection]:
    uri = address(path, options)
    return closing(sqlite3.connect(uri, uri=True, timeout=0, isolation_level=None))


def quoted(name: str) -> str:
    """A table's or a field's name, as SQL spells it."""
    return '"' + name.replace('"', '""') + '"'


def edit_internals(database: sqlite3.Connection, sql: str, rows: Iterable[Any] = ((),)) -> bool:
    """Change a table that SQLite keeps for itself. Returns False if defensive mode bars that."""
    database.execute("PRAGMA writable_schema = ON")
    try:
        database.executemany(sql, rows)
    except sqlite3.OperationalError as error:
        if "may not be modified" not in str(error):
            raise
        return False
    finally:
        database.execute("PRAGMA writable_schema = OFF")
    return True


def is_database(path: Path) -> bool:
    return path.is_file() and _header(path).startswith(_SQLITE_MAGIC)


def contents_of(path: Path) -> Contents:
    """The contents of a database that is not open. Raises unless it is a GeoPackage or empty."""
    try:
        with connect(path, "immutable=1") as database:
            listed = "SELECT name, type FROM sqlite_master WHERE type IN ('table', 'view')"
            kinds = dict(database.execute(listed))
            if not kinds:
                return NOTHING
            if "gpkg_contents" not in kinds:
                raise HullError(
                    f"{path} is an SQLite database but no GeoPackage, and its tables would be "
                    "lost. Choose another output, or delete it."
                )
            types = dict(database.execute("SELECT table_name, data_type FROM gpkg_contents"))
    except sqlite3.Error as error:
        raise _damaged(path, error) from None
    replaceable = {n for n in types if types[n] in _VECTOR_TYPES and kinds.get(n) == "table"}
    return Contents(list(types), replaceable, set(kinds), set(map(str.lower, kinds)))


def require_closed(path: Path) -> None:
    """Refuse a database that is in use, whose user would go on with a file that has lost its name.

    A journal that a crash left is no obstacle: SQLite applies it here, and removes it.
    """
    for _ in range(_TRIES):
        user = program_using(path) or (UNKNOWN_PROGRAM if _is_locked(path) else None)
        if user is None:
            return
        time.sleep(_RETRY_SECONDS)
    raise HullError(
        f"{path} is open in {user}. Close it there and run this again, or choose another output."
    )


def version_of(path: Path) -> tuple[object, ...]:
    """A value that any edit of the database changes."""
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns, _header(path)


def copy_permissions(original: Path, copy: Path) -> None:
    """Give the copy the original's mode, access lists and owners, as far as this user may."""
    if sys.platform != "win32":
        status = original.stat()
        for owner in (-1, status.st_uid):  # only root may change more than the group
            with suppress(OSError):
                os.chown(copy, owner, status.st_gid)
    with suppress(OSError):  # some file systems have no modes
        shutil.copystat(original, copy)
        os.utime(copy)


def _is_locked(path: Path) -> bool:
    """Whether an exclusive lock is refused, as it is even for an idle user of a write-ahead log."""
    try:
        with connect(path, "mode=rw") as database:
            database.execute("PRAGMA locking_mode = EXCLUSIVE")
            database.execute("BEGIN EXCLUSIVE")
            database.execute("ROLLBACK")
    except sqlite3.Error as error:
        if "locked" not in str(error):
            raise _damaged(path, error) from None
        return True
    return False


def _header(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_HEADER_BYTES)


def _damaged(path: Path, error: sqlite3.Error) -> HullError:
    return HullError(
        f"{path} cannot be opened to keep its other layers ({error}). Choose another output, or "
        "delete it."
    )
