"""Adds what gishull offers to QGIS, and takes it away again."""

from __future__ import annotations

import sys

from qgis.core import QgsApplication

from . import forget_submodules
from .dialogs import close_dialogs, reattach_open_models
from .expressions import functions
from .provider import Provider


class Plugin:
    """What QGIS loads. The desktop calls `initGui`, and `qgis_process` only `initProcessing`."""

    provider: Provider | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)
            functions.register()

    def initGui(self) -> None:
        close_dialogs()  # those of a version that left them open
        self.initProcessing()
        reattach_open_models()

    def unload(self) -> None:
        close_dialogs()
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None
        functions.unregister()
        forget_submodules()
        sys.modules.pop(str(__package__), None)  # it has the submodules as attributes
