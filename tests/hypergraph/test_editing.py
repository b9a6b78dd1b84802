"""Edge ids and member weights, and the methods that edit a hypergraph."""

import pickle
from collections import Counter
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tenrho
from tenrho import Hypergraph

EDGES = {"p": "cab", "q": "dc", "r": "ebdc", "s": "cd", "t": "yz"}
WEIGHTS = {"p": 1, "q": 2, "r": 3, "s": 4, "t": 5}
SHARES = {"p": [1, 2, 3], "q": [4, 5], "r": [6, 7, 8, 9], "s": [5, 4], "t": [0, 1]}


def example():
    return Hypergraph({e: list(EDGES[e]) for e in EDGES}, WEIGHTS, member_weights=SHARES)


def records(H):
    """{id: (weight, {member: its weight})}"""
    rows = zip(H.edge_ids, H.weights.tolist(), H.edges, H.member_weights, strict=True)
    return {e: (w, dict(zip(edge, shares, strict=True))) for e, w, edge, shares in rows}


def expected(ids, **weights):
    return {e: ((WEIGHTS | weights)[e], dict(zip(EDGES[e], SHARES[e], strict=True))) for e in ids}


@pytest.mark.parametrize(
    ("edit", "nodes", "left"),
    [
        (lambda H: H, "abcdeyz", expected("pqrst")),
        (lambda H: pickle.loads(pickle.dumps(H)), "abcdeyz", expected("pqrst")),
        (lambda H: H.with_sizes(3), "abcdeyz", expected("pr")),
        (lambda H: H.uniform(2), "abcdeyz", expected("qst")),
        (lambda H: H.largest_component(), "abcde", expected("pqrs")),
        (lambda H: H.merged(), "abcdeyz", expected("pqrt", q=6)),
        (lambda H: H.unweighted(), "abcdeyz", expected("pqrt", r=1, q=1, t=1)),
        (lambda H: H.without(["b"]), "acdeyz", expected("qst")),
        (lambda H: H.without(edges=["t", "p"]), "abcdeyz", expected("qrs")),
        (lambda H: H.without({"a"}, iter("pq")), "bcdeyz", expected("rst")),
        (lambda H: H.without(H.nodes), "", {}),
        (lambda H: H.with_weights([0, 2, 3, 4, 9]), "abcdeyz", expected("pqrst", p=0, t=9)),
        (lambda H: H.with_weights([1, 0, 3, 0, 5]).merged(), "abcdeyz", expected("pqrt", q=0)),
        (lambda H: H.without(["a"]).uniform(2).without(edges=["q"]), "bcdeyz", expected("st")),
    ],
)
def test_ids_and_member_weights_follow_their_edges(edit, nodes, left):
    H = example()
    edited = edit(H)
    assert (edited.nodes, edited.edge_ids) == (tuple(nodes), tuple(left))
    assert records(edited) == left
    assert records(pickle.loads(pickle.dumps(edited))) == left
    assert records(H) == expected("pqrst")


def test_a_subset_is_named_after_its_edge():
    wanted = {
        (e, j): (weight, {v: shares[v] for v in subset})
        for e, (weight, shares) in expected("pr").items()
        for j, subset in enumerate(combinations(sorted(shares), 3))
    }
    H = example().uniform(3, subsets=True)
    assert records(H) == wanted
    assert H.without(edges=[("r", 1)]).edge_ids == (("p", 0), ("r", 0), ("r", 2), ("r", 3))
    assert H.uniform(2, subsets=True).edge_ids[:2] == ((("p", 0), 0), (("p", 0), 1))
    assert Hypergraph([[1, 2, 3]]).uniform(2, subsets=True).edge_ids == (0, 1, 2)


def test_where_ids_come_from():
    assert Hypergraph([[1, 2], [], [2, 3], [3, 4]], [1, 1, 0, 1]).edge_ids == (0, 3)
    assert Hypergraph({(1, "x"): [1, 2], (2, "y"): [2]}).edge_ids == ((1, "x"), (2, "y"))
    assert Hypergraph(pd.Series([[1, 2], [2, 3]], [7, 5])).edge_ids == (7, 5)
    assert Hypergraph(pd.Series([[1, 2], [2, 3]], [7, 7])).edge_ids == (0, 1)
    assert type(Hypergraph({np.int64(3): [1, 2]}).edge_ids[0]) is int
    assert Hypergraph([[1, 2]]).member_weights is None


@pytest.mark.parametrize(
    ("edges", "shares"),
    [
        ([[3, 1, 2], [4, 3]], [[30, 10, 20], [4, 3]]),
        ([{3, 1, 2}, {4, 3}], [{1: 10, 2: 20, 3: 30}, {4: 4, 3: 3}]),
        ([[3, 1, 2], [4, 3]], {1: pd.Series({3: 3, 4: 4}), 0: pd.Series([30, 10, 20])}),
        ([[3, 1, 2, 1], [4, 3]], iter([np.array([30, 10, 20, 10]), (4, 3)])),
        ([[3, 1, 2], [4, 3, None]], [[30, 10, 20], [4, 3]]),
        ([[3, 1, 2], [4, np.nan, 3]], [[30, 10, 20], [4, None, 3]]),
        (np.array([[3, 1, 2], [4, 3, 4]]), np.array([[30, 10, 20], [4, 3, 4]])),
        (np.array([[3, 1, 2], [4, 3, np.nan]]), np.array([[30, 10, 20], [4, 3, np.nan]])),
        (
            np.ma.masked_less([[3, 1, 2], [4, 3, -1]], 0),
            np.ma.masked_less([[30, 10, 20], [4, 3, -1]], 0),
        ),
        ({"x": [3, 1, 2], "y": [4, 3]}, {"y": [4, 3], "x": [30, 10, 20]}),
        (pd.Series({"x": [3, 1, 2], "y": [4, 3]}), pd.Series({"y": [4, 3], "x": [30, 10, 20]})),
        (
            pd.DataFrame([[3, 1, 2], [4, 3, 3]], ["x", "y"]),
            pd.DataFrame([[4, 3, 3], [30, 10, 20]], ["y", "x"]),
        ),
    ],
)
def test_the_forms_of_member_weights(edges, shares):
    H = Hypergraph(edges, member_weights=shares)
    assert (H.edges, H.member_weights) == (((1, 2, 3), (3, 4)), ((10, 20, 30), (3, 4)))


@pytest.mark.parametrize(
    ("edge", "shares", "error", "message"),
    [
        (["a", "b"], [[1, -2]], ValueError, "of 'b' in edge 'x' is negative"),
        (["a", "b"], [[np.nan, 2]], ValueError, "of 'a' in edge 'x' is NaN"),
        (["a", "b"], [[1, "2"]], TypeError, "of 'b' in edge 'x' is '2', not a real number"),
        (["a", "b"], [[1, 2, 3]], ValueError, "edge 'x' has 2 members but 3 member weights"),
        (["a", "b"], [[1, 2], [3, 4]], ValueError, "1 edges but member_weights has length 2"),
        (["a", "b"], [1], TypeError, "must be a list or a dict of numbers"),
        (["a", "b"], 1, TypeError, "a row of numbers for each edge"),
        (["a", "b"], [{"a": 1}], ValueError, "no value for its member 'b'"),
        (["a", "b"], [{"a": 1, "b": 1, "c": 1}], ValueError, "'c', which is not one of its"),
        (["a", "b"], {"y": [1, 2]}, ValueError, "no value for the edge 'x'"),
        ({"a", "b"}, [[1, 2]], TypeError, "is a set, whose members have no order"),
        (["a", "b", "a"], [[1, 2, 3]], ValueError, "'a' in edge 'x' is given as 1.0 and as 3.0"),
    ],
)
def test_bad_member_weights(edge, shares, error, message):
    with pytest.raises(error, match=message):
        Hypergraph({"x": edge}, member_weights=shares)


def test_copies_with_other_member_weights_stay_apart():
    H = Hypergraph([[1, 2], [2, 1], [2, 1]], member_weights=[[1, 3], [1, 3], [3, 1]]).merged()
    assert records(H) == {0: (2, {1: 1, 2: 3}), 1: (1, {1: 3, 2: 1})}


def test_keyed_weights_are_aligned_by_id():
    H, new = example(), {"t": 1, "s": 2, "r": 0, "q": 4, "p": 5}
    for weights in new, pd.Series(new), pd.Series([5, 4, 0, 2, 1]), iter([5, 4, 0, 2, 1]):
        assert H.with_weights(weights).weights.tolist() == [5, 4, 0, 2, 1]
    assert H.with_weights(Counter("qqt")).weights.tolist() == [0, 2, 0, 0, 1]
    numbered = Hypergraph({1: [1, 2], 0: [2, 3]})
    with pytest.warns(UserWarning, match="default index"):
        assert numbered.with_weights(pd.Series([5, 6])).weights.tolist() == [6, 5]


@pytest.mark.parametrize(
    ("edit", "error", "message"),
    [
        (lambda H: H.with_weights([1, 2]), ValueError, "5 edges but 2 weights"),
        (lambda H: H.with_weights([1, 2, -3, 4, 5]), ValueError, "edge 'r' is negative"),
        (lambda H: H.with_weights(2), TypeError, "a number for each edge"),
        (lambda H: H.with_weights({"p": 1}), ValueError, "no value for the edge 'q'"),
        (lambda H: H.with_weights(WEIGHTS | {"u": 1}), ValueError, "'u', which is no edge"),
        (lambda H: H.with_weights(pd.Series(1, list("pqrss"))), ValueError, "more than one .* 's'"),
        (lambda H: H.with_weights([1e308] * 5).merged(), ValueError, "edge 'q' add up to more"),
        (lambda H: H.without(["a", "w"]), ValueError, "there is no node 'w'"),
        (lambda H: H.without(edges=[0]), ValueError, "there is no edge with the id 0"),
        (lambda H: H.without("ab"), TypeError, "put it in brackets"),
        (lambda H: H.without(edges=H.weights > 2), TypeError, "not truth values"),
        (lambda H: H.without(edges=[True, False]), TypeError, "not truth values"),
        (lambda H: H.without(edges=[["c", "d"]]), TypeError, "hashable"),
    ],
)
def test_bad_edits(edit, error, message):
    with pytest.raises(error, match=message):
        edit(example())


def test_new_weights_are_copied():
    weights = np.ones(5)
    H = example().with_weights(weights)
    weights[0] = 7
    assert H.weights[0] == 1


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_an_edge_of_weight_0_sets_the_order_and_connects_nothing():
    H = Hypergraph([[1, 2], [2, 3, 4], [4, 5]]).with_weights([2, 0, 1])
    assert (H.order, H.degrees.tolist()) == (3, [2, 2, 0, 1, 1])
    assert tenrho.spectral_radius(H).value == pytest.approx(2)
    assert len(tenrho.partition(H)) == 3
    assert H.largest_component().edge_ids == (0,)
    table = tenrho.centrality(H, kind="node-edge", components="each").to_pandas(edges=True)
    assert sorted(table.index) == [0, 1, 2]
    assert tenrho.spectral_radius(H.with_weights([0, 0, 0])).value == 0


@given(st.data())
def test_an_edit_equals_building_anew(data):
    edges = data.draw(st.lists(st.frozensets(st.integers(0, 6), min_size=1), max_size=8))
    weights = [data.draw(st.integers(1, 3)) for _ in edges]
    gone = data.draw(st.sets(st.integers(0, 6), max_size=3))
    H = Hypergraph(edges, nodes=range(7)).with_weights(weights).without(gone).merged()
    totals = Counter()
    for edge, weight in zip(edges, weights, strict=True):
        totals.update({} if edge & gone else {edge: weight})
    anew = Hypergraph(list(totals), list(totals.values()), sorted(set(range(7)) - gone))
    assert (H.nodes, H.edges, H.order) == (anew.nodes, anew.edges, anew.order)
    assert H.edge_ids == tuple(map(edges.index, totals))
    x = np.arange(1, H.n + 1)
    assert H.apply(x) == pytest.approx(anew.apply(x), rel=1e-13)
