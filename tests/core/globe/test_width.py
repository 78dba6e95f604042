"""The width of large sets on the globe, against `pyproj.Geod`."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
from support.globe_reference import WGS84, scatter, width_by_search
from support.places import PLACES, series

KILOMETRES = {
    "France": 1189.3,
    "Russia": 4423.3,
    "United States of America": 5004.7,
    "Canada": 4036.1,
    "Chile": 662.8,
}


def line_length(line):
    return sum(map(WGS84.geometry_length, shapely.get_parts(line)))


@pytest.mark.parametrize("place", PLACES)
def test_random_sets_of_every_size(place, kernel):
    rng = np.random.default_rng(len(place))
    sets = [scatter(rng, *PLACES[place], r, n) for r in (5e4, 1e5, 1e6, 5e6) for n in (3, 15)]
    hull = series(*sets).hull
    table, lines = hull.measure(), hull.width()
    assert lines.min_width.equals(table.min_width)
    for xy, row, line in zip(sets, table.itertuples(), lines.geometry):
        assert row.min_width == pytest.approx(width_by_search(xy), abs=1e-4 * row.diam_len)
        assert line_length(line) == pytest.approx(row.min_width, abs=1e-5 * row.diam_len)


@pytest.mark.parametrize("crs", [4326, 3857, 4807])
def test_countries(countries, crs):
    chosen = countries.set_index("name").loc[[*KILOMETRES]].to_crs(crs)
    widths = chosen.hull.width(edges="geodesic").min_width / 1000
    assert widths.to_dict() == pytest.approx(KILOMETRES, abs=0.5)


def test_a_corner_at_the_pole_of_every_side():
    octant = series(np.array([[0.0, 0.0], [90.0, 0.0], [0.0, 90.0]])).hull.width().iloc[0]
    assert octant.min_width == pytest.approx(WGS84.inv(0, 0, 0, 90)[2])
    assert line_length(octant.geometry) == pytest.approx(octant.min_width)


@pytest.mark.parametrize("stand_in", ["interpreted", "vectorised"])
def test_every_kernel_takes_the_same_side_and_corner(stand_in, request, countries):
    azimuths = np.linspace(0, 360, 300, endpoint=False)
    rings = [
        np.column_stack(
            WGS84.fwd(azimuths * 0, azimuths * 0 + lat, azimuths, azimuths * 0 + 2e6)[:2]
        )
        for lat in (0, 45, 90)
    ]
    boxes = [shapely.box(0, -20, 10, 20), shapely.box(-109, 37, -102, 41)]
    layer = gpd.GeoSeries([*series(*rings), *boxes, *countries.geometry[:40]], crs=4326)
    compiled = layer.hull.width()
    request.getfixturevalue(stand_in)
    assert layer.hull.width().to_wkb().equals(compiled.to_wkb())
