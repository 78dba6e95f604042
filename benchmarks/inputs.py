"""Seeded inputs for the benchmarks, and real ones."""

import os
from functools import partial
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

UTM = "EPSG:32633"
EQUAL_AREA = "EPSG:6933"
ROOT = Path(__file__).parents[1]
# The path of Natural Earth's ne_10m_lakes.shp, which is too large to keep here. Without it, the
# rows for the lakes are left out.
LAKES = os.environ.get("LAKES")


def real_layers():
    """Each one's name and path, and a projected CRS that suits it."""
    yield "the 5 boroughs of New York", ROOT / "data/boroughs.zip", "EPSG:32618"
    if LAKES:
        yield "1,355 lakes", LAKES, EQUAL_AREA
    yield "177 countries", ROOT / "data/countries.shp", EQUAL_AREA


def projected_real_layers():
    for name, path, crs in real_layers():
        yield f"{name}, projected", partial(_read_in, path, crs)


def _read_in(path, crs):
    return gpd.read_file(path).to_crs(crs)


def square(n):
    return np.random.default_rng(1).random((n, 2))


def circle(n):
    angles = np.random.default_rng(2).permutation(n) * (2 * np.pi / n)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def disk(n):
    rng = np.random.default_rng(3)
    angles, radii = rng.uniform(0, 2 * np.pi, n), np.sqrt(rng.random((n, 1)))
    return np.column_stack([np.cos(angles), np.sin(angles)]) * radii


def _turned(xy, degrees):
    sin, cos = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
    return xy @ np.array([[cos, sin], [-sin, cos]])


def strip(n):
    """A slanted road or transect in UTM, a thousand times as long as it is wide."""
    return _turned(square(n) * (1e4, 10), 33) + np.array([5e5, 5e6])


def far_clusters(n, count):
    rng = np.random.default_rng(6)
    return rng.uniform(0, 1e5, (count, 2))[rng.integers(count, size=n)] + rng.normal(0, 10, (n, 2))


def triangle(n):
    xy = square(n)
    return _turned(np.where(xy.sum(axis=1, keepdims=True) > 1, 1 - xy, xy) * (3, 1), 20)


def bent_road(n):
    along, across = (square(n) - 0.5).T
    return _turned(np.column_stack([along, np.abs(along) + across / 1000]), 10)


def sites(n):
    rng = np.random.default_rng(9)
    return rng.random((100, 2))[rng.integers(100, size=n)]


def skewed(n):
    return np.random.default_rng(10).lognormal(0, 3, (n, 2))


def heavy_tails(n):
    return np.random.default_rng(7).standard_cauchy((n, 2))


def random_walk(n):
    return np.random.default_rng(8).normal(size=(n, 2)).cumsum(axis=0)


def grid(n):
    return np.column_stack(np.divmod(np.arange(n, dtype=float), int(n**0.5)))


def box_outline(n):
    along, side = square(n).T
    across = side // 0.25 % 2
    return np.where((side < 0.5)[:, None], np.c_[along, across], np.c_[across, along])


def slanted_line(n):
    """Each point is within a rounding error of the line, so only exact arithmetic can place it."""
    return _turned(square(n) * (1, 0), 33)


def sorted_by_x(make, n):
    xy = make(n)
    return xy[np.argsort(xy[:, 0])]


def _stars(n, vertices, radius, low, high, crs):
    rng = np.random.default_rng(4)
    angles = np.sort(rng.uniform(0, 2 * np.pi, (n, vertices)))
    radii = rng.uniform(0.4 * radius, radius, (n, vertices, 1))
    xy = np.stack([np.cos(angles), np.sin(angles)], axis=-1) * radii
    xy += rng.uniform(low, high, (n, 1, 2))
    return gpd.GeoDataFrame({"id": np.arange(n)}, geometry=shapely.polygons(xy), crs=crs)


def small_stars(n):
    return _stars(n, 10, 50, (4e5, 5.0e6), (6e5, 5.2e6), UTM)


def large_stars(n):
    return _stars(n, 500, 500, (4e5, 5.0e6), (6e5, 5.2e6), UTM)


def lonlat_stars(n, vertices=10, radius=0.002):
    return _stars(n, vertices, radius, (13, 45), (17, 49), "EPSG:4326")


def buildings(n):
    """Footprints at any angle: boxes, and shapes like an L, a T and a U. One in 50 has a yard."""
    rng = np.random.default_rng(7)
    box = shapely.box
    plans = [
        box(0, 0, 1, 1),
        box(0, 0, 1, 1) - box(0.4, 0.5, 1, 1),
        box(0, 0, 1, 1) - box(0, 0, 0.3, 0.6) - box(0.7, 0, 1, 0.6),
        box(0, 0, 1, 1) - box(0.3, 0.4, 0.7, 1),
        box(0, 0, 1, 1) - box(0.3, 0.3, 0.7, 0.7),
    ]
    shapes = np.array(plans)[rng.choice(5, n, p=[0.4, 0.28, 0.15, 0.15, 0.02])]
    xy, owners = shapely.get_coordinates(shapes, return_index=True)
    sized = (xy * rng.uniform(8, 40, (n, 2))[owners]) @ [1, 1j]
    places = rng.uniform((4e5, 5.0e6), (6e5, 5.2e6), (n, 2)) @ [1, 1j]
    placed = sized * np.exp(2j * np.pi * rng.random(n))[owners] + places[owners]
    shapes = shapely.set_coordinates(shapes, np.column_stack([placed.real, placed.imag]))
    return gpd.GeoDataFrame({"id": np.arange(n)}, geometry=shapes, crs=UTM)


def precincts(n, districts):
    """Voronoi cells with winding borders, about 90 vertices each, that share their edges."""
    rng = np.random.default_rng(8)
    state, sites = shapely.box(4e5, 5e6, 6e5, 5.2e6), rng.uniform((4e5, 5e6), (6e5, 5.2e6), (n, 2))
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(sites)))
    borders = shapely.union_all(shapely.boundary(shapely.intersection(cells, state)))
    fine = shapely.segmentize(borders, 1e4 / np.sqrt(n) * 0.9)
    winding = shapely.transform(fine, lambda xy: xy + 30 * np.sin(xy[:, ::-1] / 90))
    shapes = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.node(winding))))
    shapes = shapes[shapely.area(shapes) > 0]
    seats = shapely.STRtree(shapely.points(sites[:districts]))
    numbers = seats.nearest(shapely.centroid(shapes))
    return gpd.GeoDataFrame({"district": numbers}, geometry=shapes, crs=UTM)


def clusters(n):
    rng = np.random.default_rng(5)
    groups = rng.integers(0, n // 400, n)
    xy = rng.uniform((4e5, 5.0e6), (6e5, 5.2e6), (n // 400, 2))[groups] + rng.normal(0, 300, (n, 2))
    return gpd.GeoDataFrame({"animal": groups}, geometry=shapely.points(xy), crs=UTM)


def _dissolvable(lonlat):
    return gpd.GeoSeries([shapely.linestrings(lonlat)], crs="EPSG:4326")


def lonlat_cloud(n):
    return _dissolvable(disk(n) * 20 + (170, 40))


def lonlat_ring(n):
    """Every point is a corner, and opposite points all nearly tie for the diameter."""
    return _dissolvable(np.column_stack([square(n)[:, 0] * 360 - 180, np.full(n, 60.0)]))


def lonlat_world(n):
    u, v = square(n).T
    return _dissolvable(np.column_stack([u * 360 - 180, np.degrees(np.arcsin(2 * v - 1))]))


def _shore(radius, n, crs=UTM):
    angles = np.arange(n) * 2 * np.pi / n
    xy = 2e4 * radius(angles)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    return gpd.GeoSeries([shapely.Polygon(np.add(xy, (5e5, 5e6)))], crs=UTM).to_crs(crs)


def _lobed(angles):
    return 1 + 0.5 * np.cos(3 * angles) + 0.15 * np.sin(5 * angles)


def _fractal(angles):
    """Bays within bays, down to the spacing of the vertices."""
    waves = np.arange(len(angles) // 2 + 1)
    phases = np.exp(2j * np.pi * np.random.default_rng(9).random(len(waves)))
    noise = np.fft.irfft(phases / (waves + 3), len(angles))
    return _lobed(angles) * np.exp(0.25 * noise / noise.std())


def _needles(angles):
    return 1 + 0.3 * np.random.default_rng(10).random(len(angles))


def _ring(n):
    outer = _shore(np.ones_like, n // 2)
    return outer.difference(outer.scale(0.5, 0.5))


def _islands(n):
    """An island of five vertices in each cell of a grid."""
    side = int(np.sqrt(n / 5))
    places = np.mgrid[:side, :side].reshape(2, -1).T + 0.2
    places += np.random.default_rng(11).uniform(0, 0.6, places.shape)
    islands = shapely.buffer(shapely.points(places), 0.19, quad_segs=1)
    lake = shapely.Polygon(
        shapely.box(0, 0, side, side).exterior, shapely.get_exterior_ring(islands)
    )
    return gpd.GeoSeries([lake], crs=UTM).affine_transform([100, 0, 0, 100, 5e5, 5e6])


SHORES = {
    "smooth, with three lobes": partial(_shore, _lobed),
    "the same in lon/lat": partial(_shore, _lobed, crs=4326),
    "ragged, as a coast is": partial(_shore, _fractal),
    "ragged, with a needle at each vertex": partial(_shore, _needles),
    "a round lake with a round island": _ring,
    "nothing but small islands": _islands,
}
