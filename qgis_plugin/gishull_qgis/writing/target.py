"""Where an output is to go. That must be known before opening it overwrites what is there."""

from __future__ import annotations

import os
import re
from typing import Any, NamedTuple

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessing,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsProviderRegistry,
    QgsVectorFileWriter,
)

_PROVIDER_PREFIX = re.compile(r"\w{3,}:")  # longer than a drive's letter


class Target(NamedTuple):
    path: str = ""  # empty unless it is a file
    table: str = ""  # empty if the whole file is meant
    in_memory: bool = False
    appends: bool = False

    @classmethod
    def of_output(cls, value: Any, context: Any) -> Target:
        """QGIS's own ways to ask this would create or load the layer."""
        appends = False
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value, appends = value.sink, value.useRemapping()
        if isinstance(value, QgsProperty):
            value = value.valueAsString(context.expressionContext())[0]
        text = value if isinstance(value, str) else ""
        if text in ("", QgsProcessing.TEMPORARY_OUTPUT) or text.startswith("memory:"):
            return cls(in_memory=True)
        if text.startswith("ogr:dbname="):
            uri = QgsDataSourceUri(text[len("ogr:") :])
            return cls(uri.database(), uri.table(), appends=appends)
        if text.startswith("ogr:"):
            text = text[len("ogr:") :]
        elif _PROVIDER_PREFIX.match(text):
            return cls(appends=appends)
        path, _, table = text.partition("|layername=")
        if not QgsVectorFileWriter.driverForExtension(_extension_of(path)):
            path += ".gpkg"  # as QGIS will
        return cls(path, table, appends=appends)

    @classmethod
    def of_layer(cls, layer: Any) -> Target:
        if layer is None:
            return cls()
        parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
        return cls(parts.get("path") or "", parts.get("layerName") or "")

    @property
    def extension(self) -> str:
        return _extension_of(self.path)

    @property
    def is_shapefile(self) -> bool:
        return self.extension in ("shp", "dbf")

    def overwrites(self, other: Target) -> bool:
        if self.appends or not (self.path and other.path):
            return False
        if _canonical(self.path) != _canonical(other.path):
            return False
        return not self.table or self.table.lower() == other._table_read().lower()

    def _table_read(self) -> str:
        """Where none is named, QGIS reads a file's first."""
        if self.table:
            return self.table
        tables = QgsProviderRegistry.instance().querySublayers(self.path)
        return str(tables[0].name()) if tables else ""


def _extension_of(path: str) -> str:
    return os.path.splitext(path)[1][1:].lower()


def _canonical(path: str) -> str:
    return os.path.normcase(os.path.realpath(path))
