"""The region of a sample never holds a corner, and leaves few points of any shape outside it."""

from fractions import Fraction

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from support import exact_reference
from support.hard_sets import FAMILIES, family

import gishull
from gishull.core.planar import batches, inner_region
from gishull.core.planar.inner_region import InnerRegion


def slabs_at_each_level(corners, sample):
    with np.errstate(all="ignore"):
        levels = inner_region._slabs(corners, sample[:, 0])
        return [InnerRegion(np.zeros(8), *slabs) for slabs in levels]


def assert_sound(sample, probes):
    """Each discarded probe must be a copy, or in the sample's hull and none of its corners."""
    corners = sample[exact_reference.hull(sample)]
    firsts = np.unique(probes + 0.0, axis=0, return_index=True)[1]
    ring = [tuple(map(Fraction, corner)) for corner in corners.tolist()]
    edges = list(zip(ring, ring[1:] + ring[:1]))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(inner_region, "LEAST_SHARE_IN_SQUARE", -1)
        regions = [InnerRegion.of(corners, sample), *slabs_at_each_level(corners, sample)]
        by_region = [np.setdiff1d(firsts, region.outside(probes)) for region in regions]
    discarded = probes[np.unique(np.concatenate(by_region))]
    assert ((discarded >= corners.min(axis=0)) & (discarded <= corners.max(axis=0))).all()
    for x, y in (map(Fraction, point) for point in discarded.tolist()):
        assert (x, y) not in ring
        assert all((bx - ax) * (y - ay) >= (by - ay) * (x - ax) for (ax, ay), (bx, by) in edges)


def around_the_boundary(sample, random):
    corners = sample[exact_reference.hull(sample)]
    at = random.integers(len(corners), size=150)
    shares = random.choice([0, 1e-12, 1e-6, 0.3, 0.5, 0.999], (150, 1))
    on_edges = corners[at] + shares * (np.roll(corners, -1, axis=0)[at] - corners[at])
    steps = random.choice([0, 1, -1, 3, -3, 100, -100, 1e4, -1e4], (150, 2))
    odd = [
        [np.nan, sample[0, 1]],
        [sample[0, 0], np.nan],
        [np.inf, 0],
        [0, -np.inf],
        [1e300, 1e300],
    ]
    return np.vstack([on_edges + steps * np.spacing(on_edges), sample[:30], odd])


@pytest.mark.parametrize("name", FAMILIES)
def test_no_corner_of_a_hard_set_is_in_the_region(kernel, name):
    (sample,) = family(name, [60])
    assert_sound(sample, around_the_boundary(sample, np.random.default_rng(0)))


@given(
    st.integers(0, 2**32),
    st.sampled_from([1e-310, 1e-195, 1e-9, 1, 1e90]),
    st.sampled_from([1e-300, 1e-15, 1e-12, 1e-3, 1]),
    st.sampled_from([0, 1e-14, 0.6, np.pi / 2]),
    st.sampled_from([0, 1, 1e6, 1e9]),
)
def test_no_corner_is_in_the_region_at_any_scale(seed, size, thinness, angle, offset):
    random = np.random.default_rng(seed)
    xy = random.integers(-4, 5, (25, 2)) * [1, thinness]
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    sample = (xy @ turn + offset) * size
    assert_sound(sample, around_the_boundary(sample, random))


@pytest.mark.parametrize("seed", range(5))
def test_no_corner_is_in_slabs_that_are_divided_again(kernel, seed):
    random = np.random.default_rng(seed)
    sample = random.lognormal(0, 5, (400, 2)) * random.choice([-1, 1], 2)
    assert_sound(sample, around_the_boundary(sample, random))


@pytest.mark.parametrize("power", [2, 2.5, 4, 10, 50])
def test_no_corner_is_in_a_square_however_round(kernel, power):
    random = np.random.default_rng(0)
    xy = random.uniform(-1, 1, (200, 2))
    sample = xy / np.linalg.norm(xy, power, axis=1, keepdims=True)
    probes = sample.repeat(3, axis=0) * random.uniform(0.98, 1.02, (600, 1))
    assert_sound(sample, probes)


def turned(xy):
    return xy @ np.array([[0.8, 0.6], [-0.6, 0.8]]) + 5e6


SHAPES = {
    "strip": lambda u, v, normal: turned(np.c_[u * 1e4, v * 10]),
    "bent road": lambda u, v, normal: turned(np.c_[u, abs(u - 0.5) + v / 1000]),
    "triangle": lambda u, v, normal: np.c_[u, u * v],
    "two clusters": lambda u, v, normal: turned(normal + np.c_[u > 0.5, u < 0] * 1e4),
    "tiny clusters": lambda u, v, normal: turned(normal + np.c_[u // 0.34, v > 0.5] * 1e6),
    "heavy tails": lambda u, v, normal: normal / (v[:, None] - 0.5),
    "crowded corner": lambda u, v, normal: np.exp(3 * normal),
    "the same, turned": lambda u, v, normal: turned(np.exp(3 * normal)),
    "outline": lambda u, v, normal: np.where(
        normal[:, :1] > 0, np.c_[u, v > 0.5], np.c_[u > 0.5, v]
    ),
    "a few sites": lambda u, v, normal: normal[(u * 9).astype(int)],
    "upright line": lambda u, v, normal: np.c_[np.full_like(u, 3), v],
    "level line": lambda u, v, normal: np.c_[u, np.zeros_like(u)],
}


@pytest.mark.parametrize("name", SHAPES)
def test_few_points_pass_the_filter_whatever_the_shape(name):
    random, count = np.random.default_rng(0), 400_000
    xy = SHAPES[name](*random.random((2, count)), random.normal(size=(count, 2)))
    assert len(batches.corner_candidates(xy)) < count / 50
    expected = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(xy)))
    assert set(map(tuple, xy[gishull.convex_hull(xy)])) == set(map(tuple, expected))


@pytest.mark.parametrize("bad_row", [7, 399_998])
def test_a_second_fit_keeps_the_corners_and_an_unusable_point(monkeypatch, bad_row):
    xy = np.random.default_rng(0).random((400_000, 2))
    monkeypatch.setattr(batches, "FILTER_BLOCK", 80_000)
    refitted = batches.corner_candidates(xy)
    monkeypatch.setattr(batches, "LEAST_BLOCKS_FOR_REFIT", 6)
    assert len(refitted) < 0.7 * len(batches.corner_candidates(xy))
    expected = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(xy)))
    assert set(map(tuple, expected)) <= set(map(tuple, xy[refitted]))
    monkeypatch.setattr(batches, "LEAST_BLOCKS_FOR_REFIT", 5)
    xy[bad_row] = np.nan
    assert bad_row in batches.corner_candidates(xy)
