"""Partitioned frames give the rows that one machine gives."""

import subprocess
import sys
import traceback
from itertools import combinations

import dask
import dask.dataframe as dd
import dask_geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from dask.callbacks import Callback
from pyproj import Geod
from support.partitions import UTM, assert_same, check, from_parts, partitioned, points

from gishull import HullError, HullWarning
from gishull.dask import shuffle
from gishull.dask.packed_rows import PackedRows

OPERATIONS = ["compute", "diameter", "width", "rectangle", "circle", "measure", "vertices"]


@pytest.fixture(scope="module")
def fixes():
    random = np.random.default_rng(1)
    count = 600
    frame = points(
        np.round(random.normal(0, 8, (count, 2))) + np.array([5e5, 5e6]),  # with many duplicates
        animal=random.choice(["b", "a", "d", None, "c"], count),
        year=random.choice([2021.0, 2020.0, np.nan], count),
        kind=pd.Categorical(random.choice(["z", "x"], count), ["z", "y", "x"]),
        when=pd.Timestamp("2024-01-01") + pd.to_timedelta(random.integers(0, 90, count), "D"),
    )
    frame.loc[[3, 400], ["animal", "geometry"]] = ["lost", None]
    frame.loc[250, "animal"] = "once"
    return frame.set_axis(pd.Index(random.integers(0, 300, count), name="tag"))


@pytest.mark.parametrize("operation", OPERATIONS)
def test_a_result_per_row(countries, operation):
    frame = countries.iloc[:30].set_index("name")
    frame.loc[frame.index[7], "geometry"] = None
    check(frame, operation)


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.parametrize("options", [{"by": "animal"}, {"dissolve": True}])
@pytest.mark.parametrize("percent", [100, 90])
def test_groups(fixes, operation, options, percent):
    check(fixes, operation, percent=percent, **options)


@pytest.mark.filterwarnings("ignore:Invalid polygons|There is no polygon|.*fits in no hemisphere")
@pytest.mark.parametrize(
    "options",
    [{}, {"dissolve": True}, {"by": "continent", "aggfunc": {"name": "last"}, "units": "mi"}],
)
@pytest.mark.parametrize("operation", ["compactness", "chord"])
def test_regions(countries, operation, options):
    frame = countries.iloc[:60].copy()
    frame.loc[7, "geometry"] = None
    check(frame, operation, **options)


@pytest.mark.parametrize("by", ["year", "kind", "when", "tag", ["kind", "animal", "year"]])
@pytest.mark.parametrize("percent", [100, 80])
def test_keys(fixes, by, percent):
    check(fixes, "compute", by, percent=percent)
    check(fixes, "vertices", by, percent=percent)


@pytest.mark.parametrize(
    "options",
    [
        {"degenerate": "drop"},
        {"degenerate": "null", "percent": 50},
        {"degenerate": "drop", "percent": 50},
        {"algorithm": "quickhull"},
        {"plane": 3035},
        {"plane": "local", "exact": False},
    ],
)
def test_options(fixes, options):
    check(fixes, "compute", "animal", **options)


@pytest.mark.parametrize("operation", ["compute", "vertices"])
def test_keys_that_are_no_columns(fixes, operation):
    frame = fixes.reset_index(drop=True)
    layer, odd = partitioned(frame), np.arange(len(frame)) % 2
    for by in (odd, list(odd), pd.Series(odd, name="odd")[::-1], [odd, "kind"]):
        check(frame, operation, by, layer=layer)
    lazy = getattr(layer.hull, operation)(layer.when.dt.month.rename("month"))
    assert_same(lazy, getattr(frame.hull, operation)(frame.when.dt.month.rename("month")))
    lazy = getattr(layer.hull, operation)(layer.year.values)
    assert_same(lazy, getattr(frame.hull, operation)(frame.year.values))
    for wrong in (odd[1:], np.append(odd, 0)):
        with pytest.raises(HullError, match="not one for each row"):
            layer.hull.compute(wrong).compute()


def test_a_key_whose_type_differs_between_partitions(fixes):
    frame = fixes[["geometry"]].assign(key=np.arange(len(fixes)) % 7)
    parts = [frame.iloc[:300], frame.iloc[300:].astype({"key": float})]
    layer = from_parts(parts, parts[1])
    check(pd.concat(parts), "compute", "key", percent=90, layer=layer)


@pytest.mark.parametrize("partitions", [3, 5])
def test_a_lazy_key_from_before_a_filter_brings_no_row_back(fixes, partitions):
    frame = fixes.reset_index(drop=True)
    layer = dask_geopandas.from_geopandas(frame, npartitions=3)
    key = dask_geopandas.from_geopandas(frame, npartitions=partitions).year
    late, lazy_late = frame[frame.index > 250], layer[layer.index.to_series() > 250]
    assert_same(lazy_late.hull.compute(key), late.hull.compute(frame.year))
    with pytest.raises(HullError, match="does not line up"):
        layer.hull.compute(lazy_late.year).compute()


def test_a_key_made_from_the_index(fixes):
    frame = fixes.set_index("when").sort_index()
    layer = dask_geopandas.from_geopandas(frame, npartitions=3)
    assert_same(layer.hull.compute(layer.index.month), frame.hull.compute(frame.index.month))


def test_running_in_the_order_of_the_index(fixes):
    check(fixes.set_index("when"), "running", "when", by="animal", window="7D")
    steps = pd.Index(np.random.default_rng(0).permutation(len(fixes)), name="step")
    check(fixes.set_axis(steps), "running", ["step"])


def test_a_series_after_a_shuffle(fixes):
    layer = dask_geopandas.from_geopandas(fixes, npartitions=3).shuffle("year")
    assert_same(layer.geometry.hull.compute(dissolve=True), fixes.hull.compute(dissolve=True))


def test_a_crs_that_only_the_partitions_know(fixes):
    layer = from_parts([fixes], fixes.set_crs(None, allow_override=True))
    with pytest.raises(HullError, match=r"set_crs\('EPSG:32633'\)"):
        layer.hull.compute("animal").compute()


def test_inner_vertices_do_not_move_the_rectangle_of_a_continent(countries):
    frame = countries[countries.continent.isin(["Asia", "Africa"])]
    result = partitioned(frame).hull.rectangle("continent").compute().geometry.array
    expected = frame.hull.rectangle("continent").geometry.array
    assert shapely.hausdorff_distance(result, expected).max() < 1e-5


def test_a_series(fixes, boroughs):
    check(boroughs.geometry, "measure")
    check(fixes.geometry, dissolve=True)


@pytest.mark.parametrize("options", [{}, {"by": "animal"}, {"dissolve": True, "percent": 90}])
@pytest.mark.parametrize("crs", [UTM, 4326])
def test_no_rows(fixes, options, crs):
    check(fixes.iloc[:0].to_crs(crs), **options)


@pytest.mark.parametrize(
    "options",
    [{}, {"by": "animal"}, {"by": ["year", "kind"], "window": "7D", "degenerate": "drop"}],
)
def test_running(fixes, options):
    check(fixes, "running", "when", **options)


def test_running_keeps_each_row_in_its_partition(fixes):
    layer = dask_geopandas.from_geopandas(fixes.reset_index(drop=True), npartitions=4)
    result = layer.hull.running("when", by="animal", window=5)
    assert result.divisions == layer.divisions
    assert result.partitions[2].compute().index.equals(layer.partitions[2].compute().index)


def test_day_and_month_are_told_apart_by_the_whole_column():
    days = ["01/02/2024", "02/01/2024", "01/03/2024"]
    xy = np.random.default_rng(0).random((25, 2)) + 5e5
    frame = points(xy, animal=[*np.repeat(range(8), 3), 8], day=[*days * 8, "01/31/2024"])
    check(frame, "running", "day", by="animal")


def test_many_partitions_take_several_rounds(fixes, monkeypatch):
    monkeypatch.setattr(shuffle, "MAX_BRANCH", 3)
    layer = partitioned(fixes, np.linspace(0.05, 0.95, 10))
    check(fixes, "vertices", "animal", layer=layer)
    check(fixes, "vertices", "when", percent=90, layer=layer)
    check(fixes, "running", "when", by="animal", layer=layer)


def lonlat_cloud(count, west, south, east, north):
    xy = np.random.default_rng(2).uniform((west, south), (east, north), (count, 2))
    xy[:, 0] = (xy[:, 0] + 180) % 360 - 180
    return xy[np.argsort(xy[:, 0])]


@pytest.mark.parametrize("operation", OPERATIONS)
def test_a_group_across_the_antimeridian_with_its_sides_in_different_partitions(operation):
    xy = lonlat_cloud(300, 178, -19, 183, -15)
    check(points(xy, 4326, island=np.arange(300) % 2), operation, "island", exact=False)


def test_the_farthest_pair_of_a_wide_group_may_be_no_corner_of_any_partition():
    xy = np.array([[0, 60], [0, -60], [0.5, 0], [-0.0, 0.2], [20, 10], [20, -10], [150, 0]])
    xy = np.vstack([xy[:3], xy[4:], lonlat_cloud(40, 10, -5, 30, 5)])
    longest = max(Geod(ellps="WGS84").inv(*a, *b)[2] for a, b in combinations(xy, 2))
    frame = points(np.vstack([xy, xy / 100]), 4326, herd=np.repeat(["wide", "near"], len(xy)))
    assert shapely.Point(0.5, 0) not in frame.hull.vertices("herd").geometry.tolist()
    result = partitioned(frame).hull.diameter("herd").compute()
    assert result.diam_len["wide"] == pytest.approx(longest, rel=1e-12)
    assert result.n_features.tolist() == [len(xy)] * 2


@pytest.mark.parametrize("box", [(-70, -30, 80, 40), (0, 20, 360, 90), (100, -5, 275, 5)])
def test_wide_groups(box):
    frame = points(lonlat_cloud(2000, *box), 4326, herd=np.arange(2000) % 3).sample(
        frac=1, random_state=0
    )
    check(frame, "diameter", "herd", exact=False)
    check(frame, dissolve=True, exact=False)


@pytest.mark.parametrize("operation", ["compute", "diameter", "vertices"])
def test_a_group_in_no_hemisphere(operation):
    frame = points(lonlat_cloud(1000, -180, -80, 180, 80), 4326).sample(frac=1, random_state=0)
    with pytest.warns(HullWarning, match="no hemisphere"):
        lazy = getattr(partitioned(frame).hull, operation)(dissolve=True).persist()
    with pytest.warns(HullWarning):
        assert_same(lazy, getattr(frame.hull, operation)(dissolve=True))


@pytest.mark.parametrize(
    ("box", "plane"), [((0, 0, 9, 9), "native"), ((0, 0, 9, 9), "auto"), ((0, -9, 130, 9), "auto")]
)
def test_few_vertices_leave_a_partition(box, plane):
    frame = points(lonlat_cloud(8000, *box), 4326).sample(frac=1, random_state=0)
    sent = []

    def note(key, result, *_):
        if isinstance(result, PackedRows) and "read_groups" not in key[0]:
            sent.append(len(result.xy))

    with Callback(posttask=note):
        partitioned(frame).hull.compute(dissolve=True, plane=plane).compute()
    assert 0 < sum(sent) < len(frame) / 10


@pytest.mark.parametrize("options", [{}, {"by": "animal"}, {"by": "animal", "percent": 90}])
def test_nothing_is_read_until_asked_and_then_once(boroughs, options):
    frame, reads = boroughs.assign(animal="a"), []

    def read(row):
        reads.append(row)
        return frame.iloc[[row]]

    with dask.config.set({"dataframe.convert-string": False}):
        lazy = dd.from_map(read, range(5), meta=frame.iloc[:0]).hull.compute(**options)
    assert not reads
    lazy.compute()
    assert sorted(reads) == [0, 1, 2, 3, 4]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"by": "anmal"}, "no column 'anmal'"),
        ({"by": ["anmal", "yr"]}, "no column 'anmal'"),
        ({"by": "animal", "dissolve": True}, "only one"),
        ({"percent": 0}, "percent=0"),
        ({"plane": "flat"}, "not known"),
    ],
)
def test_a_wrong_call_fails_at_once(fixes, options, cause):
    with pytest.raises(HullError, match=cause):
        partitioned(fixes).hull.compute(**options)


@pytest.mark.parametrize("percent", [100, 90])
def test_bad_vertices_are_named_by_their_own_rows(percent):
    frame = points(lonlat_cloud(20, 0, 0, 1, 1), 4326)
    frame.loc[17, "geometry"] = shapely.Point(np.inf, 0)
    with pytest.warns(HullWarning, match="skipped: 1, in row 17"):
        partitioned(frame).hull.compute(dissolve=True, percent=percent).compute()
    frame.loc[17, "geometry"] = shapely.Point(0, 91)
    with pytest.raises(HullError, match="beyond 90 degrees, in row 17"):
        partitioned(frame).hull.compute(dissolve=True, percent=percent).compute()


def test_a_renamed_column_is_reported_once(boroughs):
    with pytest.warns(HullWarning, match="renamed") as caught:
        result = partitioned(boroughs.assign(DIAM_LEN=1)).hull.compute().compute()
    assert len(caught) == 1
    assert (result.DIAM_LEN_1 == 1).all()


def test_partitions_that_a_shuffle_left_as_plain_frames(boroughs):
    layer = dask_geopandas.from_geopandas(boroughs, npartitions=3).shuffle("BoroName")
    areas = boroughs.hull.compute().hull_area
    assert layer.hull.compute().compute().hull_area.sort_index().equals(areas)
    assert layer.hull.compute("BoroCode").compute().hull_area.sort_values().tolist() == sorted(
        areas
    )


def test_partitions_in_different_systems_are_refused(boroughs):
    layer = from_parts([boroughs, boroughs.to_crs(4326)], boroughs)
    with pytest.raises(HullError, match="A partition is in WGS 84"):
        layer.hull.compute(dissolve=True).compute()


def test_from_geoparquet_to_geoparquet(countries, tmp_path):
    frame = countries.iloc[20:40].copy()
    frame.loc[25, "geometry"] = None
    dask_geopandas.from_geopandas(frame, npartitions=3).to_parquet(tmp_path / "in")
    layer = dask_geopandas.read_parquet(tmp_path / "in")
    for number, by in enumerate([None, "continent"]):
        layer.hull.compute(by).to_parquet(tmp_path / str(number))
        stored = dask_geopandas.read_parquet(tmp_path / str(number)).compute()
        expected = frame.hull.compute(by)
        np.testing.assert_array_equal(stored.hull_verts, expected.hull_verts)
        np.testing.assert_allclose(stored.hull_area, expected.hull_area)


def test_plot_says_what_to_do(fixes):
    with pytest.raises(HullError, match=r"ddf.compute\(\).hull.plot"):
        partitioned(fixes).hull.plot()


def test_dask_is_optional():
    script = (
        "import sys, gishull; assert 'dask' not in sys.modules;"
        "sys.modules['dask_geopandas'] = None; import gishull.dask"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "needs dask-geopandas, which is gishull's extra `dask`" in done.stderr


@pytest.mark.parametrize(
    "change", ["del _expr.are_co_aligned", "io.FromGraph._parameters = ['graph']"]
)
def test_a_dask_whose_internals_have_changed_is_named(change):
    script = (
        "import dask_geopandas; from dask.dataframe.dask_expr import _expr;"
        f"from dask.dataframe.dask_expr.io import io; {change}; import gishull.dask"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert f"does not work with Dask {dask.__version__}" in done.stderr.splitlines()[-1]


def test_the_garbage_collector_is_never_paused(fixes, monkeypatch):
    """A pause holds for the whole process, and so for the user's functions on any thread."""
    layer = partitioned(fixes).map_partitions(lambda part: part)
    lazy = [
        layer.hull.circle(by="animal"),
        layer.hull.overlap("animal"),
        layer.hull.running("when"),
    ]
    pauses = []
    monkeypatch.setattr("gc.disable", lambda: pauses.append(traceback.extract_stack()[-2].filename))
    dask.compute(*lazy)
    assert [each for each in pauses if "gishull" in each] == []
