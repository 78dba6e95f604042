"""gishull's tools for QGIS Processing. The build copies `kernel` and `core` in here."""

from typing import Any


def classFactory(iface: Any) -> Any:
    """The entry point that QGIS calls to load a plugin."""
    from .requirements import MissingPackage, missing_package

    package = missing_package()
    if package:
        return MissingPackage(package, iface)
    from .plugin import Plugin

    return Plugin()
