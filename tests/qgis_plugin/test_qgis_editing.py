"""Editing in place, layers that are being edited, and the names and styles that a user chose."""

import geopandas as gpd
import numpy as np
import pytest

PLOTS = [
    "POLYGON ((0 0, 4 0, 4 1, 1 1, 1 4, 0 4, 0 0))",
    "POLYGON ((0 0, 6 8, 6 0, 0 8, 0 0))",  # which is not valid
    "POLYGON ((0 0, 1 1, 2 2, 0 0))",
]


@pytest.fixture(scope="module")
def seen(qgis, tmp_path_factory):
    folder = tmp_path_factory.mktemp("editing")
    plots = gpd.GeoSeries.from_wkt(PLOTS, crs=32633)
    gpd.GeoDataFrame({"name": list("abc")}, geometry=plots).to_file(folder / "plots.gpkg")
    return qgis.script("as_an_analyst.py", folder / "plots.gpkg", folder)


@pytest.mark.parametrize(
    ("tool", "areas"),
    [("hull", [11.5, 0, 0]), ("rectangle", [16, 48, 0]), ("circle", [7, 25 * np.pi, 0])],
)
def test_an_edit_in_place_changes_only_the_selected_geometries(seen, tool, areas):
    edit = seen[tool]
    assert (edit["ok"], edit["count"]) == (True, 5)
    attributes, found = zip(*edit["saved"].values())
    assert attributes == ([1, "a"], [2, "b"], [3, "c"])
    assert found == pytest.approx(areas, rel=0.01)
    assert ("no polygon (1) keep the geometry" in edit["log"]) == (tool != "circle")
    assert "GROUP_BY" not in edit["parameters"]


def test_only_polygons_are_edited_in_place(seen):
    assert (seen["editing"], seen["edits_lines"]) == (["circle", "hull", "rectangle"], False)


def test_a_failed_edit_keeps_the_users_own_edits(seen):
    edit = seen["failed"]
    assert "No feature was changed" in edit["log"]
    assert (edit["count"], edit["saved"]["1"][1]) == (5, 7)


def test_unsaved_features_are_rows_like_any_other(seen):
    hulls, scores, corners = seen["unsaved"]
    assert hulls == scores == [0, 0, 1, 2, 3]
    assert 0 in corners


def test_the_users_name_and_style_stand(seen):
    assert seen["named"] == [["my hulls", "#1f77b4", "Diameter (m)"]]
    assert [each[1:] for each in seen["styled"]] == [["#123456", "Diameter (m)"]] * 2


def test_iterating_numbers_the_layers(seen):
    names = [each[0] for each in seen["iterated"]]
    assert names == ["Convex hull", "Convex hull (2)", "Convex hull (3)"]
