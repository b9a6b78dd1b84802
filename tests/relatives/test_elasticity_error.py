"""node_elasticity.error bounds the distance from elasticities found in multiple precision."""

import itertools
import math

import mpmath
import numpy as np
import pytest

from tenrho import Hypergraph, Tensor, gallery, sensitivity

mp = mpmath.mp.clone()
mp.dps = 50

pytestmark = pytest.mark.filterwarnings("ignore::tenrho.ConvergenceWarning")


def entry_elasticities(entries, values, found):
    """Newton's method from the computed pair, and then the left null vector of its Jacobian."""
    n, width = len(found.right), len(entries[0]) - 1
    x, rho = mp.matrix(found.right.tolist()), mp.mpf(found.value)
    for _ in range(12):
        terms = [a * mp.fprod(x[j] for j in e[1:]) for e, a in zip(entries, values, strict=True)]
        jacobian, residual = mp.zeros(n + 1), mp.zeros(n + 1, 1)
        for i in range(n):
            residual[i] = -rho * x[i] ** width
            jacobian[i, i], jacobian[i, n], jacobian[n, i] = width * residual[i], residual[i], 1
        for (head, *tail), term in zip(entries, terms, strict=True):
            residual[head] += term
            for j in tail:
                jacobian[head, j] += term
        step = mp.lu_solve(jacobian, -residual)
        x, rho = [x[i] * mp.exp(step[i]) for i in range(n)], rho * mp.exp(step[n])
    assert mp.norm(step) < 1e-30
    left = mp.lu_solve(jacobian.T, mp.matrix([0] * n + [-1]))
    return [left[entry[0]] * term for entry, term in zip(entries, terms, strict=True)]


def assert_bounded(found, groups, elasticities, most):
    """Each elasticity is shared equally among the places in its group."""
    exact, scores = [0] * len(found.right), found.node_elasticity
    for group, elasticity in zip(groups, elasticities, strict=True):
        for node in group:
            exact[node] += elasticity / len(group)
    assert (
        sum(abs(scores[node] - share) for node, share in enumerate(exact)) <= scores.error <= most
    )


CASES = pytest.mark.parametrize(
    ("link", "tol", "most"), [(1, None, 1e-7), (1, 1e-3, 2), (1e-3, None, 1e-4), (1e-7, 1e-6, 2)]
)


@CASES
@pytest.mark.parametrize("order", [2, 3, 4])
def test_two_nearly_equal_halves_of_a_tensor(order, link, tol, most, seed=0):
    rng = np.random.default_rng(seed)
    half = list(itertools.product([0, 1], repeat=order))
    entries = half + [tuple(j + 2 for j in entry) for entry in half]
    entries += [(0, *[3] * (order - 1)), (2, *[1] * (order - 1))]
    values = [*rng.uniform(1, 2, len(half)).tolist() * 2, *(link * rng.uniform(1, 2, 2)).tolist()]
    found = sensitivity(Tensor(np.transpose(entries), values), tol=tol)
    assert_bounded(found, entries, entry_elasticities(entries, values, found), most)


@CASES
def test_two_nearly_equal_halves_of_a_hypergraph(link, tol, most, seed=0):
    edges = [(0, 1, 2), (0, 1), (2,), (3, 4, 5), (3, 4), (5,), (2, 3)]
    weights = [*np.random.default_rng(seed).uniform(1, 2, 3).tolist() * 2, link]
    entries, values, groups = [], [], []
    for edge, weight in zip(edges, weights, strict=True):
        own = [entry for entry in itertools.product(edge, repeat=3) if set(entry) == set(edge)]
        entries += own
        values += [mp.mpf(weight) * len(edge) / len(own)] * len(own)
        groups += [edge] * len(own)
    found = sensitivity(Hypergraph(edges, weights), tol=tol)
    assert_bounded(found, groups, entry_elasticities(entries, values, found), most)


@pytest.mark.parametrize(("n", "most"), [(300, 1e-6), (800, 2)])
def test_a_drift_whose_vectors_span_a_wide_range(n, most):
    """x_i is 3^-i sin(i t) and w_i is 3^i sin(i t), so their products are moderate.

    At n = 800 both underflow, and the solver's bounds say nothing of the products.
    """
    exact = np.sin(np.arange(1, n + 1) * math.pi / (n + 1)) ** 2
    scores = sensitivity(gallery.drift_matrix(n).tensor).node_elasticity
    assert np.abs(list(scores.values()) - exact / exact.sum()).sum() <= scores.error <= most
