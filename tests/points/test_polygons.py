"""The functions on convex shapes, against brute force in exact integers."""

import math
import warnings
from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from support import exact_reference as reference
from support.exact_reference import cross, exact
from support.hard_sets import FAMILIES, family, point_lists

from gishull import HullError, HullWarning
from gishull.points.polygons import (
    antipodal_pairs,
    caliper_width,
    detour,
    merge_hulls,
    polyline_hull,
    separating_line,
    tangents,
)

pytestmark = pytest.mark.usefixtures("kernel")

SQUARE = np.array([(0, 0), (2, 0), (2, 2), (0, 2)], dtype=float)
grid_points = st.tuples(st.integers(-3, 3), st.integers(-3, 3))
grid_lists = st.lists(grid_points, min_size=1, max_size=7)


def corners(xy):
    return np.asarray(xy, dtype=float)[reference.hull(xy)]


def together(*sets):
    """The sets as integers on one scale."""
    points = iter(exact(np.vstack(sets))[0])
    return [[next(points) for _ in each] for each in sets]


def edges(ring):
    return list(pairwise([*ring, ring[0]]))


def minus(a, b):
    return a[0] - b[0], a[1] - b[1]


def dot(u, v):
    return u[0] * v[0] + u[1] * v[1]


def check_one_set(xy):
    hull = reference.hull(xy)
    assert polyline_hull(xy).tolist() == hull
    points, scale = exact(xy)
    expected = set()
    # Turn any pair of supporting lines until one of them lies on an edge.
    for i, j in edges(hull):
        heights = {k: cross(points[i], points[j], points[k]) for k in hull}
        top = max(heights.values())
        expected |= {(min(e, k), max(e, k)) for e in (i, j) for k in hull if heights[k] == top}
    assert antipodal_pairs(xy).tolist() == sorted([i, j] for i, j in expected if i != j)
    spans = np.ptp(np.asarray(xy, dtype=float), axis=0)
    assert caliper_width(xy, [90, 0, -90, 180, 630]).tolist() == [*spans, *spans, spans[0]]
    for azimuth in (17.5, 45, 135, 250, -60):
        angle = math.radians(azimuth)
        direction = Fraction(math.sin(angle)), Fraction(math.cos(angle))
        along = [dot(points[k], direction) for k in hull]
        error = caliper_width(xy, azimuth) - float((max(along) - min(along)) / scale)
        assert abs(error) <= 2e-15 * spans.max() + 1e-323


def disjoint(a, b):
    """Disjoint hulls are parted across an edge, or along the line between two corners."""
    axes = [(p[1] - q[1], q[0] - p[0]) for p, q in edges(a) + edges(b)]
    axes += [(-x, -y) for x, y in axes] + [minus(q, p) for p in a for q in b]
    return any(max(dot(p, axis) for p in a) < min(dot(q, axis) for q in b) for axis in axes)


def check_two_sets(a, b, may_be_thin=True):
    joint = corners(np.vstack([a, b]))
    assert merge_hulls(a, b).tobytes() == joint.tobytes()
    of_a, of_b = ({tuple(point) for point in xy} for xy in (a, b))
    expected = []
    for p, q in edges([tuple(point) for point in joint])[: 1 if len(joint) == 2 else None]:
        expected += [[s, e] for s, e in ((p, q), (q, p)) if s not in of_b and e not in of_a]
    assert [list(line.coords) for line in tangents(a, b)] == expected

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", HullWarning)
        line = separating_line(a, b)
    assert may_be_thin or not caught
    assert (line is not None or bool(caught)) == disjoint(*together(corners(a), corners(b)))
    if line is not None:
        left, right, (start, end) = together(a, b, line.coords)
        assert all(cross(start, end, p) > 0 for p in left)
        assert all(cross(start, end, p) < 0 for p in right)
        along = minus(end, start)
        assert all(dot(start, along) < dot(p, along) < dot(end, along) for p in left + right)


def blocked(ring, p, q):
    """Whether a stretch of the segment is strictly inside, or it crosses a flat ring."""
    if len(ring) < 3:
        a, b = ring[0], ring[-1]
        return cross(a, b, p) * cross(a, b, q) < 0 and cross(p, q, a) * cross(p, q, b) < 0
    low, high = 0, 1
    for a, b in edges(ring):
        first, last = cross(a, b, p), cross(a, b, q)
        if first <= 0 and last <= 0:
            return False
        if first <= 0:
            low = max(low, Fraction(first, first - last))
        elif last <= 0:
            high = min(high, Fraction(first, first - last))
    return low < high


def check_detour(start, end, obstacle):
    nodes = np.vstack([start, end, corners(obstacle)])
    points = exact(nodes)[0]
    if any(blocked(points[2:], p, p) for p in points[:2]):
        with pytest.raises(HullError, match="inside"):
            detour(start, end, obstacle)
        return
    way = list(detour(start, end, obstacle).coords)
    assert (way[0], way[-1]) == (tuple(start), tuple(end))
    ring, stops = together(nodes[2:], way)
    assert not any(blocked(ring, p, q) for p, q in pairwise(stops))
    assert (len(way) > 2) == blocked(ring, stops[0], stops[-1])
    assert all(cross(*three) != 0 for three in zip(stops, stops[1:], stops[2:]))
    lengths = np.full((len(nodes), len(nodes)), np.inf)
    for i, j in combinations(range(len(nodes)), 2):
        if not blocked(points[2:], points[i], points[j]):
            lengths[i, j] = lengths[j, i] = math.dist(nodes[i], nodes[j])
    for k in range(len(nodes)):
        lengths = np.minimum(lengths, lengths[:, [k]] + lengths[k])
    length = sum(math.dist(p, q) for p, q in pairwise(way))
    assert length == pytest.approx(lengths[0, 1], rel=1e-14, abs=1e-322)


@pytest.fixture
def no_general_hull(monkeypatch):
    monkeypatch.setattr(
        "gishull.core.planar.polygons.corner_positions",
        lambda xy: pytest.fail("not the linear path"),
    )


@pytest.mark.parametrize("name", FAMILIES)
def test_hard_sets(name):
    for xy in family(name, sizes=(1, 2, 3, 4, 5, 9, 40)):
        check_one_set(xy)
    for xy in family(name, sizes=(2, 3, 4, 7, 12)):
        ordered = xy[np.lexsort(xy.T[::-1])]
        half = len(xy) // 2
        for points in (xy, ordered):
            check_two_sets(points[:half], points[half:])
        check_two_sets(corners(xy[:half])[::-1], corners(xy[half:]))
        if len(xy) > 2:
            check_detour(xy[0], xy[1], xy[2:])
            check_detour(ordered[0], ordered[-1], ordered[1:-1])


@given(point_lists | grid_lists)
def test_any_set(xy):
    check_one_set(xy)


@given(point_lists, point_lists)
def test_any_two_sets(a, b):
    check_two_sets(a, b)


@given(grid_lists, grid_lists, grid_points)
def test_two_sets_on_a_grid(a, b, shift):
    check_two_sets(np.array(a, float), np.add(b, np.multiply(shift, 2.0)), may_be_thin=False)


@given(grid_points, grid_points, grid_lists | point_lists)
def test_any_detour(start, end, obstacle):
    check_detour(start, end, obstacle)
    check_detour(start, (-start[0], -start[1]), obstacle)


@pytest.mark.parametrize("seed", range(3))
def test_simple_lines_need_no_general_hull(seed, no_general_hull):
    rng = np.random.default_rng(seed)
    for _ in range(25):
        line = [rng.integers(0, 6, 2)]
        for point in rng.integers(0, 6, (40, 2)):
            if shapely.LineString([*line, point]).is_simple:
                line.append(point)
                if len(line) > 2 and (point == line[0]).all():
                    break
        xy = np.repeat(line, rng.integers(1, 3, len(line)), axis=0)
        for way in (xy, xy[::-1]):
            assert polyline_hull(way).tolist() == reference.hull(way)


@given(grid_lists, grid_lists, st.integers(0, 9), st.sampled_from([1, -1]), st.booleans())
def test_convex_rings_need_no_general_hull(no_general_hull, a, b, shift, winding, closed):
    ring = corners(a)
    ring = np.stack([ring, ring, (ring + np.roll(ring, -1, axis=0)) / 2], axis=1).reshape(-1, 2)
    ring = np.roll(ring, shift, axis=0)[::winding]
    ring = np.vstack([ring, ring[: int(closed)]])
    assert merge_hulls(ring, corners(b)).tolist() == corners(a + b).tolist()
    assert polyline_hull(ring).tolist() == reference.hull(ring)


@pytest.mark.parametrize(
    ("other", "count", "apart"),
    [
        (np.add(SQUARE, (5, 0)), 2, True),
        (np.add(SQUARE, (2, 2)), 2, False),
        (np.add(SQUARE, (1, 1)), 2, False),
        (SQUARE, 0, False),
        (SQUARE / 2, 0, False),
        ([(1, -0.5), (2.5, 1), (1, 2.5), (-0.5, 1)], 8, False),
        ([], 0, False),
    ],
    ids=["apart", "touching", "overlapping", "equal", "nested", "crossing", "empty"],
)
def test_how_two_hulls_meet(other, count, apart):
    assert len(tangents(shapely.Polygon(SQUARE), other)) == count
    assert (separating_line(shapely.Polygon(SQUARE), other) is not None) == apart


def test_a_gap_of_one_bit():
    right = np.nextafter(2, 3)
    check_two_sets(np.array([(2.0, 0.0)]), np.array([(right, 0.0)]), may_be_thin=False)
    with pytest.warns(HullWarning, match="rounding"):
        assert separating_line([(-1, -1), (1, 1)], [(0, 1e-300)]) is None


def test_a_tie_keeps_the_obstacle_on_the_left():
    west, east = shapely.Point(-1, 1), (3, 1)
    assert detour(west, east, SQUARE).wkt == "LINESTRING (-1 1, 0 0, 2 0, 3 1)"
    assert detour(east, west, SQUARE).wkt == "LINESTRING (3 1, 2 2, 0 2, -1 1)"
    assert detour((0, 0), (2, 2), SQUARE).wkt == "LINESTRING (0 0, 2 0, 2 2)"


def test_empty_sets():
    assert polyline_hull([]).shape == (0,)
    assert antipodal_pairs([]).shape == merge_hulls([], shapely.Polygon()).shape == (0, 2)
    assert merge_hulls([], SQUARE).tolist() == merge_hulls(SQUARE, []).tolist() == SQUARE.tolist()
    assert tangents([], []) == []
    assert detour((0, 0), (1, 1), []).wkt == "LINESTRING (0 0, 1 1)"
    with pytest.raises(HullError, match="empty"):
        caliper_width([], 0)


def test_widths_have_the_shape_of_the_azimuths():
    assert type(caliper_width(SQUARE, 0)) is float
    for shape in [(0,), (1,), (2, 3)]:
        assert caliper_width(SQUARE, np.zeros(shape)).shape == shape


@pytest.mark.parametrize("value", [np.nan, np.inf, 1e101])
def test_unusable_coordinates(value):
    bad = [(0, 0), (1, value)]
    calls = [
        (polyline_hull, bad),
        (antipodal_pairs, bad),
        (caliper_width, bad, 0),
        (detour, *bad, SQUARE),
        (detour, (0, 0), (1, 1), bad),
    ]
    for function in (merge_hulls, tangents, separating_line):
        calls += [(function, bad, SQUARE), (function, [], bad)]
    for function, *arguments in calls:
        with pytest.raises(HullError, match="finite"):
            function(*arguments)


@pytest.mark.parametrize("bad", [np.nan, "north", None, [0, [1, 2]], shapely.Point(), SQUARE * 1j])
def test_bad_azimuths_and_ends(bad):
    with pytest.raises(HullError, match="Azimuths"):
        caliper_width(SQUARE, bad)
    with pytest.raises(HullError, match="not one point"):
        detour(bad, (0, 0), SQUARE)
