"""`overlap`, against shapely's intersection of every two ranges."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod, Proj
from support.globe_reference import scatter
from support.partitions import points
from support.places import PLACES

from gishull import HullError

COLUMNS = ["share_area", "overlap", "jaccard"]


def by_shapely(ranges):
    """From a shape for each key and level."""
    found = {}
    for ((key, level), own), ((other_key, other_level), other) in permutations(ranges.items(), 2):
        if level == other_level and (area := (own & other).area) > 0:
            found[key, other_key, level] = area, area / own.area, area / (own | other).area
    return dict(sorted(found.items()))


def assert_as(result, wanted, rtol):
    assert result.index.tolist() == list(wanted)
    np.testing.assert_allclose(result[COLUMNS], np.reshape([*wanted.values()], (-1, 3)), rtol)


@given(
    st.lists(st.tuples(st.integers(0, 3), st.integers(0, 6), st.integers(0, 6)), min_size=1),
    st.lists(st.sampled_from([50, 95, 100]), min_size=1, max_size=3),
)
def test_ranges_that_touch_nest_or_have_no_area(rows, levels):
    layer = points(np.array(rows)[:, 1:], animal=np.array(rows)[:, 0])
    options = {"percent": levels, "plane": "native"}
    result = layer.hull.overlap("animal", **options)
    assert result.index.names == ["animal", "other_animal", "percent"]
    assert_as(result, by_shapely(layer.hull.mcp("animal", **options).geometry), 1e-9)
    np.testing.assert_allclose(result.area, result.share_area)
    assert (result.geom_type == "Polygon").all()


@pytest.mark.parametrize("place", PLACES.values(), ids=PLACES)
@pytest.mark.parametrize("radius", [300, 2e4, 1e6])
@pytest.mark.parametrize("wraps_at", [180, 360])
def test_ranges_on_the_globe(place, radius, wraps_at):
    random = np.random.default_rng(0)
    homes = scatter(random, *place, radius, 4)
    xy = np.vstack([scatter(random, *home, radius, 40) for home in homes])
    xy[:, 0] = (xy[:, 0] - wraps_at) % 360 + wraps_at - 360
    layer = points(xy, crs=4326, animal=np.repeat(range(4), 40))
    # Great circles are straight in a gnomonic plane, where pyproj then measures what is shared.
    plane = Proj(proj="gnom", lon_0=place[0], lat_0=place[1], R=1)
    flat = np.transpose(plane(*xy.T)).reshape(4, 40, 2)
    hulls = shapely.convex_hull(shapely.multipoints(flat))

    def area(shape):
        lonlat = plane(*shapely.get_coordinates(shape).T, inverse=True)
        return abs(Geod(ellps="WGS84").polygon_area_perimeter(*lonlat)[0])

    wanted = {
        (k, j, 100): (shared, shared / area(own), shared / area(own | other))
        for (k, own), (j, other) in permutations(enumerate(hulls), 2)
        if own.intersects(other) and (shared := area(own & other))
    }
    assert wanted
    result = layer.hull.overlap("animal", percent=100)
    assert result.index.tolist() == list(wanted)
    # The ranges are cut as they are drawn, which is to a metre, or 1e-5 of their size.
    areas, *shares = np.transpose([*wanted.values()])
    strip = max(1, 2e-5 * radius) * 2 * np.pi * radius
    np.testing.assert_allclose(result.share_area, areas, atol=strip)
    np.testing.assert_allclose(result[["overlap", "jaccard"]].T, shares, atol=3e-4)
    assert result.is_valid.all()


@pytest.mark.parametrize(("crs", "plane"), [(3857, "auto"), (4326, 3035), (2263, "auto")])
def test_a_range_within_another_shares_all_its_area(crs, plane):
    place = (-74, 40.7) if crs == 2263 else (10, 60)
    random = np.random.default_rng(0)
    xy = np.vstack([scatter(random, *place, radius, 50) for radius in (5e3, 3e4)])
    layer = points(xy, crs=4326, animal=np.repeat(["in", "out"], 50)).to_crs(crs)
    inner, outer = layer.hull.mcp("animal", plane=plane, units="km").hull_area
    result = layer.hull.overlap("animal", plane=plane, units="km")
    wanted = [[inner, 1, inner / outer], [inner, inner / outer, inner / outer]]
    np.testing.assert_allclose(result[COLUMNS], wanted, 1e-5)
    assert (result.crs, result.attrs["units"]) == (layer.crs, "kilometres")


def test_several_keys_and_null_ones():
    triangle = [[5e5, 0], [5e5 + 4, 0], [5e5, 3]]
    layer = points(triangle * 2, animal=["a"] * 3 + [None] * 3, year=2020)
    result = layer.hull.overlap(["animal", "year"], percent=100)
    assert result.index.names == ["animal", "year", "other_animal", "other_year", "percent"]
    assert pd.isna(result.index.get_level_values("other_animal")).tolist() == [True, False]
    assert result[COLUMNS].values.tolist() == [[6, 1, 1]] * 2
    assert layer[:0].hull.overlap("animal").columns.tolist() == result.columns.tolist()


def test_groups_are_needed():
    with pytest.raises(HullError, match="it needs by="):
        points([[0, 0]]).hull.overlap()


def test_too_many_pairs_are_refused_before_any_is_worked_out(monkeypatch):
    monkeypatch.delattr("gishull.frames.host.ShapelyHost.intersections")
    layer = points([[5e5, 0], [5e5 + 4, 0], [5e5, 3]] * 2237, animal=np.repeat(range(2237), 3))
    with pytest.raises(HullError, match="More than 5,000,000 pairs"):
        layer.hull.overlap("animal", percent=100)
