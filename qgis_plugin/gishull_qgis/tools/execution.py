"""One run of a tool, from its parameters to its output layers."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsField, QgsProcessingException

from ..core.errors import HullError
from ..reading.features import has_unsaved_features
from ..writing.destination import Destination
from ..writing.fields import OutputFields, fields_of
from ..writing.loading import Loading, chosen_name, layer_name
from ..writing.outputs import Outputs, layer_type
from ..writing.overwriting import refuse_overwriting
from ..writing.style import Look
from .computation import Computation
from .parameters import EXTRA_OUTPUTS, degenerate_kinds

NO_GROUP_GEOMETRY = (
    "Each feature can keep its own geometry, but a group has none. Untick that option, or use the "
    "tool Convex hull for a group's shape."
)


class Execution:
    def __init__(self, tool: Any, parameters: Any, context: Any, feedback: Any) -> None:
        self._tool, self._parameters, self._feedback = tool, parameters, feedback
        self._computation = computation = Computation(tool, parameters, context, feedback)
        self._job, self._source = computation.job, computation.source
        self._with_geometry = computation.arguments.flag("WITH_GEOMETRY")
        if self._with_geometry and self._job.options.grouped:
            raise HullError(NO_GROUP_GEOMETRY)
        self._main = Destination(tool, "OUTPUT", parameters, context)
        self._extras = {
            kind: Destination(tool, EXTRA_OUTPUTS[kind], parameters, context)
            for kind in degenerate_kinds(tool.operation)
        }
        self._destinations = [self._main, *self._extras.values()]
        refuse_overwriting(computation.arguments.input(), self._destinations, context)

    def run(self) -> dict[str, Loading]:
        """Returns each output, by its parameter. A run that stops early leaves no short output."""
        try:
            with self._computation.streamed() as stream:
                results = stream.outputs()
                fields = self._fields(stream.expression_field)
                outputs = self._open_outputs(fields)
                for each in results:
                    outputs.add(each)
            outputs.finish(self._computation.diagnostics)
        except BaseException:
            for destination in self._destinations:
                destination.discard(self._feedback)
            raise
        self._computation.push_warnings()
        written, look = [outputs.main, *outputs.extras.values()], Look.of(self._job, fields)
        for destination in written:
            self._feedback.pushInfo(f"Rows written to {destination.title}: {destination.rows:,}.")
        self._feedback.setProgress(100)
        return {each.name: self._loading(each, look) for each in written}

    def _fields(self, expression_field: QgsField | None) -> OutputFields:
        computation = self._computation
        return fields_of(
            self._job,
            self._source.fields(),
            computation.groups,
            expression_field,
            for_shapefile=any(each.target.is_shapefile for each in self._destinations),
            has_unsaved=has_unsaved_features(computation.arguments.input_layer()),
            diagnostics=computation.diagnostics,
        )

    def _open_outputs(self, fields: OutputFields) -> Outputs:
        job, crs, source_type = self._job, self._source.sourceCrs(), self._source.wkbType()
        own_type = layer_type(job, job.operation.kind, source_type)
        self._main.open(fields.fields, source_type if self._with_geometry else own_type, crs)
        if self._main.sink is None:
            raise QgsProcessingException(self._tool.invalidSinkError(self._parameters, "OUTPUT"))
        for kind, extra in self._extras.items():
            extra.open(fields.fields, layer_type(job, kind, source_type), crs)
        wanted = {kind: each for kind, each in self._extras.items() if each.sink is not None}
        return Outputs(job, self._main, wanted, self._with_geometry)

    def _loading(self, destination: Destination, look: Look) -> Loading:
        name = layer_name(self._source.sourceName(), self._job)
        if destination is not self._main:
            name += f": {destination.title.lower()}"
        return Loading(
            destination.layer_id, destination.title, chosen_name(destination.target) or name, look
        )
