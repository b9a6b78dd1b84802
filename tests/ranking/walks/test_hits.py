"""HITS against Kleinberg's iteration, carried to its limit in high precision."""

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
import xgi

import tenrho
from tests.ranking.precise import mp


def limit(A):
    """Hubs and authorities after 2^80 rounds from equal hubs, and the singular value."""
    A = mp.matrix(np.asarray(A).tolist())
    M = A * A.T
    for _ in range(80):
        M = M * M
        M /= mp.norm(M, 1)
    # What has all but died out is 0 in the limit.
    hubs = (M * mp.ones(len(A), 1)).apply(lambda h: h * (h > mp.mpf("1e-1000")))
    authorities = A.T * hubs
    return hubs / sum(hubs), authorities / sum(authorities), mp.norm(authorities) / mp.norm(hubs)


def check(found, A, within=1e-8):
    *sides, value = limit(A)
    assert found.lower <= value <= found.upper <= found.lower * (1 + 2e-10)
    for scores, true in zip(found, sides, strict=True):
        error = sum(abs(x - t) for x, t in zip(scores.values(), true, strict=True))
        assert error <= min(scores.error, 1e-8)
        assert scores.error <= within
        columns = scores._columns()
        assert all(columns["lower"][k] <= t <= columns["upper"][k] for k, t in enumerate(true))


@pytest.mark.parametrize("seed", range(8))
def test_random_matrices(seed):
    rng = np.random.default_rng(seed)
    A = rng.random((7, 7)) * (rng.random((7, 7)) < 0.3)
    A = (A + A.T + np.eye(7) if seed % 4 == 3 else A) * 10.0 ** (60 * seed - 200)
    check(tenrho.hits(sp.csr_array(A), certify=True), A)


def test_the_path_of_three():
    with pytest.warns(UserWarning, match="tied"):
        found = tenrho.hits([["a", "b"], ["b", "c"]])
    assert list(found.hubs.values()) == pytest.approx([1 / 3] * 3)
    assert found.authorities == pytest.approx({"a": 0.25, "b": 0.5, "c": 0.25})
    assert found.value == pytest.approx(2**0.5)
    assert "lower" not in found.hubs.to_pandas()


@pytest.mark.parametrize(
    ("G", "within"),
    [
        (nx.complete_bipartite_graph(2, 3), 1e-8),
        (nx.path_graph(6), 1e-8),
        (nx.cycle_graph(5, nx.DiGraph), 1e-8),
        (nx.disjoint_union_all([nx.star_graph(3), nx.path_graph(2), nx.star_graph(3)]), 1e-8),
        # These ties are exact too, but no proof tells them from near ties.
        (nx.disjoint_union(nx.star_graph(4), nx.cycle_graph(3)), 2),
        (nx.DiGraph([(0, 1), (0, 2), (3, 5), (4, 5)]), 2),
    ],
)
def test_ties_give_kleinbergs_limit(G, within):
    with pytest.warns(UserWarning, match="Kleinberg's limit"):
        found = tenrho.hits(G, certify=True)
    check(found, nx.to_numpy_array(G), within)


def test_a_near_tie_is_no_tie():
    A = np.diag([1, 0, 1 + 1e-7], 1)
    check(tenrho.hits(A, certify=True), A)


def test_hypergraphs():
    edges, weights = [[0, 1, 2], [2, 3], [1, 2, 3, 4]], [1, 2, 3]
    B = np.array([[v in edge for edge in edges] for v in range(5)], float)
    A = B * weights @ B.T
    check(tenrho.hits(tenrho.Hypergraph(edges, weights), certify=True), A - np.diag(A.diagonal()))

    G, A = xgi.DiHypergraph(), np.zeros((4, 4))
    G.add_nodes_from(range(4))
    for tail, head, weight in ([0, 1], [2, 3], 1), ([1], [2], 2), ([2, 3], [0, 3], 0.5):
        G.add_edge((tail, head), weight=weight)
        A[np.ix_(tail, head)] += weight
    check(tenrho.hits(G, certify=True, x0={0: 1, 1: 2}), A)


def test_no_arcs():
    with pytest.warns(UserWarning, match="no arcs"):
        found = tenrho.hits(np.zeros((2, 2)))
    assert (found.value, found.hubs, found.authorities) == (0, {0: 0.5, 1: 0.5}, {0: 0.5, 1: 0.5})
