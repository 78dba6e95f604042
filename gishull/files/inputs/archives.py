"""Unpacks zip archives and gzipped files into the scratch folder."""

from __future__ import annotations

import gzip
import re
import shutil
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path, PurePosixPath

from ...core.errors import HullError
from ..disk.limits import ARCHIVE_MEMBERS, allowed_bytes, require_modest_archive
from ..disk.same_file import place_of
from ..disk.scratch import fresh_path
from ..formats.darwin_core import DESCRIPTOR, LARGEST_DESCRIPTOR_BYTES, parse_descriptor
from ..formats.extensions import (
    COMPANIONS,
    GZIP_MAGIC,
    GZIPPED,
    PARQUET,
    READABLE,
    extension,
    head_of,
    stem_of,
)
from ..tables.text.layout import shows_coordinates
from .discovery import SELDOM_TABLES

_NEEDED = {*READABLE, *GZIPPED, *(end for ends in COMPANIONS.values() for end in ends)}
_NEEDED -= {*SELDOM_TABLES, "zip"}
_SNIFFED_BYTES = 4096  # as much of any other member as it takes to say what it is
_PIECE_BYTES = 2**20
_ENCRYPTED = 1  # a flag of a member


class Unpacker:
    """Unpacks one input. A KMZ or gzipped file inside it counts towards the same limits."""

    def __init__(self, path: Path, scratch: Path) -> None:
        self._packed_bytes = path.stat().st_size
        self._scratch = scratch
        self._members: list[zipfile.ZipInfo] = []

    def unpack(self, path: Path, only: str | None = None) -> Path:
        """A new folder with the archive's members, or `only` those of one extension.

        A member that will not be read is left empty, since its name is enough for a notice.
        """
        folder = fresh_path(self._scratch)
        folder.mkdir()
        try:
            with zipfile.ZipFile(path) as archive:
                members = [m for m in archive.infolist() if only in (None, _extension(m))]
                tables = _text_tables(archive, members)
                needed = [m for m in members if _is_needed(m) or m.filename in tables]
                require_modest_archive([*self._members, *needed], self._packed_bytes)
                self._members += needed
                if any(member.flag_bits & _ENCRYPTED for member in needed):
                    raise HullError("It has a password. Unpack it yourself and give the folder.")
                _extract(archive, needed, folder)
                others = [
                    m for m in members if not (_is_needed(m) or m.filename in tables or m.is_dir())
                ]
                for member in others[:ARCHIVE_MEMBERS]:
                    _stand_in(archive, member, folder)
        except (zipfile.BadZipFile, zlib.error, EOFError) as error:
            raise HullError(
                f"It is damaged, or is not a zip archive ({error}). Copy or download it again."
            ) from error
        except NotImplementedError as error:
            raise HullError(
                "It is packed by a method that gishull does not read. "
                "Unpack it yourself and give the folder."
            ) from error
        return folder

    def gunzip(self, path: Path) -> Path:
        """The file itself, with any .prj beside it as before."""
        folder = fresh_path(self._scratch)
        folder.mkdir()
        table = folder / path.stem
        with path.open("rb") as file:
            is_packed = file.read(len(GZIP_MAGIC)) == GZIP_MAGIC  # a browser may have unpacked it
        allowed = allowed_bytes(self._packed_bytes)
        room = allowed - sum(member.file_size for member in self._members)
        unpacked = zipfile.ZipInfo(table.name)
        unpacked.file_size = 0
        self._members.append(unpacked)
        try:
            with (gzip.open if is_packed else open)(path, "rb") as source, table.open("wb") as out:
                while piece := source.read(_PIECE_BYTES):
                    unpacked.file_size += out.write(piece)
                    if unpacked.file_size > room:
                        raise HullError(
                            f"It would expand past the limit of {allowed / 2**20:,.0f} MB. "
                            "If you trust it, unpack it yourself."
                        )
        except (gzip.BadGzipFile, zlib.error, EOFError) as error:
            raise HullError(f"It is damaged ({error}). Copy or download it again.") from error
        for prj in (path.with_name(f"{stem_of(path)}.{end}") for end in ("prj", "PRJ")):
            if prj.is_file():
                shutil.copyfile(prj, folder / prj.name)
        return table


def _extract(archive: zipfile.ZipFile, members: list[zipfile.ZipInfo], folder: Path) -> None:
    """Refuses members that land on one file, as names that differ only in letter case may."""
    names: dict[object, str] = {}
    for member in members:
        path = Path(archive.extract(member, folder))  # which keeps it inside the folder
        first = names.setdefault(place_of(path), member.filename)
        if first != member.filename and not member.is_dir():
            raise HullError(
                f"It holds both {first} and {member.filename}, which would be one file on this "
                "system. Rename one of them in the archive."
            )


def _text_tables(archive: zipfile.ZipFile, members: list[zipfile.ZipInfo]) -> set[str]:
    """The names of Darwin Core's descriptors and core files, and of other .txt with coordinates."""
    names: set[str] = set()
    left_aside: set[str] = set()
    readable = [member for member in members if not member.flag_bits & _ENCRYPTED]
    for member in readable:
        path = PurePosixPath(member.filename)
        if path.name == DESCRIPTOR:
            with archive.open(member) as file:
                core = parse_descriptor(file.read(LARGEST_DESCRIPTOR_BYTES))
            if core:
                names |= {member.filename, *(str(path.parent / name) for name in core.files)}
                left_aside |= {str(path.parent / name) for name in core.other_files}
    for member in readable[:ARCHIVE_MEMBERS]:
        if _extension(member) in SELDOM_TABLES and member.filename not in left_aside:
            with suppress(OSError, NotImplementedError), archive.open(member) as file:
                if shows_coordinates(head_of(file)):
                    names.add(member.filename)
    return names


def _extension(member: zipfile.ZipInfo) -> str:
    return extension(PurePosixPath(member.filename))


def _is_needed(member: zipfile.ZipInfo) -> bool:
    path = PurePosixPath(member.filename.lower())
    in_dataset = path.parent.suffix == ".gdb" or any(
        folder.suffix[1:] in PARQUET or (not path.suffix and "=" in folder.name)
        for folder in path.parents
    )
    return _extension(member) in _NEEDED or in_dataset


def _stand_in(archive: zipfile.ZipFile, member: zipfile.ZipInfo, folder: Path) -> None:
    # Only plain names are kept, so that no part can lead out of the folder on any system.
    parts = [part for part in re.split(r"[/\\]", member.filename) if part.strip(". ")]
    path = folder.joinpath(*(part.replace(":", "_") for part in parts))
    with suppress(OSError):  # a name that this system cannot hold must not stop the others
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:
            if _extension(member) == "xml" and not member.flag_bits & _ENCRYPTED:
                with archive.open(member) as content:
                    file.write(content.read(_SNIFFED_BYTES))
