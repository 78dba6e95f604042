"""QGIS ids and parameters stay as released, so that saved models and scripts keep working."""

import json

import geopandas as gpd
import pandas as pd
import pytest
from support.interface import losses
from support.paths import DATA
from test_released_interface import each_release

# What the first release's model asks of each tool, as the accessor's method and options. Each
# later release has that in its calls.json.
FIRST_MODEL = {
    "hull": ("compute", {"by": "animal", "percent": 95, "algorithm": "chan", "plane": "local"}),
    "diameter": ("diameter", {"dissolve": True}),
    "width": ("width", {"by": "animal", "plane": "native"}),
    "rectangle": ("rectangle", {"by": "animal", "minimize": "width"}),
    "circle": ("circle", {"by": "animal", "plane": 32633}),
    "measure": ("measure", {"by": "animal"}),
    "vertices": ("vertices", {"by": "animal"}),
    "running": ("running", {"by": "animal", "order": "timestamp", "window": "7D"}),
}


def calls_of(release):
    if release.name == "046c0f1":
        return FIRST_MODEL
    calls = json.loads((release / "calls.json").read_text())
    return {tool: call["accessor"] for tool, call in calls.items()}


@each_release
def test_no_tool_or_parameter_is_gone_or_changed(qgis, release):
    released = json.loads((release / "qgis_tools.json").read_text())
    assert list(losses(released, qgis.script("describe_tools.py"))) == []


@each_release
@pytest.mark.filterwarnings("ignore:Every row is a single point")
def test_a_released_model_of_every_tool(qgis, release, tmp_path):
    table = pd.read_csv(DATA / "synthetic_gps_fixes.csv")
    points = gpd.points_from_xy(table.longitude, table.latitude, crs=4326)
    fixes = gpd.GeoDataFrame(table, geometry=points)
    fixes.to_file(tmp_path / "fixes.gpkg")
    calls = calls_of(release)
    outputs = {f"{tool}:result": tmp_path / f"{tool}.gpkg" for tool in calls}

    qgis.process(release / "every_tool.model3", layer=tmp_path / "fixes.gpkg", **outputs)

    for tool, (method, options) in calls.items():
        expected = getattr(fixes.hull, method)(**options).select_dtypes("number")
        result = gpd.read_file(tmp_path / f"{tool}.gpkg")
        for name, values in expected.items():
            assert result[name].tolist() == pytest.approx(values.tolist(), nan_ok=True), (
                tool,
                name,
            )
