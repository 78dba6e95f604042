import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from geopandas.testing import assert_geodataframe_equal
from support import exact_reference
from support.hard_sets import FAMILIES, family

import gishull
from gishull import HullError, HullWarning
from gishull.frames import blocks

UTM = "EPSG:32633"
HULL_COLUMNS = ["hull_area", "hull_perim", "hull_verts", "diam_len"]
DIAMETER_COLUMNS = ["diam_len", "diam_azim", "diam_x1", "diam_y1", "diam_x2", "diam_y2"]
TRIANGLE = "POLYGON ((0 0, 4 0, 0 3, 0 0))"


def layer(*wkt, crs=UTM, **columns):
    with np.errstate(invalid="ignore"):
        return gpd.GeoDataFrame(columns, geometry=shapely.from_wkt(list(wkt)), crs=crs)


@pytest.mark.parametrize(
    "wkt",
    [
        "MULTIPOINT (0 3, 1 1, 4 0, 0 0)",
        "LINESTRING (0 3, 0 0, 4 0)",
        "LINEARRING (0 0, 0 3, 4 0, 0 0)",
        "POLYGON ((0 0, 4 0, 1 1, 0 3, 0 0))",
        "POLYGON ((0 0, 1 1, 1 0, 0 1, 0 0), (4 0, 0 3, 1 1, 4 0))",
        "POLYGON Z ((0 0 5, 4 0 6, 0 3 7, 0 0 5))",
        "MULTILINESTRING ((0 0, 4 0), EMPTY, (0 3, 1 1))",
        "MULTIPOLYGON (((0 0, 4 0, 1 1, 0 0)), ((0 3, 0 2, 1 1, 0 3)))",
        "GEOMETRYCOLLECTION (POINT EMPTY, POINT (0 3), GEOMETRYCOLLECTION (LINESTRING (0 0, 4 0)))",
    ],
)
def test_every_geometry_type(kernel, wkt):
    hull = layer(wkt).hull.compute().iloc[0]
    assert hull.geometry.wkt == TRIANGLE
    assert hull[HULL_COLUMNS].tolist() == [6, 12, 3, 5]
    line = layer(wkt).hull.diameter().iloc[0]
    assert line.geometry.wkt == "LINESTRING (0 3, 4 0)"
    assert line[DIAMETER_COLUMNS].tolist() == pytest.approx([5, 126.86989764584402, 0, 3, 4, 0])


@pytest.mark.parametrize("name", FAMILIES)
def test_hard_sets_in_one_layer(kernel, name):
    sets = family(name)
    result = gpd.GeoSeries(map(shapely.multipoints, sets)).hull.compute(plane="native")
    for xy, row in zip(sets, result.itertuples()):
        corners = xy[exact_reference.hull(xy)]
        assert shapely.get_coordinates(row.geometry)[: len(corners)].tobytes() == corners.tobytes()
        assert row.hull_verts == len(corners)
        assert row.hull_area == pytest.approx(exact_reference.area(xy), rel=1e-7, abs=1e-320)


def test_both_kernels_give_the_same_bits(request, countries):
    native, local = (countries.hull.compute(plane=plane) for plane in ("native", "local"))
    request.getfixturevalue("interpreted")
    result = countries.hull.compute(plane="native")
    pd.testing.assert_frame_equal(result.to_wkb(), native.to_wkb(), check_exact=True)
    # On the globe, the points that are added in drawing may differ.
    result, local = (each.drop(columns="geometry") for each in (countries.hull.compute(), local))
    pd.testing.assert_frame_equal(result, local, check_exact=True)


@pytest.mark.parametrize("by", [None, "continent"])
def test_results_do_not_depend_on_blocks_or_order(monkeypatch, countries, by):
    expected = countries.hull.compute(by).to_wkb()
    monkeypatch.setattr(blocks, "BLOCK_VERTICES", 500)
    shuffled = countries.set_geometry(countries.reverse()).sample(frac=1, random_state=1)
    result = shuffled.hull.compute(by).sort_index().to_wkb()
    pd.testing.assert_frame_equal(result, expected, check_exact=True)


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(["b", "a", "b"], name="label"),
        pd.MultiIndex.from_tuples([(1, "x"), (1, "x"), (0, "y")], names=["n", None]),
    ],
)
def test_rows_keep_index_order_and_attributes(index):
    frame = layer(TRIANGLE, None, "POLYGON EMPTY", kind=pd.Categorical(list("pqp")))
    frame = frame.rename_geometry("shape").assign(count=pd.array([1, None, 3])).set_axis(index)
    frame.attrs["source"] = "survey"
    before = frame.copy()
    result = frame.hull.compute()
    assert list(result) == ["kind", "shape", "count", *HULL_COLUMNS]
    assert (result.geometry.name, result.crs) == ("shape", frame.crs)
    assert result.attrs == {"source": "survey", "units": "metres"}
    pd.testing.assert_frame_equal(result[["kind", "count"]], frame[["kind", "count"]])
    assert result.geometry.isna().tolist() == [False, True, True]
    assert result[HULL_COLUMNS].iloc[1:].isna().all(axis=None)
    result.iloc[0, 2] = 99
    assert_geodataframe_equal(frame, before)
    assert frame.attrs == {"source": "survey"}


def test_a_geoseries():
    series = gpd.GeoSeries.from_wkt([TRIANGLE] * 2, index=[7, 7], crs=UTM)
    result = series.hull.diameter()
    assert list(result) == ["geometry", *DIAMETER_COLUMNS]
    assert (result.index.tolist(), result.crs) == ([7, 7], series.crs)


def test_other_columns_stay_whatever_their_names():
    frame = layer(TRIANGLE)
    frame["centre"] = frame.centroid
    frame[3] = "three"
    frame.insert(0, "twin", 1)
    frame.insert(0, "twin", 2, allow_duplicates=True)
    result = frame.hull.compute()
    assert list(result) == ["twin", "twin", "geometry", "centre", 3, *HULL_COLUMNS]
    assert result["centre"].crs == frame.crs


def test_a_column_of_the_same_name_is_kept_under_a_numbered_one():
    frame = layer(TRIANGLE, HULL_AREA=["old"], hull_are_1=["other"], diam_len=[1])
    with pytest.warns(HullWarning, match="'HULL_AREA' is now 'HULL_ARE_2'") as caught:
        row = frame.hull.compute().iloc[0]
    assert [warning.filename for warning in caught] == [__file__]
    assert row[["HULL_ARE_2", "hull_are_1", "diam_len_1", "hull_area"]].tolist() == [
        "old",
        "other",
        1,
        6,
    ]


@pytest.mark.parametrize("crs", [UTM, "EPSG:4326", "EPSG:3857", None])
@pytest.mark.parametrize("options", [{}, {"by": "key"}, {"by": ["key", "key"]}, {"dissolve": True}])
def test_an_empty_frame(kernel, crs, options):
    full = layer("LINESTRING (500 5, 501 6)" if crs is None else TRIANGLE, crs=crs, key=[1])
    for method in ("compute", "diameter"):
        empty = getattr(full.iloc[:0].hull, method)(**options)
        assert len(empty) == 0
        assert empty.crs == full.crs
        assert empty.dtypes.equals(getattr(full.hull, method)(**options).dtypes)


@pytest.mark.parametrize("plane", ["native", "local", "EPSG:32634"])
def test_only_missing_geometries(plane):
    for method in ("compute", "diameter"):
        result = getattr(layer(None, "POINT EMPTY").hull, method)(plane=plane)
        assert result.isna().all(axis=None)
        assert len(result) == 2


def test_unusable_vertices_are_skipped_with_one_warning(kernel, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_VERTICES", 8)
    spoiled = "LINESTRING (0 0, NaN 1, 4 0, 1 Inf, 0 3, 1e101 0)"
    frame = layer(TRIANGLE, *[spoiled] * 6, "LINESTRING (NaN NaN, Inf 1)").set_axis(
        list("abcdefgh")
    )
    for options in ({"dissolve": True}, {}):
        with pytest.warns(HullWarning, match="20, in row 'b', row 'c', .* and 2 more") as caught:
            result = frame.hull.compute(**options)
        assert len(caught) == 1
        assert result.hull_area.iloc[0] == 6
    assert result.geometry.to_wkt().iloc[:7].tolist() == [TRIANGLE] * 7
    assert result.iloc[7].isna().all()


def test_a_layer_of_single_points_gets_advice():
    with pytest.warns(HullWarning, match=r"by=.*dissolve=True"):
        result = layer("POINT (1 2)", None, "POINT (3 4)").hull.compute()
    assert result.geometry.iloc[2].wkt == "POINT (3 4)"


class TestDegenerate:
    frame = layer("POINT (1 2)", TRIANGLE, "LINESTRING (0 0, 1 0, 2 0)", None).set_axis(
        list("abcd")
    )

    def test_keep(self):
        result = self.frame.hull.compute()
        assert result.geometry.to_wkt().tolist()[:3] == [
            "POINT (1 2)",
            TRIANGLE,
            "LINESTRING (0 0, 2 0)",
        ]
        assert result[HULL_COLUMNS].iloc[[0, 2]].values.tolist() == [[0, 0, 1, 0], [0, 4, 2, 2]]
        lines = self.frame.hull.diameter()
        assert lines.geom_type.tolist()[:3] == ["Point", "LineString", "LineString"]
        assert lines.diam_azim.iloc[[0, 2]].tolist() == [0, 90]

    def test_null(self):
        result = self.frame.hull.compute(degenerate="null")
        assert result.geometry.isna().tolist() == [True, False, True, True]
        assert result.diam_len.tolist()[:3] == [0, 5, 2]

    def test_drop(self):
        result = self.frame.hull.compute(degenerate="drop")
        assert result.index.tolist() == ["b", "d"]
        assert (result.geometry["b"].wkt, result.hull_area["b"]) == (TRIANGLE, 6)

    def test_raise(self):
        with pytest.raises(HullError, match=r"row 'a', row 'c'. Use degenerate="):
            self.frame.hull.compute(degenerate="raise")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"degenerate": "skip"}, "keep, null, drop, raise"),
        ({"plane": "flat"}, "auto, native, local"),
        ({"plane": None}, "auto, native, local"),
        ({"dissolve": "key"}, "use by="),
        ({"by": "key", "dissolve": True}, "only one"),
    ],
)
def test_wrong_options(options, message):
    with pytest.raises(HullError, match=message):
        layer(TRIANGLE, key=[1]).hull.compute(**options)


def test_a_frame_with_no_geometry():
    with pytest.raises(HullError, match="set_geometry"):
        gpd.GeoDataFrame({"a": [1]}).hull.compute()


def test_plain_frames_keep_their_column_called_hull():
    assert pd.DataFrame({"hull": ["steel"]}).hull.tolist() == ["steel"]


def test_public_errors():
    assert issubclass(gishull.HullError, ValueError)
    assert issubclass(gishull.HullWarning, UserWarning)


@pytest.mark.parametrize(
    "odd", [None, "POINT EMPTY", "POLYGON EMPTY", "MULTIPOINT (7 8)", "LINESTRING (7 8, 9 9)"]
)
def test_one_odd_row_among_many_points(odd):
    geometries = shapely.points(np.random.default_rng(0).random((1000, 2)))
    geometries[501] = shapely.from_wkt(odd)
    hull = gpd.GeoSeries(geometries).hull.compute(dissolve=True, plane="native").geometry[0]
    assert hull.equals(shapely.convex_hull(shapely.geometrycollections(geometries)))
