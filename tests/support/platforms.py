"""What Windows lacks, and what stands in for it in the tests."""

import os
import sys
import tempfile
from pathlib import Path

import pytest

from gishull.files.batch import launch, serve

WINDOWS = sys.platform == "win32"
# What pyogrio would misread in a path. On Windows no name may have a question mark.
ODD_NAME = "odd! name;" if WINDOWS else "odd! name;?"


def _may_link():
    with tempfile.TemporaryDirectory() as folder:
        try:
            Path(folder, "link").symlink_to(folder, target_is_directory=True)
        except OSError:
            return False
    return True


def windows_lacks(what):
    return pytest.mark.skipif(WINDOWS, reason=f"Windows has no {what}")


MAY_LINK = _may_link()
needs_links = pytest.mark.skipif(not MAY_LINK, reason="this user may not make symbolic links")
needs_fork = windows_lacks("fork")
needs_signals = windows_lacks("signals from one process to another")
needs_terminal = windows_lacks("pty module")


def keep_workers_longer():
    """Keep idle workers through the tests that need none, since a new one is slow to start."""
    patience = "\nserve.__globals__['IDLE_SECONDS'] = 600\nserve("
    launch._BOOTSTRAP = launch._BOOTSTRAP.replace("\nserve(", patience)


def run_tasks_here(worker, tasks, jobs, progress):
    """Stands in for forked workers, so that tasks see what a test has patched."""
    for number, task in enumerate(tasks):
        with serve.in_own_scratch(task) as own:
            outcome = worker.run(own, lambda *rows, number=number: progress(number, *rows))
        yield number, outcome


def refuse_links(monkeypatch):
    """As Windows does to most users."""

    def refuse(*arguments, **options):
        raise PermissionError

    monkeypatch.setattr(os, "symlink", refuse)
    monkeypatch.setattr(Path, "symlink_to", refuse)
