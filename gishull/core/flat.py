"""Hulls in a plane: the coordinates' own, or that of a CRS given as `plane=`."""

from __future__ import annotations

import numpy as np

from . import planar
from .arrays import Array, lazy
from .drawing.canvas import Canvas
from .drawing.surfaces import Plane
from .errors import BadVertices
from .hulls import Hulls, Outline
from .reference import Reference, Target
from .sets import PointSets
from .shapes import Shapes, by_corner_count

# Metres. PROJ answers for a projection's singular points, such as Mercator's poles, with a
# finite number beyond this.
EDGE_OF_MAP = 2e8


class NativeHulls(Hulls):
    def __init__(self, sets: PointSets, reference: Reference) -> None:
        self.sets = sets
        self.scale = reference.scale
        self.corners = self.rings = planar.hulls_of(sets)  # `rings`: the corners in the plane

    @lazy
    def outline(self) -> Outline:
        area, perimeter = planar.measure(self.rings, "outline")
        return Outline(area * self.scale**2, perimeter * self.scale)

    @lazy
    def farthest(self) -> tuple[Array, Array]:
        lengths, ends = planar.farthest_pairs(self.rings)
        return lengths * self.scale, ends

    def azimuth(self, start: Array, end: Array) -> Array:
        return np.asarray(np.degrees(np.arctan2(*(end - start).T)))

    def draw_hulls(self) -> list[Shapes]:
        return by_corner_count(self.corners)

    def draw_segments(self, ends: PointSets) -> list[Shapes]:
        return by_corner_count(ends)


class ProjectedHulls(NativeHulls):
    def __init__(self, sets: PointSets, reference: Reference, target: Target) -> None:
        if reference.geographic:
            reference.require_on_globe(reference.to_lonlat(sets.xy))
        projected = target.forward(sets.xy)
        refused = ~(np.abs(projected) * target.reference.scale <= EDGE_OF_MAP).all(axis=1)
        if refused.any():
            raise BadVertices(
                f"The projection of {target.reference.name} cannot take some vertices of {{rows}}. "
                'Choose a CRS that covers them as the plane, or use plane="local".',
                np.flatnonzero(refused),
            )
        super().__init__(sets.moved(projected), target.reference)
        self.sets = sets
        self.corners = self.rings.of(sets)
        self.reference = reference
        self.target = target

    @lazy
    def canvas(self) -> Canvas:
        surface = Plane(self.target)
        sizes = self.farthest[0] * (surface.metres / self.scale)
        return Canvas(self.reference, surface, self.sets, sizes)

    def azimuth(self, start: Array, end: Array) -> Array:
        filled = ~np.isnan(start[:, :1])
        start, end = (np.where(filled, self.target.forward(xy), np.nan) for xy in (start, end))
        return super().azimuth(start, end)

    def draw_hulls(self) -> list[Shapes]:
        return self.canvas.draw_hulls(self.corners)

    def draw_segments(self, ends: PointSets) -> list[Shapes]:
        return self.canvas.draw_lines(ends)
