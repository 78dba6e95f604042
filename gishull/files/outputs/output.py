"""One output file: whether it may be written, and what becomes of what it holds already."""

from __future__ import annotations

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from ...core.errors import HullError, listing
from ..arrow.spool import Spool
from ..disk.same_file import FileSet
from ..formats.extensions import existing_files, extension
from ..formats.gdal import gdal_safe_folder
from ..settings import Settings
from ..writers import write
from . import geopackage, resume
from .report import Entry
from .staging import publish, require_free

_FULL_BELOW_BYTES = 2**20  # of room on a disk
_OUR_WORKSHEET = "Sheet1"


class Result(NamedTuple):
    """One layer, ready to be written."""

    entry: Entry
    name: str  # in the output
    spool: Spool | None  # None if the layer failed


class Output:
    """An output file. `inputs` are the whole batch's. With `adding`, a GeoPackage is resumed."""

    def __init__(
        self, path: Path, settings: Settings, inputs: FileSet, adding: bool = False
    ) -> None:
        self.path = path
        self.settings = settings
        self.inputs = inputs
        self.adding = adding

    def is_skipped(self) -> bool:
        return self.settings.skip_existing and not self.adding and resume.is_done(self.path)

    def require_free(self) -> None:
        # What --skip-existing does not count as done, it writes again.
        replacing = self.settings.overwrite or self.settings.skip_existing
        require_free(self.path, replacing, self.inputs)

    def is_shared(self) -> bool:
        """Whether the file exists already, and may hold more than this run's results."""
        return extension(self.path) in ("gpkg", "xlsx") and self.path.is_file()

    def inspect(self) -> geopackage.Contents:
        """The file's tables. Raises if writing would lose a table, or another program's edits.

        The caller must hold the staging folder, or another run could be taken for that program.
        """
        if not self.is_shared():
            return geopackage.NOTHING
        self.require_free()
        if extension(self.path) == "xlsx" and len(sheets := _worksheets(self.path)) > 1:
            raise HullError(
                f"{self.path} has several worksheets, which would all be lost: "
                f"{listing(sheets, len(sheets))}. Choose another output, or delete it."
            )
        if not self._is_database():
            return geopackage.NOTHING
        geopackage.require_closed(self.path)
        return geopackage.contents_of(self.path)

    def write(
        self, results: list[Result], before: geopackage.Contents, folder: Path, scratch: Path
    ) -> list[str]:
        """Write in the staging `folder`, and move the file into place. `before` is from `inspect`.

        Returns notices of what became of the old file.
        """
        main = folder / f"output.{extension(self.path)}"
        version, notices = self._version(), self._notices(results, before)
        missing = [result.name for result in results if result.spool is None]
        marked = missing or self.adding
        mark = resume.new_mark(missing, resume.marks_in(self.path)) if marked else None
        with _noticing_a_full_disk(folder), gdal_safe_folder(folder, scratch) as safe_folder:
            if before.tables:
                shutil.copyfile(self.path, safe_folder / main.name)
            for entry, name, spool in results:
                if spool is not None:
                    spool.metadata = mark
                    entry.notices += write(
                        spool, safe_folder / main.name, name, self.settings.raw_text
                    )
                    entry.output = str(self.path)
                elif name in before.replaceable:
                    entry.notices.append(f"The old layer {name!r} in {self.path} is still there.")
        if before.tables:
            geopackage.require_closed(main)  # which also folds in its write-ahead log, if any
            self._require_kept(before, main)
            geopackage.copy_permissions(self.path, main)
        publish(main, self.path, lambda: self._require_unchanged(version))
        return notices

    def _is_database(self) -> bool:
        return extension(self.path) == "gpkg" and geopackage.is_database(self.path)

    def _version(self) -> object:
        return geopackage.version_of(self.path) if self._is_database() else None

    def _require_unchanged(self, version: object) -> None:
        if not self.settings.overwrite:  # a file may have come since the first look
            self.require_free()
        if self._is_database():
            geopackage.require_closed(self.path)
        if self._version() != version:
            raise HullError(
                f"Another program changed {self.path} meanwhile, so it was left as that one saved "
                "it. Run this again."
            )

    def _require_kept(self, before: geopackage.Contents, copy: Path) -> None:
        """pyogrio starts a new file, and says nothing, if GDAL cannot open the one that it gets."""
        after = geopackage.contents_of(copy)
        if lost := [name for name in before.layers if name in before.tables - after.tables]:
            raise HullError(
                f"{self.path} cannot be added to without losing {listing(lost, len(lost))}. It may "
                "be damaged. Choose another output."
            )

    def _notices(self, results: list[Result], before: geopackage.Contents) -> list[str]:
        path = self.path
        if self.adding:
            return []
        if self.settings.skip_existing and existing_files(path):
            return [f"{path} was empty or lacked a part, so it was written again."]
        if extension(path) == "xlsx":
            lost = [name for name in _worksheets(path) if name != _OUR_WORKSHEET]
            return [f"The worksheet {name!r} in {path} was replaced." for name in lost]
        if extension(path) == "gpkg" and resume.is_done(path) and not self._is_database():
            return [f"{path} was no GeoPackage, so all of it was replaced."]
        written = {result.name for result in results if result.spool is not None}
        kept = [name for name in before.layers if name not in written]
        replaced = [name for name in before.layers if name in written]
        if not kept:
            return []
        notice = f"The other layers of {path} were kept: {', '.join(kept)}."
        return [f"{notice} Replaced: {', '.join(replaced)}." if replaced else notice]


def _worksheets(path: Path) -> list[str]:
    """The names of a workbook's sheets, or none if the file is no workbook."""
    if not path.is_file():
        return []
    import openpyxl

    with path.open("rb") as file:
        try:
            return list(openpyxl.load_workbook(file, read_only=True).sheetnames)
        except Exception:  # openpyxl passes on whatever its parsers raise
            return []


@contextmanager
def _noticing_a_full_disk(folder: Path) -> Iterator[None]:
    """GDAL seldom says why a write failed, and the room is back once the folder is removed."""
    try:
        yield
    except Exception as error:
        if not isinstance(error, HullError) and shutil.disk_usage(folder).free < _FULL_BELOW_BYTES:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC)) from error
        raise
