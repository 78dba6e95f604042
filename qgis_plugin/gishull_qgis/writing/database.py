"""What an output in a database needs: a fitting URI, a connection, and its password kept secret."""

from __future__ import annotations

import re
from itertools import chain, count
from typing import Any, NamedTuple

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsProviderRegistry,
    QgsWkbTypes,
)

from ..core.errors import HullError
from .target import Target

# The start is in seconds, since its text would depend on each user's time zone.
_IDENTITY_SQL = (
    "SELECT extract(epoch FROM pg_postmaster_start_time())::text, current_database()::text, "
    "unnest(current_schemas(false) || ''::name)::text"
)
_PASSWORD = re.compile(r"""password=('(\\.|[^'\\])*'|"(\\.|[^"\\])*"|\S*)""")


class Session(NamedTuple):
    """What a PostgreSQL server says of a connection, however its address was spelled."""

    database: tuple[str, str]  # when the server started, and the database's name
    search_path: list[str]  # a table with no schema is made in the first, and sought in all

    @classmethod
    def of(cls, target: Target) -> Session:
        rows = connect(target).executeSql(_IDENTITY_SQL)
        started, name, _ = rows[0]
        return cls((started, name), [schema or "public" for *_, schema in rows])


def connect(target: Target) -> Any:
    """Its methods raise one of CONNECTION_ERRORS."""
    metadata = QgsProviderRegistry.instance().providerMetadata(target.provider)
    return metadata.createConnection(target.uri or target.path, {})


def with_fitting_geometry_column(
    value: Any, target: Target, wkb_type: Any, field_names: list[str]
) -> Any:
    """An output's value, in which a database's URI names a geometry column if one is needed.

    For a tool whose rows may have no geometry, the dialog names none, and the shapes would be lost.
    """
    if not target.uri or target.appends:
        return value
    uri, types = QgsDataSourceUri(target.uri), QgsWkbTypes.Type
    if target.provider == "postgres" and wkb_type == uri.wkbType() == types.Unknown:
        # QGIS would replace the table with an empty one, and then fail to open that.
        raise HullError(
            "The input has no single geometry type, which QGIS needs for a new PostGIS table. "
            "Choose a GeoPackage."
        )
    has_geometry = wkb_type != types.NoGeometry
    if bool(uri.geometryColumn()) == has_geometry:
        return value
    taken = [name.lower() for name in field_names]
    names = chain(["geom"], (f"geom_{k}" for k in count(1)))
    uri.setGeometryColumn(next(n for n in names if n not in taken) if has_geometry else "")
    text = f"{target.provider}://{uri.uri(False)}"  # False leaves stored credentials in their store
    if not isinstance(value, QgsProcessingOutputLayerDefinition):
        return text
    definition = QgsProcessingOutputLayerDefinition(value)  # which says whether to load the layer
    definition.sink = QgsProperty.fromValue(text)
    return definition


def uri_of_all_rows(target: Target) -> str:
    """A layer with this URI counts its table's rows exactly, whatever their geometry."""
    uri = QgsDataSourceUri(target.uri)
    uri.setDataSource(target.schema, target.table, "")
    uri.setUseEstimatedMetadata(False)
    return str(uri.uri(False))


def without_password(message: str) -> str:
    """QGIS's errors quote the whole URI."""
    return _PASSWORD.sub("password=...", message)
