"""`mcp`, `aggfunc` and periods on partitioned frames."""

import dask_geopandas
import numpy as np
import pandas as pd
import pytest
from dask.callbacks import Callback
from pyproj import CRS
from support.collars import FUNCTIONS, collar_fixes
from support.partitions import check, partitioned, points

from gishull import HullError
from gishull.dask.packed_rows import PackedRows

FIXES = collar_fixes()
AGGFUNC = {
    "sex": ["first", "last", "min", "max", "count"],
    "kg": FUNCTIONS,
    "satellites": FUNCTIONS,
    "seen": "max",
}


@pytest.mark.parametrize("by", [None, "animal", ["sex", "animal"]])
@pytest.mark.parametrize("percent", [100, 95, [100, 50, 95]])
@pytest.mark.parametrize("crs", [4326, 32632])
@pytest.mark.filterwarnings("ignore:The whole layer was taken as one group")
def test_mcp_with_attributes(by, percent, crs):
    check(FIXES.to_crs(crs), "mcp", by, percent=percent, aggfunc=AGGFUNC, exact=False)


@pytest.mark.parametrize("operation", ["compute", "measure"])
def test_one_function_for_all_columns(operation):
    check(FIXES.assign(sex=FIXES.sex.astype("category")), operation, "animal", aggfunc="last")
    check(FIXES, operation, FIXES.satellites.to_numpy() > 5, aggfunc="first")


def test_the_mean_of_other_types():
    frame = FIXES.assign(n=FIXES.satellites.astype("Int8"), flag=FIXES.kg > 10)
    aggfunc = {"n": ["mean", "sum"], "flag": ["mean", "sum"]}
    check(frame, "compute", "animal", aggfunc=aggfunc, exact=False)
    means = partitioned(frame).hull.compute("animal", aggfunc={"seen": "mean"}).compute().seen
    assert (means - frame.groupby("animal").seen.mean()).abs().max() < pd.Timedelta("1ms")


def test_inner_vertices_of_a_wide_group_are_not_counted_twice():
    random = np.random.default_rng(0)
    frame = points(random.uniform([-85, -60], [85, 60], (200, 2)), crs=4326, n=range(200))
    check(frame, "mcp", percent=100, aggfunc={"n": FUNCTIONS}, exact=False)


@pytest.mark.parametrize("percent", [100, 90])
def test_only_partial_results_leave_a_partition(percent):
    lengths = []

    def note(key, result, *state):
        packed = getattr(result, "rows", result)
        if isinstance(packed, PackedRows):
            lengths.append(len(packed.tallies.partials))

    with Callback(posttask=note):
        partitioned(FIXES).hull.mcp("animal", percent=percent, aggfunc=AGGFUNC).compute()
    assert 3 <= max(lengths) <= 3 * 4  # the animals, in each partition that has rows


@pytest.mark.parametrize("spelling", [None, "%Y-%m-%d %H:%M", "%d/%m/%Y %H:%M"])
@pytest.mark.parametrize("freq", ["MS", "10D", "2W", None])
def test_periods_are_those_of_the_whole_column(freq, spelling):
    # The first partitions cannot tell day from month, and none but one has the earliest date.
    frame = FIXES.iloc[np.argsort(FIXES.seen.dt.day.to_numpy(), kind="stable")]
    if spelling:
        frame = frame.assign(seen=frame.seen.dt.strftime(spelling))
    grouper = pd.Grouper(key="seen", freq=freq)
    check(frame, "mcp", ["animal", grouper], aggfunc={"kg": "max"}, exact=False)
    check(frame, "vertices", grouper)
    check(frame, "running", "satellites", by=grouper, exact=False)


def test_periods_of_the_index():
    frame = FIXES.set_index("seen").sort_index()
    layer = dask_geopandas.from_geopandas(frame, npartitions=4)
    check(frame, "compute", pd.Grouper(freq="20D"), layer=layer, exact=False)


@pytest.mark.parametrize("aggfunc", ["median", {"kg": len}, {"sex": "sum"}])
def test_functions_that_cannot_be_joined_are_refused(aggfunc):
    with pytest.raises(HullError, match="first, last, min, max"):
        partitioned(FIXES).hull.compute("animal", aggfunc=aggfunc).compute()


@pytest.mark.filterwarnings("ignore:The whole layer was taken as one group")
def test_levels_are_read_when_the_call_is_made():
    levels, layer = [50, 95], partitioned(FIXES)
    results = [layer.hull.mcp(percent=levels), layer.hull.mcp(percent=iter(levels))]
    levels.append(99)
    assert [each.compute().index.tolist() for each in results] == [[50, 95]] * 2


@pytest.mark.parametrize("dtype", ["timestamp[us][pyarrow]", "timestamp[us, tz=UTC][pyarrow]"])
def test_the_mean_of_arrow_times(dtype):
    seen = pd.Series(pd.to_datetime(["2024-01-01", "2024-01-04", None])).astype(dtype)
    layer = partitioned(points([[0, 0], [0, 1], [1, 1]], crs=32632, seen=seen))
    means = layer.hull.mcp(aggfunc="mean").compute().seen
    assert (means.dtype, str(means.iloc[0])[:19]) == (seen.dtype, "2024-01-02 12:00:00")


def test_a_callable_is_told_to_be_a_name():
    with pytest.raises(HullError, match="as text: first, last, min, max, sum"):
        partitioned(FIXES).hull.mcp(aggfunc={"kg": np.sum})


CALLS = [
    lambda hull: hull.compute("animal"),
    lambda hull: hull.compute("animal", plane=CRS(6933)),
    lambda hull: hull.compute("sex"),
    lambda hull: hull.compute(np.arange(len(FIXES)) % 2),
    lambda hull: hull.compute(np.arange(len(FIXES)) % 3),
    lambda hull: hull.compute(hull._layer.kg > 10),
    lambda hull: hull.diameter("animal"),
    lambda hull: hull.mcp("animal", aggfunc=AGGFUNC),
    lambda hull: hull.mcp(pd.Grouper(key="seen", freq="10D")),
    lambda hull: hull.mcp(pd.Grouper(key="seen", freq="MS")),
    lambda hull: hull.running("seen", by="animal"),
    lambda hull: hull.running("seen", by="animal", window="7D"),
]


def test_equal_calls_have_equal_keys_and_others_do_not():
    layer = dask_geopandas.from_geopandas(FIXES, npartitions=3)
    first, second = ([call(layer.hull).__dask_keys__()[0] for call in CALLS] for _ in range(2))
    assert first == second
    assert len(set(first)) == len(CALLS)


@pytest.mark.parametrize("call", CALLS)
def test_nothing_is_computed_at_the_call_even_after_sorting(call):
    layer, started = dask_geopandas.from_geopandas(FIXES, npartitions=3).sort_values("seen"), []
    with Callback(start=started.append):
        lazy = call(layer.hull)
    assert started == []
    expected = call(FIXES.sort_values("seen").hull).diam_len
    assert lazy.diam_len.compute().tolist() == pytest.approx(expected.tolist(), nan_ok=True)
