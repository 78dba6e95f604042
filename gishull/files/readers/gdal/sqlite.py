"""Prepares a GeoPackage or another SQLite database, so that reading it touches no other file."""

from __future__ import annotations

import re
import shutil
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from ....core.errors import HullError
from ...disk.scratch import fresh_path
from ...formats.extensions import SQLITE_HEADER
from ...formats.gdal import gdal_safe_path
from ...layers.layer import PassedOver
from .errors import damaged

_WRITE_VERSION_AT = 18
_WRITE_AHEAD = b"\x02"
_LOGS = ("-wal", "-journal")
# The modules of GDAL and SpatiaLite whose tables are really other files or servers.
_OUTSIDE_MODULES = re.compile(
    r"\bVirtual(OGR|Shape|Dbf|Text|XL|GeoJSON|Postgres|PostGIS)\b[^(]*\(", re.IGNORECASE
)


def safe_database(path: Path, scratch: Path) -> Path:
    """The path at which GDAL may open the file. If it is not SQLite's, GDAL is left to judge."""
    with path.open("rb") as file:
        header = file.read(_WRITE_VERSION_AT + 1)
    if not header.startswith(SQLITE_HEADER):
        return gdal_safe_path(path, scratch)
    logs = {end: log for end in _LOGS if (log := Path(f"{path.resolve()}{end}")).is_file()}
    try:
        # Even to read, SQLite makes files beside a database that has a write-ahead log.
        if header.endswith(_WRITE_AHEAD) or any(log.stat().st_size for log in logs.values()):
            path = _settled_copy(path, logs, scratch)
        with _read_only(path) as database:
            database.text_factory = lambda text: text.decode(errors="replace")
            _require_own_vectors(database)
    except sqlite3.Error as error:
        if "locked" in str(error):
            raise HullError("Another program is writing to it. Close it there first.") from error
        if "malformed" in str(error) or "not a database" in str(error):
            raise damaged(f"SQLite cannot read it ({error})") from error
        raise OSError(str(error)) from error
    return gdal_safe_path(path, scratch)


def key_range(path: Path, table: str) -> tuple[int, int] | None:
    """The least and greatest key of a table, which its index gives at once. None for a view."""
    is_table = "SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ?"
    quoted = table.replace('"', '""')
    with _read_only(path) as database, suppress(sqlite3.Error):
        if database.execute(is_table, [table]).fetchone():
            least, greatest = (
                database.execute(f'SELECT {end}(fid) FROM "{quoted}"').fetchone()[0]
                for end in ("min", "max")
            )
            return least, greatest
    return None


def _read_only(path: Path) -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True))


def _settled_copy(path: Path, logs: dict[str, Path], scratch: Path) -> Path:
    """A copy with the changes that its logs have committed, and without the others."""
    copy = fresh_path(scratch, path.suffix)
    shutil.copyfile(path, copy)
    for end, log in logs.items():
        shutil.copyfile(log, f"{copy}{end}")
    with closing(sqlite3.connect(copy)) as database:
        database.execute("PRAGMA journal_mode = DELETE")
    return copy


def _require_own_vectors(database: sqlite3.Connection) -> None:
    tables = database.execute("SELECT name, sql FROM sqlite_master WHERE type = 'table'").fetchall()
    outside = [
        name
        for name, sql in tables
        if re.match(r"\W*CREATE\b(?!\s+TABLE)", sql or "", re.IGNORECASE)
        and _OUTSIDE_MODULES.search(sql)
    ]
    if outside:
        raise HullError(
            f"It has virtual tables that only point to other data: {', '.join(outside)}. "
            "Give that data itself, or export the other layers to a GeoPackage."
        )
    if any(name == "gpkg_contents" for name, _ in tables):
        kinds = {kind for (kind,) in database.execute("SELECT data_type FROM gpkg_contents")}
        if kinds and kinds <= {"tiles", "2d-gridded-coverage"}:
            raise PassedOver("It holds only rasters, and gishull reads only vector layers.")
