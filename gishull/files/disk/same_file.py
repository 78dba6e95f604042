"""Tells whether two paths are one file, however each is spelled."""

from __future__ import annotations

import os
import unicodedata
from collections.abc import Iterable
from pathlib import Path

FileId = tuple[int, int]  # the device, and the file's number on it


class FileSet:
    """Files that need not exist yet. In doubt a path is among them, so that none is overwritten.

    A file that exists is known by its identity, whatever leads to it. Each is also known by its
    folded path, since it may be missing or be replaced, and some file systems give no identities.
    """

    def __init__(self, paths: Iterable[Path]) -> None:
        keys_by_file = list(map(_keys_of, paths))
        self._keys = {key for keys in keys_by_file for key in keys}
        self._count = len(keys_by_file)

    def __len__(self) -> int:
        return self._count

    def __contains__(self, path: Path) -> bool:
        return not self._keys.isdisjoint(_keys_of(path))


def folded(name: str) -> str:
    """Equal for names that differ only in letter case or Unicode form, which macOS takes for one.

    It is Unicode's canonical caseless match, composed again.
    """
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", name).casefold())


def place_of(path: Path) -> object:
    """Equal for paths that surely lead to one entry of one folder. In doubt it differs.

    Hard links under other names differ too, since the files that go with each may.
    """
    real = os.path.realpath(path)
    folder, name = os.path.split(real)
    ids = _file_id(folder), _file_id(real)
    return (*ids, folded(name)) if all(ids) else real


def _keys_of(path: Path) -> list[str | FileId]:
    spelling, file_id = folded(os.path.realpath(path)), _file_id(path)
    return [spelling, file_id] if file_id else [spelling]


def _file_id(path: Path | str) -> FileId | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    # Some network drives number every file 0.
    return (status.st_dev, status.st_ino) if status.st_ino else None
