"""Building a Tensor, and its partition."""

from functools import partial

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import tenrho
from benchmarks.compare.harness import Row, timed
from benchmarks.suite.inputs import VARIANTS, random_entries


def refines(blocks, components):
    """Every block lies within one strong component, and one component is one block."""
    count, labels = components
    assert len(np.unique(blocks.labels * count + labels)) == len(blocks)
    assert count > 1 or len(blocks) == 1


def rows():
    coords, values, n = random_entries()
    matrix = coo_array((values, tuple(coords[:2].astype(np.int32))), (n, n))
    x = np.ones(n)
    times = timed(
        partial(tenrho.Tensor, coords, values, n),
        matrix.tocsr,
        lambda T, A: np.testing.assert_allclose(T.apply(x), A @ x),
        rounds=5,
    )
    yield Row("building a Tensor", "SciPy COO to CSR", *times, 1)
    for name, variant in VARIANTS.items():
        T = tenrho.Tensor(*random_entries(**variant))
        theirs = partial(connected_components, tenrho.representation(T), connection="strong")
        times = timed(partial(tenrho.partition, T), theirs, refines, rounds=3)
        yield Row(f"partition, {name}", "SciPy strong components", *times, None if variant else 1)
