"""Runs the examples in the README and the docs, and follows their links."""

import doctest
import re
import shlex
import shutil

import matplotlib
import pytest
from support.command import gishull
from support.paths import DATA, ROOT

matplotlib.use("agg")

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
OPTIONAL_PACKAGES = ("duckdb", "polars")

every_page = pytest.mark.parametrize(
    "page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix()
)


def links_of(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    return {(page.parent / target).resolve() for target in targets}


@every_page
def test_examples(page, tmp_path, monkeypatch):
    text = page.read_text(encoding="utf-8")
    for package in OPTIONAL_PACKAGES:
        if re.search(rf"^>>> (import|from) .*\b{package}\b", text, re.MULTILINE):
            pytest.importorskip(package)
            pytest.importorskip("pyarrow", "18")  # for the way that Polars stores text
    shutil.copytree(DATA, tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    flags = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS
    options = {"module_relative": False, "optionflags": flags, "encoding": "utf-8"}
    assert not doctest.testfile(str(page), **options).failed
    scripts = "".join(re.findall(r"```sh\n(.*?)```", text, re.DOTALL))
    for command in re.findall(r"^gishull .*", scripts, re.MULTILINE):
        gishull(*shlex.split(command, comments=True)[1:])


@every_page
def test_links(page):
    assert not [target for target in links_of(page) if not target.exists()]


def test_every_picture_is_shown():
    shown = set().union(*map(links_of, PAGES))
    assert {picture.resolve() for picture in (ROOT / "docs/images").iterdir()} <= shown
