"""Right answers on the globe by brute force, and a checker of the promises that uses them."""

import numpy as np
import pytest
import shapely
from pyproj import Geod
from scipy.optimize import minimize, nnls

WGS84 = Geod(ellps="WGS84")
GEOD_NOISE = 0.1  # square metres, in its areas near a pole
GEOD_ROUNDING = 3e-9  # metres, in where it puts the ends of a line


def vectors(lonlat):
    lon, lat = np.radians(lonlat).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def scatter(rng, lon, lat, radius, n, geod=WGS84):
    """Random points within `radius` metres of a centre."""
    spread = rng.uniform(0, 360, n), radius * np.sqrt(rng.random(n))
    return np.column_stack(geod.fwd(np.full(n, lon), np.full(n, lat), *spread)[:2])


def corners(lonlat):
    """shapely's hull in a gnomonic plane, about a centre found by least squares."""
    points = vectors(lonlat)
    centre = points.mean(axis=0)
    if (points @ centre).min() < 0.3:
        weights, _ = nnls(np.vstack([points.T, np.ones(len(points))]), [0, 0, 0, 1])
        centre = weights @ points
    assert (points @ centre).min() > 0
    across = np.linalg.svd(centre[None])[2][1:]
    across[0] *= np.sign(np.linalg.det([*across, centre]))
    plane = points @ across.T / (points @ centre)[:, None]
    ring = shapely.get_coordinates(shapely.multipoints(plane).convex_hull)
    ring = ring[:0:-1] if len(ring) > 2 else ring
    return lonlat[[np.flatnonzero((plane == corner).all(axis=1))[0] for corner in ring]]


def diameter(lonlat, geod=WGS84):
    i, j = np.triu_indices(len(lonlat))
    return geod.inv(*lonlat[i].T, *lonlat[j].T)[2].max()


def drawn_points(geometry, to_lonlat):
    """Points along a geometry's segments, in degrees, less those that close it along a cut."""
    lines = shapely.get_parts(geometry.boundary if geometry.area else geometry)
    paths = [shapely.get_coordinates(line) for line in lines]
    start, end = np.vstack([path[:-1] for path in paths]), np.vstack([path[1:] for path in paths])
    shares = [to_lonlat(start + share * (end - start)) for share in (0.1, 0.5, 0.9)]
    lon, lat = shares[1].T
    real = (np.abs((lon + 90) % 180 - 90) > 1e-4) & (np.abs(lat) < 90 - 1e-4)
    return np.vstack([points[real] for points in shares])


def distance_to_arcs(lonlat, ring, radius):
    """From each point to the nearest great-circle edge of a ring."""
    points, a = vectors(lonlat), vectors(ring)
    b = np.roll(a, -1, axis=0)
    normals = np.cross(a, b - a)
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
    beside = (points @ np.cross(normals, a).T > 0) & (points @ np.cross(b, normals).T > 0)
    to_corner = np.linalg.norm(points[:, None] - a, axis=2)
    return radius * np.where(beside, np.abs(points @ normals.T), to_corner).min(axis=1)


def assert_covers(geometry, xy):
    assert geometry.is_valid, shapely.is_valid_reason(geometry)
    assert all(part.exterior.is_ccw for part in shapely.get_parts(geometry))
    points = shapely.points(xy)
    missed = ~shapely.covers(geometry, points)
    assert (np.abs(xy[missed, 0]) > 180).all(), xy[missed]
    assert (np.abs(xy[missed, 0]) < 180 + 1e-9).all(), xy[missed]
    assert (shapely.distance(geometry, points[missed]) < 1e-9).all()


def assert_hull(row, xy, to_lonlat=np.asarray, geod=WGS84):
    """Promises 1 to 5, for one row of `compute()`."""
    lonlat = to_lonlat(xy)
    ring = corners(lonlat)
    area, perimeter = geod.polygon_area_perimeter(*ring.T)
    assert row.hull_perim == pytest.approx(perimeter, rel=1e-5, abs=1e-7)
    sliver = abs(area) < 1e-2 * perimeter**2
    assert row.hull_area == pytest.approx(
        abs(area), rel=1e-5, abs=0.01 * perimeter * sliver + GEOD_NOISE
    )
    longest = diameter(lonlat, geod)
    assert row.diam_len == pytest.approx(longest, rel=1e-7, abs=1e-3)
    if row.hull_verts > 2:
        assert_covers(row.geometry, xy)
    drawn = drawn_points(row.geometry, to_lonlat)
    assert distance_to_arcs(drawn, ring, geod.a).max(initial=0) <= max(1, 1e-5 * longest)
    # Nearer the antipode, a geodesic and a great circle take quite different ways.
    if row.hull_verts > 2 and not sliver and longest < 2.5 * geod.a:
        rings = shapely.get_exterior_ring(shapely.get_parts(row.geometry))
        parts = [
            to_lonlat(shapely.get_coordinates(part.segmentize(part.length / 3000)))
            for part in rings
        ]
        enclosed = sum(abs(geod.polygon_area_perimeter(*part.T)[0]) for part in parts)
        assert enclosed == pytest.approx(area, rel=0.01, abs=perimeter + 1)


def assert_diameter(row, xy, to_lonlat=np.asarray, geod=WGS84):
    """Promises 3 to 5, for one row of `diameter()`."""
    longest = diameter(to_lonlat(xy), geod)
    ends = np.array([[row.diam_x1, row.diam_y1], [row.diam_x2, row.diam_y2]])
    assert all((xy == end).all(axis=1).any() for end in ends)
    start, end = to_lonlat(ends)
    out, _, length = geod.inv(*start, *end)
    assert [row.diam_len, length] == pytest.approx([longest] * 2, rel=1e-7, abs=1e-3)
    assert 0 <= row.diam_azim < 180
    turned = row.diam_azim - geod.fwd(*start, out, length / 2)[2]
    assert abs((turned + 90) % 180 - 90) < max(1e-6, np.degrees(GEOD_ROUNDING / max(length, 1e-3)))
    assert row.geometry.is_valid
    drawn = drawn_points(row.geometry, to_lonlat)
    starts = np.tile(start, (len(drawn), 1)).T
    along = geod.inv(*starts, *drawn.T)[2]
    if length < 0.99 * np.pi * geod.b:  # nearer the antipode, the way there is not unique
        course = geod.fwd(*starts, np.full(len(drawn), out), along)[:2]
        assert geod.inv(*course, *drawn.T)[2].max(initial=0) <= max(1, 1e-5 * longest)
    parts = [to_lonlat(shapely.get_coordinates(part)) for part in shapely.get_parts(row.geometry)]
    assert sum(geod.line_length(*part.T) for part in parts) == pytest.approx(
        length, rel=1e-4, abs=1e-3
    )


def width_by_search(lonlat):
    """Each corner's nearest place on each side's great circle is narrowed down by thirds."""
    ring = corners(lonlat)
    normals = vectors(ring)
    side, corner = np.divmod(np.arange(len(ring) ** 2), len(ring))
    start = normals[side]
    ahead = np.cross(np.cross(start, np.roll(normals, -1, axis=0)[side]), start)
    ahead /= np.linalg.norm(ahead, axis=1, keepdims=True)

    def distances(angles):
        x, y, z = (start * np.cos(angles)[:, None] + ahead * np.sin(angles)[:, None]).T
        foot = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
        return WGS84.inv(*foot, *ring[corner].T)[2]

    guess = np.arctan2(*((normals[corner] * axis).sum(axis=1) for axis in (ahead, start)))
    low, high = guess - 0.1, guess + 0.1
    for _ in range(60):
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        nearer = distances(left) < distances(right)
        low, high = np.where(nearer, low, left), np.where(nearer, right, high)
    return distances(low).reshape(len(ring), -1).max(axis=1).min()


def width_rectangle_and_radius(lonlat, geod=WGS84):
    """The least width and rectangle area over all edges' geodesics, and the least radius.

    A vertex is placed along and across a geodesic by the foot of its perpendicular.
    """
    ring = corners(lonlat)
    n = len(ring)
    widths, areas = [], []
    for a, b in zip(ring, np.roll(ring, -1, axis=0)):
        start, out, along = np.tile(a, (n, 1)).T, np.full(n, geod.inv(*a, *b)[0]), np.zeros(n)
        for _ in range(8):
            lon, lat, back = geod.fwd(*start, out, along)
            to_vertex, _, across = geod.inv(lon, lat, *ring.T)
            angle, arc = np.radians(to_vertex - back - 180), across / geod.a
            along += geod.a * np.arctan2(np.sin(arc) * np.cos(angle), np.cos(arc))
        widths.append(np.ptp(across * np.sign(np.sin(angle))))
        areas.append(widths[-1] * np.ptp(along))

    size = diameter(ring, geod)

    def reaches(guess):
        step = np.degrees(np.arctan2(*guess[:2])), size * np.hypot(*guess[:2])
        return geod.inv(*np.tile(geod.fwd(*ring[0], *step)[:2], (n, 1)).T, *ring.T)[2] / size

    holds_all = {"type": "ineq", "fun": lambda guess: guess[2] - reaches(guess)}
    options = {"ftol": 1e-13, "eps": 1e-6}
    best = minimize(lambda guess: guess[2], [0.1, 0.1, 1.5], constraints=holds_all, options=options)
    return min(widths), min(areas), reaches(best.x).max() * size
