"""Runs tasks in worker processes, so that a crash fails only the file that caused it."""

from __future__ import annotations

import os
import signal
from collections import deque
from collections.abc import Iterator
from multiprocessing.connection import wait
from typing import Any, Callable

from ..outputs.report import Entry
from ..outputs.staging import clear_abandoned
from .launch import Child, child_for, current_inherited_state
from .serve import Briefing
from .task import Done, Task, Worker

# How often to check that the workers are alive. A worker's death closes its pipe at once, unless
# another of the caller's threads has made a fork, which holds a copy of the pipe.
_CHECK_SECONDS = 1.0


def run_tasks(
    worker: Worker, tasks: list[Task], jobs: int, progress: Callable[..., None]
) -> Iterator[tuple[int, list[Done]]]:
    """Yield each task's number and outcome as it finishes, using up to `jobs` processes.

    A worker that dies is replaced, and its task is reported as failed.
    """
    if not tasks:
        return
    briefing = Briefing(worker, _working_folder())
    inherited_state = current_inherited_state(tasks[0].scratch)
    waiting = deque(range(len(tasks)))
    children: list[Child] = []
    busy: dict[Child, int] = {}  # the number of each worker's task
    try:
        while waiting or busy:
            # Start every worker before briefing any, since a long message waits for its reader.
            known = len(children)
            while len(children) < min(jobs, len(busy) + len(waiting)):
                children.append(child_for(children, inherited_state))
            for child in children[known:]:
                child.send(briefing)
            for child in children:
                if waiting and child not in busy:
                    busy[child] = waiting.popleft()
                    child.send(tasks[busy[child]])
            for child in _heard_from(list(busy)):
                try:
                    message = _receive(child)
                except (EOFError, OSError):
                    children.remove(child)
                    code = child.stop()
                    if child.reused and not child.briefed:  # a kept worker had just timed out
                        waiting.appendleft(busy.pop(child))
                        continue
                    _clear_staging(tasks[busy[child]])
                    message = [Done(_crash(tasks[busy[child]], code, child))]
                if message is None:
                    child.briefed = True
                elif isinstance(message, tuple):
                    progress(busy[child], *message)
                else:
                    yield busy.pop(child), message
        while children:
            children.pop().release()
    finally:
        for child in children:
            child.stop()
        for number in busy.values():
            _clear_staging(tasks[number])


def _working_folder() -> str | None:
    try:
        return os.getcwd()
    except FileNotFoundError:
        return None


def _heard_from(children: list[Child]) -> list[Child]:
    """The workers that have sent a message, or died."""
    ready = wait([child.pipe for child in children], _CHECK_SECONDS)
    if ready:
        return [child for child in children if child.pipe in ready]
    return [child for child in children if child.exit_code is not None]


def _receive(child: Child) -> Any:
    if child.exit_code is not None and not child.pipe.poll():
        raise EOFError
    return child.pipe.recv()


def _crash(task: Task, code: int, child: Child) -> Entry:
    entry = Entry(str(task.path))
    how = signal.strsignal(-code) if code < 0 else f"exit status {code}"
    if child.briefed:
        entry.fail(
            f"The process working on it died ({how}). The file may be damaged, or memory ran out."
        )
    else:
        entry.fail(
            f"A worker process could not start ({how}), so the file was not read. Check that "
            f"{child.program} is a Python that can import gishull, or name one with "
            "multiprocessing.set_executable."
        )
    return entry


def _clear_staging(task: Task) -> None:
    if task.target is not None:
        clear_abandoned(task.target)
