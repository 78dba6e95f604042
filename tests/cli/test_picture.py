"""`--plot` draws what the accessor draws."""

import geopandas as gpd
import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from support.command import gishull
from support.paths import DATA

from gishull import HullAccessor
from gishull.files.batch.picture import DOTS_PER_INCH

matplotlib.use("agg")
FIXES = DATA / "synthetic_gps_fixes.csv"


@pytest.mark.parametrize(
    ("command", "draw"),
    [
        ("hull --by animal --percent 95", lambda hull: hull.plot("animal", percent=95)),
        ("measure --dissolve --no-diameter", lambda hull: hull.plot(dissolve=True, diameter=False)),
        (
            "mcp --by animal --percent 50 --percent 95",
            lambda hull: hull.plot("animal", percent=[50, 95]),
        ),
        pytest.param(
            "mcp",
            lambda hull: hull.plot(percent=[95]),
            marks=pytest.mark.filterwarnings("ignore:The whole layer was taken as one group"),
        ),
        ("circle --by animal", lambda hull: hull.plot("animal", shape="circle")),
        ("diameter --by animal", lambda hull: hull.plot("animal", shape="diameter")),
        ("hull --by animal --panels", lambda hull: hull.plot("animal", panels=True)[0]),
        ("area_curve --by animal", lambda hull: hull.plot_area_curve("animal")),
        (
            "running --by animal --order timestamp --window 7D",
            lambda hull: hull.plot_running("timestamp", by="animal", window="7D"),
        ),
    ],
)
def test_the_same_figure_as_from_the_accessor(tmp_path, command, draw):
    gishull(*command.split(), FIXES, "--plot", tmp_path / "command.png")
    table = pd.read_csv(FIXES)
    points = gpd.points_from_xy(table.longitude, table.latitude, crs=4326)
    figure = draw(HullAccessor(gpd.GeoDataFrame(table, geometry=points))).figure
    figure.savefig(tmp_path / "accessor.png", dpi=DOTS_PER_INCH)
    pyplot.close(figure)
    np.testing.assert_array_equal(*map(pyplot.imread, sorted(tmp_path.glob("*.png"))))


@pytest.mark.parametrize("label", [None, "BoroName"])
def test_rows_are_named_as_in_python_over_a_background(tmp_path, boroughs, countries, label):
    flags = ["--background", DATA / "countries.shp", *(["--label", label] if label else [])]
    gishull("chord", DATA / "boroughs.zip", *flags, "--plot", tmp_path / "command.png")
    figure = boroughs.hull.plot(shape="chord", label=label, background=countries).figure
    figure.savefig(tmp_path / "accessor.png", dpi=DOTS_PER_INCH)
    pyplot.close(figure)
    np.testing.assert_array_equal(*map(pyplot.imread, sorted(tmp_path.glob("*.png"))))


@pytest.mark.parametrize("name", ["mcp", "eoo", "overlap", "rectangle", "width", "vertices"])
def test_the_legend_names_periods(tmp_path, name):
    gishull(name, FIXES, "--by", "timestamp:week", "--plot", tmp_path / "p.svg")
    assert "2025-W20" in (tmp_path / "p.svg").read_text()
