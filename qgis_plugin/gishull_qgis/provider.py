"""Puts a tool for each of core's operations on hulls in the toolbox."""

from __future__ import annotations

from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .core import __version__
from .core.jobs.operations import OPERATIONS
from .help import icon
from .tool import Tool


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "gishull"

    def name(self) -> str:
        return "gishull"

    def versionInfo(self) -> str:
        return str(__version__)

    def icon(self) -> QIcon:
        return icon("hull")

    def loadAlgorithms(self) -> None:
        for operation in OPERATIONS.values():
            if operation.analysis is None:
                self.addAlgorithm(Tool(operation))


class Plugin:
    """What QGIS loads. The desktop calls `initGui`, and `qgis_process` only `initProcessing`."""

    provider: Provider | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None
