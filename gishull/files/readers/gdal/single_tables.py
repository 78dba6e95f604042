"""Copies each small layer of a database that has many to a database of its own.

Each time that GDAL opens a layer, SQLite parses the definitions of all the file's tables and
triggers. For many small layers, that takes far longer than reading them.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path

from ...disk.scratch import fresh_path

# A layer with more rows than this for each of the file's layers takes longer to copy than to open.
_ROWS_PER_LAYER = 500
_OWN_ROWS = "table_name IS NULL OR table_name = :name COLLATE NOCASE"
# The tables that describe layers, in a GeoPackage and in SpatiaLite, with the rows that one needs.
_CATALOGUE = {
    "gpkg_contents": _OWN_ROWS,
    "gpkg_ogr_contents": _OWN_ROWS,
    "gpkg_geometry_columns": _OWN_ROWS,
    "gpkg_extensions": _OWN_ROWS,
    "gpkg_data_columns": _OWN_ROWS,
    "gpkg_data_column_constraints": "constraint_name IN "
    "(SELECT constraint_name FROM copy.gpkg_data_columns)",
    "gpkg_spatial_ref_sys": "srs_id IN (SELECT srs_id FROM copy.gpkg_geometry_columns)",
    "geometry_columns": "f_table_name = :name COLLATE NOCASE",
    "spatial_ref_sys": "srid IN (SELECT srid FROM copy.geometry_columns)",
}


def single_tables(path: Path, names: Sequence[str], scratch: Path) -> dict[str, Path]:
    """The copies, by layer. Any other layer, such as a view or a damaged one, is read in place."""
    copies: dict[str, Path] = {}
    uri = f"{path.absolute().as_uri()}?mode=ro"
    with (
        suppress(sqlite3.Error),
        closing(sqlite3.connect(uri, uri=True, isolation_level=None)) as database,
    ):
        plain = "SELECT name, sql FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
        tables = dict(database.execute(plain))
        for name in names if tables.keys() & {"gpkg_geometry_columns", "geometry_columns"} else ():
            with suppress(sqlite3.Error):
                if name in tables and _is_worth_copying(database, name, len(names)):
                    copy = fresh_path(scratch, path.suffix)
                    _copy(database, name, tables, copy)
                    copies[name] = copy
    return copies


def _is_worth_copying(database: sqlite3.Connection, name: str, layers: int) -> bool:
    """Only a table with an integer key is sure to keep its row ids in a copy."""
    keys = database.execute("SELECT upper(type) FROM pragma_table_info(?) WHERE pk", [name])
    beyond = f"SELECT 1 FROM {_quoted(name)} LIMIT 1 OFFSET {_ROWS_PER_LAYER * layers}"
    return keys.fetchall() == [("INTEGER",)] and not database.execute(beyond).fetchall()


def _copy(database: sqlite3.Connection, name: str, tables: dict[str, str], copy: Path) -> None:
    wanted = {table: rows for table, rows in _CATALOGUE.items() if table in tables} | {name: "1"}
    with closing(sqlite3.connect(copy, isolation_level=None)) as new:
        new.executescript("PRAGMA synchronous = OFF; PRAGMA journal_mode = OFF; BEGIN")
        for mark in ("application_id", "user_version"):
            new.execute(f"PRAGMA {mark} = {database.execute(f'PRAGMA {mark}').fetchone()[0]}")
        for table in wanted:
            new.execute(tables[table])
        new.execute("COMMIT")
    database.execute("ATTACH ? AS copy", [copy.absolute().as_uri()])
    try:
        database.execute("PRAGMA copy.synchronous = OFF")
        database.execute("PRAGMA copy.journal_mode = OFF").fetchall()
        for table, rows in wanted.items():
            both = f"copy.{_quoted(table)} SELECT * FROM main.{_quoted(table)}"
            database.execute(f"INSERT INTO {both} WHERE {rows}", {"name": name})
    finally:
        database.execute("DETACH copy")


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
