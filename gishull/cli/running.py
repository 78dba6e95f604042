"""Runs the batch that a subcommand describes, and ends with its exit status."""

from __future__ import annotations

import gc
import signal
import sys
import threading
from contextlib import closing
from pathlib import Path
from typing import Any

import click

from ..core.errors import HullError
from ..files.batch.launch import allow_forking
from ..files.batch.run import Batch
from ..files.disk.scratch import scratch_folder
from ..files.inputs.standard_input import save_standard_input
from ..files.settings import Settings
from .printing import print_table
from .standard_output import StandardOutput
from .terminal import Display, print_to_stderr, printable, with_flag_names

EXIT_INTERRUPTED = 128 + signal.SIGINT  # as shells report it
STANDARD_STREAM = "-"


def run(operation: str, inputs: tuple[str, ...], output: str | None, **options: Any) -> None:
    _stop_cleanly_on_signals()
    try:
        with scratch_folder() as scratch:
            try:
                piped = StandardOutput(options.pop("format")) if output == STANDARD_STREAM else None
                settings = Settings.of(operation, options)
                batch = Batch(_as_files(inputs, scratch), None if piped else output, settings)
                if piped:
                    piped.require_one_input(batch)
            except HullError as error:
                raise click.UsageError(printable(with_flag_names(str(error)))) from None
            status = _run_batch(batch, scratch, piped, printing=output is None)
        sys.exit(status)
    except KeyboardInterrupt:
        print_to_stderr("Interrupted. Finished outputs are whole; --skip-existing resumes.")
        sys.exit(EXIT_INTERRUPTED)
    except BrokenPipeError:
        raise  # Click ends quietly, as `| head` expects
    except HullError as error:  # no worker could be started
        raise click.ClickException(printable(str(error))) from None
    except OSError as error:
        raise click.ClickException(printable(f"{error}. Check the path, and the disk.")) from None


def _stop_cleanly_on_signals() -> None:
    """Being terminated, or losing the terminal, then cleans up in the same way as Ctrl-C."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Under nohup the hang-up signal is ignored, and must stay so.
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, signal.default_int_handler)


def _as_files(inputs: tuple[str, ...], scratch: Path) -> list[str]:
    saved = str(save_standard_input(scratch)) if STANDARD_STREAM in inputs else ""
    return [saved if name == STANDARD_STREAM else name for name in inputs]


def _run_batch(batch: Batch, scratch: Path, piped: StandardOutput | None, printing: bool) -> int:
    """Run the batch while showing its progress, and return the exit status."""
    # This spares the garbage collector a slow walk through the loaded libraries at exit.
    gc.freeze()
    if threading.active_count() == 1:  # a program that calls `main` may have other threads
        allow_forking()
    settings = batch.settings
    with batch.reporting_if_interrupted():
        with (
            Display([each.path for each in batch.inputs], settings.quiet) as display,
            closing(batch.run(scratch, display.progress)) as running,
        ):
            for number, outcome in running:
                if piped:
                    piped.prepare(outcome, settings, scratch)
                display.done(number, outcome)
        results = batch.results
        if piped:
            piped.send()
        if printing:
            print_table(results, settings.raw_text, settings.quiet)
    display.summary([done.entry for done in results])
    batch.report()
    return int(any(done.entry.error for done in results))
