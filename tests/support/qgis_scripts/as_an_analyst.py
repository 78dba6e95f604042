"""On QGIS's own Python: edits in place and loads results, through Processing's own code."""

import os
import sys

from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)
from started import finish, registry

sys.path.append(os.path.join(QgsApplication.pkgDataPath(), "python/plugins"))
executor = __import__("processing.gui.AlgorithmExecutor").gui.AlgorithmExecutor
processing = sys.modules["processing"]
processing.core.Processing.Processing.initialize()
source, folder = sys.argv[2:]
project = QgsProject.instance()
TRIANGLE = "POLYGON ((0 0, 9 0, 9 9, 0 0))"


def new_layer():
    project.removeAllMapLayers()
    return project.addMapLayer(QgsVectorLayer(source, "plots"))


def new_context():
    context = QgsProcessingContext()
    context.setProject(project)
    return context


def add_unsaved(layer):
    """One as the digitizing tools make it, and one as a script does."""
    layer.startEditing()
    bare = QgsFeature(layer.fields())
    bare.setGeometry(QgsGeometry.fromWkt(TRIANGLE))
    layer.addFeatures([QgsVectorLayerUtils.createFeature(layer, bare.geometry()), bare])


def in_place(tool, ids, **parameters):
    layer, log = new_layer(), QgsProcessingFeedback()
    add_unsaved(layer)
    layer.selectByIds(ids)
    algorithm = registry.createAlgorithmById(f"gishull:{tool}", {"IN_PLACE": True})
    ok, _ = executor.execute_in_place(algorithm, {"INPUT": layer, **parameters}, new_context(), log)
    saved = {
        f.id(): [f.attributes(), f.geometry().area()] for f in layer.getFeatures() if f.id() > 0
    }
    found = {"ok": ok, "saved": saved, "count": layer.featureCount(), "log": log.textLog()}
    layer.rollBack()
    return {**found, "parameters": [each.name() for each in algorithm.parameterDefinitions()]}


def with_unsaved(tool, output, **parameters):
    layer = new_layer()
    add_unsaved(layer)
    context = new_context()
    results = processing.run(
        f"gishull:{tool}", {"INPUT": layer, "OUTPUT": output, **parameters}, context=context
    )
    layer.rollBack()
    result = results["OUTPUT"]
    result = QgsVectorLayer(result) if isinstance(result, str) else result
    return sorted(each["fid_1"] or 0 for each in result.getFeatures())


def loaded(output, iterating=False):
    """The name, colour and one alias of each layer that the run adds."""
    layer, context, log = new_layer(), new_context(), QgsProcessingFeedback()
    algorithm = registry.algorithmById("gishull:hull")
    parameters = {"INPUT": layer, "OUTPUT": QgsProcessingOutputLayerDefinition(output, project)}
    if iterating:
        executor.executeIterating(algorithm, parameters, "INPUT", context, log)
    else:
        processing.runAndLoadResults(algorithm, parameters, context=context)
    return sorted(
        [
            each.name(),
            each.renderer().symbol().color().name(),
            each.fields().field("diam_len").alias(),
        ]
        for each in project.mapLayers().values()
        if each is not layer
    )


def with_own_style():
    layer, style = new_layer(), os.path.join(folder, "own.qml")
    layer.renderer().symbol().setColor(type(layer.renderer().symbol().color())("#123456"))
    layer.saveNamedStyle(style)
    beside_file = loaded(os.path.join(folder, "own.gpkg"))
    processing.gui.RenderingStyles.RenderingStyles.styles["gishull:hull"] = {"OUTPUT": style}
    return beside_file + loaded("TEMPORARY_OUTPUT")


tools = registry.providerById("gishull").algorithms()
lines = QgsVectorLayer("LineString", "lines", "memory")
finish(
    {
        "editing": sorted(t.name() for t in tools if t.flags() & t.Flag.FlagSupportsInPlaceEdits),
        "edits_lines": registry.algorithmById("gishull:hull").supportInPlaceEdit(lines),
        "hull": in_place("hull", [1, 3]),
        "rectangle": in_place("rectangle", []),
        "circle": in_place("circle", [2]),
        "failed": in_place("hull", [], PERCENT=0),
        "unsaved": [
            with_unsaved("hull", os.path.join(folder, "hulls.gpkg")),
            with_unsaved("compactness", "memory:"),
            with_unsaved("vertices", "memory:", DISSOLVE=True),
        ],
        "named": loaded(os.path.join(folder, "my hulls.gpkg")),
        "iterated": loaded("TEMPORARY_OUTPUT", iterating=True),
        "styled": with_own_style(),
    }
)
