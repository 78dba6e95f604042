"""The `gishull` command."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import click

from .core import __version__
from .core.errors import HullError
from .core.operations import OPERATIONS, Operation
from .core.options import DEGENERATE
from .files.single import read, write
from .frames.run import run


@click.group()
@click.version_option(__version__)
def main() -> None:
    """Exact convex hulls and diameters of vector files."""


def _add_command(operation: Operation) -> None:
    @main.command(operation.name, help=operation.summary)
    @click.argument("source", type=click.Path(exists=True, path_type=Path))
    @click.option("-o", "--output", type=click.Path(path_type=Path), help="File to write.")
    @click.option("--by", multiple=True, metavar="FIELD", help="One result per group.")
    @click.option("--dissolve", is_flag=True, help="One result for the whole layer.")
    @click.option("--plane", default="auto", help="auto, native, local or a CRS.")
    @click.option("--degenerate", type=click.Choice(DEGENERATE), default="keep")
    @click.option("--overwrite", is_flag=True, help="Replace an existing output.")
    def command(
        source: Path, output: Path | None, by: Any, overwrite: bool, **options: Any
    ) -> None:
        if output and output.exists() and (not overwrite or output.samefile(source)):
            raise click.ClickException(f"{output} exists. Use --overwrite, or another name.")
        try:
            result, warnings = run(read(source), operation.name, list(by) or None, **options)
            result = result.reset_index(drop=not by)
            if output:
                write(result, output)
        except HullError as error:
            raise click.ClickException(str(error)) from None
        for message in warnings:
            click.echo(message, err=True)
        if not output:
            table = result.select_dtypes(exclude="geometry")
            aligned = sys.stdout.isatty()
            click.echo(
                table.to_string(index=False) if aligned else table.to_csv(index=False), nl=aligned
            )


for _operation in OPERATIONS.values():
    _add_command(_operation)
