"""Lets a long search say how far it has got, and lets whoever waits for it call it off."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event
from time import monotonic
from typing import Callable

Listener = Callable[[float], None]  # takes the share that is done; any thread may call it

# A search that ends within the first of these says nothing. The second is between reports.
QUIET_SECONDS, REPORT_SECONDS = 1.0, 0.1

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
# On a pool's thread: an event that is set once nobody waits for the outcome, as after Ctrl-C.
abandonment: ContextVar[Event | None] = ContextVar("abandonment", default=None)


class Abandoned(BaseException):
    """Ends a thread's work, whose outcome is never looked at."""


@contextmanager
def watched_by(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def new_reporter() -> Listener:
    """For one search, which should call it often. Python can then act on Ctrl-C, too."""
    listener, abandoned, due = _listener.get(), abandonment.get(), monotonic() + QUIET_SECONDS

    def report(share: float) -> None:
        nonlocal due
        if abandoned is not None and abandoned.is_set():
            raise Abandoned
        if listener is not None and monotonic() >= due:
            listener(share)
            due = monotonic() + REPORT_SECONDS

    return report
