"""Point sets from well-known binary, and shapes to it, for front ends that have no shapely."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..kernel import layouts, wkb_codes
from ..kernel.layouts import LINE_EDGE, LONE, RING_EDGE
from ..kernel.wkb_codes import MOST_NESTING, WKB_COUNT_BYTES, WKB_HEADER_BYTES, WKB_TYPE_OFFSET
from .data.arrays import Array, offsets_of, ranges, unaligned
from .data.point_sets import ROLE_TYPE, PointSets
from .data.rings import Rings
from .data.shapes import TO_MULTI, Kind, Shapes
from .errors import HullError
from .vectorised import loops_for

# A header and the count after it: of a line's points, or of a multi-part geometry's parts.
COUNTED_HEADER_BYTES = WKB_HEADER_BYTES + WKB_COUNT_BYTES
XY_BYTES = 2 * wkb_codes.WKB_ORDINATE_BYTES
_XY_DTYPE = f"V{XY_BYTES}"  # one point as opaque bytes, so that NumPy moves it in one step
# After its header a line has a count of points, and a polygon has a count of rings before that.
_COUNTS = {Kind.POINT: 0, Kind.LINE: 1, Kind.POLYGON: 2}
# A little-endian point in two dimensions, of which tables of fixes have millions.
_POINT = np.dtype([("order", "u1"), ("type", "<u4"), ("xy", _XY_DTYPE)])


class Packed(NamedTuple):
    """Geometry k is the bytes `data[offsets[k]:offsets[k + 1]]`; none for a missing one."""

    data: Array
    offsets: Array

    @classmethod
    def of(cls, items: Sequence[bytes | None]) -> Packed:
        present = [item or b"" for item in items]
        sizes = np.fromiter(map(len, present), np.int64, len(present))
        return cls(np.frombuffer(b"".join(present), np.uint8), offsets_of(sizes))

    def items(self, rows: Array | slice = slice(None)) -> list[bytes | None]:
        data, starts, stops = self.data.data, self.offsets[:-1][rows], self.offsets[1:][rows]
        return [bytes(data[a:b]) or None for a, b in zip(starts.tolist(), stops.tolist())]


class CurvedGeometry(HullError):
    """Arcs must be turned into segments first, by whatever library read them."""


def read_wkb(packed: Packed, first_row: int = 1) -> tuple[PointSets, Rings]:
    """The x and y of each geometry as a point set, and the rings and lines that the points form.

    Both byte orders are read, in ISO's dialect and in that of PostGIS. An error names the row at
    fault, counting from `first_row`.
    """
    data, offsets = packed.data, np.ascontiguousarray(packed.offsets, dtype=np.int64)
    if plain := _plain_points(data, offsets):
        return plain
    runs, ends = _find_runs(data, offsets, first_row)
    starts, counts = runs[layouts.RUN_START], runs[layouts.RUN_POINTS]
    strides, roles = runs[layouts.RUN_STRIDE], runs[layouts.RUN_ROLE]

    # Find the byte at which each point begins. The usual case of one stride takes fewer passes.
    run_offsets = offsets_of(counts)
    if len(strides) and (strides == XY_BYTES).all():
        positions = np.repeat(starts - XY_BYTES * run_offsets[:-1], counts)
        positions += np.arange(0, XY_BYTES * len(positions), XY_BYTES)
    else:
        within = ranges(np.zeros_like(counts), counts)
        positions = np.repeat(starts, counts) + within * np.repeat(np.abs(strides), counts)
    xy = unaligned(data, _XY_DTYPE)[positions].view("<f8").reshape(-1, 2)
    xy = xy.astype(np.float64, copy=False)
    if (strides < 0).any():
        big_endian = np.repeat(strides < 0, counts)
        xy[big_endian] = xy[big_endian].byteswap()

    owners = np.repeat(np.arange(len(offsets) - 1), np.diff(ends))
    has_sign = (roles == layouts.ROLE_SHELL) | (roles == layouts.ROLE_HOLE)
    of_paths = np.where(roles == layouts.ROLE_LINE, ROLE_TYPE(LINE_EDGE), ROLE_TYPE(RING_EDGE))
    point_roles = np.where(roles == layouts.ROLE_POINT, ROLE_TYPE(LONE), of_paths)
    rings = Rings(run_offsets, owners, np.where(has_sign, roles, np.nan), roles=point_roles)
    sets = PointSets(xy, run_offsets[ends])
    points = run_offsets[:-1][roles == layouts.ROLE_POINT]
    empty = points[np.isnan(xy[points, 0]) & np.isnan(xy[points, 1])]  # how WKB spells POINT EMPTY
    if not len(empty):
        return sets, rings
    kept = sets.keep(~np.isin(np.arange(len(xy)), empty))
    return kept, rings._replace(offsets=kept.sources.searchsorted(run_offsets))


def _plain_points(data: Array, offsets: Array) -> tuple[PointSets, Rings] | None:
    """A fast `read_wkb`, or None unless each geometry is missing or a non-empty `_POINT`."""
    size = offsets[-1] - offsets[0]
    if not 0 < size <= _POINT.itemsize * (len(offsets) - 1):
        return None
    sizes = np.diff(offsets)
    present = sizes == _POINT.itemsize
    if np.count_nonzero(present) * _POINT.itemsize != size:
        return None
    points = data[offsets[0] : offsets[-1]].view(_POINT)
    if (points["order"] != wkb_codes.WKB_LITTLE_ENDIAN).any():
        return None
    xy = points["xy"].copy().view("<f8").reshape(-1, 2)
    if (points["type"] != wkb_codes.WKB_POINT).any() or np.isnan(xy).any():
        return None
    count = len(xy)
    roles = np.full(count, LONE, ROLE_TYPE)
    rings = Rings(
        np.arange(count + 1), np.flatnonzero(present), np.full(count, np.nan), roles=roles
    )
    return PointSets(xy, rings.offsets if count == len(sizes) else offsets_of(present)), rings


def _find_runs(data: Array, offsets: Array, first_row: int) -> tuple[Array, Array]:
    """The kernel's table of runs, transposed, and the offsets of each geometry's runs in it."""
    ends = np.zeros(len(offsets), dtype=np.int64)
    capacity = 2 * len(offsets)  # a guess: if it is too few, the first walk gives the true number
    while True:
        runs = np.empty((capacity + 1, layouts.RUN_COLUMNS), dtype=np.int64)
        runs[0, layouts.RUNS_FOUND], runs[0, layouts.RUNS_CAPACITY] = 0, capacity
        problem, row = loops_for(len(offsets)).find_runs(data, offsets, runs, ends)
        if problem:
            raise _error_for(problem, first_row + row)
        found = int(runs[0, layouts.RUNS_FOUND])
        if found <= capacity:
            return runs[1 : found + 1].T.copy(), ends
        capacity = found


def write_wkb(shapes: list[Shapes], rows: int) -> Packed:
    """Write little-endian WKB in two dimensions. A row with several parts is multi-part."""
    writers = [_Writer(drawn, rows) for drawn in shapes if len(drawn.rows)]
    offsets = offsets_of(sum((writer.row_sizes for writer in writers), np.zeros(rows, np.int64)))
    # The writers overwrite everything but the first byte of each header, which is its byte order.
    data = np.full(offsets[-1], wkb_codes.WKB_LITTLE_ENDIAN, dtype=np.uint8)
    for writer in writers:
        writer.write(data, offsets)
    return Packed(data, offsets)


def write_points(xy: Array) -> Packed:
    """A point for each row of `xy`, and none where its x is NaN."""
    present = ~np.isnan(xy[:, 0])
    xy = np.ascontiguousarray(xy if present.all() else xy[present], dtype="<f8")
    points = np.empty(len(xy), _POINT)
    points["order"], points["type"] = wkb_codes.WKB_LITTLE_ENDIAN, wkb_codes.WKB_POINT
    points["xy"] = xy.view(_XY_DTYPE)[:, 0]
    if len(xy) == len(present):
        return Packed(points.view(np.uint8), np.arange(0, points.nbytes + 1, _POINT.itemsize))
    return Packed(points.view(np.uint8), offsets_of(present * _POINT.itemsize))


def type_codes(packed: Packed) -> Array:
    """The code of each geometry in little-endian ISO WKB, or 0 for a missing one."""
    data, offsets = packed
    codes, present = np.zeros(len(offsets) - 1, np.int64), np.diff(offsets) > 0
    low_bytes = offsets[:-1][present] + WKB_TYPE_OFFSET
    codes[present] = data[low_bytes] + (data[low_bytes + 1].astype(np.int64) << 8)
    return codes


class _Writer:
    """Measures the WKB of shapes of one kind, and then writes it at the offsets of their rows."""

    def __init__(self, shapes: Shapes, rows: int) -> None:
        self.kind, self.rows, self.parts = shapes.kind, shapes.rows, shapes.parts
        # A ring ends with its first point again.
        self.counts = self.parts.counts + (shapes.kind == Kind.POLYGON)
        self.header = WKB_HEADER_BYTES + WKB_COUNT_BYTES * _COUNTS[shapes.kind]
        self.sizes = self.header + XY_BYTES * self.counts
        self.part_counts = np.bincount(self.rows, minlength=rows)
        self.row_sizes = np.bincount(self.rows, self.sizes, rows).astype(np.int64)
        self.row_sizes += COUNTED_HEADER_BYTES * (self.part_counts > 1)

    def write(self, data: Array, offsets: Array) -> None:
        words = unaligned(data, "<u4")
        starts = offsets[self.rows]
        several = np.flatnonzero(self.part_counts > 1)
        if len(several):
            words[offsets[several] + WKB_TYPE_OFFSET] = self.kind.value + TO_MULTI
            words[offsets[several] + WKB_HEADER_BYTES] = self.part_counts[several]
            # Each part follows its row's header and the earlier parts of that row.
            before = offsets_of(self.sizes)[:-1]
            row_starts = np.maximum.accumulate(np.where(np.diff(self.rows, prepend=-1), before, 0))
            starts += before - row_starts + COUNTED_HEADER_BYTES * (self.part_counts[self.rows] > 1)
        words[starts + WKB_TYPE_OFFSET] = self.kind.value
        if self.kind == Kind.POLYGON:
            words[starts + WKB_HEADER_BYTES] = 1  # one ring
        if self.kind != Kind.POINT:
            words[starts + self.header - WKB_COUNT_BYTES] = self.counts
        positions = self.parts.per_point(starts + self.header - XY_BYTES * self.parts.starts)
        positions += np.arange(0, XY_BYTES * len(positions), XY_BYTES)
        points = np.ascontiguousarray(self.parts.xy, "<f8").view(_XY_DTYPE).ravel()
        slots = unaligned(data, _XY_DTYPE)
        slots[positions] = points
        if self.kind == Kind.POLYGON:
            slots[starts + self.sizes - XY_BYTES] = points[self.parts.starts]


def _error_for(problem: int, row: int) -> HullError:
    if problem == wkb_codes.WKB_CURVED:
        return CurvedGeometry(
            f"The geometry of row {row} has arcs. Convert them to segments first."
        )
    if problem == wkb_codes.WKB_TOO_DEEP:
        return HullError(
            f"The geometry of row {row} is nested more than {MOST_NESTING} collections deep, "
            "which is the limit. Flatten it, or remove the row."
        )
    return HullError(f"The geometry of row {row} is damaged. Repair or remove that row.")
