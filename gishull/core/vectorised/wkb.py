"""Walks many geometries of well-known binary in step, reading one run of each in every round.

This walk serves little-endian points, lines and polygons, and their multi-part forms, with any of Z
and M. The kernel walks all other kinds, any with an empty part or a fault, and the longest few.
"""

from __future__ import annotations

import numpy as np

from ... import kernel
from ...kernel import layouts
from ...kernel import wkb_codes as codes
from ...kernel.constants import WKB_ISO_STEP
from ...kernel.wkb_codes import WKB_COUNT_BYTES, WKB_HEADER_BYTES, WKB_TYPE_OFFSET
from ..data.arrays import Array, offsets_of, unaligned
from ..data.shapes import TO_MULTI

# A round costs as much as the kernel takes over about this many runs.
RUNS_PER_ROUND = 16


def find_runs(data: Array, offsets: Array, runs_out: Array, ends_out: Array) -> tuple[int, int]:
    runs, rest = _walk_in_step(data, offsets)
    if len(rest):
        sizes = offsets[rest + 1] - offsets[rest]
        own = np.concatenate([data[at : at + size] for at, size in zip(offsets[rest], sizes)])
        own_offsets, ends = offsets_of(sizes), np.zeros(len(rest) + 1, dtype=np.int64)
        capacity = len(own) // WKB_COUNT_BYTES  # the shortest run is a count of zero
        table = np.empty((capacity + 1, layouts.RUN_COLUMNS), dtype=np.int64)
        table[0, layouts.RUNS_FOUND], table[0, layouts.RUNS_CAPACITY] = 0, capacity
        problem, row = kernel.active.find_runs(own, own_offsets, table, ends)
        if problem:
            return problem, int(rest[row])
        table = table[1 : ends[-1] + 1]
        table[:, layouts.RUN_START] += (offsets[rest] - own_offsets[:-1]).repeat(np.diff(ends))
        runs = np.concatenate([runs, table])
    runs = runs.take(runs[:, layouts.RUN_START].argsort(kind="stable"), axis=0)
    runs_out[0, layouts.RUNS_FOUND] = len(runs)
    if len(runs) <= runs_out[0, layouts.RUNS_CAPACITY]:
        runs_out[1 : len(runs) + 1] = runs
    ends_out[:] = runs[:, layouts.RUN_START].searchsorted(offsets, side="right")
    return 0, len(offsets) - 2


def _walk_in_step(data: Array, offsets: Array) -> tuple[Array, Array]:
    """A table of runs in no order, and the geometries whose runs are not in it."""
    words = unaligned(data, "<u4")

    def number_at(at: Array) -> Array:
        """Past a geometry's end the number is nonsense, but the walk has then overrun anyway."""
        return words[np.minimum(at, len(words) - 1)].astype(np.int64)

    def code_at(at: Array) -> Array:
        """The type code in a header, or 0 if it is not little-endian."""
        little = data.take(at, mode="clip") == codes.WKB_LITTLE_ENDIAN
        return np.asarray(number_at(at + WKB_TYPE_OFFSET) * little)

    is_left = offsets[1:] > offsets[:-1]
    rows = np.flatnonzero(np.diff(offsets) >= WKB_HEADER_BYTES + WKB_COUNT_BYTES)
    at = offsets[rows]
    code = code_at(at)
    kind, stride = _kinds_and_strides(code)
    is_multi = kind >= codes.WKB_MULTIPOINT
    parts = np.where(is_multi, number_at(at + WKB_HEADER_BYTES), 1)
    at += is_multi * (WKB_HEADER_BYTES + WKB_COUNT_BYTES)
    code, kind = code - TO_MULTI * is_multi, kind - TO_MULTI * is_multi
    # `parts` counts the parts not yet begun, and `rings` the runs that remain in the present part.
    state = np.stack([rows, at, code, kind, stride, parts, np.zeros_like(at)])
    state = state.compress((kind > 0) & (parts > 0), axis=1)
    found, owners = [np.empty((0, layouts.RUN_COLUMNS), dtype=np.int64)], [rows[:0]]
    while state.shape[1] >= RUNS_PER_ROUND:
        rows, at, code, kind, stride, parts, rings = state
        begins = rings == 0
        is_polygon, is_point = kind == codes.WKB_POLYGON, kind == codes.WKB_POINT
        sound = ~begins | (code_at(at) == code)
        at += begins * WKB_HEADER_BYTES
        rings += begins * np.where(is_polygon, number_at(at), 1) - 1
        parts -= begins
        at += (begins & is_polygon) * WKB_COUNT_BYTES
        counts = np.where(is_point, 1, number_at(at))
        at += ~is_point * WKB_COUNT_BYTES
        runs = np.empty((len(rows), layouts.RUN_COLUMNS), dtype=np.int64)
        runs[:, layouts.RUN_START], runs[:, layouts.RUN_POINTS] = at, counts
        runs[:, layouts.RUN_STRIDE] = stride
        runs[:, layouts.RUN_ROLE] = np.where(
            is_polygon,
            np.where(begins, layouts.ROLE_SHELL, layouts.ROLE_HOLE),
            np.where(is_point, layouts.ROLE_POINT, layouts.ROLE_LINE),
        )
        found.append(runs)
        owners.append(rows)
        at += counts * stride
        sound &= (rings >= 0) & (at <= offsets[rows + 1])
        finished = (rings == 0) & (parts == 0)
        is_left[rows[sound & finished]] = False
        state = state.compress(sound & ~finished, axis=1)
    whole = ~is_left[np.concatenate(owners)]
    return np.concatenate(found).compress(whole, axis=0), np.flatnonzero(is_left)


def _kinds_and_strides(code: Array) -> tuple[Array, Array]:
    """Each code's plain type, or 0 if it is left to the kernel, and its bytes per point."""
    iso, kind = np.divmod(code & codes.WKB_TYPE_MASK, WKB_ISO_STEP)
    usual = (iso <= codes.WKB_ISO_ZM) & (kind <= codes.WKB_MULTIPOLYGON)
    usual &= code >> codes.EWKB_SRID_BIT & 1 == 0
    extra = (code >> codes.EWKB_Z_BIT & 1) + (code >> codes.EWKB_M_BIT & 1) + (iso + 1) // 2
    return kind * usual, codes.WKB_ORDINATE_BYTES * (2 + extra)
