"""The warning for sets that the edge of a plane's map runs through."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
from support.command import gishull
from support.partitions import from_parts, partitioned, points

from gishull import HullWarning
from gishull.core.data.point_sets import PointSets
from gishull.core.hulls.tears import outermost_in_longitude
from gishull.frames.crs import crs_info_of

GOODE = "+proj=igh +datum=WGS84"


def astride(lon, lat):
    return shapely.MultiPoint([(lon - 1, lat), (lon + 1, lat + 1), (lon + 0.5, lat - 1)])


@pytest.mark.parametrize(
    ("plane", "lon", "lat"),
    [
        (3832, -30, 10),
        (6933, 180, -17),
        (8857, 180, 80),
        (8859, -30, 0),
        ("ESRI:54009", 180, 60),
        ("ESRI:54030", 180, 45),
        (GOODE, -40, 60),
        (GOODE, 80, -30),
        (5070, 84, 45),  # behind a cone
        (32631, -177, 0),  # behind a transverse cylinder
        ("+proj=ob_tran +o_proj=longlat +o_lat_p=40 +datum=WGS84", 180, 0),
    ],
)
@pytest.mark.parametrize("source", [4326, 3857])
def test_the_warning_names_only_the_torn_row(plane, lon, lat, source):
    shapes = [astride(lon - 15, lat + 5), astride(lon, lat), None, shapely.Point(lon, lat + 3)]
    layer = gpd.GeoSeries(shapes, index=list("abcd"), crs=4326).to_crs(source)
    with pytest.warns(HullWarning, match="runs through row 'b', .*plane=\"local\"") as caught:
        layer.hull.measure(plane=plane)
    assert len(caught) == 1


def test_a_geographic_crs_as_the_plane():
    layer = gpd.GeoSeries([astride(180, -17)], crs=4326).to_crs(3460)
    with pytest.warns(HullWarning, match="runs through row 0"):
        layer.hull.measure(plane=4326)


def test_a_vertex_that_is_spelled_for_the_far_side():
    layer = gpd.GeoSeries([shapely.MultiPoint([(170, 0), (175, 5), (-180, 0)])], crs=4326)
    with pytest.warns(HullWarning, match="runs through row 0"):
        layer.hull.measure(plane=6933)


@pytest.mark.parametrize(
    ("plane", "xy"),
    [
        (6933, [(170, 0), (180, 0), (180, 50)]),
        (6933, [(-170, 0), (-180, 0), (-180, 50)]),
        (6933, [(185, 0), (200, 0), (190, 50)]),
        (6933, [(-180, -80), (180, -80), (180, 80), (-180, 80)]),
        (6933, [(-170, -50), (170, -50), (170, 50), (-170, 50), (-60, 0), (60, 0)]),
        (3832, [(170, 0), (-170, 0), (180, 50)]),
        (3857, [(0, 0), (100, 0), (50, 89.9999)]),
        (3031, [(170, -70), (-170, -70), (180, -90)]),
        ("ESRI:54009", [(0, 90), (100, 0), (170, -90)]),
        ("ESRI:54030", [(170, -80), (179, 0), (170, 80)]),
        (GOODE, [(-50, -30), (-30, -30), (-40, -10)]),
        ("+proj=ortho +lat_0=60 +datum=WGS84", [(-85, 5), (85, 5), (0, 50)]),
    ],
)
def test_no_warning_for_a_set_in_one_piece_or_all_round_the_globe(plane, xy):
    gpd.GeoSeries([shapely.MultiPoint(xy)], crs=4326).hull.measure(plane=plane)


def test_which_countries_a_pacific_map_tears(countries):
    layer = countries.set_index("name").drop("Antarctica")
    astride_in_degrees = layer.index[(layer.bounds.minx < -30) & (layer.bounds.maxx > -30)]
    # The bounds of the first two are that wide only because they cross the antimeridian.
    assert set(astride_in_degrees) == {"Fiji", "Russia", "Greenland", "France"}
    with pytest.warns(HullWarning, match="runs through row 'Greenland', row 'France', so"):
        layer.hull.measure(plane=3832)


@pytest.fixture
def fixes():
    xy = np.random.default_rng(0).uniform(-5, 5, (600, 2))
    xy[:, 0] += np.tile([-30, 100], 300)
    return points(xy, 4326, herd=["atlantic", "asian"] * 300)


def test_groups_on_dask(fixes):
    with pytest.warns(HullWarning, match="runs through group 'atlantic',"):
        partitioned(fixes).hull.measure("herd", plane=3832).compute(scheduler="sync")


@pytest.mark.filterwarnings("ignore:Rows at exactly 0,0")
def test_a_group_all_round_the_globe_is_not_torn_once_thinned():
    corners = [(-170, -50), (170, -50), (170, 50), (-170, 50)]
    inner = [(lon, 0) for lon in range(-160, 161, 20)]
    layer = from_parts([points(corners + inner, 4326)] * 2, points(corners, 4326))
    layer.hull.measure(dissolve=True, plane=6933).compute(scheduler="sync")


def test_groups_on_the_command_line(fixes, tmp_path):
    fixes.to_file(tmp_path / "a.gpkg")
    done = gishull("measure", tmp_path / "a.gpkg", "--by", "herd", "--plane", "EPSG:3832")
    assert "runs through group 'atlantic'," in " ".join(done.stderr.split())


def test_the_outermost_vertices_of_parts_show_whether_the_whole_is_narrow():
    def is_narrow(longitudes):
        ordered = np.sort(longitudes % 360)
        return np.diff(ordered, append=ordered[0] + 360).max() > 180

    rng, crs_info = np.random.default_rng(3), crs_info_of(points([(0, 0)], 4326).crs)
    for _ in range(200):
        longitudes = rng.uniform(-180, 180) + rng.uniform(0, rng.uniform(100, 300), 40)
        parts = PointSets(np.column_stack([longitudes, np.zeros(40)]), np.array([0, 15, 15, 40]))
        kept = outermost_in_longitude(parts, crs_info)
        assert len(kept) <= 8
        assert is_narrow(longitudes[kept]) == is_narrow(longitudes)
