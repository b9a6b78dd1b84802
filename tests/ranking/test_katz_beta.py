"""Katz's constant term, against a dense solve and closed forms."""

import numpy as np
import pytest

import tenrho


@pytest.mark.parametrize("method", ["auto", "hopm", "newton"])
@pytest.mark.parametrize("seed", range(6))
def test_matrix_against_a_dense_solve(seed, method):
    rng = np.random.default_rng(seed)
    A = rng.random((12, 12)) * (rng.random((12, 12)) < 0.15)
    beta = rng.random(12) * (rng.random(12) < 0.3) * 10.0 ** (100 * (seed - 3))
    beta[seed] = 10.0 ** (100 * (seed - 3))
    alpha = 0.8 / max(np.abs(np.linalg.eigvals(A)).max(), 1)
    x = sum(np.linalg.matrix_power(alpha * A, k) @ beta for k in range(200))
    scores = tenrho.centrality(A, kind="katz", alpha=alpha, beta=beta, certify=True, method=method)
    table = scores.to_pandas().sort_index()
    np.testing.assert_allclose(table.score, x / x.sum(), rtol=1e-9)
    np.testing.assert_allclose(table.lower, x / x.sum(), rtol=1e-7)
    np.testing.assert_allclose(table.upper, x / x.sum(), rtol=1e-7)


def test_a_node_needs_a_whole_tail_that_scores():
    # a^2 = b c / 2 + 1 = b^2 and c^2 = a b / 2, while d and e each wait for the other.
    beta = {"a": 1, "b": 1, "c": 0, "d": 0, "e": 0}
    scores = tenrho.centrality([list("abc"), list("cde")], kind="katz", alpha=0.5, beta=beta)
    total = 2 + 0.5**0.5
    assert list(scores.values()) == pytest.approx([1 / total, 1 / total, 0.5**0.5 / total, 0, 0])


def test_a_component_with_no_beta_gets_no_share():
    edges, beta = [[0, 1], [2, 3]], [1, 0, 0, 0]
    scores = tenrho.centrality(
        edges, kind="katz", alpha=0.5, beta=beta, components="each", certify=True
    )
    assert list(scores.values()) == pytest.approx([2 / 3, 1 / 3, 0, 0])


def test_one_number_changes_nothing():
    path = [["a", "b"], ["b", "c"]]
    assert tenrho.centrality(path, kind="katz", beta=7) == tenrho.centrality(path, kind="katz")


@pytest.mark.parametrize(
    ("beta", "message"),
    [
        (0, "beta must be positive"),
        ([0, 0, 0], "0 for every node"),
        ([1, 2], "each of the 3 nodes"),
        ([1, -2, 1], "beta of the node 'b' is negative"),
        ({"a": 1, "b": 1}, "no value for the node 'c'"),
    ],
)
def test_bad_beta(beta, message):
    with pytest.raises(ValueError, match=message):
        tenrho.centrality([["a", "b"], ["b", "c"]], kind="katz", beta=beta)


def test_beta_is_for_katz_alone():
    with pytest.raises(ValueError, match="beta is for kind='katz'"):
        tenrho.centrality([["a", "b"]], beta=1)
