"""Groups of points from partitioned GeoParquet, on a cluster of two workers with 2 GB each."""

import logging
import tempfile
import time
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from harness import print_header, print_row, status_megabytes

GROUPS = 10_000
PARTITION = 1_000_000
PATIENCE = 240  # seconds


def write_points(folder, count, crs):
    """Every group has points in every partition, so the least can be dropped early."""
    origin, metre = ((5e5, 5e6), 1) if crs == 32633 else ((15, 45), 1e-5)
    homes = np.random.default_rng(0).uniform(-1e5, 1e5, (GROUPS, 2))
    folder.mkdir()
    for number, start in enumerate(range(0, count, PARTITION)):
        random = np.random.default_rng(number + 1)
        groups = random.integers(0, GROUPS, min(PARTITION, count - start))
        xy = origin + (homes[groups] + random.normal(0, 300, (len(groups), 2))) * metre
        frame = gpd.GeoDataFrame({"animal": groups}, geometry=shapely.points(xy), crs=crs)
        frame.to_parquet(folder / f"part.{number}.parquet")
    return folder


def ours(layer):
    return layer.hull.compute("animal")


def ours_95(layer):
    return layer.hull.compute("animal", percent=95)


def peer(layer):
    return layer.dissolve("animal").convex_hull


def read_only(layer):
    # A copy, since a slice would keep its whole partition in memory.
    return layer.map_partitions(lambda part: part.iloc[:1].copy(), meta=layer._meta)


def _load_libraries():
    import gishull.dask  # noqa: F401


def _watch(dask_worker):
    peak = status_megabytes("VmHWM") * 2**20  # getrusage would count the parent's peak too
    return dask_worker.transfer_outgoing_bytes_total, peak


def measure(work, folder):
    """Seconds, bytes sent between workers, and the largest worker's peak, or why it failed."""
    import dask_geopandas
    import distributed

    _load_libraries()
    cluster = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        memory_limit="2GB",
        host="127.0.0.1",
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    )
    with cluster, distributed.Client(cluster) as client:
        client.run(_load_libraries)
        start = time.perf_counter()
        future = client.compute(work(dask_geopandas.read_parquet(folder)))
        try:
            future.result(timeout=PATIENCE)
        except (distributed.KilledWorker, TimeoutError) as error:
            return type(error).__name__
        seconds = time.perf_counter() - start
        sent, peaks = zip(*client.run(_watch).values())
        return seconds, sum(sent), max(peaks)


def dask():
    print_header("points", "CRS", "call", "time", "sent between workers", "largest worker")
    runs = [
        (3_000_000, 32633, (ours, peer) * 3),
        (5_000_000, 32633, (ours, peer)),
        (50_000_000, 32633, (ours, read_only, ours_95)),
        (50_000_000, 4326, (ours,)),
    ]
    for count, crs, works in runs:
        with tempfile.TemporaryDirectory() as scratch:
            folder = write_points(Path(scratch) / "points", count, crs)
            for work in works:
                outcome = measure(work, folder)
                cells = [outcome, "", ""]
                if not isinstance(outcome, str):
                    cells = [f"{outcome[0]:.1f} s", *(f"{n / 1e6:,.0f} MB" for n in outcome[1:])]
                print_row(f"{count:,}", f"EPSG:{crs}", work.__name__, *cells)
