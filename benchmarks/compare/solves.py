"""From another library's array to the spectral radius."""

from functools import partial

import numpy as np
import sparse
from scipy.sparse import coo_array
from scipy.sparse.linalg import eigs

from benchmarks.compare.harness import Row, close, timed
from benchmarks.compare.products import numpy_product
from benchmarks.suite.inputs import random_entries
from tenrho import spectral_radius


def bare_iteration(A):
    """The power method with no shift and no partition, to the same gap."""
    x = np.ones(A.shape[0])
    while True:
        y = numpy_product(A.coords, A.data, x)
        ratios = y / (x * x)
        lower, upper = ratios.min(), ratios.max()
        if upper - lower <= 1e-10 * upper:
            return (lower + upper) / 2
        x = np.sqrt(y / upper)


def radius(A):
    return spectral_radius(A).value


def rows():
    coords, values, n = random_entries()
    A = sparse.COO(coords, values, (n,) * 3)
    times = timed(partial(radius, A), partial(bare_iteration, A), rounds=3)
    yield Row("sparse.COO to proven radius", "bare NumPy power iteration", *times, 1 / 4)

    M = coo_array((values, tuple(coords[:2].astype(np.int32))), (n, n)).tocsr()
    theirs = partial(eigs, M, k=1, v0=np.ones(n), tol=1e-10)
    times = timed(partial(radius, M), theirs, lambda a, b: close(a, abs(b[0][0])), rounds=3)
    yield Row("matrix to proven radius", "scipy.sparse.linalg.eigs", *times, 1 / 2)
