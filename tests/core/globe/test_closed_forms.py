"""Measures of hulls from closed forms on the ellipsoid, against `Geod` and brute force."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
from pyproj import CRS, Geod
from support.globe_reference import WGS84, diameter, scatter, vectors
from support.places import PLACES, RADII

import gishull
from gishull.core.data.point_sets import PointSets
from gishull.core.globe.azimuths import middle_azimuths
from gishull.core.globe.projections import LocalProjections
from gishull.core.hulls.base import MeasuredHulls
from gishull.core.hulls.on_globe import GlobeHulls
from gishull.frames.crs import crs_info_of
from gishull.kernel import entry

BODIES = ["+ellps=WGS84", "+a=6371000 +f=0", "+a=3396190 +b=3376200", "+a=6e7 +b=5.4e7"]


def hulls_of(sets, body=BODIES[0]):
    return GlobeHulls(PointSets.from_arrays(sets), crs_info_of(CRS(f"+proj=longlat {body}")))


def ring(geod, lon, lat, radii, azimuths):
    centre = np.full(len(azimuths), float(lon)), np.full(len(azimuths), float(lat))
    return np.column_stack(geod.fwd(*centre, azimuths, np.broadcast_to(radii, len(azimuths)))[:2])


def numbers(hulls):
    return np.column_stack(
        [
            *hulls.areas_and_perimeters,
            hulls.diameters.lengths,
            MeasuredHulls(hulls).diameter_ends.reshape(-1, 4),
            hulls.circles.radius,
            hulls.rectangles["width"].high,
        ]
    )


@pytest.mark.parametrize("body", BODIES)
@pytest.mark.parametrize("across", [1e-4, 0.02, 0.2, 0.34, 0.36, 0.9])
@pytest.mark.parametrize("n", [2, 9, 40, 150])
def test_near_rings_whose_longest_chord_is_not_the_longest_geodesic(body, across, n):
    rng, geod = np.random.default_rng(n), Geod(body)
    sets = []
    for lat in (0, 20, -45, 70, 90):
        # The radii vary about as much as a chord's share of its geodesic does.
        radii = across * geod.a / 2 * (1 + 1e-3 * across**2 * rng.random(2 * n))
        azimuths = rng.uniform(0, 360, n)
        sets.append(ring(geod, 179, lat, radii, np.append(azimuths, azimuths + 180)))
    hulls = hulls_of(sets, body)
    expected = [diameter(xy, geod) for xy in sets]
    np.testing.assert_allclose(hulls.diameters.lengths, expected, rtol=3e-8)
    between_ends = geod.inv(*MeasuredHulls(hulls).diameter_ends.reshape(-1, 4).T)[2]
    np.testing.assert_allclose(between_ends, expected, rtol=3e-8)


@pytest.mark.parametrize("lobes", [2, 3, 5])
def test_shapes_of_nearly_constant_width(lobes):
    rng = np.random.default_rng(lobes)
    sets = []
    for n in range(30, 330, 10):
        azimuths = rng.uniform(0, 360, n)
        radii = 2e4 * (1 + np.cos(np.radians(lobes * azimuths)) / (2 * lobes**2))
        sets.append(ring(WGS84, 10, 50, radii, azimuths))
    expected = [diameter(xy) for xy in sets]
    np.testing.assert_allclose(hulls_of(sets).diameters.lengths, expected, rtol=1e-11)


@pytest.mark.parametrize("radius", [2e3, 3e6])
def test_a_dense_ring_keeps_a_pair_that_barely_stands_out(radius):
    azimuths = np.random.default_rng(0).uniform(0, 360, 60_000)
    ends = ring(WGS84, 10, 50, radius * (1 + 1e-7), np.array([33.0, 213.0]))
    hulls = hulls_of([np.vstack([ring(WGS84, 10, 50, radius, azimuths), ends])])
    assert hulls.diameters.lengths[0] == pytest.approx(WGS84.inv(*ends.ravel())[2], rel=1e-9)


@pytest.mark.parametrize("size", [1e-5, 1e-3, 0.01, 3])
def test_of_the_diagonals_of_a_small_box_the_smaller_wins(size):
    west, south = np.random.default_rng(0).uniform((-179, -89), (175, 85), (300, 2)).T
    boxes = gpd.GeoSeries(shapely.box(west, south, west + size, south + size), crs=4326)
    assert boxes.hull.diameter().diam_y1.tolist() == south.tolist()


@pytest.mark.parametrize("place", PLACES)
def test_the_numbers_depend_on_the_corners_alone(place):
    rng = np.random.default_rng(1)
    sets = [scatter(rng, *PLACES[place], radius, 200) for radius in (4e4, 2e5, 9e5, 3e6)]
    hulls = hulls_of(sets)
    thinned = hulls_of([rng.permutation(hulls.corners[k]) for k in range(len(sets))])
    np.testing.assert_array_equal(numbers(thinned)[:, :7], numbers(hulls)[:, :7])


def test_both_kernels_give_the_same_bits(monkeypatch):
    rng = np.random.default_rng(2)
    sets = [scatter(rng, *at, radius, 12) for at in PLACES.values() for radius in RADII]
    sets += [np.empty((0, 2)), sets[0][:1], ring(WGS84, 5, 5, 1e5, np.arange(0.0, 360, 4))]
    sets += [np.array([(3.3, 1), (3.3, 2), (3.3, 4), (x, 3)]) for x in (3.3, 5)]
    compiled = numbers(hulls_of(sets))
    monkeypatch.setattr(gishull.kernel, "active", entry)
    np.testing.assert_array_equal(numbers(hulls_of(sets)), compiled)
    monkeypatch.setattr(entry, "COMPILED", True)  # the loops themselves, interpreted
    np.testing.assert_array_equal(numbers(hulls_of(sets)), compiled)


@pytest.mark.parametrize("place", PLACES)
def test_the_gnomonic_plane_out_to_the_horizon(place):
    lon, lat = PLACES[place]
    lonlat = scatter(np.random.default_rng(3), lon, lat, 9.8e6, 500)
    up, north, east = vectors(np.array([(lon, lat), (lon, lat + 90), (lon + 90, 0)], dtype=float))
    x, y, z = (vectors(lonlat) @ axis for axis in (east, north, up))
    centre = LocalProjections(np.array([lon]), np.array([lat]), WGS84)
    plane = centre.gnomonic(PointSets.single(lonlat)).xy
    assert (np.hypot(*(plane.T - [x / z, y / z])) < 3e-15 / z**2).all()


@pytest.mark.parametrize("body", BODIES)
@pytest.mark.parametrize("lat", [0, 25, -45, 70, 89.9, 90])
def test_the_equidistant_plane_at_the_limit_of_its_closed_form(body, lat):
    geod, azimuths = Geod(body), np.arange(0.0, 360, 7)
    radius = 0.04 * geod.a
    centre = LocalProjections(np.array([179.0]), np.array([lat]), geod)
    lonlat = PointSets.single(ring(geod, 179, lat, radius, azimuths))
    x, y = centre.equidistant(lonlat, np.array([0.0699 * geod.a])).xy.T
    np.testing.assert_allclose(np.hypot(x, y), radius, rtol=2e-12)
    assert np.abs(np.sin(np.arctan2(x, y) - np.radians(azimuths))).max() < 2e-8


@pytest.mark.parametrize("body", BODIES)
@pytest.mark.parametrize("arc", [1e-5, 0.01, 0.0296, 0.031, 2])
def test_azimuths_at_the_middle(body, arc):
    rng, geod = np.random.default_rng(4), Geod(body)
    lat = np.append(np.linspace(-89, 89, 500), 90 - np.degrees(arc) * np.linspace(0.1, 1, 99))
    middle, azimuths = (rng.uniform(170, 190, len(lat)), lat), rng.uniform(0, 360, len(lat))
    start, end = (
        np.column_stack(geod.fwd(*middle, azimuths, np.full(len(lat), half * geod.a))[:2])
        for half in (-arc / 2, arc / 2)
    )
    turned = middle_azimuths(start, end, geod) - azimuths
    assert np.abs((turned + 90) % 180 - 90).max() < 1e-6


@pytest.mark.parametrize(
    ("start", "end", "azimuth"),
    [
        ((7.3, 10), (7.3, 10.1), 0),
        ((7.3, 40), (7.4, 40), 90),
        ((-180, 5), (180, 5), 0),
        ((10, 89.9), (55, 90), 0),
        ((10, 89.9), (-170, 89.9), 0),
        ((10, -90), (80, -90), 0),
    ],
)
def test_azimuths_along_the_graticule_are_exact(start, end, azimuth):
    assert middle_azimuths(np.array([start], float), np.array([end], float), WGS84) % 180 == azimuth


@pytest.mark.parametrize("body", BODIES)
@pytest.mark.parametrize("radius", [0.0045, 0.02, 0.04, 0.05, 0.17, 0.5])
@pytest.mark.parametrize("supports", [(20, 200), (20, 135, 260)])
def test_circles_through_known_points(body, radius, supports):
    rng, geod = np.random.default_rng(5), Geod(body)
    lats, radius = np.array([0, 30, -50, 80, 89.9]), radius * geod.a
    sets = [
        np.vstack(
            [
                ring(geod, 179.9, lat, radius, np.array(supports) + lat),
                scatter(rng, 179.9, lat, 0.99 * radius, 20, geod),
            ]
        )
        for lat in lats
    ]
    hulls = hulls_of(sets, body)
    np.testing.assert_allclose(hulls.circles.radius, radius, rtol=2e-12)
    assert geod.inv(np.full(5, 179.9), lats, *hulls.circle_centres.T)[2].max() < 2e-8 * radius


@pytest.mark.parametrize("latitude", [5, -30, 80, -89])
def test_a_centre_on_a_pole_has_longitude_zero(latitude):
    rings = [
        np.column_stack([np.arange(n) * (360 / n) - 179.63, np.full(n, latitude)])
        for n in (2, 3, 12, 360)
    ]
    centres = hulls_of(rings, BODIES[0]).circle_centres
    assert centres.tolist() == [[0, np.copysign(90, latitude)]] * len(rings)


@pytest.mark.parametrize("body", BODIES[::3])
@pytest.mark.parametrize("sets", [0, 2])
def test_no_points_at_all(kernel, body, sets):
    assert np.isnan(numbers(hulls_of([np.empty((0, 2))] * sets, body))).sum() == 9 * sets
