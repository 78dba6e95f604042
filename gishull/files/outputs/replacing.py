"""What becomes of all that a GeoPackage says about a layer, when that layer is replaced.

What describes the layer, or a field that the new layer has too, is kept. What points to rows is
removed, since the same numbers now stand for other rows.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Collection
from typing import Any, NamedTuple

from ...core.errors import HullError, listing
from .geopackage import edit_internals, quoted
from .resume import without_mark

_OF_LAYER = "table_name = ? COLLATE NOCASE"
_RELATIONS = "gpkgext_relations"
# Extensions that a new layer declares again if it uses them, or whose content is dealt with here.
_KNOWN_EXTENSIONS = ("gpkg_", "gdal_", "related_tables")
_USUAL_TRIGGERS = ("rtree_", "trigger_insert_feature_count_", "trigger_delete_feature_count_")


class OldLayer(NamedTuple):
    name: str
    title: str | None
    description: str | None
    has_metadata: bool  # about the layer as a whole
    field_types: dict[str, str]
    removed: list[str]  # what went with the layer, in the words of a notice


def drop_layers(database: sqlite3.Connection, layers: Collection[str]) -> dict[str, OldLayer]:
    """Drop layers, but leave their metadata for `restore_descriptions`."""
    _require_unreferenced(database, layers)
    removed: dict[bytes, list[str]] = {_folded(layer): [] for layer in layers}
    triggers = []
    for number, kind, name, layer in database.execute(
        "SELECT rowid, type, name, tbl_name FROM sqlite_master "
        "WHERE type IN ('index', 'trigger') AND sql NOT NULL"
    ):
        table = _folded(layer)
        if table in removed and not name.startswith(_USUAL_TRIGGERS):
            removed[table].append(f"the {kind} {name!r}")
        elif table in removed and kind == "trigger":
            triggers.append(number)
    database.execute("BEGIN")
    # DROP TABLE would search the whole schema for each of a layer's triggers.
    edit_internals(database, "DELETE FROM sqlite_master WHERE rowid = ?", zip(triggers))
    database.execute("PRAGMA writable_schema = RESET")  # which reads the schema again
    old = {layer: _drop_layer(database, layer, removed[_folded(layer)]) for layer in layers}
    database.execute("COMMIT")
    return old


def _require_unreferenced(database: sqlite3.Connection, layers: Collection[str]) -> None:
    """Refuse to replace layers whose rows another table's foreign key points to."""
    replaced = set(map(_folded, layers))
    keys = database.execute(
        'SELECT name, "from", "table" FROM sqlite_master, pragma_foreign_key_list(name) '
        "WHERE type = 'table' AND rootpage"
    )
    for table, field, layer in keys.fetchall():
        if _folded(layer) in replaced and _folded(table) not in replaced:
            used = f"SELECT 1 FROM {quoted(table)} WHERE {quoted(field)} NOT NULL LIMIT 1"
            if database.execute(used).fetchall():
                raise HullError(
                    f"The layer {layer!r} cannot be replaced, since the table {table!r} has a "
                    f"foreign key to its rows, in the field {field!r}. Choose another output, or "
                    "remove those references first."
                )


def _drop_layer(database: sqlite3.Connection, layer: str, removed: list[str]) -> OldLayer:
    titles = f"SELECT identifier, description FROM main.gpkg_contents WHERE {_OF_LAYER}"
    title, description = database.execute(titles, [layer]).fetchone()
    field_types = _field_types(database, layer)
    removed += _drop_relations(database, layer)
    for (name,) in _rows(database, "gpkg_extensions", "extension_name", layer):
        if not name.startswith(_KNOWN_EXTENSIONS):
            removed.append(f"its use of the extension {name!r}")
    database.execute(f"DROP TABLE main.{quoted(layer)}")
    for (column,) in _rows(database, "gpkg_geometry_columns", "column_name", layer):
        database.execute(f"DROP TABLE IF EXISTS main.{quoted(f'rtree_{layer}_{column}')}")
    for table in ("gpkg_extensions", "gpkg_geometry_columns", "gpkg_ogr_contents", "gpkg_contents"):
        if _exists(database, table):
            database.execute(f"DELETE FROM main.{table} WHERE {_OF_LAYER}", [layer])
    _drop_marks(database, layer)
    scopes = _rows(database, "gpkg_metadata_reference", "reference_scope", layer)
    return OldLayer(layer, title, description, ("table",) in scopes, field_types, removed)


def restore_descriptions(database: sqlite3.Connection, old: OldLayer) -> list[str]:
    """Give the new layer what still applies to it. Returns notices of what was kept and removed."""
    layer, removed = old.name, list(old.removed)
    database.execute(
        f"UPDATE main.gpkg_contents SET identifier = ?, description = ? WHERE {_OF_LAYER}",
        [old.title, old.description, layer],
    )
    kept = ["title"] * (old.title not in (None, "", layer))
    kept += ["description"] * bool(old.description) + ["metadata"] * old.has_metadata
    # A field's list of allowed values, for one, would be wrong for a field of another type.
    same = dict(old.field_types.items() & _field_types(database, layer).items())
    fields = set()
    for number, field in _rows(database, "gpkg_data_columns", "rowid, column_name", layer):
        if field.lower() not in same:
            fields.add(field)
            database.execute("DELETE FROM main.gpkg_data_columns WHERE rowid = ?", [number])
    references = "rowid, md_file_id, column_name, row_id_value"
    for number, document, field, row in _rows(
        database, "gpkg_metadata_reference", references, layer
    ):
        if row is not None:
            removed.append("the metadata of single rows")
        elif field is not None and field.lower() not in same:
            fields.add(field)
        else:
            continue
        _drop_reference(database, number, document)
    if fields:
        removed.append(f"the metadata of the fields {listing(sorted(fields), len(fields))}")
    notices = []
    if kept:
        notices.append(f"Kept from the old layer {layer!r}: its {', '.join(kept)}.")
    if removed:
        gone = "; ".join(dict.fromkeys(removed))
        notices.append(f"Removed with the old layer {layer!r}: {gone}.")
    return notices


def _drop_relations(database: sqlite3.Connection, layer: str) -> list[str]:
    """Undeclare the layer's relations. Their mapping tables stay, as plain tables."""
    if not _exists(database, _RELATIONS):
        return []
    relations = database.execute(
        f"SELECT base_table_name, related_table_name, mapping_table_name FROM main.{_RELATIONS} "
        "WHERE ? COLLATE NOCASE IN (base_table_name, related_table_name, mapping_table_name)",
        [layer],
    ).fetchall()
    undeclared = [mapping for _, _, mapping in relations]
    for mapping in undeclared:
        database.execute(f"DELETE FROM main.{_RELATIONS} WHERE mapping_table_name = ?", [mapping])
    if relations and not database.execute(f"SELECT 1 FROM main.{_RELATIONS}").fetchall():
        database.execute(f"DROP TABLE main.{_RELATIONS}")  # which the standard forbids to be empty
        undeclared.append(_RELATIONS)
    if _exists(database, "gpkg_extensions"):
        database.executemany(
            f"DELETE FROM main.gpkg_extensions WHERE {_OF_LAYER} "
            "AND extension_name LIKE '%related_tables'",
            zip(undeclared),
        )
    return [
        f"the relation of {base!r} to {related!r}, whose old links are still in {mapping!r}"
        for base, related, mapping in relations
    ]


def _drop_marks(database: sqlite3.Connection, layer: str) -> None:
    """Take out of the layer's metadata the mark of a run in which other layers failed."""
    for number, document in _rows(database, "gpkg_metadata_reference", "rowid, md_file_id", layer):
        marked = "SELECT metadata FROM main.gpkg_metadata WHERE id = ? AND metadata LIKE ?"
        for (text,) in database.execute(marked, [document, "%GISHULL%"]).fetchall():
            if rest := without_mark(text):
                update = "UPDATE main.gpkg_metadata SET metadata = ? WHERE id = ?"
                database.execute(update, [rest, document])
            else:
                _drop_reference(database, number, document)


def _drop_reference(database: sqlite3.Connection, number: int, document: int) -> None:
    """Remove one reference to a metadata document, and the document unless another needs it."""
    database.execute("DELETE FROM main.gpkg_metadata_reference WHERE rowid = ?", [number])
    database.execute(
        "DELETE FROM main.gpkg_metadata WHERE id = :id AND NOT EXISTS (SELECT 1 FROM "
        "main.gpkg_metadata_reference WHERE :id IN (md_file_id, md_parent_id))",
        {"id": document},
    )


def _field_types(database: sqlite3.Connection, table: str) -> dict[str, str]:
    """Each field's name in lower case, and its type without any width."""
    fields = database.execute(f"PRAGMA main.table_info({quoted(table)})")
    return {name.lower(): kind.upper().partition("(")[0] for _, name, kind, *_ in fields}


def _folded(name: str) -> bytes:
    """A name as SQLite compares it, which ignores the case of ASCII letters only."""
    return name.encode().lower()


def _exists(database: sqlite3.Connection, table: str) -> bool:
    return bool(_field_types(database, table))


def _rows(database: sqlite3.Connection, table: str, fields: str, layer: str) -> list[Any]:
    """The layer's rows in a table that a GeoPackage may lack."""
    if not _exists(database, table):
        return []
    query = f"SELECT {fields} FROM main.{table} WHERE {_OF_LAYER}"
    return database.execute(query, [layer]).fetchall()
