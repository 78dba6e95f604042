"""Standard input as a file, since a layer is read more than once."""

from __future__ import annotations

import codecs
import shutil
import sys
from pathlib import Path

from ...core.errors import HullError

NAME = "stdin"
_FOLDER = ".gishull-stdin"
_SNIFFED_BYTES = 2**12
_JSON_STARTS = (b"{", b"\x1e")  # the second comes before each feature of a GeoJSON sequence


def save_standard_input(scratch: Path) -> Path:
    """To a file whose extension tells GeoJSON from CSV."""
    if sys.stdin is None or sys.stdin.isatty():
        raise HullError("The input - is standard input. Pipe CSV or GeoJSON into the command.")
    head = sys.stdin.buffer.read(_SNIFFED_BYTES)
    if not head:
        raise HullError("Standard input is empty. Check the command that feeds it.")
    is_json = head.removeprefix(codecs.BOM_UTF8).lstrip().startswith(_JSON_STARTS)
    path = scratch / _FOLDER / f"{NAME}.{'geojson' if is_json else 'csv'}"
    path.parent.mkdir()
    with path.open("wb") as file:
        file.write(head)
        shutil.copyfileobj(sys.stdin.buffer, file)
    return path


def name_of(path: str) -> str:
    """What an input is called in results and messages."""
    return NAME if Path(path).parent.name == _FOLDER else path
