"""The task graph of each kind of call: what is done where, and what moves."""

from __future__ import annotations

from typing import Any

from . import steps, thinning, whole_groups
from .call import Call
from .graph import Graph, Plan, TaskKey
from .shuffle import shuffled

# How many results one task of the tree reduction merges. It is Dask's usual `split_every`.
SPLIT_EVERY = 8


def lazy_result(layer: Any, call: Call, meta: Any) -> Any:
    """The lazy frame that answers a call. `meta` is its result for no rows."""
    job = call.job()
    if not (job.options.grouped or job.operation.in_order):
        return layer.map_partitions(steps.run_on_rows, call, meta=meta, enforce_metadata=False)
    if job.operation.in_order:
        return Plan(_running, (call,), meta, keeps_partitions=True).on(layer)
    return Plan(_groups, (call,), meta, keeps_partitions=False).on(layer)


def _groups(graph: Graph, call: Call) -> list[TaskKey]:
    plan = _thinned_groups if call.job().may_thin else _shuffled_groups
    return [plan(graph, call)]


def _thinned_groups(graph: Graph, call: Call) -> TaskKey:
    """Thin each partition where it is, and merge what is left into one result."""
    if not call.job().may_need_inner_vertices:
        parts = [graph.read(thinning.read_thinned, part, call=call) for part in graph.partitions]
        return graph.add(steps.finish, _tree_reduce(graph, call, parts), call=call)
    # Which inner vertices matter on the globe is known only once the corners have met. Until
    # then each worker holds its own, as bare coordinates that Dask may spill.
    held = [graph.read(steps.read_groups, part, call=call) for part in graph.partitions]
    outer = _tree_reduce(
        graph, call, [graph.add(thinning.thinned, packed, call=call) for packed in held]
    )
    wide = graph.add(thinning.wide_groups, outer, call=call)
    inner = [graph.add(thinning.inner_vertices, packed, wide, call=call) for packed in held]
    return graph.add(steps.finish, outer, *inner, call=call)


def _tree_reduce(graph: Graph, call: Call, parts: list[TaskKey]) -> TaskKey:
    """Merge thinned parts a few at a time, thinning again, until one is left."""
    while len(parts) > 1:
        batches = [parts[at : at + SPLIT_EVERY] for at in range(0, len(parts), SPLIT_EVERY)]
        parts = [graph.add(thinning.merged, batch, call=call) for batch in batches]
    return parts[0]


def _shuffled_groups(graph: Graph, call: Call) -> TaskKey:
    """Bring all the vertices of each group to one task, and gather the results."""
    sent, arrived = _shuffle_by_key(graph, call)
    spellings = [_spell_order(graph, call, sent)] if call.order else []
    results = [graph.add(whole_groups.finish, shard, *spellings, call=call) for shard in arrived]
    return graph.add(
        whole_groups.in_key_order, results, _check_keys(graph, call, arrived), call=call
    )


def _running(graph: Graph, call: Call) -> list[TaskKey]:
    """Shuffle rows to their groups, and each row's result back to the row's own partition."""
    sent, arrived = _shuffle_by_key(graph, call)
    whole = _spell_order(graph, call, sent)
    results = [graph.add(whole_groups.run_in_order, shard, whole, call=call) for shard in arrived]
    returned = shuffled(graph, results, range(len(sent)))
    checked = _check_keys(graph, call, arrived)
    return [graph.add(whole_groups.in_row_order, shard, checked) for shard in returned]


def _spell_order(graph: Graph, call: Call, shards: list[TaskKey]) -> TaskKey:
    parts = [graph.add(whole_groups.spell_order, shard, call=call) for shard in shards]
    return graph.add(whole_groups.whole_spellings, parts)


def _check_keys(graph: Graph, call: Call, shards: list[TaskKey]) -> TaskKey:
    """A task that only warns. The last ones take its result, or Dask would not run it."""
    keys = [graph.add(whole_groups.distinct_keys, shard, call=call) for shard in shards]
    return graph.add(whole_groups.check_keys, keys, call=call)


def _shuffle_by_key(graph: Graph, call: Call) -> tuple[list[TaskKey], list[TaskKey]]:
    """The shard read from each partition, and the shards of whole groups after the shuffle."""
    count = len(graph.partitions) if call.keys else 1
    sent = [
        graph.read(whole_groups.read_shard, part, call=call, number=number, count=count)
        for number, part in enumerate(graph.partitions)
    ]
    return sent, shuffled(graph, sent, range(count))
