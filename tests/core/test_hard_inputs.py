"""Inputs of the kinds that have broken other tools, against exact fractions and `pyproj.Geod`."""

from itertools import permutations

import geopandas as gpd
import numpy as np
import pytest
import shapely
from support import exact_reference, globe_reference
from support.globe_reference import WGS84
from support.hard_inputs import CUT_AT_THE_ANTIMERIDIAN, IN_NO_HEMISPHERE, ON_THE_GLOBE, PLANAR

from gishull import HullWarning

pytestmark = [
    pytest.mark.usefixtures("kernel"),
    pytest.mark.filterwarnings("ignore:Every row is a single point"),
]


@pytest.mark.parametrize("kind", PLANAR)
def test_in_the_plane(kind):
    layer = gpd.GeoSeries.from_wkt([PLANAR[kind]])
    xy = shapely.get_coordinates(layer)
    corners = xy[exact_reference.hull(xy)]
    width, rectangle_area = exact_reference.width_and_rectangle_area(corners)
    expected = {
        "hull_verts": len(corners),
        "hull_area": exact_reference.area(xy),
        "diam_len": exact_reference.diameter(xy)[2],
        "min_width": width,
        "rect_area": rectangle_area,
        "circ_rad": exact_reference.radius(corners),
    }
    row = layer.hull.measure(plane="native").iloc[0]
    assert row[list(expected)].to_dict() == pytest.approx(expected, rel=1e-12, abs=1e-17)


def test_the_order_of_almost_coincident_points_does_not_matter():
    box = shapely.from_wkt(PLANAR["almost coincident points on the sides of a box"])
    xy = shapely.get_coordinates(box)
    orders = list(permutations(range(len(xy))))[::101]
    hulls = gpd.GeoSeries(shapely.multipoints(xy[orders])).hull.compute(plane="native")
    assert hulls.normalize().geom_equals_exact(box.envelope.normalize(), 0).all()


@pytest.mark.parametrize("kind", ON_THE_GLOBE)
def test_on_the_globe(kind):
    crs, wkt = ON_THE_GLOBE[kind]
    layer = gpd.GeoSeries.from_wkt([wkt], crs=crs)
    lonlat = shapely.get_coordinates(layer.to_crs(4326))
    area, _ = WGS84.polygon_area_perimeter(*globe_reference.corners(lonlat).T)
    row = layer.hull.measure().iloc[0]
    assert row.hull_area == pytest.approx(abs(area), rel=1e-5)
    assert row.diam_len == pytest.approx(globe_reference.diameter(lonlat), rel=1e-7)


def test_points_in_no_hemisphere_have_a_diameter_but_no_hull():
    layer = gpd.GeoSeries.from_wkt([IN_NO_HEMISPHERE], crs=4326)
    with pytest.warns(HullWarning, match="hemisphere"):
        row = layer.hull.measure().iloc[0]
    assert np.isnan(row.hull_area)
    longest = globe_reference.diameter(shapely.get_coordinates(layer))
    assert row.diam_len == pytest.approx(longest, rel=1e-7)


@pytest.mark.parametrize("kind", CUT_AT_THE_ANTIMERIDIAN)
def test_a_sliver_at_the_antimeridian_is_covered(kind):
    layer = gpd.GeoSeries.from_wkt([CUT_AT_THE_ANTIMERIDIAN[kind]], crs=4326)
    hull = layer.hull.compute().geometry[0]
    assert hull.is_valid
    assert hull.covers(layer[0])
