"""Tells whether two paths are one file, however each is spelled."""

from __future__ import annotations

import os
import unicodedata
from collections.abc import Iterable
from pathlib import Path

FileId = tuple[int, int]  # the device, and the file's number on it


class FileSet:
    """Files that need not exist yet. A doubtful path counts as a member, so is not overwritten.

    A file that exists is known by its identity, whatever leads to it. Every file is also known by
    its folded path, since it may be missing or replaced, and some file systems give no identities.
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
    """The name without differences of letter case or Unicode form, both of which macOS ignores.

    The folding is Unicode's canonical caseless match, composed again.
    """
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", name).casefold())


def place_of(path: Path) -> object:
    """A key that two paths share only if they surely lead to the same entry of the same folder.

    Hard links under other names get different keys, since each may have its own companion files.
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
