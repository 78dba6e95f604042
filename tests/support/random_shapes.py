"""Seeded lines and polygons in degrees, whose edges are long enough to curve."""

import numpy as np
import shapely

# Half the width of a shape, in degrees.
SIZES = [1e-5, 1e-3, 0.03, 0.1, 0.5, 3, 15, 35]


def random_shape(rng, most_latitude=90):
    """A valid geometry, often with edges along parallels or meridians, or on the map's border."""
    while True:
        size = rng.choice(SIZES) * np.array([1, rng.choice([1, 1, 0.02])])[:: rng.choice([1, -1])]
        centre = rng.uniform((-180, -most_latitude), (180, most_latitude))
        if rng.random() < 0.15:
            centre[1] = rng.choice([0, -most_latitude, most_latitude])
        if rng.random() < 0.1:
            centre[0] = rng.choice([-180, 180])
        xy = _vertices(rng)
        if rng.random() < 0.3:
            xy = np.round(xy * 2) / 2
        xy = np.clip(centre + size * xy, (-180, -most_latitude), (180, most_latitude))
        shape = _geometry(rng, xy)
        if shape.is_valid and shape.length > 0:
            return shape


def _vertices(rng):
    count = rng.choice([2, 3, 4, 6, 12, 80])
    angles = np.sort(rng.uniform(0, 2 * np.pi, count))
    radii = rng.uniform(rng.choice([0.3, 0.999]), 1, (count, 1))
    return np.column_stack([np.cos(angles), np.sin(angles)]) * radii


def _geometry(rng, xy):
    kind = rng.integers(5)
    if kind == 0:
        return shapely.box(*xy.min(axis=0), *xy.max(axis=0))
    if kind == 1 or len(xy) < 3:
        return shapely.linestrings(rng.permutation(xy))
    if kind == 2:
        return shapely.multilinestrings(
            shapely.linestrings(xy[: len(xy) // 2 * 2].reshape(-1, 2, 2))
        )
    return shapely.polygons(xy)


def random_shapes(seed, count, most_latitude=90):
    rng = np.random.default_rng(seed)
    return [random_shape(rng, most_latitude) for _ in range(count)]


def random_lakes(seed, count):
    """Polygons from 100 metres to 500 km across, with ragged shores, and some with an island."""
    rng = np.random.default_rng(seed)
    return [_lake(rng) for _ in range(count)]


def _lake(rng):
    count = int(10 ** rng.uniform(0.8, 2.8))
    angles = (np.arange(count) + rng.uniform(0, 0.9, count)) * (2 * np.pi / count)
    # Longer waves are higher, as on a real shore. One radius for each angle keeps the ring simple.
    waves = np.arange(2, 40)[:, None]
    heights, phases = rng.normal(0, 0.4, waves.shape) / waves, rng.uniform(0, 7, waves.shape)
    shore = np.exp((heights * np.sin(waves * angles + phases)).sum(axis=0) + 1j * angles)
    rings = [shore, shore[::-1] * 0.2] if rng.random() < 0.2 else [shore]
    size, narrowing, turn = 10 ** rng.uniform(-3, 0.3), rng.uniform(0.1, 1), rng.uniform(0, 7)
    centre = complex(rng.uniform(-170, 170), rng.uniform(-55, 75))
    placed = (centre + size * np.exp(1j * turn) * (z.real + 1j * narrowing * z.imag) for z in rings)
    shell, *islands = (np.column_stack([z.real, z.imag]) for z in placed)
    return shapely.Polygon(shell, islands)
