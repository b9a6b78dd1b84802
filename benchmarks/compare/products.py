"""One product T x^(m-1)."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from scipy.sparse import csr_array

from benchmarks.compare.harness import Row, timed
from benchmarks.suite.inputs import ENTRIES, VARIANTS, N, random_entries
from tenrho import Tensor
from tenrho.threads import limited_to

NUMPY, SCIPY = "NumPy gather, multiply, bincount", "SciPy CSR matvec"


def numpy_product(coords, values, x):
    terms = x[coords[1]]
    terms *= values
    for tail in coords[2:]:
        terms *= x[tail]
    return np.bincount(coords[0], terms, len(x))


def matvec(coords, values, n, x):
    """The product of a matrix with as many entries; CSR's own constructor would merge some."""
    order = np.argsort(coords[0], kind="stable")
    indptr = np.append(0, np.bincount(coords[0], minlength=n).cumsum()).astype(np.int32)
    A = csr_array((values[order], coords[1, order].astype(np.int32), indptr), (n, n))
    A.sort_indices()
    return partial(A.dot, x)


def on_one_thread(function):
    with limited_to(1):
        return function()


def compared(name, coords, values, n, targets):
    T, x = Tensor(coords, values, n), np.random.default_rng(1).random(n)
    ours = partial(T.apply, x)
    yield Row(name, NUMPY, *timed(ours, partial(numpy_product, coords, values, x)), targets[0])
    yield Row(name, SCIPY, *timed(ours, matvec(coords, values, n, x), None, 15), targets[1])
    if targets[0] and n == N:
        yield Row(
            name, "one thread", *timed(ours, partial(on_one_thread, ours), rounds=15), 1 / 1.7
        )
    if n == N // 100:
        halves = np.ones((2, T.nnz), np.int64)  # 16 bytes an entry
        with ThreadPoolExecutor(2) as pool:
            times = timed(ours, lambda: list(pool.map(np.max, halves)), None, 15)
        yield Row(name, "reading its bytes, two threads", *times, 2)


def rows():
    for n in N // 100, N // 10, N:
        yield from compared(f"product, n = {n:,}", *random_entries(n, ENTRIES), (1 / 8, 0.8))
    for name, variant in list(VARIANTS.items())[1:]:
        yield from compared(f"product, {name}", *random_entries(**variant), (None, None))
