"""Edit in place: a tool that can also replace each selected feature's geometry by its shape."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsFeature,
    QgsProcessingAlgorithm,
    QgsProcessingFeatureSource,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ..cancel import Cancelled
from ..core.errors import HullError
from ..core.wkb import write_wkb
from ..host import geometry_of, is_polygonal
from .computation import Computation
from .help import in_dialog_words
from .tool import Tool

IN_PLACE = ("hull", "rectangle", "circle")
NO_GROUPS = "An edit in place gives each feature its own shape. For groups, make a new layer."


class InPlaceTool(Tool):
    """QGIS edits through `processFeature`, and so each feature keeps its id and its attributes."""

    def flags(self) -> Any:
        return super().flags() | QgsProcessingAlgorithm.Flag.FlagSupportsInPlaceEdits

    def supportInPlaceEdit(self, layer: Any) -> bool:
        polygons = QgsWkbTypes.GeometryType.PolygonGeometry
        return isinstance(layer, QgsVectorLayer) and layer.geometryType() == polygons

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.in_place = bool((configuration or {}).get("IN_PLACE"))
        self._shapes: dict[bytes, bytes] = {}  # by the WKB of the geometry that each replaces
        super().initAlgorithm(configuration)

    def prepareAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> bool:
        """Never fails, since QGIS would then roll back the user's own unsaved edits too."""
        try:
            if self.in_place:
                self._shapes = self._shapes_of(parameters, context, feedback)
        except Cancelled:
            pass
        except HullError as error:
            feedback.reportError(f"{in_dialog_words(str(error))} No feature was changed.")
        return True

    def processFeature(self, feature: QgsFeature, context: Any, feedback: Any) -> list[QgsFeature]:
        if shape := self._shapes.get(feature.geometry().asWkb().data()):
            feature.setGeometry(geometry_of(shape))
        return [feature]

    def sourceFlags(self) -> Any:
        return QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks

    def outputFields(self, fields: Any) -> Any:
        return fields

    def outputWkbType(self, wkb_type: Any) -> Any:
        return wkb_type

    def outputCrs(self, crs: Any) -> Any:
        return crs

    def _shapes_of(self, parameters: Any, context: Any, feedback: Any) -> dict[bytes, bytes]:
        """All at once, which is far faster than a feature at a time."""
        if any(map(parameters.get, ("GROUP_BY", "GROUP_EXPRESSION", "DISSOLVE"))):
            raise HullError(NO_GROUPS)
        computation = Computation(self, parameters, context, feedback)
        shapes, unchanged = {}, 0
        with computation.streamed() as stream:
            for rows in stream.outputs():
                given = rows.input_wkb or []
                for own, shape in zip(given, write_wkb(rows.result.shapes, len(given)).items()):
                    if shape and is_polygonal(geometry_of(shape)):
                        shapes[own] = shape
                    elif own:
                        unchanged += 1
        if unchanged:
            computation.diagnostics.note(
                f"Features whose shape is no polygon ({unchanged:,}) keep the geometry that they "
                "had. To get a shape that is a point or a line, make a new layer."
            )
        computation.push_warnings()
        return shapes
