"""Memory, the import, and a tiny call."""

import subprocess
import sys
import timeit
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import tenrho
from benchmarks.compare.harness import Row, timed
from benchmarks.suite.inputs import ENTRIES, N, random_entries


def resident(field):
    """Megabytes, from Linux's account of this process."""
    status = Path("/proc/self/status").read_text()
    return int(status.split(f"{field}:")[1].split()[0]) * 1024 / 1e6


def added_memory(cycle):
    entries = random_entries(cycle=cycle)
    Path("/proc/self/clear_refs").write_text("5")  # forget the peak so far
    before = resident("VmRSS")
    tenrho.spectral_radius(tenrho.Tensor(*entries))
    return resident("VmHWM") - before


def importing(module):
    return partial(subprocess.run, [sys.executable, "-c", f"import {module}"], check=True)


def rows():
    allowed = (32 * ENTRIES + 200 * N) / 1e6
    for cycle in [True, False] if sys.platform == "linux" else []:
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            added = fresh.submit(added_memory, cycle).result()
        work = f"peak memory of build and solve, {'random' if cycle else 'no cycle'}"
        yield Row(work, "32 bytes an entry, 200 an index", added, allowed, 1, "MB")

    times = timed(importing("tenrho"), importing("scipy.sparse.linalg"), None, rounds=15)
    yield Row("import tenrho", "import scipy.sparse.linalg", *times, 1.2)

    call = partial(tenrho.spectral_radius, tenrho.gallery.paper_example("6.1"))
    each = sorted(timeit.repeat(call, number=100, repeat=7))[3] * 10
    yield Row("Example 6.1", "a millisecond", each, 1, 1)
