"""What differs on Windows, on macOS and in Python 3.14, brought about on any system."""

import csv
import os
import shutil
import subprocess
import sys
import unicodedata
import warnings
import zipfile
from contextlib import contextmanager
from datetime import datetime, timedelta, timezone
from pathlib import Path
from types import SimpleNamespace
from zoneinfo import ZoneInfo

import geopandas as gpd
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pytest
from support.command import SQUARE, contents, printed, squares
from support.platforms import refuse_links

from gishull import process
from gishull.files.batch.recording import recording
from gishull.files.batch.run import Batch
from gishull.files.disk import same_file
from gishull.files.disk.scratch import clear
from gishull.files.inputs.discovery import Input, find_inputs
from gishull.files.outputs.naming import layer_labels, output_paths
from gishull.files.outputs.report import Entry
from gishull.files.settings import Settings
from gishull.files.writers.times import time_text

COMPOSED, DECOMPOSED = (unicodedata.normalize(form, "café") for form in ("NFC", "NFD"))
WINTER, SUMMER = "2024-01-01 00:30:00+01:00", "2024-07-01 00:30:00+02:00"


def only(*arguments, **options):
    (entry,) = process(*arguments, **options)["inputs"]
    return entry


@pytest.fixture
def no_arrow_zones(monkeypatch):
    """Arrow's functions that look a zone up fail. Its casts cannot be patched."""

    def fail(*arguments, **options):
        raise pa.ArrowInvalid("Cannot locate timezone: Timezone database not found")

    for name in ("local_timestamp", "assume_timezone", "strftime"):
        monkeypatch.setattr(pc, name, fail)


@pytest.fixture
def zoned(tmp_path):
    times = pd.to_datetime([WINTER, SUMMER], utc=True).tz_convert("Europe/Oslo")
    layer = gpd.GeoDataFrame({"seen": times}, geometry=[SQUARE] * 2, crs=32633)
    layer.to_parquet(tmp_path / "zoned.parquet")
    return tmp_path / "zoned.parquet"


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


@pytest.mark.parametrize("kind", ["csv", "shp", "kml", "geojson", "xlsx"])
def test_zoned_times_are_written_with_their_offsets(tmp_path, zoned, no_arrow_zones, kind):
    target = tmp_path / f"out/b.{kind}"
    assert only(zoned, target)["status"] == "ok"
    if kind == "xlsx":
        text = str(pd.read_excel(target, engine="openpyxl").seen.tolist())
    else:
        text = b"".join(contents(target.parent).values()).decode("latin-1").replace("T", " ")
    assert WINTER in text
    assert SUMMER in text


def test_zoned_times_are_printed_chosen_grouped_and_merged(tmp_path, zoned, no_arrow_zones):
    assert [row["seen"] for row in printed("hull", zoned)] == [WINTER, SUMMER]
    process(zoned, tmp_path / "a.csv", where="CAST(seen AS DATE) = '2024-06-30'")
    assert [row["seen"] for row in rows_of(tmp_path / "a.csv")] == [SUMMER]
    process(zoned, tmp_path / "b.csv", by="seen:month", keep="seen:max")
    rows = [(row["month"], row["seen_max"]) for row in rows_of(tmp_path / "b.csv")]
    assert rows == [("2024-01", WINTER), ("2024-07", SUMMER)]
    process([zoned, squares(tmp_path / "text.fgb", seen=["never"])], tmp_path / "c.csv", merge=True)
    assert [row["seen"] for row in rows_of(tmp_path / "c.csv")] == [WINTER, SUMMER, "never"]


@pytest.mark.parametrize("zone", ["America/St_Johns", "Australia/Lord_Howe", "Pacific/Apia"])
def test_every_change_of_the_clocks_is_followed(no_arrow_zones, zone):
    start = datetime(2011, 1, 1, tzinfo=timezone.utc)
    instants = [start + timedelta(minutes=30 * k, seconds=-(k % 3)) for k in range(20_000)]
    expected = [str(each.astimezone(ZoneInfo(zone))) for each in instants]
    assert time_text(pa.array(instants, pa.timestamp("s", zone))).to_pylist() == expected


@pytest.mark.parametrize(
    ("ticks", "unit", "zone", "text"),
    [
        (0, "s", "-00:30", "1969-12-31 23:30:00-00:30"),
        (0, "s", "+0545", "1970-01-01 05:45:00+05:45"),
        (0, "s", "-03", "1969-12-31 21:00:00-03:00"),
        (-1, "ms", "Asia/Tokyo", "1970-01-01 08:59:59.999+09:00"),
        (0, "s", "Nowhere/Known", "1970-01-01 00:00:00Z"),
        (0, "s", "../UTC", "1970-01-01 00:00:00Z"),
        (-62135596800, "s", "Asia/Tokyo", "0001-01-01 00:00:00+00:00"),  # in local mean time
        (-(2**63), "ns", "-03", "1677-09-21 00:12:43.145224192+00:00"),  # or it overflows
        (16740907200, "s", "Europe/Oslo", "2500-07-01 14:00:00+02:00"),  # summer time goes on
        (253402300799, "s", "America/Lima", "9999-12-31 18:59:59-05:00"),
        (2**63 - 1, "ns", "Asia/Tokyo", "2262-04-11 23:47:16.854775807+00:00"),  # or it overflows
    ],
)
def test_odd_zones_and_extreme_times(no_arrow_zones, ticks, unit, zone, text):
    assert time_text(pa.array([ticks, None], pa.timestamp(unit, zone))).to_pylist() == [text, None]


@pytest.mark.parametrize("kind", ["shp", "tab", "mif"])
def test_with_no_links_a_dataset_is_read_where_it_lies(tmp_path, monkeypatch, kind):
    source = squares(tmp_path / f"in/a.{kind}")
    before = contents(source.parent)
    refuse_links(monkeypatch)
    monkeypatch.setattr(shutil, "copyfile", None)
    assert only(source, tmp_path / "b.csv")["rows_out"] == 2
    assert contents(source.parent) == before


@pytest.mark.parametrize("target", [None, "out"])
def test_a_copy_goes_as_soon_as_its_input_is_done(tmp_path, monkeypatch, target):
    """GDAL would write beside the first two, and cannot take the name of the third."""
    for name in ("a.shp", "b.gml", "c.shp", "d.fgb"):
        squares(tmp_path / "in" / name)
    for part in list(tmp_path.glob("in/c.*")):
        part.rename(part.with_stem("c!"))
    (tmp_path / "in/a.shx").unlink()
    (tmp_path / "in/b.xsd").unlink()
    before, scratch = contents(tmp_path / "in"), tmp_path / "scratch"
    scratch.mkdir()
    refuse_links(monkeypatch)
    batch = Batch(tmp_path / "in", target and tmp_path / target, Settings.of("hull", {"jobs": 1}))
    for number, ((entry, _),) in batch.run(scratch, lambda *_: None):
        assert entry.rows_out == 2
        if number == 3:
            assert {Path(name).suffix for name in contents(scratch)} <= {".arrow"}
    for _, spool in batch.results if target is None else ():
        assert sum(map(len, spool.batches())) == 2
    assert contents(tmp_path / "in") == before


def test_a_file_that_cannot_be_removed_keeps_no_other(tmp_path, monkeypatch):
    for name in "abc":
        (tmp_path / name).touch()
    unlink, in_use = os.unlink, next(tmp_path.iterdir())
    monkeypatch.setattr(os, "unlink", lambda p: os.rmdir(p) if p == str(in_use) else unlink(p))
    assert not clear(tmp_path)
    assert list(tmp_path.iterdir()) == [in_use]


@pytest.mark.parametrize("flag", ["output", "report"])
@pytest.mark.parametrize("name", [DECOMPOSED, DECOMPOSED.upper(), "hard link"])
def test_an_input_under_another_name_is_never_replaced(tmp_path, name, flag):
    source = squares(tmp_path / f"{COMPOSED}.geojson")
    other = source.with_stem(name)
    if name == "hard link":
        os.link(source, other)
    before = contents(tmp_path)
    if flag == "output":
        assert "never replaced" in only(source, other, overwrite=True)["error"]
    else:
        with pytest.raises(ValueError, match="never replaced"):
            process(source, None, report=other, overwrite=True)
    assert contents(tmp_path) == before


def test_outputs_differ_by_more_than_case_and_unicode_form():
    stems = [COMPOSED, DECOMPOSED, DECOMPOSED.upper(), "Maß", "MASS"]
    inputs = [Input(Path(f"{stem}.shp"), Path()) for stem in stems]
    names = [path.name for path in output_paths(inputs, Path(), "hull", ["csv"] * len(stems))]
    labels = layer_labels(["한", unicodedata.normalize("NFD", "한"), "Maß", "MASS", "maß"])
    for each in (names, labels):
        assert len({unicodedata.normalize("NFD", name).casefold() for name in each}) == 5


def test_two_spellings_of_one_file_are_one_input(tmp_path):
    source = squares(tmp_path / f"{COMPOSED}.fgb")
    spelling, link = source.with_stem(DECOMPOSED), source.with_stem("link")
    for name in (spelling, link):
        if not name.exists():
            os.link(source, name)  # as macOS finds the first
    found = find_inputs([str(source), str(spelling), str(link)], None)
    assert [each.path for each in found] == [source, link]


@pytest.mark.parametrize("other", ["DEER.csv", "./deer.csv"])
def test_no_member_of_an_archive_replaces_another(tmp_path, other):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for name in ("deer.csv", other):
            archive.writestr(name, "lon,lat\n1,2\n")
    (tmp_path / "deer.csv").touch()
    entries = process(tmp_path / "a.zip", None)["inputs"]
    if (tmp_path / other).exists():
        assert f"both deer.csv and {other}" in entries[0]["error"]
    else:
        assert [entry["status"] for entry in entries] == ["ok", "ok"]


def test_a_drive_that_gives_no_identities(tmp_path, monkeypatch):
    unnumbered = SimpleNamespace(path=os.path, stat=lambda _: SimpleNamespace(st_dev=1, st_ino=0))
    monkeypatch.setattr(same_file, "os", unnumbered)
    files = same_file.FileSet([tmp_path / COMPOSED])
    assert tmp_path / DECOMPOSED in files
    assert tmp_path / "other" not in files
    assert same_file.place_of(tmp_path / "x/a") != same_file.place_of(tmp_path / "y/a")


def test_recording_restores_the_display_of_warnings_itself(monkeypatch):
    @contextmanager
    def restoring_only_filters():
        with monkeypatch.context() as patch:
            patch.setattr(warnings, "filters", list(warnings.filters))
            yield

    before, outer, inner = warnings.showwarning, Entry("a"), Entry("b")
    with monkeypatch.context() as patch:
        patch.setattr(warnings, "catch_warnings", restoring_only_filters)
        with recording(outer):
            with recording(inner):
                warnings.warn("inner", stacklevel=1)
                raise OSError
            warnings.warn("outer", stacklevel=1)
    assert (outer.notices, inner.notices) == (["outer"], ["inner"])
    assert warnings.showwarning is before


def test_recording_with_context_aware_warnings():
    """Pythons before 3.14 ignore the option."""
    script = """
import warnings
import zipfile
from gishull.files.batch.recording import Entry, recording
outer, inner = Entry("a"), Entry("b")
with recording(outer):
    with recording(inner):
        warnings.warn("inner")
    warnings.warn("outer")
warnings.warn("shown")
print(*outer.notices, *inner.notices, sep=",")
"""
    command = [sys.executable, "-X", "context_aware_warnings=1", "-c", script]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stdout == "outer,inner\n"
    assert "shown" in done.stderr
