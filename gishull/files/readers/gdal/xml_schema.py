"""Copies a GML's schema for GDAL, which would follow its includes and imports to any file."""

from __future__ import annotations

import os
import re
from pathlib import Path

from ...disk.scratch import fresh_path

# GDAL's parser forgives much, so this finds the word in any form but a quoted value.
_LOCATION = re.compile(
    rb"""schemaLocation(?!["'\w])(?:\s*=\s*(?:"([^"]*)"|'([^']*)'))?""", re.IGNORECASE
)
# Nearly every schema imports these, which GDAL knows without reading them.
_STANDARD = re.compile(r"opengis\.net|w3\.org|(gml\w*|feature|xlinks?)\.xsd$", re.IGNORECASE)


def confined_schema(schema: Path, scratch: Path, notices: list[str]) -> Path:
    """A copy that refers only to copies of the schemas in its folder, or below that."""
    folder, copies = schema.parent.resolve(), {}
    waiting: list[Path] = []
    unread: list[str] = []

    def copy_of(path: Path) -> Path:
        if path not in copies:
            copies[path] = fresh_path(scratch, ".xsd")
            waiting.append(path)
        return copies[path]

    def redirected(match: re.Match[bytes]) -> bytes:
        location = (match[1] or match[2] or b"").decode(errors="replace").replace("\0", "")
        # The name is judged first, since even to look for a file may call on a server.
        target = Path(os.path.abspath(current.parent / location))
        if target.is_relative_to(folder):
            target = Path(os.path.realpath(target))
            if target.is_relative_to(folder) and os.path.isfile(target):
                return b'schemaLocation="%b"' % copy_of(target).name.encode()
        if location and not _STANDARD.search(location):
            unread.append(location)
        return b"unread" + match[0][len("schemaLocation") :]

    main = copy_of(folder / schema.name)
    for current in waiting:
        copies[current].write_bytes(_LOCATION.sub(redirected, current.read_bytes()))
    if unread:
        notices.append(
            f"Its schema refers to others that are not in its folder, and so were not read: "
            f"{', '.join(dict.fromkeys(unread))}. If layers or fields are missing, copy those "
            f"there and correct their paths, or move {schema.name} away."
        )
    return main
