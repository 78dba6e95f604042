import os
import sys

import geopandas as gpd
import pytest
from hypothesis import HealthCheck, settings
from support.headless_qgis import INSTALL, QGIS_PROCESS, Profile
from support.paths import DATA, SHARED
from support.platforms import WINDOWS, keep_workers_longer, run_tasks_here
from support.random_shapes import random_lakes

import gishull
from gishull.core import diagnostics
from gishull.files.batch import launch, run
from gishull.kernel import entry

pytest.register_assert_rewrite("support.globe_reference", "support.partitions")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")

os.environ["PYTHONIOENCODING"] = "utf-8"  # of the processes that tests start, whatever the locale
keep_workers_longer()


@pytest.fixture(autouse=True)
def workers_see_patches(request):
    """Make the workers of `gishull.process` forks, in a test that patches anything.

    Where workers cannot be forks, such a test runs its tasks in its own process. Every other test
    gets the workers that a real caller gets: new interpreters, kept from one call to the next.
    """
    with pytest.MonkeyPatch.context() as patch:
        if {"monkeypatch", "kernel"} & set(request.fixturenames):
            if sys.platform == "linux":
                patch.setattr(launch, "_may_fork", True)
                patch.setattr(launch, "_idle", [])  # or the kept workers would be stopped
            else:
                patch.setattr(run, "run_tasks", run_tasks_here)
        yield


def pytest_pyfunc_call():
    # A worker is kept only while the environment stays the same, and a new one is slow to start.
    os.environ["PYTEST_CURRENT_TEST"] = "gishull"


@pytest.fixture
def interpreted(monkeypatch):
    """The kernel's own loops, however many the points."""
    monkeypatch.setattr(gishull.kernel, "active", entry)
    monkeypatch.setattr(diagnostics, "_warned_of_slowness", True)
    monkeypatch.setattr("gishull.core.vectorised.FEWEST_POINTS", float("inf"))


@pytest.fixture
def vectorised(interpreted, monkeypatch):
    """The NumPy forms of those loops, however few the points."""
    monkeypatch.setattr("gishull.core.vectorised.FEWEST_POINTS", 0)
    monkeypatch.setattr("gishull.core.vectorised.measures.FEWEST_CIRCLES", 0)


@pytest.fixture(params=["compiled", "interpreted", "vectorised"])
def kernel(request):
    """Runs the test on both kernels, and on the NumPy forms of the interpreted one's loops."""
    if request.param != "compiled":
        request.getfixturevalue(request.param)
    else:
        assert gishull.COMPILED, "The kernel is not built. Run `make build`."


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the outside data and answers are not in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def countries():
    return gpd.read_file(DATA / "countries.shp")


@pytest.fixture(scope="session")
def boroughs():
    return gpd.read_file(DATA / "boroughs.zip")


@pytest.fixture(scope="session")
def lakes():
    """200 seeded lakes, followed by Natural Earth's if the outside data is there."""
    shapes = random_lakes(0, 200)
    if SHARED.is_dir():
        shapes += list(gpd.read_file(SHARED / "data/natural_earth/ne_10m_lakes.shp").geometry)
    return gpd.GeoDataFrame(geometry=shapes, crs=4326)


@pytest.fixture(scope="session")
def qgis(tmp_path_factory):
    if WINDOWS:  # under Wine, Linux's QGIS would be found
        pytest.skip("these tests start Debian's QGIS")
    if not QGIS_PROCESS:
        (pytest.fail if os.environ.get("REQUIRE_QGIS") else pytest.skip)(f"needs QGIS: {INSTALL}")
    return Profile(tmp_path_factory.mktemp("qgis"))
