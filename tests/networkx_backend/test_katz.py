"""Both Katz centralities, against NetworkX's own code."""

import networkx as nx
import numpy as np
import pytest

from tests.networkx_backend.graphs import (
    SIMPLE,
    assert_scores,
    matrix,
    random_graph,
    random_values,
    unit,
)

pytestmark = pytest.mark.filterwarnings("error")
BOTH = pytest.mark.parametrize("function", [nx.katz_centrality, nx.katz_centrality_numpy])


@BOTH
@pytest.mark.parametrize("weight", [None, "weight", "cost"])
@pytest.mark.parametrize("kind", SIMPLE)
@pytest.mark.parametrize("damping", [0, 0.3, 0.999])
def test_random_graphs(damping, kind, weight, function):
    rng = np.random.default_rng(0)
    G = random_graph(kind, rng)
    alpha = damping / np.abs(np.linalg.eigvals(matrix(G, weight))).max()
    some = dict.fromkeys(G, 0) | random_values(G, rng, 0.2)
    for beta, normalized in (1, True), (250.0, False), (random_values(G, rng), True), (some, False):
        theirs = nx.katz_centrality_numpy(G, alpha, beta, normalized, weight)
        options = {"normalized": normalized, "weight": weight, "backend": "tenrho"}
        assert_scores(function(G, alpha, beta, **options), theirs, G)


def test_nstart_and_max_iter_change_nothing():
    G = nx.karate_club_graph()
    nstart = {v: -v for v in G}
    ours = nx.katz_centrality(G, max_iter=1, nstart=nstart, backend="tenrho")
    assert_scores(ours, nx.katz_centrality(G, tol=1e-14, nstart=nstart), G)


@BOTH
def test_a_cycle_that_beta_does_not_reach_sets_no_limit_on_alpha(function):
    G, beta = nx.DiGraph([(0, 0), (0, 1), (1, 2)]), {0: 0, 1: 1, 2: 0}
    assert_scores(function(G, 3, beta, normalized=False, backend="tenrho"), [0, 1, 3], G)


@BOTH
def test_beta_of_0_and_a_graph_without_edges(function):
    G = nx.path_graph(3)
    assert_scores(function(G, 5, 0, normalized=False, backend="tenrho"), [0, 0, 0], G)
    assert_scores(function(nx.empty_graph(4), backend="tenrho"), [0.5] * 4, range(4))


@BOTH
def test_scores_beyond_a_double_can_be_normalized(function):
    G = nx.path_graph(400, nx.DiGraph)
    expected = unit(10.0 ** np.arange(-399, 1))
    assert_scores(function(G, 10, backend="tenrho"), expected, G)


@pytest.mark.parametrize("alpha", [0.5, 0.6])
def test_a_series_that_diverges_fails_as_in_networkx(alpha):
    for backend in "networkx", "tenrho":
        with pytest.raises(nx.PowerIterationFailedConvergence):
            nx.katz_centrality(nx.cycle_graph(5), alpha, backend=backend)


@pytest.mark.parametrize("G", [nx.path_graph(4), nx.karate_club_graph(), nx.cycle_graph(5)])
def test_at_the_reciprocal_of_the_radius_the_numpy_variant_gives_the_eigenvector(G):
    alpha = 1 / max(nx.adjacency_spectrum(G, weight=None))
    ours = nx.katz_centrality_numpy(G, alpha, backend="tenrho")
    assert_scores(ours, nx.eigenvector_centrality_numpy(G), G)
