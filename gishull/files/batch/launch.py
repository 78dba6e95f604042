"""Starts worker processes, in a way that is safe whatever the caller's program is doing.

A fork copies the locks that other threads hold, GDAL's among them, and then waits on them for ever.
`multiprocessing`'s other methods run the caller's script again, and refuse to work in a daemon. So
a worker is a new interpreter that imports only gishull. Since an interpreter is slow to start, the
worker is kept for a while in case another batch follows.

The well-known pools do not fit. In loky, one worker's crash fails every task that has not finished.
Pebble starts its workers through `multiprocessing`, and so has the faults above.
"""

from __future__ import annotations

import atexit
import multiprocessing
import os
import subprocess
import sys
import threading
import warnings
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, Callable, cast

from ...core.errors import HullError
from ..disk.scratch import fresh_path
from .interpreter import NAME_ANOTHER, find_interpreter
from .serve import serve

# Ctrl-C is the parent's to handle, even during the slow imports. The greeting comes before those.
_BOOTSTRAP = f"""
import sys
sys.path[:] = sys.argv[2:]
import signal
signal.signal(signal.SIGINT, signal.SIG_IGN)
from multiprocessing import connection
pipe = getattr(connection, "PipeConnection", connection.Connection)(int(sys.argv[1]))
pipe.send(None)
from {serve.__module__} import serve
serve(pipe)
"""
# The wait for a greeting, after which a program is taken for one that is no interpreter. A bundled
# program can greet only once it has loaded its libraries.
_GREETING_SECONDS = 120 if getattr(sys, "frozen", False) else 20
_PACKAGE_PARENT = Path(__file__).absolute().parents[3]

_may_fork = False
_idle: list[Child] = []
_idle_lock = threading.Lock()


def allow_forking() -> None:
    """Promise that this process has no other thread at work, so that workers can start at once."""
    global _may_fork
    _may_fork = sys.platform == "linux"  # other systems' own libraries do not survive a fork


class Child:
    """A worker process, and the pipe to it."""

    def __init__(self, siblings: Iterable[Child], inherited_state: object) -> None:
        self.inherited_state = inherited_state
        self.reused = False
        self.briefed = False  # whether it has answered in this batch, and so did start
        self.pipe, theirs = multiprocessing.Pipe()
        self._process: Any
        self._greeting_is_due = not _may_fork
        with theirs:
            if _may_fork:
                pipes = [child.pipe for child in (self, *siblings)]
                self._process = _multiprocessing_child("fork", serve, theirs, pipes)
            elif getattr(sys, "frozen", False):  # a bundled program has no interpreter to start
                self._process = _multiprocessing_child("spawn", _greet_and_serve, theirs)
            else:
                self._process = _new_interpreter(theirs.fileno())

    @property
    def program(self) -> str:
        if isinstance(self._process, subprocess.Popen):
            return str(cast("list[str]", self._process.args)[0])
        return sys.executable

    @property
    def exit_code(self) -> int | None:
        if isinstance(self._process, subprocess.Popen):
            return self._process.poll()
        code: int | None = self._process.exitcode
        return code

    def send(self, message: object) -> None:
        with suppress(EOFError, OSError):  # if the worker has died, the next read says so
            if self._greeting_is_due:  # a long message would wait for ever for its reader
                self._await_greeting()
            self.pipe.send(message)

    def _await_greeting(self) -> None:
        self._greeting_is_due = False
        if not self.pipe.poll(_GREETING_SECONDS):
            self._process.kill()
            is_frozen = getattr(sys, "frozen", False)
            advice = "Call multiprocessing.freeze_support in it." if is_frozen else NAME_ANOTHER
            raise HullError(f"{self.program} was started as a worker, and did not answer. {advice}")
        self.pipe.recv()

    def stop(self) -> int:
        """End the worker, and return its exit code."""
        self._process.terminate()
        self.pipe.close()  # this ends a worker that was started with SIGTERM ignored
        if isinstance(self._process, subprocess.Popen):
            self._process.wait()
        else:
            self._process.join()
        return self.exit_code or 0

    def release(self) -> None:
        """Keep this idle worker for the next batch, if a new one would be slow to start."""
        if not isinstance(self._process, subprocess.Popen):
            self.stop()
            return
        self.send(None)
        self.reused, self.briefed = True, False
        with _idle_lock:
            _idle.append(self)


def current_inherited_state(scratch: Path) -> object:
    """What a new worker would inherit now. A kept worker is reused only if it has the same."""
    # A new file shows the user and the umask. The umask can be read only by changing it.
    probe = fresh_path(scratch)
    probe.touch()
    status = probe.stat()
    probe.unlink()
    return dict(os.environ), list(sys.path), status.st_mode, status.st_uid, status.st_gid, _may_fork


def child_for(siblings: Iterable[Child], inherited_state: object) -> Child:
    """A worker that was kept from an earlier batch, or else a new worker."""
    with _idle_lock:
        while _idle:
            child = _idle.pop()
            if child.inherited_state == inherited_state and child.exit_code is None:
                return child
            child.stop()
    return Child(siblings, inherited_state)


def _new_interpreter(handle: int) -> subprocess.Popen[bytes]:
    """Start a worker that inherits no open file but `handle`, its end of the pipe."""
    paths = [os.path.abspath(path) for path in sys.path if isinstance(path, str) and path]
    # An empty entry stands for the working folder, which may have changed since the import.
    if str(_PACKAGE_PARENT) not in paths:
        paths.insert(0, str(_PACKAGE_PARENT))
    python = find_interpreter()
    command = [python.path, "-c", _BOOTSTRAP, str(handle), *paths]
    if sys.platform == "win32":
        os.set_handle_inheritable(handle, True)
        startup = subprocess.STARTUPINFO(lpAttributeList={"handle_list": [handle]})
        # A program with no console would otherwise get a window for each worker.
        flags = subprocess.CREATE_NO_WINDOW if python.is_embedded else 0
        return subprocess.Popen(
            command, env=python.environment, startupinfo=startup, creationflags=flags
        )
    return subprocess.Popen(
        command, env=python.environment, stdin=subprocess.DEVNULL, pass_fds=[handle]
    )


def _greet_and_serve(pipe: Any) -> None:
    pipe.send(None)
    serve(pipe)


def _multiprocessing_child(method: str, target: Callable[..., None], *arguments: object) -> Any:
    context: Any = multiprocessing.get_context(method)
    process = context.Process(target=target, args=arguments, daemon=True)
    with warnings.catch_warnings():
        # Python warns of forking with threads, but those of NumPy and Arrow are idle.
        warnings.simplefilter("ignore", DeprecationWarning)
        process.start()
    return process


@atexit.register
def _stop_idle() -> None:
    with _idle_lock:
        while _idle:
            _idle.pop().stop()


def _disown_idle() -> None:
    """Forget the kept workers in a fork of the caller, since they belong to the original."""
    global _idle_lock
    _idle_lock = threading.Lock()
    while _idle:
        child = _idle.pop()
        child.pipe.close()
        _ = child.exit_code  # shows Popen that it has no child here, or it would warn of one


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_disown_idle)
