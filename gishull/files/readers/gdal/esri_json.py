"""Opens Esri JSON, the answer of an ArcGIS server saved as a file."""

from __future__ import annotations

import re
from pathlib import Path

from ...formats.gdal import gdal_safe_path
from ...layers.layer import Layer
from .layer import open_vector

_MORE_PAGES = re.compile(rb'"exceededTransferLimit"\s*:\s*true')


def open_esri_json(path: Path, scratch: Path) -> Layer:
    layer = open_vector(gdal_safe_path(path, scratch), None, driver="ESRIJSON")
    if _MORE_PAGES.search(path.read_bytes()):  # GDAL loads the whole of such a file too
        layer.notices.append(
            "The file says that the server had more rows than it sent. Only those in the file "
            "were read: download the other pages too."
        )
    return layer
