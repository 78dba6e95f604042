"""Refuses an output that would destroy the input, or another output."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsProcessingUtils

from ..core.errors import HullError
from .destination import Destination
from .target import Target


def refuse_overwriting(source: Any, destinations: Iterable[Destination], context: Any) -> None:
    """QGIS would empty the input before it is read, and the run would succeed with no rows.

    `source` is the input as it was given: a layer, or text that names one.
    """
    if isinstance(source, str):
        source = QgsProcessingUtils.mapLayerFromString(source, context, False)
    used = {"the input layer": Target.of_layer(source)}
    for each in destinations:
        for owner, target in used.items():
            if each.target.overwrites(target):
                raise HullError(
                    f"{each.title} ({each.name}) would overwrite {owner}, in {target.path}. "
                    "Choose another file, or another layer of a GeoPackage."
                )
        used[f"the output {each.name}"] = each.target
