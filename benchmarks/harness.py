"""Timing, peak memory and tables for the benchmarks."""

import gc
import multiprocessing
import subprocess
import sys
import time
from pathlib import Path


def race(*works, rounds=7, patience=8.0, collect=True):
    """The best time of each. They take turns, so a busy spell on the machine slows all alike.

    One that has used `patience` seconds sits out the remaining rounds.
    """
    times = [[] for _ in works]
    for _ in range(rounds):
        for work, own in zip(works, times):
            if sum(own) < patience:
                if collect:
                    gc.collect()
                start = time.perf_counter()
                result = work()
                own.append(time.perf_counter() - start)
                del result  # freeing a result is not part of making it
    return [min(own) for own in times]


def status_megabytes(field):
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


def _measure_peak(make, size, work):
    import ctypes

    work(make(max(size // 1000, 400)))  # loads what any first call does
    data = make(size)
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)  # or the work could hide in what making the data freed
    Path("/proc/self/clear_refs").write_text("5")
    before = status_megabytes("VmRSS")
    work(data)
    return status_megabytes("VmHWM") - before


def extra_megabytes(make, size, work):
    """The peak resident memory that `work` adds to its input, in a fresh process. Linux only."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_measure_peak, (make, size, work))


def process_megabytes(*command, **options):
    """The peak resident memory of a command, or of its largest child."""
    probe = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, stdout=-3, stderr=-3);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    return int(subprocess.check_output([sys.executable, "-c", probe, *command], **options)) / 1024


def print_header(*names):
    print()
    print_row(*names)
    print_row(*["---"] * len(names))


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def ms(duration):
    return f"{duration * 1e3:,.1f} ms" if duration < 0.1 else f"{duration * 1e3:,.0f} ms"
