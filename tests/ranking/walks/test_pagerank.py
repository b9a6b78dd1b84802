"""PageRank and its bounds, against exact rational solutions and closed forms."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
import xgi

import tenrho
from tenrho import ConvergenceWarning, Hypergraph, pagerank
from tests.ranking.walks import exact

E0 = [[0, 1, 2], [2, 3], [1, 2, 3, 4]]
ARCS = nx.DiGraph(["ab", "bc", "ac"])
WEIGHTED = Hypergraph(E0, member_weights=[(2, 1, 1), (1, 3), (1, 1, 1, 5)])


@pytest.mark.parametrize(
    ("G", "options", "expected"),
    [
        (ARCS, {}, [0.197579649, 0.281551000, 0.520869350]),
        (ARCS, {"seeds": ["a"]}, [0.452232900, 0.192198982, 0.355568118]),
        (ARCS, {"arcs": "out"}, [0.520869350, 0.281551000, 0.197579649]),
        (E0, {}, [0.122191669, 0.222110185, 0.317599444, 0.216032925, 0.122065777]),
        (E0, {"seeds": [0]}, [0.238193651, 0.217877624, 0.295726983, 0.165903044, 0.082298699]),
        (E0, {"lazy": True}, [0.126765688, 0.221795926, 0.311586918, 0.214821230, 0.125030239]),
        (WEIGHTED, {}, [0.137414730, 0.194560438, 0.276825559, 0.188798294, 0.202400978]),
    ],
)
def test_known_answers(G, options, expected):
    scores = pagerank(G, **options)
    assert list(scores.values()) == pytest.approx(expected, abs=6e-10)
    assert scores.converged
    assert scores.lower == scores.value == scores.upper == 1


def spread(rng, size, decades):
    return 10.0 ** rng.uniform(-decades, min(decades, 308), size)


def random_walk(kind, rng, n, lazy, decades, count=6):
    """An input, and its transition matrix from the definition."""

    def groups():
        return [rng.permutation(n)[: rng.integers(1, largest + 1)].tolist() for _ in range(count)]

    if kind in ("digraph", "symmetric"):
        A = spread(rng, (n, n), decades) * (rng.random((n, n)) < 0.3)
        A = np.maximum(A, A.T) if kind == "symmetric" else A
        return sp.csr_array(A), exact.matrix_walk(A, lazy)
    largest = 2 if kind == "graph" else 4
    edges, weights = groups(), spread(rng, count, decades).tolist()
    if kind == "directed":
        heads, G = groups(), xgi.DiHypergraph()
        G.add_nodes_from(range(n))
        for tail, head, weight in zip(edges, heads, weights, strict=True):
            G.add_edge((tail, head), weight=weight)
        return G, exact.directed_walk(n, edges, heads, weights, lazy)
    members = None
    if kind == "members":
        members = [(spread(rng, len(e), 20) * (rng.random(len(e)) < 0.8)).tolist() for e in edges]
    H = Hypergraph(edges, weights, range(n), member_weights=members)
    return H, exact.hypergraph_walk(n, edges, weights, members, lazy)


KINDS = "digraph", "symmetric", "graph", "hypergraph", "members", "directed"


@pytest.mark.parametrize("damping", [0, 0.3, 0.85, 0.999])
@pytest.mark.parametrize("kind", KINDS)
def test_bounds_hold_for_exact_solutions(kind, damping):
    for seed in range(8):
        rng, lazy = np.random.default_rng([seed, int(1000 * damping)]), seed % 3 == 1
        n, decades = (4, 320) if seed == 7 else (7, seed)
        G, P = random_walk(kind, rng, n, lazy, decades)
        seeds, dangling = (rng.integers(3, size=n) + (np.arange(n) == 1) for _ in range(2))
        seeds, dangling = seeds.tolist() if seed % 2 else None, dangling.tolist()
        dangling = dangling if seed % 4 > 1 else None
        true = exact.pagerank(P, damping, seeds, dangling)
        named = {
            "seeds": seeds and dict(enumerate(seeds)),
            "dangling": dangling and dict(enumerate(dangling)),
        }
        for certify in False, True:
            scores = pagerank(G, damping=damping, lazy=lazy, certify=certify, **named)
            exact.check(scores, true, 1e-10)


@pytest.mark.parametrize("method", ["hopm", "newton"])
@pytest.mark.parametrize("kind", KINDS)
def test_each_method(kind, method):
    G, P = random_walk(kind, np.random.default_rng(1), 7, False, 1)
    exact.check(pagerank(G, method=method, x0=np.arange(7)), exact.pagerank(P, 0.85), 1e-10)


def test_an_unfinished_solve_warns_and_keeps_its_bounds():
    G, P = random_walk("digraph", np.random.default_rng(3), 9, False, 1)
    with pytest.warns(ConvergenceWarning, match="a larger max_iter"):
        scores = pagerank(G, method="hopm", max_iter=1, certify=True)
    assert not scores.converged
    assert "NOT converged" in repr(scores)
    exact.check(scores, exact.pagerank(P, 0.85), 2)


@pytest.mark.parametrize("options", [{"tol": 1e-17}, {"damping": 1 - 1e-12}])
def test_rounding_sets_a_limit(options):
    with pytest.warns(ConvergenceWarning, match="Rounding allows no more"):
        scores = pagerank(E0, **options)
    P = exact.hypergraph_walk(5, E0, [1] * 3)
    exact.check(scores, exact.pagerank(P, options.get("damping", 0.85)), 0.1)


def cycle(n):
    return sp.csr_array((np.ones(n), (np.arange(n), (np.arange(n) + 1) % n)))


@pytest.mark.parametrize("damping", [0.85, 0.999])
def test_every_rank_is_proven_far_from_the_seed(damping):
    n = 1000
    table = pagerank(cycle(n), seeds=[0], damping=damping, certify=True).to_pandas()
    true = damping ** np.arange(n) * (1 - damping) / (1 - damping**n)
    np.testing.assert_allclose(table.score, true, rtol=1e-9)
    assert table.best_rank.tolist() == table.worst_rank.tolist() == list(range(1, n + 1))


def test_top_stops_early_with_its_places_proven():
    G = nx.gnm_random_graph(300, 700, seed=0)
    full, early = pagerank(G), pagerank(G, top=3, certify=True)
    assert early.converged
    assert 100 * full.error < early.error
    assert sum(abs(early[v] - full[v]) for v in G) <= early.error
    table = early.to_pandas().head(3)
    assert table.best_rank.tolist() == table.worst_rank.tolist() == [1, 2, 3]
    assert table.index.tolist() == [node for node, _ in full.top(3)]


def test_tied_top_places_get_the_full_tolerance():
    assert pagerank(nx.star_graph(5), top=3).error <= 1e-10


def test_one_huge_edge_is_not_expanded():
    n = 200_000
    for members in None, [np.full(n, 3.0)]:
        scores = pagerank(Hypergraph([range(n)], member_weights=members), seeds=[0])
        assert scores[0] == pytest.approx((0.15 + 0.85 / (n - 1)) / (1 + 0.85 / (n - 1)), abs=1e-10)
        assert scores.error <= 1e-10


@pytest.mark.parametrize("arcs", ["in", "out"])
def test_a_large_scattered_digraph(arcs):
    rng, n = np.random.default_rng(0), 70_000
    A = sp.csr_array((rng.random(3 * n), tuple(rng.integers(n, size=(2, 3 * n)))), (n, n))
    out = A if arcs == "in" else A.T
    steps, y = (sp.diags_array(0.5 / np.maximum(out.sum(axis=1), 1e-99)) @ out).T, np.ones(n)
    for _ in range(50):
        y = steps @ y + 1
    scores = pagerank(A, damping=0.5, arcs=arcs)
    assert np.abs(list(scores.values()) - y / y.sum()).sum() <= scores.error <= 1e-10
    p = tenrho.batch.pagerank(A, [None], damping=0.5, arcs=arcs)
    assert np.abs(p.vector[0] - y / y.sum()).sum() <= p.error[0] <= 1e-10


def test_bits_do_not_depend_on_threads():
    rng = np.random.default_rng(0)
    A = sp.random_array((20_000, 20_000), density=3e-4, random_state=rng, format="csr")
    for G in A, A + A.T:
        assert pagerank(G, threads=1) == pagerank(G, threads=2)


@pytest.mark.parametrize(
    "seeds",
    [
        ["a", "b", "a", "b"],
        {"a", "b"},
        np.array(["a", "b"]),
        {"a": 1e308, "b": 1e308, "c": 0},
        pd.Series({"b": 2, "a": 2}),
        pd.Series(["a", "b"]),
    ],
)
def test_forms_of_seeds(seeds):
    assert pagerank(ARCS, seeds=seeds) == pagerank(ARCS, seeds=["a", "b"])


def test_one_seed_needs_no_list():
    G = [["ann", "bo"], ["bo", "cy"]]
    assert pagerank(G, seeds="ann") == pagerank(G, seeds=["ann"])
    grid = nx.grid_2d_graph(2, 2)
    assert pagerank(grid, seeds=(0, 1)) == pagerank(grid, seeds=[(0, 1)])


@pytest.mark.parametrize(
    ("seeds", "message"), [(pd.Series([3, 4]), r"seeds\.tolist"), ([0, 0, 1, 0, 0], "pass a dict")]
)
def test_seeds_that_have_another_reading(seeds, message):
    with pytest.warns(UserWarning, match=message):
        pagerank(E0, seeds=seeds)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"seeds": [0, "zed"]}, "seeds names 'zed', which is not a node"),
        ({"seeds": ["1"]}, "there is a node 1, of another type"),
        ({"dangling": [-1]}, "dangling names -1"),
        ({"seeds": []}, "sum to 0"),
        ({"seeds": {0: 0}}, "sum to 0"),
        ({"seeds": {0: -1, 1: 2}}, "weight of 0 is negative"),
        ({"seeds": {0: np.nan}}, "NaN"),
        ({"seeds": pd.Series([1, 2], [0, 0])}, "more than one weight for the node 0"),
        ({"seeds": np.eye(5)[0]}, "has a number for each node"),
        ({"damping": 1}, "below 1, not 1; stationary"),
        ({"damping": -0.1}, "at least 0"),
        ({"damping": np.nan}, "not nan"),
        ({"top": 0}, "top must be at least 1"),
        ({"arcs": "both"}, "arcs must be"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(ValueError, match=message):
        pagerank(E0, **options)


@pytest.mark.parametrize("rank", [pagerank, tenrho.hits])
def test_a_tensor_is_refused_with_the_reason(rank):
    with pytest.raises(ValueError, match="a tensor of order 3 has none"):
        rank(np.ones((2, 2, 2)))


def test_member_weights_beyond_the_range():
    with pytest.raises(ValueError, match="member weights of edge 'e' differ"):
        pagerank(Hypergraph({"e": [0, 1, 2]}, member_weights=[[1, 1e-200, 1]]))


def test_no_edges():
    for G in np.zeros((2, 2)), Hypergraph([], nodes=[0, 1]):
        assert pagerank(G, seeds={0: 3, 1: 1}) == pytest.approx({0: 0.75, 1: 0.25})


def test_printing():
    assert repr(pagerank(E0)).startswith("Scores of 5 nodes: PageRank, damping 0.85\n")


@pytest.mark.parametrize("damping", [0.85, 0.999])
@pytest.mark.parametrize("kind", KINDS)
def test_batch(kind, damping):
    rng = np.random.default_rng(5)
    G, P = random_walk(kind, rng, 6, False, 1)
    weights = (rng.integers(2, size=(19, 6)) + np.eye(6)[rng.integers(6, size=19)]).tolist()
    for dangling in None, [0, 0, 1, 0, 0, 0]:
        options = {"dangling": [2], "certify": True} if dangling else {}
        p = tenrho.batch.pagerank(
            G, (dict(enumerate(w)) for w in weights), damping=damping, **options
        )
        assert (p.vector.shape, p.error.shape, p.nodes) == ((19, 6), (19,), tuple(range(6)))
        for k in 0, 9, -1:
            assert list(p[k].values()) == p.vector[k].tolist()
            assert p[k].error == p.error[k]
            exact.check(p[k], exact.pagerank(P, damping, weights[k], dangling), 1e-10)


def test_batch_edges_and_errors():
    assert tenrho.batch.pagerank(E0, []).vector.shape == (0, 5)
    p = tenrho.batch.pagerank(E0, [[0], None])
    assert list(pickle.loads(pickle.dumps(p))) == [p[0], p[1]]
    with pytest.raises(IndexError, match="no seed set 2"):
        p[2]
    with pytest.raises(ValueError, match=r"seed_sets\[1\] names 9"):
        tenrho.batch.pagerank(E0, [[0], [9]])
    with pytest.raises(TypeError, match="must be a list"):
        tenrho.batch.pagerank(E0, {"x": [0]})
    with pytest.warns(ConvergenceWarning, match="2 of 2 seed sets"):
        tenrho.batch.pagerank(E0, [[0], [1]], method="hopm", max_iter=1)
