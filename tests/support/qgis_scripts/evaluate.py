"""On QGIS's own Python: evaluates expressions for each feature of a layer, and draws with them."""

import json
import sys

from qgis.core import (
    QgsApplication,
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsFeature,
    QgsGeometry,
    QgsGeometryGeneratorSymbolLayer,
    QgsMapRendererParallelJob,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsPalLayerSettings,
    QgsProject,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtCore import QEventLoop, QSize
from started import finish, plugin

new_field = sys.modules["gishull_qgis.compat"].new_field
logged = []
QgsApplication.messageLog().messageReceived.connect(
    lambda text, tag, level: logged.append(text) if tag == "gishull" else None
)


def evaluated(source, text):
    layer, expression = QgsVectorLayer(source), QgsExpression(text)
    context = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
    expression.prepare(context)
    values = []
    for feature in layer.getFeatures():
        context.setFeature(feature)
        value = expression.evaluate(context)
        if expression.hasEvalError() or expression.hasParserError():
            return expression.evalErrorString() or expression.parserErrorString()
        value = value.asWkt() if isinstance(value, QgsGeometry) else value
        values.append(value if isinstance(value, (str, int, float)) else None)
    return values


def picture(source, job_type, shapes, label):
    layers = [QgsVectorLayer(source) for _ in shapes]
    for layer, shape in zip(layers, shapes):
        generator = {"geometryModifier": shape, "SymbolType": "Line"}
        layer.renderer().symbol().changeSymbolLayer(
            0, QgsGeometryGeneratorSymbolLayer.create(generator)
        )
        labels = QgsPalLayerSettings()
        labels.fieldName, labels.isExpression = label, True
        layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
        layer.setLabelsEnabled(True)
    settings, loop = QgsMapSettings(), QEventLoop()
    settings.setLayers(layers)
    settings.setExtent(layers[0].extent())
    settings.setOutputSize(QSize(400, 200))
    job = job_type(settings)
    job.finished.connect(loop.quit)
    job.start()
    loop.exec()
    image = job.renderedImage()
    return sum(image.pixel(x, y) != image.pixel(0, 0) for x in range(400) for y in range(200))


def drawn(source, shapes, label):
    """How many pixels are inked, with the layers on threads of their own and on one."""
    jobs = QgsMapRendererParallelJob, QgsMapRendererSequentialJob
    return [picture(source, job_type, shapes, label) for job_type in jobs]


results = [(drawn if len(each) > 2 else evaluated)(*each) for each in json.loads(sys.argv[2])]
ours = [each for each in QgsExpression.Functions() if each.group() == "gishull"]
helps = {each.name(): each.helpText() for each in ours}
layer = QgsProject.instance().addMapLayer(QgsVectorLayer("LineString?crs=EPSG:32633", "", "memory"))
line = QgsFeature()
line.setGeometry(QgsGeometry.fromWkt("LINESTRING (0 0, 3 4)"))
layer.dataProvider().addFeature(line)
layer.addExpressionField("gishull_measure($geometry, 'diam_len')", new_field("length", "Double"))
virtual = [next(layer.getFeatures())[0]]
plugin.unload()
virtual.append(next(layer.getFeatures())[0] or None)
left = [name for name in helps if QgsExpression.isFunctionName(name)]
again = __import__("gishull_qgis").classFactory(None)
again.initProcessing()
virtual.append(next(layer.getFeatures())[0])
finish({"results": results, "virtual": virtual, "logged": logged, "help": helps, "left": left})
