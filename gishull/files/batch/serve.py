"""The life of a worker process.

The worker is sent a `Briefing`, and answers None. For each `Task` that follows, it sends tuples of
progress and then a list of outcomes. The parent sends None to end the batch; another may follow.
"""

from __future__ import annotations

import gc
import os
import signal
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from threading import Lock
from typing import Any, NamedTuple

from ..disk.scratch import clear
from ..formats import gdal
from ..readers.gdal import spare_stream
from .task import Task, Worker

IDLE_SECONDS = 10  # the wait for another batch; long enough for a caller that loops over files


class Briefing(NamedTuple):
    """What a process needs to know at the start of each batch."""

    worker: Worker
    folder: str | None  # the caller's working folder, unless that has been removed


def serve(pipe: Any, inherited: Iterable[Any] = ()) -> None:
    """Work until the pipe closes, as it does when the parent dies, or no other batch comes."""
    # A fork has copies of the parent's ends of the pipes, which would hide the parent's death.
    for other in inherited:
        other.close()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform != "win32":  # a closing terminal signals all, and the parent stops its workers
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
    gc.freeze()  # or the collector would walk, and so copy, all that was inherited
    gdal.configure()
    with suppress(EOFError, OSError):
        _serve_batch(pipe)
        while _wait_for_batch(pipe):
            _serve_batch(pipe)
    os._exit(0)


def _serve_batch(pipe: Any) -> None:
    worker, folder = pipe.recv()
    if folder and folder != os.getcwd():  # a process may be in a folder that it cannot enter
        os.chdir(folder)
    pipe.send(None)
    sending = Lock()  # a search reports from the thread that it runs on

    def send(*progress: Any) -> None:
        with sending:
            pipe.send(progress)

    for task in iter(pipe.recv, None):
        with in_own_scratch(task) as own:
            pipe.send(worker.run(own, send))


@contextmanager
def in_own_scratch(task: Task) -> Iterator[Task]:
    """Give the task this worker's scratch folder, and then empty it of any copies of inputs."""
    folder = task.scratch / str(os.getpid())
    try:
        yield task._replace(scratch=folder)
    finally:
        spare_stream.close()
        if not clear(folder):
            gc.collect()  # Windows cannot remove a file that an unreachable reader has open
            clear(folder)


def _wait_for_batch(pipe: Any) -> bool:
    """Whether another batch comes. No file or folder is held, so that Windows can remove them."""
    os.chdir(os.sep)
    gc.collect()
    return bool(pipe.poll(IDLE_SECONDS))
