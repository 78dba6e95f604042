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

_PROVIDER_AND_URI = re.compile(r"(?s)(\w{3,}):(?://)?(.*)")  # longer than a drive's letter
_DATABASE_PROVIDERS = ("spatialite", "postgres", "mssql", "oracle", "hana")


class Target(NamedTuple):
    path: str = ""  # empty unless it is a file
    table: str = ""  # empty if the whole file is meant
    in_memory: bool = False
    appends: bool = False
    provider: str = ""  # empty for a plain path, whose file QGIS makes anew
    uri: str = ""  # for a database's provider. It may hold a password.
    schema: str = ""
    query: str = ""  # the SQL of an input that may read other tables than its own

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
        prefixed = _PROVIDER_AND_URI.match(text)
        if not prefixed:
            path, _, table = text.partition("|layername=")
            if not QgsVectorFileWriter.driverForExtension(_extension_of(path)):
                path += ".gpkg"  # as QGIS will
            return cls(path, table, appends=appends)
        provider, uri = prefixed.groups()
        if provider != "ogr":
            provider = "postgres" if provider == "postgis" else provider
            return cls._in_database(provider, uri)._replace(appends=appends)
        parts = QgsDataSourceUri(uri)
        path, _, table = uri.partition("|layername=")
        if parts.database():
            path, table = parts.database(), parts.table()
        return cls(path, table, appends=appends, provider=provider)

    @classmethod
    def of_layer(cls, layer: Any) -> Target:
        if layer is None:
            return cls()
        provider, source = layer.providerType(), layer.source()
        if provider in _DATABASE_PROVIDERS:
            target = cls._in_database(provider, source)
            return target._replace(query=_queries(target.table, layer.subsetString()))
        parts = QgsProviderRegistry.instance().decodeUri(provider, source)
        path, table = parts.get("path") or "", parts.get("layerName") or ""
        query = _queries(layer.subsetString())
        if path.upper().startswith("PG:"):  # GDAL's name for a PostGIS connection
            return cls(provider="postgres", uri=path[3:], query=f"{table or path} {query}")
        if provider == "ogr" and not table:
            table = _table_numbered(path, parts.get("layerId") or 0)
        return cls(path, table, provider=provider, query=query)

    @classmethod
    def _in_database(cls, provider: str, uri: str) -> Target:
        parts = QgsDataSourceUri(uri)
        path = parts.database() if provider == "spatialite" else ""
        return cls(path, parts.table(), provider=provider, uri=uri, schema=parts.schema())

    @property
    def extension(self) -> str:
        return _extension_of(self.path)

    @property
    def is_shapefile(self) -> bool:
        return self.extension in ("shp", "dbf")

    @property
    def table_name(self) -> str:
        """An output that names no table gets one that is named after its file."""
        return self.table or os.path.splitext(os.path.basename(self.path))[0]

    @property
    def place(self) -> str:
        """For a message, which must not show the URI."""
        if self.in_memory:
            return "a temporary layer"
        if not self.table:
            return self.path
        table = f"{self.schema}.{self.table}" if self.schema else self.table
        return f"the table {table} of {self.path or 'its database'}"


def tables_in(path: str) -> list[Any]:
    return list(QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers(path))


def _table_numbered(path: str, number: int) -> str:
    """The table that QGIS reads where none is named."""
    tables = tables_in(path)
    numbered = [each for each in tables if each.layerNumber() == number] or tables
    return str(numbered[0].name()) if numbered else ""


def _queries(*texts: str) -> str:
    return " ".join(text for text in texts if re.search(r"(?i)\bselect\b", text))


def _extension_of(path: str) -> str:
    return os.path.splitext(path)[1][1:].lower()
