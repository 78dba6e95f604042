"""What using GDAL through pyogrio safely takes."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyogrio
import pyproj

from .scratch import fresh_path


def configure() -> None:
    """Settings for a worker process, which may change them for good."""
    # A file may name a URL, as a GeoJSON's CRS can. curl refuses this proxy before connecting.
    nowhere = "none://none"
    pyogrio.set_gdal_config_options(
        {
            "GDAL_HTTP_PROXY": nowhere,
            "GDAL_HTTPS_PROXY": nowhere,
            "CPL_VSIL_CURL_ALLOWED_FILENAME": "none",
            "GDAL_PAM_ENABLED": False,  # or reading a GeoPackage may write an .aux.xml beside it
            "OGR_GPKG_MAX_RAM_USAGE_RTREE": 16 * 2**20,
            "OGR_FLATGEOBUF_STREAM_BASE_IMPL": True,  # the faster way garbles missing shapes
            "OGR_GEOJSON_MAX_OBJ_SIZE": 4096,
        }
    )
    os.environ.update(no_proxy="", NO_PROXY="", PROJ_NETWORK="OFF")
    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]


def _is_plain(path: Path) -> bool:
    """pyogrio reads a path as a URL, in which these characters mean something."""
    return not set(str(path.absolute())) & set("!;?\t\r\n") and _is_unicode(str(path.absolute()))


def link(target: Path, alias: Path) -> None:
    try:
        alias.symlink_to(target.absolute(), target_is_directory=target.is_dir())
    except OSError:  # Windows allows links only to some users
        (shutil.copytree if target.is_dir() else shutil.copyfile)(target, alias)


def plain_path(path: Path, scratch: Path) -> Path:
    if _is_plain(path):
        return path.absolute()
    alias = fresh_path(scratch, path.suffix)
    link(path, alias)
    return alias


@contextmanager
def plain_folder(folder: Path, scratch: Path) -> Iterator[Path]:
    """Where to write what is to end up in `folder`."""
    alias = plain_path(folder, scratch)
    yield alias
    if not alias.samefile(folder):  # a copy, for want of links
        for part in list(alias.iterdir()):
            shutil.move(part, folder)


def _is_unicode(text: str) -> bool:
    return text.encode(errors="replace").decode() == text
