"""Describes what gishull offers to programs, as plain data, through public names alone.

Run as a script, it prints the description as JSON, which is how a release is pinned.
A dict stands for things that may be added to, a list for things whose order matters too, and
any other value must stay as it is.
"""

import inspect
import json
import sys
import tempfile
from pathlib import Path

import click
import dask_geopandas
import geopandas as gpd
import pandas as pd
import shapely

import gishull
import gishull.dask
from gishull.cli import main

METHOD_OF_COMMAND = {"hull": "compute"}


def signature_of(function):
    parameters = inspect.signature(function).parameters.values()
    named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    positional = [p.name for p in named if p.kind != p.KEYWORD_ONLY]
    return {
        "required": " ".join(p.name for p in named if p.default is p.empty),
        "positions": {name: position for position, name in enumerate(positional)},
        "keywords": {
            p.name: "no default" if p.default is p.empty else repr(p.default)
            for p in named
            if p.kind != p.POSITIONAL_ONLY
        },
    }


def methods_of(instance):
    members = {name: getattr(instance, name) for name in dir(instance) if name[0] != "_"}
    return {name: signature_of(each) for name, each in members.items() if inspect.ismethod(each)}


def public_value(value):
    if inspect.isfunction(value):
        return signature_of(value)
    if not inspect.isclass(value):
        return {"items": list(value)} if isinstance(value, tuple) else type(value).__name__
    described = {"bases": [base.__name__ for base in value.__mro__ if base.__name__[0] != "_"]}
    if not issubclass(value, Exception):
        functions = inspect.getmembers(value, inspect.isfunction)
        described["methods"] = {
            name: signature_of(each)
            for name, each in functions
            if name[0] != "_" or name == "__init__"
        }
    return described


def flag_of(option):
    default = option.to_info_dict()["default"]
    described = {"takes_a_value": not option.is_flag}
    if default not in (None, False):
        described["default"] = default
    if option.multiple:
        described["repeats"] = True
    if isinstance(option.type, click.Choice):
        described["choices"] = list(option.type.choices)
    return described


def command_of(command):
    options = [each for each in command.params if isinstance(each, click.Option)]
    return {
        "required": " ".join(each.name for each in command.params if each.required),
        "flags": {flag: flag_of(option) for option in options for flag in option.opts},
    }


def sample_layer():
    squares = [shapely.box(x, 0, x + 30, 40) for x in (500_000, 500_100)]
    return gpd.GeoDataFrame({"key": ["a", "a"], "step": [1, 2]}, geometry=squares, crs=32633)


def columns_of(frame):
    return {
        "order": [str(name) for name in frame.columns],
        "numbers": {name: kind.kind for name, kind in frame.dtypes.items() if kind.kind in "if"},
        "index": str(frame.index.names),
        "attrs": dict(frame.attrs),
    }


def results_of(name, command, folder):
    """The columns by row and by group, in memory and in a file, and what `process` takes."""
    layer, source = sample_layer(), folder / "input.gpkg"
    layer.to_file(source)
    method = getattr(layer.hull, METHOD_OF_COMMAND.get(name, name))
    order = {"order": "step"} if name == "running" else {}
    flags = {
        each.name: each.to_info_dict()["default"]
        for each in command.params
        if each.name not in ("inputs", "output")
    }
    described = {"process_options": dict.fromkeys(flags, True)}
    for unit, by in [("rows", None)] * (name != "overlap") + [("groups", "key")]:
        output = folder / f"{name}_{unit}.csv"
        report = gishull.process(source, output, name, **{**flags, **order, "by": by})
        described[unit] = {
            "accessor": columns_of(method(by=by, **order)),
            "file": pd.read_csv(output).columns.tolist(),
        }
    described["report"] = {
        "format_version": report["format_version"],
        "types": {key: type(value).__name__ for key, value in report.items()},
        "entry": {key: type(value).__name__ for key, value in report["inputs"][0].items()},
    }
    return described


def describe():
    layer = sample_layer()
    lazy = dask_geopandas.from_geopandas(layer, npartitions=1)
    with tempfile.TemporaryDirectory() as folder:
        results = {name: results_of(name, c, Path(folder)) for name, c in main.commands.items()}
    return {
        "names": {name: public_value(getattr(gishull, name)) for name in gishull.__all__},
        "diameter_fields": " ".join(gishull.diameter([(0, 0)])._fields),
        "accessors": {
            "GeoDataFrame": methods_of(layer.hull),
            "GeoSeries": methods_of(layer.geometry.hull),
            "dask GeoDataFrame": methods_of(lazy.hull),
            "dask GeoSeries": methods_of(lazy.geometry.hull),
        },
        "program": command_of(main),
        "commands": {name: command_of(command) for name, command in main.commands.items()},
        "results": results,
    }


def losses(released, current, place=""):
    """Each thing in the released description that the current one lacks or has changed."""
    if isinstance(released, dict) and isinstance(current, dict):
        for key, value in released.items():
            if key in current:
                yield from losses(value, current[key], f"{place}/{key}")
            else:
                yield f"{place}/{key} is gone"
        return
    if isinstance(released, list) and isinstance(current, list):
        current = [item for item in current if item in released]
    if released != current:
        yield f"{place} was {released!r}, and is {current!r}"


def as_json(description):
    """One line for each small part, so that the file is short and its diffs can be read."""

    def spelled(value, indent):
        flat = json.dumps(value)
        if not isinstance(value, dict) or len(flat) < 300:
            return flat
        inner = indent + " "
        lines = (f"{inner}{json.dumps(key)}: {spelled(value[key], inner)}" for key in value)
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"

    return spelled(description, "") + "\n"


if __name__ == "__main__":
    sys.stdout.write(as_json(describe()))
