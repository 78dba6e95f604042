"""Works out one shape or column for the geometries of one CRS, and remembers recent results."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any

from qgis.core import Qgis, QgsMessageLog

from ..core.errors import HullError
from ..core.jobs.block import Block, Result
from ..core.jobs.declaration import Operation
from ..core.jobs.job import Job
from ..core.jobs.operations import OPERATIONS
from ..core.jobs.options import Options
from ..core.jobs.stored_regions import StoredRegions
from ..core.wkb import write_wkb
from ..crs import crs_info_of
from ..host import QgisHost
from ..reading.features import parsed, without_curves
from ..tools.help import in_dialog_words
from ..writing.outputs import python_values
from .read_ahead import ReadAhead

SHAPES = {
    name: OPERATIONS[name] for name in ("hull", "diameter", "width", "rectangle", "circle", "chord")
}
COLUMNS = {
    column.name: (OPERATIONS[name], column)
    for name in ("measure", "compactness", "chord")
    for column in OPERATIONS[name].columns
    if name == "measure" or column not in OPERATIONS["measure"].columns
}

REMEMBERED_BYTES = 8 * 2**20  # of WKB, by each evaluator, so that a map is quickly drawn again
MOST_EVALUATORS = 16
NOTICE_OPENING = 30  # letters, in which two notices agree only if they are of one kind

_evaluators: dict[tuple[str, str], Evaluator] = {}


def evaluator_for(name: str, crs: Any) -> Evaluator:
    code = crs.authid()
    key = name, code if code.startswith("EPSG:") else crs.toWkt()
    evaluator = _evaluators.get(key)
    if evaluator is None:
        if len(_evaluators) >= MOST_EVALUATORS:
            _evaluators.clear()
        evaluator = _evaluators[key] = Evaluator(name, crs)
    return evaluator


class Evaluator:
    """Threads share it with no lock. A job keeps no state, and a result may be worked out twice."""

    def __init__(self, name: str, crs: Any) -> None:
        self._name = name
        self._job = Job(_operation_for(name), Options(), crs_info_of(crs))
        self._known: dict[bytes, Any] = {}  # by the geometry's WKB, and so never out of date
        self._known_bytes = 0
        self._logged: set[str] = set()

    def value_of(self, geometry: Any, context: Any) -> Any:
        """A number, the WKB of a shape, or None."""
        wkb = geometry.asWkb().data()
        with suppress(KeyError):
            return self._known[wkb]
        ahead = ReadAhead.following(wkb, self._name, context)
        if ahead:
            with suppress(HullError):  # which may be the fault of a later feature
                return self._values([wkb, *ahead])[0]
        return self._values([wkb])[0]

    def _values(self, wkb: list[bytes]) -> list[Any]:
        result = self._run(wkb)
        self._log(result)
        values: list[Any]
        if self._name in SHAPES:
            values = write_wkb(result.shapes, len(wkb)).items()
        else:
            values = python_values(result, COLUMNS[self._name][1])
        if self._known_bytes > REMEMBERED_BYTES:
            self._known, self._known_bytes = {}, 0
        self._known.update(zip(wkb, values))
        self._known_bytes += sum(map(len, wkb)) + sum(len(v) for v in values if type(v) is bytes)
        return values

    def _run(self, wkb: list[bytes]) -> Result:
        job, (sets, rings) = self._job, parsed(wkb, 0)
        block = Block.of_rows(job.with_edges(sets, rings), 0, lambda row: "a geometry", rings)
        if job.operation.of_regions:
            return StoredRegions(job, QgisHost()).run_on_rows(without_curves(wkb), block)
        return job.run(block)

    def _log(self, result: Result) -> None:
        """Each kind of notice once. That of single points is left out, as it is about groups."""
        for notice in self._job.warnings(replace(result.diagnostics, largest_set=0)):
            if notice[:NOTICE_OPENING] not in self._logged:
                self._logged.add(notice[:NOTICE_OPENING])
                message = f"In an expression for '{self._name}': {in_dialog_words(notice)}"
                QgsMessageLog.logMessage(message, "gishull", Qgis.MessageLevel.Warning)


def _operation_for(name: str) -> Operation:
    """With only the measure that is asked for, or the one that a shape is drawn from."""
    if name in SHAPES:
        return replace(SHAPES[name], measures=SHAPES[name].measures[:1])
    operation, column = COLUMNS[name]
    if operation.of_regions:
        return operation
    return replace(operation, measures=tuple(m for m in operation.measures if column in m.columns))
