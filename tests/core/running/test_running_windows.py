"""`running` shares results between rows, and thins wide windows, with no effect on any row."""

import re

import geopandas as gpd
import numpy as np
import pytest
import shapely
from scipy.optimize import nnls
from support.command import gishull
from support.globe_reference import WGS84, assert_covers, corners, vectors

from gishull import HullError, HullWarning
from gishull.core.crs_info import ArrayGeod
from gishull.core.jobs.job import Job
from gishull.core.running import on_globe, sliding_diameter, stretches

ignore_no_hull = pytest.mark.filterwarnings("ignore:No hull exists")


def layer_of(xy, crs=4326):
    return gpd.GeoDataFrame({"t": np.arange(len(xy))}, geometry=shapely.points(xy), crs=crs)


def voyage(n, degrees):
    along = np.linspace(0, 1, n)
    xy = np.column_stack([degrees * along + 100, 10 + 20 * np.sin(7 * along)])
    xy += np.random.default_rng(0).normal(0, 0.5, (n, 2))
    xy[:, 0] = (xy[:, 0] + 180) % 360 - 180
    return xy


def scattered(n, south):
    return np.random.default_rng(1).uniform((-180, south), (180, 90), (n, 2))


TRACKS = {
    "across an ocean": voyage(120, 150),
    "twice round the world": voyage(120, 720),
    "all over the world": scattered(120, -90),
    "barely over a hemisphere": scattered(120, -4),
    "between a few ports": scattered(7, -20)[np.random.default_rng(2).integers(0, 7, 120)],
    # The far end of the diameter is the middle of the western edge, which is no corner.
    "an inner end": np.array([(0, -30), (0, 30), (130, 0), *scattered(117, -90) / 180 + (2, 0)]),
}


def windows_of(xy, window):
    return [xy[max(k + 1 - (window or len(xy)), 0) : k + 1] for k in range(len(xy))]


def longest_geodesic(xy):
    i, j = np.triu_indices(len(xy))
    return max(WGS84.inv(*xy[i].T.tolist(), *xy[j].T.tolist())[2])


def fits_hemisphere(xy):
    """It does unless some weighted mean of its directions is the centre of the globe."""
    return nnls(np.vstack([vectors(xy).T, np.ones(len(xy))]), [0, 0, 0, 1])[1] > 1e-9


@ignore_no_hull
@pytest.mark.parametrize("window", [None, 5, 45])
@pytest.mark.parametrize("name", TRACKS)
def test_wide_windows_against_brute_force(monkeypatch, name, window):
    monkeypatch.setattr(stretches, "FEW_VERTICES", 0)
    monkeypatch.setattr(sliding_diameter, "PAIRS_AT_ONCE", 50)
    result = layer_of(TRACKS[name]).hull.running("t", window=window)
    for row, xy in zip(result.itertuples(), windows_of(TRACKS[name], window)):
        assert row.diam_len == pytest.approx(longest_geodesic(xy), rel=1e-7)
        assert (row.geometry is not None) == fits_hemisphere(xy)
        if row.geometry is not None and len(np.unique(xy, axis=0)) > 2:
            ring = corners(xy)
            assert row.hull_verts == len(ring)
            area = abs(WGS84.polygon_area_perimeter(*ring.T)[0])
            assert row.hull_area == pytest.approx(area, rel=1e-5)
            assert_covers(row.geometry, xy)


@ignore_no_hull
def test_witnesses_that_do_not_settle_are_the_whole_core(kernel, monkeypatch):
    monkeypatch.setattr(on_globe, "MOST_ROUNDS", 1)
    xy = TRACKS["twice round the world"]
    has_hull = layer_of(xy).hull.running("t").geometry.notna()
    assert has_hull.tolist() == [fits_hemisphere(each) for each in windows_of(xy, None)]


def test_a_wide_hull_covers_inner_vertices_spelled_on_the_far_side_of_the_map():
    on_edge = [(-180, lat) for lat in (-40, 40, *np.linspace(-30, 30, 40))]
    xy = np.array([(60, 0), (100, 50), *on_edge])
    assert_covers(layer_of(xy).hull.running("t").geometry.iloc[-1], xy)


@pytest.fixture
def work(monkeypatch):
    """Counts the sets and vertices that jobs are given, and the geodesics that are measured."""
    counts = {"sets": 0, "vertices": 0, "geodesics": 0}
    run, inv = Job.run, ArrayGeod.inv

    def counted_run(self, block):
        counts["sets"] += len(block.sets)
        counts["vertices"] += len(block.sets.xy)
        return run(self, block)

    def counted_inv(self, *values):
        counts["geodesics"] += np.size(values[0])
        return inv(self, *values)

    monkeypatch.setattr(Job, "run", counted_run)
    monkeypatch.setattr(ArrayGeod, "inv", counted_inv)
    return counts


@ignore_no_hull
@pytest.mark.parametrize("window", [None, 1200])
@pytest.mark.parametrize(
    "xy", [voyage(2000, 150), voyage(2000, 720), scattered(2000, -90)], ids=["150", "720", "world"]
)
def test_the_work_for_a_wide_window_does_not_go_by_its_size(work, xy, window):
    layer_of(xy).hull.running("t", window=window)
    assert work["vertices"] < 50 * len(xy)
    assert work["geodesics"] < 150 * len(xy)


@pytest.mark.parametrize("window", [None, 100])
def test_rows_that_leave_the_hull_alone_share_one_result(kernel, work, window):
    xy = np.random.default_rng(3).normal(0, 100, (400, 2))
    result = layer_of(xy, 32633).hull.running("t", window=window)
    expected = np.array([shapely.multipoints(each).convex_hull for each in windows_of(xy, window)])
    assert shapely.equals(result.geometry.array, expected).all()
    distinct = 1 + (~shapely.equals(expected[1:], expected[:-1])).sum()
    assert work["sets"] == len(set(map(id, result.geometry))) == distinct < 150


def test_a_warning_counts_every_row_that_shares_a_result(work):
    xy = np.array([(0, -20), (120, -20), (-120, -20), (0, 90), *[(5, 5)] * 296], dtype=float)
    with pytest.warns(HullWarning, match="row 3, row 4, row 5, row 6, row 7 and 292 more"):
        layer_of(xy).hull.running("t")
    assert work["sets"] < 50


def test_degenerate_goes_for_every_row_that_shares_a_result():
    xy = np.array([*[(0, 0)] * 3, (4, 0), *[(1, 0)] * 4, (0, 4), (1, 1), (1, 2)], dtype=float)
    layer = layer_of(xy, 32633).iloc[::-1]
    dropped = layer.hull.running("t", degenerate="drop")
    assert dropped.hull_area.to_dict() == {10: 8, 9: 8, 8: 8}
    nulled = layer.hull.running("t", degenerate="null")
    assert nulled.geometry.notna().tolist() == [True] * 3 + [False] * 8
    assert nulled.diam_len.tolist()[3:] == [4] * 5 + [0] * 3
    with pytest.raises(HullError, match=re.escape("row 0, row 1, row 2, row 3, row 4 and 3 more")):
        layer.hull.running("t", degenerate="raise")


def test_a_file_gets_a_copy_of_each_shared_shape_with_all_its_parts(tmp_path):
    rng = np.random.default_rng(4)
    xy = np.column_stack([rng.normal(0, 1, 80) % 360 - 180, rng.normal(0, 1, 80)])
    layer = layer_of(xy).assign(who=np.arange(80) % 2).sample(frac=1, random_state=0)
    layer.to_parquet(tmp_path / "in.parquet", index=False)
    options = ("--order", "t", "--by", "who", "-o", tmp_path / "out.parquet")
    gishull("running", tmp_path / "in.parquet", *options)
    written = gpd.read_parquet(tmp_path / "out.parquet")
    expected = layer.hull.running("t", by="who")
    assert (expected.geom_type == "MultiPolygon").sum() > 60
    assert shapely.equals(written.geometry.array, expected.geometry.array).all()
    assert written.hull_area.tolist() == expected.hull_area.tolist()
