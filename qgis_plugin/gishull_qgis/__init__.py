"""gishull's tools for QGIS Processing. The build copies `kernel` and `core` in here."""

from typing import Any


def classFactory(iface: Any) -> Any:
    from .provider import Plugin

    return Plugin()
