"""Finds the runs of coordinates in well-known binary, without building any geometry."""

from typing import Any

from . import shim as cython

if not cython.compiled:
    from ..constants import WKB_ISO_STEP
    from ..layouts import (
        ROLE_HOLE,
        ROLE_LINE,
        ROLE_MIXED_RING,
        ROLE_POINT,
        ROLE_SHELL,
        RUN_COLUMNS,
        RUN_POINTS,
        RUN_ROLE,
        RUN_START,
        RUN_STRIDE,
        RUNS_CAPACITY,
        RUNS_FOUND,
    )
    from ..types import Bytes, Flag, Index, Indices, Memory, Void, read_count
    from ..wkb_codes import (
        EWKB_M_BIT,
        EWKB_SRID_BIT,
        EWKB_Z_BIT,
        MOST_NESTING,
        WKB_CIRCULAR_STRING,
        WKB_COLLECTION,
        WKB_COUNT_BYTES,
        WKB_CURVED,
        WKB_HEADER_BYTES,
        WKB_ISO_ZM,
        WKB_LINESTRING,
        WKB_LITTLE_ENDIAN,
        WKB_MALFORMED,
        WKB_MULTIPOLYGON,
        WKB_MULTISURFACE,
        WKB_ORDINATE_BYTES,
        WKB_POINT,
        WKB_POLYGON,
        WKB_POLYHEDRAL_SURFACE,
        WKB_TOO_DEEP,
        WKB_TRIANGLE,
        WKB_TYPE_MASK,
        WKB_TYPE_OFFSET,
    )

__all__ = ["find_runs"]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def append_run(runs: Indices, at: Index, count: Index, stride: Index, role: Index) -> Void:
    """Add a row to the table of runs. If the table is full, the run is only counted."""
    if runs[RUNS_FOUND] < runs[RUNS_CAPACITY]:
        row = RUN_COLUMNS * (runs[RUNS_FOUND] + 1)
        runs[row + RUN_START] = at
        runs[row + RUN_POINTS] = count
        runs[row + RUN_STRIDE] = stride
        runs[row + RUN_ROLE] = role
    runs[RUNS_FOUND] += 1


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def walk_geometry(
    data: Bytes, at: Index, stop: Index, depth: Index, polygonal: Flag, runs: Indices
) -> Index:
    """Append the runs of the geometry at byte `at`. Returns the byte after it, or a problem.

    No byte from `stop` on is read. `depth` counts the collections around the geometry. `polygonal`
    says whether its rings count as shells and holes, which they do at the top level and in a
    multipolygon there.
    """
    if depth > MOST_NESTING:
        return WKB_TOO_DEEP
    # The shortest geometry is an empty one, which has a header and a count.
    if at + WKB_HEADER_BYTES + WKB_COUNT_BYTES > stop or data[at] > WKB_LITTLE_ENDIAN:
        return WKB_MALFORMED
    little: Flag = data[at] == WKB_LITTLE_ENDIAN
    code = read_count(data, at + WKB_TYPE_OFFSET, little)
    at += WKB_HEADER_BYTES + WKB_COUNT_BYTES * (code >> EWKB_SRID_BIT & 1)
    iso = (code & WKB_TYPE_MASK) // WKB_ISO_STEP
    kind = (code & WKB_TYPE_MASK) % WKB_ISO_STEP
    # ISO's 1 (Z) and 2 (M) each add one ordinate to x and y, and its 3 (both) adds two.
    ordinates = 2 + (code >> EWKB_Z_BIT & 1) + (code >> EWKB_M_BIT & 1) + (iso + 1) // 2
    point_bytes = WKB_ORDINATE_BYTES * ordinates
    stride = point_bytes if little else -point_bytes
    if WKB_CIRCULAR_STRING <= kind <= WKB_MULTISURFACE:
        return WKB_CURVED
    if (
        iso > WKB_ISO_ZM
        or not (
            WKB_POINT <= kind <= WKB_COLLECTION or WKB_POLYHEDRAL_SURFACE <= kind <= WKB_TRIANGLE
        )
        or at + (point_bytes if kind == WKB_POINT else WKB_COUNT_BYTES) > stop
    ):
        return WKB_MALFORMED
    if kind == WKB_POINT:
        append_run(runs, at, 1, stride, ROLE_POINT)
        return at + point_bytes

    # A line is one run and a polygon is a list of runs. The parts of all else are geometries.
    parts: Index = 1
    if kind != WKB_LINESTRING:
        parts = read_count(data, at, little)
        at += WKB_COUNT_BYTES
    for part in range(parts):
        if kind not in (WKB_LINESTRING, WKB_POLYGON, WKB_TRIANGLE):
            at = walk_geometry(
                data, at, stop, depth + 1, polygonal and kind == WKB_MULTIPOLYGON, runs
            )
            if at < 0:
                return at
            continue
        if at + WKB_COUNT_BYTES > stop:
            return WKB_MALFORMED
        count = read_count(data, at, little)
        at += WKB_COUNT_BYTES
        if at + count * point_bytes > stop:
            return WKB_MALFORMED
        role = ROLE_LINE if kind == WKB_LINESTRING else ROLE_MIXED_RING
        if polygonal and kind != WKB_LINESTRING:
            role = ROLE_SHELL if part == 0 else ROLE_HOLE
        append_run(runs, at, count, stride, role)
        at += count * point_bytes
    return at


def find_runs(data_in: Any, offsets_in: Any, runs_out: Any, ends_out: Any) -> Any:
    """Fill the table of runs, and write to `ends[k + 1]` the number found up to geometry k.

    Returns 0 and the last row, or the first problem of `wkb_codes.py` and the row that has it.
    """
    memory: Memory = Memory()
    data = memory.bytes(data_in)
    offsets = memory.indices(offsets_in)
    runs = memory.indices(runs_out)
    ends = memory.indices(ends_out)
    rows: Index = len(offsets_in) - 1
    reached: Index = 0
    row: Index = 0
    with cython.nogil:
        while row < rows and reached >= 0:
            if offsets[row] < offsets[row + 1]:
                reached = walk_geometry(data, offsets[row], offsets[row + 1], 0, True, runs)
            row += 1
            ends[row] = runs[RUNS_FOUND]
    return min(reached, 0), row - 1
