"""What one run of a tool works out, whether that goes to new layers or edits the input."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from qgis.core import QgsProcessingException

from .. import kernel
from ..cancel import cancellable
from ..core.columns.aggregates import needs_groups
from ..core.diagnostics import Diagnostics
from ..core.jobs.job import Job
from ..core.jobs.messages import BLANK_RATIOS
from ..core.jobs.options import require_keys, require_one_grouping
from ..core.progress import watched_by
from ..core.threads import on_one_core
from ..crs import crs_info_of, target_of
from ..reading.expression import GroupExpression
from ..reading.features import selection_is_ambiguous
from ..reading.groups import Groups
from ..reading.stream import FeatureStream
from ..reading.summaries import Summary
from ..writing.database import without_password
from .arguments import Arguments
from .help import in_dialog_words
from .parameters import CHOICES

BLANK_PLANE_CRS = (
    "The Plane CRS is an empty or invalid CRS object, so it was not used. If one was meant, check "
    "its code. If not, pass None."
)
AMBIGUOUS_SELECTION = (
    "This layer's feature ids repeat, and QGIS keeps a selection as ids, so the features that it "
    "passed on may not be the ones that were picked. Use a filter, or Extract by expression."
)


class Computation:
    def __init__(self, tool: Any, parameters: Any, context: Any, feedback: Any) -> None:
        self._tool, self._parameters = tool, parameters
        self._context, self._feedback = context, feedback
        self.arguments = Arguments(tool, parameters, context)
        self.arguments.require_order()
        self.diagnostics = Diagnostics()
        self.source = tool.parameterAsSource(parameters, "INPUT", context)
        if self.source is None:
            raise QgsProcessingException(
                without_password(tool.invalidSourceError(parameters, "INPUT"))
            )
        self.groups = self._groups()
        self.job = self._job()
        self._note_doubtful_arguments()

    @contextmanager
    def streamed(self) -> Iterator[FeatureStream]:
        """Within this, the run shows its progress and Cancel stops it."""
        job, feedback = self.job, self._feedback
        kernel_mode = "compiled" if kernel.active.COMPILED else "interpreted"
        feedback.pushInfo(f"Measures are in {job.unit.name}. The kernel is {kernel_mode}.")
        order = self.arguments.fields("ORDER", self.source.fields(), "order by")
        stream = FeatureStream(job, self.source, self.groups, order, feedback)
        stream.diagnostics = self.diagnostics
        # QGIS holds Python's lock while it intersects, so a second thread would only wait.
        cores = on_one_core() if job.operation.per_pair else nullcontext()
        with cancellable(feedback), watched_by(stream.report_search), cores:
            yield stream

    def push_warnings(self) -> None:
        if self.diagnostics.has_polygons and self.job.leaves_ratios_blank:
            self.diagnostics.note(BLANK_RATIOS)
        for message in self.job.warnings(self.diagnostics):
            self._feedback.pushWarning(in_dialog_words(message))

    def _groups(self) -> Groups:
        arguments, fields = self.arguments, self.source.fields()
        expression = None
        if text := arguments.text("GROUP_EXPRESSION"):
            scope = self._tool.createExpressionContext(self._parameters, self._context, self.source)
            expression = GroupExpression(text, self.source, scope, self._context)
        keys, kept = arguments.fields("GROUP_BY", fields, "group by"), arguments.kept(fields)
        summaries = [Summary(fields, k, function) for k, function in kept if function]
        return Groups(fields, keys, expression, [k for k, each in kept if not each], summaries)

    def _job(self) -> Job:
        arguments, crs, operation = self.arguments, self.source.sourceCrs(), self._tool.operation
        options: dict[str, Any] = {
            name.lower(): arguments.choice(name) for name in CHOICES if arguments.has(name)
        }
        plane = arguments.crs("PLANE_CRS")
        if plane is not None:
            options["plane"] = target_of(crs, plane, self._context.transformContext())
        elif arguments.has_blank_crs("PLANE_CRS"):
            self.diagnostics.note(BLANK_PLANE_CRS)
        has_key, dissolve = self.groups.has_key, arguments.flag("DISSOLVE")
        require_one_grouping(has_key, dissolve)
        if operation.per_pair:
            require_keys(has_key)
        given = operation.options_from(
            grouped=has_key or dissolve,
            percent=arguments.levels() if arguments.has("PERCENTS") else arguments.percent(),
            window=arguments.text("WINDOW") or None,
            across=arguments.flag("ACROSS"),
            **options,
        )
        if self.groups.summaries and not given.grouped:
            raise needs_groups("A summary")
        return Job(operation, given, crs_info_of(crs))

    def _note_doubtful_arguments(self) -> None:
        arguments = self.arguments
        self.diagnostics.note(*arguments.misspelling_notices(), *arguments.level_notices())
        layer = arguments.input_layer()
        if arguments.selected_only() and layer is not None and selection_is_ambiguous(layer):
            self.diagnostics.note(AMBIGUOUS_SELECTION)
