"""Refuses an output that would destroy the input, or another output."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from typing import Any

from qgis.core import QgsDataSourceUri, QgsProcessingUtils

from ..compat import CONNECTION_ERRORS
from ..core.errors import HullError
from .database import Session, without_password
from .destination import Destination
from .target import Target

_POSTGRES_NAME_BYTES = 63  # it cuts a longer name short


def refuse_overwriting(source: Any, destinations: Iterable[Destination], context: Any) -> None:
    """QGIS would empty the input before it is read, and the run would succeed with no rows.

    `source` is the input as it was given: a layer, or text that names one.
    """
    if isinstance(source, str):
        # A layer that was loaded from a provider's URI is not found by it, so it is loaded again.
        hint = QgsProcessingUtils.LayerHint.Vector
        source = QgsProcessingUtils.mapLayerFromString(source, context, True, hint)
    used = {"the input layer": Target.of_layer(source)}
    for each in destinations:
        for owner, target in used.items():
            _refuse(each, owner, target)
        used[f"the output {each.name}"] = each.target


def _refuse(destination: Destination, owner: str, used: Target) -> None:
    output, title = destination.target, f"{destination.title} ({destination.name})"
    try:
        overwrites = _overwrites(output, used)
    except CONNECTION_ERRORS as error:
        cause = " ".join(without_password(str(error)).split())
        raise HullError(
            f"{title} might overwrite {owner}: their tables have one name, and the database did "
            f"not say whether they are the same ({cause}). Check the connection, or choose "
            "another name for the table."
        ) from None
    if overwrites:
        other = "table" if output.uri else "file, or another layer of a GeoPackage"
        raise HullError(
            f"{title} would overwrite {owner}, in {output.place}. Choose another {other}."
        )


def _overwrites(output: Target, used: Target) -> bool:
    if output.appends:
        return False
    if output.path and used.path:
        return _is_same_file(output.path, used.path) and (
            not output.table or _is_named(output, used) or _is_queried(output, used)
        )
    if not (output.uri and output.provider == used.provider):
        return False
    if not (_is_named(output, used) or _is_queried(output, used)):
        return False
    if output.provider == "postgres":
        return _is_same_postgres_table(output, used)
    # Other servers are not asked. A host has many spellings, so only these tell tables apart.
    databases = [QgsDataSourceUri(each.uri).database() for each in (output, used)]
    return _may_be_same(*databases) and _may_be_same(output.schema, used.schema)


def _is_named(output: Target, used: Target) -> bool:
    if output.provider == "postgres":
        first, second = (each.table.encode()[:_POSTGRES_NAME_BYTES] for each in (output, used))
        return first == second
    # GDAL calls a table with several geometry columns `table(column)`.
    name = used.table_name.lower()
    return output.table.lower() in (name, name.partition("(")[0])


def _is_queried(output: Target, used: Target) -> bool:
    word = rf"(?i)(?<!\w){re.escape(output.table)}(?!\w)"
    return bool(used.query and re.search(word, used.query))


def _is_same_postgres_table(output: Target, used: Target) -> bool:
    writing, reading = Session.of(output), Session.of(used)
    if writing.database != reading.database:
        return False
    schemas_read = [used.schema] if used.schema else reading.search_path
    return _is_queried(output, used) or (output.schema or writing.search_path[0]) in schemas_read


def _may_be_same(first: str, second: str) -> bool:
    return not (first and second) or first.lower() == second.lower()


def _is_same_file(first: str, second: str) -> bool:
    if os.path.exists(first) and os.path.exists(second):
        return os.path.samefile(first, second)
    return os.path.normcase(os.path.realpath(first)) == os.path.normcase(os.path.realpath(second))
