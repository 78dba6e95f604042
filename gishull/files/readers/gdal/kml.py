"""Opens KML, through copies where GDAL would misread its tracks or be slow over its folders."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Callable
from xml.etree.ElementTree import Element, ElementTree, SubElement, TreeBuilder
from xml.parsers import expat

import pyogrio

from ....core.errors import HullError, UnfitLibrary
from ...disk.scratch import fresh_path
from ...formats.gdal import gdal_safe_path
from ...layers.layer import Layer
from .errors import damaged
from .layer import FEW_LAYERS, open_vector, spatial_layers
from .tracks import note_kml_zeros

_CONTAINERS = ("Document", "Folder")  # each of which is a layer
# GDAL gives every placemark these fields, whose names it compares in any letter case.
_OWN_FIELDS = (
    *("id", "Name", "description", "timestamp", "begin", "end", "altitudeMode", "tessellate"),
    *("extrude", "visibility", "drawOrder", "icon"),
)
_TRACK_END = re.compile(rb"Track\s*>")
_POSITION = re.compile(r"[^\s,]+( [^\s,]+){1,2}")


def kml_layers(
    path: Path, scratch: Path, period_fields: frozenset[str]
) -> dict[str, Callable[[], Layer]]:
    if "LIBKML" not in pyogrio.list_drivers():  # GDAL's other driver drops attributes and tracks
        raise UnfitLibrary(
            "Reading KML needs GDAL's driver LIBKML, which this GDAL lacks. Install pyogrio's own "
            "wheel, which has it: pip install --force-reinstall --only-binary pyogrio pyogrio"
        )
    path = gdal_safe_path(path, scratch)
    names = spatial_layers(path)
    open_layer = partial(_open, period_fields=period_fields)
    if len(names) <= FEW_LAYERS and not _TRACK_END.search(_markup(path)):
        return {name: partial(open_layer, path, name, []) for name in names}
    root = _parsed(path)
    lineages = list(_lineages(root, []))
    # GDAL lists the containers in the file's order, less an outermost one that only holds others.
    if len(lineages) - len(names) not in (0, 1):
        notices = _mend_tracks(root)
        copy = _saved(root, scratch)
        return {name: partial(open_layer, copy, k, notices) for k, name in enumerate(names)}
    # GDAL parses the whole file each time that it opens a layer, so each gets a file of its own.
    schemas, openers = _Schemas(root), {}
    for name, lineage in zip(reversed(names), reversed(lineages)):
        alone = _alone(root, lineage, schemas)
        notices = _mend_tracks(alone)
        position = max(len(lineage) - 2, 0)
        openers[name] = partial(open_layer, _saved(alone, scratch), position, notices)
    return {name: openers[name] for name in names}


def _open(path: Path, which: str | int, notices: list[str], period_fields: frozenset[str]) -> Layer:
    layer, markup = open_vector(path, which, period_fields=period_fields), _markup(path)
    layer.notices += notices + _clash_notices(layer.attributes.names, markup)
    if b"LineString" in markup or _TRACK_END.search(markup):
        note_kml_zeros(layer)
    return layer


def _markup(path: Path) -> bytes:
    """The file's bytes, in which tags can be searched for even if it is UTF-16."""
    return path.read_bytes().replace(b"\0", b"")


def _clash_notices(names: list[str], markup: bytes) -> list[str]:
    """GDAL adds a field ending in 2 for each clash, but fills it only if a `Schema` declares it."""
    own_names = {own.casefold(): own for own in _OWN_FIELDS}
    renamed, shared = [], []
    for name in (name[:-1] for name in names if name.endswith("2")):
        if own := own_names.get(name.casefold()):
            named = rb"""\s[^>]*?\bname\s*=\s*["']%b["']""" % name.encode()
            if re.search(rb"[<:]Data" + named, markup):
                shared.append(f"{name!r} is in KML's {own!r}")
            elif re.search(rb"[<:]SimpleField" + named, markup):
                renamed.append(f"{name!r} is '{name}2'")
    if not (renamed or shared):
        return []
    changes = ", ".join(renamed + shared)
    advice = (
        " There your values replace KML's, and any that is not of its type, such as a time that is "
        "not ISO 8601, is lost. To keep both, rename your field in the file."
    )
    notice = f"KML has fields of its own with the names of some of yours, so {changes}."
    return [notice + advice * bool(shared)]


def _parsed(path: Path) -> Element:
    """With KML's own tags unprefixed. No prefix is resolved, as files often leave one unbound."""
    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler = builder.data
    try:
        with path.open("rb") as file:
            parser.ParseFile(file)
    except expat.ExpatError as error:
        raise damaged(f"Its XML is cut short or broken ({error})") from error
    root = builder.close()
    if prefix := root.tag[: root.tag.find(":") + 1]:
        for element in root.iter():
            element.tag = element.tag.removeprefix(prefix)
    if root.tag != "kml":
        root, outermost = Element("kml"), root
        root.append(outermost)
    return root


def _saved(root: Element, scratch: Path) -> Path:
    path = fresh_path(scratch, ".kml")
    ElementTree(root).write(path, encoding="utf-8")
    return path


def _lineages(parent: Element, above: list[Element]) -> Iterator[list[Element]]:
    """Each container, after those that it lies in."""
    for child in parent:
        if child.tag in _CONTAINERS:
            yield [*above, child]
            yield from _lineages(child, [*above, child])


class _Schemas(defaultdict[tuple[Element, str], list[Element]]):
    """The schemas of each document, by the id and by the name that a placemark may refer to."""

    def __init__(self, root: Element) -> None:
        super().__init__(list)
        for document in root.iter("Document"):
            for schema in document.findall("Schema"):
                for key in {schema.get("id", "").casefold(), schema.get("name", "").casefold()}:
                    self[document, key].append(schema)


def _alone(root: Element, lineage: list[Element], schemas: _Schemas) -> Element:
    """A document with one container's placemarks, and only the schemas that those refer to."""
    *above, container = lineage
    own = Element(container.tag, container.attrib)
    own.extend(child for child in container if child.tag not in _CONTAINERS)
    # Before KML 2.2, a schema's name was the tag of its placemarks.
    keys = {child.tag for child in own}
    keys |= {each.get("schemaUrl", "").rpartition("#")[2] for each in own.iter("SchemaData")}
    alone = parent = Element(root.tag, root.attrib)
    for outer in above:
        parent = SubElement(parent, outer.tag, outer.attrib)
        found = (schemas.get((outer, key.casefold()), ()) for key in sorted(keys))
        parent.extend(dict.fromkeys(schema for each in found for schema in each))
    parent.append(own)
    return alone


def _mend_tracks(root: Element) -> list[str]:
    """Spell tracks in the one way that GDAL reads, and return a notice of any gaps in them.

    GDAL knows a track only by the prefix `gx`, which KML 2.3 dropped. It takes a blank position
    for 0,0, and each space beyond one between two numbers for another 0.
    """
    gaps = 0
    for track in [each for each in root.iter() if each.tag.endswith("Track")]:
        kind = track.tag.rpartition(":")[2]
        if kind not in ("Track", "MultiTrack"):
            continue
        track.tag, kept = f"gx:{kind}", []
        for child in track:
            if child.tag.rpartition(":")[2] == "coord":
                child.tag, child.text = "gx:coord", _position(child.text or "")
                if not child.text:
                    gaps += 1
                    continue
            kept.append(child)
        coords = [child for child in kept if child.tag == "gx:coord"]
        # A line of one point is not valid, so a lone position is given twice.
        track[:] = kept + coords if len(coords) == 1 else kept
    notice = f"Track points with no position, as at a pause, were skipped: {gaps:,}."
    return [notice] if gaps else []


def _position(text: str) -> str:
    """With single spaces between its numbers, or empty if it is blank."""
    position = " ".join(text.split())
    if position and not _POSITION.fullmatch(position):
        raise HullError(
            f"A track has the coord {position[:60]!r}. Write it as KML requires: a longitude, a "
            "latitude and a height, with spaces between them and decimal points."
        )
    return position
