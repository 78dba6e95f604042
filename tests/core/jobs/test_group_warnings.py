"""Points at 0,0, blank keys and keys that look alike, in each front end."""

import warnings

import geopandas as gpd
import numpy as np
import pyarrow as pa
import pytest
import shapely
from support.command import gishull
from support.partitions import partitioned, points

from gishull import HullWarning
from gishull.core.jobs import group_accumulator
from gishull.core.jobs.validation import AT_ZERO
from gishull.files.layers.layer import Layer
from gishull.files.pipeline.grouping import GroupNumbering
from gishull.files.pipeline.run import Pipeline
from gishull.frames.run import job_for

CALLS = [
    ("compute", {"by": "who"}),
    ("compute", {"by": ["who", "step"], "percent": 90}),
    ("vertices", {"by": "who"}),
    ("running", {"by": "who", "order": "step"}),
]


def fixes(who=("a",) * 6, zeros=()):
    xy = np.array([(10 + k, 50 + k % 2) for k in range(len(who))], float)
    xy[list(zeros)] = 0
    return points(xy, 4326, who=list(who), step=range(len(who)))


def said(layer, method, options, lazy=False):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = getattr((partitioned(layer) if lazy else layer).hull, method)(**options)
        if lazy:
            result.compute(scheduler="synchronous")
    return [str(each.message) for each in caught if each.category is HullWarning]


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize(("method", "options"), [*CALLS, ("circle", {"dissolve": True})])
def test_points_at_zero_are_counted_once(method, options, lazy):
    (message,) = said(fixes(zeros=[4, 5]), method, options, lazy)
    assert "0,0 in longitude and latitude: 2 (row 4, row 5)" in message


def test_other_zeros_get_no_warning():
    fixes(zeros=[1]).set_crs(32633, allow_override=True).hull.compute("who")
    shapes = [shapely.box(0, 0, 1, 1), None, shapely.Point(0, 1), shapely.Point(1, 0)]
    gpd.GeoSeries(shapes, crs=4326).hull.compute(dissolve=True)


@pytest.mark.parametrize("noticed", [False, True])
def test_a_stream_that_is_read_twice_counts_each_zero_once(monkeypatch, noticed):
    monkeypatch.setattr(group_accumulator, "THIN_AFTER", 1)
    wkb = shapely.to_wkb(shapely.points([(0, 0), (-70, -30), (70, -30), (0, 70)]))
    reads = []

    def batches():
        reads.append(True)
        return iter([pa.record_batch([pa.array(wkb, pa.large_binary())], ["wkb"])] * 3)

    crs = fixes().crs
    layer = Layer(crs, pa.schema([]), 12, batches, zeros_noticed=noticed)
    pipeline = Pipeline(layer, job_for("hull", crs, grouped=True), [], [], lambda rows: None)
    list(pipeline.batches())
    assert len(reads) == 2
    expected = None if noticed else (["row 1", "row 5", "row 9"], 3, 3)
    assert pipeline.diagnostics.mentions.get(AT_ZERO) == expected


@pytest.mark.parametrize(
    ("twin", "words"),
    [
        ("ZO\xc9 B", "'ZO\xc9 B' and 'Zo\xe9 B' differ in letter case"),
        ("Zoe\u0301 B", r"'Zoe\u0301 B' and 'Zoé B' differ in Unicode form"),
        ("Zo\xe9\xa0B", r"\xa0B' differ in spaces"),
        ("Zo\xe9 B\u200b", r"B\u200b' differ in spaces or invisible"),
        *((twin, "differ in spaces") for twin in (" Zoé B", "Zoé B ", "Zoé  B", "Zoé\tB")),
    ],
)
def test_keys_that_look_alike_stay_apart(twin, words):
    with pytest.warns(HullWarning) as caught:
        assert len(fixes(["Zoé B", twin, "Zoe B", None]).hull.compute("who")) == 4
    (message,) = (str(each.message) for each in caught)
    assert words in message
    assert "'Zoe B'" not in message


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize(("method", "options"), CALLS)
def test_twins_are_found_across_partitions(method, options, lazy):
    (message,) = said(fixes("abcdeA"), method, options, lazy)
    assert "'A' and 'a'" in message


@pytest.mark.parametrize("call", [["hull"], ["vertices"], ["running", "--order", "step"]])
def test_the_command(tmp_path, call):
    fixes(["a", "A", None, None, "", "a"], zeros=[1]).to_file(tmp_path / "a.gpkg")
    notices = gishull(*call, tmp_path / "a.gpkg", "--by", "who").stderr
    for words in ("blank key in 'who': 3.", "'A' and 'a'", "latitude: 1 (row 2)"):
        assert notices.count(words) == 1


def test_numbering_agrees_with_a_dict():
    rng = np.random.default_rng(0)
    choices = [["a", "b", None], [0.0, -0.0, 1.5, None], [1, 2, None]]
    rows = [tuple(each[rng.integers(len(each))] for each in choices) for _ in range(200)]
    text, floats, whole = map(pa.array, zip(*rows))
    batch = pa.record_batch([text.dictionary_encode(), floats, whole], ["a", "b", "c"])
    for positions in ([], [0], [1], [0, 1, 2]):
        numbering, seen = GroupNumbering(batch.schema, positions), {}
        parts = batch[:0], batch[:7], batch[7:]
        numbers = np.concatenate([numbering.number(part) for part in parts])
        keys = [tuple(row[k] for k in positions) for row in rows]
        assert numbers.tolist() == [seen.setdefault(key, len(seen)) for key in keys]
        assert len(numbering.sorted_by_key()) == len(seen)
