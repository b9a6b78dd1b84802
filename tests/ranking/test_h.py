from inspect import signature

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
import xgi
from hypothesis import given, settings
from hypothesis import strategies as st

import tenrho
from tenrho import Hypergraph, centrality

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

BOWTIE = [[1, 2, 3], [3, 4, 5]]


def summing_to_one(scores):
    return {node: score / sum(scores.values()) for node, score in scores.items()}


@pytest.mark.parametrize("form", [list, np.array, iter, Hypergraph, xgi.Hypergraph])
def test_scores_go_by_the_users_labels(form):
    centre = 2 ** (1 / 3)
    expected = summing_to_one({1: 1, 2: 1, 3: centre, 4: 1, 5: 1})
    assert centrality(form(BOWTIE)) == pytest.approx(expected, rel=1e-9)
    assert expected[3] == pytest.approx(0.239532, abs=1e-6)


def test_dominant_warns_of_the_nodes_left_at_zero():
    with pytest.warns(UserWarning, match="3 of 6 nodes.*components='each'"):
        scores = centrality(Hypergraph([list("abc"), list("xyz")], [1, 2]))
    assert scores == pytest.approx(dict(zip("abcxyz", [0, 0, 0, 1 / 3, 1 / 3, 1 / 3], strict=True)))


def test_each_scales_every_component_to_its_share():
    star = [["hub", leaf] for leaf in "abcd"]
    H = Hypergraph([*star, ["x", "y"]], [1e-200] * 4 + [1e200], nodes=["alone"])
    expected = {"alone": 1, "x": 1, "y": 1, "hub": 10 / 6, **dict.fromkeys("abcd", 5 / 6)}
    with pytest.warns(UserWarning, match="nodes with no edge, such as 'alone'"):
        scores = centrality(H, components="each")
    assert scores == pytest.approx(summing_to_one(expected), rel=1e-9)


def test_each_with_many_components():
    # Each is a path a-b-c with weights 3 and 4 at its own scale, whose vector is (3, 5, 4).
    starts = 3 * np.arange(5000)[:, None]
    edges = np.vstack([starts + np.array([0, 1]), starts + np.array([1, 2])])
    H = Hypergraph(edges, np.outer([3, 4], np.geomspace(1e-9, 1e9, 5000)).ravel())
    scores = list(centrality(H, components="each").values())
    np.testing.assert_allclose(scores, np.tile([3, 5, 4], 5000) / 60_000, rtol=1e-8)


@settings(max_examples=25)
@given(st.integers(3, 25), st.integers(0, 2**32), st.booleans())
def test_graphs_agree_with_networkx(n, seed, directed):
    rng = np.random.default_rng(seed)
    G = nx.gnp_random_graph(n, 0.2, seed, directed)
    nx.add_cycle(G, rng.permutation(n).tolist())
    nx.set_edge_attributes(G, {edge: rng.uniform(0.5, 2) for edge in G.edges}, "weight")
    G = nx.relabel_nodes(G, "node {}".format)
    for weight in "weight", None:
        expected = nx.eigenvector_centrality(G, max_iter=10**5, tol=1e-13, weight=weight)
        assert centrality(G, weight=weight) == pytest.approx(summing_to_one(expected), rel=1e-7)


def test_mixed_sizes_agree_with_xgi():
    H = xgi.Hypergraph([[0, 1], [1, 2, 3], [0, 3, 4, 5], [5, 6]])
    # The XGI that the lowest dependencies allow takes no seed for its start.
    seed = {"seed": 0} if "seed" in signature(xgi.h_eigenvector_centrality).parameters else {}
    expected = xgi.h_eigenvector_centrality(H, max_iter=1000, tol=1e-11, **seed)
    assert centrality(H) == pytest.approx(expected, rel=1e-8)


def test_the_labels_of_a_tensor_are_its_indices():
    assert centrality(np.array([[0, 4.0], [1, 0]])) == pytest.approx({0: 2 / 3, 1: 1 / 3})


def test_an_oblong_sparse_matrix_holds_incidences():
    incidences = scipy.sparse.csr_array([[1, 0], [1, 1], [0, 1]])
    assert centrality(incidences) == pytest.approx(summing_to_one({0: 1, 1: 2**0.5, 2: 1}))


def test_a_square_array_that_may_be_a_hypergraph_gets_a_warning():
    with pytest.warns(UserWarning, match=r"Hypergraph\(G\)"):
        centrality(np.array([[0, 1, 2], [2, 3, 4], [4, 5, 6]]))
    with pytest.warns(UserWarning, match=r"as_hypergraph\(G\)"):
        centrality(scipy.sparse.csr_array([[1, 1, 0], [0, 1, 1], [1, 0, 1]]))
    assert centrality(scipy.sparse.csr_array([[0, 1], [1, 0]])) == {0: 0.5, 1: 0.5}


@pytest.mark.parametrize("components", ["dominant", "each"])
def test_solver_options_are_passed_on(components):
    steps = []
    centrality(
        BOWTIE, components=components, x0=centrality(BOWTIE, tol=1e-13), callback=steps.append
    )
    assert len(steps) == 1
    with pytest.warns(tenrho.ConvergenceWarning):
        centrality(BOWTIE, components=components, max_iter=2)


@pytest.mark.parametrize(
    ("G", "options", "message"),
    [
        (BOWTIE, {"components": "all"}, "components must be"),
        (BOWTIE, {"vector": False}, "vector=False"),
        (BOWTIE, {"x0": {"1": 1}}, "no value for any node, such as 1"),
        (BOWTIE, {"components": "each", "tol": -1}, "tol"),
        ([], {}, "no nodes"),
    ],
)
def test_bad_arguments(G, options, message):
    with pytest.raises(ValueError, match=message):
        centrality(G, **options)


@pytest.mark.parametrize(
    ("pattern", "order", "n", "blocks", "radius"),
    [
        ("simplex/email-Enron-nverts*", 18, 143, 1, 757.1355590),
        ("simplex/NDC-classes-nverts*", 24, 1161, 183, 2918.782033),
        ("simplex/tags-ask-ubuntu-nverts*", 5, 3029, 9, 4157.431501),
        ("edgelist/*contact-primary-school*", 5, 242, 1, 155.5265575),
        ("edgelist/*house-committees*", 81, 1290, 1, 13.01918329),
        ("edgelist/*walmart-trips*", 25, 88_860, 611, 683.4284928),
        ("edgelist/*mathoverflow-answers*", 1784, 73_851, 1, 4.436031794),
    ],
)
def test_public_hypergraphs(public, pattern, order, n, blocks, radius):
    H = public(pattern)
    result = tenrho.spectral_radius(H, tol=1e-10)
    assert (H.order, H.n, len(tenrho.partition(H))) == (order, n, blocks)
    assert result.converged and result.value == pytest.approx(radius, rel=1e-9)


def test_bensons_published_vector(data, public):
    H = public("simplex/tags-ask-ubuntu-nverts*")
    H = H.uniform(3, subsets=True).unweighted().largest_component()
    assert repr(H) == "<Hypergraph of order 3: 2,981 nodes, 279,369 edges>"
    assert tenrho.spectral_radius(H).value == pytest.approx(1957.660238, rel=1e-9)
    lines = (data / "published" / "tags-ask-ubuntu-3.tsv").read_text().splitlines()[1:]
    published = {label: float(score) for label, score, *_ in map(str.split, lines)}
    assert centrality(H) == pytest.approx(published, rel=1e-5)
