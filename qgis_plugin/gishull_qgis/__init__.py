"""gishull's tools for QGIS Processing. The build copies `kernel` and `core` in here."""

import sys
from importlib import invalidate_caches
from typing import Any


def forget_submodules() -> None:
    """Makes the next imports read the files. QGIS forgets only the modules that it saw imported.

    This is not in a submodule, since that could itself be left from the version before.
    """
    modules: dict[str, Any] = sys.modules
    for name in [name for name in list(modules) if name.startswith(f"{__name__}.")]:
        if name == f"{__name__}.kernel._native":
            # A process cannot load a binary anew. With None here, the interpreted kernel runs.
            modules[name] = None
        else:
            del modules[name]
    invalidate_caches()


forget_submodules()  # those of a version that did not do so when it was unloaded


def classFactory(iface: Any) -> Any:
    """The entry point that QGIS calls to load a plugin."""
    from .requirements import MissingPackage, missing_package

    package = missing_package()
    if package:
        return MissingPackage(package, iface)
    from .plugin import Plugin

    return Plugin()
