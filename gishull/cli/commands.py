"""Makes a subcommand of each operation."""

from __future__ import annotations

from collections import Counter
from typing import Any

import click

from ..core import __version__
from ..core.columns.aggregates import FUNCTIONS
from ..core.columns.reading import PERIODS
from ..core.jobs.declaration import Operation
from ..core.jobs.operations import OPERATIONS
from ..core.jobs.options import DEGENERATE, EDGES, MINIMIZE, USUAL_LEVEL, level_notices, levels_in
from ..core.jobs.units import UNITS
from ..core.planar.algorithms import ALGORITHM_CHOICES
from ..files.formats.extensions import WRITABLE
from .running import run
from .terminal import print_to_stderr

_NOTICES = "gishull.notices"  # the key of those about flags, in Click's context


def _value_option(name: str, metavar: str, meaning: str, **more: Any) -> click.Option:
    return click.Option([f"--{name}"], metavar=metavar, help=meaning, **more)


def _choice_option(name: str, choices: tuple[str, ...], meaning: str) -> click.Option:
    kind = click.Choice(choices)
    return click.Option(
        [f"--{name}"], type=kind, default=choices[0], show_default=True, help=meaning
    )


def _count_option(name: str, default: int, meaning: str) -> click.Option:
    return _value_option(name, "N", meaning, type=int, default=default, show_default=True)


def _flag_option(name: str, meaning: str) -> click.Option:
    return click.Option([f"--{name}"], is_flag=True, help=meaning)


def _levels(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> list[float]:
    levels = []
    for text in texts:
        try:
            levels += levels_in(text)
        except ValueError:
            raise click.BadParameter(
                f"{text!r} is not a number above 0 and at most 100, or a list such as 50,95."
            ) from None
        context.meta.setdefault(_NOTICES, []).extend(level_notices(text))
    return levels


# A subcommand has those of these options that its operation declares, and all of FILE_OPTIONS.
JOB_OPTIONS = {
    option.name: option
    for option in (
        _value_option(
            "by",
            "FIELD[:PERIOD]",
            f"Group rows by this field, or by a period of its dates: {', '.join(PERIODS)}. "
            "May be repeated.",
            multiple=True,
        ),
        _flag_option("dissolve", "One result for each whole layer."),
        _value_option(
            "percent", "P", "Use only the P% of vertices nearest their mean.", default=100.0
        ),
        _value_option(
            "plane", "PLANE", "Where to measure: auto, native, local or a CRS.", default="auto"
        ),
        click.Option(
            ["--edges"],
            type=click.Choice(EDGES),
            help="Whether an input edge is straight on the map, or the shortest way on the globe. "
            "By default straight, unless a GeoParquet file says that its edges are spherical.",
        ),
        _choice_option("algorithm", ALGORITHM_CHOICES, "All give the same result."),
        _choice_option("degenerate", DEGENERATE, "What becomes of a set with no area."),
        _value_option(
            "order",
            "FIELD",
            "The dates, times or numbers that put rows in order. May be repeated.",
            required=True,
            multiple=True,
        ),
        _value_option(
            "window", "N|SPAN", "Only the last N rows, or those within a span such as 7D."
        ),
        _count_option("steps", 20, "The most sample sizes, from 5 to all of a group's fixes."),
        _count_option("repeats", 100, "The samples that are drawn of each size."),
        _count_option("seed", 0, "The seed of those draws."),
        _choice_option("minimize", MINIMIZE, "What the rectangle has least of."),
        _flag_option("across", "Give the line at right angles as the geometry."),
        _choice_option("units", tuple(UNITS), "Of lengths. Areas are in its square."),
    )
}
LEVELS = _value_option(
    "percent",
    "P",
    "Use the P% of fixes nearest their mean. For several levels, a list such as 50,95.",
    callback=_levels,
    multiple=True,
    type=str,
    default=[USUAL_LEVEL],
    show_default=True,
)
OF_SAMPLES = {
    "percent": _value_option(
        "percent",
        "P",
        "Measure the P% of each sample nearest its mean.",
        default=float(USUAL_LEVEL),
        show_default=True,
    ),
    "order": _value_option(
        "order", "FIELD", "Take the first fixes by this field, and none at random.", multiple=True
    ),
}
KEEP = _value_option(
    "keep",
    "FIELD[:FUNCTION]",
    f"Give each group this field's first value, or one of: {', '.join(FUNCTIONS)}. "
    "May be repeated.",
    multiple=True,
)
WITH_GEOMETRY = _flag_option("with-geometry", "Write the measures on the input's own geometry.")
FILE_OPTIONS = [
    _value_option("where", "CONDITION", "Only the rows that meet this SQL condition."),
    _flag_option("merge", "Take all inputs as one layer, with a field 'source'."),
    _flag_option("explode", "Make each part of a geometry a row, numbered from 0 in 'part'."),
    _value_option("crs", "CRS", "The CRS of inputs that have none, such as EPSG:32633."),
    _value_option("layer", "NAME", "Only this layer or worksheet. By default, each one."),
    _value_option("encoding", "NAME", "Of the text in tables and shapefiles, such as cp1250."),
    _value_option("x", "COLUMN", "A table's column of x or longitude."),
    _value_option("y", "COLUMN", "A table's column of y or latitude."),
    _value_option("wkt", "COLUMN", "A table's column of WKT or WKB geometry."),
    _value_option("format", "EXT", f"Of the files in an output folder: {', '.join(WRITABLE)}."),
    _flag_option("overwrite", "Replace existing outputs. An input is never replaced."),
    _flag_option("skip-existing", "Resume: skip inputs whose output exists."),
    _value_option(
        "jobs", "N", "Files to work on at once. By default one per core, up to 8.", type=int
    ),
    _value_option("report", "FILE.json", "Record what became of each input."),
    _value_option("plot", "FILE.png", "Draw one input with its results."),
    _flag_option("no-diameter", "Leave the diameter lines out of --plot."),
    _flag_option("panels", "In --plot, a small map for each group or row."),
    _value_option("label", "FIELD", "The field that names rows in --plot."),
    _value_option("background", "FILE", "A layer to draw pale beneath --plot, such as a coast."),
    _flag_option("raw-text", "In CSV, put no ' before text that looks like a formula."),
    _flag_option("quiet", "Show only failures."),
]
_ADVICE_ON_REPEATS = {
    "where": " Join conditions with AND.",
    "percent": " For several levels in one call, use gishull mcp.",
}


class _LiteralWildcardGroup(click.Group):
    def main(self, *arguments: Any, **options: Any) -> Any:
        # On Windows, Click would expand wildcards and so lose the tree that the output mirrors.
        return super().main(*arguments, **{"windows_expand_args": False, **options})


class _Command(click.Command):
    """Says when a flag that takes one value was given several. The last value counts."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        _, _, in_order = self.make_parser(ctx).parse_args(list(args))
        rest = super().parse_args(ctx, args)
        notices = ctx.meta.get(_NOTICES, [])
        for option, count in Counter(in_order).items():
            takes_one = isinstance(option, click.Option) and not (option.multiple or option.is_flag)
            if count > 1 and takes_one:
                advice = _ADVICE_ON_REPEATS.get(str(option.name), "")
                notices.append(
                    f"{option.opts[-1]} takes one value, but was given {count}. "
                    f"The last was used: {ctx.params[str(option.name)]}.{advice}"
                )
        for notice in () if ctx.params["quiet"] else notices:
            print_to_stderr(notice)
        return rest


@click.group(cls=_LiteralWildcardGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def main() -> None:
    """Exact convex hulls, diameters and shape measures of files, folders and archives."""


def _command(operation: Operation) -> click.Command:
    output_help = (
        "A file, for one input or --merge; else a folder. By default a table is printed. "
        "With -, the result goes to standard output as GeoJSON, or with --format csv."
    )
    columns = "\n".join(f"  {column.name:<11} {column.meaning}" for column in operation.columns)
    options = {**JOB_OPTIONS, "percent": LEVELS} if operation.per_level else JOB_OPTIONS
    options = {**options, **OF_SAMPLES} if operation.per_sample else options
    return _Command(
        operation.name,
        callback=lambda **options: run(operation.name, **options),
        params=[
            click.Argument(["inputs"], nargs=-1, required=True, metavar="INPUT..."),
            click.Option(["-o", "--output"], metavar="OUTPUT", help=output_help),
            *(options[name] for name in operation.options),
            *([KEEP] if operation.keeps_attributes else []),
            *([WITH_GEOMETRY] if operation.kind is None and not operation.always_groups else []),
            *FILE_OPTIONS,
        ],
        help=f"{operation.summary}\n\nAn INPUT is a file, a folder, a wildcard, a zip archive, "
        "or - for CSV or GeoJSON on standard input.",
        short_help=operation.summary,
        epilog=f"\b\nColumns:\n{columns}",
    )


for _operation in OPERATIONS.values():
    main.add_command(_command(_operation))
