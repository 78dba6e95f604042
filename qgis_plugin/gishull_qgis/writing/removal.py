"""Removes an unfinished output, and nothing else that its file or database holds."""

from __future__ import annotations

import os
import shutil

from qgis.core import QgsProviderRegistry

from .database import Session, connect
from .target import Target, tables_in

_SQLITE_SIDECARS = ("-wal", "-shm", "-journal")


def remove_output(target: Target, opened_as: str, is_new_file: bool) -> None:
    """Raises OSError or one of CONNECTION_ERRORS if the output stays.

    `opened_as` is QGIS's name for the layer, in which a file may have gained an extension.
    """
    if not target.provider:
        # QGIS adds a layer's name to the path. One that it was given, it takes for part of it.
        path = opened_as if target.table else opened_as.partition("|layername=")[0]
        _remove_file(path, is_new_file)
    elif is_new_file and target.extension not in ("gpkg", "sqlite"):
        _remove_file(target.path, is_new_file)
    elif not target.path or os.path.exists(target.path):
        _drop_table(target)
        if is_new_file and not tables_in(target.path):
            _remove_file(target.path, is_new_file)


def _drop_table(target: Target) -> None:
    schema = target.schema
    if target.provider == "postgres" and not schema:
        schema = Session.of(target).search_path[0]
    connect(target).dropVectorTable(schema, target.table_name)


def _remove_file(path: str, is_new: bool) -> None:
    if is_new and os.path.isdir(path):  # as a File Geodatabase is
        shutil.rmtree(path)
        return
    # QgsFileUtils would add the sidecars of a raster that has the same name.
    sidecars = QgsProviderRegistry.instance().providerMetadata("ogr").sidecarFilesForUri(path)
    files = [path, *sidecars, *(path + ending for ending in _SQLITE_SIDECARS)]
    # With none found, as in one of GDAL's virtual folders, the attempt gives the error.
    for each in [each for each in files if os.path.exists(each)] or [path]:
        os.remove(each)
