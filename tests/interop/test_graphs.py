"""The graphs of NetworkX, igraph, rustworkx and NetworKit."""

from collections import UserDict
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose

from tenrho import Hypergraph, as_hypergraph, as_tensor, centrality, representation, spectral_radius
from tenrho.interop.tensors import tensor_of

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

#: Source, target, weight and cost. There is a loop and a repeated edge, and node 3 is isolated.
EDGES = [(0, 1, 4.0, 1.0), (1, 2, 1.0, 2.0), (2, 0, 2.0, 3.0), (2, 2, 1.0, 4.0), (0, 1, 3.0, 5.0)]


def in_networkx(directed, n=4):
    G = nx.empty_graph(n, nx.MultiDiGraph if directed else nx.MultiGraph)
    G.add_edges_from((u, v, {"weight": w, "cost": c}) for u, v, w, c in EDGES)
    return G


def in_igraph(directed, n=4):
    u, v, weights, costs = zip(*EDGES, strict=True)
    attributes = {"weight": weights, "cost": costs}
    ends = list(zip(u, v, strict=True))
    return pytest.importorskip("igraph").Graph(n, ends, directed, edge_attrs=attributes)


def in_rustworkx(directed, n=4):
    rustworkx = pytest.importorskip("rustworkx")
    G = rustworkx.PyDiGraph() if directed else rustworkx.PyGraph()
    G.add_nodes_from([None] * n)
    G.add_edges_from([(u, v, {"weight": w, "cost": c}) for u, v, w, c in EDGES])
    return G


def in_networkit(directed, n=4):
    G = pytest.importorskip("networkit").Graph(n, True, directed, edgesIndexed=True)
    costs = G.attachEdgeAttribute("cost", float)
    for k, (u, v, w, c) in enumerate(EDGES):
        G.addEdge(u, v, w)
        costs[k] = c
    return G


LIBRARIES = pytest.mark.parametrize("build", [in_networkx, in_igraph, in_rustworkx, in_networkit])


def adjacency(directed, weight):
    A = np.zeros((4, 4))
    for u, v, w, c in EDGES:
        for place in {(u, v)} if directed else {(u, v), (v, u)}:
            A[place] += {"weight": w, "cost": c, None: 1}[weight]
    return A


@LIBRARIES
@pytest.mark.parametrize("directed", [False, True])
def test_a_graph_is_its_adjacency_matrix(build, directed):
    A = as_tensor(build(directed))
    assert isinstance(A, Hypergraph) != directed and A.nodes == (0, 1, 2, 3)
    assert_allclose(representation(A).toarray(), adjacency(directed, "weight"))


@LIBRARIES
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("weight", ["weight", "cost", None])
def test_a_node_scores_by_the_arcs_into_it(build, directed, weight):
    values, vectors = np.linalg.eig(adjacency(directed, weight)[:3, :3].T)
    x = vectors[:, values.real.argmax()].real
    scores = centrality(build(directed, 3), weight=weight)
    assert scores == pytest.approx(dict(enumerate(x / x.sum())))
    assert scores.value == pytest.approx(values.real.max())


def test_a_matrix_stands_as_it_is_and_arcs_overrides_both():
    G, A = nx.DiGraph([(0, 1, {"weight": 4}), (1, 0)]), np.array([[0, 4.0], [1, 0]])
    into, out_of = pytest.approx({0: 1 / 3, 1: 2 / 3}), pytest.approx({0: 2 / 3, 1: 1 / 3})
    assert centrality(G) == into and centrality(as_tensor(G)) == into
    assert centrality(A) == out_of and centrality(as_tensor(A)) == out_of
    assert centrality(G, arcs="out") == out_of and centrality(A, arcs="in") == into
    assert_allclose(spectral_radius(G).vector, [2 / 3, 1 / 3])


@LIBRARIES
def test_a_misspelt_attribute_and_a_directed_graph_are_named(build):
    with pytest.warns(UserWarning, match="no edge has the attribute 'cots'"):
        as_hypergraph(build(False), "cots")
    with pytest.raises(ValueError, match="directed graph"):
        as_hypergraph(build(True))


def test_the_names_of_igraph():
    G = in_igraph(True)
    G.vs["name"] = list("dcba")
    assert as_tensor(G).nodes == tuple("dcba")
    G.vs["name"] = list("aabc")
    with pytest.warns(UserWarning, match="labelled by their indices"):
        assert as_tensor(G).nodes == (0, 1, 2, 3)


def test_the_payloads_of_rustworkx_and_a_removed_node():
    G = pytest.importorskip("rustworkx").PyGraph()
    G.add_nodes_from(list("abcd"))
    G.add_edges_from([(0, 2, 2.5), (2, 3, None), (0, 1, 9)])
    G.remove_node(1)
    H = as_hypergraph(G)
    assert (H.edges, H.weights.tolist()) == ((("a", "c"), ("c", "d")), [2.5, 1])


def test_a_removed_node_of_networkit():
    G = in_networkit(False)
    G.removeNode(1)
    H = as_hypergraph(G)
    assert H.nodes == (0, 2, 3) and H.degrees.tolist() == [2, 3, 0]


def test_igraph_ranks_arcs_from_the_same_side():
    theirs = dict(enumerate(in_igraph(True, 3).eigenvector_centrality(weights="weight")))
    total = sum(theirs.values())
    assert centrality(in_igraph(True, 3)) == pytest.approx({v: theirs[v] / total for v in theirs})


def test_a_weight_in_another_letter_case_is_named():
    G = nx.Graph([(1, 2, {"Weight": 3}), (2, 3, {"Weight": 4})])
    with pytest.warns(UserWarning, match="pass weight='Weight'"):
        assert spectral_radius(G).value == pytest.approx(2**0.5)
    assert spectral_radius(G, weight="Weight").value == pytest.approx(5)


class OtherDicts(nx.MultiGraph):
    adjlist_inner_dict_factory = edge_key_dict_factory = edge_attr_dict_factory = UserDict


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph, OtherDicts])
@pytest.mark.parametrize("label", [int, str, np.int64, lambda v: 11 - v, lambda v: (v, 0)])
def test_every_class_label_and_view_of_networkx_gives_its_own_matrix(kind, label):
    rng, G = np.random.default_rng(0), kind()
    G.add_nodes_from(map(label, range(12)))
    for u, v, w in rng.integers(11, size=(150, 3)).tolist():
        G.add_edge(label(u), label(v), **({"weight": w / 2} if w < 9 else {}))
    views = [G, G.subgraph(list(G)[3:]), G.to_directed(as_view=True), G.to_undirected(as_view=True)]
    for view in views:
        for weight in "weight", None:
            A = tensor_of(view, weight)
            assert A.nodes == tuple(view)
            assert_allclose(representation(A).toarray(), nx.to_numpy_array(view, weight=weight))


def test_a_neighbour_may_be_an_equal_number_of_another_type():
    G = nx.empty_graph(3, nx.DiGraph)
    G.add_edges_from([(0, 2.0), (2, True), (1, np.int8(0))])
    assert as_tensor(G).coords.tolist() == [[0, 1, 2], [2, 0, 1]]


def test_networkx_weights_of_every_real_type_stay_in_the_order_of_its_edges():
    given = [2, 0.5, True, np.int8(3), np.float32(0.25), Fraction(3, 4), Decimal(6), 2**70, None]
    G = nx.Graph((k + 1, 0, {"weight": w}) for k, w in enumerate(given))
    H = as_hypergraph(G)
    assert H.weights.tolist() == [2, 0.5, 1, 3, 0.25, 0.75, 6, 2.0**70, 1]
    assert H.edges == tuple(G.edges)


@pytest.mark.parametrize(
    ("value", "error"),
    [(-1, ValueError), (np.nan, ValueError), ("3", TypeError), (1j, TypeError)],
)
def test_a_bad_networkx_weight_names_its_edge(value, error):
    G = nx.Graph([("a", "b", {"weight": Fraction(1)}), ("b", "c", {"weight": value})])
    with pytest.raises(error, match=r"the weight of edge \('b', 'c'\)"):
        as_tensor(G)


def rustworkx_path(*payloads):
    G = pytest.importorskip("rustworkx").PyGraph()
    G.extend_from_weighted_edge_list([(k, k + 1, payload) for k, payload in enumerate(payloads)])
    return G


@pytest.mark.parametrize("payloads", [("3", "4"), (" 3.0", 4), (np.str_("3"), np.int8(4))])
def test_rustworkx_payloads_that_spell_numbers_are_weights(payloads):
    assert spectral_radius(rustworkx_path(*payloads)).value == pytest.approx(5)
    assert spectral_radius(rustworkx_path(*payloads), weight=None).value == pytest.approx(2**0.5)


def test_the_weights_that_rustworkx_reads_from_a_file(tmp_path):
    (path := tmp_path / "path.txt").write_text("0 1 3\n1 2 4\n")
    G = pytest.importorskip("rustworkx").PyGraph.read_edge_list(str(path))
    assert spectral_radius(G).value == pytest.approx(5)


@pytest.mark.parametrize(
    "payloads", [("3", "knows"), ("0_1", "1_2"), ((3,), (4,)), (b"3", b"4"), (np.ones(2),) * 2]
)
def test_other_rustworkx_payloads_are_not_dropped_in_silence(payloads):
    with pytest.warns(UserWarning, match="is not a number.*weight=None"):
        assert spectral_radius(rustworkx_path(*payloads)).value == pytest.approx(2**0.5)
    assert spectral_radius(rustworkx_path(*payloads), weight=None).value == pytest.approx(2**0.5)


def networkit_path(name, kind, weighted=False, own=(1, 1)):
    G = pytest.importorskip("networkit").Graph(3, weighted, edgesIndexed=True)
    attribute = G.attachEdgeAttribute(name, kind)
    for k, value in enumerate([3, 4]):
        G.addEdge(k, k + 1, own[k])
        attribute[k] = kind(value)
    return G


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("kind", [int, float, str])
@pytest.mark.parametrize("name", ["weight", "cost"])
def test_a_networkit_attribute_of_any_type_gives_the_weights(name, kind, weighted):
    G = networkit_path(name, kind, weighted)
    assert spectral_radius(G, weight=name).value == pytest.approx(5)
    assert spectral_radius(G, weight=None).value == pytest.approx(2**0.5)


def test_networkit_weights_that_contradict_the_attribute_win_with_a_warning():
    assert spectral_radius(networkit_path("weight", int, True, (3, 4))).value == pytest.approx(5)
    with pytest.warns(UserWarning, match="differs from the graph's own weights"):
        G = networkit_path("weight", int, True, (6, 8))
        assert spectral_radius(G).value == pytest.approx(10)


def test_another_letter_case_is_named_in_rustworkx_and_networkit_too():
    for G in rustworkx_path({"Weight": 3}, {"Weight": 4}), networkit_path("Weight", float):
        with pytest.warns(UserWarning, match="pass weight='Weight'"):
            assert spectral_radius(G).value == pytest.approx(2**0.5)
