"""Builds a task graph on top of a partitioned frame's own, and makes a lazy frame of it."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import partial
from typing import Any, Callable

import dask.core
from dask.base import normalize_token, tokenize
from geopandas.array import GeometryArray

from ..core.threads import on_one_core
from .internals import deferred

TaskKey = tuple[str, int]
Step = Callable[..., Any]


class Graph:
    """The tasks of a partitioned frame, to which more can be added.

    Dask's `delayed` could do this, but it is slow on many partitions, and it turns columns of
    objects to text. `identity` is whatever besides the layer determines the results: it goes into
    the token that makes the keys of the new tasks unique.
    """

    def __init__(self, layer: Any, *identity: Any) -> None:
        layer = layer.optimize()
        self.partitions: list[TaskKey] = layer.__dask_keys__()
        self.divisions = layer.divisions
        self.tasks = dict(layer.__dask_graph__())
        self.token = tokenize(layer, *identity)
        self._added = 0
        inputs = (dask.core.get_dependencies(self.tasks, key) for key in self.tasks)
        self._dependent_counts = Counter(key for keys in (*inputs, self.partitions) for key in keys)

    def add(self, step: Step, *inputs: TaskKey | list[TaskKey], **fixed: Any) -> TaskKey:
        """Add a task that calls `step` with the results of `inputs` and the keywords `fixed`."""
        return self._insert(step, (partial(_call_on_one_core, step, **fixed), *inputs))

    def read(self, step: Step, partition: TaskKey, **fixed: Any) -> TaskKey:
        """Add the only task that uses a partition, fused if possible with those that make it.

        When fused, the geometries never move between workers.
        """
        chain = self._fusable_chain(partition)
        if chain is None:
            return self.add(step, partition, **fixed)
        for key in chain:
            del self.tasks[key]
        return self._insert(step, (partial(_run_fused, step, chain, **fixed),))

    def constant(self, value: Any) -> TaskKey:
        return self.add(_constant, value=value)

    def _insert(self, step: Step, task: tuple[Any, ...]) -> TaskKey:
        self._added += 1
        key = (f"hull-{step.__name__.strip('_')}-{self.token}", self._added)
        self.tasks[key] = task
        return key

    def _fusable_chain(self, key: Any) -> dict[Any, Any] | None:
        """The tasks that lead to a key, last first, or None if they cannot be fused.

        They can if each has at most one dependency and nothing else needs its result.
        """
        chain = {}
        # The exact class is tested, since a subclass may be more than a function call.
        while type(self.tasks.get(key)).__name__ in ("Task", "Alias"):
            task = chain[key] = self.tasks[key]
            if self._dependent_counts[key] > 1 or len(task.dependencies) > 1:
                break
            if not task.dependencies:
                return chain
            (key,) = task.dependencies
        return None


def _call_on_one_core(step: Step, /, *inputs: Any, **fixed: Any) -> Any:
    """Dask already runs a task on each core, so more threads would only compete."""
    with on_one_core():
        return step(*inputs, **fixed)


def _run_fused(step: Step, chain: dict[Any, Any], /, **fixed: Any) -> Any:
    """Run the chain of tasks that makes a partition, and then `step` on that partition."""
    made: dict[Any, Any] = {}
    for key, task in reversed(chain.items()):
        made = {key: task(made)}
    return _call_on_one_core(step, made.popitem()[1], **fixed)


def _constant(value: Any) -> Any:
    return value


@dataclass(frozen=True, eq=False)
class Plan:
    """A lazy frame whose tasks are planned only once Dask asks for them.

    Planning needs the input's own tasks, and to make those Dask may have to compute. After
    `sort_values`, for one, it reads the whole column to choose the partitions' bounds.
    `add_tasks(graph, *arguments)` gives the key of each partition of the result.
    """

    add_tasks: Callable[..., list[TaskKey]]
    arguments: tuple[Any, ...]
    meta: Any  # the result for no rows, which follows from the rest
    keeps_partitions: bool  # or else the result has only one

    def __dask_tokenize__(self) -> Any:
        return self.add_tasks.__qualname__, tokenize(*self.arguments)

    def on(self, layer: Any) -> Any:
        return deferred(layer, self)

    def graph_on(self, layer: Any) -> tuple[Graph, list[TaskKey]]:
        """With the key of each partition of the result."""
        graph = Graph(layer, self)
        return graph, self.add_tasks(graph, *self.arguments)


def hash_empty_geometries() -> None:
    """Let equal calls have equal keys, so that Dask shares their work.

    Dask names a task after a hash of its arguments, among which is the result for no rows. To spare
    hashing geometries, dask-geopandas gives any array of them a random hash, even an empty array.
    """
    for_others = normalize_token.dispatch(GeometryArray)

    def token_of(geometries: GeometryArray) -> Any:
        if len(geometries):
            return for_others(geometries)
        return "no geometries", geometries.crs and geometries.crs.srs

    normalize_token.register(GeometryArray, token_of)
