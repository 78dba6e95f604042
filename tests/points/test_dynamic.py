from fractions import Fraction
from math import log2

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, precondition, rule, run_state_machine_as_test
from support import exact_reference as exact
from support.hard_sets import FAMILIES, coordinates, family

from gishull import HullError
from gishull.core.data.point_sets import PointSets
from gishull.core.running import vertices
from gishull.kernel.dynamic import avl_tree, dynamic_hull, incremental_hull
from gishull.kernel.predicates import line_crossing
from gishull.kernel.types import Point
from gishull.points.dynamic import DynamicHull, IncrementalHull

both_classes = pytest.mark.parametrize("kind", [IncrementalHull, DynamicHull])


def filled(kind, points):
    hull = kind()
    for x, y in points:
        hull.add(x, y)
    return hull


def check(hull, points, probes=()):
    points = np.array(points, dtype=float).reshape(-1, 2)
    corners = points[exact.hull(points)]
    assert hull.vertices().shape == corners.shape
    assert hull.vertices().tobytes() == corners.tobytes()  # tells the signed zeros apart
    for probe in probes:
        is_new_corner = len(corners) in exact.hull([*corners, probe])
        assert hull.contains(*probe) is not is_new_corner


def circle(n):
    angles = np.arange(n) * (2 * np.pi / n)
    return np.column_stack([np.cos(angles), np.sin(angles)])


@pytest.mark.parametrize("name", FAMILIES)
def test_hard_sets_come_and_go(kernel, name):
    for xy in family(name, sizes=(3, 9, 25)):
        incremental, dynamic, live = IncrementalHull(), DynamicHull(), {}
        for point, following in zip(xy, np.roll(xy, -1, axis=0)):
            incremental.add(*point)
            live[dynamic.add(*point)] = point
            check(incremental, list(live.values()), [following])
            check(dynamic, list(live.values()))
        i, j, length = exact.diameter(dynamic.vertices())
        assert incremental.diameter() == dynamic.diameter()
        assert dynamic.diameter() == (i, j, pytest.approx(length, rel=1e-14, abs=5e-324))
        for key in np.random.default_rng(0).permutation(list(live)):
            dynamic.remove(key)
            gone = live.pop(key)
            check(dynamic, list(live.values()), [gone])


class Changes(RuleBasedStateMachine):
    points = st.tuples(coordinates, coordinates) | st.tuples(st.integers(0, 3), st.integers(0, 3))

    def __init__(self):
        super().__init__()
        self.incremental, self.dynamic = IncrementalHull(), DynamicHull()
        self.ever, self.live = {}, {}

    @rule(points=st.lists(points, min_size=1, max_size=4))
    def add(self, points):
        for point in points:
            self.incremental.add(*point)
            key = self.dynamic.add(*point)
            assert key not in self.ever
            self.ever[key] = self.live[key] = point
        self.ask(points[0])

    @precondition(lambda self: self.live)
    @rule(choice=st.integers(0, 99))
    def remove(self, choice):
        key = list(self.live)[choice % len(self.live)]
        self.dynamic.remove(key)
        self.ask(self.live.pop(key))

    @rule(probe=points)
    def ask(self, probe):
        check(self.incremental, list(self.ever.values()), [probe])
        check(self.dynamic, list(self.live.values()), [probe])


def test_any_sequence_of_changes(kernel):
    run_state_machine_as_test(Changes, settings=settings(max_examples=25, stateful_step_count=25))


@pytest.mark.parametrize("name", FAMILIES)
def test_the_crossing_is_placed_exactly(name):
    (xy,) = family(name, sizes=[25])
    for picks in np.random.default_rng(1).integers(0, len(xy), (30, 4)):
        a, b, c, d = ([Fraction(value) for value in point] for point in xy[picks])
        at_a, at_b = exact.cross(c, d, a), exact.cross(c, d, b)
        if at_a <= at_b:
            continue
        meeting = [(at_a * q - at_b * p) / (at_a - at_b) for p, q in zip(a, b)]
        mark = [float(min(max(value, -1e100), 1e100)) for value in meeting]
        order = line_crossing.compare_line_crossing(
            *(Point(*p, 0) for p in [*xy[picks].tolist(), mark])
        )
        assert np.sign(order) == (meeting > mark) - (meeting < mark)


@both_classes
def test_the_geometry_follows_the_number_of_corners(kind):
    points = [(0, 0), (2, 2), (1, 1), (2, 0)]
    assert [filled(kind, points[:n]).geometry().wkt for n in range(5)] == [
        "POLYGON EMPTY",
        "POINT (0 0)",
        "LINESTRING (0 0, 2 2)",
        "LINESTRING (0 0, 2 2)",
        "POLYGON ((0 0, 2 0, 2 2, 0 0))",
    ]
    with pytest.raises(HullError, match="Add at least one point"):
        kind().diameter()


@both_classes
@pytest.mark.parametrize(
    "bad", [np.nan, -np.inf, 1.1e100, 10**400, None, "1", 1j, [1, 2]], ids=type
)
def test_a_bad_coordinate_changes_nothing(kind, bad):
    hull = filled(kind, [(0, 0), (1, 0)])
    for method in (hull.add, hull.contains):
        for point in [(bad, 5), (5, bad)]:
            with pytest.raises(HullError, match="finite number"):
                method(*point)
    check(hull, [(0, 0), (1, 0)])


def test_a_bad_key_changes_nothing():
    hull = filled(DynamicHull, [(0, 0), (1, 0)])
    key = hull.add(5, 5)
    hull.remove(key)
    hull.add(0, 1)
    with pytest.raises(HullError, match="already removed"):
        hull.remove(key)
    for unknown in (-1, 99, None, True, 1.0, [0]):
        with pytest.raises(HullError, match="not in this hull"):
            hull.remove(unknown)
    check(hull, [(0, 0), (1, 0), (0, 1)])


def test_memory_follows_what_is_held():
    incremental, dynamic = IncrementalHull(), DynamicHull()
    for k in range(1, 2000):
        for x, y in [(k, k), (-k, k), (0, -k)]:
            incremental.add(x, y)
        dynamic.remove(dynamic.add(k, k))
    assert len(incremental._tree.links) <= 32
    assert len(dynamic._tree.links) <= 32


@both_classes
def test_a_long_sorted_stream_of_corners(kind):
    points = [(x, x * x) for x in range(30_000)]
    assert np.array_equal(filled(kind, points).vertices(), points)


@pytest.fixture
def questions(interpreted, monkeypatch):
    """Tells how many predicates one call asks."""
    asked = []

    def counted(predicate):
        return lambda *points: asked.append(None) or predicate(*points)

    for module in (dynamic_hull, incremental_hull, avl_tree):
        for name in {"orientation", "less_xy", "compare_line_crossing"} & set(vars(module)):
            monkeypatch.setattr(module, name, counted(getattr(module, name)))

    def count(method, *arguments):
        asked.clear()
        method(*arguments)
        return len(asked)

    return count


@pytest.mark.parametrize("n", [32, 256, 2048])
@pytest.mark.parametrize("order", ["sorted", "shuffled"])
def test_work_grows_with_the_logarithm(questions, order, n):
    xy = circle(n)
    points = (
        sorted(xy.tolist())
        if order == "sorted"
        else np.random.default_rng(n).permutation(xy).tolist()
    )
    incremental, dynamic = IncrementalHull(), DynamicHull()
    assert sum(questions(incremental.add, *point) for point in points) <= 6 * n * log2(n)
    assert max(questions(dynamic.add, *point) for point in points) <= 6 * log2(n) ** 2
    for hull in (incremental, dynamic):
        assert max(questions(hull.contains, x * 0.9, y) for x, y in points[::8]) <= 6 * log2(n)
    assert max(questions(dynamic.remove, key) for key in range(n)) <= 6 * log2(n) ** 2


def check_windows(sets, starts):
    windows = vertices.window_corners(sets, starts)
    assert len(windows.counts) == len(sets)
    for k, start in enumerate(starts):
        first = sets.offsets[start]
        expected = [first + i for i in exact.hull(sets.xy[first : sets.offsets[k + 1]])]
        assert windows.select([k]).listed().tolist() == expected


@pytest.mark.parametrize("name", FAMILIES)
def test_windows_match_brute_force(kernel, name, monkeypatch):
    monkeypatch.setattr(vertices, "CORNERS_PER_CALL", 10)
    (xy,) = family(name, sizes=[50])
    rng = np.random.default_rng(FAMILIES.index(name))
    sets = PointSets(xy, np.sort([0, *rng.integers(0, 51, 23), 50]))
    steps = np.arange(len(sets))
    uneven = np.maximum.accumulate(np.maximum(steps - rng.integers(0, 14, len(sets)), 0))
    for starts in (steps * 0, np.maximum(steps - 4, steps // 12 * 12), uneven):
        check_windows(sets, starts)


@pytest.mark.parametrize("count", [0, 3])
def test_windows_over_no_points(kernel, count):
    check_windows(PointSets(np.empty((0, 2)), np.zeros(count + 1)), np.array([0, 0, 1][:count]))
