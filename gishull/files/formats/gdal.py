"""Keeps GDAL off the network, and gives pyogrio only paths that it reads correctly."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyogrio
import pyproj

from ..disk.scratch import fresh_path

# A file may name a URL, as a GeoJSON's CRS can. curl refuses this proxy before connecting.
_NOWHERE = "none://none"
_OPTIONS = {
    "GDAL_HTTP_PROXY": _NOWHERE,
    "GDAL_HTTPS_PROXY": _NOWHERE,
    "CPL_VSIL_CURL_ALLOWED_FILENAME": "none",
    "GDAL_PAM_ENABLED": False,  # or reading a GeoPackage may write an .aux.xml beside it
    "OGR_GPKG_MAX_RAM_USAGE_RTREE": 256 * 2**20,  # bytes; past it, indexing is on disk
    "OGR_FLATGEOBUF_STREAM_BASE_IMPL": True,  # the faster way garbles missing shapes
    "OGR_GEOJSON_MAX_OBJ_SIZE": 4096,  # megabytes; the default refuses large features
    "GML_DOWNLOAD_SCHEMA": False,
    "GML_DOWNLOAD_WFS_SCHEMA": False,  # the same, as older versions spell it
    "GML_SKIP_RESOLVE_ELEMS": "ALL",  # follow no xlink
    "LIBKML_EXTERNAL_STYLE": False,
    "OGR_SQLITE_LIST_VIRTUAL_OGR": False,
}
_PROXY_EXCEPTIONS = ("no_proxy", "NO_PROXY")


def configure() -> None:
    """Set GDAL's and PROJ's options for good. They are global, so this is for a worker process."""
    pyogrio.set_gdal_config_options(_OPTIONS)
    os.environ.update(dict.fromkeys(_PROXY_EXCEPTIONS, ""), PROJ_NETWORK="OFF")
    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]


@contextmanager
def configured() -> Iterator[None]:
    """Set GDAL's options in the caller's own process, and put the caller's back afterwards."""
    options = {name: pyogrio.get_gdal_config_option(name) for name in _OPTIONS}
    exceptions = {name: os.environ[name] for name in _PROXY_EXCEPTIONS if name in os.environ}
    pyogrio.set_gdal_config_options(_OPTIONS)
    os.environ.update(dict.fromkeys(exceptions, ""))
    try:
        yield
    finally:
        os.environ.update(exceptions)
        pyogrio.set_gdal_config_options(options)


def is_gdal_safe(path: Path) -> bool:
    """pyogrio parses a path as a URL, in which some characters are special, and needs UTF-8."""
    text = str(path.absolute())
    return set(text).isdisjoint("!;?\t\r\n") and _is_unicode(text)


def try_link(target: Path, alias: Path) -> bool:
    """Make `alias` a symbolic link to `target`, if that is allowed. Windows lets only some users.

    A hard link would not do. It shares the input's attributes and locks, so that Windows may refuse
    to remove it, and clearing a temporary folder makes what is in it writable.
    """
    try:
        alias.symlink_to(target.absolute(), target_is_directory=target.is_dir())
    except OSError:
        return False
    return True


def link(target: Path, alias: Path) -> None:
    """Make `alias` a symbolic link to `target`, or failing that a copy of it."""
    if not try_link(target, alias):
        (shutil.copytree if target.is_dir() else shutil.copyfile)(target, alias)


def gdal_safe_path(path: Path, scratch: Path) -> Path:
    """The path itself if pyogrio can take it, and otherwise an alias in the scratch folder."""
    if is_gdal_safe(path):
        return path.absolute()
    alias = fresh_path(scratch, path.suffix)
    link(path, alias)
    return alias


@contextmanager
def gdal_safe_folder(folder: Path, scratch: Path) -> Iterator[Path]:
    """Gives a folder that pyogrio can write in, whose files end up in `folder`."""
    alias = gdal_safe_path(folder, scratch)
    yield alias
    if not alias.samefile(folder):  # no link could be made, so the alias is a copy
        for part in list(alias.iterdir()):
            shutil.move(part, folder)


def _is_unicode(text: str) -> bool:
    """False for a file name with undecodable bytes, which Python holds as lone surrogates."""
    return text.encode(errors="replace").decode() == text
