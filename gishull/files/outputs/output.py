"""One output file: whether it may be written, and what becomes of what it holds already."""

from __future__ import annotations

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from ...core.errors import HullError, listing
from ..arrow.spool import Spool
from ..disk.room import lack_of_room
from ..disk.same_file import FileSet
from ..formats.extensions import existing_files, extension
from ..formats.gdal import gdal_safe_folder
from ..settings import Settings
from ..writers import write
from ..writers.gdal_layer import WriteFailed
from . import geopackage, resume
from .assembly import Assembly
from .report import Entry
from .staging import publish, require_free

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
        with gdal_safe_folder(folder, scratch) as safe_folder:
            if before.tables:
                shutil.copyfile(self.path, safe_folder / main.name)
            self._write_layers(results, before, safe_folder / main.name, mark)
        if before.tables:
            geopackage.copy_permissions(self.path, main)
        publish(main, self.path, lambda: self._require_unchanged(version))
        return notices

    def _write_layers(
        self,
        results: list[Result],
        before: geopackage.Contents,
        main: Path,
        mark: dict[str, str] | None,
    ) -> None:
        replaced = before.replaceable & {result.name for result in results if result.spool}
        # Any other format has one layer, which is written straight to `main`.
        with Assembly(main, replaced) as assembly:
            for entry, name, spool in results:
                if spool is not None:
                    spool.metadata = mark
                    with (
                        self._naming_the_cause(main.parent, spool.path.stat().st_size),
                        assembly.adding(name, entry.notices) as path,
                    ):
                        entry.notices += write(spool, path, name, self.settings.raw_text)
                    entry.output = str(self.path)
                elif name in before.replaceable:
                    entry.notices.append(f"The old layer {name!r} in {self.path} is still there.")
            with self._naming_the_cause(main.parent, 0):
                assembly.finish()

    @contextmanager
    def _naming_the_cause(self, folder: Path, spool_bytes: int) -> Iterator[None]:
        """Look for a full disk at once, since the room is back when the folder is removed."""
        try:
            yield
        except Exception as error:
            is_doubtful = isinstance(error, WriteFailed) or not isinstance(error, HullError)
            # A failed write may give back up to about twice the spool's size, with its index.
            if is_doubtful and (cause := lack_of_room(folder, 2 * spool_bytes)):
                raise cause from error
            if isinstance(error, sqlite3.Error):
                raise HullError(
                    f"A layer cannot be added to {self.path} ({error}). Choose another output."
                ) from None
            raise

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
