"""A ranking that means little says so, and the remedy that it names works."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from tenrho import Hypergraph, Tensor, as_tensor, centrality, from_table

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

KINDS = ["h", "clique", "node-edge", "katz", "z"]
STAR = [["hub", leaf] for leaf in "abcd"]


@pytest.mark.parametrize("kind", ["h", "node-edge", "katz", "z"])
def test_edges_of_one_node(kind):
    H = Hypergraph([*STAR, *[["a"]] * 20])
    with pytest.warns(UserWarning, match=r"top node, 'a', owes .* H\.with_sizes\(2\)"):
        centrality(H, kind=kind)
    assert centrality(H.with_sizes(2), kind=kind).top(1)[0][0] == "hub"
    assert centrality(H, kind="clique").top(1)[0][0] == "hub"
    assert centrality([*STAR, ["hub"]], kind=kind).top(1)[0][0] == "hub"


@pytest.mark.parametrize("kind", ["h", "katz"])
def test_one_large_edge(kind):
    H = Hypergraph([range(200), *([0, k] for k in range(1, 6))])
    with pytest.warns(UserWarning, match='an edge of 200 nodes flattens.*kind="clique"'):
        centrality(H, kind=kind)
    assert centrality(H, kind="clique").top(1)[0][0] == 0


def test_a_small_alpha_is_not_blamed_on_an_edge():
    H = Hypergraph([range(200), [0, 1]])
    assert centrality(H, kind="katz", alpha=0)[0] == pytest.approx(1 / 200)


def test_a_collapsed_z_vector():
    H = Hypergraph([range(40), [0, 1]])
    with pytest.warns(UserWarning, match='lies on 2 of 40 nodes; kind="clique"'):
        centrality(H, kind="z")


def test_a_collapsed_z_vector_of_a_tensor():
    ring = [[k, (k + 1) % 20, (k + 1) % 20] for k in range(20)]
    T = Tensor(np.transpose([[0, 0, 0], *ring]), [100, *[1] * 20])
    with pytest.warns(UserWarning, match='of 20 nodes; kind="h"'):
        centrality(T, kind="z")
    assert min(centrality(T).values()) > 0


@pytest.mark.parametrize("components", ["dominant", "each"])
@pytest.mark.parametrize("kind", ["h", "z"])
def test_radius_zero(kind, components):
    chain = nx.DiGraph([(0, 1), (1, 2)])
    with pytest.warns(UserWarning, match='radius is 0.*kind="katz"'):
        centrality(chain, kind=kind, components=components)
    assert centrality(chain, kind="katz") == pytest.approx({0: 1 / 6, 1: 2 / 6, 2: 3 / 6})


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "edges",
    [
        list(nx.petersen_graph().edges),
        [range(50)],
        [[(k + j) % 40 for j in range(15)] for k in range(40)],
        [[0, 1], [1, 2], [2, 0], *[[0], [1], [2]] * 9],
    ],
)
def test_a_regular_hypergraph_gets_no_warning(edges, kind):
    scores = centrality(Hypergraph(edges), kind=kind)
    assert list(scores.values()) == pytest.approx([1 / len(scores)] * len(scores))


def test_a_single_node_gets_no_warning():
    assert centrality(as_tensor([[0.0]])) == {0: 1}


@pytest.mark.parametrize(
    ("pattern", "remedy"),
    [("simplex/threads-ask-ubuntu-nverts*", "with_sizes"), ("edgelist/*house*", "clique")],
)
def test_public_data(public, pattern, remedy):
    with pytest.warns(UserWarning) as caught:
        centrality(public(pattern))
    assert remedy in str(caught[0].message)


@pytest.mark.parametrize("kind", KINDS)
def test_isolated_nodes_that_outrank_others(kind):
    H = Hypergraph([["a", "b"], ["b", "c"]], nodes=["z"])
    with pytest.warns(
        UserWarning, match=r"no edge, such as 'z' \(1 in all\).* outrank 2 .*pagerank"
    ):
        scores = centrality(H, kind=kind, components="each")
    assert scores["a"] < scores["z"] == 0.25
    assert centrality(H.without(["z"]), kind=kind, components="each").top(1)[0][0] == "b"
    level = centrality(Hypergraph([["a", "b"]], nodes=["z"]), kind=kind, components="each")
    assert list(level.values()) == pytest.approx([1 / 3] * 3)


def test_isolated_nodes_of_a_directed_graph():
    G = nx.DiGraph(["ab", "ba", "bc", "cb"])
    G.add_node("z")
    with pytest.warns(UserWarning, match="such as 'z'"):
        centrality(G, components="each")


@pytest.mark.parametrize(
    ("G", "kind"),
    [
        ([*STAR, *[["a"]] * 20], "h"),
        ([range(200), [0, 1]], "h"),
        ([range(40), [0, 1]], "z"),
        (nx.DiGraph([(0, 1), (1, 2)]), "h"),
        ([*STAR, ["x", "y"]], "clique"),
    ],
)
def test_pagerank_is_among_the_remedies(G, kind):
    with pytest.warns(UserWarning, match="pagerank"):
        centrality(G, kind=kind)


def test_pagerank_is_not_offered_for_a_tensor():
    with pytest.warns(UserWarning, match="ranks every node$"):
        centrality(Tensor([[0], [1], [1]]))


def test_scores_under_twice_the_median_are_flat_beside_far_wider_degrees(data):
    file = data.parent / "corpus/hypergraph/congress-bills.npz"
    if not file.exists():
        pytest.skip("the corpus is not in ../shared/corpus")
    with np.load(file) as arrays:
        indptr, members = np.append(0, arrays["sizes"].cumsum()), arrays["members"]
    H = Hypergraph._from_arrays(indptr, members, None, np.arange(members.max() + 1))
    with pytest.warns(UserWarning, match="flattens the scores.*clique.*pagerank"):
        centrality(H)


def test_a_multiplex_tensor_is_sent_to_singular_value():
    table = {"source": ["a", "b"], "target": ["b", "c"], "layer": ["bus", "rail"]}
    with pytest.raises(ValueError, match="singular_value"):
        centrality(from_table(pd.DataFrame(table), layer="layer", directed=True))
