"""One of core's operations as a Processing algorithm."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingAlgorithm, QgsProcessingException

from ..cancel import Cancelled
from ..core.errors import HullError
from ..core.jobs.declaration import Operation
from ..core.jobs.options import require_keys
from ..writing.loading import Loading
from . import help
from .arguments import Arguments
from .execution import Execution
from .parameters import CHOICES, parameters_of


class Tool(QgsProcessingAlgorithm):
    def __init__(self, operation: Operation) -> None:
        super().__init__()
        self.operation = operation
        self.in_place = False
        self._outputs: dict[str, Loading] = {}

    def createInstance(self) -> Tool:
        return type(self)(self.operation)

    def name(self) -> str:
        return self.operation.name

    def displayName(self) -> str:
        return self.operation.title

    def groupId(self) -> str:
        return help.GROUP_OF_TOOL[self.operation.name]

    def group(self) -> str:
        return help.GROUP_TITLES[self.groupId()]

    def shortDescription(self) -> str:
        return self.operation.summary

    def shortHelpString(self) -> str:
        return help.short_help(self.operation, self.parameterDefinitions())

    def helpUrl(self) -> str:
        return help.url_of(self.operation.name)

    def icon(self) -> Any:
        return help.icon(self.operation.name)

    def tags(self) -> list[str]:
        return [*help.TAGS[self.operation.name], *help.COMMON_TAGS]

    def initAlgorithm(self, configuration: Any = None) -> None:
        for parameter in parameters_of(self.operation, self.in_place):
            self.addParameter(parameter)

    def checkParameterValues(self, parameters: Any, context: Any) -> tuple[bool, str]:
        """QGIS's own check would refuse a choice's index, and could not say what is allowed."""
        try:
            arguments = Arguments(self, parameters, context)
            named = {name: arguments.choice(name) for name in CHOICES if arguments.has(name)}
            arguments.require_order()
            if self.operation.per_pair:
                require_keys(any(map(arguments.text, ("GROUP_BY", "GROUP_EXPRESSION"))))
            arguments.crs("PLANE_CRS")
            if arguments.has("PERCENTS"):
                named["PERCENTS"] = ",".join(map(str, arguments.levels()))
            else:
                arguments.percent()
        except HullError as error:
            return False, help.in_dialog_words(str(error))
        is_fine, message = super().checkParameterValues({**arguments.parameters, **named}, context)
        return is_fine, message

    def processAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> dict[str, Any]:
        try:
            self._outputs = Execution(self, parameters, context, feedback).run()
        except Cancelled:
            return {}
        except HullError as error:
            raise QgsProcessingException(help.in_dialog_words(str(error))) from None
        return {name: output.layer_id for name, output in self._outputs.items()}

    def postProcessAlgorithm(self, context: Any, feedback: Any) -> dict[str, Any]:
        for output in self._outputs.values():
            output.prepare(context)
        return {}  # for which QGIS gives what `processAlgorithm` returned
