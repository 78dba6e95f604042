"""Gives distinct names to the output files of a batch, and to the layers within them."""

from __future__ import annotations

import re
import string
from collections import Counter
from pathlib import Path
from typing import Callable

from ...core.columns.names import numbered
from ..disk.same_file import folded
from ..formats.extensions import extension, stem_of
from ..inputs.discovery import Input

_LONGEST_LABEL = 80  # characters; a label is only part of a file name, whose length is limited
_RESERVED_PREFIXES = ("gpkg", "sqlite_", "rtree_")  # of the tables that a GeoPackage itself uses
_RESERVED_TABLES = ("layer_styles", "ogr_empty_table")  # QGIS's and GDAL's
_REFUSED_FIRST = frozenset(string.punctuation) - {"_"}  # by GDAL, as a table's first character
_UNSTORABLE = re.compile(r"[\x00-\x1f\ud800-\udfff]+")  # control characters, undecodable bytes


def output_paths(inputs: list[Input], folder: Path, command: str, formats: list[str]) -> list[Path]:
    """The path `<stem>_<command>.<extension>` for each input.

    Inputs that would share one get their own extension added to the stem, then the name of their
    folder, and as a last resort a number.
    """
    stems = [stem_of(each.path) for each in inputs]

    def paths() -> list[Path]:
        return [
            folder / each.folder / f"{stem}_{command}.{suffix}"
            for each, stem, suffix in zip(inputs, stems, formats)
        ]

    def clashing() -> list[int]:
        names = [folded(str(path)) for path in paths()]
        uses = Counter(names)
        return [k for k, name in enumerate(names) if uses[name] > 1]

    for k in clashing():
        stems[k] += f"_{extension(inputs[k].path)}".replace(".", "_")
    for k in clashing():
        stems[k] = f"{inputs[k].path.resolve().parent.name}_{stems[k]}"
    taken = set(map(folded, stems))
    for k in clashing():
        stems[k] = _numbered_name(stems[k], taken)
        taken.add(folded(stems[k]))
    return paths()


def table_names(names: list[str], is_free: Callable[[str], bool]) -> list[str]:
    """The layers' names in a GeoPackage: their own, wherever that can be.

    SQLite ignores letter case, so no two names differ by case alone. `is_free` says
    whether the tables that the file has already allow a name.
    """
    tables: list[str] = []
    taken: set[str] = set()
    for name in names:
        table = _UNSTORABLE.sub("_", name) if name.strip() else "layer"
        if table.lower().startswith(_RESERVED_PREFIXES) or table.lower() in _RESERVED_TABLES:
            table = f"layer_{table}"
        elif table[0] in _REFUSED_FIRST:
            table = f"_{table}"
        stem = f"{table}__"
        while table.lower() in taken or not is_free(table):
            taken.add(table.lower())
            table = numbered(stem, taken)
        tables.append(table)
        taken.add(table.lower())
    return tables


def layer_labels(names: list[str]) -> list[str]:
    """Distinct names that are safe in a file name and in any format."""
    labels: list[str] = []
    taken: set[str] = set()
    for name in names:
        label = re.sub(r"[^\w-]+", "_", name).strip("_")[:_LONGEST_LABEL] or "layer"
        if label.lower().startswith(_RESERVED_PREFIXES):
            label = f"layer_{label}"
        labels.append(_numbered_name(label, taken) if folded(label) in taken else label)
        taken.add(folded(labels[-1]))
    return labels


def _numbered_name(name: str, taken: set[str]) -> str:
    """As `numbered`, for part of a file's name. `taken` holds folded names."""
    tried: set[str] = set()
    while folded(form := numbered(f"{name}__", tried)) in taken:
        tried.add(form.lower())
    return form


def layer_path(target: Path, command: str, label: str) -> Path:
    """The output for one of several layers, in a format that holds only one.

    The name is `<stem>.<label>_<command>.<extension>`. Labels have no dots, so names cannot clash.
    """
    stem = target.stem.removesuffix(f"_{command}")
    return target.with_name(f"{stem}.{label}{target.name[len(stem) :]}")
