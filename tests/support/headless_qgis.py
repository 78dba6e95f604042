"""A real QGIS with no screen, and the built plugin in a fresh profile."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pandas as pd

from support.paths import ROOT

# A virtual environment first on the path crashes QGIS; Debian 12's wrapper passes a wrong flag.
SYSTEM_PATH = "/usr/bin:/bin"
ROOTED = ["/usr/sbin/chroot", os.environ["QGIS_ROOT"]] if "QGIS_ROOT" in os.environ else []
_PROGRAMS = Path(os.environ.get("QGIS_ROOT", "/"), "usr/bin")
if "QGIS_CONDA" in os.environ:  # an environment that has conda-forge's QGIS
    ROOTED = [shutil.which("micromamba"), "run", "--prefix", os.environ["QGIS_CONDA"]]
    _PROGRAMS = Path(os.environ["QGIS_CONDA"], "bin")
QGIS_PROCESS = next(
    (name for name in ("qgis_process.bin", "qgis_process") if (_PROGRAMS / name).exists()), None
)
INSTALL = "apt-get install --no-install-recommends qgis python3-qgis qgis-providers"


def build_zip(path, *flags):
    command = [sys.executable, ROOT / "qgis_plugin/build_zip.py", "--output", path, *flags]
    subprocess.run(command, check=True, capture_output=True)
    return zipfile.ZipFile(path)


class Profile:
    def __init__(self, folder, *build_flags):
        self.plugins = folder / "profiles/default/python/plugins"
        with build_zip(folder / "plugin.zip", *build_flags) as archive:
            archive.extractall(self.plugins)
        self.environment = {
            "PATH": SYSTEM_PATH,
            "HOME": str(folder),
            "LANG": "C.UTF-8",
            "QT_QPA_PLATFORM": "offscreen",
            "QGIS_CUSTOM_CONFIG_PATH": str(folder),
        }
        self.call(QGIS_PROCESS, "plugins", "enable", "gishull_qgis")

    def call(self, *command):
        done = subprocess.run(
            [*ROOTED, *command], env=self.environment, capture_output=True, text=True, check=False
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    def command(self, tool, **parameters):
        return [
            QGIS_PROCESS,
            "run",
            os.fspath(tool),
            "--",
            *(f"{k}={v}" for k, v in parameters.items()),
        ]

    def process(self, tool, **parameters):
        return self.call(*self.command(tool, **parameters))

    def on_worker_threads(self, runs):
        """Each run is a tool, its parameters and more; see the script for what comes back."""
        return self.script("run_tasks.py", json.dumps(runs, default=str))

    def script(self, name, *arguments):
        """Runs a script on QGIS's own Python, and returns the JSON that it prints last."""
        script = Path(__file__).with_name("qgis_scripts") / name
        return json.loads(self.call("python3", script, self.plugins, *arguments).splitlines()[-1])


def run(tool, source, output="memory:", load=True, **parameters):
    """One of the runs that `Profile.on_worker_threads` takes."""
    given = {"INPUT": source, "OUTPUT": output, **parameters}
    return {"tool": tool, "parameters": given, "loading": ["OUTPUT"] if load else []}


def table_of(outcome):
    assert outcome["errors"] == []
    layer = outcome["loaded"]["OUTPUT"]
    return pd.DataFrame(layer["rows"], columns=list(layer["aliases"])).replace("NULL", None)
