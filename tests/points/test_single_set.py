import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from support import exact_reference
from support.hard_sets import FAMILIES, family, point_lists

import gishull
from gishull.core import diagnostics, threads
from gishull.core.planar import batches


@pytest.mark.parametrize("name", FAMILIES)
def test_hull_and_diameter_equal_the_exact_reference(kernel, name):
    for xy in family(name):
        assert gishull.convex_hull(xy).tolist() == exact_reference.hull(xy)
        i, j, length = exact_reference.diameter(xy)
        assert gishull.diameter(xy) == (i, j, pytest.approx(length, rel=1e-15, abs=5e-324))


@given(point_lists)
def test_any_small_set(kernel, xy):
    assert gishull.convex_hull(xy).tolist() == exact_reference.hull(xy)
    assert gishull.diameter(xy)[:2] == exact_reference.diameter(xy)[:2]


def test_every_subset_of_a_small_grid():
    grid = np.array(list(np.ndindex(4, 3)), dtype=float)
    for chosen in np.ndindex(*[2] * len(grid)):
        xy = grid[np.flatnonzero(chosen)][::-1]
        assert gishull.convex_hull(xy).tolist() == (exact_reference.hull(xy) if len(xy) else [])


@pytest.mark.parametrize("name", FAMILIES)
def test_the_path_for_huge_sets(kernel, monkeypatch, name):
    monkeypatch.setattr(batches, "HUGE_SET", 50)
    monkeypatch.setattr(batches, "SAMPLE_SIZE", 200)
    monkeypatch.setattr(batches, "FILTER_BLOCK", 170)
    (xy,) = family(name, [600 if "circle" not in name and "1e100" not in name else 200])
    assert gishull.convex_hull(xy).tolist() == exact_reference.hull(xy)


@pytest.mark.parametrize("name", ["uniform", "grid", "circle", "sorted", "two columns"])
def test_huge_sets_equal_shapely_on_any_number_of_threads(monkeypatch, name):
    (xy,) = family(name, [300_000])
    expected = shapely.convex_hull(shapely.linestrings(xy)).normalize()
    monkeypatch.setattr(batches, "FILTER_BLOCK", 40_000)
    for cores in (1, 2, 7):
        monkeypatch.setattr(threads, "cores", lambda cores=cores: cores)
        corners = xy[gishull.convex_hull(xy)]
        assert shapely.polygons(corners).normalize().equals_exact(expected, 0)


@pytest.mark.parametrize(
    "convert",
    [
        lambda xy: xy.astype(np.float32),
        lambda xy: xy.astype(np.int16),
        lambda xy: xy.astype(">f8"),
        np.asfortranarray,
        lambda xy: np.repeat(xy, 2, axis=1)[:, ::2],
        lambda xy: np.broadcast_to(xy, xy.shape),
        np.ndarray.tolist,
        shapely.multipoints,
    ],
)
@pytest.mark.parametrize("n", [30, 260_000])
def test_any_array_like_or_geometry(convert, n):
    xy = np.random.default_rng(0).integers(0, 1000, (n, 2)).astype(float)
    assert gishull.convex_hull(convert(xy)).tolist() == gishull.convex_hull(xy).tolist()


def test_no_points(kernel):
    for nothing in ([], np.empty((0, 2)), shapely.Polygon()):
        assert gishull.convex_hull(nothing).tolist() == []
        with pytest.raises(gishull.HullError, match="empty"):
            gishull.diameter(nothing)


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf, 1e101])
@pytest.mark.parametrize("n", [5, 300_000])
@pytest.mark.parametrize("where", [(0, 0), (0, 1), (3, 0), (3, 1)])
def test_unusable_coordinates_are_an_error(bad, n, where):
    xy = np.random.default_rng(1).random((n, 2))
    xy[where] = bad
    with pytest.raises(gishull.HullError, match=f"Point {where[0]} .* finite"):
        gishull.convex_hull(xy)


@pytest.mark.parametrize(
    "points", [[1, 2, 3], [(1, 2, 3)], [(1, 2), (3,)], [("a", "b")], [(1j, 2)], None, "POINT (1 2)"]
)
def test_other_things_are_an_error(points):
    with pytest.raises(gishull.HullError, match=r"shape \(n, 2\)"):
        gishull.convex_hull(points)


def test_the_interpreted_kernel_warns_once_on_large_input(interpreted, monkeypatch):
    monkeypatch.setattr(diagnostics, "_warned_of_slowness", False)
    monkeypatch.setattr(diagnostics, "SLOW_INPUT", 10)
    gishull.convex_hull(np.zeros((9, 2)))
    with pytest.warns(gishull.HullWarning, match="interpreted") as caught:
        gishull.convex_hull(np.zeros((10, 2)))
    gishull.convex_hull(np.zeros((10, 2)))
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("kind", [list, tuple, np.array, gpd.GeoSeries, gpd.array.from_shapely])
def test_points_may_be_shapely_s(kind):
    pairs = [(2, 2), (0, 0), (1, 1), (2, 0), (0, 2)]
    points = [*shapely.points(pairs[:-1]), shapely.Point(*pairs[-1], 7)]
    assert gishull.convex_hull(kind(points)).tolist() == [1, 3, 0, 4]
    assert gishull.diameter(kind(points)) == gishull.diameter(pairs)
    for other in (None, shapely.Point(), shapely.box(0, 0, 1, 1)):
        with pytest.raises(gishull.HullError, match="Item 5 is not a point"):
            gishull.convex_hull(kind([*points, other]))


@pytest.mark.parametrize("odd", [2**53 + 1, -(2**53) - 1, 2**63 - 1, 2**64 - 1, 2**80 + 1])
def test_integers_that_a_double_cannot_hold_are_refused(odd):
    pairs = [(0, 0), (1, odd), (2, 0)]
    mixed = [(0.5, 0), *pairs[1:]]
    arrays = [np.array(pairs, np.int64), pd.DataFrame(mixed)] if abs(odd) < 2**63 else []
    for points in (pairs, mixed, *arrays):
        with pytest.raises(gishull.HullError, match="Point 1 has an integer"):
            gishull.convex_hull(points)
    assert len(gishull.convex_hull([(0, 0), (1, int(float(odd))), (2, 0)])) == 3
