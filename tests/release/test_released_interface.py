"""A program written against a release keeps working, and its report can still be read.

Each folder beside this file is named for a release's commit, and holds what that commit wrote.
Never edit those files: if a test here fails, it is the code that has broken a promise.
"""

import json
import shutil
from pathlib import Path

import pytest
from support.interface import describe, losses, sample_layer

import gishull

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def test_each_release_is_pinned():
    assert {"046c0f1", "d9fddb3"} <= {folder.name for folder in RELEASES}


@each_release
@pytest.mark.filterwarnings("ignore::gishull.HullWarning")
def test_nothing_released_is_gone_or_changed(release):
    released = json.loads((release / "interface.json").read_text())
    assert list(losses(released, json.loads(json.dumps(describe())))) == []


@pytest.mark.parametrize(
    ("current", "broken"),
    [
        ({"columns": ["a", "b"], "default": 1}, False),
        ({"columns": ["a", "new", "b"], "default": 1, "new": 2}, False),
        ({"columns": ["a"], "default": 1}, True),
        ({"columns": ["b", "a"], "default": 1}, True),
        ({"columns": ["a", "b"], "default": 2}, True),
        ({"columns": ["a", "b"]}, True),
    ],
)
def test_additions_pass_and_losses_fail(current, broken):
    assert any(losses({"f": {"columns": ["a", "b"], "default": 1}}, {"f": current})) == broken


@each_release
def test_a_released_report_is_resumed_with_all_its_keys(release, tmp_path, monkeypatch):
    """The batch that wrote the report is run again: one input done, one new and one damaged."""
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    sample_layer().to_file("in/done.gpkg")
    gishull.process("in", "out")
    sample_layer().to_file("in/new.gpkg")
    Path("in/damaged.csv").write_text("lon,lat\n10,50\n10,999\n")
    released = json.loads(Path(shutil.copy(release / "report.json", ".")).read_text())

    gishull.process("in", "out", skip_existing=True, report="report.json")

    current = json.loads(Path("report.json").read_text())
    assert current.keys() >= released.keys()
    assert len(current["inputs"]) == len(released["inputs"]) == 3
    for old, new in zip(released["inputs"], current["inputs"]):
        assert new.keys() >= old.keys()
        for key in ("layer", "status", "rows_in", "rows_out", "crs", "units"):
            assert new[key] == old[key]
        assert Path(new["input"]) == Path(old["input"])
        assert bool(new["error"]) == bool(old["error"])
