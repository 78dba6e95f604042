"""Puts layers into a GeoPackage, at a cost for each that does not grow with the file.

GDAL studies every table of a GeoPackage each time it opens one, and pyogrio opens it for each
layer. So GDAL writes a layer in a file of its own, the *part*, and SQLite copies the part's tables.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ...core.errors import HullError
from .geopackage import address, connect, edit_internals, quoted
from .replacing import OldLayer, drop_layers, restore_descriptions

_CRS_TABLE = "gpkg_spatial_ref_sys"
# The format's own tables that have a row for each layer.
_REGISTERS = ("gpkg_contents", "gpkg_geometry_columns", "gpkg_ogr_contents")
_HEADER_PRAGMAS = ("encoding", "application_id", "user_version")


class Assembly(ExitStack):
    """A GeoPackage in a staging folder, which need not exist yet. It is whole after `finish`.

    `replaced` are its layers that will be written again.
    """

    def __init__(self, path: Path, replaced: Collection[str]) -> None:
        super().__init__()
        self.path, self.replaced = path, replaced
        self._database: sqlite3.Connection | None = None
        self._old: dict[str, OldLayer] = {}
        self._triggers: list[tuple[str, str, str]] = []  # each one's name, table and SQL

    @contextmanager
    def adding(self, layer: str, notices: list[str]) -> Iterator[Path]:
        """Gives the file to write the layer in. Adds to `notices` what became of an old layer."""
        if not self.path.exists():
            yield self.path
            return
        database, part = self._opened(), self.path.with_name("part.gpkg")
        _start_part(database, part)
        yield part
        database.execute("ATTACH ? AS part", [address(part, "mode=ro")])
        database.execute("BEGIN")
        _copy_part(database, layer)
        self._triggers += database.execute(
            "SELECT name, tbl_name, sql FROM part.sqlite_master WHERE type = 'trigger'"
        )
        if layer in self._old:
            notices += restore_descriptions(database, self._old[layer])
        database.execute("COMMIT")
        database.execute("DETACH part")
        part.unlink()

    def finish(self) -> None:
        """Add the triggers, nine to a layer. Each CREATE TRIGGER would search the whole schema."""
        if database := self._database:
            database.execute("BEGIN")
            insert = "INSERT INTO sqlite_master VALUES ('trigger', ?, ?, 0, ?)"
            present = database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
            names = [name.lower() for name, *_ in (*present, *self._triggers)]
            # A name that is there twice would spoil the file, and only CREATE refuses that.
            if len(set(names)) < len(names) or not edit_internals(database, insert, self._triggers):
                for _, _, sql in self._triggers:
                    database.execute(sql)
            database.execute("COMMIT")
            # Closing would fold in a write-ahead log too, but would not say if that failed.
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")

    def _opened(self) -> sqlite3.Connection:
        if self._database is None:
            self._database = self.enter_context(connect(self.path, "mode=rw"))
            # Publishing waits for the disk. With foreign keys on, a drop could cascade.
            for setting in ("synchronous", "foreign_keys", "secure_delete"):
                self._database.execute(f"PRAGMA {setting} = OFF")
            self._old = drop_layers(self._database, self.replaced) if self.replaced else {}
        return self._database


def _start_part(database: sqlite3.Connection, part: Path) -> None:
    """Make a GeoPackage with no layers, but with the version and the CRSs of `database`.

    Each geometry holds the number of its CRS, so GDAL must choose that number among the same ones.
    """
    with connect(part, "mode=rwc") as new:
        new.execute("PRAGMA synchronous = OFF")
        for name in _HEADER_PRAGMAS:
            (value,) = database.execute(f"PRAGMA {name}").fetchone()
            new.execute(f"PRAGMA {name} = {value!r}")
        new.execute("BEGIN")
        for sql in _own_tables(database, "main", _CRS_TABLE, *_REGISTERS).values():
            new.execute(sql)
        rows = database.execute(f"SELECT * FROM {_CRS_TABLE}")
        marks = ", ".join("?" * len(rows.description))
        new.executemany(f"INSERT INTO {_CRS_TABLE} VALUES ({marks})", rows)
        new.execute("COMMIT")


def _own_tables(database: sqlite3.Connection, schema: str, *names: str) -> dict[str, str]:
    """The SQL that made each of these tables of the format, if it is there."""
    marks = ", ".join("?" * len(names))
    query = f"SELECT name, sql FROM {schema}.sqlite_master WHERE name IN ({marks})"
    return dict(database.execute(query, names))


def _copy_part(database: sqlite3.Connection, layer: str) -> None:
    tables = dict(database.execute("SELECT name, sql FROM part.sqlite_master WHERE type = 'table'"))
    tables.pop("sqlite_sequence", None)  # which SQLite keeps up itself
    own = {name: tables.pop(name) for name in list(tables) if name.startswith("gpkg_")}
    _copy_registers(database, own)
    _copy_layer(database, layer, tables)


def _copy_layer(database: sqlite3.Connection, layer: str, tables: dict[str, str]) -> None:
    """Copy the layer's table, and its spatial index if it has one."""
    indexes = [name for name, sql in tables.items() if sql.startswith("CREATE VIRTUAL")]
    for name in (layer, *indexes):
        database.execute(tables[name])
    _copy_rows(database, layer)
    for index in indexes:
        # Copying the tables behind an R-tree is far faster than building the tree again.
        if edit_internals(database, f"DELETE FROM main.{quoted(f'{index}_node')}"):
            for ending in ("node", "parent", "rowid"):
                _copy_rows(database, f"{index}_{ending}")
        else:
            _copy_rows(database, index)


def _copy_rows(database: sqlite3.Connection, table: str) -> None:
    database.execute(f"INSERT INTO main.{quoted(table)} SELECT * FROM part.{quoted(table)}")


def _copy_registers(database: sqlite3.Connection, own: dict[str, str]) -> None:
    """Copy the part's rows in the format's own tables, for which `own` has the SQL."""
    crss = "SELECT srs_id, definition FROM {}." + _CRS_TABLE
    if database.execute(f"{crss.format('main')} EXCEPT {crss.format('part')}").fetchall():
        # pyogrio starts a new file, and says nothing, if GDAL cannot open the one that it gets.
        raise HullError("GDAL cannot add to the GeoPackage that is there. Choose another output.")
    present = _own_tables(database, "main", *own)
    if present[_CRS_TABLE] != own[_CRS_TABLE]:  # GDAL added a column, for a CRS that needs WKT 2
        database.execute(f"DROP TABLE main.{_CRS_TABLE}")
        del present[_CRS_TABLE]
    for name in own.keys() - present.keys():
        database.execute(own[name])
    database.execute(f"INSERT OR IGNORE INTO main.{_CRS_TABLE} SELECT * FROM part.{_CRS_TABLE}")
    # A title must be unique, and another layer may have this one's name as its title.
    database.execute(
        "INSERT INTO main.gpkg_contents (table_name, data_type, identifier, description, "
        "last_change, min_x, min_y, max_x, max_y, srs_id) SELECT table_name, data_type, "
        "CASE WHEN identifier IN (SELECT identifier FROM main.gpkg_contents) THEN NULL "
        "ELSE identifier END, description, last_change, min_x, min_y, max_x, max_y, srs_id "
        "FROM part.gpkg_contents"
    )
    for name in own.keys() & _REGISTERS[1:]:
        database.execute(f"INSERT OR REPLACE INTO main.{name} SELECT * FROM part.{name}")
    if "gpkg_extensions" in own:
        key = "table_name, column_name, extension_name"
        database.execute(
            f"INSERT INTO main.gpkg_extensions ({key}, definition, scope) SELECT {key}, "
            "definition, scope FROM part.gpkg_extensions AS new WHERE NOT EXISTS (SELECT 1 FROM "
            f"main.gpkg_extensions WHERE ({key}) IS "
            "(new.table_name, new.column_name, new.extension_name))"
        )
    if "gpkg_metadata" in own:
        last = database.execute("SELECT ifnull(max(id), 0) FROM main.gpkg_metadata").fetchone()
        fields = "md_scope, md_standard_uri, mime_type, metadata"
        database.execute(
            f"INSERT INTO main.gpkg_metadata (id, {fields}) "
            f"SELECT id + ?, {fields} FROM part.gpkg_metadata",
            last,
        )
        fields = "reference_scope, table_name, timestamp"
        database.execute(
            f"INSERT INTO main.gpkg_metadata_reference (md_file_id, {fields}) "
            f"SELECT md_file_id + ?, {fields} FROM part.gpkg_metadata_reference",
            last,
        )
