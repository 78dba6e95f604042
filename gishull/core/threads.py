"""Spreads work over the cores: a whole list of blocks, or the next few blocks of a stream.

Warnings from reading a stream ahead are held back, so that they come in their usual order.
"""

from __future__ import annotations

import os
import warnings
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from functools import partial
from itertools import count
from threading import Event
from typing import Any, Callable, TypeVar

import numpy as np

from .. import kernel
from .progress import abandonment

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
Held = list[tuple[Any, ...]]  # warnings, as the arguments of `showwarning`

# One thread reads and writes, and cannot keep more threads than this busy. Each holds a block.
MOST_THREADS = 4
_REUSED_BYTES = 24 * 2**20  # above any array made for a usual block, and below glibc's 32 MB limit
_single_threaded = ContextVar("single_threaded", default=False)


@contextmanager
def on_one_core() -> Iterator[None]:
    """Keep `map_on_cores` to one thread, for a task whose scheduler fills the cores already."""
    token = _single_threaded.set(True)
    try:
        yield
    finally:
        _single_threaded.reset(token)


def is_scheduled() -> bool:
    """Whether this is within `on_one_core`, and so may run beside the tasks of others."""
    return _single_threaded.get()


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _Pool:
    """Threads that work in the caller's context. On leaving, work that is not done is dropped."""

    def __init__(self, threads: int) -> None:
        self._executor, self._left = ThreadPoolExecutor(threads), Event()

    def __enter__(self) -> _Pool:
        return self

    def __exit__(self, *error: object) -> None:
        self._left.set()
        self._executor.shutdown(cancel_futures=True)

    def start(self, work: Callable[[Item], Outcome], item: Item) -> Callable[[], Outcome]:
        # The context holds NumPy's error state, and in some Pythons the filters of warnings.
        context = copy_context()
        context.run(abandonment.set, self._left)
        return self._executor.submit(context.run, work, item).result


def map_on_cores(work: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
    """`map`, in order. The pool lasts one call, so a forked process never inherits it."""
    # An interpreted kernel holds the GIL, so threads would gain nothing.
    serial = _single_threaded.get() or not kernel.active.COMPILED
    workers = 1 if serial else min(cores(), len(items))
    if workers <= 1:
        return [work(item) for item in items]
    with _Pool(workers) as pool:
        return [outcome() for outcome in [pool.start(work, item) for item in items]]


def threads_for(processes: int) -> int:
    """How many threads each process should compute on, when this many processes are busy."""
    if not kernel.active.COMPILED:  # an interpreted kernel holds the GIL
        return 1
    return min(max(cores() // max(processes, 1), 1), MOST_THREADS)


def reuse_freed_memory() -> None:
    """Keep the C library from giving each block's arrays back to the system, only to ask again.

    Having the pages cleared anew takes up to a third of the time. glibc keeps twice as much as the
    largest allocation that it has seen freed. The array is never touched, so it costs nothing.
    """
    np.empty(_REUSED_BYTES, np.uint8)


def overlapped(
    work: Callable[[Item], Outcome],
    items: Iterable[Item],
    threads: int,
    is_light: Callable[[Item], bool] = lambda item: False,
) -> Generator[tuple[Item, Callable[[], Outcome]], None, None]:
    """Each item in order, with a function that returns its outcome or raises its error.

    Only `work` runs on other threads, so it must keep no state and give no warnings. The items are
    read on the caller's thread, to which GDAL's handles and its error handler belong. They are read
    up to `threads + 1` ahead, but a warning or an error from the reading waits for its turn, so the
    caller sees what it would with one thread.

    An item that `is_light`, or is the only one, is not worth handing over, and is worked on when
    its outcome is asked for. No thread outlives the generator.
    """
    if threads <= 1:
        yield from ((item, partial(work, item)) for item in items)
        return
    iterator = iter(items)
    waiting: deque[tuple[Item, Callable[[], Outcome], Held]] = deque()
    held: Held = []  # from the reading of the latest item
    failure: Exception | None = None
    pool = _Pool(threads)

    def started(item: Item) -> Callable[[], Outcome]:
        return partial(work, item) if is_light(item) else pool.start(work, item)

    def oldest() -> tuple[Item, Callable[[], Outcome]]:
        item, outcome, its_warnings = waiting.popleft()
        _show(its_warnings)
        return item, outcome

    with pool:
        for number in count():
            with warnings_shown_by(lambda *warning: held.append(warning)):
                try:
                    item = next(iterator)
                except StopIteration:
                    break
                except Exception as error:
                    failure = error
                    break
            if number == 1:  # the first was kept back, in case it was the only one
                first, _, its_warnings = waiting.pop()
                waiting.append((first, started(first), its_warnings))
            waiting.append((item, started(item) if number else partial(work, item), held[:]))
            held.clear()
            if len(waiting) > threads + 1:
                yield oldest()
        while waiting:
            yield oldest()
        _show(held)
        if failure is not None:
            raise failure


@contextmanager
def warnings_shown_by(show: Callable[..., None]) -> Iterator[None]:
    """Send the block's warnings to `show`, in place of `warnings.showwarning`.

    `catch_warnings` would not do. It undoes the filters that a reader sets for later, and with
    Python 3.14's context-aware warnings it does not restore `showwarning`.
    """
    before, warnings.showwarning = warnings.showwarning, show
    try:
        yield
    finally:
        warnings.showwarning = before


def _show(held: Held) -> None:
    for warning in held:
        warnings.showwarning(*warning)
