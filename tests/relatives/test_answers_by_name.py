"""Singular vectors and sensitivities by label, and the bounds on their errors."""

import dataclasses
import pickle

import mpmath
import numpy as np
import pandas as pd
import pytest
import scipy.linalg

import tenrho
from tenrho import Hypergraph, Tensor, sensitivity, singular_value

PEOPLE, DRINKS, DAYS = ("ann", "bo"), ("tea", "milk", "gin"), (1, 2, 3, 4)
FACTORS = np.array([1, 4.0]), np.array([9, 0, 1.0]), np.array([1, 4, 16, 64.0])


def rank_one():
    A = np.einsum("i,j,k", *FACTORS)
    return tenrho.as_tensor(A)._with_labels([PEOPLE, DRINKS, DAYS])


def distance(scores, exact):
    return np.abs(np.array(list(scores.values())) - exact / exact.sum()).sum()


@pytest.mark.parametrize(
    "p", [(3, 3, 3), (2, 4, 4), (5, 4, 9), (1.5, 6, 6), (2, 2, np.inf)], ids=str
)
def test_each_mode_is_ranked_by_its_labels(p):
    """By Holder's inequality, the vector of a factor a is in proportion to a^(1 / (p - 1))."""
    found = pickle.loads(pickle.dumps(singular_value(rank_one(), p, certify=True)))
    assert [tuple(scores) for scores in found.scores] == [PEOPLE, DRINKS, DAYS]
    for scores, factor, exponent in zip(found.scores, FACTORS, p, strict=True):
        exact = factor ** (1 / (exponent - 1)) * (factor > 0)
        assert distance(scores, exact) <= scores.error < 1e-7
        table = scores.to_pandas().loc[list(scores)]
        assert (table["lower"] <= exact / exact.sum()).all()
        assert (table["upper"] >= exact / exact.sum()).all()
    table = found.scores[1].to_pandas()
    assert table.index.tolist() == ["tea", "gin", "milk"]
    assert table["best_rank"].tolist() == table["worst_rank"].tolist() == [1, 2, 3]


@pytest.mark.parametrize("coupling", [1, 1e-3, 1e-6])
@pytest.mark.parametrize("tol", [None, 1e-4])
@pytest.mark.filterwarnings("ignore::tenrho.ConvergenceWarning")
def test_the_error_bounds_nearly_tied_singular_vectors(coupling, tol):
    rng = np.random.default_rng(0)
    A = np.kron(np.eye(2), rng.random((2, 3))) + coupling * rng.random((4, 6))
    with mpmath.workdps(40):
        U, _, V = mpmath.svd_r(mpmath.matrix(A.tolist()))
    exact = [np.abs(np.array(vector.tolist(), float).ravel()) for vector in (U[:, 0], V[0, :])]
    for scores, vector in zip(singular_value(A, tol=tol).scores, exact, strict=True):
        assert distance(scores, vector) <= scores.error


@pytest.mark.parametrize("order", [2, 3])
def test_singular_vectors_that_underflow_are_proven(order):
    """One heavy edge ends a long path. A third mode pads each edge, as in a power of a graph."""
    edges, values = np.arange(801), np.append(30, np.ones(800))
    coords = [(edges + 1) // 2, edges // 2, edges][:order]
    U, _, V = np.linalg.svd(Tensor(coords[:2], values ** (order / 2)).to_coo().todense())
    found = singular_value(Tensor(coords, values, shape=(401, 401, 801)[:order]))
    assert found.vectors[0][-1] == 0 and max(scores.error for scores in found.scores) < 1e-7
    for scores, vector in zip(found.scores, (U[:, 0], V[0]), strict=False):
        # LAPACK's small entries are only rounding errors.
        exact = np.where(np.abs(vector) > 1e-14, np.abs(vector), 0) ** (2 / order)
        assert distance(scores, exact) <= scores.error + 1e-9


def test_tied_parts_have_no_proof():
    found = singular_value(np.eye(2))
    assert [scores.error for scores in found.scores] == [2, 2]
    assert "lower" not in found.scores[0].to_pandas()


def test_where_the_labels_of_modes_come_from():
    table = pd.DataFrame([[1, 2], [3, 4]], ["b", "a"], ["a", "b"])
    assert [list(scores) for scores in singular_value(table).scores] == [["b", "a"], ["a", "b"]]
    assert list(singular_value(table.set_axis(["x", "x"])).scores[0]) == [0, 1]
    assert list(singular_value(np.ones((1, 2))).scores[1]) == [0, 1]
    assert singular_value(table, vector=False).scores is None
    star = singular_value(Hypergraph([["hub", "a", "b"], ["hub", "c", "d"]]), certify=True)
    assert star.scores[2].top(1)[0][0] == "hub"
    assert distance(star.scores[2], np.array([1, 1, 1, 1, 2 ** (1 / 3)])) <= star.scores[2].error
    assert star.scores[2].error < 1e-7


def test_the_axes_of_a_data_array_stay_apart():
    xarray = pytest.importorskip("xarray")
    A = xarray.DataArray([[4, 0], [0, 1]], coords={"from": ["a", "b"], "to": ["b", "a"]})
    assert [scores.top(1)[0][0] for scores in singular_value(A).scores] == ["a", "b"]


def test_scores_start_another_solve():
    earlier = singular_value(rank_one().without(["gin", 4])).scores
    assert singular_value(rank_one(), x0=earlier).value == pytest.approx(
        np.prod([np.linalg.norm(factor, 1.5) for factor in FACTORS])
    )
    with pytest.raises(ValueError, match=r"x0\[0\] has no value for any node"):
        singular_value(rank_one(), x0=earlier[::-1])


def test_a_stage_that_never_returns_has_a_reproductive_value():
    found = sensitivity([[0.688, 8], [0, 0]])
    assert found.left == pytest.approx(np.array([0.688, 8]) / 8.688, rel=1e-9)
    assert found.right.tolist() == [1, 0]
    assert found.to_matrix() == pytest.approx(np.array([[1, 0], [8 / 0.688, 0]]), rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", range(12))
def test_reducible_matrices_against_their_eigenvectors(seed):
    rng = np.random.default_rng(seed)
    A = rng.random((7, 7)) * (rng.random((7, 7)) < 0.2) + np.diag(rng.random(7))
    values, left, right = scipy.linalg.eig(A, left=True)
    w, x = (np.abs(vectors[:, values.real.argmax()]) for vectors in (left, right))
    found = sensitivity(A)
    assert found.left == pytest.approx(w / w.sum(), abs=1e-8)
    assert found.right == pytest.approx(x / x.sum(), abs=1e-8)
    assert found.to_matrix() == pytest.approx(np.outer(w, x) / (w @ x), rel=1e-7, abs=1e-8)
    assert found.gradient == pytest.approx(found.to_matrix()[A > 0], rel=1e-12)
    assert distance(found.node_elasticity, w * x) <= found.node_elasticity.error


def test_to_matrix_moves_one_entry_of_a_graph_at_a_time():
    assert sensitivity(Hypergraph([["a", "b"]])).to_matrix() == pytest.approx(np.full((2, 2), 0.5))
    with pytest.raises(ValueError, match="needs a matrix or a graph, but the order is 3"):
        sensitivity(Hypergraph([[1, 2, 3]])).to_matrix()
    with pytest.raises(MemoryError, match=r"left\[i\] \* right\[j\]"):
        sensitivity(Tensor([[0], [0]], n=20_001)).to_matrix()


@pytest.mark.parametrize(
    ("A", "exact"),
    [
        # The entries' elasticities are (5, 2, 6) / 13, and index 0 has 1, 2 and 1 of their places.
        (Tensor([[0, 1, 1], [1, 0, 0], [1, 0, 1]], [4, 1, 3]), [5 + 4 + 6, 10 + 2 + 12]),
        (Hypergraph([[0, 1, 2], [2, 3, 4]], [1, 2]), [1, 1, 9, 8, 8]),
        (Tensor([[0, 2], [1, 3], [2, 4]], [1, 2], symmetric=True), [1, 1, 9, 8, 8]),
        (Tensor([[0, 0, 1], [0, 0, 1], [0, 1, 1]], [1, 5, 2]), [0, 1]),
        ([[0, 4, 1], [1, 0, 0], [0, 0, 1]], [1, 1, 0]),
        (Hypergraph([["a"], ["a", "b"]]), [(3 + 5**0.5) / 2, 1]),
    ],
)
def test_node_elasticities(A, exact):
    scores = sensitivity(A).node_elasticity
    assert distance(scores, np.array(exact)) <= scores.error < 1e-7


def test_an_edge_shares_its_elasticity_equally_whatever_its_size():
    p, q, r = 0.281988228 / 3, 0.301257663 / 2, 0.416754109 / 4
    scores = sensitivity(Hypergraph(map(list, ["abc", "cd", "bcde"]))).node_elasticity
    assert scores == pytest.approx({"a": p, "b": p + r, "c": p + q + r, "d": q + r, "e": r})


def test_copies_of_an_edge_are_one_row():
    edges = {"u": ["c", "d"], "v": ["a", "b"], "w": ["b", "c"], "x": ["b", "a"], "y": ["a", "b"]}
    found = sensitivity(Hypergraph(edges, [1, 1, 2.5, 1, 1]))
    table = pickle.loads(pickle.dumps(found)).to_pandas()
    assert table.index.tolist() == ["v", "w", "u"] and len(found.elasticity) == 5
    assert table["members"].tolist() == [("a", "b"), ("b", "c"), ("c", "d")]
    assert table["weight"].tolist() == [3, 2.5, 1]
    assert table["elasticity"].tolist()[:2] == pytest.approx([0.558, 0.414], abs=5e-4)
    assert (table["gradient"] * table["weight"]).sum() == pytest.approx(found.value)


def test_entries_are_listed_by_label():
    stages = ["young", "old"]
    table = sensitivity(pd.DataFrame([[1, 2], [1, 0]], stages, stages)).to_pandas()
    assert table.index.names == ["row", "column"]
    assert table.loc["old", "young"].tolist() == pytest.approx([1, 2 / 3, 1 / 3])
    assert sensitivity(Tensor([[0]] * 3)).to_pandas().index.tolist() == [(0, 0, 0)]


@pytest.mark.parametrize("edges", [["ab", "bc", "ac", "ad"], ["abc", "cd", "ade", "ad"]], ids=str)
def test_an_edge_of_weight_0_has_a_derivative(edges):
    H, weights = Hypergraph(map(list, edges)), np.array([1, 2, 0, 0])
    found = sensitivity(H.with_weights(weights))
    for edge in 2, 3:
        moved = tenrho.spectral_radius(H.with_weights(weights + 1e-7 * np.eye(4)[edge]), tol=1e-12)
        assert found.gradient[edge] == pytest.approx((moved.value - found.value) / 1e-7, abs=2e-3)
    assert found.elasticity[2:].tolist() == [0, 0]


def test_results_that_an_earlier_release_pickled():
    found = dataclasses.replace(sensitivity([[2]]), _source=None)
    assert found.right.tolist() == [1]
    with pytest.raises(ValueError, match="call sensitivity again"):
        found.to_pandas()
    older = dataclasses.replace(singular_value([[3, 4]]), _labels=None, _dependence=None)
    assert (older.scores[1][1], older.scores[1].error) == (pytest.approx(4 / 7), 2)
