"""Installing the plugin over one that is running leaves nothing of the old one in use."""

import geopandas as gpd
import numpy as np
import pytest
import shapely


@pytest.mark.parametrize("manner", ["tidy", "untidy"])
def test_an_upgrade_leaves_no_old_module_or_dialog(qgis, tmp_path, manner):
    west = np.linspace(0, 50, 50_000)  # so many that the run is still going
    layer, output = tmp_path / "in.gpkg", tmp_path / "out.gpkg"
    gpd.GeoSeries(shapely.box(west, 0, west + 1, 1), crs=4326).to_file(layer)
    found = qgis.script("upgrade.py", manner, layer, output)
    if manner == "tidy":
        assert found["open_when_unloaded"] == ["another's"]
        assert found["modules_when_unloaded"] == []
    else:
        assert "gishull_qgis.kernel.entry" in found["modules_when_unloaded"]
    assert found["open"] == ["another's"]
    assert found["stale"] == []
    assert found["kernel"] == "gishull_qgis.kernel.entry"
    assert found["has_tools"]
    assert not output.exists()
