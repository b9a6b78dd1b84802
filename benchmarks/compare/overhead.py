"""Memory and the import.

The peak is that of building a random tensor of order 3 and solving it, over the caller's arrays.
"""

import math
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import tenrho
from benchmarks.compare.harness import Row, timed
from benchmarks.suite.inputs import random_entries


def memory(field):
    """Megabytes, from Linux's account of this process; NaN elsewhere."""
    if sys.platform != "linux":
        return math.nan
    status = Path("/proc/self/status").read_text()
    return int(status.split(f"{field}:")[1].split()[0]) * 1024 / 1e6


def reset_peak():
    Path("/proc/self/clear_refs").write_text("5")


def in_new_process(function, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        return fresh.submit(function, *arguments).result()


def added_memory(cycle):
    """The megabytes that we add, and those of the caller's arrays."""
    coords, values, n = random_entries(cycle=cycle)
    reset_peak()
    before = memory("VmRSS")
    tenrho.spectral_radius(tenrho.Tensor(coords, values, n))
    return memory("VmHWM") - before, (coords.nbytes + values.nbytes) / 1e6


def importing(module):
    return partial(subprocess.run, [sys.executable, "-c", f"import {module}"], check=True)


def rows():
    for cycle in [True, False] if sys.platform == "linux" else []:
        work = f"peak memory, 1e7 entries, {'irreducible' if cycle else 'reducible'}"
        yield Row(work, "the caller's arrays", *in_new_process(added_memory, cycle), "MB")

    times = timed(importing("tenrho"), importing("scipy.sparse.linalg"), None, rounds=5)
    yield Row("import tenrho", "import scipy.sparse.linalg", *times)
