"""Does one input file from start to end, in a worker process."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from itertools import compress
from pathlib import Path
from typing import Callable, NamedTuple

from pyproj import CRS

from ...core.diagnostics import warn_if_slow
from ...core.errors import HullError, listing
from ...core.progress import watched_by
from ...core.threads import threads_for
from ..arrow.spool import Spool
from ..disk.same_file import FileSet
from ..disk.scratch import fresh_path
from ..formats.extensions import ONE_LAYER, extension
from ..inputs.opening import sources_for
from ..inputs.sources import Source, fail
from ..layers.layer import PassedOver
from ..outputs import resume
from ..outputs.naming import layer_labels, layer_path, table_names
from ..outputs.output import Output, Result
from ..outputs.report import OK, SKIPPED, Entry
from ..outputs.staging import staged
from ..pipeline.run import Pipeline
from ..settings import Settings
from .picture import save_picture
from .recording import recording

_RENAMED = "The layer is called {!r} in {}, where its own name is taken or not allowed."

# Takes the rows read so far, their total if it is known, and the share done of any long search.
Progress = Callable[[int, "int | None", "float | None"], None]
# Gives the layers' names in an output, from a test of whether its other tables allow a name.
Naming = Callable[[Callable[[str], bool]], list[str]]


class Task(NamedTuple):
    """One input file, and where its results go."""

    path: Path
    target: Path | None  # None leaves the results in spools, for printing
    scratch: Path
    merged: tuple[Path, ...] = ()  # with `--merge`, all the inputs, which then give one layer
    named: bool = True  # by the user, and not found in a folder
    merged_named: tuple[Path, ...] = ()  # those of `merged` that the user named

    @property
    def paths(self) -> tuple[Path, ...]:
        return self.merged or (self.path,)

    @property
    def spool_folder(self) -> Path:
        """In a worker, `scratch` is emptied after each task. What is printed must outlast that."""
        return self.scratch.parent if self.target is None else self.scratch


class Done(NamedTuple):
    """What became of one layer, with its results if they are to be printed."""

    entry: Entry
    spool: Spool | None = None


class InputLayer(NamedTuple):
    """One layer of an input."""

    source: Source
    entry: Entry


class Worker:
    """Runs tasks, one at a time.

    `inputs` and `outputs` are those of the whole batch, so that no task writes over another's.
    """

    def __init__(self, settings: Settings, inputs: FileSet, outputs: FileSet) -> None:
        self.settings = settings
        self.inputs = inputs
        self.outputs = outputs

    def run(self, task: Task, progress: Progress) -> list[Done]:
        """Process each layer of the input. A failure is recorded in its entry, not raised."""
        self.task, self.progress = task, progress
        task.scratch.mkdir(exist_ok=True)
        file_entry = Entry(str(task.path))
        incomplete = False  # whether the target is a GeoPackage that some run did not finish
        if task.target is not None:
            with recording(file_entry, task.target):
                if self.settings.skip_existing and extension(task.path) not in ONE_LAYER:
                    incomplete = bool(resume.marks_in(task.target))
                if not incomplete:
                    output = self._output(task.target)
                    if not self._should_write(output, [file_entry]):
                        return [Done(file_entry)]
                    output.require_free()
        layers = self._layers(file_entry) if file_entry.status == OK else []
        usable = [layer for layer in layers if layer.entry.status == OK]
        if self.settings.plot and len(usable) > 1:
            file_entry.fail("--plot draws one layer, and it has several. Choose with --layer.")
        if file_entry.status != OK:
            outcome = [Done(file_entry)]
        elif task.target is None:
            outcome = [
                Done(entry, self._spool(source, entry) if entry.status == OK else None)
                for source, entry in layers
            ]
        else:
            self._write_layers(usable, task.target, incomplete)
            outcome = [Done(entry) for _, entry in layers]
        if task.named and all(entry.status == SKIPPED and not entry.output for entry, _ in outcome):
            for entry, _ in outcome:  # all of it was passed over, and the last notice says why
                entry.fail(entry.notices.pop())
        return outcome

    def _layers(self, file_entry: Entry) -> list[InputLayer]:
        """The input's layers. Of several, those that are passed over are marked skipped already."""
        task = self.task
        with recording(file_entry):
            sources = sources_for(task.paths, self.settings, task.scratch, task.merged_named)
        if file_entry.status != OK:
            return []
        if len(sources) == 1:
            return [InputLayer(sources[0], replace(file_entry))]
        entries = [
            Entry(file_entry.input, source.name, notices=list(file_entry.notices))
            for source in sources
        ]
        entries[0].seconds = file_entry.seconds
        return list(map(_opened, sources, entries))

    def _write_layers(self, layers: list[InputLayer], target: Path, incomplete: bool) -> None:
        if len(layers) > 1 and extension(target) != "gpkg":
            labels = layer_labels([source.name for source, _ in layers])
            for layer, label in zip(layers, labels):
                path = layer_path(target, self.settings.operation, label)
                self._write([layer], self._output(path), partial(_fixed, [label]))
                _note_renaming(layer, label, "its file's name")
        elif len(layers) > 1:
            self._write_geopackage(layers, target, incomplete)
        elif layers:
            labels = layer_labels([target.stem])
            naming = table_names if extension(target) == "gpkg" else _fixed
            names = self._write(layers, self._output(target), partial(naming, labels))
            if names != labels and layers[0].entry.status == OK:
                layers[0].entry.notices.append(_RENAMED.format(names[0], "the GeoPackage"))

    def _write_geopackage(self, layers: list[InputLayer], target: Path, incomplete: bool) -> None:
        names = [source.name for source, _ in layers]
        if extension(self.task.path) == "zip":  # there a name is a member's path
            names = [name.replace("/", "_") for name in names]
        earlier = None
        if incomplete:
            with suppress(HullError, OSError):  # a file that cannot be read is left as it is
                earlier = resume.progress_in(target, names)
        if earlier is None:
            tables = self._write(layers, self._output(target), partial(table_names, names))
        else:
            self._skip(list(compress((entry for _, entry in layers), earlier.finished)), target)
            to_do = [not finished for finished in earlier.finished]
            layers, tables = list(compress(layers, to_do)), list(compress(earlier.tables, to_do))
            if layers:
                self._write(layers, self._output(target, adding=True), partial(_fixed, tables))
        for layer, table in zip(layers, tables):
            _note_renaming(layer, table, "the GeoPackage")

    def _output(self, path: Path, adding: bool = False) -> Output:
        return Output(path, self.settings, self.inputs, adding)

    def _should_write(self, output: Output, entries: list[Entry]) -> bool:
        """False if the entries are skipped because the output exists."""
        if output.is_skipped():
            self._skip(entries, output.path)
            return False
        return True

    def _require_unclaimed(self, output: Output) -> None:
        """For the file of one of several layers, whose name the batch could not plan."""
        if output.path in self.outputs:
            raise HullError(
                f"Another input has the output {output.path}. Rename one, or use GeoPackage."
            )
        output.require_free()

    def _skip(self, entries: list[Entry], target: Path) -> None:
        for entry in entries:
            entry.status, entry.output, entry.rows_out = SKIPPED, str(target), None
        if entries and (newer := [str(p) for p in self.task.paths if resume.is_newer(p, target)]):
            entries[0].notices.append(
                f"The output {target} was kept, but is older than {listing(newer, len(newer))}. "
                "Use --overwrite to write it again."
            )

    def _write(self, layers: list[InputLayer], output: Output, naming: Naming) -> list[str]:
        """Write one output file, and return the layers' names in it.

        A layer that cannot be read is left out, but a failure to write fails all of them.
        """
        assert self.task.target is not None
        entries = [layer.entry for layer in layers]
        outcome, names, notices = Entry(""), [], []
        with recording(outcome, output.path):
            if not self._should_write(output, entries):
                return []
            if output.path != self.task.target:
                self._require_unclaimed(output)
            if output.is_shared():  # a refusal should not have to wait until the input is read
                with staged(self.task.target):
                    output.inspect()
            spools = [self._spool(source, entry) for source, entry in layers]
            if any(spools):
                with staged(self.task.target) as folder:
                    # Another run may have written it meanwhile.
                    if self._should_write(output, list(compress(entries, spools))):
                        before = output.inspect()
                        names = naming(before.allows)
                        results = list(map(Result, entries, names, spools))
                        notices = output.write(results, before, folder, self.task.scratch)
        # The time spent on the file as a whole is counted to its first layer.
        reading = sum(entry.seconds for entry in entries[1:])
        entries[0].seconds = max(entries[0].seconds, round(outcome.seconds - reading, 3))
        for entry in entries:
            if entry.status == OK:
                entry.notices += outcome.notices + notices
                notices = []  # they are about the file, so once is enough
                if outcome.error:
                    entry.fail(outcome.error)
        return names

    def _threads(self) -> int:
        """This process's share of the cores, beside those that work on the batch's other files."""
        files = 1 if self.task.merged else len(self.inputs)
        return threads_for(min(files, self.settings.jobs or files))

    def _spool(self, source: Source, entry: Entry) -> Spool | None:
        """Run the job on one layer. Returns None if that failed, and the entry says why."""
        with recording(entry):
            layer = source.open()
            entry.notices += layer.notices
            job = self.settings.job(layer)
            entry.crs = _crs_label(layer.crs.srs) if layer.crs else None
            entry.units = job.unit.name
            pipeline = Pipeline(
                layer,
                job,
                self.settings.by,
                self.settings.keep,
                lambda n: self.progress(n, layer.rows, None),
                self._threads(),
                self.settings.with_geometry,
            )
            with watched_by(lambda share: self.progress(pipeline.rows_in, layer.rows, share)):
                spool = pipeline.spooled(fresh_path(self.task.spool_folder, ".arrow"))
            warn_if_slow(pipeline.rows_in)
            entry.rows_in, entry.rows_out = pipeline.rows_in - layer.rows_added(), spool.rows
            entry.rows_left_out = None if self.settings.where is None else layer.rows_left_out()
            entry.notices += job.warnings(pipeline.diagnostics)
            if self.settings.plot:
                save_picture(layer, self.settings, Path(self.settings.plot), self.task.scratch)
            return spool
        return None


def _opened(source: Source, entry: Entry) -> InputLayer:
    """Open a layer ahead of its turn, since one that is passed over has no part in any name.

    An error waits for that turn, which never comes if the layer's output exists.
    """
    with recording(entry):
        try:
            layer = source.open()
        except PassedOver:
            raise
        except Exception as error:
            return InputLayer(source._replace(open=partial(fail, error)), entry)
        return InputLayer(source._replace(open=lambda: layer), entry)
    return InputLayer(source, entry)


@lru_cache(maxsize=64)  # since it may search PROJ's database
def _crs_label(definition: str) -> str:
    return CRS(definition).to_string()


def _fixed(names: list[str], is_free: Callable[[str], bool]) -> list[str]:
    return names


def _note_renaming(layer: InputLayer, name: str, place: str) -> None:
    source, entry = layer
    if entry.status == OK and name != source.name:
        entry.notices.append(_RENAMED.format(name, place))
