"""The compiled routine by itself, with no general solver to fall back on."""

from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.sparse import block_diag, coo_array, csc_matrix, csr_array

from tenrho import Hypergraph, Tensor, as_tensor, gallery, spectral_radius
from tenrho.solve import bounds, small
from tenrho.solve.options import Options
from tenrho.wide import Wide
from tests import reference
from tests.batch import cases
from tests.embedding.workloads import result_bits
from tests.solve import near_ties
from tests.solve.checks import assert_solved


def settled(A, **options):
    result = spectral_radius(A, **options)
    assert {phase.method for phase in result.work} == {small.METHOD}
    return result


@pytest.mark.parametrize("make", [cases.reducible, cases.badly_scaled])
def test_every_bound_holds_against_80_digits(make):
    for A in map(make, range(400)):
        result = settled(A)
        assert result.vector_error == 2 if result._is_tied else result.vector_error < 1e-9
        cases.assert_proven(A, result)


def test_a_nearly_tied_vector_is_proven_or_left_to_the_general_solver():
    answers = [(A, small.of_array(A, Options())) for A in map(cases.nearly_tied, range(400))]
    proven = [(A, result) for A, result in answers if result is not None]
    assert len(proven) > 250
    for A, result in proven:
        assert result.vector_error <= 1e-6
        cases.assert_proven(A, result)


def planted(seed):
    """Rows that sum to 2^52 and a diagonal scaling by powers of two, so that all is exact.

    The indices lie on a ring, whose links are as light as 2^-30 of a row.
    """
    rng = np.random.default_rng(seed)
    order, n = 2 + seed % 3, rng.integers(2, 7)
    heads = np.arange(n).repeat(3)
    tails = heads // 2 * 2 + rng.integers(2, size=(order - 1, 3 * n))
    tails[0, ::3] = np.arange(1, n + 1)
    coords = np.vstack([heads, tails % n])
    shares = rng.integers(2**49, 2**50, (n, 3))
    shares[:, 0] >>= rng.integers(0, 28, n)
    shares[:, 1] = 2**52 - shares[:, 0] - shares[:, 2]
    powers = rng.integers(-1, 2, n) * rng.integers(0, 2 ** rng.integers(1, 8), n)
    A = np.zeros((n,) * order)
    scales = (powers[coords[0]] - powers[coords[1:]]).sum(axis=0)
    np.add.at(A, tuple(coords), np.ldexp(shares.ravel(), scales))
    x = [Fraction(2) ** int(power) for power in powers]
    return A, [entry / sum(x) for entry in x]


def test_the_error_is_never_below_the_true_one_on_exact_vectors():
    proven = 0
    for A, exact in map(planted, range(3000)):
        if (result := small.of_array(A, Options(certify=True))) is not None:
            proven += 1
            assert result.lower <= 2**52 <= result.upper
            rows = zip(
                exact, result.vector_lower.tolist(), result.vector_upper.tolist(), strict=True
            )
            assert all(lower <= true <= upper for true, lower, upper in rows)
            errors = (abs(Fraction(x) - true) for x, true in zip(result.vector, exact, strict=True))
            assert sum(errors) <= result.vector_error
    assert proven > 2700


@pytest.mark.parametrize("order", [2, 3, 4])
def test_each_field_means_what_it_does_in_the_general_solver(order):
    for seed in range(40):
        A = cases.reducible(seed, order)
        ours, general = settled(A), spectral_radius(A, max_iter=10_000)
        assert_solved(A, ours)
        assert (ours._blocks, ours._contenders) == (general._blocks, general._contenders)
        assert ours.block.tolist() == general.block.tolist()
        assert_allclose(ours.log_vector, general.log_vector, atol=1e-7)
        assert sum(phase.iterations for phase in ours.work) == ours.iterations
        lower, upper = ours.history.lower, ours.history.upper
        assert (np.diff(lower) >= 0).all() and (np.diff(upper) <= 0).all()
        assert (lower[-1], upper[-1]) == (ours.lower, ours.upper)


@pytest.mark.parametrize(("order", "n"), [(2, 1), (2, 63), (2, 128), (3, 9), (5, 4)])
@pytest.mark.parametrize("symmetric", [False, True])
def test_the_bounds_are_widened_as_the_general_solvers_are(order, n, symmetric):
    coords = np.stack(np.nonzero(np.ones((n,) * order)))
    T = Tensor(coords, symmetric=symmetric)
    result, margin, radius = settled(T), bounds.margin(T._operator), n ** (order - 1)
    assert result.lower == bounds.below(radius, margin)
    assert result.upper == bounds.above(radius, margin)


def test_every_form_of_the_input_gives_the_same_bits():
    A = np.random.default_rng(0).integers(3, size=(6, 6))
    forms = A.tolist(), np.asfortranarray(A), A.astype(">f4"), as_tensor(A)
    forms += csr_array(A), csc_matrix(A), coo_array(A)
    assert {result_bits(settled(form)) for form in forms} == {result_bits(settled(A))}
    watched = settled(A, callback=lambda step: None, progress=True, threads=1, certify=True)
    assert result_bits(watched) == result_bits(settled(A))


@pytest.mark.parametrize(
    "known",
    [
        gallery.drift_matrix(128),
        gallery.weighted_cycle(128, order=2),
        gallery.weighted_cycle(100, order=7),
        gallery.loose_path(60),
        gallery.ladder(60),
        gallery.complete(12, 4),
        gallery.scaled(gallery.sunflower(5), 1e-200),
        gallery.scaled(gallery.sunflower(5, 2), 1e200),
    ],
)
def test_the_hard_families_at_their_greatest_small_size(known):
    result = settled(known.tensor)
    assert result.value == pytest.approx(known.radius, rel=1e-13)
    assert result.vector_error < 1e-9


def test_a_vector_far_beyond_the_range_of_a_double():
    n = 100
    result = settled(np.eye(n, k=1) * 1e100 + np.eye(n, k=-1) * 1e-100)
    assert result.value == pytest.approx(2 * np.cos(np.pi / (n + 1)), rel=1e-13)
    logs = np.log(np.sin(np.arange(1, n + 1) * np.pi / (n + 1))) - np.arange(n) * np.log(1e100)
    assert_allclose(result.log_vector, logs - logs[0], rtol=1e-12, atol=1e-12)


def test_a_class_that_nearly_keeps_up_with_the_radius_holds_the_vector():
    result, lag = settled([[1 - 2**-40, 1], [0, 1]]), Fraction(1, 2**40)
    assert abs(Fraction(result.vector[1]) - lag / (1 + lag)) <= result.vector_error < 1e-13


def test_of_tied_blocks_it_takes_one_whose_closure_holds_no_other():
    chain = settled(np.eye(30) + np.eye(30, k=-1))
    assert (chain.block.tolist(), chain._contenders, chain.vector_error) == ([29], 30, 2)
    apart = settled(Hypergraph([[0, 1, 2], [3, 4, 5]]))
    assert_allclose(apart.vector, [1 / 3] * 3 + [0] * 3)


def test_of_relabelled_copies_of_a_block_it_takes_the_first():
    for rng in map(np.random.default_rng, range(50)):
        A, order = rng.random((6, 6)), rng.permutation(6)
        assert settled(block_diag([A, A[order][:, order]])).block.tolist() == list(range(6))


def test_a_uniform_hypergraph_keeps_its_labels_and_adds_repeated_edges():
    result = settled(Hypergraph([["a", "b", "c"], ["c", "d", "e"], ["e", "d", "c"]]))
    assert result.nodes == ("a", "b", "c", "d", "e")
    assert result.lower <= 9 ** (1 / 3) <= result.upper


@pytest.mark.parametrize("order", [2, 3, 4, 5])
def test_edges_of_mixed_sizes_give_the_adjacency_tensors_vector(order):
    rng = np.random.default_rng(order)
    edges = [[i, i + 1] for i in range(5)]
    edges += [rng.permutation(6)[:size].tolist() for size in range(1, order + 1)]
    case = near_ties.of_hypergraph(edges, rng.uniform(0.5, 2, len(edges)))
    result = settled(case.given, certify=True)
    assert case.lies_between(result.vector_lower, result.vector_upper)
    assert result.vector_error < 1e-11


@pytest.mark.parametrize("size", [1, 2, 7, 12])
def test_a_short_edge_keeps_its_weight_for_its_radius(size):
    result = settled(Hypergraph([range(12), range(12, 12 + size)], [1, 3]))
    assert result.lower <= 3 <= result.upper


@pytest.mark.parametrize("radius", [1e-310, 1e-300, 1e305])
def test_a_radius_near_the_ends_of_the_doubles_is_left_to_the_general_solver(radius):
    A = np.array([[0, radius], [radius, 0]])
    assert small.of_array(A, Options()) is None
    assert spectral_radius(A).lower <= radius <= spectral_radius(A).upper


def test_vectors_are_proposed_for_blocks_side_by_side():
    rng = np.random.default_rng(0)
    blocks = [rng.random((n, n)) ** 8 for n in (3, 1, 129, 128, 2)]
    T, cuts = as_tensor(block_diag(blocks))._operator, np.cumsum([0, *map(len, blocks)])
    x, converged, _ = small.perron_vectors(T, cuts, Wide(np.full(T.n, 7.0)))
    assert converged.tolist() == [True, True, False, True, True]
    for block, part, done in zip(blocks, np.split(x.floats(), cuts[1:-1]), converged, strict=True):
        if done:
            radius = max(abs(np.linalg.eigvals(block)))
            assert_allclose(reference.product(block, part), radius * part, rtol=1e-12)
        else:
            assert (part == 7).all()
