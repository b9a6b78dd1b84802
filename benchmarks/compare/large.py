"""Ten times the entries. This needs about 10 GB."""

from functools import partial

import numpy as np

from benchmarks.compare.harness import Row, close, timed
from benchmarks.compare.products import SCIPY, matvec, numpy_product
from benchmarks.suite.inputs import ENTRIES, N, random_entries
from tenrho import Tensor, spectral_radius


def solve(entries):
    result = spectral_radius(Tensor(*entries))
    assert result.converged


def rows():
    coords, values, n = random_entries(10 * N, 10 * ENTRIES)
    x = np.random.default_rng(1).random(n)
    ours = partial(Tensor(coords, values, n).apply, x)
    close(ours(), numpy_product(coords, values, x))
    times = timed(ours, matvec(coords, values, n, x), None, rounds=5)
    yield Row(f"product, {10 * ENTRIES:,} entries, n = {n:,}", SCIPY, *times, 1)
    del coords, values, ours

    more, fewer = (partial(solve, random_entries(N, k * ENTRIES)) for k in (10, 1))
    times = timed(more, fewer, None, rounds=3)
    yield Row(f"build and solve, {10 * ENTRIES:,} entries", "tenrho on a tenth", *times, 12)
