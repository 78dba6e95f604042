"""The longest lines inside a polygon by brute force in exact fractions, and polygons to try."""

from fractions import Fraction
from itertools import combinations, pairwise
from math import lcm, sqrt

import numpy as np
import shapely


def _edges(polygon):
    """In whole numbers, with the factor that made them whole."""
    rings = [shapely.get_coordinates(ring).tolist() for ring in shapely.get_rings(polygon)]
    scale = lcm(*(Fraction(value).denominator for ring in rings for xy in ring for value in xy))
    whole = [[tuple(int(Fraction(value) * scale) for value in xy) for xy in ring] for ring in rings]
    return [edge for ring in whole for edge in pairwise(ring)], scale


def _longest_on_line(edges, origin, direction):
    """Its squared length. A line is inside where one just beside it, on either side, is."""
    (x, y), (dx, dy) = origin, direction
    stretches = []
    for side in (1, -1):
        crossings = []
        for (ax, ay), (bx, by) in edges:
            a, b = dx * (ay - y) - dy * (ax - x), dx * (by - y) - dy * (bx - x)
            if (side * a > 0) != (side * b > 0):
                along_a, along_b = dx * (ax - x) + dy * (ay - y), dx * (bx - x) + dy * (by - y)
                crossings.append(Fraction(along_b * a - along_a * b, a - b))
        crossings.sort()
        stretches += zip(crossings[::2], crossings[1::2])
    longest, start, reach = 0, None, None
    for low, high in sorted(stretches):
        start, reach = (low, high) if reach is None or low > reach else (start, max(reach, high))
        longest = max(longest, reach - start)
    return Fraction(longest) ** 2 / (dx * dx + dy * dy)


def exact_chord(polygon):
    """The length, and that of the longest line across for each direction that has that length."""
    edges, scale = _edges(polygon)
    vertices = sorted({start for start, _ in edges})
    lines = [(a, (b[0] - a[0], b[1] - a[1])) for a, b in combinations(vertices, 2)]
    squares = [_longest_on_line(edges, *line) for line in lines]
    least = max(squares) * Fraction(1 - 1e-9)
    normals = {(-dy, dx) for (_, (dx, dy)), square in zip(lines, squares) if square >= least}
    across = [max(_longest_on_line(edges, each, way) for each in vertices) for way in normals]
    return sqrt(max(squares) / scale**2), [sqrt(each / scale**2) for each in across]


def _largest(shape):
    return max(shapely.get_parts(shape), key=shapely.area)


def star(random, vertices, depth=0.8):
    angles = (np.arange(vertices) + random.random(vertices)) * 2 * np.pi / vertices
    radii = 1 - depth * random.random(vertices)
    return shapely.Polygon(np.column_stack([radii * np.cos(angles), radii * np.sin(angles)]))


def with_holes(random):
    shape = star(random, random.integers(5, 14), 0.4)
    for place in random.uniform(-0.6, 0.6, (random.integers(1, 6), 2)):
        shape -= shapely.transform(star(random, 4), lambda xy, place=place: 0.2 * xy + place)
    return _largest(shape)


def on_a_grid(random, side=6):
    """Many vertices are in line, and rings touch at their corners."""
    x, y = np.nonzero(random.random((side, side)) < 0.72)
    return _largest(shapely.union_all(shapely.box(x, y, x + 1, y + 1)))


def of_triangles(random, side=4):
    """Rings touch in the middle of each other's edges too."""
    corners = np.array([(0, 0), (2, 0), (2, 2), (0, 2)])
    triangles = [
        shapely.Polygon(np.array([corners[k - 1], corners[k], (1, 1)]) + 2 * np.array(cell))
        for cell in np.ndindex(side, side - 1)
        for k in range(4)
        if random.random() < 0.85
    ]
    return shapely.simplify(_largest(shapely.union_all(triangles)), 0)


def comb(random, teeth=7):
    x = 2 * np.arange(teeth)
    heights = random.integers(2, 3 * teeth, teeth)
    return shapely.union_all(
        [shapely.box(0, 0, 2 * teeth - 1, 1), *shapely.box(x, 0, x + 1, heights)]
    )


def spiral(random, vertices=20):
    angles = np.sort(np.arange(vertices) + random.uniform(0, 0.3, vertices)) * 0.8
    ways = np.column_stack([np.cos(angles), np.sin(angles)])
    inner, outer = ((angles[:, None] + gap) * ways for gap in (2, 4.5))
    return shapely.Polygon([*inner, *outer[::-1]])


def tilted(shape, random):
    """Its vertices that were in line are now off it by rounding errors."""
    turned = shapely.affinity.rotate(shape, random.uniform(0, 360))
    return shapely.transform(turned, lambda xy: np.add(xy, (5e5, 5e6)))


KINDS = {
    "star": lambda random: star(random, random.integers(4, 36)),
    "holes": with_holes,
    "grid": on_a_grid,
    "triangles": of_triangles,
    "comb": comb,
    "spiral": spiral,
    "tilted grid": lambda random: tilted(on_a_grid(random), random),
    "tilted comb": lambda random: tilted(comb(random).segmentize(5), random),
}


def seeded_polygons(kind, count, seed=0):
    random = np.random.default_rng(seed)
    shapes = (KINDS[kind](random) for _ in range(count))
    return [shape for shape in shapes if shape.is_valid]
