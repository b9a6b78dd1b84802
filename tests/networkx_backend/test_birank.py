"""bipartite.birank, against NetworkX's own code."""

from functools import partial

import networkx as nx
import numpy as np
import pytest

from tests.networkx_backend.graphs import CLASSES, assert_scores, random_graph, random_values

if not hasattr(nx.bipartite, "birank"):
    pytest.skip("this NetworkX has no birank", allow_module_level=True)

pytestmark = pytest.mark.filterwarnings("error")
ours = partial(nx.bipartite.birank, backend="tenrho")
theirs = partial(nx.bipartite.birank, max_iter=10**5, tol=1e-14)


@pytest.mark.parametrize("weight", [None, "weight"])
@pytest.mark.parametrize("edges", [12, 50])
@pytest.mark.parametrize("kind", CLASSES)
def test_random_graphs_with_edges_within_a_side_too(kind, edges, weight):
    rng = np.random.default_rng(edges)
    G = random_graph(kind, rng, 14, edges)
    top = list(G)[::2]
    priors = {"top_personalization": random_values(G, rng, 0.5)}
    both = priors | {"bottom_personalization": random_values(G, rng)}
    dampings = (0, 1), (1, 0), (0.3, 0.99), (1, 1)
    for options in (
        {},
        {"alpha": 0.5},
        priors,
        both,
        *(both | {"alpha": a, "beta": b} for a, b in dampings),
    ):
        assert_scores(
            ours(G, top, weight=weight, **options), theirs(G, top, weight=weight, **options), G
        )


def test_nodes_may_be_an_iterator_and_may_hold_others():
    G, priors = nx.path_graph(4), {"top_personalization": {0: 1, "new": 2}}
    assert_scores(ours(G, iter([0, 2, 0])), theirs(G, [0, 2]), G)
    top = [0, "new", 2]
    assert_scores(ours(G, top, **priors), theirs(G, top, **priors), [*G, "new"])


def test_only_a_single_iteration_can_fail():
    G = nx.path_graph(201)
    ends = np.where(np.isin(np.arange(201), [0, 200]), 1, 2**0.5)
    expected = ends / np.where(np.arange(201) % 2, ends[1::2].sum(), ends[::2].sum())
    assert_scores(ours(G, range(0, 201, 2), max_iter=2), expected, G)
    with pytest.raises(nx.PowerIterationFailedConvergence):
        ours(G, range(0, 201, 2), max_iter=1)
    G = nx.cycle_graph(6)
    assert_scores(ours(G, [0, 2, 4], max_iter=1), theirs(G, [0, 2, 4], max_iter=1), G)


def test_arcs_only_from_the_top_are_left_to_networkx():
    with pytest.raises(NotImplementedError) as caught:
        ours(nx.DiGraph([(0, 1)]), [0])
    assert "from a bottom node to a top node" in str(caught.value.__cause__)


def test_a_component_with_tiny_weights_is_as_accurate_as_the_rest():
    G = nx.disjoint_union(nx.path_graph(6), nx.cycle_graph(30))
    nx.set_edge_attributes(
        G, {edge: 1e-40 if max(edge) > 5 else 1e40 for edge in G.edges}, "weight"
    )
    top, priors = range(0, 36, 2), {"top_personalization": {0: 1, 6: 1}}
    assert_scores(ours(G, top, **priors), theirs(G, top, **priors), G)
