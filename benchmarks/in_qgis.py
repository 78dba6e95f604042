"""Whole `qgis_process` runs, beside QGIS's own tools."""

import sys
import tempfile
from functools import partial
from pathlib import Path

import inputs
from harness import ms, print_header, print_row, process_megabytes, race

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from headless_qgis import INSTALL, QGIS_PROCESS, Profile


def qgis():
    if not QGIS_PROCESS:
        print(f"\nThe QGIS benchmark needs: {INSTALL}")
        return
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        plain, compiled = Profile(folder / "plain"), Profile(folder / "compiled", "--compiled")
        points, polygons, few = (folder / f"{name}.gpkg" for name in ("points", "polygons", "few"))
        inputs.clusters(200_000).to_file(points)
        inputs.small_stars(100_000).to_file(polygons)
        inputs.small_stars(10_000).to_file(few)
        output = {"OUTPUT": folder / "out.gpkg"}

        print_header("`qgis_process`", "interpreted", "compiled", "QGIS's own")
        for name, source, ours, peer, theirs in (
            (
                "200,000 points in 500 groups",
                points,
                {"GROUP_BY": "animal"},
                "qgis:minimumboundinggeometry",
                {"FIELD": "animal", "TYPE": 3},
            ),
            ("100,000 polygons", polygons, {}, "native:convexhull", {}),
        ):
            runs = [
                partial(p.process, "gishull:hull", INPUT=source, **ours, **output)
                for p in (plain, compiled)
            ]
            runs.append(partial(plain.process, peer, INPUT=source, **theirs, **output))
            print_row(name, *map(ms, race(*runs, rounds=3, patience=12)))

        print_header("peak memory", "10,000 polygons", "100,000 polygons")
        commands = (
            compiled.command("gishull:hull", INPUT=source, **output) for source in (few, polygons)
        )
        print_row(
            "`gishull:hull`",
            *(f"{process_megabytes(*c, env=compiled.environment):,.0f} MB" for c in commands),
        )
