"""What core asks of the geometry library that a front end has: shapely, or QGIS."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, Protocol

from ..data.arrays import Array


class Host(Protocol):
    """Its geometries are opaque to core, and come in arrays of objects. None is no geometry.

    All work is in the plane of the coordinates, and may be asked for on any thread.
    """

    def from_wkb(self, wkb: Sequence[bytes | None]) -> Array:
        """None for what the library cannot read."""

    def to_wkb(self, geometries: Array) -> list[bytes | None]: ...

    def are_valid(self, geometries: Array) -> Array:
        """Which are valid and hold nothing but polygons."""

    def repaired(self, geometry: Any) -> Any:
        """The valid polygons that cover what its shells enclose, less their holes, or None."""

    def union(self, polygons: Array) -> Any:
        """Of valid polygons, some or all of which may be None."""

    def intersections(self, first: Array, second: Array) -> Array:
        """The polygons that each two valid ones share, or None."""

    def meeting_pairs(self, polygons: Array) -> Iterator[Array]:
        """The places of each two that meet, the lower first: in batches of shape (2, pairs)."""

    def difference(self, first: Any, second: Any) -> Any:
        """The polygons of the first that the second leaves, or None."""

    def with_narrow_edges(self, geometries: Array, widest: float) -> Array:
        """With vertices added, so that no edge spans more than this in x."""
