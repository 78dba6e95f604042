"""Runs an operation on one file."""

from __future__ import annotations

import os
import tempfile
from pathlib import Path
from typing import Any

import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from ..core.errors import HullError


def read(path: Path) -> Any:
    try:
        layer = pyogrio.read_dataframe(path)
    except (DataSourceError, DataLayerError) as error:
        raise HullError(
            f"{path} cannot be read ({error}). Check that it is a vector file."
        ) from None
    if not hasattr(layer, "hull"):
        raise HullError(f"{path} has no geometry. Give a vector file, such as a shapefile.")
    return layer


def write(result: Any, path: Path) -> None:
    """Write beside the target first, so that a failure leaves nothing behind."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as staging:
        try:
            pyogrio.write_dataframe(result, Path(staging, path.name))
        except (RuntimeError, ValueError) as error:
            raise HullError(f"{path} cannot be written ({error}). Try a .gpkg file.") from None
        for part in Path(staging).iterdir():
            os.replace(part, path.parent / part.name)
