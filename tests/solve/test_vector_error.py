"""The vector is right, or a warning says that it may not be; and proven bounds are true."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from numpy.testing import assert_allclose
from scipy.sparse import block_diag, csr_array

from tenrho import ConvergenceWarning, Hypergraph, Tensor, gallery, read, spectral_radius
from tests import reference
from tests.solve import near_ties
from tests.solve.checks import solved

E = 2.0**-36


def check(case):
    """Returns whether there was a warning, and whether there was a proof."""
    (plain, warned), (proven, declined) = solved(case.given), solved(case.given, certify=True)
    error = case.error(plain.vector)
    assert plain.converged and proven.converged
    assert bool(warned) == (plain.vector_error > 1e-6)
    assert error <= 1e-4 or (warned and case.gap <= 1e-9)
    assert error <= plain.vector_error
    # The proof's width is about 1e-14 times a hitting time, which is a few times 1 / gap.
    assert not warned or (case.gap < 3e-8 and "nearly tied" in warned[0])
    assert case.lies_between(proven.vector_lower, proven.vector_upper)
    assert declined or proven.vector_upper.max() < 1 or proven.vector_lower.max() > 0
    return bool(warned), bool(proven.vector_lower.any())


@pytest.mark.parametrize("part", range(4))
def test_planted_near_ties(part):
    cases = [near_ties.planted(seed) for seed in range(200 * part, 200 * part + 200)]
    cases += [near_ties.planted(1000 + 10 * part + k, largest=90) for k in range(10)]
    warned, proven = np.array([check(case) for case in cases]).sum(axis=0)
    assert warned > 20 and proven > 50


@pytest.mark.parametrize("part", range(2))
def test_near_ties_of_mixed_edge_sizes(part):
    seeds = range(100 * part, 100 * part + 100)
    warned, proven = np.array([check(near_ties.twin_hypergraphs(k)) for k in seeds]).sum(axis=0)
    assert warned > 10 and proven > 20


def test_the_general_solvers_error_on_thousands_of_near_ties():
    warnings = 0
    for seed in range(2000, 4000):
        case = near_ties.planted(seed)
        # max_iter keeps the input from the small solver.
        result, warned = solved(case.given, max_iter=10_000)
        assert case.error(result.vector) <= result.vector_error
        assert bool(warned) == (result.vector_error > 1e-6)
        warnings += bool(warned)
    assert 500 < warnings < 1500


def test_two_cliques_and_a_leaf():
    case = near_ties.barbell(10, 12, 3)
    x = solved(case.given)[0].vector
    assert_allclose([x[:10].sum(), x[10:20].sum()], [0.98597, 0.00140], atol=1e-5)
    check(case)


def test_two_states_that_barely_mix():
    assert_allclose(solved([[1 - E, 3 * E], [E, 1 - 3 * E]])[0].vector, [0.75, 0.25], atol=1e-4)


def test_the_root_of_the_golden_ratio():
    x = solved(Tensor([[0, 1, 0, 1], [0, 1, 1, 0], [0, 1, 1, 0]], [1, 1 + E, E, E]))[0].vector
    assert x[1] / x[0] == pytest.approx(((1 + 5**0.5) / 2) ** 0.5, abs=1e-4)


@pytest.mark.parametrize("size", [20, 40])
def test_markov_blocks_in_a_ring(size):
    rng, n = np.random.default_rng(size), 4 * size
    P = block_diag([rng.random((size, size)) for _ in range(4)]).toarray()
    P /= P.sum(axis=1, keepdims=True)
    P[range(0, n, size), [size, 2 * size, 3 * size, 0]] = 1e-10 * rng.uniform(0.3, 3, 4)
    P[range(n), range(n)] += 1 - P.sum(axis=1)
    # Grassmann, Taksar and Heyman's elimination.
    Q, x = P.copy(), np.ones(n)
    for k in range(n - 1, 0, -1):
        Q[:k, k] /= Q[k, :k].sum()
        Q[:k, :k] += np.outer(Q[:k, k], Q[k, :k])
    for k in range(1, n):
        x[k] = x[:k] @ Q[:k, k]
    result, warned = solved(P.T)
    assert np.abs(result.vector - x / x.sum()).sum() < 1e-3
    assert bool(warned) == (result.vector_error > 1e-6)


@pytest.mark.parametrize("clique", [10, 60])
@pytest.mark.parametrize(
    "form", [Hypergraph, lambda pairs: Tensor(np.vstack([pairs, pairs[:, ::-1]]).T)]
)
def test_groups_that_a_symmetry_ties_get_equal_shares_and_a_proof(form, clique):
    pairs = [
        (a + k, b + k) for k in (0, clique) for a, b in itertools.combinations(range(clique), 2)
    ]
    pairs += itertools.pairwise([0, *range(2 * clique, 2 * clique + 40), clique])
    x0 = np.random.default_rng(0).random(2 * clique + 40)
    result = spectral_radius(form(np.array(pairs)), x0=x0, certify=True)
    assert_allclose(result.vector[:clique], result.vector[clique : 2 * clique], rtol=1e-12)
    assert_allclose(result.vector_lower, result.vector_upper, rtol=1e-9)


def test_a_symmetry_that_rounding_made_proves_nothing():
    a = 0.7
    while 3 * a != 3 * np.nextafter(a, 1):
        a = np.nextafter(a, 1)
    triples = np.array([[0, 1, 2, 3], [4, 5, 6, 7], [0, 0, 4, 4]]).T
    for given_, heavier in (
        (Hypergraph([[0, 1], [0, 1], [2, 3], [1, 2]], [1, 1e-17, 1, 1e-20]), 0),
        (Tensor(triples, [a, np.nextafter(a, 1), 1e-22], symmetric=True), 4),
    ):
        # The heavier half leads by a thousand times the link, so it has nearly all of the vector.
        result, messages = solved(given_, certify=True)
        assert messages
        assert result.vector_upper[heavier] > 1.9 / len(result.vector)


def test_blocks_that_were_not_told_apart_are_warned_of():
    # The path's radius is 2 cos(pi / 201), just above the loop's.
    path = np.eye(200, k=1) + np.eye(200, k=-1)
    result, messages = solved(block_diag([path, [[1.999]]]), tol=1e-2, method="hopm", max_iter=300)
    assert result.converged and result.vector_error == 2 and "max_iter" in messages[0]


def test_the_least_radius_that_a_double_holds_has_its_own_vector():
    result, _ = solved(np.diag([0, 5e-324]), certify=True)
    assert result.vector_lower.tolist() == result.vector_upper.tolist() == [0, 1]


@given(reference.dense_tensors())
def test_proven_bounds_on_reducible_tensors(A):
    result, warned = solved(A, certify=True)
    assert (result.vector_lower <= result.vector).all()
    assert (result.vector <= result.vector_upper).all()
    if warned:
        assert "tied" in warned[0] and "one of many" in str(result)
    else:
        assert_allclose(result.vector_lower, result.vector_upper, rtol=1e-6)


def test_proven_bounds_beyond_the_dominant_block():
    # Index 2 only follows the block, and no entry leads to index 3.
    A = [[1, 2, 0, 5], [2, 1, 0, 0], [1, 0, 1, 0], [0, 0, 0, 2]]
    result = spectral_radius(A, certify=True)
    exact = [Fraction(2, 5), Fraction(2, 5), Fraction(1, 5), 0]
    for lower, true, upper in zip(result.vector_lower, exact, result.vector_upper, strict=True):
        assert Fraction(lower) <= true <= Fraction(upper) <= lower * (1 + 1e-11)


@pytest.mark.parametrize("order", [2, 3])
@pytest.mark.parametrize("reach", [2, 2000])
def test_a_large_planted_vector_is_proven(order, reach):
    n, rng = 2000, np.random.default_rng(order)
    heads = np.arange(n).repeat(4)
    tails = (heads + rng.integers(-reach, reach + 1, (order - 1, 4 * n))) % n
    tails[0, ::4], tails[0, 1::4] = (np.arange(n) + 1) % n, np.arange(-1, n - 1) % n
    powers = rng.integers(-3, 4, n)
    T = Tensor([heads, *tails], np.ldexp(0.25, (powers[heads] - powers[tails]).sum(axis=0)))
    result, warned = solved(T, certify=True)
    x = 2.0**powers / (2.0**powers).sum()
    assert (result.vector_lower <= x).all() and (x <= result.vector_upper).all()
    assert np.abs(result.vector - x).sum() <= result.vector_error
    # A walk with random steps along a line has traps that it hardly ever leaves.
    assert bool(warned) == (order == reach == 2)
    if reach == n:
        assert_allclose(result.vector_lower, result.vector_upper, rtol=1e-7)


@pytest.mark.parametrize("sizes", [6, 40])
def test_a_leader_that_the_walk_never_leaves_is_well_conditioned(sizes):
    n, rng = 3000, np.random.default_rng(0)
    edges = [rng.choice(n, rng.integers(2, sizes), replace=False) for _ in range(2 * n)]
    H = Hypergraph([[0], *edges], [1e18, *[1] * len(edges)])
    result, warned = solved(H, method="newton", certify=True)
    assert not warned
    assert_allclose(result.vector_lower, result.vector_upper, rtol=1e-9)


@pytest.mark.parametrize("seed", [1, 6])
def test_a_proof_needs_no_luck_with_a_kept_jacobian(seed):
    # A random lift of a hypergraph on four nodes, whose vector is equal on the copies of each.
    base = {(0, 1): 0.0073, (1, 2): 0.0043, (0, 1, 3): 0.89, (0, 2): 0.087, (0, 1, 2, 3): 0.037}
    copies, rng = 2251, np.random.default_rng(0)
    lifts = (np.array([i * copies + rng.permutation(copies) for i in edge]) for edge in base)
    edges = [edge for lift in lifts for edge in lift.T.tolist()]
    H = Hypergraph(edges, np.repeat(list(base.values()), copies))
    result = spectral_radius(H, x0=np.random.default_rng(seed).random(H.n), certify=True)
    lower, upper = result.vector_lower.reshape(4, -1), result.vector_upper.reshape(4, -1)
    assert (lower.max(axis=1) <= upper.min(axis=1)).all()
    assert_allclose(lower, upper, rtol=1e-6)


def test_tied_blocks_are_told_of():
    A = csr_array(block_diag([[[0, 1], [1, 0]]] * 2))
    assert "one of many" in str(spectral_radius(A))
    with pytest.warns(ConvergenceWarning, match="2 blocks are tied"):
        result = spectral_radius(A, certify=True)
    assert not result.vector_lower.any() and result.vector_upper.all()


def test_a_vector_with_zeros_is_a_warm_start():
    T = gallery.paper_example("6.1")
    cold = spectral_radius(T)
    warm = spectral_radius(T, x0=cold.vector)
    assert not cold.vector.all() and warm.iterations < cold.iterations
    assert_allclose(warm.vector, cold.vector, rtol=1e-9)


def test_what_was_not_asked_for_is_none():
    A = [[1, 2], [3, 4]]
    assert spectral_radius(A).vector_lower is spectral_radius(A, vector=False).vector_error is None
    with pytest.raises(ValueError, match="vector=False"):
        spectral_radius(A, vector=False, certify=True)


def test_the_tags_are_proven_far_down_the_ranking(data):
    H = read(data / "simplex/tags-ask-ubuntu-nverts.txt")
    result = spectral_radius(
        H.uniform(3, subsets=True).unweighted().largest_component(), certify=True
    )
    assert_allclose(result.vector_lower, result.vector_upper, rtol=1e-8)
    order = np.argsort(-result.vector)
    assert (result.vector_lower[order][:2000] > result.vector_upper[order][1:2001]).all()
