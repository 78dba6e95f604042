"""Takes images/qgis.png. With the plugin installed, from the project's root:

qgis --nologo --noversioncheck --code docs/qgis_screenshot.py
"""

import os

import processing
from qgis.core import QgsFillSymbol, QgsProject, QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtGui import QPainter
from qgis.utils import iface


def show(layer, **style):
    layer.renderer().setSymbol(QgsFillSymbol.createSimple(style))
    QgsProject.instance().addMapLayer(layer)


def set_the_scene():
    iface.mainWindow().resize(1400, 720)
    countries = QgsVectorLayer("data/countries.shp", "countries")
    show(countries, color="#d9d9d9", outline_color="#ffffff")
    options = {"INPUT": countries, "GROUP_BY": ["name"]}
    hulls = processing.run("gishull:hull", {**options, "OUTPUT": "memory:Convex hull"})["OUTPUT"]
    show(hulls, color="31,120,180,35", outline_color="#1f78b4")
    dialog = processing.createAlgorithmDialog("gishull:hull", options)
    dialog.resize(700, 590)
    dialog.show()
    QTimer.singleShot(
        1000, lambda: iface.mapCanvas().zoomToFeatureExtent(QgsRectangle(-85, -57, 300, 80))
    )
    QTimer.singleShot(4000, lambda: save(dialog))


def save(dialog):
    picture = iface.mainWindow().grab()
    painter = QPainter(picture)
    painter.drawPixmap(695, 100, dialog.grab())
    painter.end()
    picture.save("docs/images/qgis.png")
    os._exit(0)


QTimer.singleShot(1000, set_the_scene)
