"""Builds the zip that QGIS installs. Needs only the standard library."""

from __future__ import annotations

import argparse
import re
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

ROOT = Path(__file__).resolve().parent.parent
FOLDER = "gishull_qgis"
ABOUT = (
    "Processing tools for exact convex hulls, diameters (farthest pairs), widths, rectangles, "
    "circles, shape measures and home ranges, per feature or per group. Layers in degrees are "
    "measured on the ellipsoid, also across the antimeridian and at the poles. No row is lost. "
    "Needs only NumPy and pyproj, which QGIS ships."
)


def metadata(contacts: dict[str, str]) -> str:
    """The text of the plugin's metadata.txt."""
    source = (ROOT / "gishull/core/__init__.py").read_text()
    version = re.findall(r'__version__ = "(.*)"', source)[0]
    entries = {
        "name": "gishull",
        "description": "Exact convex hulls, diameters and home ranges, right anywhere on Earth",
        "about": ABOUT,
        "version": version,
        "qgisMinimumVersion": "3.22",
        "qgisMaximumVersion": "4.99",
        "author": "The gishull contributors",
        "category": "Vector",
        "tags": "convex hull,diameter,home range,mcp,feret,minimum bounding geometry",
        "icon": "icons/hull.svg",
        "hasProcessingProvider": "yes",
        **contacts,
    }
    # QGIS reads the file with interpolation, in which a percent sign is doubled.
    return "[general]\n" + "".join(
        f"{key}={value.replace('%', '%%')}\n" for key, value in entries.items()
    )


def contents(compiled: bool) -> dict[str, Path]:
    """The files to pack, by their path inside the plugin's folder."""
    files = {"LICENSE": ROOT / "LICENSE"}
    for base, patterns in (
        (ROOT / "qgis_plugin" / FOLDER, ["**/*.py", ".flake8", "icons/*.svg", "help.html"]),
        (ROOT / "gishull", ["kernel/**/*.py", "core/**/*.py"]),
    ):
        for pattern in patterns:
            files |= {
                path.relative_to(base).as_posix(): path for path in sorted(base.glob(pattern))
            }
    if compiled:
        binaries = [
            p for p in (ROOT / "gishull/kernel").glob("_native.*") if p.suffix in (".so", ".pyd")
        ]
        if not binaries:
            raise SystemExit(
                "The kernel is not built. Run `make build` with QGIS's Python version."
            )
        files |= {f"kernel/{path.name}": path for path in binaries}
    return files


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--output", type=Path, default=ROOT / "dist" / f"{FOLDER}.zip", metavar="FILE"
    )
    parser.add_argument(
        "--compiled", action="store_true", help="add the kernel built in this checkout"
    )
    contacts = ("email", "repository", "tracker", "homepage")
    for key in contacts:
        parser.add_argument(f"--{key}", default="", help="for the metadata, when publishing")
    options = parser.parse_args()
    files = contents(options.compiled)

    options.output.parent.mkdir(parents=True, exist_ok=True)
    partial = options.output.with_name(f".{options.output.name}.partial")
    with ZipFile(partial, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr(
            f"{FOLDER}/metadata.txt", metadata({key: getattr(options, key) for key in contacts})
        )
        for name, path in files.items():
            archive.write(path, f"{FOLDER}/{name}")
    partial.replace(options.output)
    print(options.output)


if __name__ == "__main__":
    main()
