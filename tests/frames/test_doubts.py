"""Warnings of rows that may not belong in a group. The line that each gives must remove them."""

import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
import shapely
from support.marked_rows import MARKED, marked_fixes
from support.partitions import partitioned, points

from gishull import HullWarning


def warned(work):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", HullWarning)
        work()
    return [str(each.message) for each in caught]


@pytest.mark.parametrize("columns", MARKED.values(), ids=MARKED)
def test_marked_rows_stay_until_the_given_line_is_run(columns):
    scope = {"gdf": marked_fixes(columns)}
    with pytest.warns(HullWarning, match=r": 1, first row 3\. They were kept") as caught:
        assert scope["gdf"].hull.compute("animal").hull_area.item() == 35
    exec(str(caught[0].message).split(" use ")[1], scope)
    assert scope["gdf"].index.tolist() == [0, 1, 2]
    assert scope["gdf"].hull.compute("animal").hull_area.item() == 6


@pytest.mark.parametrize("operation", ["mcp", "eoo", "overlap", "area_curve", "diameter"])
def test_every_grouped_result_warns_on_dask_too(operation):
    layer = marked_fixes(MARKED["absent"])
    (message,) = warned(lambda: getattr(layer.hull, operation)("animal"))
    assert message.startswith("Rows that record an absence: 1")
    lazy = getattr(partitioned(layer).hull, operation)("animal")
    assert warned(lambda: lazy.compute(scheduler="sync")) == [message]


def test_a_result_for_each_row_has_no_such_warning():
    layer = marked_fixes(MARKED["absent"])
    assert not warned(layer.set_geometry(layer.buffer(1)).hull.compute)


@pytest.mark.parametrize("name", ["individual-local-identifier", "species", "scientificName"])
def test_several_animals_taken_as_one(name):
    layer = marked_fixes({name: list("aabb")}).drop(columns="animal")
    for method in (layer.hull.mcp, layer.hull.eoo, layer.hull.area_curve):
        (message,) = warned(method)
        assert message.endswith(f"For a result for each, use by={name!r}.")
    assert not warned(layer[:2].hull.mcp)
    assert not warned(lambda: layer.hull.mcp(name))
    assert not warned(lambda: layer.hull.compute(dissolve=True))


@pytest.mark.parametrize("cuts", [(), (0.5,), (0.25, 0.5, 0.75)])
def test_several_animals_in_partitions_of_their_own(cuts):
    layer = marked_fixes({"species": list("aabb")})
    lazy = partitioned(layer, cuts).hull
    for result in (lazy.mcp(), lazy.mcp(percent=100), lazy.eoo()):
        assert {*warned(partial(result.compute, scheduler="sync"))} == {*warned(layer.hull.mcp)}


def test_a_level_that_trims_polygons():
    layer = marked_fixes({})
    layer.geometry = layer.buffer(1)
    (message,) = warned(lambda: layer.hull.mcp("animal", percent=[50, 100]))
    assert message.startswith("percent=50 leaves out the polygons' outermost vertices")
    assert not warned(lambda: layer.hull.mcp("animal", percent=100))


def test_a_fix_with_no_position_is_called_that():
    layer = points([[5e5, 0], [np.nan, np.nan], [5e5, 1]], animal=["a"] * 3)
    (message,) = warned(lambda: layer.hull.mcp("animal"))
    assert message.startswith("Points with no position, such as failed fixes, were skipped: 1")
    layer.geometry = pd.Series([shapely.LineString([[5e5, 0], [np.inf, 0]])] * 3)
    assert "NaN, infinite" in warned(layer.hull.compute)[0]
