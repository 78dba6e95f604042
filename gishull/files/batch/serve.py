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
from .inbox import Inbox, leave
from .task import Task, Worker

IDLE_SECONDS = 10  # the wait for another batch; long enough for a caller that loops over files


class Briefing(NamedTuple):
    """What a process needs to know at the start of each batch."""

    worker: Worker
    folder: str | None  # the caller's working folder, unless that has been removed


def serve(pipe: Any, inherited: Iterable[Any] = ()) -> None:
    """Work until the parent dies or closes the pipe, or no other batch comes."""
    # A fork has copies of the parent's ends of the pipes, which would hide the parent's death.
    for other in inherited:
        other.close()
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform != "win32":  # a closing terminal signals all, and the parent stops its workers
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
    gc.freeze()  # or the collector would walk, and so copy, all that was inherited
    gdal.configure()
    with suppress(EOFError, OSError, SystemExit):
        inbox = Inbox(pipe)
        _serve_batch(inbox.receive(), inbox, pipe)
        while True:
            _serve_batch(_next_briefing(inbox), inbox, pipe)
    leave()


def _serve_batch(briefing: Briefing, inbox: Inbox, pipe: Any) -> None:
    worker, folder = briefing
    if folder and folder != os.getcwd():  # a process may be in a folder that it cannot enter
        os.chdir(folder)
    pipe.send(None)
    sending = Lock()  # a search reports from the thread that it runs on

    def send(*progress: Any) -> None:
        with sending:
            pipe.send(progress)

    for task in iter(inbox.receive, None):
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


def _next_briefing(inbox: Inbox) -> Briefing:
    """Wait for another batch. No file or folder is held, so that Windows can remove them."""
    os.chdir(os.sep)
    gc.collect()
    briefing: Briefing = inbox.receive(IDLE_SECONDS)
    return briefing
