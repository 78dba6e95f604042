"""Whole `qgis_process` runs beside QGIS's own tools, and single runs as in the dialog."""

import sys
import tempfile
from functools import partial
from pathlib import Path

import inputs
from harness import ms, print_header, print_row, process_megabytes, race

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from support.headless_qgis import INSTALL, QGIS_PROCESS, Profile, run

# The least that a Python tool does: it reads each feature and, unless it groups them, writes it.
FLOOR_SCRIPT = """
from qgis.core import QgsFeature, QgsFeatureRequest, QgsFeatureSink, QgsProcessingFeatureSource
from qgis.processing import alg

@alg(name="floor", label="floor", group="floor", group_label="floor")
@alg.input(type=alg.SOURCE, name="INPUT", label="input")
@alg.input(type=alg.STRING, name="GROUP_BY", label="group", optional=True)
@alg.input(type=alg.SINK, name="OUTPUT", label="output")
def floor(tool, parameters, context, feedback, inputs):
    "Copies features."
    source = tool.parameterAsSource(parameters, "INPUT", context)
    sink, name = tool.parameterAsSink(
        parameters, "OUTPUT", context, source.fields(), source.wkbType(), source.sourceCrs()
    )
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    features, feature = source.getFeatures(QgsFeatureRequest(), unchecked), QgsFeature()
    fast, copying = QgsFeatureSink.Flag.FastInsert, not parameters.get("GROUP_BY")
    while features.nextFeature(feature):
        if copying:
            sink.addFeature(feature, fast)
    return {"OUTPUT": name}
"""

PEER = "native:convexhull", {}
GROUPED_PEER = "qgis:minimumboundinggeometry", {"FIELD": "animal", "TYPE": 3}
BY_ANIMAL = {"GROUP_BY": "animal"}
# Each has a name, a layer, our tool, its grouping, and its other parameters.
CASES = (
    ("200,000 points in 500 groups", "points", "gishull:hull", BY_ANIMAL, {}),
    ("100,000 polygons", "polygons", "gishull:hull", {}, {}),
    ("5,000 lon/lat districts of 300 vertices", "districts", "gishull:hull", {}, {}),
    (
        "50% and 95% ranges from 200,000 lon/lat fixes",
        "fixes",
        "gishull:mcp",
        BY_ANIMAL,
        {"PERCENTS": "50,95"},
    ),
)


def qgis():
    if not QGIS_PROCESS:
        print(f"\nThe QGIS benchmark needs: {INSTALL}")
        return
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        plain, compiled = Profile(folder / "plain"), Profile(folder / "compiled", "--compiled")
        scripts = folder / "plain/profiles/default/processing/scripts"
        scripts.mkdir(parents=True, exist_ok=True)
        (scripts / "floor.py").write_text(FLOOR_SCRIPT)
        layers = {
            "points": inputs.clusters(200_000),
            "fixes": inputs.clusters(200_000).to_crs("EPSG:4326"),
            "polygons": inputs.small_stars(100_000),
            "districts": inputs.lonlat_stars(5_000, vertices=300, radius=0.2),
            "few": inputs.small_stars(10_000),
        }
        for name, layer in layers.items():
            layer.to_file(folder / f"{name}.gpkg")
        output = {"OUTPUT": folder / "out.gpkg"}

        print_header(
            "`qgis_process`", "interpreted", "compiled", "QGIS's own", "floor", "interpreted / own"
        )
        for name, layer, tool, grouping, options in CASES:
            files = {"INPUT": folder / f"{layer}.gpkg", **output}
            peer, theirs = GROUPED_PEER if grouping else PEER
            runs = [
                partial(p.process, tool, **grouping, **options, **files) for p in (plain, compiled)
            ]
            runs.append(partial(plain.process, peer, **theirs, **files))
            runs.append(partial(plain.process, "script:floor", **grouping, **files))
            times = race(*runs, rounds=3, patience=12)
            print_row(name, *map(ms, times), f"{times[0] / times[2]:.2f}")

        print_header("peak memory", "10,000 polygons", "100,000 polygons")
        commands = (
            compiled.command("gishull:hull", INPUT=folder / f"{layer}.gpkg", **output)
            for layer in ("few", "polygons")
        )
        print_row(
            "`gishull:hull`",
            *(f"{process_megabytes(*c, env=compiled.environment):,.0f} MB" for c in commands),
        )
        expressions(plain, folder)
        long_shores(plain, compiled, folder)


def best_seconds(profile, *runs, rounds=3):
    """Of each run on a worker thread, with QGIS's start left out."""
    outcomes = profile.on_worker_threads(list(runs) * rounds)
    assert all(each["ok"] for each in outcomes), [each["errors"] for each in outcomes]
    return [min(each["seconds"] for each in outcomes[k :: len(runs)]) for k in range(len(runs))]


def expressions(profile, folder):
    """Each round has buildings of its own, as an expression remembers its recent results."""
    print_header("10,000 buildings", "Shape measures", "field calculator", "ratio")
    buildings, rounds = inputs.buildings(30_000), 3
    for name, layer in (("projected", buildings), ("lon/lat", buildings.to_crs(4326))):
        paths = [folder / f"buildings{k}.gpkg" for k in range(rounds)]
        for k, path in enumerate(paths):
            layer[k::rounds].to_file(path)
        (tool,) = best_seconds(profile, run("measure", paths[0], load=False))
        for column in ("diam_len", "solidity", "polsby"):
            given = {"FIELD_NAME": "value", "FORMULA": f"gishull_measure($geometry, '{column}')"}
            runs = (run("native:fieldcalculator", path, load=False, **given) for path in paths)
            own = min(best_seconds(profile, *runs, rounds=1))
            print_row(f"`{column}`, {name}", ms(tool), ms(own), f"{own / tool:.1f}")


def long_shores(plain, compiled, folder):
    print_header("`gishull:chord`, 2,000 vertices", "interpreted", "compiled", "ratio")
    for name in ("smooth, with three lobes", "the same in lon/lat", "ragged, as a coast is"):
        inputs.SHORES[name](2000).to_file(folder / "lake.gpkg")
        search = run("chord", folder / "lake.gpkg", load=False)
        (slow,), (fast,) = (best_seconds(profile, search) for profile in (plain, compiled))
        print_row(name, ms(slow), ms(fast), f"{slow / fast:.0f}")
