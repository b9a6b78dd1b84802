import json

import hypergraphx
import hypergraphx.readwrite
import hypernetx
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import xgi
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tenrho import Hypergraph, as_hypergraph, as_tensor, centrality, representation, spectral_radius
from tests.hypergraph.oracles import edge_list

FIRST, SECOND = {"a", "b", "c"}, {"c", "d", "e"}


def in_xgi(weight=2):
    H = xgi.Hypergraph([FIRST])
    H.add_edge(SECOND, idx="second", weight=weight, cost=5)
    return H


def in_hypernetx(weight=2):
    properties = {"second": {"weight": weight, "cost": 5}}
    return hypernetx.Hypergraph({"first": FIRST, "second": SECOND}, edge_properties=properties)


def in_hypergraphx(weight=2):
    H = hypergraphx.Hypergraph([tuple(FIRST)], weighted=True, weights=[1])
    H.add_edge(tuple(SECOND), weight=weight, metadata={"cost": 5})
    return H


@pytest.mark.parametrize("build", [in_xgi, in_hypernetx, in_hypergraphx])
def test_labels_and_weights_are_kept(build):
    for weight, second in ("weight", 2), ("cost", 5), (None, 1):
        assert edge_list(as_hypergraph(build(), weight)) == [(FIRST, 1), (SECOND, second)]
    assert spectral_radius(build()).value == pytest.approx(9 ** (1 / 3), rel=1e-10)
    with pytest.raises(
        ValueError, match=r"weight of edge ('second'|\('c', 'd', 'e'\)) is negative"
    ):
        as_hypergraph(build(-1))
    with pytest.warns(UserWarning, match="no edge has the attribute 'cots'"):
        as_hypergraph(build(), "cots")


@pytest.mark.parametrize("build", [xgi.Hypergraph, hypergraphx.Hypergraph, nx.Graph])
def test_isolated_nodes_are_kept_in_order(build):
    G = build()
    for node in "z", "y", "x":
        G.add_node(node)
    assert as_hypergraph(G).nodes == ("z", "y", "x")


@pytest.mark.parametrize(
    "build", [xgi.Hypergraph, hypergraphx.Hypergraph, hypernetx.Hypergraph, nx.Graph]
)
def test_empty_objects(build):
    assert as_hypergraph(build()).n == 0


def test_a_column_of_hypernetx_properties():
    table = pd.DataFrame({"id": ["p", "q"], "cost": [3, None]})
    H = hypernetx.Hypergraph({"p": [1, 2], "q": [2, 3], "r": [3]}, edge_properties=table)
    assert edge_list(as_hypergraph(H, "cost")) == [({1, 2}, 3), ({2, 3}, 1), ({3}, 1)]
    assert set(map(type, as_hypergraph(H).nodes)) == {int}


def test_the_default_weight_of_hypernetx():
    H = hypernetx.Hypergraph([[1, 2]], default_edge_weight=5)
    assert edge_list(as_hypergraph(H)) == [({1, 2}, 5)]


def test_a_simplicial_complex_has_its_faces():
    assert spectral_radius(xgi.SimplicialComplex([[1, 2, 3]])).value == pytest.approx(3)


@pytest.mark.parametrize(
    "directed",
    [
        xgi.DiHypergraph([([1], [2, 3])]),
        hypergraphx.DirectedHypergraph([((1,), (2, 3))]),
        hypernetx.Hypergraph({"e": {1: {"direction": "head"}, 2: {"direction": "tail"}}}),
    ],
)
def test_a_directed_hypergraph_is_no_hypergraph(directed):
    with pytest.raises(ValueError, match="directed hypergraph"):
        as_hypergraph(directed)
    assert as_tensor(directed).order == 2


@pytest.mark.parametrize(
    ("G", "error", "message"),
    [
        (nx.DiGraph([(0, 1)]), ValueError, "directed graph"),
        (nx.Graph([(0, 1, {"weight": "2"})]), TypeError, r"weight of edge \(0, 1\) is '2'"),
        (hypergraphx.TemporalHypergraph(), TypeError, "aggregate"),
        (np.eye(2), TypeError, "edges or incidences"),
        (scipy.sparse.csr_array([[1, -1]]), ValueError, r"entry at \(0, 1\) is negative"),
        ("edges.txt", TypeError, "cannot take a str"),
    ],
)
def test_other_refusals(G, error, message):
    with pytest.raises(error, match=message):
        as_hypergraph(G)


def test_the_constructor_does_not_take_nodes_for_edges():
    grid = nx.grid_2d_graph(2, 2)
    for misleading in grid, grid.nodes, nx.MultiGraph(grid).edges, grid.edges(data="weight"):
        with pytest.raises(TypeError, match="as_hypergraph"):
            Hypergraph(misleading)
    assert edge_list(Hypergraph(grid.edges)) == edge_list(as_hypergraph(grid))


@settings(max_examples=50)
@given(
    st.sampled_from([nx.Graph, nx.MultiGraph, nx.DiGraph, nx.MultiDiGraph]),
    st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6), st.integers(0, 4)), max_size=15),
)
def test_a_graph_is_its_adjacency_matrix(kind, arcs):
    G = kind()
    G.add_node("alone")
    G.add_weighted_edges_from(arcs)
    assert_allclose(representation(G).toarray(), nx.to_numpy_array(G))


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok"])
def test_incidence_matrices(layout):
    matrix = scipy.sparse.coo_array([[1, 0, 0, 0], [1, 0, 3, 0], [0, 0, 3, 0], [0] * 4, [0] * 4])
    H = as_hypergraph(matrix.asformat(layout))
    assert H.nodes == (0, 1, 2, 3, 4)
    assert edge_list(H) == [({0, 1}, 1), ({1, 2}, 3)]
    assert edge_list(as_hypergraph(matrix.asformat(layout), None)) == [({0, 1}, 1), ({1, 2}, 1)]


def test_stored_zeros_are_not_incidences_and_uneven_columns_are_not_weights():
    matrix = scipy.sparse.csc_array(([1.0, 0, 2], [0, 1, 2], [0, 3]), shape=(3, 1))
    with pytest.warns(UserWarning, match="weight=None"):
        assert edge_list(as_hypergraph(matrix)) == [({0, 2}, 1)]
    assert matrix.nnz == 3


def test_the_weighted_incidence_matrix_of_hypergraphx():
    H = hypergraphx.Hypergraph([(0, 1, 2), (2, 3, 4)], weighted=True, weights=[1, 2])
    assert edge_list(as_hypergraph(H.incidence_matrix())) == edge_list(as_hypergraph(H))


@pytest.mark.parametrize("value", [np.arange(3), np.empty(0), pd.NA, pd.Series([1, 2])], ids=type)
def test_an_unrelated_property_of_any_type_does_no_harm(value):
    table = pd.DataFrame({"id": ["p", "q"], "weight": [2, 3], "cost": [4, 5]})
    table["embedding"] = pd.Series([value, value], dtype=object)
    inner = {"p": {"weight": 2, "cost": 4, "embedding": value}, "q": {"weight": 3, "cost": 5}}
    cells = {"p": {1: {"direction": value}, 2: {"at": value}}, "q": {2: {}, 3: {}}}
    in_x = xgi.Hypergraph([([1, 2], inner["p"]), ([2, 3], inner["q"])])
    for G in *(hypernetx.Hypergraph(cells, edge_properties=p) for p in (table, inner)), in_x:
        assert edge_list(as_hypergraph(G)) == [({1, 2}, 2), ({2, 3}, 3)]
        assert edge_list(as_hypergraph(G, "cost")) == [({1, 2}, 4), ({2, 3}, 5)]


@pytest.mark.parametrize("record", [{"weight": 2}, {"attrs": {"weight": 2}}])
@pytest.mark.parametrize("library", ["hypergraphx", "hypernetx"])
def test_the_weights_that_a_library_read_from_hif(tmp_path, library, record):
    pins = [{"edge": e, "node": v} for e, nodes in enumerate(["abc", "cde"]) for v in nodes]
    document = {"network-type": "undirected", "metadata": {}, "incidences": pins}
    document |= {"nodes": [{"node": v} for v in "abcde"]}
    document |= {"edges": [{"edge": 0}, {"edge": 1, **record}]}
    if library == "hypergraphx":
        (tmp_path / "h.json").write_text(json.dumps(document))
        G = hypergraphx.readwrite.read_hif(str(tmp_path / "h.json"))
    else:
        # What from_hif builds. It cannot be called here, since it downloads the schema.
        records = pd.DataFrame(document["edges"])
        G = hypernetx.Hypergraph(
            pd.DataFrame(pins), edge_properties=records, misc_properties_col="attrs"
        )
    assert spectral_radius(G).value == pytest.approx(9 ** (1 / 3))
    assert as_hypergraph(G, None).weights.tolist() == [1, 1]


def test_masked_rows_are_padded_and_masked_weights_are_refused():
    rows = np.ma.masked_equal([[1, 2, 3], [3, 4, -1]], -1)
    assert Hypergraph(rows).edges == Hypergraph(list(rows)).edges == ((1, 2, 3), (3, 4))
    with pytest.raises(ValueError, match="masked"):
        Hypergraph(rows, list(rows[:, 2]))


@pytest.mark.parametrize(
    ("G", "other", "nodes"),
    [
        ({"a": ["b", "c"], "b": ["a", "c"], "c": ["a", "b"]}, "neighbours", {"a", "b", "c"}),
        (np.array([[0, 1, 1, 2], [1, 0, 2, 1]]), "G.T", {0, 1, 2}),
        ([[1, 1, 0, 0], [0, 1, 1, 1]], "incidences", {0, 1}),
        ([[0, 1, 0], [1, 0, 1], [0, 1, 0]], "if it is a matrix", {0, 1}),
        ([("A", "B", 10), ("A", "C", 1)], "if it is a weight", {"A", "B", "C", 10, 1}),
    ],
)
def test_edges_that_may_be_something_else(G, other, nodes):
    with pytest.warns(UserWarning, match=other):
        assert set(centrality(G)) == nodes


def test_edge_ids_are_kept():
    edges = {"q": [2, 3], 7: [1, 2]}
    for G in xgi.Hypergraph(edges), hypernetx.Hypergraph({"q": [2, 3], "p": [1, 2]}):
        H = as_hypergraph(G)
        assert dict(zip(H.edge_ids, H.edges, strict=True))["q"] == (2, 3)
        assert H.member_weights is None
    G = hypergraphx.Hypergraph([(1, 2), (2, 3)], edge_metadata=[{"edge": "p"}, {"edge": "q"}])
    assert as_hypergraph(G).edge_ids == ("p", "q")
    assert as_hypergraph(hypergraphx.Hypergraph([(1, 2), (2, 3)])).edge_ids == (0, 1)
    table = pd.DataFrame([[1, 0], [1, 1], [0, 1]], ["a", "b", "c"], ["p", "q"])
    assert as_hypergraph(table).edge_ids == ("p", "q")


def with_a_member_weight(library, weight):
    if library == "hypernetx":
        return hypernetx.Hypergraph({"p": {1: {}, 2: {"weight": weight}}, "q": {2: {}, 3: {}}})
    G = hypergraphx.Hypergraph([(1, 2), (2, 3)])
    G.set_incidence_metadata((1, 2), 2, {"weight": weight})
    return G


@pytest.mark.parametrize("library", ["hypergraphx", "hypernetx"])
def test_member_weights_are_kept(library):
    G = with_a_member_weight(library, 2.5)
    assert as_hypergraph(G).member_weights == ((1, 2.5), (1, 1))
    assert as_hypergraph(G, weight=None).member_weights is None
    with pytest.warns(UserWarning, match="the weights of all members are ignored"):
        assert as_hypergraph(with_a_member_weight(library, -1)).member_weights is None


def test_uneven_columns_of_an_incidence_matrix_are_member_weights():
    with pytest.warns(UserWarning, match="they are member weights"):
        H = as_hypergraph(scipy.sparse.csr_array([[1, 0], [3, 2], [0, 2]]))
    assert (H.member_weights, H.weights.tolist()) == (((1, 3), (2, 2)), [1, 1])
