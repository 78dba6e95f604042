import threading
import warnings
from itertools import count

import geopandas as gpd
import numpy as np
import pyarrow as pa
import pytest
import shapely

from gishull import COMPILED, HullError
from gishull.core.threads import overlapped, threads_for
from gishull.files.batch import task
from gishull.files.batch.recording import recording
from gishull.files.batch.task import Task, Worker
from gishull.files.layers.layer import Layer
from gishull.files.outputs.report import Entry
from gishull.files.pipeline import run as pipeline
from gishull.files.pipeline.run import Pipeline
from gishull.files.settings import Settings

PATIENCE = 30  # seconds; only a failing test waits so long


def thread_of(item):
    return threading.current_thread()


def test_outcomes_come_in_order_though_a_later_one_is_ready_first():
    second_done = threading.Event()

    def work(item):
        if item == 0:
            assert second_done.wait(PATIENCE)
        second_done.set()
        return -item

    found = [(item, outcome()) for item, outcome in overlapped(work, range(20), 2)]
    assert found == [(k, -k) for k in range(20)]


def test_reading_stays_on_the_callers_thread_and_only_a_little_ahead():
    readers = []

    def endless():
        for k in count():
            readers.append(threading.current_thread())
            yield k

    before = set(threading.enumerate())
    stream = overlapped(thread_of, endless(), 3)
    for _ in range(50):
        item, outcome = next(stream)
        assert outcome() is not threading.current_thread()
        assert len(readers) - (item + 1) <= 4
    stream.close()
    assert set(readers) == {threading.current_thread()}
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize(
    ("items", "threads", "light"), [(0, 2, False), (1, 2, False), (9, 1, False), (9, 2, True)]
)
def test_what_is_not_worth_a_thread_gets_none(items, threads, light):
    stream = overlapped(thread_of, range(items), threads, lambda item: light)
    assert [outcome() for _, outcome in stream] == [threading.current_thread()] * items


@pytest.mark.parametrize("bad_work", [0, 3, None])
@pytest.mark.parametrize("bad_read", [0, 1, 4, None])
def test_warnings_and_errors_are_those_of_one_thread(bad_read, bad_work):
    def read():
        for k in range(6):
            warnings.warn(f"read {k}", stacklevel=1)
            if k == bad_read:
                raise HullError(f"cannot read {k}")
            yield k
        warnings.warn("read all", stacklevel=1)

    def work(item):
        if bad_work is not None and item >= bad_work:
            raise HullError(f"cannot do {item}")
        return item

    def recorded(threads):
        with recording(entry := Entry("")):
            for _, outcome in overlapped(work, read(), threads):
                warnings.warn(f"wrote {outcome()}", stacklevel=1)
        return entry.notices, entry.error

    assert recorded(3) == recorded(1)
    assert recorded(3)[0][0] == "read 0"


def test_a_filter_that_a_reader_sets_holds_for_its_later_items():
    def read():
        warnings.filterwarnings("ignore", "harmless")
        for k in range(3):
            yield k
            warnings.warn("harmless", stacklevel=1)

    with recording(entry := Entry("")):
        assert len(list(overlapped(abs, read(), 2))) == 3
    assert (entry.notices, entry.error) == ([], None)


@pytest.mark.parametrize(
    ("cores", "processes", "threads"), [(1, 1, 1), (2, 1, 2), (2, 500, 1), (8, 3, 2), (64, 1, 4)]
)
def test_processes_share_the_cores(monkeypatch, cores, processes, threads):
    monkeypatch.setattr("gishull.core.threads.cores", lambda: cores)
    assert threads_for(processes) == (threads if COMPILED else 1)


def stars(rows):
    random = np.random.default_rng(0)
    xy = random.uniform((13, 45), (17, 49), (rows, 1, 2)) + random.normal(0, 0.01, (rows, 6, 2))
    return shapely.linestrings(xy)


@pytest.mark.parametrize(
    ("files", "options", "processes"),
    [(1, {}, 1), (5, {}, 5), (5, {"jobs": 2}, 2), (1, {"jobs": 2}, 1), (5, {"merge": True}, 1)],
)
def test_a_worker_knows_how_many_are_busy(monkeypatch, tmp_path, files, options, processes):
    asked, path = [], tmp_path / "0.parquet"
    monkeypatch.setattr(task, "threads_for", lambda processes: asked.append(processes) or 1)
    gpd.GeoDataFrame(geometry=stars(2), crs=4326).to_parquet(path)
    worker = Worker(Settings.of("hull", options), set(map(str, range(files))), set())
    merged = (path,) if "merge" in options else ()
    (done,) = worker.run(Task(path, None, tmp_path / "scratch", merged), lambda *rows: None)
    assert (done.entry.error, asked) == (None, [processes])


def streamed(wkb, threads, operation, **options):
    """All that a caller can see of a run on a lon/lat layer, in batches of several blocks."""
    table = pa.table({"kind": np.arange(len(wkb)) % 7, "wkb": pa.array(wkb, pa.binary())})
    crs, attributes = gpd.GeoSeries(crs=4326).crs, table.schema.remove(1)
    layer = Layer(crs, attributes, len(wkb), lambda: iter(table.to_batches(25)))
    settings, progress, rows = Settings.of(operation, options), [], []
    job = settings.job(layer)
    run = Pipeline(layer, job, settings.by, settings.keep, progress.append, threads)
    with recording(entry := Entry("")):
        for batch in run.batches():
            rows += batch.to_pylist()
    return rows, progress, run.rows_in, job.warnings(run.diagnostics), entry.notices, entry.error


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(pipeline, "BLOCK_BYTES", 1000)
    monkeypatch.setattr(pipeline, "LEAST_PARSED_APART", 0)
    monkeypatch.setattr("gishull.core.jobs.group_accumulator.BLOCK_VERTICES", 100)


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize(
    ("operation", "options"),
    [
        ("hull", {}),
        ("hull", {"plane": "EPSG:32633"}),
        ("vertices", {}),
        ("vertices", {"by": "kind"}),
        ("mcp", {"by": "kind", "percent": [50, 100]}),
    ],
)
def test_threads_change_nothing_in_a_run(operation, options):
    shapes = stars(110)
    shapes[[3, 60]] = None
    shapes[[20, 50, 109]] = shapely.MultiPoint([(15, 47), (np.inf, 47), (15, 48), (16, 47)])
    alone = streamed(shapely.to_wkb(shapes), 1, operation, **options)
    assert streamed(shapely.to_wkb(shapes), 3, operation, **options) == alone
    rows, progress, rows_in, notices, _, error = alone
    assert rows
    assert (progress[:5], rows_in, error) == ([25, 50, 75, 100, 110], 110, None)
    assert len(notices) >= 2


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("options", [{}, {"by": "kind"}])
def test_the_first_damaged_row_is_named_and_no_thread_is_left(options):
    wkb = shapely.to_wkb(stars(110))
    wkb[40:] = [each[:-1] for each in wkb[40:]]
    before = set(threading.enumerate())
    outcome = streamed(wkb, 3, "hull", **options)
    assert set(threading.enumerate()) <= before
    assert "row 41 is damaged" in outcome[-1]
    assert outcome == streamed(wkb, 1, "hull", **options)
