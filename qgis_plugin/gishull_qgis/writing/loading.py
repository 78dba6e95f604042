"""Gives a result that QGIS is about to load its name, its fields' aliases and its style.

Whatever the user chose comes first: a file's name, a layer's, or a style for Processing's outputs.
"""

from __future__ import annotations

from itertools import count
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from qgis.core import QgsProcessingLayerPostProcessorInterface, QgsProcessingUtils

from ..core.jobs.job import Job
from .style import Look, apply_style
from .target import Target

_NAMELESS = ("", "output")  # the second is what QGIS calls a layer between two steps


class Loading(NamedTuple):
    layer_id: str
    title: str  # of the output, which QGIS takes for the layer's name if it is given none
    name: str  # to give it in place of that
    look: Look

    def prepare(self, context: Any) -> None:
        """On the main thread. QGIS applies the user's style after this, and so over ours."""
        if not context.willLoadLayerOnCompletion(self.layer_id):
            return
        loading = context.layersToLoadOnCompletion()
        taken = {details.name for each, details in loading.items() if each != self.layer_id}
        details = context.layerToLoadOnCompletionDetails(self.layer_id)
        details.setPostProcessor(_Aliases(self.look))
        if details.name in ("", self.title):
            # Iterating over features runs a tool many times before it loads the results.
            names = (f"{self.name} ({k})" if k > 1 else self.name for k in count(1))
            details.name = next(name for name in names if name not in taken)
        layer = QgsProcessingUtils.mapLayerFromString(self.layer_id, context)
        is_new = layer is not None and context.temporaryLayerStore().mapLayer(layer.id())
        if is_new and layer.isSpatial() and not layer.loadDefaultStyle()[1]:
            apply_style(layer, self.look)


class _Aliases(QgsProcessingLayerPostProcessorInterface):
    """QGIS calls this last of all, so a style that has no aliases does not clear them."""

    # QGIS owns each one, but would let its Python half be collected before the call.
    waiting: ClassVar[list[_Aliases]] = []

    def __init__(self, look: Look) -> None:
        super().__init__()
        self._look = look
        self.waiting.append(self)

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        for name, alias in self._look.aliases.items():
            position = self._look.position_in(layer, name)
            if position >= 0 and not layer.attributeAlias(position):
                layer.setFieldAlias(position, alias)
        if self in self.waiting:
            self.waiting.remove(self)


def chosen_name(target: Target) -> str:
    """That of the table or file that the user asked for. Empty if it is Processing's own file."""
    path = Path(target.path)
    if Path(QgsProcessingUtils.tempFolder()) in path.parents:
        return ""
    return target.table or path.stem


def layer_name(source_name: str, job: Job) -> str:
    """Such as "Home range (MCP) of fixes, 50% and 95%"."""
    options = job.options
    name = "Longest line across" if options.across else job.operation.title
    name = name if source_name in _NAMELESS else f"{name} of {source_name}"
    if not options.levels and options.percent == 100:
        return f"{name}, window {options.window}" if options.window else name
    *lower, last = (f"{level:g}%" for level in options.levels or [options.percent])
    return f"{name}, {', '.join(lower)} and {last}" if lower else f"{name}, {last}"
