import geopandas as gpd
import numpy as np
import pytest
import shapely
from pyproj import CRS, Transformer
from support.globe_reference import assert_covers, assert_diameter, assert_hull, scatter

from gishull import HullError, HullWarning

SITE_GRID = (
    'ENGCRS["site",EDATUM["site"],CS[Cartesian,2],AXIS["x",east],AXIS["y",north],'
    'LENGTHUNIT["foot",0.3048]]'
)
SPOTS = [(2, 47, 40), (2, 47, 2e4), (2, 47, 1e6), (180, -17, 500), (179, 60, 5e5)]
POLAR_SPOTS = [(0, -90, 50), (0, -90, 1e6), (120, -75, 3e5)]


def degrees_of(crs):
    """To and from degrees on the CRS's own ellipsoid."""
    geodetic = CRS(crs).geodetic_crs
    scale = np.degrees(geodetic.axis_info[0].unit_conversion_factor)
    way = Transformer.from_crs(crs, geodetic, always_xy=True)
    return (
        lambda xy: np.column_stack(way.transform(*xy.T.tolist())) * scale,
        lambda lonlat: np.column_stack(way.transform(*lonlat.T / scale, direction="INVERSE")),
    )


@pytest.mark.parametrize(
    ("crs", "plane", "spots"),
    [
        *[
            (crs, "auto", SPOTS + POLAR_SPOTS)
            for crs in (
                "EPSG:4267",  # Clarke 1866
                "EPSG:4047",  # a sphere
                "EPSG:4807",  # grads, from Paris
                "EPSG:4813",  # from Jakarta
                "EPSG:4979",  # 3-D
                "EPSG:4326+5773",
                "OGC:CRS84",
                "+proj=longlat +ellps=intl +towgs84=-87,-98,-121",
                "+proj=longlat +a=3396190 +b=3376200",
                "EPSG:4087",  # equirectangular
            )
        ],
        ("EPSG:3857", "auto", SPOTS),
        ("EPSG:3395", "auto", SPOTS),
        ("EPSG:3857+5773", "auto", SPOTS),
        ("+proj=merc +lon_0=180 +x_0=500 +units=ft", "auto", [*SPOTS, (0, 10, 1e5)]),
        ("EPSG:3031", "local", POLAR_SPOTS),
        ("EPSG:32631", "local", SPOTS[:3]),
        ("EPSG:27572", "local", SPOTS[:3]),  # projected from grads
        ("EPSG:3035", "local", SPOTS[:3]),
        ("EPSG:2065", "local", [(33, 49, 40), (33, 49, 2e5)]),  # a mirror image
        ("EPSG:2263", "local", [(-74, 41, 40), (-74, 41, 1e5)]),
        ("EPSG:8857", "local", [*SPOTS, (0, -90, 1e6)]),  # a world map with a curved edge
        ("EPSG:6933", "local", SPOTS),
    ],
)
def test_ground_measures_in_any_crs(crs, plane, spots):
    rng, geod = np.random.default_rng(0), CRS(crs).get_geod()
    to_lonlat, from_lonlat = degrees_of(crs)
    sets = [from_lonlat(scatter(rng, *spot, 25, geod)) for spot in spots]
    layer = gpd.GeoSeries(map(shapely.multipoints, sets), crs=crs)
    hulls, lines = layer.hull.compute(plane=plane), layer.hull.diameter(plane=plane)
    assert (hulls.crs, hulls.attrs["units"]) == (layer.crs, "metres")
    for xy, hull, line in zip(sets, hulls.itertuples(), lines.itertuples()):
        assert_hull(hull, xy, to_lonlat, geod)
        assert_diameter(line, xy, to_lonlat, geod)


@pytest.mark.parametrize("crs", ["ESRI:54009", "EPSG:8857"])
def test_countries_that_reach_the_edge_of_a_world_map(countries, crs):
    result = countries.to_crs(crs).hull.compute(plane="local", edges="geodesic")
    expected = countries.hull.compute(edges="geodesic")
    np.testing.assert_allclose(result.hull_area, expected.hull_area, rtol=1e-5)
    assert result.is_valid.all()


def test_countries_in_web_mercator(countries):
    result = countries.to_crs(3857).hull.compute(edges="geodesic")
    expected = countries.hull.compute(edges="geodesic")
    np.testing.assert_allclose(result.hull_area, expected.hull_area, rtol=1e-7)
    for hull, shape in zip(result.geometry, countries.to_crs(3857).geometry):
        assert hull.is_valid
        assert shapely.covers(
            hull.buffer(1e-6), shapely.points(shapely.get_coordinates(shape))
        ).all()


@pytest.mark.parametrize(
    ("crs", "metres", "units"),
    [
        ("EPSG:32633", 1, "metres"),
        ("EPSG:2263", 1200 / 3937, "metres"),
        ("EPSG:2222", 0.3048, "metres"),
        ("EPSG:2263+6360", 1200 / 3937, "metres"),
        ("EPSG:3031", 1, "metres"),
        (SITE_GRID, 0.3048, "metres"),
        (None, 1, "coordinate units"),
    ],
)
def test_other_planes_are_native_and_in_metres(crs, metres, units):
    layer = gpd.GeoSeries([shapely.box(7e5, 2e5, 7e5 + 30, 2e5 + 40)], crs=crs)
    row = layer.hull.compute().iloc[0]
    assert [row.hull_area, row.hull_perim, row.diam_len] == pytest.approx(
        [1200 * metres**2, 140 * metres, 50 * metres], rel=1e-12
    )
    assert layer.hull.diameter().diam_x1[0] == 7e5
    assert layer.hull.compute().attrs["units"] == units


def test_native_on_degrees_and_on_web_mercator():
    for crs, units in ((4326, "degrees"), (3857, "metres")):
        result = gpd.GeoSeries([shapely.box(-179, 0, 179, 1)], crs=crs).hull.compute(plane="native")
        assert (result.hull_area[0], result.attrs["units"]) == (358, units)


def test_a_distorted_plane_gets_a_warning(countries):
    norway = countries[countries.name == "Norway"]
    norway.to_crs(32633).hull.compute()
    norway.to_crs(6933).hull.compute(plane="native")
    for crs in (6933, 32630, 3031):
        with pytest.warns(HullWarning, match=r'scale of .* off .*plane="local"'):
            (countries[countries.name == "Kenya"] if crs != 6933 else norway).to_crs(
                crs
            ).hull.compute()


def test_no_crs_and_numbers_like_degrees():
    layer = gpd.GeoSeries([shapely.box(10.5, 50.1, 10.6, 50.2)])
    layer.hull.compute(plane="native")
    with pytest.warns(HullWarning, match="look like degrees"):
        layer.hull.compute()


@pytest.mark.parametrize("crs", [None, SITE_GRID])
@pytest.mark.parametrize("plane", ["local", "EPSG:6933"])
def test_planes_that_need_a_place_on_earth(crs, plane):
    with pytest.raises(HullError, match='plane="native"'):
        gpd.GeoSeries([shapely.box(0, 0, 1, 1)], crs=crs).hull.compute(plane=plane)


@pytest.mark.parametrize(
    ("name", "source", "plane"),
    [
        ("France", 4326, "EPSG:6933"),
        ("Fiji", 4326, 6933),  # the long way round, as that plane has it
        ("Antarctica", 4326, 6933),
        ("Fiji", 4326, CRS(3460)),
        ("Fiji", 3857, 3460),
        ("Antarctica", 4326, 3031),
        ("Russia", 4326, 3995),
        ("Russia", 4326, "ESRI:54009"),
        ("Czechia", 4326, 2065),
        ("Germany", 25832, 3035),
        ("Germany", 25832, 4326),
        ("United States of America", 4326, 2263),
    ],
)
@pytest.mark.filterwarnings("ignore:Geometry is in a geographic CRS")
@pytest.mark.filterwarnings("ignore:The edge of the plane's map")  # Fiji in 6933, Russia in 54009
def test_a_crs_as_the_plane(countries, name, source, plane):
    layer = countries[countries.name == name].to_crs(source)
    xy = shapely.get_coordinates(layer.geometry)
    flat = layer.to_crs(plane)
    metres = 1 if flat.crs.is_geographic else flat.crs.axis_info[0].unit_conversion_factor
    expected = flat.convex_hull.iloc[0]
    result = layer.hull.compute(plane=plane, edges="geodesic")
    assert result.crs == layer.crs
    assert result.hull_area.iloc[0] == pytest.approx(expected.area * metres**2, rel=1e-9)
    if source == 3857:
        assert result.geometry.iloc[0].is_valid
    else:
        assert_covers(result.geometry.iloc[0], xy)
    drawn = result.segmentize(result.length.iloc[0] / 5000).to_crs(plane)
    assert drawn.make_valid().area.iloc[0] == pytest.approx(expected.area, rel=2e-3)

    line, flat_line = (
        layer.hull.diameter(plane=plane, edges="geodesic"),
        flat.hull.diameter(plane="native"),
    )
    assert line[["diam_len", "diam_azim"]].values == pytest.approx(
        flat_line[["diam_len", "diam_azim"]].values
    )
    assert (xy == line[["diam_x1", "diam_y1"]].values).all(axis=1).any()
    assert line.to_crs(plane).length.iloc[0] == pytest.approx(flat_line.length.iloc[0], rel=1e-5)


def test_small_features_in_another_plane_keep_their_corners():
    layer = gpd.GeoSeries([shapely.box(15, 45, 15.001, 45.001)], crs=4326)
    assert layer.hull.compute(plane=32633).geometry[0].equals(layer[0])


def test_the_whole_world_in_a_plane(countries):
    result = countries.hull.compute(dissolve=True, plane=6933)
    assert result.hull_area[0] == pytest.approx(
        shapely.GeometryCollection(list(countries.to_crs(6933).geometry)).convex_hull.area
    )
    assert_covers(result.geometry[0], shapely.get_coordinates(countries.geometry))


@pytest.mark.parametrize(
    ("plane", "row"), [("+proj=ortho +lat_0=60 +lon_0=10", "Fiji"), (3857, "Antarctica")]
)
@pytest.mark.parametrize("by", [None, "continent"])
def test_vertices_that_the_plane_cannot_take(countries, plane, row, by):
    layer = countries.set_index("name").loc[["Norway", row]]
    with pytest.raises(HullError, match=f"cannot take some vertices of row '{row}'\\."):
        layer.hull.compute(by, plane=plane)
