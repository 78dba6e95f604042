"""On QGIS's own Python: reloads the plugin as the installer does, with dialogs open.

With the argument `untidy`, the old plugin's `unload` only removes its provider.
"""

import json
import os
import sys
import time
from types import ModuleType
from unittest.mock import Mock

from qgis import utils
from qgis.core import (
    QgsApplication,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
)
from qgis.gui import QgsLayerTreeView, QgsMapCanvas
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEventLoop, QTimer
from qgis.PyQt.QtWidgets import QMainWindow

NAME = "gishull_qgis"
plugins, manner, layer, output = sys.argv[1:]
application = QgsApplication([], True)
application.initQgis()
utils.iface = Mock()
utils.iface.mainWindow.return_value = QMainWindow()
utils.iface.mapCanvas.return_value = QgsMapCanvas()
utils.iface.layerTreeView.return_value = QgsLayerTreeView()
utils.iface.activeLayer.return_value = utils.iface.browserModel.return_value = None
utils.showException = lambda kind, error, *_, **__: sys.exit(repr(error))
sys.path[:0] = [plugins, f"{QgsApplication.pkgDataPath()}/python/plugins"]
registry = QgsApplication.processingRegistry()


def open_dialogs():
    from processing.core.Processing import Processing
    from processing.gui.AlgorithmDialog import AlgorithmDialog
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    Processing.initialize()
    model = QgsProcessingModelAlgorithm("model")
    model.setProvider(registry.providerById("model"))
    model.addChildAlgorithm(QgsProcessingModelChildAlgorithm("gishull:hull"))
    dialogs = {
        "single": AlgorithmDialog(registry.createAlgorithmById("gishull:hull")),
        "running": AlgorithmDialog(registry.createAlgorithmById("gishull:circle")),
        "batch": BatchAlgorithmDialog(registry.createAlgorithmById("gishull:mcp")),
        "model": AlgorithmDialog(model.create()),
        "another's": AlgorithmDialog(registry.createAlgorithmById("native:buffer")),
    }
    for dialog in dialogs.values():
        dialog.show()
    return dialogs


def wait_until(condition):
    loop, deadline = QEventLoop(), time.monotonic() + 60
    while True:
        QTimer.singleShot(50, loop.quit)
        loop.exec()
        if condition():
            return
        if time.monotonic() > deadline:
            sys.exit("It took too long.")


def our_modules():
    return {name: each for name, each in sys.modules.items() if name.startswith(NAME) and each}


def still_open():
    return [name for name, each in dialogs.items() if not sip.isdeleted(each) and each.isVisible()]


utils.plugin_paths = [plugins]
utils.updateAvailablePlugins()
utils.loadPlugin(NAME)
utils.startPlugin(NAME)
sys.modules[f"{NAME}.kernel._native"] = ModuleType("an old binary")
old_modules, dialogs = our_modules(), open_dialogs()
dialogs["running"].setParameters({"INPUT": layer, "OUTPUT": output})
dialogs["running"].runButton().click()
wait_until(lambda: os.path.exists(output))

if manner == "untidy":
    utils.plugins[NAME].unload = lambda: registry.removeProvider("gishull")
utils.unloadPlugin(NAME)
found = {"open_when_unloaded": still_open(), "modules_when_unloaded": list(our_modules())}
utils.loadPlugin(NAME)
utils.startPlugin(NAME)
wait_until(lambda: not QgsApplication.taskManager().countActiveTasks())
wait_until(lambda: "running" not in still_open())
found["open"] = still_open()
found["stale"] = [name for name, each in our_modules().items() if each is old_modules.get(name)]
found["kernel"] = sys.modules[f"{NAME}.kernel"].active.__name__
found["has_tools"] = registry.algorithmById("gishull:hull") is not None
print(json.dumps(found), flush=True)
os._exit(0)
