"""`area_curve`, against samples that are measured one by one."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from support.globe_reference import scatter
from support.partitions import points
from support.places import PLACES

from gishull import HullError, HullWarning


def mcp_area(xy, percent):
    distances = np.sqrt(((len(xy) * xy - xy.sum(axis=0)) ** 2).sum(axis=1))
    kept = xy[distances <= np.quantile(distances, percent / 100)]
    return shapely.multipoints(kept).convex_hull.area


@given(
    st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=1, max_size=40),
    st.sampled_from([50, 95, 100]),
    st.integers(1, 50),
)
def test_the_first_fixes_in_order(kernel, rows, percent, steps):
    xy = np.array(rows)
    layer = points(xy + 500_000, time=range(len(xy)))[::-1]
    curve = layer.hull.area_curve(percent=percent, order="time", steps=steps)
    sizes = curve.index.to_numpy()
    assert sizes[-1] == len(xy)
    assert len(sizes) == min(steps, max(len(xy) - 4, 1))
    if len(sizes) > 1:
        np.testing.assert_allclose(sizes, np.linspace(5, len(xy), len(sizes)), atol=0.5)
    wanted = [[mcp_area(xy[:size], percent)] * 3 for size in sizes]
    assert curve[["area_mean", "area_low", "area_high"]].values.tolist() == wanted


@pytest.mark.parametrize("place", PLACES.values(), ids=PLACES)
@pytest.mark.parametrize("radius", [30, 2e4, 3e6])
def test_samples_on_the_globe_are_measured_as_mcp_does(place, radius):
    layer = points(scatter(np.random.default_rng(0), *place, radius, 300), 4326, time=range(300))
    curve = layer.hull.area_curve(order="time", units="km").area_mean
    wanted = [layer[:size].hull.mcp(units="km").hull_area.item() for size in curve.index]
    np.testing.assert_allclose(curve, wanted, 1e-9)


@pytest.mark.parametrize("percent", [80, 100])
def test_random_samples_stand_for_all_that_could_be_drawn(percent):
    xy = np.random.default_rng(0).normal(0, 100, (11, 2))
    curve = points(xy, crs=None).hull.area_curve(percent=percent, repeats=4000)
    assert curve.index.tolist() == list(range(5, 12))
    for size, (mean, low, high) in curve.iterrows():
        areas = np.array([mcp_area(np.array(some), percent) for some in combinations(xy, size)])
        assert mean == pytest.approx(areas.mean(), abs=4 * areas.std() / 4000**0.5 + 1e-6)
        for found, share in ((low, 0.025), (high, 0.975)):
            least, most = np.quantile(areas, [share - 0.01, share + 0.01], method="inverted_cdf")
            assert least - 1e-6 <= found <= most + 1e-6


@pytest.mark.parametrize("crs", [4326, 32633])
def test_a_curve_depends_on_its_fixes_and_the_seed_alone(monkeypatch, crs):
    random = np.random.default_rng(0)
    layer = points(random.normal([15, 50], 0.01, (300, 2)), 4326, animal=random.choice(3, 300))
    layer = layer.to_crs(crs)
    curves = layer.hull.area_curve("animal", repeats=30)
    assert curves.index.names == ["animal", "n_points"]
    assert not curves.equals(layer.hull.area_curve("animal", repeats=30, seed=1))
    monkeypatch.setattr("gishull.core.jobs.area_curve.SAMPLED_AT_ONCE", 700)
    alone = layer[layer.animal == 2].sample(frac=1, random_state=0)
    pd.testing.assert_frame_equal(
        alone.hull.area_curve("animal", repeats=30), curves.loc[[2]], check_exact=True
    )


def test_small_groups_keep_a_row():
    layer = points([[5e5, 0], [5e5, 0], [5e5 + 4, 0], [5e5, 3], [0, 0]], animal=list("abbbc"))
    layer.loc[4, "geometry"] = None
    areas = layer.hull.area_curve("animal", percent=100).area_mean
    assert areas.fillna(-1).to_dict() == {("a", 1): 0, ("b", 3): 6, ("c", 0): -1}
    assert layer[:0].hull.area_curve("animal").empty


def test_samples_in_no_hemisphere_have_no_area():
    layer = points(scatter(np.random.default_rng(0), 0, 0, 1.9e7, 60), 4326)
    with pytest.warns(HullWarning, match="Samples that fit in no hemisphere"):
        assert np.isnan(layer.hull.area_curve(repeats=3).area_mean[60])


@pytest.mark.parametrize(
    "options", [{"steps": 0}, {"repeats": 0}, {"repeats": 2.5}, {"seed": -1}, {"percent": [50, 95]}]
)
def test_wrong_options_are_named(options):
    with pytest.raises(HullError, match=next(iter(options))):
        points([[0, 0]]).hull.area_curve(**options)
