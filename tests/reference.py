"""Plain dense versions of the paper's definitions, which share no code with the library."""

import itertools

import numpy as np
from hypothesis import strategies as st


def product(A, x):
    for _ in range(A.ndim - 1):
        A = A @ x
    return A


def representation(A):
    G = np.zeros((len(A), len(A)))
    for head, *tail in zip(*np.nonzero(A), strict=True):
        for j in set(tail):
            G[head, j] += A[head, *tail]
    return G


def majorization(A):
    M = np.zeros((len(A), len(A)))
    for i, j in itertools.product(range(len(A)), repeat=2):
        M[i, j] = A[i, *[j] * (A.ndim - 1)]
    return M


def induced(A, indices):
    return A[np.ix_(*[indices] * A.ndim)]


def irreducible_blocks(M):
    """Algorithm 2: i and j share a block when (M + E)^(n-1) is positive at (i, j) and (j, i)."""
    step = (M > 0) | np.eye(len(M), dtype=bool)
    power = step
    for _ in range(len(M) - 2):
        power = power @ step
    return sorted({tuple(np.flatnonzero(row).tolist()) for row in power & power.T})


def blocks(A):
    """The recursion of Algorithm 3."""
    parts = irreducible_blocks(representation(A))
    if len(parts) == 1:
        return [list(parts[0])]
    return sorted([part[i] for i in inner] for part in parts for inner in blocks(induced(A, part)))


def radius_bounds(A):
    """Algorithm 3, with Algorithm 1 on each block shifted by its current upper bound."""
    lower = upper = 0.0
    for block in blocks(A):
        B, x = induced(A, block), np.ones(len(block))
        for _ in range(100_000):
            ratios = product(B, x) / x ** (A.ndim - 1)
            if np.ptp(ratios) <= 1e-12 * ratios.max():
                break
            x *= (ratios / ratios.max() + 1) ** (1 / (A.ndim - 1))
            x /= x.max()
        lower, upper = max(lower, ratios.min()), max(upper, ratios.max())
    return lower, upper


def random_dense(rng, order, n, entries):
    A = np.zeros((n,) * order)
    A[tuple(rng.integers(n, size=(order, entries)))] = rng.uniform(0.1, 2, entries)
    return A


@st.composite
def dense_tensors(draw, orders=(2, 3, 4, 5)):
    """Mostly a few entries a row, where the partition is hardest."""
    order, n = draw(st.sampled_from(orders)), draw(st.integers(1, 7))
    entries = draw(st.integers(0, 4 * n) | st.integers(0, n**order))
    return random_dense(np.random.default_rng(draw(st.integers(0, 2**32))), order, n, entries)
