"""Puts a tool for each of core's operations in the toolbox."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .core import __version__
from .core.jobs.operations import OPERATIONS
from .tools.help import icon
from .tools.in_place import IN_PLACE, InPlaceTool
from .tools.tool import Tool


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
            if not operation.per_sample:  # which is for a chart, and not for a map
                self.addAlgorithm((InPlaceTool if operation.name in IN_PLACE else Tool)(operation))
