"""One run of a tool, from its parameters to its loaded layers."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsField, QgsProcessingException

from .. import kernel
from ..cancel import cancellable
from ..core.diagnostics import Diagnostics
from ..core.errors import HullError
from ..core.jobs.declaration import Operation
from ..core.jobs.job import Job
from ..core.jobs.options import require_one_grouping
from ..crs import crs_info_of, target_of
from ..reading.expression import GroupExpression
from ..reading.features import selection_is_ambiguous
from ..reading.groups import Groups
from ..reading.stream import FeatureStream
from ..writing.destination import Destination
from ..writing.fields import OutputFields, fields_of
from ..writing.outputs import Outputs, layer_type
from ..writing.overwriting import refuse_overwriting
from ..writing.style import Look, Styler, layer_name
from . import help
from .arguments import Arguments
from .parameters import CHOICES, EXTRA_OUTPUTS, degenerate_kinds

BLANK_PLANE_CRS = (
    "The Plane CRS is an empty or invalid CRS object, so it was not used. If one was meant, check "
    "its code. If not, pass None."
)
AMBIGUOUS_SELECTION = (
    "This layer's feature ids repeat, and QGIS keeps a selection as ids, so the features that it "
    "passed on may not be the ones that were picked. Use a filter, or Extract by expression."
)
NO_GROUP_GEOMETRY = (
    "Each feature can keep its own geometry, but a group has none. Untick that option, or use the "
    "tool Convex hull for a group's shape."
)


class Execution:
    def __init__(self, tool: Any, parameters: Any, context: Any, feedback: Any) -> None:
        self.tool, self.parameters = tool, parameters
        self.context, self.feedback = context, feedback
        self.operation: Operation = tool.operation
        self.arguments = Arguments(tool, parameters, context)
        self.arguments.require_order()
        self.diagnostics = Diagnostics()
        self.source = tool.parameterAsSource(parameters, "INPUT", context)
        if self.source is None:
            raise QgsProcessingException(tool.invalidSourceError(parameters, "INPUT"))
        self.groups = self._groups()
        self.job = self._job()
        self.with_geometry = self.arguments.flag("WITH_GEOMETRY")
        if self.with_geometry and self.job.options.grouped:
            raise HullError(NO_GROUP_GEOMETRY)
        self.main = Destination(tool, "OUTPUT", parameters, context)
        self.extras = {
            kind: Destination(tool, EXTRA_OUTPUTS[kind], parameters, context)
            for kind in degenerate_kinds(self.operation)
        }
        refuse_overwriting(self.arguments.input(), [self.main, *self.extras.values()], context)
        self._note_doubtful_arguments()

    def run(self) -> dict[str, Any]:
        """Returns the id of each output layer. A run that stops early leaves no short output."""
        try:
            return self._run()
        except BaseException:
            for destination in (self.main, *self.extras.values()):
                destination.discard(self.feedback)
            raise

    def _run(self) -> dict[str, Any]:
        job, feedback = self.job, self.feedback
        kernel_mode = "compiled" if kernel.active.COMPILED else "interpreted"
        feedback.pushInfo(f"Measures are in {job.plane.units}. The kernel is {kernel_mode}.")
        with cancellable(feedback):
            order = self.arguments.fields("ORDER", self.source.fields(), "order by")
            stream = FeatureStream(job, self.source, self.groups, order, feedback)
            stream.diagnostics = self.diagnostics
            results = stream.outputs()
            fields = self._fields(stream.expression_field)
            outputs = self._open_outputs(fields)
            for each in results:
                outputs.add(each)
        outputs.finish(self.diagnostics)
        for message in job.warnings(self.diagnostics):
            feedback.pushWarning(help.in_dialog_words(message))
        destinations = [outputs.main, *outputs.extras.values()]
        for destination in destinations:
            feedback.pushInfo(f"Rows written to {destination.title}: {destination.rows:,}.")
            self._prepare_loading(destination, Look.of(job, fields))
        feedback.setProgress(100)
        return {each.name: each.layer_id for each in destinations}

    def _groups(self) -> Groups:
        arguments, fields = self.arguments, self.source.fields()
        expression = None
        if text := arguments.text("GROUP_EXPRESSION"):
            scope = self.tool.createExpressionContext(self.parameters, self.context, self.source)
            expression = GroupExpression(text, self.source, scope, self.context)
        keys = arguments.fields("GROUP_BY", fields, "group by")
        return Groups(fields, keys, expression, arguments.fields("KEEP_FIELDS", fields, "keep"))

    def _job(self) -> Job:
        arguments, crs = self.arguments, self.source.sourceCrs()
        options: dict[str, Any] = {
            name.lower(): arguments.choice(name) for name in CHOICES if arguments.has(name)
        }
        plane = arguments.crs("PLANE_CRS")
        if plane is not None:
            options["plane"] = target_of(crs, plane, self.context.transformContext())
        elif arguments.has_blank_crs("PLANE_CRS"):
            self.diagnostics.note(BLANK_PLANE_CRS)
        has_key, dissolve = self.groups.has_key, arguments.flag("DISSOLVE")
        require_one_grouping(has_key, dissolve)
        if self.operation.in_order:
            options["window"] = arguments.text("WINDOW") or None
        else:
            options["percent"] = (
                arguments.levels() if arguments.has("PERCENTS") else arguments.percent()
            )
        given = self.operation.options_from(grouped=has_key or dissolve, **options)
        return Job(self.operation, given, crs_info_of(crs))

    def _note_doubtful_arguments(self) -> None:
        self.diagnostics.note(*self.arguments.misspelling_notices())
        layer = self.arguments.input_layer()
        if self.arguments.selected_only() and layer is not None and selection_is_ambiguous(layer):
            self.diagnostics.note(AMBIGUOUS_SELECTION)

    def _fields(self, expression_field: QgsField | None) -> OutputFields:
        for_shapefile = any(each.target.is_shapefile for each in (self.main, *self.extras.values()))
        own = self.source.fields()
        return fields_of(
            self.job, own, self.groups, expression_field, for_shapefile, self.diagnostics
        )

    def _open_outputs(self, fields: OutputFields) -> Outputs:
        crs, own_type = self.source.sourceCrs(), layer_type(self.job, self.operation.kind)
        self.main.open(
            fields.fields, self.source.wkbType() if self.with_geometry else own_type, crs
        )
        if self.main.sink is None:
            raise QgsProcessingException(self.tool.invalidSinkError(self.parameters, "OUTPUT"))
        for kind, extra in self.extras.items():
            extra.open(fields.fields, layer_type(self.job, kind), crs)
        wanted = {kind: each for kind, each in self.extras.items() if each.sink is not None}
        return Outputs(self.job, self.main, wanted, self.with_geometry)

    def _prepare_loading(self, destination: Destination, look: Look) -> None:
        if not self.context.willLoadLayerOnCompletion(destination.layer_id):
            return
        details = self.context.layerToLoadOnCompletionDetails(destination.layer_id)
        details.setPostProcessor(Styler(look))
        if details.name in ("", destination.title):  # any other is the choice of a user or a model
            details.name = layer_name(self.operation.title, self.source.sourceName(), self.job)
            if destination.name != "OUTPUT":
                details.name += f": {destination.title.lower()}"
            details.forceName = True
