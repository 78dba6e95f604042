"""The table that the command prints on a real pseudo-terminal."""

import os
import re
import struct
import subprocess
from contextlib import suppress

import geopandas as gpd
import pytest
import shapely
from rich.cells import cell_len
from support.command import COMMAND, printed, squares
from support.paths import DATA
from support.platforms import needs_terminal

FIXES = DATA / "synthetic_gps_fixes.csv"

pytestmark = needs_terminal


def screen(width, *arguments, **environment):
    import fcntl
    import termios

    ours, theirs = os.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, width, 0, 0))
    environment = {**os.environ, "COLUMNS": "", **environment}
    output = b""
    with subprocess.Popen([*COMMAND, *arguments, "--quiet"], stdout=theirs, env=environment) as run:
        os.close(theirs)
        with suppress(OSError):  # how Linux says that the other end is closed
            while chunk := os.read(ours, 65536):
                output += chunk
    os.close(ours)
    assert run.returncode == 0
    return output.decode().replace("\r\n", "\n")


def columns_of(text):
    """Each column's cells and unit, from all panels of a table with no blank cell."""
    cells, units = {}, {}
    for panel in text.split("\n\n"):
        header, *lines = panel.splitlines()
        names = {match.end(): match[0] for match in re.finditer(r"\S+", header)}
        if lines[0].lstrip().startswith("("):
            units |= {
                names[each.end()]: each[1] for each in re.finditer(r"\((.+?)\)", lines.pop(0))
            }
        cells |= zip(names.values(), zip(*(line.split() for line in lines)), strict=True)
    return cells, units


def test_measure_fits_any_width_with_every_column_and_digit():
    arguments = "measure", DATA / "boroughs.zip", "--where", "BoroName <> 'Staten Island'"
    wide = screen(1000, *arguments)
    cells, units = columns_of(wide)
    assert "\n\n" not in wide
    piped = printed(*arguments)
    assert list(cells) == list(piped[0])
    for name in units:
        shown = [float(value.replace(",", "")) for value in cells[name]]
        assert shown == pytest.approx([float(row[name]) for row in piped], rel=1e-4)
    assert [units[name] for name in ("hull_area", "diam_len", "rect_azim", "circ_x")] == [
        "m²",
        "m",
        "degrees",
        "EPSG:2263",
    ]
    assert not {"hull_verts", "solidity", "Shape_Area"} & set(units)
    for width in (80, 40):
        text = screen(width, *arguments)
        assert max(map(len, text.splitlines())) <= width
        assert columns_of(text) == ({**cells, "#": ("1", "2", "3", "4")}, units)
        assert all("Manhattan" in panel for panel in text.split("\n\n"))


def test_each_panel_of_home_ranges_has_the_key_and_the_level():
    text = screen(60, "mcp", FIXES, "--by", "animal", "--percent", "50", "--percent", "95")
    assert {tuple(panel.split()[:3]) for panel in text.split("\n\n")} == {
        ("#", "animal", "percent")
    }
    units = columns_of(text)[1]
    assert (units["area_ha"], units["area_km2"]) == ("ha", "km²")


@pytest.mark.filterwarnings("ignore:'crs' was not provided")
def test_units_are_named_again_where_they_change(tmp_path):
    paths = [squares(tmp_path / f"{name}.fgb", 1) for name in "ab"]
    gpd.GeoSeries([shapely.box(0, 0, 1, 2)]).to_file(tmp_path / "c.fgb")
    lines = screen(200, "hull", *paths, tmp_path / "c.fgb", PYTHONIOENCODING="ascii").splitlines()
    assert len(lines) == 6
    assert lines[1].split() == ["(m2)", "(m)", "(m)"]
    assert lines[4].split() == ["(units2)", "(units)", "(units)"]


def test_a_cell_wider_than_the_screen_is_folded(tmp_path):
    name = "東京都" * 8
    text = screen(20, "hull", squares(tmp_path / "a.fgb", name=[name]))
    assert max(map(cell_len, text.splitlines())) <= 20
    assert name in text.replace("\n", "")


def test_the_numbers_of_a_column_share_their_decimals(tmp_path):
    path = squares(tmp_path / "a.gpkg", size=[753.11091, 1973.7], share=[0.5, 0.125])
    rows = [line.split() for line in screen(120, "hull", path).splitlines()[-2:]]
    assert [row[:2] for row in rows] == [["753.1", "0.500"], ["1,973.7", "0.125"]]
