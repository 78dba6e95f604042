"""Deals with the windows that hold our tools when their provider goes.

Each copy of a tool points to its provider, and QGIS crashes if it follows that to a deleted one.
"""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication, QgsProcessingAlgRunnerTask, QgsProcessingModelAlgorithm
from qgis.PyQt.QtCore import QTimer

_POLL_MILLISECONDS = 100


def close_dialogs() -> None:
    """Single and batch ones, of our tools and of models that use them. A run is cancelled."""
    for dialog in _windows("QgsProcessingAlgorithmDialogBase"):
        if _uses_our_tools(dialog.algorithm()):
            dialog.buttonBox().setEnabled(False)
            if _is_running(dialog):
                _cancel_and_close(dialog)
            else:
                dialog.close()


def reattach_open_models() -> None:
    """A model designer may hold unsaved work, so it stays open and gets the new tools."""
    for designer in _windows("QgsModelDesignerDialog"):
        model = designer.model()
        for name, child in model.childAlgorithms().items():
            if _is_our_step(child):
                model.childAlgorithm(name).reattach()


def _windows(class_name: str) -> list[Any]:
    return [each for each in QgsApplication.topLevelWidgets() if each.inherits(class_name)]


def _uses_our_tools(algorithm: Any) -> bool:
    if isinstance(algorithm, QgsProcessingModelAlgorithm):
        return any(map(_is_our_step, algorithm.childAlgorithms().values()))
    # A tool's id would be made by asking its provider.
    return type(algorithm).__module__.startswith(f"{__package__}.")


def _is_our_step(child: Any) -> bool:
    """A model's step keeps its id as text. It may be a model itself."""
    return child.algorithmId().startswith("gishull:") or _uses_our_tools(child.algorithm())


def _is_running(dialog: Any) -> bool:
    """QGIS enables Run again as the last step of a run, well after it has disabled Cancel."""
    return not dialog.runButton().isEnabledTo(dialog.buttonBox())


def _cancel_and_close(dialog: Any) -> None:
    """It can be closed only after its run, at whose end QGIS shows it again."""
    cancel, timer = dialog.cancelButton(), QTimer(dialog)

    def close_once_stopped() -> None:
        if _is_running(dialog):
            cancel.click()
        else:
            timer.stop()
            dialog.close()

    # QGIS 3.22 runs batches and models on this thread, where Cancelled would now stop the upgrade.
    tasks = QgsApplication.taskManager().activeTasks()
    if any(isinstance(task, QgsProcessingAlgRunnerTask) for task in tasks):
        cancel.click()
    dialog.hide()
    timer.timeout.connect(close_once_stopped)
    timer.start(_POLL_MILLISECONDS)
