"""Builds a task graph on top of a partitioned frame's own."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import Any, Callable

import dask.core
import dask.dataframe as dd
from dask.base import tokenize

from ..core.threads import on_one_core
from ..frames.geometries import collector_paused

Task = tuple[str, int]  # its key in the graph
Step = Callable[..., Any]


class Graph:
    """Dask's `delayed` would do, but is slow on many partitions, and turns objects to text."""

    def __init__(self, layer: Any, *identity: Any) -> None:
        layer = layer.optimize()
        self.partitions: list[Task] = layer.__dask_keys__()
        self._tasks = dict(layer.__dask_graph__())
        self._token = tokenize(layer, *identity)
        self._added = 0
        inputs = (dask.core.get_dependencies(self._tasks, key) for key in self._tasks)
        self._uses = Counter(key for keys in (*inputs, self.partitions) for key in keys)

    def add(self, step: Step, *inputs: Task | list[Task], **fixed: Any) -> Task:
        """A task that calls `step` with the results of `inputs`."""
        return self._new(step, (partial(_alone, step, **fixed), *inputs))

    def read(self, step: Step, partition: Task, **fixed: Any) -> Task:
        """The only task on a partition. Where it can, it also makes the partition.

        Then the geometries never move, and are gone before the garbage collector could scan
        them, which would take as long as reading them.
        """
        recipe = self._recipe(partition)
        if recipe is None:
            return self.add(step, partition, **fixed)
        for key in recipe:
            del self._tasks[key]
        return self._new(step, (partial(_make_and_read, step, recipe, **fixed),))

    def constant(self, value: Any) -> Task:
        return self.add(_constant, value=value)

    def frame(self, partitions: list[Task], meta: Any, divisions: Sequence[Any]) -> Any:
        return dd.from_graph(self._tasks, meta, tuple(divisions), partitions, "hull")

    def _new(self, step: Step, task: tuple[Any, ...]) -> Task:
        self._added += 1
        key = (f"hull-{step.__name__.strip('_')}-{self._token}", self._added)
        self._tasks[key] = task
        return key

    def _recipe(self, key: Any) -> dict[Any, Any] | None:
        """The tasks that lead to a key, if they are a chain of plain calls with no other use."""
        recipe = {}
        while type(self._tasks.get(key)).__name__ in ("Task", "Alias"):  # no subclass
            task = recipe[key] = self._tasks[key]
            if self._uses[key] > 1 or len(task.dependencies) > 1:
                break
            if not task.dependencies:
                return recipe
            (key,) = task.dependencies
        return None


def _alone(step: Step, /, *inputs: Any, **fixed: Any) -> Any:
    with on_one_core():
        return step(*inputs, **fixed)


def _make_and_read(step: Step, recipe: dict[Any, Any], /, **fixed: Any) -> Any:
    made: dict[Any, Any] = {}
    with collector_paused():
        for key, task in reversed(recipe.items()):
            made = {key: task(made)}
        return _alone(step, made.popitem()[1], **fixed)


def _constant(value: Any) -> Any:
    return value
