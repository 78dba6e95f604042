"""Right answers in the plane, by brute force in exact integers. Shares no code with gishull."""

from decimal import Decimal
from fractions import Fraction
from itertools import combinations_with_replacement


def exact(xy):
    """The points as integers, and the power of two that they were multiplied by."""
    fractions = [(Fraction(float(x)), Fraction(float(y))) for x, y in xy]
    scale = max((value.denominator for point in fractions for value in point), default=1)
    return [(int(x * scale), int(y * scale)) for x, y in fractions], scale


def cross(a, b, c):
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def squared(a, b):
    return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2


def root(fraction):
    fraction = Fraction(fraction)
    return float((Decimal(fraction.numerator) / Decimal(fraction.denominator)).sqrt())


def hull(xy):
    """Gift wrapping: indices counter-clockwise from the smallest point, the first of equals."""
    points, _ = exact(xy)
    distinct = list(dict.fromkeys(points))
    if not distinct:
        return []
    corners = [min(distinct)]
    while True:
        here = best = corners[-1]
        for point in distinct:
            side = cross(here, best, point)
            if side < 0 or (side == 0 and squared(here, point) > squared(here, best)):
                best = point
        if best == corners[0]:
            return [points.index(corner) for corner in corners]
        corners.append(best)


def diameter(xy):
    """(i, j, length), with ties going to the smallest points."""
    points, scale = exact(xy)
    pairs = combinations_with_replacement(sorted(set(points)), 2)
    a, b = min(pairs, key=lambda pair: (-squared(*pair), pair))
    return points.index(a), points.index(b), root(Fraction(squared(a, b), scale**2))


def area(xy):
    points, scale = exact(xy)
    ring = [points[i] for i in hull(xy)]
    twice = sum(cross(ring[0], a, b) for a, b in zip(ring[1:], ring[2:]))
    return float(Fraction(twice, 2 * scale**2))
