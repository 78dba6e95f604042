"""All that gishull uses of Dask that Dask does not promise to keep.

Its public `from_delayed` cannot wait with a plan until the frame is optimized, and it has no public
way to ask whether two lazy objects share their partitions.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import dask

from ..core.errors import UnfitLibrary

NEWEST_TRIED = "2026.11"


def _changed(cause: object) -> UnfitLibrary:
    return UnfitLibrary(
        f"gishull.dask does not work with Dask {dask.__version__}, whose internals have changed "
        f'({cause}). Upgrade gishull, or run `pip install "dask=={NEWEST_TRIED}.*"`.'
    )


try:
    from dask.dataframe.dask_expr import new_collection
    from dask.dataframe.dask_expr._expr import Expr, are_co_aligned
    from dask.dataframe.dask_expr.io.io import FromGraph
except ImportError as error:
    raise _changed(error) from error

# Dask would never call a method below that it has renamed, and would fail far from the cause.
for _name in ("_parameters", "_name", "_meta", "_divisions", "_lower", "operand"):
    if not hasattr(Expr, _name):
        raise _changed(f"Expr has no {_name}")
if list(FromGraph._parameters) != ["layer", "_meta", "divisions", "keys", "name_prefix"]:
    raise _changed("FromGraph takes other arguments")


def meta_of(lazy: Any) -> Any:
    """Its columns and types, with no rows. The public `make_meta` may compute, in Dask 2025.1."""
    return lazy._meta


def share_partitions(first: Any, second: Any) -> bool:
    """Whether both come from one frame by steps that keep its partitions. Nothing is computed."""
    return bool(are_co_aligned(first.expr, second.expr))


def deferred(layer: Any, plan: Any) -> Any:
    """The lazy frame of a `Plan`, whose `graph_on` is called only once Dask needs the tasks."""
    return new_collection(_Deferred(layer.expr, plan))


class _Deferred(Expr):  # type: ignore[misc]
    _parameters = ["frame", "plan"]  # noqa: RUF012

    @property
    def _meta(self) -> Any:
        return self.plan.meta

    @property
    def npartitions(self) -> int:
        return int(self.frame.npartitions) if self.plan.keeps_partitions else 1

    def _divisions(self) -> Sequence[Any]:
        return self.frame.divisions if self.plan.keeps_partitions else (None, None)

    def _lower(self) -> Any:
        graph, partitions = self.plan.graph_on(new_collection(self.frame))
        divisions = tuple(graph.divisions) if self.plan.keeps_partitions else (None, None)
        return _Named(graph.tasks, self.plan.meta, divisions, partitions, f"hull-{graph.token}")

    def _layer(self) -> dict[Any, Any]:
        """Dask 2025.1 asks for the tasks before lowering, as when `map_partitions` follows."""
        lowered = self._lower()
        aliases = {(self._name, k): (lowered._name, k) for k in range(self.npartitions)}
        return {**lowered._layer(), **aliases}


class _Named(FromGraph):  # type: ignore[misc]
    """Dask would hash every task for a name, which is slow and need not come out the same."""

    @property
    def _name(self) -> str:
        return str(self.operand("name_prefix"))

    def __dask_tokenize__(self) -> str:
        return self._name
