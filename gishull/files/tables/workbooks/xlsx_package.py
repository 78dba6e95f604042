"""The small parts of an xlsx archive, which say where its sheets are and how to take them."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from .grid import code_digits

_CHUNK_BYTES = 2**20
_TRUE = ("1", "true")
_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_].')


class SheetPart(NamedTuple):
    name: str
    visible: bool
    member: str


class Package:
    def __init__(self, archive: ZipFile) -> None:
        main = next(
            member for kind, member in _links(archive, "").values() if kind == "officeDocument"
        )
        book, links = fromstring(archive.read(main)), _links(archive, main)
        members = dict(links.values())
        self.shared_strings = members.get("sharedStrings")
        self.from_1904 = _is_set(book, "workbookPr", "date1904")
        # Libraries that cannot calculate store 0, and ask for a recalculation.
        self.zero_is_placeholder = _is_set(book, "calcPr", "fullCalcOnLoad")
        self.sheets: list[SheetPart] = []
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            kind, member = links.get(link, ("", ""))
            if kind == "worksheet":
                visible = sheet.get("state", "visible") == "visible"
                self.sheets.append(SheetPart(sheet.attrib["name"], visible, member))
        self.code_styles: dict[int, int] = {}  # the digits of each style whose format is like 000
        self.date_styles: list[int] = []
        if "styles" in members:
            self._note_styles(fromstring(archive.read(members["styles"])))

    def _note_styles(self, styles: Element) -> None:
        patterns = {
            int(each.attrib["numFmtId"]): each.get("formatCode", "")
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        for k, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
            key = int(style.get("numFmtId", 0))
            pattern = patterns.get(key, "")
            if digits := code_digits(pattern):
                self.code_styles[k] = digits
            elif key in _BUILT_IN_DATES or set(_LITERALS.sub("", pattern).lower()) & set("dmyhs"):
                self.date_styles.append(k)


def chunks(archive: ZipFile, member: str, end: bytes) -> Iterator[bytes]:
    """A member in pieces that stop just after `end`, so that no element is cut in two."""
    pending: list[bytes] = []
    with archive.open(member) as file:
        while data := file.read(_CHUNK_BYTES):
            whole, found, rest = data.rpartition(end)
            if found:
                yield b"".join([*pending, whole, found])
                pending = []
            pending.append(rest)
    yield b"".join(pending)


def _links(archive: ZipFile, source: str) -> dict[str, tuple[str, str]]:
    """The kind and the member of each part that `source` refers to and the archive has, by id."""
    folder, name = posixpath.split(source)
    members = {member.lower(): member for member in archive.namelist()}
    listed = posixpath.join(folder, "_rels", f"{name}.rels")
    links = {}
    for link in fromstring(archive.read(members[listed.lower()])):
        target = posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"]))
        if member := members.get(target.lstrip("/").lower()):
            links[link.attrib["Id"]] = link.attrib["Type"].rpartition("/")[2], member
    return links


def _is_set(book: Element, tag: str, attribute: str) -> bool:
    return any(each.get(attribute) in _TRUE for each in book.iterfind("{*}" + tag))
