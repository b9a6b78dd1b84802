"""Seeded small dense tensors, and their radii and vectors found in 80 digits."""

from decimal import Decimal, localcontext

import numpy as np

from tenrho import spectral_radius
from tests import reference


def reducible(seed, order=None):
    """A few entries in each row, so that most have several blocks, and some are nilpotent."""
    rng = np.random.default_rng(seed)
    order, n = order or 2 + seed % 3, rng.integers(1, 8)
    return reference.random_dense(rng, order, n, rng.integers(0, (order + 1) * n))


def badly_scaled(seed):
    """The same patterns, with entries that span up to 300 orders of magnitude."""
    rng, A = np.random.default_rng([seed, 1]), reducible(seed)
    spread = rng.choice([3, 20, 150])
    return A * 10.0 ** (rng.uniform(-spread, spread, A.shape) + rng.uniform(-100, 100))


def nearly_tied(seed):
    """Two copies of a block, one a little heavier, joined by light entries one way or both."""
    rng = np.random.default_rng(seed)
    order, n, link = 2 + seed % 3, rng.integers(1, 4), 10 ** rng.uniform(-10, -2)
    block = reference.random_dense(rng, order, n, 2 * n)
    block[np.arange(n), *[(np.arange(n) + 1) % n] * (order - 1)] += 1
    A = np.zeros((2 * n,) * order)
    A[(slice(n),) * order] = block
    A[(slice(n, None),) * order] = block * (1 + link * 10 ** rng.uniform(-2, 1))
    A[0, *[n] * (order - 1)] = link
    A[n, *[0] * (order - 1)] = link * rng.choice([0, 1e-6, 0.3, 1])
    # A diagonal scaling changes the vector, and no eigenvalue.
    scales = 10 ** rng.uniform(-1, 1, 2 * n) ** rng.choice([1, 3])
    coords = np.nonzero(A)
    A[coords] *= (scales[coords[0]] / scales[np.array(coords[1:])]).prod(axis=0)
    return A


def closure(A, block):
    inside = np.isin(np.arange(len(A)), block)
    for _ in range(len(A)):
        inside |= reference.product(A > 0, inside)
    return np.flatnonzero(inside)


def refined(A, logs):
    """The positive eigenpair near exp(logs), by Newton's method, to 60 digits in the ratios.

    The start cannot bias it, since a positive vector with equal ratios is an eigenvector.
    """
    (head, *tails), n = np.nonzero(A), len(A)
    values = np.array([Decimal(value) for value in A[head, *tails]])
    x = np.array([Decimal(log).exp() for log in logs])
    for _ in range(40):
        terms = values * x[np.array(tails)].prod(axis=0) / x[head] ** len(tails)
        M = np.full((n, n + 1), Decimal(0))
        for tail in tails:
            np.add.at(M, (head, tail), terms)
        ratios = M.sum(axis=1) / len(tails)
        if ratios.max() - ratios.min() <= Decimal("1e-60") * ratios.max():
            return ratios.max(), x / x.sum()
        # The unknowns are rho, and the relative changes of x[1:].
        M[range(n), range(n)] -= len(tails) * ratios
        M[:, 0], M[:, n] = -ratios.max(), -ratios
        for k in range(n):
            pivot = k + np.argmax(abs(M[k:, k]))
            M[[k, pivot]] = M[[pivot, k]]
            M[k] /= M[k, k]
            others = np.arange(n) != k
            M[others] -= M[others, k : k + 1] * M[k]
        x[1:] *= 1 + M[1:, n]
    raise AssertionError("the reference did not converge")


def assert_proven(A, result):
    """The bounds on the radius, on each entry of the vector and on its error are all true."""
    with localcontext(prec=80, Emin=-(10**9), Emax=10**9):
        radii = {}
        for block in reference.blocks(A):
            part = reference.induced(A, block)
            if len(block) == 1:
                radii[tuple(block)] = Decimal(part.item())
            else:
                radii[tuple(block)] = refined(part, spectral_radius(part).log_vector)[0]
        assert Decimal(result.lower) <= max(radii.values()) <= Decimal(result.upper)
        if result.vector_error == 2:
            return
        assert radii[tuple(result.block)] == max(radii.values())
        support, exact = closure(A, result.block), np.full(len(A), Decimal(0))
        assert np.flatnonzero(result.log_vector > -np.inf).tolist() == support.tolist()
        exact[support] = 1
        if len(support) > 1:
            exact[support] = refined(reference.induced(A, support), result.log_vector[support])[1]
        lower, x, upper = (
            np.array(list(map(Decimal, array)))
            for array in (result._enclosure[0], result.vector, result._enclosure[1])
        )
        assert (lower <= exact).all() and (exact <= upper).all()
        assert abs(x - exact).sum() <= Decimal(result.vector_error)
