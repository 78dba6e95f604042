"""On QGIS's own Python: runs tools as the dialog does, on worker threads."""

import gc
import json
import sys
import time

from qgis.analysis import QgsNativeAlgorithms
from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
    QgsRenderContext,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEventLoop, QTimer
from started import finish, registry


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.lines = {"info": [], "warnings": [], "errors": []}

    def pushInfo(self, text):
        self.lines["info"].append(text)

    def pushWarning(self, text):
        self.lines["warnings"].append(text)

    def reportError(self, text, fatal=False):
        self.lines["errors"].append(text)


def described(layer):
    """What a user sees of a loaded layer."""
    found = {"name": layer.name(), "aliases": {f.name(): f.alias() for f in layer.fields()}}
    found["types"] = {field.name(): field.typeName() for field in layer.fields()}
    found["rows"] = [
        json.loads(json.dumps(f.attributes(), default=str)) for f in layer.getFeatures()
    ]
    if layer.isSpatial():
        renderer, scope = layer.renderer().clone(), QgsRenderContext()
        renderer.startRender(scope, layer.fields())
        found["colours"] = []
        for feature in layer.getFeatures():
            scope.expressionContext().setFeature(feature)
            symbol = renderer.symbolForFeature(feature, scope)
            found["colours"].append(symbol and symbol.color().getRgb())
        renderer.stopRender(scope)
        legend = renderer.legendSymbolItems()
        found["legend"] = [item.label() for item in legend]
        found["strokes"] = [
            stroke.layerType() for item in legend[:1] for stroke in item.symbol().symbolLayers()
        ]
        found["order"] = renderer.orderBy().dump() if renderer.orderByEnabled() else None
    return found


def load(context, log):
    """As the dialog does once a tool has run."""
    layers = {}
    for layer_id, details in context.layersToLoadOnCompletion().items():
        layer = QgsProcessingUtils.mapLayerFromString(layer_id, context)
        details.setOutputLayerName(layer)
        gc.collect()
        details.postProcessor().postProcessLayer(layer, context, log)
        layers[details.outputName] = described(layer)
    return layers


def run(tool, parameters, select=None, cancel_after=None, cancel_at=None, loading=()):
    context, log, loop, progress = QgsProcessingContext(), Log(), QEventLoop(), []
    context.setProject(QgsProject.instance())
    if select:
        layer = QgsProject.instance().addMapLayer(QgsVectorLayer(parameters["INPUT"]))
        layer.selectByExpression(select)
        parameters["INPUT"] = QgsProcessingFeatureSourceDefinition(layer.id(), True)
    for name in loading:
        parameters[name] = QgsProcessingOutputLayerDefinition(parameters[name], context.project())
    algorithm = registry.algorithmById(tool if ":" in tool else f"gishull:{tool}")
    start = time.perf_counter()
    task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, log)
    outcome = {
        "icon": not algorithm.icon().pixmap(16).isNull(),
        "help": algorithm.shortHelpString(),
        "help_url": algorithm.helpUrl(),
        "group": algorithm.group(),
        "without_help": [p.name() for p in algorithm.parameterDefinitions() if not p.help()],
        "refusal": algorithm.checkParameterValues(parameters, context)[1],
    }
    log.progressChanged.connect(progress.append)
    task.executed.connect(
        lambda ok, results: (outcome.update(ok=ok, outputs=list(results)), loop.quit())
    )
    if cancel_after is not None:
        QTimer.singleShot(int(1000 * cancel_after), log.cancel)
    if cancel_at is not None:
        log.progressChanged.connect(lambda percent: percent >= cancel_at and log.cancel())
    QgsApplication.taskManager().addTask(task)
    loop.exec()
    outcome["seconds"] = time.perf_counter() - start
    return {**outcome, **log.lines, "progress": progress, "loaded": load(context, log)}


registry.addProvider(QgsNativeAlgorithms())
finish([run(**each) for each in json.loads(sys.argv[2])])
