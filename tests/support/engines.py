"""DuckDB with its spatial extension, which comes from a wheel and needs no network."""

from functools import cache

import pytest


@cache
def _installed():
    pytest.importorskip("duckdb_extensions.extension_importer").import_extension("spatial")


def duckdb_spatial():
    _installed()
    connection = pytest.importorskip("duckdb").connect()
    connection.sql("LOAD spatial")
    return connection
