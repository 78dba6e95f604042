"""Every public name has a whole docstring, a running example, and types that tell the truth."""

import dataclasses
import doctest
import inspect
import operator
import re
import subprocess
import sys
from typing import Literal, get_args, get_origin, get_type_hints

import dask_geopandas
import matplotlib
import pytest
from support.interface import METHOD_OF_COMMAND, sample_layer
from support.paths import ROOT

import gishull
import gishull.dask
from gishull import HullAccessor
from gishull.cli import main
from gishull.core.crs_info import PLANES
from gishull.core.jobs.operations import OPERATIONS
from gishull.core.jobs.options import DEGENERATE, EDGES, MINIMIZE
from gishull.core.jobs.units import UNITS
from gishull.core.planar.algorithms import ALGORITHM_CHOICES
from gishull.dask.accessor import LazyHullAccessor
from gishull.files.batch.process import ProcessOptions, Report, ReportEntry
from gishull.files.formats.extensions import WRITABLE
from gishull.files.outputs import report
from gishull.frames import accessor
from gishull.frames.docstrings import entries, share_docstrings

matplotlib.use("agg")

CHOICES = {
    "algorithm": ALGORITHM_CHOICES,
    "degenerate": DEGENERATE,
    "edges": EDGES,
    "format": WRITABLE,
    "minimize": MINIMIZE,
    "operation": tuple(OPERATIONS),
    "plane": PLANES,
    "shape": ("hull", "diameter", "width", "rectangle", "circle", "chord"),
    "units": tuple(UNITS),
}


def public_callables():
    for name in gishull.__all__:
        value = getattr(gishull, name)
        if callable(value):
            yield name, value
        if inspect.isclass(value):
            methods = inspect.getmembers(value, inspect.isfunction)
            yield from ((f"{name}.{each}", method) for each, method in methods if each[0] != "_")


PUBLIC = {**dict(public_callables()), "dask": LazyHullAccessor}
FUNCTIONS = [name for name, value in PUBLIC.items() if inspect.isfunction(value)]


def documented(value, *sections):
    """The names that have an entry with a description. One entry may serve several."""
    found = [entries(inspect.getdoc(value), section) for section in sections]
    heads = [head for each in found for head, text in each.items() if "\n    " in text]
    return [name.lstrip("*") for head in heads for name in head.split(", ")]


def parameters_of(value):
    if inspect.isclass(value) and issubclass(value, Exception):
        return []
    return [name for name in inspect.signature(value).parameters if name != "self"]


def gaps_in(value):
    docstring = inspect.cleandoc(value.__doc__ or "")
    if not re.match(r".+\.\n\n", docstring):
        yield "summary"
    if documented(value, "Parameters", "Attributes") != parameters_of(value):
        yield "parameters"
    returns = inspect.isfunction(value) and value.__annotations__.get("return") != "None"
    if returns and not documented(value, "Returns"):
        yield "result"
    if ">>> " not in docstring.partition("\nExamples\n--------\n")[2]:
        yield "example"


def literals_in(hint):
    if get_origin(hint) is Literal:
        return list(get_args(hint))
    return [choice for part in get_args(hint) for choice in literals_in(part)]


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_is_whole(name):
    assert list(gaps_in(PUBLIC[name])) == []


def test_a_bare_docstring_is_found_wanting():
    def area(ring) -> float:
        """The area"""

    assert list(gaps_in(area)) == ["summary", "parameters", "result", "example"]


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs_by_itself(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {}, name, None, 0)
    results = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(example)
    assert results.attempted
    assert not results.failed
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", PUBLIC)
def test_see_also_names_what_exists(name):
    owner = PUBLIC[name.partition(".")[0]] if "." in name else gishull
    for head in entries(inspect.getdoc(PUBLIC[name]), "See Also"):
        for other in head.split(", "):
            start = gishull if other.startswith("gishull.") else owner
            assert operator.attrgetter(other.removeprefix("gishull."))(start)


@pytest.mark.parametrize("name", OPERATIONS)
def test_a_method_describes_its_options_and_columns(name):
    method = getattr(HullAccessor, METHOD_OF_COMMAND.get(name, name))
    assert set(documented(method, "Parameters")) >= set(OPERATIONS[name].options)
    assert documented(method, "Raises") == ["HullError"]
    (result,) = entries(inspect.getdoc(method), "Returns").values()
    for column in OPERATIONS[name].columns:
        assert f"``{column.name}``" in result


def test_shared_options_follow_the_signature_and_yield_to_a_methods_own():
    @share_docstrings
    class Accessor:
        """Summary.

        Shared Options
        --------------
        a : int
            Shared a.

            More on a.
        b : int
            Shared b.
        unused : int
            Not taken.
        """

        def method(self, b, a):
            """Summary.

            Parameters
            ----------
            a, ...
                The shared options.
            b : str
                Own b.
            """

    assert Accessor.method.__doc__.endswith(
        "-\nb : str\n    Own b.\na : int\n    Shared a.\n\n    More on a."
    )


def test_dask_has_the_same_help():
    layer = sample_layer()
    lazy = dask_geopandas.from_geopandas(layer, npartitions=1)
    assert inspect.getdoc(lazy.hull.compute) == inspect.getdoc(layer.hull.compute)


def test_it_works_with_docstrings_stripped():
    """Compiled as by `python -OO`. The flag itself would compile all of pandas again."""
    names = {"__name__": accessor.__name__, "__package__": accessor.__package__}
    exec(compile(inspect.getsource(accessor), accessor.__file__, "exec", optimize=2), names)
    stripped = names["HullAccessor"](sample_layer())
    assert stripped.compute.__doc__ is None
    assert len(stripped.compute()) == 2


def test_types_load_neither_matplotlib_nor_gdal():
    script = "import sys, gishull; print({'matplotlib', 'pyogrio'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


@pytest.mark.parametrize("name", FUNCTIONS)
def test_hints_resolve_and_list_the_real_choices(name):
    hints = get_type_hints(PUBLIC[name])
    assert set(hints) == {*parameters_of(PUBLIC[name]), "return"}
    for parameter, hint in hints.items():
        assert PUBLIC[name].__annotations__[parameter] != "Any"
        assert literals_in(hint) == list(CHOICES.get(parameter, ())), parameter


def test_process_declares_and_describes_every_flag():
    flags = {each.name for command in main.commands.values() for each in command.params}
    hints = get_type_hints(ProcessOptions)
    assert set(hints) == flags - {"inputs", "output"}
    assert documented(gishull.process, "Other Parameters") == list(hints)
    for option, hint in hints.items():
        assert literals_in(hint) == list(CHOICES.get(option, ())), option
    for choice in (*OPERATIONS, *WRITABLE):
        assert f'"{choice}"' in gishull.process.__doc__


def test_process_declares_and_describes_its_report():
    entry = get_type_hints(ReportEntry)
    assert set(entry) == {field.name for field in dataclasses.fields(report.Entry)}
    assert literals_in(entry["status"]) == [report.OK, report.SKIPPED, report.FAILED]
    assert set(get_type_hints(Report)) == set(report.report_of("hull", [], interrupted=True))
    for key in (*entry, *get_type_hints(Report)):
        assert f"``{key}``" in gishull.process.__doc__


@pytest.mark.parametrize("options", [{"precent": 95}, {"minimize": "area"}])
def test_process_refuses_an_option_that_the_operation_lacks(options):
    with pytest.raises(gishull.HullError, match="has no option"):
        gishull.process("anything.shp", None, **options)


def test_a_column_named_hull_is_hidden_but_kept():
    layer = sample_layer()
    with pytest.raises(AttributeError), pytest.warns(UserWarning, match="new attribute"):
        layer.hull = [1, 2]
    layer["hull"] = [1, 2]
    layer.hull = [3, 4]
    assert isinstance(layer.hull, HullAccessor)
    assert layer["hull"].tolist() == HullAccessor(layer).compute()["hull"].tolist() == [3, 4]


def test_the_manual_has_every_public_name():
    pages = "".join(page.read_text() for page in (ROOT / "docs/reference").glob("*.rst"))
    listed = re.findall(r"^\.\. (?:auto\w+|data):: (\w+)$", pages, re.MULTILINE)
    assert sorted(listed) == sorted(gishull.__all__)
