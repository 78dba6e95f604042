"""A batch of files: what goes where, running it, and its report."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, Callable, Union

from ...core.errors import HullError
from ...core.threads import cores
from ...frames.plots.extra import require_matplotlib
from ..disk.same_file import FileSet
from ..formats.extensions import PARQUET, WRITABLE, default_output, extension, writable
from ..inputs.discovery import Input, find_inputs, is_folder
from ..inputs.standard_input import name_of
from ..outputs import report
from ..outputs.naming import output_paths
from ..outputs.report import SKIPPED, Entry
from ..outputs.staging import require_free
from ..settings import Settings
from .pool import run_tasks
from .task import Done, Task, Worker

MOST_DEFAULT_JOBS = 8
PICTURES = ("png", "svg", "pdf", "jpg")

Name = Union[str, os.PathLike[str]]


class Batch:
    """One call's inputs and outputs. Making a batch checks the call but writes nothing."""

    def __init__(
        self, inputs: Name | Iterable[Name], output: Name | None, settings: Settings
    ) -> None:
        self.names = names = [
            os.fspath(n) for n in ([inputs] if isinstance(inputs, (str, os.PathLike)) else inputs)
        ]
        self.settings = settings
        self.outcomes: dict[int, list[Done]] = {}  # by the input's number, as each finishes
        target = None if output is None else Path(output)
        to_folder = output is not None and self._is_output_folder(output)
        self.inputs = find_inputs(
            names, target if to_folder else None, whole_datasets=settings.needs_whole_datasets
        )
        if all(each.problem for each in self.inputs):
            problems = [f"{each.path}: {each.problem}" for each in self.inputs]
            raise HullError(" ".join(problems) or "There is no input. Give a file or a folder.")
        readable = [k for k, each in enumerate(self.inputs) if not each.notice]
        self.targets: dict[int, Path | None] = dict.fromkeys(readable, target)
        if target is None:
            if settings.format not in (None, "csv"):
                raise HullError("--format is for output files. Say where to write them with -o.")
        elif to_folder:
            self.targets = dict(zip(readable, self._in_folder(target, readable)))
        elif settings.format not in (None, writable(target.suffix or target.name)):
            raise HullError(f"{target} is not a .{settings.format} file. Leave out --format.")
        self.planned = FileSet(filter(None, self.targets.values()))
        # An earlier merge's output in an input folder is not one of the inputs of this one.
        self.protected = FileSet(
            each.path for each in self.inputs if not (settings.merge and self._is_output(each))
        )
        self._check_extras()

    def _is_output_folder(self, output: Name) -> bool:
        names_folder = os.path.isdir(output) or os.fspath(output).endswith(("/", os.sep))
        if self.settings.merge:
            if names_folder or not Path(output).suffix:
                raise HullError(
                    f"With --merge the output is one file, not the folder {os.fspath(output)}. "
                    "Name a file, such as merged.gpkg."
                )
            return False
        if names_folder or len(self.names) != 1:
            return True
        only = Path(self.names[0])
        # A partitioned dataset looks like any folder, so an output with no extension is a folder.
        names_file = extension(only) in PARQUET or bool(Path(output).suffix)
        whole = self.settings.needs_whole_datasets and names_file
        return not only.exists() or is_folder(only, whole)

    def run(
        self, scratch: Path, progress: Callable[..., None]
    ) -> Generator[tuple[int, list[Done]], None, None]:
        """Each input's number and outcome, as they finish. Spools last as long as `scratch`."""
        numbers, problems = [], []
        for number, each in enumerate(self.inputs):
            entry = self._not_to_be_read(each)
            if entry is None:
                numbers.append(number)
                continue
            if entry.error:
                problems.append(entry.input)
            self.outcomes[number] = [Done(entry)]
            yield number, self.outcomes[number]
        tasks = [
            Task(self.inputs[k].path, self.targets[k], scratch, named=self.inputs[k].named)
            for k in numbers
        ]
        if self.settings.merge and tasks:
            paths = tuple(task.path for task in tasks)
            named = tuple(task.path for task in tasks if task.named)
            whole = tasks[0]._replace(merged=paths, named=True, merged_named=named)
            tasks = [] if problems else [whole]
        worker = Worker(self.settings, self.protected, self.planned)
        jobs = self.settings.jobs or min(cores(), MOST_DEFAULT_JOBS)
        outcomes: Any = run_tasks(worker, tasks, jobs, lambda k, *rows: progress(numbers[k], *rows))
        with closing(outcomes):
            for k, outcome in outcomes:
                for entry, _ in outcome:
                    self._complete(entry, tasks[k])
                self.outcomes[numbers[k]] = outcome
                yield numbers[k], outcome

    def _is_output(self, each: Input) -> bool:
        return not each.named and each.path in self.planned

    def _not_to_be_read(self, each: Input) -> Entry | None:
        entry = Entry(str(each.path))
        if each.problem:
            entry.fail(each.problem + " Nothing was merged." * self.settings.merge)
        elif each.notice:
            entry.status, entry.notices = SKIPPED, [each.notice]
        elif self._is_output(each):
            entry.status = SKIPPED
            entry.notices.append("It is another input's output, so it was not read back.")
        else:
            return None
        return entry

    def _complete(self, entry: Entry, task: Task) -> None:
        """Record in the entry what --merge joined and what --where left out."""
        entry.input = ", ".join(map(name_of, self.names if task.merged else [entry.input]))
        if task.merged:
            entry.merged = [name_of(str(path)) for path in task.merged]
        if entry.rows_left_out is not None and entry.rows_in is not None:
            rows = entry.rows_left_out + entry.rows_in
            entry.notices.append(f"--where left out {entry.rows_left_out:,} of {rows:,} rows.")

    @property
    def results(self) -> list[Done]:
        """What has finished, in the order of the inputs."""
        return [done for number in sorted(self.outcomes) for done in self.outcomes[number]]

    @contextmanager
    def reporting_if_interrupted(self) -> Iterator[None]:
        try:
            yield
        except KeyboardInterrupt:
            self.report(interrupted=True)
            raise

    def report(self, interrupted: bool = False) -> dict[str, Any]:
        entries = [done.entry for done in self.results]
        record = report.report_of(self.settings.operation, entries, interrupted)
        if self.settings.report:
            report.save(record, Path(self.settings.report))
        return record

    def _in_folder(self, folder: Path, numbers: list[int]) -> list[Path]:
        if folder.is_file() or (extension(folder) in WRITABLE and not folder.is_dir()):
            raise HullError(
                f"With a folder or several inputs the output is a folder, not the file {folder}. "
                "Name a folder, and choose the kind of file with --format. "
                "To take the inputs as one layer, use --merge."
            )
        settings, inputs = self.settings, [self.inputs[k] for k in numbers]
        formats = [
            settings.format or default_output(each.path, settings.gives_geometry) for each in inputs
        ]
        return output_paths(inputs, folder, settings.operation, formats)

    def _check_extras(self) -> None:
        settings = self.settings
        if settings.plot:
            require_matplotlib()
            several = len(self.targets) > 1 and not settings.merge
            if several or extension(Path(settings.plot)) not in PICTURES:
                raise HullError(f"--plot draws one input, to a file of type {', '.join(PICTURES)}.")
        for name in filter(None, (settings.plot, settings.report)):
            if Path(name) in self.planned:
                raise HullError(f"{name} is an output already. Choose another name.")
            path = Path(name)
            require_free(path, settings.overwrite or settings.skip_existing, self.protected)
            replaces_report = name is not settings.plot and os.path.lexists(path)
            if settings.skip_existing and replaces_report and not report.is_report(path):
                raise HullError(
                    f"{name} exists, and is not the report of an earlier run. "
                    "Give --report another name."
                )
