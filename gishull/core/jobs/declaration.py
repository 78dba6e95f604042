"""What an operation declares: its options, its columns, and how to work out and draw them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Callable, NamedTuple, TypeVar

from ..data.arrays import Array
from ..data.shapes import Kind, Shapes
from ..hulls.base import MeasuredHulls
from ..hulls.drawers.base import Drawer
from ..hulls.planes import Plane
from .block import Block, Result
from .options import USUAL_LEVEL, Options, read_levels
from .units import symbol_of

GROUP_SIZE = "n_features"
LEVEL = "percent"  # the last key of a result that has a row for each level
OPTIONS = ("by", "dissolve", "percent", "plane", "edges", "algorithm", "degenerate", "units")
Field = TypeVar("Field")


@dataclass(frozen=True)
class Column:
    name: str
    title: str
    meaning: str
    # "length" and "area" are in the job's units, "coordinate" in the layer's, and "azimuth" in
    # degrees. Any other is the unit's own symbol.
    unit: str = ""
    whole: bool = False  # values are floats, NaN where missing, but to be stored as integers
    text: bool = False  # values are strings, None where missing

    def unit_name(self, lengths: str, coordinates: str) -> str:
        """Given the job's unit and the layer's, in the plural. Empty if it has no unit."""
        length, coordinate = symbol_of(lengths), symbol_of(coordinates)
        names = {"length": length, "area": f"{length}²", "azimuth": "degrees"}
        return {**names, "coordinate": coordinate}.get(self.unit, self.unit)


class Layout(NamedTuple):
    """The order of a result's fields, in every front end."""

    columns: list[Column]  # the operation's own
    per_group: bool = False  # whether a row stands for a group, and so starts with its keys
    key_count: int = 0  # how many of `columns` are further keys

    def arranged(
        self, keys: Sequence[Field], attributes: Sequence[Field], own: Sequence[Field]
    ) -> list[Field]:
        """Fields or their values. `own` has one for each of `columns`."""
        return [*keys, *own[: self.key_count], *attributes, *own[self.key_count :]]


@dataclass(frozen=True)
class Measure:
    """Columns that are worked out together."""

    columns: tuple[Column, ...]
    values: Callable[[MeasuredHulls, Options], list[Array]]
    needs_rings: bool = False  # whether it takes the polygons' own areas


@dataclass(frozen=True)
class Analysis:
    """Columns that need the sets themselves, and not only their hulls."""

    columns: tuple[Column, ...]  # all that the operation gives, in order
    # Takes the result of the operation's measures, a row for each set, and completes it.
    run: Callable[[Block, Plane, Options, Result], Result] | None


@dataclass(frozen=True)
class Operation:
    """One method of the accessor, which is also one command and one QGIS tool."""

    name: str
    title: str
    summary: str
    kind: Kind | None  # of the geometry, for a set with an area
    measures: tuple[Measure, ...]
    draw: Callable[[Drawer, Options], list[Shapes]] = lambda drawer, options: []
    options: tuple[str, ...] = OPTIONS
    per_corner: bool = False  # a result row for each corner, and not for each set
    in_order: bool = False  # a result per row, from the rows before it in its group
    per_level: bool = False  # a result for each group and each of several percentages
    per_pair: bool = False  # a result for each two groups, from the ranges that `mcp` gives
    per_sample: bool = False  # a result for each group and each of several numbers of its fixes
    of_sites: bool = False  # of a group's points on the ground, in km²; lines and polygons apart
    of_regions: bool = False  # of each row's polygon, or of the union of a group's
    analysis: Analysis | None = None

    @property
    def columns(self) -> list[Column]:
        if self.analysis is not None:
            return list(self.analysis.columns)
        measured = [column for measure in self.measures for column in measure.columns]
        return [*measured, *LEVEL_COLUMNS] if self.per_level else measured

    @property
    def shows_regions(self) -> bool:
        """Whether the result's geometry is the region itself, which a front end supplies."""
        return self.of_regions and self.kind == Kind.POLYGON

    @property
    def always_groups(self) -> bool:
        """Whether the whole layer is one group, unless there are keys."""
        return self.per_level or self.per_sample or self.of_sites

    @property
    def aggregates(self) -> bool:
        """Whether a group's rows become one, which has none of their attributes as they are."""
        return not (self.per_corner or self.in_order)

    @property
    def keeps_attributes(self) -> bool:
        """Whether a group can be given attributes of its rows."""
        return self.aggregates and not (self.per_pair or self.per_sample)

    def layout(self, grouped: bool) -> Layout:
        if not (grouped and self.aggregates):
            return Layout(self.columns)
        keys = [LEVEL_KEY] if self.per_level else [SAMPLE_SIZE] if self.per_sample else []
        return Layout([*keys, *[SIZE] * self.keeps_attributes, *self.columns], True, len(keys))

    def options_from(self, **given: Any) -> Options:
        """The options as this operation takes them."""
        if self.in_order or self.always_groups:
            given["grouped"] = self.always_groups  # the results of `running` are rows
        if self.per_level:
            levels = read_levels(given.get("percent", USUAL_LEVEL))
            given.update(percent=levels[0], levels=levels)
        if self.per_sample:
            given.setdefault("percent", USUAL_LEVEL)
        return Options(**given)

    @property
    def needs_rings(self) -> bool:
        return any(measure.needs_rings for measure in self.measures)

    def values(self, measured: MeasuredHulls, options: Options) -> dict[str, Array]:
        """The result's columns, by name."""
        return {
            column.name: values
            for measure in self.measures
            for column, values in zip(measure.columns, measure.values(measured, options))
        }


SIZE = Column(GROUP_SIZE, "Features", "number of a group's features", whole=True)
LEVEL_KEY = Column(LEVEL, "Level", "percentage of the vertices that count", "%")
SAMPLE_SIZE = Column("n_points", "Sample size", "number of fixes in each sample", whole=True)
LEVEL_COLUMNS = (
    Column(
        "n_points", "Usable points", "number of the group's usable vertices, or fixes", whole=True
    ),
    Column("n_used", "Points used", "number of those that are kept at this level", whole=True),
    Column("area_ha", "Area", "area of the hull in hectares", "ha"),
    Column("area_km2", "Area", "the same in square kilometres", "km²"),
)
