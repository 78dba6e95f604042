"""The NumPy forms of the kernel's loops give the compiled kernel's bits."""

import numpy as np
import pyarrow as pa
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod
from support.hard_sets import FAMILIES, family, point_lists

import gishull
from gishull import HullError
from gishull.core import vectorised
from gishull.core.crs_info import CrsInfo
from gishull.core.data.point_sets import PointSets
from gishull.core.diagnostics import Diagnostics
from gishull.core.hulls.on_globe import GlobeHulls
from gishull.core.hulls.percent import PlanarDistances
from gishull.core.planar import batches
from gishull.core.vectorised import containment, hulls, measures, wkb
from gishull.core.wkb import read_wkb
from gishull.files.arrow.wkb import packed
from gishull.kernel import entry, layouts

NOTHING = np.empty((0, 2))
EARTH = Geod(ellps="WGS84")
DEGREES = CrsInfo("degrees", geographic=True, ellipsoid=(EARTH.a, EARTH.b))
layers = st.lists(point_lists | st.just([]), max_size=6).map(
    lambda sets: PointSets.from_arrays([np.reshape(xy, (-1, 2)) for xy in sets])
)


def assert_same_bits(work):
    assert gishull.COMPILED, "The kernel is not built. Run `make build`."
    expected = work()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(gishull.kernel, "active", entry)
        patch.setattr(vectorised, "FEWEST_POINTS", 0)
        patch.setattr(measures, "FEWEST_CIRCLES", 0)
        found = work()
    assert len(found) == len(expected)
    for ours, theirs in zip(found, expected):
        np.testing.assert_array_equal(ours, theirs)
        assert np.asarray(ours).tobytes() == np.asarray(theirs).tobytes()  # signed zeros too


def in_the_plane(sets):
    found = batches.hulls_of(sets)
    numbers = np.flatnonzero(sets.counts)
    margins = (sets.bounds[2:] - sets.bounds[:2]).T / 50
    margins[(sets.counts == 0) | (np.arange(len(sets)) % 4 == 3)] = -1
    diagnostics = Diagnostics()
    for xy in np.array_split(sets.xy, 3):
        diagnostics.include_extremes(xy)
    # Taken as rings, the sets themselves cross and touch themselves in every way.
    rings, everywhere = sets.select(numbers), PointSets.single(sets.xy[::5])
    return [
        found.sources,
        found.offsets,
        *(batches.measure(found, name) for name in layouts.MEASURES),
        batches.measure(sets, "area_length"),
        batches.near_boundary(sets, margins),
        batches.covered(found.select(numbers), numbers, sets),
        batches.covered(rings, numbers[::-1], sets),
        batches.covered(rings, 0 * numbers, everywhere),
        diagnostics.extremes,
    ]


@pytest.mark.parametrize("name", FAMILIES)
def test_hard_sets(name):
    sets = PointSets.from_arrays([NOTHING, *family(name, (1, 2, 3, 4, 5, 9, 25, 70)), NOTHING])
    assert_same_bits(lambda: in_the_plane(sets))


@given(layers)
def test_any_small_sets(sets):
    assert_same_bits(lambda: in_the_plane(sets))


def buildings(rng, turned):
    """Closed rings, with vertices within their sides, and diagonals that tie or nearly do."""
    outline = np.array([0.5, 1, 1 + 0.5j, 1 + 1j, 0.5 + 1j, 1j, 0, 0.5])
    sides = rng.integers(1, 4, (2, 200, 1))
    z = (outline.real * sides[0] + 1j * outline.imag * sides[1]) * rng.choice([1, 0.1], (200, 1))
    z = z * np.exp(1j * turned * rng.random((200, 1))) + rng.choice([0, 0.3, 45 + 45j], (200, 1))
    return np.stack([z.real, z.imag], axis=-1)


def regular_polygons():
    turns = [np.arange(n) * (2 * np.pi / n) for n in (*range(3, 40), 64, 300)]
    return [np.column_stack([np.cos(each), np.sin(each)]) for each in turns]


@pytest.mark.parametrize("origin", [0, 5e6])
def test_shapes_with_ties(origin):
    rng = np.random.default_rng(0)
    shapes = [*buildings(rng, False), *buildings(rng, True), *regular_polygons()]
    sets = PointSets.from_arrays([xy + origin for xy in shapes])
    assert_same_bits(lambda: in_the_plane(sets))


def test_work_that_is_cut_into_blocks(monkeypatch):
    monkeypatch.setattr(containment, "PAIRS_AT_ONCE", 50)
    monkeypatch.setattr(hulls, "POINTS_AT_ONCE", 40)
    monkeypatch.setattr(batches, "HUGE_SET", 150)
    monkeypatch.setattr(batches, "SAMPLE_SIZE", 20)
    parts = [xy for name in ("uniform", "grid", "circle", "one point") for xy in family(name)]
    sets = PointSets.from_arrays([*parts, NOTHING])
    assert_same_bits(lambda: in_the_plane(sets))


@pytest.mark.parametrize("rounds", [1, 2, 3])
def test_hulls_that_take_too_many_rounds(monkeypatch, rounds):
    monkeypatch.setattr(hulls, "MOST_ROUNDS", rounds)
    sets = PointSets.from_arrays(family("grid"))
    assert_same_bits(lambda: [batches.hulls_of(sets).sources])


@pytest.mark.parametrize("size", [3, 100])
def test_distances_are_ranked_within_sets(size):
    xy = np.random.default_rng(0).integers(0, 9, (7, size, 2))
    sets = PointSets.from_arrays([NOTHING, *xy, NOTHING])
    assert_same_bits(lambda: [PlanarDistances(sets).ranked])


@pytest.mark.parametrize("degrees", [1e-12, 1e-6, 1e-3, 0.3, 9])
@pytest.mark.parametrize("middle", [(0, 0), (15, 47), (180, -30), (0, -62)])
def test_on_the_globe(middle, degrees):
    rng = np.random.default_rng(1)
    names = ("uniform", "tenths", "vertical", "horizontal", "diagonal", "circle", "one point")
    shapes = [xy / 4 for name in names for xy in family(name)]
    shapes += [*buildings(rng, False)[:40] % 45, *regular_polygons(), NOTHING]
    sets = PointSets.from_arrays([xy * degrees + middle for xy in shapes])

    def work():
        found = GlobeHulls(sets, DEGREES)
        return [found.corners.sources, *found.diameters, *found.areas_and_perimeters]

    assert_same_bits(work)


def test_real_layers(request, countries, boroughs):
    def tables():
        return [layer.hull.measure() for layer in (countries, boroughs)]

    expected = tables()
    request.getfixturevalue("vectorised")
    assert all(ours.equals(theirs) for ours, theirs in zip(tables(), expected))


GEOMETRIES = shapely.from_wkt(
    [
        "POINT (1 2)",
        "POINT Z (1 2 3)",
        "POINT EMPTY",
        "LINESTRING EMPTY",
        "POLYGON EMPTY",
        "MULTIPOLYGON EMPTY",
        "LINESTRING (0 0, 1 2)",
        "LINESTRING ZM (0 0 1 2, 1 2 3 4)",
        "POLYGON ((0 0, 9 0, 0 9, 0 0), (1 1, 2 1, 1 2, 1 1))",
        "MULTIPOINT ((3 4), EMPTY, (5 6))",
        "MULTILINESTRING M ((1 1 0, 2 2 0), (3 3 0, 4 5 0))",
        "MULTIPOLYGON (((0 0, 9 0, 0 9, 0 0), (1 1, 2 1, 1 2, 1 1)), ((9 9, 8 9, 9 8, 9 9)))",
        "MULTIPOLYGON (EMPTY, ((9 9, 8 9, 9 8, 9 9)))",
        "MULTIPOLYGON Z (((0 0 1, 1 0 1, 0 1 1, 0 0 1)), ((5 5 1, 6 5 1, 5 6 1, 5 5 1)))",
        "GEOMETRYCOLLECTION (POLYGON ((0 0, 1 0, 0 1, 0 0)), POINT (1 1))",
    ]
)
SPELLINGS = [
    each
    for options in ({"flavor": "iso"}, {}, {"include_srid": True}, {"byte_order": 0})
    for each in shapely.to_wkb(shapely.set_srid(GEOMETRIES, 4326), **options)
]


def assert_read_alike(geometries, runs_per_round):
    def work():
        try:
            sets, rings = read_wkb(packed(pa.array([b"skipped", *geometries]).slice(1)))
        except HullError as error:
            return [str(error)]
        return [sets.xy, sets.offsets, rings.offsets, rings.owners, rings.signs, rings.roles]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(wkb, "RUNS_PER_ROUND", runs_per_round)
        assert_same_bits(work)


@given(st.lists(st.sampled_from([None, *SPELLINGS]), max_size=30), st.integers(1, 4))
def test_any_mix_of_wkb(geometries, runs_per_round):
    assert_read_alike(geometries, runs_per_round)


@pytest.mark.parametrize("whole", SPELLINGS[: len(GEOMETRIES)], ids=range(len(GEOMETRIES)))
def test_damaged_wkb(whole):
    for at in range(min(len(whole), 30)):
        changed = (whole[:at] + bytes([byte]) + whole[at + 1 :] for byte in (0, 2, 8, 255))
        for damaged in (whole[:at], whole[: -at - 1], *changed):
            assert_read_alike([whole, damaged], 1)


def test_the_usual_layer_needs_no_loop_of_the_kernel(interpreted, monkeypatch):
    monkeypatch.setattr(vectorised, "FEWEST_POINTS", 100)
    for name in vectorised.entry.__all__:
        monkeypatch.delattr(entry, name)
    corners = np.random.default_rng(0).random((200, 2, 9, 2)) / 100 + 40
    sets, _ = read_wkb(packed(pa.array(shapely.to_wkb(shapely.multipolygons(corners)))))
    assert (batches.farthest_pairs(batches.hulls_of(sets))[0] > 0).all()
    assert (GlobeHulls(sets, DEGREES).diameters.lengths > 0).all()
