"""Tells a workbook's format from its content, and says what to do with one that cannot be read."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZipFile

from ....core.errors import HullError
from ...disk import limits
from ...formats.extensions import extension
from ..cells import COMPLAINT_CHARACTERS
from .grid import Allowance, Sheet
from .ods import ods_sheets
from .xlsx import xlsx_sheets

_SNIFFED_BYTES = 4096
_ZIP = b"PK"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"  # holds an xls, or an xlsx that is encrypted
_BARE_XLS = (b"\x09\x00", b"\x09\x02", b"\x09\x04", b"\x09\x08")  # as old programs write it
_UTF16_MARKS = (b"\xff\xfe", b"\xfe\xff")
_SAVE_AS = "Open it in a spreadsheet program, and save it as xlsx or CSV."
_PASSWORD = "The workbook has a password. Open it in a spreadsheet program, and save it with none."


def sheets_of(path: Path) -> list[Sheet]:
    with path.open("rb") as file:
        head = file.read(_SNIFFED_BYTES)
    if head.startswith((_COMPOUND_FILE, *_BARE_XLS)):
        return _in_compound_file(path)
    if head.startswith(_ZIP):
        return _in_archive(path)
    raise _misnamed_error(path, _what_it_holds(head))


@contextmanager
def damage_reported(path: Path) -> Iterator[None]:
    """Makes one error for the user of the many that parsers raise on a damaged file."""
    try:
        yield
    except (HullError, FileNotFoundError, PermissionError, MemoryError):
        raise
    except Exception as error:
        complaint = str(error)[:COMPLAINT_CHARACTERS] or type(error).__name__
        raise HullError(
            f"The file is not an {extension(path)} workbook, or it is damaged ({complaint}). "
            "Get a fresh copy, or open it in a spreadsheet program and save it as xlsx or CSV."
        ) from error


def _in_compound_file(path: Path) -> list[Sheet]:
    from .xls import xls_sheets  # spares the other formats the import of xlrd

    try:
        return xls_sheets(path)
    except Exception as error:
        if "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in path.read_bytes():
            raise HullError(_PASSWORD) from error
        raise


def _in_archive(path: Path) -> list[Sheet]:
    size = path.stat().st_size
    with ZipFile(path) as archive:
        limits.require_modest_archive(archive.infolist(), size)
        names = set(archive.namelist())
        manifest = "META-INF/manifest.xml"
        if manifest in names and b"encryption-data" in archive.read(manifest):
            raise HullError(_PASSWORD)
        if "content.xml" in names:
            return ods_sheets(archive, Allowance(size))
        if "xl/workbook.bin" in names:
            raise _misnamed_error(path, f"it is an xlsb one. {_SAVE_AS}")
        if "_rels/.rels" in names:
            return xlsx_sheets(path, archive)
    raise _misnamed_error(path, "it is an archive of other files. Rename it to .zip.")


def _what_it_holds(head: bytes) -> str:
    is_utf16 = head.startswith(_UTF16_MARKS)
    text = head.decode("utf-16" if is_utf16 else "utf-8-sig", "replace").lstrip().lower()
    if not text:
        return "it is empty. Get a fresh copy."
    if "<html" in text or "<td" in text or text.startswith(("<table", "mime-version")):
        return f"it is a web page (HTML). {_SAVE_AS}"
    if text.startswith("<"):
        return f"it is XML. {_SAVE_AS}"
    if "\0" in text or text.startswith("%pdf"):
        return "it is damaged, or of another format. Get a fresh copy, or correct its extension."
    suffix = "tsv" if "\t" in text else "csv"
    return f"it is plain text. Rename it to .{suffix}."


def _misnamed_error(path: Path, explanation: str) -> HullError:
    return HullError(f"The file is not an {extension(path)} workbook: {explanation}")
