"""Closed forms, published vectors, and what independent programs found."""

import networkx as nx
import numpy as np
import pytest
import xgi

from tenrho import Hypergraph, centrality, spectral_radius

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

E0 = [[0, 1, 2], [2, 3], [1, 2, 3, 4]]
BOWTIE = [[0, 1, 2], [2, 3, 4]]


def assert_scores(scores, expected, tolerance=1e-9):
    expected = np.divide(expected, np.sum(expected))
    assert [scores[node] for node in range(len(scores))] == pytest.approx(expected, abs=tolerance)


def test_clique():
    scores = centrality(E0, kind="clique")
    assert_scores(scores, [0.115437659, 0.235991386, 0.269617806, 0.214534304, 0.164418845])
    assert scores.converged and scores.value == pytest.approx(4.379932836565, rel=1e-10)
    sunflower = centrality([[0, 2 * k + 1, 2 * k + 2] for k in range(4)], kind="clique")
    assert sunflower.lower <= (1 + 33**0.5) / 2 <= sunflower.upper < sunflower.lower + 1e-9


def test_node_edge():
    scores = centrality(E0, kind="node-edge")
    assert_scores(scores, [0.142629838, 0.220732124, 0.255814172, 0.212362002, 0.168461864])
    assert scores.edge_scores == pytest.approx([0.32387117, 0.293600589, 0.38252824], abs=1e-8)


def test_katz():
    path = centrality([[0, 1], [1, 2]], kind="katz", alpha=0.5)
    assert_scores(path, [3, 4, 3])
    assert path.lower <= 2**0.5 <= path.upper
    bowtie = centrality(BOWTIE, kind="katz", alpha=0.5)
    assert_scores(bowtie, [1.567618291, 1.567618291, 1.859415797, 1.567618291, 1.567618291])


def test_a_directed_hypergraph():
    G = xgi.DiHypergraph([([0, 1], [2]), ([1, 2], [0, 3]), ([2, 3], [1])])
    scores = centrality(G)
    assert_scores(scores, [0.221246667, 0.278753333, 0.278753333, 0.221246667])
    for found in scores, spectral_radius(G):
        assert found.lower <= 2 ** (-1 / 3) <= found.upper
    turned = xgi.DiHypergraph([(head, tail) for tail, head in G.edges.dimembers()])
    assert centrality(G, arcs="out") == pytest.approx(centrality(turned))


@pytest.mark.parametrize("seed", range(4))
def test_agreement_with_xgi(seed):
    rng = np.random.default_rng(seed)
    edges = [rng.choice(12, size, replace=False).tolist() for size in rng.integers(2, 7, 15)]
    edges += [[k, (k + 1) % 12] for k in range(12)]
    G = xgi.Hypergraph()
    G.add_nodes_from(range(12))
    G.add_edges_from(edges)
    # The sign of XGI's vector is ARPACK's choice.
    clique = {v: abs(x) for v, x in xgi.clique_eigenvector_centrality(G, tol=1e-13).items()}
    assert centrality(G, kind="clique") == pytest.approx(clique, rel=1e-8)
    nodes, edges = xgi.node_edge_centrality(G, max_iter=10_000, tol=1e-13)
    scores = centrality(G, kind="node-edge")
    assert scores == pytest.approx(nodes, rel=1e-8)
    assert scores.edge_scores == pytest.approx(list(edges.values()), rel=1e-8)


@pytest.mark.parametrize("arcs", [None, "in", "out"])
def test_katz_agrees_with_networkx(arcs):
    G = nx.gnp_random_graph(30, 0.06, seed=1, directed=True)
    nx.set_edge_attributes(G, {(u, v): 1 + (u + 2 * v) % 3 for u, v in G.edges}, "weight")
    theirs = nx.katz_centrality_numpy(G.reverse() if arcs == "out" else G, 0.1, weight="weight")
    assert_scores(centrality(G, kind="katz", alpha=0.1, arcs=arcs), [theirs[v] for v in G])


@pytest.mark.parametrize(
    ("kind", "column", "value", "tolerance"),
    [("clique", "cec", 5629.9976597, 1e-9), ("z", "zec", 141.7356775, 2e-5)],
)
def test_bensons_published_columns(data, public, kind, column, value, tolerance):
    H = public("simplex/tags-ask-ubuntu-nverts*").uniform(3, subsets=True)
    scores = centrality(H.unweighted().largest_component(), kind=kind)
    lines = (data / "published" / "tags-ask-ubuntu-3.tsv").read_text().splitlines()
    header, *rows = map(str.split, lines)
    published = {row[0]: float(row[header.index(column)]) for row in rows}
    assert scores.converged and scores.value == pytest.approx(value, rel=1e-9)
    assert scores == pytest.approx(published, rel=tolerance)


@pytest.mark.parametrize(
    ("pattern", "value", "leader", "score"),
    [
        ("simplex/threads-ask-ubuntu-nverts*", 336.05340075, 96382, 0.01628743),
        ("edgelist/*walmart-trips*", 1917.9300911, 98, 0.01307533),
    ],
)
def test_clique_on_public_data(public, pattern, value, leader, score):
    with pytest.warns(UserWarning, match="outside the dominant component"):
        scores = centrality(public(pattern), kind="clique")
    assert scores.converged and scores.value == pytest.approx(value, rel=1e-10)
    assert scores.top(1) == [(leader, pytest.approx(score, abs=1e-8))]


def test_node_edge_on_public_data(public):
    scores = centrality(public("edgelist/*mathoverflow*"), kind="node-edge")
    assert scores.value == pytest.approx(42.598459440, rel=1e-10) and scores.top(1)[0][0] == 2314


def test_a_huge_edge_is_never_expanded():
    n = 200_000
    H = Hypergraph([range(n)])
    for kind, value in ("clique", n - 1), ("node-edge", n**0.5):
        scores = centrality(H, kind=kind, certify=True)
        assert scores.lower <= value <= scores.upper and scores[7] == pytest.approx(1 / n)
