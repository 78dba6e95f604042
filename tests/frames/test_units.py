import geopandas as gpd
import matplotlib
import numpy as np
import pytest
import shapely

from gishull import HullError

matplotlib.use("agg")

METRES = {"km": 1000, "ft": 0.3048, "mi": 1609.344}
NAMES = {"km": "kilometres", "ft": "feet", "mi": "miles"}
LENGTHS = {"hull_perim", "diam_len", "min_width", "rect_len", "rect_width", "circ_rad", "own_perim"}
AREAS = {"hull_area", "rect_area", "own_area"}
CALLS = ["compute", "mcp", "diameter", "width", "rectangle", "circle", "measure", "compactness"]


@pytest.fixture
def plots():
    shapes = [shapely.box(10, 50, 10.02, 50.01), shapely.box(10.1, 50, 10.13, 50.04)]
    return gpd.GeoDataFrame({"day": [1, 2]}, geometry=shapes, crs=4326)


@pytest.mark.parametrize("units", METRES)
@pytest.mark.parametrize("method", [*CALLS, "running"])
@pytest.mark.filterwarnings("ignore:percent=95 leaves out")
def test_only_lengths_and_areas_change(plots, method, units):
    arguments = ["day"] if method == "running" else []
    call = getattr(plots.hull, method)
    usual, converted = call(*arguments), call(*arguments, units=units)
    assert (usual.attrs["units"], converted.attrs["units"]) == ("metres", NAMES[units])
    assert set(usual) & (LENGTHS | AREAS)
    for name in usual:
        if name in LENGTHS | AREAS:
            size = METRES[units] ** (2 if name in AREAS else 1)
            np.testing.assert_allclose(converted[name] * size, usual[name], rtol=1e-14)
        else:
            assert converted[name].equals(usual[name])


def test_an_unknown_unit_lists_the_four(plots):
    with pytest.raises(HullError, match=r"units='ha' is not known. Use one of: m, km, ft, mi"):
        plots.hull.compute(units="ha")


def test_a_plane_that_is_not_in_metres_takes_only_the_default(plots):
    with pytest.raises(HullError, match=r'in degrees. Use plane="local"'):
        plots.hull.measure(plane="native", units="km")
    bare = plots.set_crs(None, allow_override=True)
    with pytest.raises(HullError, match=r"in coordinate units. Set the layer's CRS"):
        bare.hull.compactness(units="ft")
    assert bare.hull.compute(plane="native", units="m").attrs["units"] == "coordinate units"


def test_plots_give_areas_in_the_unit():
    mile = gpd.GeoDataFrame(
        {"day": [1]}, geometry=[shapely.box(0, 0, 1609.344, 1609.344)], crs=32633
    )
    assert "1.00 mi²" in [each.get_text() for each in mile.hull.plot(units="mi").get_legend().texts]
    chart = mile.hull.plot_running("day", units="mi")
    assert (chart.get_ylabel(), chart.lines[0].get_ydata()[0]) == ("Hull area (mi²)", 1)
    matplotlib.pyplot.close("all")
