"""A file that has a folder or layer for each animal, as a whole process."""

import subprocess
import sys
import tempfile
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from harness import ms, print_header, print_row, race

LAYER_COUNTS = (10, 100, 300)
FIXES = 6_000  # in each file, whatever its number of layers


def _kml(path, animals):
    point = "<Placemark><Point><coordinates>{},{}</coordinates></Point></Placemark>"
    folders = (
        f"<Folder><name>animal_{k}</name>{''.join(point.format(*xy) for xy in fixes)}</Folder>"
        for k, fixes in enumerate(animals)
    )
    document = f"<Document>{''.join(folders)}</Document>"
    path.write_text(f'<kml xmlns="http://www.opengis.net/kml/2.2">{document}</kml>')


def _geopackage(path, animals):
    for k, fixes in enumerate(animals):
        gpd.GeoSeries(shapely.points(fixes), crs=4326).to_file(path, layer=f"animal_{k}")


def _run(path, *options):
    command = [sys.executable, "-m", "gishull", "hull", path, "--quiet", *options]

    def run():
        subprocess.check_call(command, stdout=subprocess.DEVNULL)
        path.with_name("out.gpkg").unlink(missing_ok=True)

    return run


def many_layers():
    fixes = np.random.default_rng(0).uniform((11, 46), (12, 47), (FIXES, 2))
    print_header(f"{FIXES:,} fixes", *(f"{count} layers" for count in LAYER_COUNTS))
    with tempfile.TemporaryDirectory() as scratch:
        for name, suffix, write in (("KML", "kml", _kml), ("GeoPackage", "gpkg", _geopackage)):
            paths = [Path(scratch, f"{count}.{suffix}") for count in LAYER_COUNTS]
            for path, count in zip(paths, LAYER_COUNTS):
                write(path, np.array_split(fixes, count))
            for label, *options in (
                ("a hull for each layer, printed", "--dissolve"),
                ("the same, to a GeoPackage", "--dissolve", "-o", Path(scratch, "out.gpkg")),
                ("merged", "--merge", "--by", "source"),
            ):
                times = race(*(_run(path, *options) for path in paths), rounds=3)
                print_row(f"{name}, {label}", *map(ms, times))
