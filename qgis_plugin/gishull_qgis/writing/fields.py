"""The fields of a tool's outputs."""

from __future__ import annotations

from typing import Any, NamedTuple

from qgis.core import QgsField, QgsFieldConstraints

from ..compat import new_field
from ..core.columns.names import SHAPEFILE_NAME_LENGTH, make_room
from ..core.diagnostics import Diagnostics
from ..core.jobs.declaration import Column
from ..core.jobs.job import Job
from ..core.jobs.overlap import other_names
from ..reading.groups import Groups

# GeoPackage and SQLite take these for their primary key, and drop the rows that repeat one.
_PRIMARY_KEYS = ("fid", "ogc_fid")


class OutputFields(NamedTuple):
    fields: list[QgsField]
    keys: list[str]  # the names of those that tell a row's group
    aliases: dict[str, str]  # by name, for those that the tool added


def fields_of(
    job: Job,
    source_fields: Any,
    groups: Groups,
    expression_field: QgsField | None,
    for_shapefile: bool,
    has_unsaved: bool,
    diagnostics: Diagnostics,
) -> OutputFields:
    """The fields that are kept from the source, renamed if need be, and the added ones."""
    own = [QgsField(field) for field in source_fields]
    by_expression = [] if expression_field is None else [expression_field]
    keys = [*(own[k] for k in groups.key_fields), *by_expression]
    others = _other_keys(keys) if job.operation.per_pair else []
    summaries = [summary.field for summary in groups.summaries]
    layout = job.layout
    added = [new_field(column.name, _type_name(column)) for column in layout.columns]
    if layout.per_group:
        kept = [own[k] for k in groups.kept_fields]
        own = [*(own[k] for k in groups.key_fields), *kept]
        fields = layout.arranged([*keys, *others], [*kept, *summaries], added)
    else:
        fields = layout.arranged([], [*own, *by_expression], added)

    reserved = [field.name() for field in (*by_expression, *others, *summaries, *added)]
    # A feature that is not yet saved has no key, and would be given that of a later feature.
    reserved += [name for name in _PRIMARY_KEYS if has_unsaved or not _stays_unique(name, own, job)]
    names = [field.name() for field in own]
    if for_shapefile:
        names = [_as_it_would_clash(name, reserved) for name in names]
    for field, name in zip(own, make_room(names, reserved, diagnostics)):
        field.setName(name)
    for field in fields:
        field.setConstraints(QgsFieldConstraints())
    return OutputFields(fields, [field.name() for field in keys], _aliases(job))


def _type_name(column: Column) -> str:
    return "String" if column.text else "Int" if column.whole else "Double"


def _other_keys(keys: list[QgsField]) -> list[QgsField]:
    """For the key of the other group of a pair."""
    others = list(map(QgsField, keys))
    for field, name in zip(others, other_names([key.name() for key in keys])):
        field.setName(name)
        field.setAlias("")
    return others


def _as_it_would_clash(name: str, reserved: list[str]) -> str:
    """A shapefile would cut `rect_width_old` to the result's name, and rename the result."""
    cut = name[:SHAPEFILE_NAME_LENGTH]
    return cut if cut.lower() in reserved else name


def _stays_unique(name: str, fields: list[QgsField], job: Job) -> bool:
    unique = QgsFieldConstraints.Constraint.ConstraintUnique
    one_row_per_feature = not (job.options.grouped or job.operation.per_corner)
    return one_row_per_feature and any(
        field.name().lower() == name and field.constraints().constraints() & unique
        for field in fields
    )


def _aliases(job: Job) -> dict[str, str]:
    aliases = {}
    for column in job.layout.columns:
        unit = column.unit_name(job.unit.name, f"{job.plane.crs_info.unit_name}s")
        aliases[column.name] = f"{column.title} ({unit})" if unit else column.title
    return aliases
