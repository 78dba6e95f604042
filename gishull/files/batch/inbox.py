"""Listens to a worker's parent on a thread, so that a busy worker stops when its parent dies."""

from __future__ import annotations

import _thread
import os
import pickle
import signal
import threading
import time
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, NoReturn

from ..outputs import staging

_CHECK_SECONDS = 0.2
# How long the main thread gets to close its files, which Windows cannot remove while they are open.
# It may be deep in a library, or waiting for a lock, and so never hear of the interruption.
_UNWINDING_SECONDS = 0.5


class Inbox:
    """The parent's messages. Once the parent is gone, the main thread gets SystemExit."""

    def __init__(self, pipe: Any) -> None:
        self._messages: SimpleQueue[bytes] = SimpleQueue()
        self._orphaned = False
        signal.signal(signal.SIGINT, self._exit_if_orphaned)  # Ctrl-C is the parent's to handle
        threading.Thread(target=self._listen, args=(pipe, os.getppid()), daemon=True).start()

    def receive(self, seconds: float | None = None) -> Any:
        """The next message. Raises EOFError if none comes in time."""
        try:
            return pickle.loads(self._messages.get(timeout=seconds))
        except Empty:
            raise EOFError from None

    def _listen(self, pipe: Any, parent: int) -> None:
        # The pipe closes as the parent dies, unless a fork of the parent holds a copy of it.
        with suppress(EOFError, OSError):
            while os.getppid() == parent:
                if pipe.poll(_CHECK_SECONDS):
                    self._messages.put(pipe.recv_bytes())
        staging.stop_publishing()
        self._orphaned = True
        _thread.interrupt_main()
        self._messages.put(b"")  # wakes an idle main thread, and fails to load as EOFError
        time.sleep(_UNWINDING_SECONDS)
        leave()

    def _exit_if_orphaned(self, *signal_and_frame: object) -> None:
        if self._orphaned:
            raise SystemExit


def leave() -> NoReturn:
    """End this worker at once, from any thread, and leave no output half written."""
    try:
        staging.discard_unpublished()
    finally:
        os._exit(0)
