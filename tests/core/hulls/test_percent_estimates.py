"""Ranking by estimates keeps the same vertices as a geodesic to each would."""

import numpy as np
import pytest
from pyproj import Geod
from support.globe_reference import WGS84, vectors

from gishull.core.crs_info import ArrayGeod
from gishull.core.data.point_sets import PointSets
from gishull.core.hulls import percent as percent_module
from gishull.core.hulls.percent import GroundDistances, PlanarDistances

LEVELS = [0.5, 20, 50, 62.5, 95, 99.99]


def about(rng, geod, distances):
    """Points in opposite pairs, so that their mean is near the place they were laid out from."""
    azimuths = rng.uniform(0, 180, len(distances))
    azimuths, distances = np.append(azimuths, azimuths + 180), np.tile(distances, 2)
    place = np.tile([rng.uniform(-180, 180), rng.uniform(-90, 90)], (len(distances), 1))
    return np.column_stack(geod.fwd(*place.T, azimuths, distances)[:2])


def layouts(geod):
    rng = np.random.default_rng(0)
    for radius in (30, 5e3, 8e5, 7e6):
        yield about(rng, geod, radius * rng.rayleigh(0.4, 150))[1:]
        # On a thin ring, the order by angle is far from the order on the ground.
        ring = about(rng, geod, radius * rng.uniform(1, 1.004, 100))[1:]
        yield ring
        yield ring[rng.integers(0, 30, 201)]
        yield np.vstack([ring, [(0, 0)]])
        yield np.empty((0, 2))
        yield ring[:1]
        yield ring[:21]


def ground_distances(xy, geod):
    x, y, z = vectors(xy).mean(axis=0)
    mean = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
    return geod.inv(*np.tile(mean, (len(xy), 1)).T.tolist(), *xy.T.tolist())[2]


def within(distances, percent):
    return np.array(distances) <= np.quantile(distances, percent / 100)


@pytest.mark.parametrize("flattening", [WGS84.f, 0, 0.065], ids=["Earth", "sphere", "Jupiter"])
def test_every_level_keeps_what_geodesics_would(kernel, flattening):
    geod = Geod(a=WGS84.a, f=flattening)
    parts = list(layouts(geod))
    truth = [ground_distances(xy, geod) for xy in parts if len(xy)]
    ranked = GroundDistances(PointSets.from_arrays(parts), ArrayGeod(a=geod.a, f=flattening))
    for percent in LEVELS:
        expected = np.concatenate([within(distances, percent) for distances in truth])
        assert np.array_equal(ranked.within(percent), expected), percent


@pytest.mark.parametrize("huge", [1, 1000])
def test_every_level_in_a_plane(kernel, monkeypatch, huge):
    monkeypatch.setattr(percent_module, "HUGE_SET", huge)
    rng = np.random.default_rng(1)
    parts = [rng.integers(0, 9, (n, 2)) * 1.0 for n in (0, 1, 2, 4, 0, 16, 64, 256, 0)]
    truth = [np.sqrt(((xy - xy.mean(axis=0)) ** 2).sum(axis=1)) for xy in parts if len(xy)]
    ranked = PlanarDistances(PointSets.from_arrays(parts))
    for percent in LEVELS:
        expected = np.concatenate([within(distances, percent) for distances in truth])
        assert np.array_equal(ranked.within(percent), expected), percent


def test_few_geodesics_are_measured_even_with_a_wild_fix(monkeypatch):
    rng = np.random.default_rng(2)
    fixes = np.vstack([rng.normal((15, 45), 0.05, (20_000, 2)), [(0, 0)]])
    geod, measured = ArrayGeod(ellps="WGS84"), []

    def counting(self, *values):
        measured.append(len(values[0]))
        return WGS84.inv(*values)

    monkeypatch.setattr(ArrayGeod, "inv", counting)
    assert GroundDistances(PointSets.single(fixes), geod).within(95).sum() == 19_001
    assert 0 < sum(measured) < 400


def test_ties_on_the_globe_do_not_depend_on_order(kernel):
    """Two fixes are equally far from their mean, so its last bit says which of them stay."""
    rng = np.random.default_rng(3)
    pairs = rng.uniform(-80, 80, (300, 1, 2)) + rng.normal(0, 1e-4, (300, 2, 2))
    geod = ArrayGeod(ellps="WGS84")
    forward, backward = (
        GroundDistances(PointSets.from_equal_sizes(xy), geod).within(50).reshape(-1, 2)
        for xy in (pairs, pairs[:, ::-1])
    )
    assert forward.any(axis=1).all()
    assert np.array_equal(forward, backward[:, ::-1])
