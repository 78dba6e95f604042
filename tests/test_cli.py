import io
import subprocess
import sys

import geopandas as gpd
import pandas as pd
import pytest
from conftest import DATA


def gishull(*arguments):
    command = [sys.executable, "-m", "gishull", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_a_table_in_a_pipe(countries):
    table = pd.read_csv(io.StringIO(gishull("diameter", DATA / "countries.shp").stdout))
    assert table.diam_len.tolist() == pytest.approx(countries.hull.diameter().diam_len.tolist())


def test_a_file_is_written_once(tmp_path, countries):
    arguments = "hull", DATA / "countries.shp", "--by", "continent", "-o", tmp_path / "out.gpkg"
    assert gishull(*arguments).returncode == 0
    written = gpd.read_file(tmp_path / "out.gpkg")
    assert written.hull_area.tolist() == countries.hull.compute("continent").hull_area.tolist()
    assert "--overwrite" in gishull(*arguments).stderr
