"""What the `meta.xml` of a Darwin Core archive says of the text files beside it."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import NamedTuple
from xml.etree import ElementTree

from ...core.errors import HullError
from .extensions import DELIMITED, WORKSHEET_COLUMNS, extension

DESCRIPTOR = "meta.xml"
LARGEST_DESCRIPTOR_BYTES = 2**22
_CORE_SUFFIXES = (*DELIMITED, "tab", "dat", "")
_FOLDERS_ABOVE = 2  # how many folders are searched for a file's descriptor, from its own upward


class Core(NamedTuple):
    """The table of records. The archive's other tables only add details to its rows."""

    files: list[PurePosixPath]  # from the descriptor's folder
    other_files: list[PurePosixPath]
    encoding: str | None  # None for UTF-8
    separator: str
    quote: str
    header_lines: int
    names: dict[int, str]  # by position
    defaults: dict[int, str]  # for blank cells, by position
    constants: dict[str, str]  # fields that have no column, but one value for all rows
    date_format: str

    def require_readable(self) -> None:
        if len(self.separator) != 1 or self.quote not in ("", '"'):
            raise HullError(
                f"Its {DESCRIPTOR} gives the separator {self.separator!r} and the quote "
                f"{self.quote!r}, which gishull does not read. Save the table as CSV."
            )
        if not all(0 <= position < WORKSHEET_COLUMNS for position in self.names):
            raise HullError(f"Its {DESCRIPTOR} has a field at an impossible index. Correct that.")


def parse_descriptor(content: bytes) -> Core | None:
    """The core that a `meta.xml` describes, or None if the file is not Darwin Core's."""
    try:
        root = ElementTree.fromstring(content)
        core = root.find("{*}core")
        return None if core is None else _described(core, root.findall("{*}extension"))
    except (ElementTree.ParseError, LookupError, ValueError):
        return None


def described_in(folder: Path) -> Core | None:
    descriptor = folder / DESCRIPTOR
    try:
        if not descriptor.is_file():
            return None
        with descriptor.open("rb") as file:
            return parse_descriptor(file.read(LARGEST_DESCRIPTOR_BYTES))
    except OSError:
        return None


def core_of(path: Path) -> Core | None:
    """How to read this file, if it is an archive's core or the descriptor that stands for that."""
    if path.name == DESCRIPTOR:
        return described_in(path.parent)
    return next((core for core, name in _described_above(path) if name in core.files), None)


def is_whole_core(path: Path, core: Core) -> bool:
    """Whether it is the archive's input: the core's only file, or else the descriptor."""
    return (path.name == DESCRIPTOR) == (len(core.files) > 1)


def is_extension_table(path: Path) -> bool:
    return any(name in core.other_files for core, name in _described_above(path))


def core_files(descriptor: Path, core: Core) -> list[Path]:
    paths = [descriptor.parent / name for name in core.files]
    for name, path in zip(core.files, paths):
        is_outside = PureWindowsPath(name).anchor or ".." in PureWindowsPath(name).parts
        if is_outside or not path.is_file():
            raise HullError(f"Its core file {name} is not in its folder. Copy it there too.")
    if not paths:
        raise HullError("It names no core file. Give the table itself.")
    return paths


def _described_above(path: Path) -> Iterator[tuple[Core, PurePosixPath]]:
    """What each descriptor above a file says, with the name by which it would know the file."""
    for folder in path.parents[:_FOLDERS_ABOVE] if extension(path) in _CORE_SUFFIXES else ():
        if core := described_in(folder):
            yield core, PurePosixPath(path.relative_to(folder).as_posix())


def left_aside_in(folder: Path) -> dict[Path, str]:
    """Notices for an archive's tables other than its core, and for a core that is missing."""
    core = described_in(folder)
    if core is None:
        return {}
    notices = {
        folder / name: "It adds details to a Darwin Core archive, of which only the core is read."
        for name in core.other_files
        if name.suffix.lower() != ".txt"  # which is passed over in any folder
    }
    # A core of several files is read through its descriptor, which fails if one is missing.
    if len(core.files) == 1 and not os.path.exists(folder / (only := core.files[0])):
        notices[folder / DESCRIPTOR] = f"Its core file {only} is not here. Copy it here too."
    return notices


def _described(core: ElementTree.Element, extensions: list[ElementTree.Element]) -> Core:
    names, defaults, constants = {}, {}, {}
    for field in [*core.findall("{*}id"), *core.findall("{*}field")]:
        # A term is an address, whose last part is its name.
        name = re.split("[/#:]", field.get("term", "id").strip())[-1]
        default = field.get("default", "").strip()
        if index := field.get("index"):
            names[int(index)] = name
            if default:
                defaults[int(index)] = default
        elif default:
            constants[name] = default
    encoding = core.get("encoding", "")
    separator = core.get("fieldsTerminatedBy") or ","
    return Core(
        list(dict.fromkeys(_locations(core))),
        [path for extension in extensions for path in _locations(extension)],
        None if encoding.lower() in ("", "utf-8", "utf8") else encoding,
        # XML turns a tab in an attribute into a space.
        "\t" if separator in (r"\t", " ") else separator,
        core.get("fieldsEnclosedBy", '"'),
        int(core.get("ignoreHeaderLines") or 0),
        names,
        defaults,
        constants,
        core.get("dateFormat", ""),
    )


def _locations(table: ElementTree.Element) -> list[PurePosixPath]:
    return [PurePosixPath((each.text or "").strip()) for each in table.findall(".//{*}location")]
