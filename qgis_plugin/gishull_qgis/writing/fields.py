"""The fields of a tool's outputs."""

from __future__ import annotations

from typing import Any, NamedTuple

from qgis.core import QgsField, QgsFieldConstraints

from ..compat import new_field
from ..core.columns.names import SHAPEFILE_NAME_LENGTH, make_room
from ..core.diagnostics import Diagnostics
from ..core.jobs.job import Job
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
    diagnostics: Diagnostics,
) -> OutputFields:
    """The fields that are kept from the source, renamed if need be, and the added ones."""
    own = [QgsField(field) for field in source_fields]
    by_expression = [] if expression_field is None else [expression_field]
    keys = [*(own[k] for k in groups.key_fields), *by_expression]
    layout = job.layout
    added = [
        new_field(column.name, "Int" if column.whole else "Double") for column in layout.columns
    ]
    if layout.per_group:
        kept = [own[k] for k in groups.kept_fields]
        own = [*(own[k] for k in groups.key_fields), *kept]
        fields = layout.arranged(keys, kept, added)
    else:
        fields = layout.arranged([], [*own, *by_expression], added)

    reserved = [field.name() for field in (*by_expression, *added)]
    reserved += [name for name in _PRIMARY_KEYS if not _stays_unique(name, own, job)]
    names = [field.name() for field in own]
    if for_shapefile:
        names = [_as_it_would_clash(name, reserved) for name in names]
    for field, name in zip(own, make_room(names, reserved, diagnostics)):
        field.setName(name)
        field.setConstraints(QgsFieldConstraints())
    return OutputFields(fields, [field.name() for field in keys], _aliases(job))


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
        unit = column.unit_name(job.plane.units, f"{job.plane.crs_info.unit_name}s")
        aliases[column.name] = f"{column.title} ({unit})" if unit else column.title
    return aliases
