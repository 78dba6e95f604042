"""Says why a file cannot be read through GDAL, and what to do about it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pyogrio.errors import DataLayerError, DataSourceError

from ....core.errors import HullError
from ...formats.extensions import DRIVERS, extension
from ...formats.unread import POINTER

_SNIFFED_BYTES = 4096  # more than GDAL looks at to choose a driver
_POINTER_MARKS = (b"<OGRVRTDataSource", b"gdal_streamed_alg", b"<OGRWFSDataSource", b"<GDAL_WMS")
_WFS_CAPABILITIES = re.compile(rb"<(\w+:)?WFS_Capabilities")


def damaged(cause: str) -> HullError:
    return HullError(f"{cause}. The file is damaged: copy or export it again.")


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn GDAL's failure to parse a file into an error with advice."""
    try:
        yield
    except (DataSourceError, DataLayerError) as error:
        # pyogrio adds advice on naming a driver, which a user of the command cannot follow. Nor
        # would an alias or a place in GDAL's source code mean anything to that user.
        cause = str(error).split("; It might help")[0]
        cause = re.sub(r"\S+\.cpp, \d+: |'.*' not recognized as .*? format\.(; )?", "", cause)
        cause = cause.replace(str(path), "the file").replace(str(path.with_suffix("")), "its ")
        detail = f" ({cause.rstrip('. ')})" if cause else ""
        raise HullError(
            f"It is damaged, or is not a .{extension(path)} file{detail}. Copy or export it again."
        ) from error
    except UnicodeDecodeError as error:
        raise HullError(
            "The names of its layers or fields are not in the encoding that was expected. "
            "Export it again as UTF-8, or for a shapefile name the right one with --encoding."
        ) from error


def require_own_driver(path: Path, driver: str) -> None:
    """Refuse a file whose content is not what its extension says."""
    if driver in DRIVERS[extension(path)]:
        return
    takers = {name: suffix for suffix, names in reversed(DRIVERS.items()) for name in names}
    suffix = (takers | {"CSV": "csv", "XLSX": "xlsx"}).get(driver)
    if suffix is None:
        raise HullError(
            f"Its content is of the format {driver}, which gishull does not read. "
            "Convert it to a GeoPackage."
        )
    raise HullError(
        f"Its content is of the format {driver}, not what its extension says. "
        f"Rename it to .{suffix}."
    )


def refuse_pointer(path: Path) -> None:
    """Refuse a virtual dataset or the description of a service, whatever its extension.

    GDAL goes by content, and would follow such a file to any other file, or to a server.
    """
    if path.is_file():
        with path.open("rb") as file:
            head = file.read(_SNIFFED_BYTES)
        if any(mark in head for mark in _POINTER_MARKS) or _WFS_CAPABILITIES.search(head):
            raise HullError(POINTER)
