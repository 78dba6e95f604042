"""What `--skip-existing` counts as done, and how it finds the layers that a GeoPackage lacks."""

from __future__ import annotations

import json
import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from ..formats.extensions import COMPANIONS, existing_files, extension
from . import geopackage
from .naming import layer_labels, table_names

# When some layers fail, this mark goes in the metadata of each layer that is written. Without
# --overwrite, layers are added to a file only if one of the same input's layers has the mark.
INCOMPLETE_MARK = {"GISHULL_LAYERS_FAILED": "YES"}
# The tables that such a run left unwritten. An earlier run may still have written them.
_MISSING = "GISHULL_MISSING_LAYERS"
# The number of the attempt, which shows the latest of a file's marks.
_ATTEMPT = "GISHULL_ATTEMPT"

_NEEDED_PARTS = (".shp", ".shx", ".dbf")
# The files beside a main one that hold part of its data.
_DATA_PARTS = {**COMPANIONS, "gpkg": ("gpkg-wal",)}

Marks = dict[str, dict[str, str]]  # the metadata of each marked layer


class Progress(NamedTuple):
    """How far an earlier run got with an input. Each list has an item for each of its layers."""

    tables: list[str]
    finished: list[bool]


def is_done(target: Path) -> bool:
    """Whether the output is there with something in it, and if it is a shapefile, in every part."""
    if extension(target) != "shp":
        return _has_content(target)
    present = {part.suffix.lower() for part in existing_files(target) if _has_content(part)}
    return present.issuperset(_NEEDED_PARTS)


def is_newer(source: Path, target: Path) -> bool:
    """Whether any part of an input has changed since the output was written."""
    written = target.stat().st_mtime_ns
    for part in _parts_of(source):
        with suppress(OSError):
            if _has_content(part) and part.stat().st_mtime_ns > written:
                return True
    return False


def marks_in(target: Path) -> Marks:
    """The marks in a GeoPackage to which a run wrote only some layers. Other files have none."""
    marks: Marks = {}
    if extension(target) != "gpkg" or not target.is_file():
        return marks
    query = """
        SELECT table_name, metadata FROM gpkg_metadata_reference JOIN gpkg_metadata
        ON md_file_id = id WHERE reference_scope = 'table' AND metadata LIKE '%GISHULL%'
    """
    with suppress(sqlite3.Error), geopackage.connect(target, "immutable=1") as database:
        for table, text in database.execute(query):
            with suppress(ElementTree.ParseError):
                items = ElementTree.fromstring(text).iter("MDI")
                metadata = {item.get("key", ""): item.text or "" for item in items}
                if INCOMPLETE_MARK.items() <= metadata.items():
                    marks[table] = metadata
    return marks


def new_mark(missing: Sequence[str], earlier: Marks) -> dict[str, str]:
    attempt = 1 + max(map(_attempt, earlier.values()), default=0)
    return {**INCOMPLETE_MARK, _MISSING: json.dumps(missing), _ATTEMPT: str(attempt)}


def without_mark(document: str) -> str | None:
    """A document of GDAL's metadata less any mark, or None if the mark was all that it held."""
    try:
        root = ElementTree.fromstring(document)
    except ElementTree.ParseError:
        return document
    keys = (*INCOMPLETE_MARK, _MISSING, _ATTEMPT)
    marks = [(domain, item) for domain in root for item in domain if item.get("key") in keys]
    if not marks:
        return document
    for domain, item in marks:
        domain.remove(item)
    return ElementTree.tostring(root, "unicode") if any(map(len, root)) else None


def progress_in(target: Path, names: list[str]) -> Progress | None:
    """The progress with the layers called `names`, or None unless a run left them unfinished.

    A mark on any other layer is another input's.
    """
    marks, contents = marks_in(target), geopackage.contents_of(target)
    tables, labels = table_names(names, contents.allows), layer_labels(names)
    present = contents.tables
    if any(label in marks and not _attempt(marks[label]) for label in labels):
        # A mark with no count is from version 0.1, which used the labels as the tables' names.
        tables = [
            table if table in present and table not in labels else label
            for table, label in zip(tables, labels)
        ]
    own = [marks[table] for table in tables if table in marks]
    if not own:
        return None
    missing = set(json.loads(max(own, key=_attempt).get(_MISSING, "[]")))
    finished = [table.lower() in contents.taken and table not in missing for table in tables]
    return Progress(tables, finished)


def _attempt(mark: dict[str, str]) -> int:
    return int(mark.get(_ATTEMPT, 0))


def _has_content(path: Path) -> bool:
    return path.is_file() and path.stat().st_size > 0


def _parts_of(source: Path) -> Iterator[Path]:
    yield source
    for end in _DATA_PARTS.get(extension(source), ()):
        yield from (source.with_suffix(f".{spelling}") for spelling in (end, end.upper()))
    for folder, _, names in os.walk(source):
        # Merely opening a geodatabase leaves a lock file in it.
        data = (name for name in names if not (name.startswith(".") or name.endswith(".lock")))
        yield from (Path(folder, name) for name in data)
