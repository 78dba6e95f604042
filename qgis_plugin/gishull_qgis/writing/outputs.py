"""Makes features of a job's results, and sends each to the layer that can hold it."""

from __future__ import annotations

from itertools import repeat
from typing import Any

import numpy as np
from qgis.core import QgsFeature, QgsGeometry, QgsWkbTypes

from ..core.data.shapes import TO_MULTI, Kind
from ..core.diagnostics import Diagnostics
from ..core.jobs.block import Result
from ..core.jobs.declaration import Column
from ..core.jobs.job import Job
from ..core.wkb import type_codes, write_wkb
from ..host import geometry_of, is_polygonal
from ..reading.stream import Rows
from .destination import Destination

_WKB_TYPES = QgsWkbTypes.Type
_SINGLE_PART_TYPES = {
    Kind.POINT: _WKB_TYPES.Point,
    Kind.LINE: _WKB_TYPES.LineString,
    Kind.POLYGON: _WKB_TYPES.Polygon,
}


def layer_type(job: Job, kind: Kind | None, source_type: Any) -> Any:
    """The WKB type of the output layer for shapes of this kind."""
    if kind is None:
        return _WKB_TYPES.NoGeometry
    if job.operation.shows_regions or job.operation.per_pair:
        own = _WKB_TYPES.Unknown if job.options.grouped else source_type
        return QgsWkbTypes.zmType(
            _WKB_TYPES.MultiPolygon, QgsWkbTypes.hasZ(own), QgsWkbTypes.hasM(own)
        )
    single = _SINGLE_PART_TYPES[kind]
    return QgsWkbTypes.multiType(single) if _is_multipart(job, kind) else single


class Outputs:
    """Every row goes to the main output.

    If its shape is degenerate, such as a hull that is a line, it goes there with no geometry, and
    with it to the extra output for that kind, if there is one.
    """

    def __init__(
        self, job: Job, main: Destination, extras: dict[Kind, Destination], with_geometry: bool
    ) -> None:
        self.job, self.main, self.extras = job, main, extras
        self.with_geometry = with_geometry
        self.shapes_left_out = 0

    def add(self, rows: Rows) -> None:
        layout = self.job.layout
        own = zip(*(python_values(rows.result, column) for column in layout.columns))
        table = list(map(layout.arranged, rows.keys or repeat(()), rows.attributes, own))
        if self.with_geometry:
            self._add_on_input(table, rows.input_wkb or [])
        elif rows.result.regions is not None and self.job.operation.kind == Kind.POLYGON:
            self._add_on_regions(table, rows.result.regions.items())
        else:
            self._add_on_shapes(table, rows)

    def _add_on_input(self, table: list[list[Any]], input_wkb: list[bytes]) -> None:
        feature = QgsFeature()
        for attributes, wkb in zip(table, input_wkb):
            feature.setGeometry(geometry_of(wkb))
            self.main.add(feature, attributes)

    def _add_on_regions(self, table: list[list[Any]], regions: list[bytes | None]) -> None:
        """A feature with no area has its own point or line there, which the layer cannot hold."""
        feature = QgsFeature()
        for attributes, geometry in zip(table, map(geometry_of, regions)):
            if is_polygonal(geometry):
                geometry.convertToMultiType()
                if self.job.options.grouped:  # whose union has made-up heights where edges cross
                    geometry.get().dropZValue()
                    geometry.get().dropMValue()
                feature.setGeometry(geometry)
            else:
                feature.clearGeometry()
            self.main.add(feature, attributes)

    def _add_on_shapes(self, table: list[list[Any]], rows: Rows) -> None:
        main_kind = self.job.operation.kind
        packed = write_wkb(rows.result.shapes, len(table))
        data, offsets = packed.data.tobytes(), packed.offsets.tolist()
        kinds = type_codes(packed)
        kinds[kinds > TO_MULTI] -= TO_MULTI  # from each multi-part WKB type to that of its parts
        multitype_codes = {kind.value for kind in Kind if _is_multipart(self.job, kind)}
        # A sink copies what it is given, and making these anew takes longer than filling them.
        feature, geometry = QgsFeature(), QgsGeometry()
        for attributes, kind, start, end in zip(table, kinds.tolist(), offsets, offsets[1:]):
            if kind:
                geometry.fromWkb(data[start:end])
                if kind in multitype_codes:
                    geometry.convertToMultiType()
                feature.setGeometry(geometry)
            if kind != main_kind:
                if kind in self.extras:
                    self.extras[kind].add(feature, attributes)
                elif kind:
                    self.shapes_left_out += 1
                feature.clearGeometry()
            self.main.add(feature, attributes)

    def finish(self, diagnostics: Diagnostics) -> None:
        for destination in (self.main, *self.extras.values()):
            destination.close()
        if self.shapes_left_out:
            diagnostics.note(
                f"Rows whose shape is a point or a line ({self.shapes_left_out:,}) have their "
                "numbers but no geometry. Set the optional outputs to get those shapes."
            )


def _is_multipart(job: Job, kind: Kind) -> bool:
    """Whether shapes of this kind may be cut at the antimeridian, and so have several parts."""
    return kind != Kind.POINT and not job.plane.is_native


def python_values(result: Result, column: Column) -> list[Any]:
    """As Python's own numbers, since a sink refuses NumPy's, with None for NaN."""
    found = result.columns[column.name]
    if column.text:
        return list(found)
    missing = np.isnan(found)
    if column.whole:
        found = np.where(missing, 0, found).astype(np.int64)
    values: list[Any] = found.tolist()
    for k in np.flatnonzero(missing).tolist():
        values[k] = None
    return values
