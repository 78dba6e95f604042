"""What works without some of the libraries that gishull depends on."""

import subprocess
import sys

from support.paths import DATA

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
