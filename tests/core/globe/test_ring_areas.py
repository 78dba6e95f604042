"""The area within rings on the ellipsoid, against `Geod` and against numerical integration."""

import numpy as np
import pytest
import shapely
from pyproj import CRS, Geod, Transformer
from scipy.integrate import quad
from support.globe_reference import GEOD_NOISE, WGS84

import gishull
from gishull.core.data.point_sets import PointSets
from gishull.core.data.rings import Rings
from gishull.core.globe import closed_forms
from gishull.core.globe.ring_areas import geodesic_areas_and_perimeters, straight_areas
from gishull.core.hulls.on_globe import GlobeHulls
from gishull.frames.crs import crs_info_of
from gishull.kernel import entry

BODIES = {
    "earth": "+ellps=WGS84",
    "sphere": "+a=6371000 +f=0",
    "mars": "+a=3396190 +b=3376200",
    "saturn": "+a=60268000 +b=54364000",
}


def triangles(geod, length, height, n=300):
    """From pole to pole and in all directions. Base and height are in semi-major axes."""
    rng = np.random.default_rng(0)
    start = rng.uniform(-180, 180, n), np.linspace(-90, 90, n)
    azimuths, lengths = rng.uniform(0, 360, n), np.full(n, length * geod.a)
    end = geod.fwd(*start, azimuths, lengths)[:2]
    *foot, back = geod.fwd(*start, azimuths, lengths * rng.uniform(0.4, 0.6, n))
    apex = geod.fwd(*foot, back + 90, np.full(n, height * geod.a))[:2]
    return np.transpose([start, end, apex], (2, 0, 1))


def star(rng, lon, lat, radius, n=9):
    angles = np.sort(rng.uniform(0, 2 * np.pi, n))
    xy = np.column_stack([np.cos(angles), np.sin(angles)]) * rng.uniform(0.4, 1, (n, 1))
    return (xy * radius + (lon, lat))[[*range(n), 0]]


def integrated(ring, crs):
    """Green's theorem the other way round: x times the area of a strip, along each edge."""
    geod = crs.get_geod()
    to_degrees = Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True).transform
    radians = crs.geodetic_crs.axis_info[0].unit_conversion_factor
    west = to_degrees(*ring[0])[0]

    def strip(lat):
        return geod.b**2 * np.cos(lat) / (1 - geod.es * np.sin(lat) ** 2) ** 2

    def edge(a, b):
        def at(share):
            lon, lat = to_degrees(*(a + share * (b - a)))
            return (lon - west) * radians, lat * radians

        # By parts, since the longitude is linear along the edge.
        (x0, y0), (x1, y1) = at(0), at(1)
        mean = quad(lambda t: quad(strip, y0, at(t)[1], epsabs=0)[0], 0, 1, epsabs=0, epsrel=1e-8)
        return x1 * quad(strip, y0, y1, epsabs=0)[0] - (x1 - x0) * mean[0]

    return abs(sum(edge(a, b) for a, b in zip(ring, ring[1:])))


def own_area(ring, crs=4326):
    rings = PointSets.single(np.array(ring, dtype=float))
    return abs(straight_areas(rings, crs_info_of(CRS(crs)))[0])


@pytest.mark.parametrize("body", BODIES)
@pytest.mark.parametrize("length", [1e-4, 0.01, 0.1, 0.245, 0.26, 1.2])
@pytest.mark.parametrize("shape", [0.8, 0.01, 0])
def test_geodesic_triangles(body, length, shape):
    geod = Geod(BODIES[body])
    rings = triangles(geod, length, length * shape)
    areas, perimeters = geodesic_areas_and_perimeters(PointSets.from_equal_sizes(rings), geod)
    expected = np.array([geod.polygon_area_perimeter(*ring.T) for ring in rings]).T
    np.testing.assert_allclose(perimeters, expected[1], rtol=1e-8)
    sideways = min(0.003, 0.2 * length**3)  # metres
    allowed = 1e-8 * np.abs(expected[0]) + sideways * perimeters + GEOD_NOISE
    assert (np.abs(areas - expected[0]) < allowed).all()


def test_the_closed_form_takes_a_wide_ring_only_if_its_edges_are_short():
    def circle(radius, n):
        azimuths = np.linspace(360, 0, n, endpoint=False)
        return np.column_stack(WGS84.fwd([20] * n, [50] * n, azimuths, [radius] * n)[:2])

    rings = PointSets.from_arrays([circle(4.9e6, 19), circle(4.9e6, 16), circle(5.2e6, 100)])
    areas, _ = closed_forms.geodesic_rings(rings, WGS84)
    assert areas[0] == pytest.approx(WGS84.polygon_area_perimeter(*rings[0].T)[0], rel=1e-8)
    assert np.isnan(areas[1:]).all()


@pytest.mark.parametrize("body", BODIES)
@pytest.mark.parametrize("radius", [0.002, 0.05, 1.1, 25])
def test_edges_straight_in_degrees(body, radius):
    rng, crs = np.random.default_rng(1), CRS(f"+proj=longlat {BODIES[body]}")
    for lat in (0, 40, -60, 90 - radius):
        ring = star(rng, 100, lat, radius)
        # Saturn is left to `Geod`, whose series is cut short and whose noise grows with the body.
        error = {"rel": 1e-6, "abs": 500 * GEOD_NOISE} if body == "saturn" else {"rel": 1e-8}
        assert own_area(ring, crs) == pytest.approx(integrated(ring, crs), **error)


@pytest.mark.parametrize(
    "crs", [3857, 3395, 4087, "+proj=merc +lon_0=150 +lat_ts=41 +x_0=1e6 +y_0=5e5 +units=us-ft"]
)
@pytest.mark.parametrize("radius", [300, 3e4, 1e6])
def test_edges_straight_on_a_cylindrical_map(crs, radius):
    rng, crs = np.random.default_rng(2), CRS(crs)
    for y in (0, 5e6, -9e6):
        ring = star(rng, -3e6, y, radius)
        assert own_area(ring, crs) == pytest.approx(integrated(ring, crs), rel=1e-7)


@pytest.mark.parametrize("size", [1, 30])
def test_edges_straight_in_grads(size):
    ring = star(np.random.default_rng(3), 0, 50, size)
    assert own_area(ring, 4807) == pytest.approx(integrated(ring, CRS(4807)), rel=1e-7)


@pytest.mark.parametrize(
    ("ring", "share"),
    [
        ([(-180, 60), (180, 60), (180, 90), (-180, 90), (-180, 60)], 1),
        ([(0, -60), (360, -60), (360, -90), (0, -90), (0, -60)], 1),
        ([(0, 60), (120, 60), (-120, 60), (0, 60)], 1),
        ([(0, -60), (120, -60), (-120, -60)], 1),
        ([(lon % 360, 60) for lon in range(360, -1, -1)], 1),
        ([(-180, 60), (0, 60), (180, 60), (180, 90), (0, 90), (-180, 90), (-180, 60)], 1),
        ([(-135, 60), (0, 60), (135, 60), (135, 90), (-135, 90), (-135, 60)], 3 / 4),
        ([(-135, 60), (135, 60), (135, 90), (-135, 90), (-135, 60)], 1 / 4),
        ([(-90, 60), (90, 60), (90, 90), (-90, 90)], 1 / 2),
    ],
)
def test_rings_around_and_through_a_pole(ring, share):
    assert own_area(ring) == pytest.approx(34_415_830e6 * share, rel=2e-6)
    cap = integrated(shapely.get_coordinates(shapely.box(0, 60, 90, 90)), CRS(4326)) * 4
    assert own_area(ring) == pytest.approx(cap * share, rel=1e-9)


def test_a_whole_parallel_in_mercator():
    side = np.pi * WGS84.a
    band, quarter = (shapely.box(west, 8e6, side, 9e6) for west in (-side, side / 2))
    expected = 4 * integrated(shapely.get_coordinates(quarter), CRS(3857))
    assert own_area(shapely.get_coordinates(band), 3857) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("radius", [0.001, 10])
def test_the_short_way_across_the_antimeridian(radius):
    ring = star(np.random.default_rng(4), 180, -17, radius)
    expected = integrated(ring - (180, 0), CRS(4326))
    ring[ring[:, 0] > 180, 0] -= 360
    assert own_area(ring) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("straight", [True, False])
def test_a_polygon_follows_its_kind_of_edge(countries, straight):
    polygon = max(countries.set_index("name").geometry["Antarctica"].geoms, key=shapely.area)
    sets = PointSets.single(shapely.get_coordinates(polygon))
    rings = Rings(sets.offsets, np.array([0]), np.array([1.0]), straight)
    (area,) = GlobeHulls(sets, crs_info_of(countries.crs)).areas_within(rings)
    outline = polygon.segmentize(0.01) if straight else polygon
    assert area == pytest.approx(abs(WGS84.geometry_area_perimeter(outline)[0]), rel=1e-8)


@pytest.mark.parametrize("form", [closed_forms.straight_rings, closed_forms.geodesic_rings])
def test_both_kernels_give_the_same_bits(monkeypatch, form):
    rng = np.random.default_rng(5)
    stars = [star(rng, 10, 3 * k - 60, 10.0 ** (k % 7 - 5), k + 1) for k in range(40)]
    rings = PointSets.from_arrays([np.empty((0, 2)), *stars, stars[0][:1], np.empty((0, 2))])
    compiled = form(rings, WGS84)
    assert 0 < np.isnan(compiled).mean() < 0.3
    monkeypatch.setattr(gishull.kernel, "active", entry)
    np.testing.assert_array_equal(form(rings, WGS84), compiled)
    monkeypatch.setattr(entry, "COMPILED", True)  # the loops themselves, interpreted
    np.testing.assert_array_equal(form(rings, WGS84), compiled)
