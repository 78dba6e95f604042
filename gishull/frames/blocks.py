"""Reads a layer's coordinates and rings, in blocks of sets that fit the processor's cache."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Callable

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from shapely import GeometryType

from ..core.data.arrays import Array, blocks_of, offsets_of, ranges
from ..core.data.point_sets import ROLE_TYPE, PointSets, Subsets
from ..core.data.rings import Rings
from ..core.diagnostics import warn_if_slow
from ..core.errors import shown
from ..core.jobs.block import BLOCK_VERTICES, Block
from ..core.jobs.job import Job
from ..core.planar import batches
from ..core.threads import map_on_cores, threads_for
from ..kernel.layouts import LINE_EDGE, LONE, RING_EDGE
from .grouping import Groups

ROW_COST = 5  # a geometry object takes the memory of about so many vertices
SAMPLED_ROWS = 200
LEAST_SHARE = 25_000  # vertices on the globe that are worth a thread
# From so many vertices, most of a row is not corners. Such rows are thinned to their corners as
# they are read, in smaller reads that stay in the cache, and more of them go into a block.
HEAVY_ROW = 64
HEAVY_ROWS_PER_PLAIN_ROW = 3
READS_PER_HEAVY_BLOCK = 5

Span = tuple[int, int]  # the start and stop of the rows or groups that one thread takes
# The role of the vertices in each of shapely's types. Its -1, a missing geometry, is the last.
_ROLES = np.full(len(GeometryType), LONE, ROLE_TYPE)
_ROLES[[GeometryType.LINESTRING, GeometryType.LINEARRING]] = LINE_EDGE
_ROLES[GeometryType.POLYGON] = RING_EDGE


def row_namer(labels: pd.Index) -> Callable[[int], str]:
    return lambda row: f"row {shown(labels[row])}"


class RowBlocks:
    """One set per row. Coordinates are read a block at a time, so memory stays small."""

    def __init__(self, frame: gpd.GeoDataFrame, job: Job) -> None:
        self.geometries = geometries = np.asarray(frame.geometry.array)
        self.name_row = row_namer(frame.index)
        self.job = job
        # A guess, since counting all vertices first would fetch every geometry from memory twice.
        sample = shapely.get_num_coordinates(geometries[:: len(geometries) // SAMPLED_ROWS + 1])
        mean_vertices = int(sample.sum()) // max(len(sample), 1)
        self.only_points = bool(sample.max(initial=0) == 1)
        warn_if_slow(mean_vertices * len(geometries))
        self.thins_rows = job.needs_only_corners and mean_vertices >= HEAVY_ROW
        weight = mean_vertices // HEAVY_ROWS_PER_PLAIN_ROW if self.thins_rows else mean_vertices
        step = max(BLOCK_VERTICES // (weight + ROW_COST), 1)
        if job.plane.is_local or job.operation.of_regions:  # even one block is worth sharing out
            shares = max(min(weight * len(geometries) // LEAST_SHARE, threads_for(1)), 1)
            rounds = len(geometries) // (step * shares) + 1
            step = len(geometries) // (rounds * shares) + 1
        self.spans = [(start, start + step) for start in range(0, max(len(geometries), 1), step)]

    def whole(self) -> PointSets:
        """Every row's set, read in row order, which is how the geometries lie in memory."""
        read = map_on_cores(lambda span: [block.sets for block in self.blocks(span)], self.spans)
        return PointSets.concatenate([sets for span in read for sets in span])

    def has_polygons(self, sets: PointSets) -> bool:
        """Given all the rows' sets."""
        return bool((shapely.get_dimensions(self.geometries[sets.counts > 1]) == 2).any())

    def blocks(self, span: Span) -> Iterator[Block]:
        first = span[0]
        for sets in (
            [PointSets.concatenate([*self._read(span)])] if self.thins_rows else self._read(span)
        ):
            geometries = self.geometries[first : first + len(sets)]
            may_have_edges = self.job.needs_roles and sets.counts.max(initial=0) > 1
            if self.job.needs_rings or may_have_edges:
                rings = rings_of(geometries, sets.counts)
                yield Block.of_rows(self.job.with_edges(sets, rings), first, self.name_row, rings)
            else:
                yield Block.of_rows(sets, first, self.name_row)
            first += len(sets)

    def _read(self, span: Span) -> Iterator[PointSets]:
        geometries = self.geometries[span[0] : span[1]]
        if self.only_points and (points := _as_points(geometries)) is not None:
            yield points
            return
        offsets = offsets_of(shapely.get_num_coordinates(geometries))
        # A span was sized by a guess. It is cut up only if it holds twice what it should.
        size = BLOCK_VERTICES // READS_PER_HEAVY_BLOCK if self.thins_rows else 2 * BLOCK_VERTICES
        for start, stop in blocks_of(offsets, size):
            xy = shapely.get_coordinates(geometries[start:stop])
            sets = PointSets(xy, offsets[start : stop + 1] - offsets[start])
            yield batches.hulls_of(sets) if self.thins_rows and batches.usable(xy) is None else sets


def _as_points(geometries: Array) -> PointSets | None:
    """Three times as fast as `get_coordinates`. None unless each row is a point, or is empty."""
    with np.errstate(invalid="ignore"):  # `get_x` would refuse an empty point
        xy = shapely.bounds(geometries).view(np.complex128)[:, :1].copy()
    others = np.isnan(xy[:, 0]) | (shapely.get_type_id(geometries) != shapely.GeometryType.POINT)
    xy = xy.view(np.float64)
    if not others.any():
        return PointSets.from_equal_sizes(xy[:, None])
    if shapely.get_num_coordinates(geometries[others]).any():
        return None
    return PointSets(xy[~others], offsets_of(~others))


class GroupBlocks:
    """One set per group."""

    def __init__(self, rows: PointSets, name_row: Callable[[int], str], groups: Groups) -> None:
        self.rows = rows
        self.name_row = name_row
        self.groups = groups
        counts = self.rows.counts
        self.one_vertex_per_row = bool((counts == 1).all())
        self.offsets = groups.offsets
        if not self.one_vertex_per_row:
            self.offsets = offsets_of(counts[groups.rows])[groups.offsets]
        self.spans = blocks_of(self.offsets, BLOCK_VERTICES)

    def sets(self, span: Span) -> Subsets:
        start, stop = span
        rows = self.groups.rows[self.groups.offsets[start] : self.groups.offsets[stop]]
        sources = (
            rows
            if self.one_vertex_per_row
            else ranges(self.rows.offsets[rows], self.rows.counts[rows])
        )
        return self.rows.pick(sources, self.offsets[start : stop + 1] - self.offsets[start])

    def blocks(self, span: Span) -> Iterator[Block]:
        yield self._block(self.sets(span), span[0])

    def picked(self, pick: Callable[[Block], Subsets]) -> PointSets:
        """Let `pick` take points from the groups, block by block. Returns them by their rows."""
        parts, sources = [], []
        for span in self.spans:
            sets = self.sets(span)
            parts.append(pick(self._block(sets, span[0])))
            sources.append(sets.sources[parts[-1].sources])
        positions = np.concatenate(sources)
        order = np.argsort(positions, kind="stable")
        offsets = np.searchsorted(positions[order], self.rows.offsets)
        return PointSets.concatenate(parts).pick(order, offsets)

    def _block(self, sets: Subsets, first: int) -> Block:
        def rows_of(vertices: Array) -> Array:
            return np.searchsorted(self.rows.offsets, sets.sources[vertices], side="right") - 1

        counts = self.groups.point_counts
        counts = None if counts is None else counts[first : first + len(sets)]
        block = Block(sets, first, self.groups.name, rows_of, self.name_row, point_counts=counts)
        block.is_point = lambda rows: self.rows.counts[rows] == 1
        return block


def block_of(geometries: Array, first: int, name: Callable[[int], str], job: Job) -> Block:
    """A set for each of these geometries, with its rings."""
    counts = shapely.get_num_coordinates(geometries)
    sets = PointSets(shapely.get_coordinates(geometries), offsets_of(counts))
    rings = rings_of(geometries, counts)
    return Block.of_rows(job.with_edges(sets, rings), first, name, rings)


def rings_of(geometries: Array, counts: Array) -> Rings:
    """`counts` is the number of vertices of each geometry. Most are one ring, and need no more."""
    kinds = shapely.get_type_id(geometries)
    collections = kinds >= GeometryType.MULTILINESTRING
    holed = shapely.get_num_interior_rings(geometries) > 0
    signs = np.where(kinds == GeometryType.POLYGON, 1, np.nan)
    owners, roles = np.arange(len(geometries)), _ROLES[kinds]
    whole = ~(collections | holed)
    if whole.all():
        return Rings(offsets_of(counts), owners, signs, roles=roles)

    rings, of_holed = shapely.get_rings(geometries[holed], return_index=True)
    is_shell = np.diff(of_holed, prepend=-1) > 0
    parts, of_collection = shapely.get_parts(geometries[collections], return_index=True)
    inner = rings_of(parts, shapely.get_num_coordinates(parts))
    assert inner.roles is not None
    inner_owners = owners[collections][of_collection[inner.owners]]
    # A mixed collection has no area of its own.
    inner_signs = np.where(kinds[inner_owners] == GeometryType.MULTIPOLYGON, inner.signs, np.nan)

    owners = np.concatenate([owners[whole], owners[holed][of_holed], inner_owners])
    sizes = np.concatenate(
        [counts[whole], shapely.get_num_coordinates(rings), np.diff(inner.offsets)]
    )
    signs = np.concatenate([signs[whole], np.where(is_shell, 1, -1), inner_signs])
    roles = np.concatenate([roles[whole], np.full(len(rings), RING_EDGE, ROLE_TYPE), inner.roles])
    order = np.argsort(owners, kind="stable")
    return Rings(offsets_of(sizes[order]), owners[order], signs[order], roles=roles[order])
