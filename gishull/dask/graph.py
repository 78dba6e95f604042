"""Builds a task graph on top of a partitioned frame's own."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, Callable

import dask.dataframe as dd
from dask.base import tokenize

from ..core.threads import on_one_core

Task = tuple[str, int]  # its key in the graph


class Graph:
    """Dask's `delayed` would do, but takes quadratic time to build, and turns objects to text."""

    def __init__(self, layer: Any, *identity: Any) -> None:
        layer = layer.optimize()
        self.partitions: list[Task] = layer.__dask_keys__()
        self._tasks = dict(layer.__dask_graph__())
        self._token = tokenize(layer, *identity)

    def add(self, step: Callable[..., Any], *inputs: Task | list[Task], **fixed: Any) -> Task:
        """A task that calls `step` with the results of `inputs`."""
        key = (f"hull-{step.__name__.strip('_')}-{self._token}", len(self._tasks))
        self._tasks[key] = (partial(_alone, step, **fixed), *inputs)
        return key

    def constant(self, value: Any) -> Task:
        return self.add(_constant, value=value)

    def frame(self, partitions: list[Task], meta: Any, divisions: Sequence[Any]) -> Any:
        return dd.from_graph(self._tasks, meta, tuple(divisions), partitions, "hull")


def _alone(step: Callable[..., Any], /, *inputs: Any, **fixed: Any) -> Any:
    with on_one_core():
        return step(*inputs, **fixed)


def _constant(value: Any) -> Any:
    return value
