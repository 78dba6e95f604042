"""Opens GML, and notices the geometries that GDAL drops when it has no schema."""

from __future__ import annotations

from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Callable
from xml.parsers import expat

from ...arrow.wkb import is_geometry
from ...layers.layer import Layer
from .companions import parts_of, path_for_gdal
from .errors import damaged
from .layer import open_vector, spatial_layers
from .xml_schema import confined_schema

_GML = "http://www.opengis.net/gml"  # how the namespace of every version starts
_GEOMETRIES = {
    f"{prefix}{kind}"
    for prefix in ("", "Multi", "Composite", "Orientable", "Polyhedral", "Triangulated")
    for kind in ("Point", "LineString", "Curve", "Polygon", "Surface", "Solid", "Geometry")
}


def gml_layers(path: Path, scratch: Path) -> dict[str, Callable[[], Layer]]:
    parts = parts_of(path)
    notices: list[str] = []
    if "xsd" in parts:
        parts["xsd"] = confined_schema(parts["xsd"], scratch, notices)
    alias = path_for_gdal(path, parts, scratch, writes=True)
    if not alias.with_suffix(".xsd").exists():
        _require_well_formed(path)
    names = spatial_layers(alias)
    properties = cache(partial(_several_geometries, path, set(names)))

    def open_layer(name: str) -> Layer:
        layer = open_vector(alias, name)
        layer.notices += notices
        # GDAL saves a .gfs when it has to work the schema out, and then keeps one geometry.
        is_guessed = alias.with_suffix(".gfs").exists()
        if is_guessed and not any(map(is_geometry, layer.attributes)) and name in properties():
            # GDAL's choice depends on the properties' names, and its column is named for it.
            found = properties()[name]
            read = next((batch.schema.names[-1] for batch in layer.batches()), None)
            which = f": {read}" if found.count(str(read)) == 1 else ""
            layer.notices.append(
                f"Its features have several geometries ({', '.join(found)}), of which only one "
                f"each was read{which}. With the file's .xsd schema beside it, the first is used "
                "and the others are kept."
            )
        return layer

    return {name: partial(open_layer, name) for name in names}


def _require_well_formed(path: Path) -> None:
    """With no schema, GDAL takes a file that it cannot parse for one with no geometry."""
    try:
        with path.open("rb") as file:
            expat.ParserCreate().ParseFile(file)
    except (ValueError, LookupError):
        pass  # an encoding that expat lacks is left for GDAL, which knows more of them
    except expat.ExpatError as error:
        if expat.ErrorString(error.code) != expat.errors.XML_ERROR_UNKNOWN_ENCODING:
            raise damaged(f"Its XML is cut short or broken ({error})") from error


def _several_geometries(path: Path, layers: set[str]) -> dict[str, list[str]]:
    """By layer, the geometry properties of the first feature that has more than one."""
    found: dict[str, list[str]] = {}
    elements: list[str] = []  # the elements that are open
    properties: list[str] = []
    feature_depth = geometry_depth = 0  # 0 outside a feature or a geometry

    def start(name: str, _: object) -> None:
        nonlocal feature_depth, geometry_depth
        local_name = name.rpartition(" ")[2]
        elements.append(local_name)
        if not feature_depth:
            feature_depth = len(elements) if local_name in layers else 0
        elif not geometry_depth and local_name in _GEOMETRIES and name.startswith(_GML):
            geometry_depth = len(elements)
            properties.append(elements[-2])

    def end(_: str) -> None:
        nonlocal feature_depth, geometry_depth
        if len(elements) == geometry_depth:
            geometry_depth = 0
        elif len(elements) == feature_depth:
            if len(properties) > 1:
                found.setdefault(elements[-1], properties.copy())
            feature_depth = 0
            properties.clear()
        elements.pop()

    parser = expat.ParserCreate(namespace_separator=" ")  # which fetches no outside entity
    parser.StartElementHandler, parser.EndElementHandler = start, end
    # GDAL has read the file whole by now, and forgives more, such as an undeclared prefix.
    with path.open("rb") as file, suppress(expat.ExpatError, ValueError):
        parser.ParseFile(file)
    return found
