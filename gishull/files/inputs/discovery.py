"""Finds the input files behind names, folders and wildcards."""

from __future__ import annotations

import glob
import os
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from ...core.errors import HullError
from ..disk.same_file import place_of
from ..formats.darwin_core import core_of, is_extension_table, is_whole_core, left_aside_in
from ..formats.extensions import (
    GZIPPED,
    PARQUET,
    READABLE,
    SQLITE_HEADER,
    extension,
    head_of,
    json_driver,
)
from ..formats.unread import unread_among
from ..readers.arrow.parquet import part_files
from ..tables.text.layout import shows_coordinates

SELDOM_TABLES = ("txt", "txt.gz")  # inputs only if they are named, or show coordinates


class Input(NamedTuple):
    path: Path
    folder: Path  # where it lies in the tree that the output mirrors
    named: bool = False  # whether the user named it, rather than a folder or wildcard holding it
    problem: str | None = None  # why it cannot be read, if that is known already
    notice: str | None = None  # why it is not to be read, which is no failure


def find_inputs(
    names: Sequence[str], output_folder: Path | None, *, whole_datasets: bool = False
) -> list[Input]:
    """Each file once. A name that leads to none gives an input with a `problem`.

    The output folder is not searched, so that a second run does not read the first one's results.
    With `whole_datasets`, a Parquet dataset is one input and its folder is not searched either.
    """
    found: dict[object, Input] = {}
    for name in names:
        inputs = list(_inputs_of(name, output_folder, whole_datasets))
        if not inputs:
            what = f"holds no file of a known format ({', '.join(READABLE)})"
            problem = f"It {what if os.path.exists(name) else 'does not exist'}. Check the name."
            inputs = [Input(Path(name), Path(), True, problem)]
        for each in inputs:
            key = place_of(each.path)
            if key not in found or (found[key].notice and not each.notice):
                found[key] = each
    # `**` matches both a partitioned dataset and its parts, which must not be read twice.
    datasets = {each.path for each in found.values() if os.path.isdir(each.path)}
    return [each for each in found.values() if each.named or datasets.isdisjoint(each.path.parents)]


def is_dataset(path: Path, whole_datasets: bool = False) -> bool:
    """Whether something found in a folder or an archive is an input."""
    if path.name.startswith((".", "~$")):  # macOS's resource forks, Excel's locks
        return False
    suffix = extension(path)
    if os.path.isdir(path):
        return not is_folder(path, whole_datasets)
    if core := core_of(path):
        return is_whole_core(path, core)
    if suffix in SELDOM_TABLES:
        return not is_extension_table(path) and _shows_coordinates(path)
    if suffix not in READABLE and suffix not in GZIPPED:
        return False
    if suffix in ("json", "json.gz"):
        return json_driver(path) is not None
    if suffix == "db":  # which many programs use for files of their own
        return _is_sqlite(path)
    return suffix != "gdb"


def is_folder(path: Path, whole_datasets: bool = False) -> bool:
    """Whether it is a folder to search. A file geodatabase is a dataset instead."""
    datasets = ("gdb", *PARQUET) if whole_datasets else ("gdb",)
    if not path.is_dir() or extension(path) in datasets:
        return False
    return not (whole_datasets and is_partitioned(path))


def is_partitioned(folder: Path) -> bool:
    """Whether it holds Parquet files in folders named `key=value`, and no other data."""
    try:
        entries = [path for path in folder.iterdir() if not path.name.startswith((".", "_"))]
        keyed = [path for path in entries if "=" in path.name[1:] and path.is_dir()]
        if not keyed or any(path.is_dir() or is_dataset(path) for path in {*entries} - {*keyed}):
            return False
        parts, others = part_files(folder)
    except HullError:  # a Delta table, which is refused when it is opened
        return True
    except OSError:
        return False
    return bool(parts) and not any(is_dataset(p) or p.suffix == ".gdbtable" for p in others)


def walk(root: Path, skip: Path | None = None, whole_datasets: bool = False) -> Iterator[Input]:
    """The datasets under `root` in name order, leaving out the folder `skip`.

    What looks like GIS data but is not read is among them, with a notice. Links to folders are
    followed, but no folder is visited twice.
    """
    seen: set[object] = set()
    if skip and place_of(skip) != place_of(root):
        seen.add(place_of(skip))

    def visit(folder: Path) -> Iterator[Input]:
        if (place := place_of(folder)) in seen:
            return
        seen.add(place)
        within = folder.relative_to(root)
        try:
            paths = sorted(folder.iterdir())
        except OSError as error:
            yield Input(
                folder, within, problem=f"{error.strerror}. Check the folder's permissions."
            )
            return
        unread = unread_among(paths)
        left_aside = left_aside_in(folder)
        for path in paths:
            if path in left_aside:
                yield Input(path, within, notice=left_aside[path])
            elif is_dataset(path, whole_datasets):
                yield Input(path, within)
            elif path in unread:
                yield Input(path, within, notice=unread[path])
            elif is_folder(path) and not path.name.startswith((".", "__MACOSX")):
                yield from visit(path)

    return iter([Input(root, Path())]) if whole_datasets and is_partitioned(root) else visit(root)


def _inputs_of(name: str, output_folder: Path | None, whole_datasets: bool) -> Iterator[Input]:
    path = Path(name)
    if is_folder(path, whole_datasets):
        yield from walk(path, output_folder, whole_datasets)
    elif path.exists():
        # The output is named for a dataset's folder, which "." does not tell.
        yield Input(path.resolve() if path.name in ("", "..") else path, Path(), named=True)
    elif glob.has_magic(name):
        # The output mirrors the tree below the last folder before any wildcard.
        root = Path(*takewhile(lambda part: not glob.has_magic(part), path.parts))
        skip = output_folder.resolve() if output_folder else None
        unread_in = cache(_unread_in)
        for match in map(Path, sorted(glob.glob(name, recursive=True))):
            if skip and _is_inside(match, skip) and not _is_inside(root, skip):
                continue
            within = Path(os.path.relpath(match, root))
            if whole_datasets and any(extension(part) in PARQUET for part in within.parents):
                # `**` reaches inside a folder that is one dataset, which then stands for its parts.
                within = [part for part in within.parents if extension(part) in PARQUET][-1]
                match = root / within
            if is_folder(match, whole_datasets):
                inside = walk(match, skip, whole_datasets)
                yield from (each._replace(folder=within / each.folder) for each in inside)
            elif is_dataset(match, whole_datasets) or (
                extension(match) == extension(path)
                and (extension(path) in SELDOM_TABLES or core_of(match))
            ):
                yield Input(match, within.parent)
            elif notice := unread_in(match.parent).get(match):
                yield Input(match, within.parent, notice=notice)


def _is_inside(path: Path, folder: Path) -> bool:
    real = path.resolve()
    return place_of(folder) in map(place_of, (real, *real.parents))


def _unread_in(folder: Path) -> dict[Path, str]:
    try:
        return unread_among(sorted(folder.iterdir()))
    except OSError:
        return {}


def _shows_coordinates(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return shows_coordinates(head_of(file))
    except OSError:
        return False


def _is_sqlite(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(len(SQLITE_HEADER)) == SQLITE_HEADER
    except OSError:
        return True  # reading it will then fail, and be reported
