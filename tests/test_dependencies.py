"""What works without some of the libraries that gishull depends on, or with old ones."""

import subprocess
import sys
from datetime import datetime

import geopandas as gpd
import pyarrow as pa
import pytest
from shapely import Point
from support.paths import DATA

import gishull
from gishull.files import libraries

NOT_OF_GEOPANDAS = ["click", "openpyxl", "pyarrow", "python_calamine", "rich", "sqlglot", "xlrd"]
NOT_OF_GEOPANDAS += ["xlsxwriter", "matplotlib", "dask", "scipy", "cython"]
EVERY_METHOD = """
import sys
sys.modules.update(dict.fromkeys(sys.argv[2:]))
import geopandas as gpd, pandas as pd, gishull

countries = gpd.read_file(sys.argv[1])[10:14]
fixes = countries.set_geometry(countries.boundary).get_coordinates()[::9]
fixes = gpd.GeoDataFrame(geometry=gpd.points_from_xy(fixes.x, fixes.y, crs=4326))
fixes = fixes.assign(animal=fixes.index % 2, day=[f"{k % 28 + 1}.3.2024" for k in fixes.index])
for name in (each for each in dir(fixes.hull) if not each.startswith(("_", "plot"))):
    layer, options = fixes, {"by": "animal"}
    if name in ("compactness", "chord"):
        layer, options = countries, {"by": "continent", "aggfunc": {"pop_est": "sum"}}
    if name == "running":
        options.update(order="day", window="7D")
    print(name, len(getattr(layer.hull, name)(**options)) > 0)
print("periods", len(fixes.hull.mcp(pd.Grouper(key="day", freq="W"))) > 0)
gishull.read
"""


def test_the_accessor_needs_only_geopandas():
    command = [sys.executable, "-c", EVERY_METHOD, DATA / "countries.shp", *NOT_OF_GEOPANDAS]
    done = subprocess.run(command, capture_output=True, text=True)
    has_rows = dict(line.split() for line in done.stdout.splitlines())
    assert {"compute", "overlap", "periods"} <= set(has_rows), done.stderr
    assert set(has_rows.values()) == {"True"}
    assert "gishull.read needs pyarrow" in done.stderr.splitlines()[-1]


@pytest.fixture
def pretend(monkeypatch):
    def with_version(library, version):
        def found(name, own=libraries.version_of):
            return version if name == library else own(name)

        for module in ("libraries", "readers.gdal.layer"):
            monkeypatch.setattr(f"gishull.files.{module}.version_of", found)

    return with_version


def test_an_old_gdal_is_named_where_it_would_misread(pretend, tmp_path):
    layer = gpd.GeoDataFrame({"seen": [datetime(2024, 5, 1)]}, geometry=[Point(1, 2)], crs=4326)
    layer.to_file(tmp_path / "times.gpkg")
    layer[["geometry"]].to_file(tmp_path / "plain.gml")
    pretend("GDAL", "3.9.1")
    assert len(gishull.read(DATA / "countries.shp")) == 177
    with pytest.raises(
        gishull.HullError, match=r"times .* needs GDAL 3.11 or later, and this is 3.9"
    ):
        gishull.read(tmp_path / "times.gpkg")
    with pytest.warns(gishull.HullWarning, match="GDAL 3.9.1 would not notice a file that is cut"):
        gishull.read(tmp_path / "plain.gml")


def test_kml_needs_the_driver_that_reads_all_of_it(monkeypatch, tmp_path):
    gpd.GeoSeries([Point(1, 2)], crs=4326).to_file(tmp_path / "a.kml", driver="KML")
    monkeypatch.setattr("pyogrio.list_drivers", lambda: {"KML": "rw"})
    with pytest.raises(gishull.HullError, match="needs GDAL's driver LIBKML"):
        gishull.read(tmp_path / "a.kml")


def test_an_old_pyarrow_is_named_where_it_cannot_read(pretend):
    table = pa.table({"lon": [1.0], "lat": [2.0], "name": pa.array(["a"], pa.string_view())})
    pretend("pyarrow", "16.1.0")
    with pytest.raises(gishull.HullError, match=r"needs pyarrow 18 or later, and this is 16.1.0"):
        gishull.to_arrow(table)
