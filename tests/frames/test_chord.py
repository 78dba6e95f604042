import signal
import threading
import time
import warnings
from functools import partial

import geopandas as gpd
import numpy as np
import pytest
import shapely
from pyproj import Geod, Proj
from shapely import MultiPolygon, Polygon, box
from support.chord_reference import KINDS, exact_chord, on_a_grid, seeded_polygons, star, tilted

import gishull
from gishull import HullError, HullWarning
from gishull.core import progress, threads
from gishull.kernel import entry

GEOD = Geod(ellps="WGS84")
UTM = 32633
COLUMNS = ["chord_len", "chord_azim", "cross_len"]
ELL = box(0, 0, 1000, 1000) - box(100, 100, 1000, 1000)


def chords(shapes, crs=UTM, **options):
    plane = "native" if crs == UTM else "auto"
    return gpd.GeoSeries(shapes, crs=crs).hull.chord(**{"plane": plane, **options})


def assert_inside(shapes, lines, margin):
    assert shapely.covers(shapely.buffer(np.asarray(shapes), margin), np.asarray(lines)).all()


def test_published_answers(kernel):
    result = chords([ELL, box(0, 0, 10, 10) - box(4, 4, 6, 6)])
    assert list(result.columns) == ["geometry", *COLUMNS]
    assert result.chord_len.round(3).tolist() == [1006.154, 12.019]
    assert result.geometry[0].distance(shapely.Point(100, 100)) < 1e-12


@pytest.mark.parametrize("kind", KINDS)
def test_it_is_the_longest_by_brute_force_in_fractions(kind):
    shapes = seeded_polygons(kind, 14)
    along, across = chords(shapes), chords(shapes, across=True)
    for shape, found in zip(shapes, along.itertuples(), strict=True):
        length, crossings = exact_chord(shape)
        assert found.chord_len == pytest.approx(length, abs=1e-8)
        assert min(abs(found.cross_len - each) for each in crossings) < 1e-8
    assert along[COLUMNS].equals(across[COLUMNS])
    for result, column in ((along, "chord_len"), (across, "cross_len")):
        assert_inside(shapes, result.geometry, 1e-7)
        np.testing.assert_allclose(result.length, result[column], rtol=1e-14)
    ways = [np.diff(each.get_coordinates().to_numpy() @ [1, 1j])[::2] for each in (along, across)]
    np.testing.assert_allclose(np.cos(np.angle(ways[0] / ways[1])), 0, atol=1e-8)
    np.testing.assert_allclose(
        np.sin(np.radians(along.chord_azim) + np.angle(ways[0]) - np.pi / 2), 0, atol=1e-9
    )


def larger_polygons():
    random = np.random.default_rng(3)
    grids = [on_a_grid(random, 11) for _ in range(3)]
    return [*grids, tilted(grids[0], random), star(random, 150), star(random, 150, 0.1)]


def test_the_search_finds_what_trying_every_pair_finds(monkeypatch):
    shapes = larger_polygons()
    searched = chords(shapes)
    monkeypatch.setattr(gishull.kernel, "active", entry)
    assert chords(shapes).equals(searched)
    monkeypatch.setattr("gishull.kernel.chords.search.FEW_VERTICES", 10**6)
    np.testing.assert_allclose(chords(shapes).chord_len, searched.chord_len, atol=1e-8, rtol=0)


def rewritten(shape, random):
    """With its rings reversed or not, started elsewhere, and the holes in another order."""
    rings = []
    for ring in shapely.get_rings(shape):
        xy = shapely.get_coordinates(ring)[:-1][:: random.choice([1, -1])]
        rings.append(np.repeat(np.roll(xy, random.integers(len(xy)), axis=0), 2, axis=0))
    return Polygon(rings[0], [rings[k] for k in 1 + random.permutation(len(rings) - 1)])


@pytest.mark.parametrize("across", [False, True])
def test_ties_are_settled_by_the_geometry_alone(across):
    random = np.random.default_rng(0)
    shapes = [ELL, box(0, 0, 4, 4), box(0, 0, 10, 10) - box(4, 4, 6, 6), *larger_polygons()]
    wanted = chords(shapes, across=across)
    for _ in range(3):
        assert chords([rewritten(each, random) for each in shapes], across=across).equals(wanted)
    twins = [box(0, 0, 3, 4), box(10, 0, 14, 3)]
    lines = chords([MultiPolygon(twins), MultiPolygon(twins[::-1])]).geometry
    assert lines.to_wkt().tolist() == ["LINESTRING (0 0, 3 4)"] * 2


@pytest.mark.parametrize("crs", [UTM, 4326])
def test_a_convex_polygon_has_its_diameter(lakes, crs):
    hulls = gpd.GeoSeries(lakes.geometry[:50].convex_hull.scale(0.001, 0.001), crs=4326)
    hulls = hulls.set_crs(crs, allow_override=True)
    options = {"plane": "native"} if crs == UTM else {}
    found, wanted = hulls.hull.chord(**options), hulls.hull.diameter(**options)
    np.testing.assert_allclose(found.chord_len, wanted.diam_len, rtol=1e-9)
    np.testing.assert_allclose(found.chord_azim, wanted.diam_azim)
    assert found.geometry.equals(wanted.geometry)


def test_a_line_passes_where_holes_touch_but_not_from_part_to_part():
    holes = box(4, 0, 5, 1).union(box(5, 1, 6, 2)).buffer(0)
    channel = box(0, -0.25, 10, 2.25) - holes
    assert chords([channel]).chord_len[0] == pytest.approx(exact_chord(channel)[0])
    assert chords([channel]).geometry[0].distance(shapely.Point(5, 1)) < 1e-12
    corner_to_corner = MultiPolygon([box(0, 0, 1, 1), box(1, 1, 3, 3)])
    assert chords([corner_to_corner]).chord_len[0] == 8**0.5


def test_the_longest_line_may_be_in_a_part_that_is_not_the_widest():
    result = chords([MultiPolygon([ELL, box(2000, 0, 3100, 10)])]).iloc[0]
    assert result.chord_len == np.hypot(1100, 10)
    assert result.cross_len == pytest.approx(10, rel=1e-4)


def test_groups_are_united_and_other_rows_are_kept(kernel):
    shapes = [
        box(0, 0, 2, 3),
        box(2, 0, 4, 3),
        shapely.Point(0, 0),
        Polygon([(0, 0), (2, 2), (2, 0), (0, 2)]),
    ]
    with pytest.warns(HullWarning) as caught:
        result = chords(shapes, by=np.array([1, 1, 2, 3]), units="km")
    assert ["row 2" in str(caught[0].message), "row 3" in str(caught[1].message)] == [True, True]
    np.testing.assert_array_equal(result.chord_len, [0.005, np.nan, 0.002])
    assert result.geometry.isna().tolist() == [False, True, False]


@pytest.mark.parametrize("crs", [UTM, 4326])
@pytest.mark.parametrize("shapes", [[], [None]])
@pytest.mark.filterwarnings("ignore:There is no polygon")
def test_a_layer_with_no_polygon(crs, shapes):
    assert chords(shapes, crs)[COLUMNS].isna().sum().tolist() == [len(shapes)] * 3


def test_wrong_input_is_refused():
    with pytest.raises(HullError, match="across='yes' is not True or False"):
        chords([ELL], across="yes")
    with pytest.raises(HullError, match="beyond 90 degrees, in row 1"):
        chords([box(0, 0, 1, 1), box(0, 80, 1, 100)], 4326)


def on_the_globe(shape, lon, lat, metres):
    """A shape of a unit's size, from a gnomonic plane about this place. Its edges are geodesic."""
    plane = f"+proj=gnom +lon_0={lon} +lat_0={lat} +R={GEOD.a / metres}"
    to_degrees = partial(Proj(plane), inverse=True)
    return shapely.transform(shape, to_degrees, interleaved=False), to_degrees


def longest_on_the_ground(shape, to_degrees):
    """Of the lines through two vertices, as shapely clips them in the gnomonic plane."""
    xy = np.unique(shapely.get_coordinates(shape), axis=0)
    a, b = xy[np.array(np.triu_indices(len(xy), 1))]
    way = 9 * (b - a) / np.hypot(*(b - a).T)[:, None]
    lines = shapely.linestrings(np.stack([a - way, a + way], axis=1))
    inside = shapely.get_parts(shapely.intersection(lines, shape.buffer(1e-9, join_style="mitre")))
    start, end = (shapely.get_coordinates(shapely.get_point(inside, k)).T for k in (0, -1))
    return GEOD.inv(*to_degrees(*start), *to_degrees(*end))[2].max()


@pytest.mark.parametrize("metres", [300, 3e4, 5e5, 3e6])
@pytest.mark.parametrize("place", [(20, 45), (-70, -3), (180, -60), (30, 90)])
def test_on_the_globe_it_is_the_longest_in_a_gnomonic_plane(place, metres):
    for shape in seeded_polygons("star", 4) + seeded_polygons("holes", 3):
        lake, to_degrees = on_the_globe(shape, *place, metres)
        found = chords([lake], 4326, edges="geodesic").iloc[0]
        wanted = longest_on_the_ground(shape, to_degrees)
        assert found.chord_len == pytest.approx(wanted, rel=1e-6)


@pytest.mark.parametrize("place", [(20, 45), (180, -60), (30, 90), (-100, -89.9)])
def test_a_lake_has_the_same_lines_anywhere(place):
    shape = shapely.affinity.rotate(box(-1, -0.7, 1, 0.7) - box(-0.7, -0.4, 1, 0.7), 20)
    shape -= shapely.Point(-0.7, -0.8).buffer(0.05, 2)
    shape = shapely.affinity.translate(shape, 0.2, 0.6)  # so that it holds the place itself
    about = f"+proj=aeqd +lon_0={place[0]} +lat_0={place[1]} +ellps=WGS84"
    flat = gpd.GeoSeries([shapely.affinity.scale(shape, 9e3, 9e3, origin=(0, 0))], crs=about)
    lake = flat.segmentize(100).to_crs(4326)
    for across in (False, True):
        found, wanted = (each.hull.chord(across=across, edges="geodesic") for each in (lake, flat))
        assert found[COLUMNS[::2]].iloc[0].tolist() == pytest.approx(
            wanted[COLUMNS[::2]].iloc[0].tolist(), abs=1
        )
        drawn = found.geometry.segmentize(1e-3).to_crs(about)
        assert wanted.buffer(2).covers(drawn)[0]
        assert drawn.length[0] == pytest.approx(wanted.length[0], abs=2)


@pytest.mark.parametrize("crs", [4326, 3857])
def test_a_shape_that_is_cut_at_the_antimeridian_is_one_shape(crs):
    whole = box(-2, 60, 1, 61).union(box(0, 60.5, 3, 62)) - box(-0.3, 60.6, 0.2, 60.8)
    halves = [(box(-9, 0, 0, 80), 180), (box(0, 0, 9, 80), -180)]
    cut = shapely.union_all(
        [shapely.affinity.translate((whole & half).buffer(0), x) for half, x in halves]
    )
    found, wanted = (
        gpd.GeoSeries([each], crs=4326).to_crs(crs).hull.chord() for each in (cut, whole)
    )
    np.testing.assert_allclose(found[COLUMNS], wanted[COLUMNS], rtol=1e-5)
    assert found.geom_type[0] == "MultiLineString"


def test_both_kernels_give_the_same_numbers_on_the_globe(lakes, request):
    some = lakes[:12].make_valid()
    compiled = some.hull.chord()
    request.getfixturevalue("vectorised")
    assert some.hull.chord()[COLUMNS].equals(compiled[COLUMNS])


def test_a_polar_cap_is_crossed_over_its_pole():
    result = chords([box(-180, 80, 180, 90)], 4326).iloc[0]
    across_the_pole = 2 * GEOD.inv(0, 80, 0, 90)[2]
    assert [result.chord_len, result.cross_len] == pytest.approx([across_the_pole] * 2, rel=1e-5)


@pytest.mark.filterwarnings("ignore:Invalid polygons")
@pytest.mark.parametrize("across", [False, True])
@pytest.mark.parametrize("plane", ["auto", 6933])
def test_lines_stay_within_real_shapes_on_the_map(countries, lakes, across, plane):
    shapes = np.append(countries.geometry, lakes.geometry[::5])
    shapes = gpd.GeoSeries(shapely.make_valid(shapes, method="structure"), crs=4326)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The edge of the plane")
        result, diameters = (
            shapes.hull.chord(across=across, plane=plane),
            shapes.hull.diameter(plane=plane),
        )
    assert (result.chord_len <= diameters.diam_len * (1 + 1e-5)).all()
    assert (result.cross_len <= result.chord_len * (1 + 1e-5)).all()
    tolerance = np.maximum(1, 1e-5 * diameters.diam_len) / 111e3
    stretch = 1 / np.cos(np.radians(shapes.bounds[["miny", "maxy"]].abs().max(axis=1).clip(0, 85)))
    assert_inside(shapes, result.geometry, 1.5 * tolerance * stretch)


@pytest.mark.parametrize(("name", "crs"), [("Antarctica", 3031), ("Russia", 3995)])
def test_a_polar_projection_has_no_cut_in_the_way(countries, name, crs):
    country = countries[countries.name == name].segmentize(0.1)
    healed = country.to_crs(crs).buffer(0.01, join_style="mitre").hull.chord(plane="native")
    assert country.hull.chord(plane=crs).chord_len.item() == pytest.approx(
        healed.chord_len.item(), rel=1e-5
    )
    assert country.hull.chord().chord_len.item() == pytest.approx(healed.chord_len.item(), rel=0.1)


@pytest.mark.parametrize(
    "ocean",
    [box(-180, -10, 180, 10), box(-180, -60, 180, 90), box(-180, -90, 180, 90) - box(0, 0, 9, 9)],
)
def test_a_polygon_in_no_hemisphere_keeps_its_row(ocean):
    with pytest.warns(HullWarning, match="fits in no hemisphere: row 0"):
        result = chords([ocean, box(0, 0, 1, 1)], 4326)
    assert result.chord_len.isna().tolist() == result.geometry.isna().tolist() == [True, False]


@pytest.fixture
def needles(monkeypatch):
    """Shores whose search takes some seconds, and says so at once."""
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "REPORT_SECONDS", 0)
    return gpd.GeoSeries([star(np.random.default_rng(0), 30_000, 0.3)] * 4, crs=UTM)


def test_a_long_search_shows_its_progress_on_a_terminal(needles, capsys, monkeypatch):
    needles[:1].hull.chord(plane="native")
    assert capsys.readouterr().err == ""
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    needles[:1].hull.chord(plane="native")
    *shown, wiped, _ = capsys.readouterr().err.split("\r")
    shares = [int(line.split()[-1].rstrip("%")) for line in shown[1:]]
    assert shares == sorted(shares)
    assert shares[0] < shares[-1] <= 100
    assert wiped.isspace()


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="needs POSIX signals")
@pytest.mark.parametrize("cores", [1, 2])
def test_ctrl_c_stops_the_search_on_every_thread(needles, monkeypatch, cores):
    monkeypatch.setattr(threads, "cores", lambda: cores)
    shares = []

    def press_once(share):
        shares.append(share)
        if len(shares) == 1:
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        time.sleep(0.05)

    monkeypatch.setattr(
        "gishull.frames.progress.watched_by", lambda _: progress.watched_by(press_once)
    )
    # A test run that was started in the background inherits a handler that ignores the signal.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        needles.hull.chord(plane="native")
    signal.signal(signal.SIGINT, inherited)
    assert max(shares) < 0.9
