"""Weights, components and proven bounds, beside the definitions in multiple precision."""

import warnings

import numpy as np
import pytest
import scipy.sparse
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import tenrho
from tenrho import Hypergraph, Tensor, centrality
from tests.ranking import precise

KINDS = ["h", "clique", "node-edge", "katz", "z"]
E0 = [[0, 1, 2], [2, 3], [1, 2, 3, 4]]


@st.composite
def hypergraphs(draw, largest):
    """Often disconnected, with isolated nodes, repeated edges and edges of one node."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n, count, decades = rng.integers(2, 8), rng.integers(1, 7), rng.choice([0.5, 4])
    sizes = rng.integers(1, min(n, largest) + 1, count)
    edges = [rng.choice(n, size, replace=False).tolist() for size in sizes]
    scale = draw(st.sampled_from([1, 1, 1e-290, 1e290]))
    return Hypergraph(edges, scale * 10 ** rng.uniform(-decades, decades, count), nodes=range(n))


def certified(G, **options):
    with warnings.catch_warnings(action="ignore"):
        warnings.simplefilter("error", tenrho.ConvergenceWarning)
        warnings.simplefilter("error", RuntimeWarning)
        return centrality(G, certify=True, **options)


def assert_proven(scores, true):
    assert scores.converged
    for node, row in scores.to_pandas().iterrows():
        x = true.get(node, 0)
        assert float(row.lower) <= x <= float(row.upper) and row.lower <= row.score <= row.upper
        assert row.upper - row.lower <= 1e-6 * x
        ahead = sum(other > x * (1 + precise.mp.mpf(1e-40)) for other in true.values())
        assert row.best_rank <= ahead + 1 <= row.worst_rank


@settings(max_examples=20)
@given(hypergraphs(6), st.sampled_from(["clique", "node-edge"]), st.booleans())
def test_clique_and_node_edge(H, kind, each):
    pairs = sorted(precise.perron_pairs(H, kind), key=lambda pair: -pair[0])
    value, x = pairs[0]
    assume(each or value > 0)
    scores = certified(H, kind=kind, components="each" if each else "dominant")
    assert scores.lower <= value * (1 + precise.mp.mpf(1e-60))
    assert scores.upper >= value * (1 - precise.mp.mpf(1e-60))
    if each:
        whole = {node: entry for _, x in pairs for node, entry in x.items()}
        assert_proven(scores, precise.shared_out(whole, precise.components(H), H.n))
    else:
        assert_proven(scores, precise.shared_out(x, [x], len(x)))


@settings(max_examples=12)
@given(hypergraphs(3), st.booleans())
def test_katz_of_a_hypergraph(H, each):
    alpha = 0.9 / tenrho.spectral_radius(H, vector=False).value
    entries = list(precise.adjacency_entries(H))
    x = precise.katz(entries, H.n, H.order, alpha, precise.fixed_point(H, alpha))
    scores = certified(H, kind="katz", alpha=alpha, components="each" if each else "dominant")
    groups = precise.components(H) if each else [range(H.n)]
    assert_proven(scores, precise.shared_out(x, groups, H.n))


@settings(max_examples=12)
@given(st.integers(0, 2**32), st.integers(2, 4), st.sampled_from(["auto", "hopm", "newton"]))
def test_katz_of_a_reducible_tensor(seed, order, method):
    rng = np.random.default_rng(seed)
    T = Tensor(rng.integers(0, 5, (order, 7)), rng.uniform(0.1, 9, 7), 5)
    rho = tenrho.spectral_radius(T, vector=False).value
    alpha = 0.85 / rho if rho else 1
    entries = list(zip(T.coords.T.tolist(), T.values.tolist(), strict=True))
    x = precise.katz(entries, 5, order, alpha, precise.fixed_point(T, alpha))
    true = precise.shared_out(x, [range(5)], 5)
    assert_proven(certified(T, kind="katz", alpha=alpha, method=method), true)
    assert centrality(T, kind="katz") == pytest.approx({v: float(true[v]) for v in true}, rel=1e-8)


def test_katz_down_a_long_chain_beyond_the_range_of_doubles():
    # x_k = 1 + 2 x_(k+1) from x = 1 at the end, so each is half of the one before, very nearly.
    n = 3000
    chain = tenrho.as_tensor(scipy.sparse.diags_array([2.0] * (n - 1), offsets=1))
    table = certified(chain, kind="katz").to_pandas().head(900)
    assert list(table.best_rank) == list(table.worst_rank) == list(range(1, 901))
    np.testing.assert_allclose(table.score, 0.5 ** np.arange(1, 901), rtol=1e-8)


@pytest.mark.parametrize("slack", [1e-3, 1e-7])
def test_katz_near_the_limit_of_alpha(slack):
    alpha = (1 - slack) / 2**0.5
    end, middle = 1 + alpha, 1 + 2 * alpha
    scores = centrality([[0, 1], [1, 2]], kind="katz", alpha=alpha)
    assert scores[1] == pytest.approx(middle / (middle + 2 * end), rel=1e-8)


@pytest.mark.parametrize("kind", ["clique", "node-edge"])
def test_entries_far_below_the_range_of_doubles(kind):
    """Down a path with weights falling by 1e-20, x falls faster still. The bounds still close."""
    H = Hypergraph([[k, k + 1, k + 20] for k in range(14)], 1e-20 ** np.arange(14))
    scores = certified(H, kind=kind)
    value = 2 if kind == "clique" else 3**0.5
    assert scores.converged and scores.value == pytest.approx(value, rel=1e-10)
    assert scores[2] == pytest.approx(1e-20 / 6 if kind == "clique" else 1e-10 / 27**0.5, rel=1e-8)


@pytest.mark.parametrize("kind", ["clique", "node-edge"])
def test_methods_and_threads_agree(kind):
    rng = np.random.default_rng(0)
    sizes = [*rng.integers(1, 8, 12_000), 40, 100]
    H = Hypergraph([rng.integers(0, 400, k).tolist() for k in sizes], rng.random(len(sizes)))
    scores = centrality(H, kind=kind, threads=1)
    assert centrality(H, kind=kind, threads=2) == scores
    for method in "hopm", "newton":
        assert centrality(H, kind=kind, method=method) == pytest.approx(scores, rel=1e-7)


def test_z_solves_its_equation_with_weights():
    H = Hypergraph(E0, [1, 0.5, 3])
    scores = centrality(H, kind="z")
    x = np.array(list(scores.values()))
    x /= np.linalg.norm(x)
    np.testing.assert_allclose(H.apply(x), scores.value * x, atol=1e-9)
    assert (scores.lower, scores.upper, scores.converged) == (None, None, True)


def test_z_of_several_components():
    H = Hypergraph([[0, 1, 2], [3, 4, 5]], [1, 2], nodes=range(7))
    assert list(centrality(H, kind="z", components="each").values()) == pytest.approx([1 / 7] * 7)
    with pytest.warns(UserWarning, match="4 of 7 nodes"):
        scores = centrality(H, kind="z")
    assert list(scores.values()) == pytest.approx([0, 0, 0, 1 / 3, 1 / 3, 1 / 3, 0])
    assert scores.value == pytest.approx(2 / 3**0.5)


def test_a_symmetric_matrix_is_its_graph():
    A = np.array([[0, 2.0, 0], [2, 0, 1], [0, 1, 0]])
    H = Hypergraph([[0, 1], [1, 2]], [2, 1])
    for kind in KINDS:
        assert centrality(A, kind=kind) == pytest.approx(centrality(H, kind=kind))


def test_edge_scores_follow_the_edges_as_given():
    H = Hypergraph([[2, 3], [0, 1, 2], [2, 3], [3]], [1, 2, 3, 0.1])
    scores = centrality(H, kind="node-edge")
    y = np.sqrt([sum(scores[node] ** 2 for node in edge) for edge in H.edges])
    np.testing.assert_allclose(scores.edge_scores, y / y.sum())


@pytest.mark.parametrize("kind", KINDS)
def test_solver_options(kind, capsys):
    steps, H = [], Hypergraph(E0)
    scores = centrality(H, kind=kind, callback=steps.append, progress=True)
    assert [step.iteration for step in steps] == list(range(1, len(steps) + 1)) != []
    assert capsys.readouterr().err
    assert centrality(H, kind=kind, x0=scores) == pytest.approx(scores, rel=1e-7)
    with pytest.warns(tenrho.ConvergenceWarning):
        stopped = centrality(H, kind=kind, max_iter=2, method="hopm")
    assert not stopped.converged and "NOT converged" in repr(stopped)
    assert kind == "z" or stopped.lower <= scores.value <= stopped.upper


@pytest.mark.parametrize(
    ("G", "options", "message"),
    [
        (E0, {"kind": "cec"}, "'h', 'clique', 'node-edge', 'katz' or 'z', not 'cec'"),
        (E0, {"kind": ["h"]}, "kind must be"),
        (E0, {"arcs": "both"}, "'in', 'out' or None"),
        (E0, {"alpha": 0.1}, "alpha is for kind='katz'"),
        (E0, {"kind": "z", "certify": True}, "proves nothing"),
        (E0, {"kind": "z", "method": "newton"}, "power method"),
        (E0, {"kind": "katz", "alpha": -1}, "alpha"),
        (E0, {"kind": "katz", "alpha": np.nan}, "alpha"),
        ([[0, 1, 2]], {"kind": "katz", "alpha": 1}, "below 1 / rho = 1"),
        (np.array([[0, 1.0], [0, 0]]), {"kind": "katz", "alpha": -1}, "alpha"),
        (np.array([[0, 1.0], [0, 0]]), {"kind": "katz", "alpha": np.inf}, "alpha"),
        (np.array([[0, 1.0], [2, 0]]), {"kind": "clique"}, "is directed"),
        (np.ones((2, 2, 2)), {"kind": "node-edge"}, "tensor of order 3"),
        (np.ones((2, 2, 2)), {"arcs": "in"}, "has no arcs"),
    ],
)
def test_bad_arguments(G, options, message):
    with pytest.raises(ValueError, match=message):
        centrality(G, **options)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", ["clique", "node-edge"])
@pytest.mark.parametrize("size", [2, 3])
def test_mirror_images_that_are_barely_joined_get_equal_scores(kind, size):
    n = 25
    chain = [list(range(k, k + size)) for k in range(0, n - 1, size - 1)]
    H = Hypergraph(chain, [1e4, *[1] * (len(chain) - 2), 1e4])
    table = centrality(H, kind=kind, certify=True).to_pandas()
    ((_, x),) = precise.perron_pairs(H, kind)
    for node, score in precise.shared_out(x, [range(n)], n).items():
        assert table.lower[node] <= score <= table.upper[node] < table.lower[node] * (1 + 1e-7)


@pytest.mark.parametrize(
    ("link", "warns"), [(1e-4, False), (1e-5, True), (1e-6, True), (1e-7, True)]
)
def test_node_edge_where_edges_of_one_node_hold_the_leaders_apart(link, warns):
    H = Hypergraph([[0], [2], [0, 1], [1, 2]], [1, 1 - 10 * link**2, link, link], range(3))
    ((_, x),) = precise.perron_pairs(H, "node-edge")
    with warnings.catch_warnings(record=True, action="always") as caught:
        scores = centrality(H, kind="node-edge")
    error = sum(abs(scores[node] - x[node] / sum(x.values())) for node in x)
    assert error <= scores.error and (scores.error > 1e-6) == warns
    assert any("nearly tied" in str(warning.message) for warning in caught) == warns
