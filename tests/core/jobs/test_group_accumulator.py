from itertools import combinations

import numpy as np
import pytest
from pyproj import CRS, Geod

from gishull import HullError
from gishull.core.data.point_sets import PointSets
from gishull.core.jobs import group_accumulator
from gishull.frames.run import job_for


def accumulator(monkeypatch, xy, groups, operation="diameter", threads=2):
    """The job, the one block that is left of these points, and how often they were read."""
    monkeypatch.setattr(group_accumulator, "THIN_AFTER", 50)
    reads = []

    def read():
        reads.append(True)
        for at in range(0, len(xy), 20):
            yield PointSets.from_equal_sizes(xy[at : at + 20, None]), groups[at : at + 20]

    job = job_for(operation, CRS(4326), grouped=True)
    (block,) = group_accumulator.GroupAccumulator(job, read, str, threads).blocks(
        np.arange(groups.max() + 1), str
    )
    return job, block, len(reads)


def cloud(n, west, south, east, north):
    return np.random.default_rng(0).uniform((west, south), (east, north), (n, 2))


def test_a_group_that_grows_wide_gets_back_its_inner_vertex(monkeypatch):
    inner, far = [0.5, 0], [150, 0]
    xy = np.vstack([[[0, 60], [0, -60], inner], cloud(200, 10, -5, 30, 5), [far]])
    geod = Geod(ellps="WGS84")
    longest = max(geod.inv(*a, *b)[2] for a, b in combinations(xy, 2))
    assert longest == geod.inv(*inner, *far)[2]
    groups = np.repeat([0, 1], len(xy))
    job, block, _ = accumulator(monkeypatch, np.vstack([xy / 100, xy]), groups)
    assert job.run(block).columns["diam_len"][1] == pytest.approx(longest, rel=1e-12)


@pytest.mark.parametrize(
    ("operation", "east", "reads"), [("diameter", 9, 1), ("diameter", 130, 2), ("vertices", 130, 1)]
)
@pytest.mark.parametrize("threads", [1, 2])
def test_few_vertices_are_kept(monkeypatch, operation, east, reads, threads):
    xy = cloud(3000, 0, -9, east, 9)
    _, block, times_read = accumulator(
        monkeypatch, xy, np.zeros(len(xy), dtype=int), operation, threads
    )
    assert len(block.sets.xy) < 200
    assert times_read == reads


@pytest.mark.parametrize("seed", range(4))
def test_of_equally_long_pairs_the_smallest_wins_whatever_else_is_left(monkeypatch, seed):
    grid = np.array(list(np.ndindex(25, 9))) * 5.0 - (60, 20)
    xy = np.random.default_rng(seed).permutation(np.vstack([grid, cloud(300, -50, -9, 10, 9)]))
    job, block, _ = accumulator(monkeypatch, xy, np.zeros(len(xy), dtype=int))
    columns = job.run(block).columns
    assert [columns[f"diam_{end}"][0] for end in ("x1", "y1", "x2", "y2")] == [-60, -20, 60, 20]


def test_a_bad_latitude_after_the_last_thinning_is_named(monkeypatch):
    xy = np.vstack([cloud(60, 0, 0, 9, 9), [[0, 95]]])
    with pytest.raises(HullError, match="beyond 90 degrees, in 60"):
        accumulator(monkeypatch, xy, np.zeros(len(xy), dtype=int))
