"""Checks that the archives hold the package and nothing else. Usage: contents.py SDIST WHEEL"""

import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = {
    path.relative_to(ROOT).as_posix()
    for pattern in ("*.py", "*.pyx", "py.typed")
    for path in (ROOT / "gishull").rglob(pattern)
}
BINARY = "gishull/kernel/_native" + sysconfig.get_config_var("EXT_SUFFIX")
BUILD = {
    "LICENSE",
    "MANIFEST.in",
    "PKG-INFO",
    "README.md",
    "pyproject.toml",
    "setup.cfg",
    "setup.py",
}
LOCAL_FOLDERS = {ROOT, Path.home(), Path(sys.base_prefix, "lib"), Path(tempfile.gettempdir())}


def sdist_files(path):
    with tarfile.open(path) as archive:
        members = [member for member in archive if member.isfile()]
        return {each.name.partition("/")[2]: archive.extractfile(each).read() for each in members}


def wheel_files(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def problems(archive, files, expected):
    names = {name for name in files if not name.split("/")[0].endswith("-info")}
    yield from (f"The {archive} lacks {name}" for name in sorted(expected - names))
    yield from (f"The {archive} has a stray {name}" for name in sorted(names - expected))
    for name, content in files.items():
        for folder in LOCAL_FOLDERS:
            if folder.name and bytes(folder) in content:
                yield f"The {archive}'s {name} names the local folder {folder}"


if __name__ == "__main__":
    sdist, wheel = sys.argv[1:]
    found = [
        *problems("sdist", sdist_files(sdist), PACKAGE | BUILD),
        *problems("wheel", wheel_files(wheel), PACKAGE | {BINARY}),
    ]
    sys.exit("\n".join(found) or 0)
