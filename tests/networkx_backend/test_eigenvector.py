"""Both eigenvector centralities, against NetworkX's own code and the exact power iteration."""

import networkx as nx
import numpy as np
import pytest

from tests.networkx_backend.graphs import (
    CLASSES,
    SIMPLE,
    assert_scores,
    matrix,
    random_graph,
    random_values,
    unit,
)

pytestmark = pytest.mark.filterwarnings("error")


def ours(G, **options):
    return nx.eigenvector_centrality(G, backend="tenrho", **options)


def after_many_steps(G, start):
    """2^50 steps of NetworkX's iteration, for whole weights, in integers of 1,000 bits."""
    power = (matrix(G, "weight").T + np.eye(len(G))).astype(int).astype(object)
    reached = set().union(*(nx.descendants(G, v) | {v} for v in G if start[v]))
    power[:, [v not in reached for v in G]] = 0
    for _ in range(50):
        power = power @ power
        power >>= max(power.max().bit_length() - 1000, 0)
    x = power @ np.array([start[v] for v in G], object)
    return unit((x / x.max()).astype(float))


@pytest.mark.parametrize("weight", [None, "weight", "cost"])
@pytest.mark.parametrize("kind", SIMPLE)
@pytest.mark.parametrize("seed", range(3))
def test_random_graphs(seed, kind, weight):
    rng = np.random.default_rng(seed)
    G = random_graph(kind, rng, edges=40)
    for options in {}, {"nstart": random_values(G, rng)}:
        theirs = nx.eigenvector_centrality(G, 10**4, 1e-14, weight=weight, **options)
        assert_scores(ours(G, weight=weight, **options), theirs, G)


@pytest.mark.parametrize("weight", [None, "weight", "cost"])
@pytest.mark.parametrize("kind", CLASSES)
def test_the_numpy_variant_on_random_connected_graphs(kind, weight):
    G = random_graph(kind, np.random.default_rng(0), 30, 90)
    nx.add_cycle(G, list(G), weight=0.5)
    theirs = nx.eigenvector_centrality_numpy(G, weight)
    assert_scores(nx.eigenvector_centrality_numpy(G, weight, backend="tenrho"), theirs, G, 1e-12)


@pytest.mark.parametrize("seed", range(40))
def test_tied_blocks_in_series_and_in_parallel(seed):
    """Blocks of radius 2 and of less, joined by random arcs that make no new cycle."""
    rng = np.random.default_rng(seed)
    blocks = [[[2]], [[0, 4], [1, 0]], [[1, 1], [1, 1]], [[1]], [[0]], [[0, 2], [1, 0]]]
    chosen = [np.array(blocks[k]) for k in rng.integers(6, size=6)]
    G = nx.disjoint_union_all(
        nx.from_numpy_array(block, create_using=nx.DiGraph) for block in chosen
    )
    for u, v in np.sort(rng.integers(len(G), size=(seed % 9, 2))).tolist():
        if not nx.has_path(G, v, u):
            G.add_edge(u, v, weight=int(rng.integers(1, 4)))
    start = dict(enumerate(rng.integers(3, size=len(G)).tolist())) | {0: 1}
    assert_scores(ours(G, weight="weight"), after_many_steps(G, dict.fromkeys(G, 1)), G)
    assert_scores(ours(G, weight="weight", nstart=start), after_many_steps(G, start), G)


@pytest.mark.parametrize("kind", SIMPLE)
def test_tied_components_share_as_in_networkx(kind):
    parts = nx.cycle_graph(3), nx.star_graph(4), nx.cycle_graph(6), nx.path_graph(3)
    G = kind(nx.disjoint_union_all(parts))
    only_the_path = {v: float(v > 13) for v in G}
    for nstart in None, random_values(G, np.random.default_rng(0)), only_the_path:
        theirs = nx.eigenvector_centrality(G, 10**4, 1e-14, nstart)
        assert_scores(ours(G, nstart=nstart), theirs, G)


def test_without_a_cycle_the_ends_of_the_longest_paths_score():
    G = nx.DiGraph([(0, 1), (0, 2), (1, 3), (2, 3), (2, 4), (0, 5)])
    assert_scores(ours(G), unit(np.array([0, 0, 0, 2, 1, 0])), G)
    G = nx.path_graph(2000, nx.DiGraph)
    nx.set_edge_attributes(G, 1e-3, "weight")
    assert_scores(ours(G, weight="weight"), np.arange(2000) == 1999, G)


@pytest.mark.parametrize("n", [1, 4])
def test_without_edges_the_start_stays(n):
    assert_scores(ours(nx.empty_graph(n)), unit(np.ones(n)), range(n))
    assert_scores(
        ours(nx.empty_graph(n), nstart={v: v + 1 for v in range(n)}),
        unit(np.arange(1, n + 1)),
        range(n),
    )


@pytest.mark.parametrize("function", [nx.eigenvector_centrality, nx.eigenvector_centrality_numpy])
@pytest.mark.parametrize("tol", [1e-6, 1e-15])
def test_max_iter_does_not_fail_a_long_path(function, tol):
    G, expected = nx.path_graph(300), unit(np.sin(np.pi * np.arange(1, 301) / 301))
    assert_scores(function(G, max_iter=1, tol=tol, backend="tenrho"), expected, G)


def test_an_edge_of_weight_0_connects_for_the_numpy_variant():
    G = nx.Graph([(0, 1, {"w": 2}), (1, 2, {"w": 0}), (2, 3, {"w": 1})])
    scores = nx.eigenvector_centrality_numpy(G, "w", backend="tenrho")
    assert_scores(scores, nx.eigenvector_centrality_numpy(G, "w"), G)


def test_the_two_cliques_of_a_barbell_share_equally():
    G = nx.barbell_graph(30, 40)
    assert_scores(ours(G), nx.eigenvector_centrality(G, 1000, 1e-14), G)
