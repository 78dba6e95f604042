"""On QGIS's own Python: saves a model that runs tools on one layer, to pin a release.

Its arguments are the plugin's folder, a JSON file of each tool's parameters, and the model's path.
"""

import json
import sys
from pathlib import Path

from qgis.core import (
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
    QgsProcessingParameterFeatureSource,
)
from started import finish

Source = QgsProcessingModelChildParameterSource
calls, path = sys.argv[2:]

model = QgsProcessingModelAlgorithm("every tool")
model.addModelParameter(
    QgsProcessingParameterFeatureSource("layer", "layer"), QgsProcessingModelParameter("layer")
)
for tool, call in json.loads(Path(calls).read_text()).items():
    output = QgsProcessingModelOutput("result")
    output.setChildId(tool)
    output.setChildOutputName("OUTPUT")
    child = QgsProcessingModelChildAlgorithm(f"gishull:{tool}")
    child.setChildId(tool)
    child.addParameterSources("INPUT", [Source.fromModelParameter("layer")])
    for name, value in call["parameters"].items():
        child.addParameterSources(name, [Source.fromStaticValue(value)])
    child.setModelOutputs({"result": output})
    model.addChildAlgorithm(child)
finish(model.toFile(path))
