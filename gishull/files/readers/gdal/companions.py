"""Finds the files that make up one dataset, and gives GDAL links to them."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

from ...disk.scratch import fresh_path
from ...formats.extensions import COMPANIONS, extension
from ...formats.gdal import is_gdal_safe, link, try_link


def parts_of(path: Path) -> dict[str, Path]:
    """The files of a dataset by extension, whatever the letter case of their names."""
    main = extension(path)
    suffixes = (main, *COMPANIONS[main])
    parts = {suffix: path.with_suffix(f".{suffix}") for suffix in suffixes} | {main: path}
    parts = {suffix: part for suffix, part in parts.items() if part.is_file()}
    if len(parts) < len(suffixes):
        wanted = {f"{path.stem}.{suffix}".casefold(): suffix for suffix in suffixes}
        others = [path.parent / n for n in os.listdir(path.parent) if n.casefold() in wanted]
        # Where both a.shp and A.shp exist, only the extension's case may differ.
        has_namesake = sum(wanted[part.name.casefold()] == main for part in others) > 1
        for part in sorted(others):
            if part.stem == path.stem or not has_namesake:
                parts.setdefault(wanted[part.name.casefold()], part)
    return parts


def path_for_gdal(path: Path, parts: dict[str, Path], scratch: Path, *, writes: bool) -> Path:
    """Where GDAL finds the parts of a dataset under the names that it expects.

    The parts are linked into the scratch folder. Where no link can be made, the dataset is read in
    place, and is copied only if GDAL could not read it there or `writes` files beside it.
    """
    main = extension(path)
    alias = fresh_path(scratch, f".{main}")
    if not try_link(path, alias):
        if not writes and _is_plainly_named(path, parts):
            return path.absolute()
        shutil.copyfile(path, alias)
    for suffix in parts.keys() - {main}:
        # GDAL may rewrite a GML's .gfs, so that is copied, with the time that GDAL goes by.
        (shutil.copy2 if suffix == "gfs" else link)(parts[suffix], alias.with_suffix(f".{suffix}"))
    return alias


def _is_plainly_named(path: Path, parts: dict[str, Path]) -> bool:
    """On Windows, paths that differ only in letter case are equal, as GDAL finds them to be."""
    return is_gdal_safe(path) and all(
        part == path.with_suffix(f".{suffix}") for suffix, part in parts.items()
    )
