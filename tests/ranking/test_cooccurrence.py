"""The operator that never forms B W B', beside the matrix itself."""

from fractions import Fraction

import numpy as np
import pytest

from tenrho import Hypergraph
from tenrho.ranking.cooccurrence import Cooccurrence
from tenrho.structure.partition import block_labels
from tenrho.wide import Wide

N = 50


@pytest.fixture(params=[False, True], ids=["clique", "node-edge"])
def pair(request):
    """Edges of every size that has a loop of its own, a second component and isolated nodes."""
    rng = np.random.default_rng(0)
    edges = [rng.choice(45, size, replace=False) for size in [*range(1, 15), 32, 33, 45]]
    H = Hypergraph([*edges, [45, 46], [46, 47]], rng.integers(1, 9, 19), nodes=range(N))
    M = np.zeros((N, N))
    for edge, weight in zip(H.edges, H.weights, strict=True):
        M[np.ix_(edge, edge)] += weight
    if not request.param:
        np.fill_diagonal(M, 0)
    return Cooccurrence.of(N, H._operator.pattern, H._operator.weights, request.param), M


def dense(operator):
    return np.array([operator.multiply(column) for column in np.eye(operator.n)])


def test_the_matrix(pair):
    operator, M = pair
    assert np.array_equal(dense(operator), M)
    assert np.array_equal(operator.representation().toarray(), M)
    assert np.bincount(block_labels(operator)).tolist() == [45, 3, 1, 1]


@pytest.mark.parametrize("bits", [3, 200, 3000])
def test_ratios_are_within_the_rounding_bound(pair, bits):
    operator, M = pair
    rng = np.random.default_rng(bits)

    def exact(v):
        parts = (part.tolist() for part in v.split())
        return np.array([Fraction(f) * Fraction(2) ** e for f, e in zip(*parts, strict=True)])

    x = Wide.of(rng.uniform(0.5, 1, N), rng.integers(-bits, bits, N))
    true = M.astype(int).astype(object) @ exact(x) / exact(x)
    assert np.all(abs(exact(operator.ratios(x)) - true) <= Fraction(operator.rounding) * true)


@pytest.mark.parametrize("indices", [[47, 45, 46, 49], [3, 1, 46, 45, 20, 7], range(N)])
@pytest.mark.parametrize("parts", [1, 2])
def test_restricting_cuts_edges(pair, indices, parts):
    operator, M = pair
    indices = np.array(indices, np.int32)
    labels = indices % parts
    expected = M[np.ix_(indices, indices)] * (labels[:, None] == labels)
    assert np.array_equal(dense(operator.restrict(indices, labels)), expected)
