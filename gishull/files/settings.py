"""The options of a batch, checked before any file is opened."""

from __future__ import annotations

import codecs
from collections.abc import Collection
from dataclasses import dataclass, field, fields
from typing import Any

from pandas.api.types import is_list_like
from pyproj import CRS
from pyproj.exceptions import ProjError

from ..core.columns.aggregates import FUNCTIONS, needs_groups
from ..core.columns.reading import PERIODS
from ..core.crs_info import PLANES
from ..core.errors import HullError, require_choice
from ..core.jobs.job import Job
from ..core.jobs.operations import OPERATIONS
from ..core.jobs.options import read_levels, require_keys, require_one_grouping
from ..frames.crs import plane_crs
from ..frames.run import job_for
from .formats.extensions import writable
from .layers.field_names import order_names, split_suffix
from .layers.layer import SOURCE, Layer, ReadOptions
from .where.condition import Condition


@dataclass
class Settings:
    """One field for each flag of the command, which `gishull.process` takes as keywords."""

    operation: str = "hull"
    by: Any = ()
    dissolve: bool = False
    keep: Any = ()
    where: str | None = None
    merge: bool = False
    explode: bool = False
    with_geometry: bool = False
    plane: Any = "auto"
    edges: str | None = None  # None leaves it to each layer
    crs: Any = None
    layer: str | None = None
    encoding: str | None = None
    x: str | None = None
    y: str | None = None
    wkt: str | None = None
    format: str | None = None
    overwrite: bool = False
    skip_existing: bool = False
    jobs: int | None = None
    report: Any = None
    plot: Any = None
    no_diameter: bool = False
    panels: bool = False
    label: str | None = None
    background: Any = None
    raw_text: bool = False
    quiet: bool = False
    job_options: dict[str, Any] = field(default_factory=dict)  # passed on to core's Options

    @classmethod
    def of(cls, operation: str, options: dict[str, Any], barred: Collection[str] = ()) -> Settings:
        """Sort keyword options into those of the batch and those of its job."""
        require_choice("operation", operation, tuple(OPERATIONS))
        batch_names = {each.name for each in fields(cls)} - {"operation", "job_options", *barred}
        job_names = set(OPERATIONS[operation].options) - batch_names
        unknown = set(options) - batch_names - job_names
        if unknown:
            known = ", ".join(sorted(batch_names | job_names))
            raise HullError(
                f"{operation} has no option {min(unknown)!r}. Its options are: {known}."
            )
        job_options = {name: options[name] for name in job_names & set(options)}
        return cls(
            operation,
            job_options=job_options,
            **{name: options[name] for name in batch_names & set(options)},
        )

    def __post_init__(self) -> None:
        operation = OPERATIONS[self.operation]
        self.by, self.keep = _names(self.by, "by"), _names(self.keep, "keep")
        require_one_grouping(bool(self.by), self.dissolve)
        if operation.per_pair:
            require_keys(bool(self.by))
        if operation.always_groups and not self.by:
            self.dissolve = True
        if operation.per_sample and not self.job_options.get("order"):
            self.job_options.pop("order", None)
        if operation.per_level and "percent" in self.job_options:  # workers get plain numbers
            self.job_options["percent"] = read_levels(self.job_options["percent"])
        # This raises if a value is wrong.
        operation.options_from(
            edges="straight" if self.edges is None else self.edges, **self.job_options
        )
        if self.keep and not operation.aggregates:
            raise HullError(f"{self.operation} keeps every attribute already. Leave out --keep.")
        if self.keep and not operation.keeps_attributes:
            raise HullError(f"{self.operation} has no place for attributes. Leave out --keep.")
        if self.keep and not (self.by or self.dissolve):
            raise needs_groups("--keep")
        if operation.in_order and (self.dissolve or not self.job_options.get("order")):
            raise HullError(
                f"{self.operation} needs order=, the field to sort by, and no dissolve."
            )
        if not (isinstance(self.plane, str) and self.plane in PLANES):
            plane_crs(self.plane)  # raises if it is no CRS either
        self.format = self.format and writable(self.format)
        if (self.x is None) != (self.y is None) or (self.x and self.wkt):
            raise HullError("Give either both --x and --y, or --wkt.")
        if self.overwrite and self.skip_existing:
            raise HullError("--overwrite replaces what --skip-existing keeps. Use only one.")
        if self.jobs is not None and not (isinstance(self.jobs, int) and self.jobs >= 1):
            raise HullError(f"--jobs is {self.jobs!r}. Give a whole number from 1.")
        if self.with_geometry and operation.kind is not None:
            raise HullError(f"--with-geometry is for measure. {self.operation} has its own shapes.")
        if self.with_geometry and (self.by or self.dissolve):
            raise HullError(
                "--with-geometry gives each row its own geometry, and a group has none. "
                "Leave it out, or use hull for a group's shape."
            )
        if (self.panels or self.label or self.background) and not self.plot:
            raise HullError("--panels, --label and --background are for --plot. Name a picture.")
        if self.where is not None:
            self.where = str(self.where)
            Condition(self.where).require_valid()
        try:
            self.crs = None if self.crs is None else CRS.from_user_input(self.crs)
        except ProjError:
            raise HullError(
                f"--crs {self.crs!r} is not known. Give one such as EPSG:4326."
            ) from None
        try:
            codecs.lookup(self.encoding or "utf-8")
        except LookupError:
            raise HullError(f"--encoding {self.encoding!r} is not known. Try cp1252.") from None

    @property
    def gives_geometry(self) -> bool:
        return OPERATIONS[self.operation].kind is not None or self.with_geometry

    @property
    def needs_whole_datasets(self) -> bool:
        """Whether a result can draw on rows from several parts of one dataset."""
        return bool(self.by or self.dissolve or self.merge or OPERATIONS[self.operation].in_order)

    @property
    def reading(self) -> ReadOptions:
        where = None if self.where is None else Condition(self.where)
        table_columns = self.x, self.y, self.wkt
        identities = OPERATIONS[self.operation].always_groups and not self.by
        fields = self._fields, self._period_fields, identities
        return ReadOptions(self.crs, self.layer, self.encoding, *table_columns, where, *fields)

    @property
    def named_fields(self) -> list[str]:
        """The fields to group by, to keep and to sort by."""
        return [
            *(split_suffix(name, [], PERIODS)[0] for name in self.by),
            *(split_suffix(name, [], FUNCTIONS)[0] for name in self.keep),
            *order_names(self.job_options.get("order")),
        ]

    @property
    def _period_fields(self) -> frozenset[str]:
        keys = (split_suffix(name, [], PERIODS) for name in self.by)
        return frozenset(name.casefold() for name, period in keys if period)

    @property
    def _fields(self) -> tuple[str, ...] | None:
        """The fields that the results need, unless they carry all of a row's attributes."""
        if not (OPERATIONS[self.operation].aggregates and (self.by or self.dissolve)):
            return None
        names = (*self.by, *self.keep, *order_names(self.job_options.get("order")))
        return tuple(name for name in names if not (self.merge and name.casefold() == SOURCE))

    def job(self, layer: Layer) -> Job:
        options = {"grouped": bool(self.by or self.dissolve), "edges": self.edges or layer.edges}
        return job_for(self.operation, layer.crs, self.plane, **options, **self.job_options)


def _names(given: Any, flag: str) -> tuple[str, ...]:
    names = tuple(given) if is_list_like(given) else (given,) if given else ()
    if isinstance(given, dict) or not all(isinstance(name, str) for name in names):
        example = "timestamp:month" if flag == "by" else "timestamp:min"
        raise HullError(f"--{flag} takes the names of fields, such as 'animal' or '{example}'.")
    return names
