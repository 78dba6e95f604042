"""On QGIS's own Python: runs tools on worker threads, and stops some of them halfway."""

import json
import sys

from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
    QgsRemappingSinkDefinition,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEventLoop, Qt
from started import finish, registry

project = QgsProject.instance()


def as_layer(text):
    provider, _, uri = text.partition("://")
    return project.addMapLayer(QgsVectorLayer(uri, "input", provider))


def output(text, append):
    definition = QgsProcessingOutputLayerDefinition(text, project)
    if append:
        definition.setRemappingDefinition(QgsRemappingSinkDefinition())
    return definition


def run(tool, parameters, given_as="text", append=False, cancel_at=None):
    """Returns the log, and how many rows and geometries each layer to be loaded has."""
    context, feedback, loop = QgsProcessingContext(), QgsProcessingFeedback(), QEventLoop()
    context.setProject(project)
    if given_as != "text":
        layer = as_layer(parameters["INPUT"])
        parameters["INPUT"] = layer.id() if given_as == "id" else layer
    for name in parameters:
        if name.startswith("OUTPUT"):
            parameters[name] = output(parameters[name], append)
    if cancel_at is not None:
        feedback.progressChanged.connect(
            lambda percent: percent >= cancel_at and feedback.cancel(),
            Qt.ConnectionType.DirectConnection,
        )
    algorithm, outcome = registry.algorithmById(f"gishull:{tool}"), {"loaded": []}
    task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, feedback)
    task.executed.connect(lambda ok, _: (outcome.update(ok=ok), loop.quit()))
    QgsApplication.taskManager().addTask(task)
    loop.exec()
    for layer_id in context.layersToLoadOnCompletion():
        layer = QgsProcessingUtils.mapLayerFromString(layer_id, context)
        shapes = [] if layer is None else [each.hasGeometry() for each in layer.getFeatures()]
        outcome["loaded"].append([len(shapes), sum(shapes)])
    project.removeAllMapLayers()
    return {**outcome, "log": feedback.textLog()}


finish([run(**each) for each in json.loads(sys.argv[2])])
