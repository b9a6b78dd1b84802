"""pagerank and hits, against NetworkX's own code."""

from functools import partial

import networkx as nx
import numpy as np
import pytest

from tests.networkx_backend.graphs import (
    CLASSES,
    assert_scores,
    random_graph,
    random_values,
    unit,
)

pytestmark = pytest.mark.filterwarnings("error")
pagerank, hits = partial(nx.pagerank, backend="tenrho"), partial(nx.hits, backend="tenrho")


@pytest.mark.parametrize("weight", [None, "weight", "cost", "absent"])
@pytest.mark.parametrize("edges", [0, 8, 40])
@pytest.mark.parametrize("kind", CLASSES)
def test_pagerank_on_random_graphs(kind, edges, weight):
    rng = np.random.default_rng(edges)
    G = random_graph(kind, rng, edges=edges)
    some = partial(random_values, G, rng, 0.3)
    for options in (
        {},
        {"alpha": 0, "personalization": some()},
        {"alpha": 0.5, "dangling": some(), "nstart": some()},
        {"personalization": some() | {"no node": 5}},
        {"personalization": some(), "dangling": some()},
    ):
        theirs = nx.pagerank(G, max_iter=10**4, tol=1e-14, weight=weight, **options)
        assert_scores(pagerank(G, weight=weight, **options), theirs, G)


@pytest.mark.parametrize("tol", [1e-3, 1e-13, 1e-30, 0])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_pagerank_is_as_accurate_as_asked_whatever_max_iter_is(kind, tol):
    G = nx.path_graph(200, kind)
    google = nx.google_matrix(G, 0.99)
    exact = np.linalg.solve(np.eye(200) - google.T + 1, np.ones(200))
    scores = np.array(list(pagerank(G, 0.99, None, 1, tol).values()))
    assert np.abs(scores - exact).sum() <= max(tol, 1e-11)


@pytest.mark.parametrize("normalized", [True, False])
@pytest.mark.parametrize("edges", [15, 40])
@pytest.mark.parametrize("kind", CLASSES)
def test_hits_on_random_graphs(kind, edges, normalized):
    rng = np.random.default_rng(edges)
    G = random_graph(kind, rng, edges=edges)
    theirs = nx.hits(G, tol=0, normalized=normalized)
    for nstart in None, random_values(G, rng):
        ours = hits(G, nstart=nstart, normalized=normalized)
        assert type(ours) is tuple
        # Unless they are normalized, NetworkX's scores have either sign.
        for found, expected in zip(ours, theirs, strict=True):
            assert_scores(found, np.abs(list(expected.values())), G)


def kleinberg(G, authorities):
    A = nx.to_numpy_array(G)
    for _ in range(500):
        authorities = unit(A.T @ (A @ authorities))
    return A @ authorities, authorities


@pytest.mark.parametrize(
    "G",
    [
        nx.path_graph(5),
        nx.disjoint_union(nx.star_graph(4), nx.cycle_graph(3)),
        nx.DiGraph([(0, 1), (0, 2), (3, 5), (4, 5), (6, 7)]),
    ],
)
def test_tied_hits_are_the_limit_from_equal_hubs_or_from_nstart(G):
    nstart = random_values(G, np.random.default_rng(0))
    starts = (None, nx.to_numpy_array(G).sum(axis=0)), (nstart, [nstart[v] for v in G])
    for given, start in starts:
        ours = hits(G, nstart=given, normalized=False)
        for found, expected in zip(ours, kleinberg(G, start), strict=True):
            assert_scores(found, expected, G)


def test_a_single_iteration_of_hits_fails_only_where_it_does_in_networkx():
    G = nx.complete_graph(5)
    assert_scores(hits(G, max_iter=1)[0], nx.hits(G, max_iter=1)[0], G)
    assert hits(nx.DiGraph([(0, 0)]), max_iter=1) == ({0: 1}, {0: 1})
    G = nx.path_graph(50)
    with pytest.raises(nx.PowerIterationFailedConvergence):
        hits(G, max_iter=1)
    sines = np.sin(np.pi * np.arange(1, 51) / 51)
    assert_scores(hits(G, max_iter=2)[0], sines / sines.sum(), G)
