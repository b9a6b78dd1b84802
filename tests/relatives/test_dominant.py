import math
import warnings

import mpmath
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import sparse
from hypothesis import given, settings
from hypothesis import strategies as st

import tenrho
from tenrho import ConvergenceWarning, Hypergraph, Tensor, dominant_eigenvalue
from tenrho.relatives.dominant import WithDiagonal
from tests import reference
from tests.relatives.checks import assert_rates_are_the_jacobian

SUNFLOWER = Hypergraph([[0, 2 * k + 1, 2 * k + 2] for k in range(4)])


def assert_encloses(found, value, row_sum, slack=0.0):
    assert found.converged and found.lower <= found.value <= found.upper
    assert found.lower <= value + slack and value - slack <= found.upper
    assert found.upper - found.lower <= 1e-10 * row_sum


def test_laplacians_of_a_sunflower():
    assert_encloses(dominant_eigenvalue(SUNFLOWER, SUNFLOWER.degrees), 4.355301397608, 8, 1e-12)
    found = dominant_eigenvalue(SUNFLOWER, -SUNFLOWER.degrees)
    assert_encloses(found, 0, 8)
    assert found.vector == pytest.approx(np.full(9, 1 / 9)) and found.nodes == SUNFLOWER.nodes


def test_a_positive_definite_form():
    """Minus the tensor of x^4 + y^4 - x^3 y."""
    T = Tensor([[0], [0], [0], [1]], [1 / 4], symmetric=True)
    dense = T.to_coo().todense()
    dense[0, 0, 0, 0] = dense[1, 1, 1, 1] = -1
    for arguments in (T, -1), (T, [-1, -1]), (dense,), (sparse.COO(dense),):
        assert_encloses(dominant_eigenvalue(*arguments), 27**0.25 / 4 - 1, 1.75, 1e-15)


@pytest.mark.parametrize("scale", [1, 2.0**-1000, 2.0**1000])
@pytest.mark.parametrize("kind", [np.array, scipy.sparse.csr_array, scipy.sparse.dia_array])
def test_a_birth_and_death_generator(kind, scale):
    Q = np.diag(np.ones(29), 1) + np.diag(np.full(29, 4.0), -1)
    Q -= np.diag(Q.sum(axis=1))
    found, stationary = dominant_eigenvalue(kind(Q.T * scale)), 0.25 ** np.arange(30)
    assert_encloses(found, 0, 10 * scale)
    assert found.vector == pytest.approx(stationary / stationary.sum(), rel=1e-6, abs=0)


@settings(max_examples=40)
@given(reference.dense_tensors(orders=(2, 3, 4)), st.integers(0, 2**32))
def test_against_the_dense_reference(A, seed):
    rng, n = np.random.default_rng(seed), len(A)
    diagonal, places = rng.normal(size=n), (np.arange(n),) * A.ndim
    A[places] *= rng.choice([-1, 1], n)
    whole = A.copy()
    whole[places] += diagonal
    shifted = whole.copy()
    shifted[places] += 10
    lower, upper = reference.radius_bounds(shifted)
    found, row_sum = dominant_eigenvalue(A, diagonal), np.abs(whole).reshape(n, -1).sum(1).max()
    assert_encloses(found, upper - 10, row_sum, upper - lower + 1e-13)
    x = found.vector
    assert reference.product(whole, x) == pytest.approx(found.value * x ** (A.ndim - 1), abs=1e-8)


def test_bounds_hold_at_the_rounding_floor():
    rng = np.random.default_rng(0)
    for a, b, c, d in (rng.uniform(1, 2, (30, 4)) * 10.0 ** rng.integers(-8, 8, (30, 4))).tolist():
        found = dominant_eigenvalue([[-a, b], [c, -d]], tol=1e-12)
        with mpmath.workdps(60):
            middle, half = -(mpmath.mpf(a) + d) / 2, (mpmath.mpf(a) - d) / 2
            assert found.lower <= middle + mpmath.sqrt(half**2 + mpmath.mpf(b) * c) <= found.upper


def test_duplicates_on_the_diagonal_add():
    A = scipy.sparse.coo_array(([-4, 1, 2, 1, -2], ([0, 0, 0, 1, 1], [0, 0, 1, 0, 1])))
    assert_encloses(dominant_eigenvalue(A), -1, 5)


def test_no_entries_off_the_diagonal():
    found = dominant_eigenvalue(np.diag([-3.0, -1, -2]))
    assert_encloses(found, -1, 3)
    assert found.vector.tolist() == [0, 1, 0]
    assert_encloses(dominant_eigenvalue(np.zeros((2, 2, 2))), 0, 0)


def test_a_series_is_aligned_by_label():
    found = dominant_eigenvalue(Hypergraph([["a", "b"]]), pd.Series({"b": -3, "a": 0}))
    assert_encloses(found, (math.sqrt(13) - 3) / 2, 4, 1e-15)
    assert found.vector[0] > found.vector[1] and found.nodes == ("a", "b")


def test_history_callback_and_warning_are_shifted_back():
    T, steps = tenrho.gallery.loose_path(200).tensor, []
    with pytest.warns(ConvergenceWarning, match=r"between -9\d\.") as caught:
        found = dominant_eigenvalue(T, -100, max_iter=3, method="hopm", callback=steps.append)
    assert caught[0].filename == __file__
    assert -100 < found.lower < -98.42 < found.upper < -97
    assert found.history.upper.tolist() == [step.upper for step in steps]
    assert steps[-1].upper == found.upper
    assert str(found).startswith("dominant eigenvalue -98.")


@pytest.mark.parametrize(
    "A", [Hypergraph([range(5), range(3, 8)]), Tensor([[0, 1], [1, 2], [2, 2]])]
)
def test_rates(A):
    rng = np.random.default_rng(0)
    assert_rates_are_the_jacobian(
        WithDiagonal(A._operator, diagonal := rng.random(A.n), diagonal[:, None]),
        rng.uniform(1, 2, A.n),
    )


@pytest.mark.parametrize(
    ("A", "diagonal", "message"),
    [
        ([[-1, 1], [-2, 0]], None, r"entry at \(1, 0\) is negative \(-2.0\) and off the diagonal"),
        (-np.ones((2, 2, 2)), None, r"entry at \(0, 0, 1\) is negative"),
        (pd.DataFrame([[0, -1], [1, 0]], list("ab"), list("ab")), None, r"at \('a', 'b'\)"),
        ([[-math.inf, 1], [1, 0]], None, "infinite"),
        ([[math.nan, 1], [1, 0]], None, "NaN"),
        ([[-1, 1, 1], [1, 0, 1]], None, "singular_value"),
        (np.eye(2), [1, 2, 3], "length 2"),
        (np.eye(2), [1, math.nan], r"diagonal\[1\] is nan"),
        (np.eye(2), [-1e308, 1e308], "too large"),
    ],
)
def test_refusals(A, diagonal, message):
    with pytest.raises(ValueError, match=message):
        dominant_eigenvalue(A, diagonal)


def double_well():
    """A path, and a diagonal whose two wells are joined far below the digits of a double."""
    diagonal = np.full(41, -50.0)
    diagonal[[0, -1]] = -1e-3
    return Hypergraph([[k, k + 1] for k in range(40)]), diagonal


@pytest.mark.filterwarnings("error")
def test_mirror_images_get_equal_shares():
    d = dominant_eigenvalue(*double_well(), certify=True)
    assert d.vector[0] == d.vector[-1] == pytest.approx(0.49, abs=1e-3)
    assert d.vector_upper[0] - d.vector_lower[0] < 1e-8


def test_a_diagonal_that_only_the_shift_makes_symmetric_is_not_taken_for_it():
    H, diagonal = double_well()
    diagonal[0] = np.nextafter(diagonal[0], 0)
    with pytest.warns(ConvergenceWarning):
        d = dominant_eigenvalue(H, diagonal, certify=True)
    assert d.vector_upper[0] > 0.98


@pytest.mark.parametrize(
    ("coupling", "warns"),
    [(1e-8, False), (1e-10, True), (1e-12, True), (1e-13, True), (1e-15, True)],
)
def test_wells_that_the_diagonal_holds_apart(coupling, warns):
    A, diagonal = (np.eye(3, k=1) + np.eye(3, k=-1)) * coupling**0.5, [0, -1, -10 * coupling]
    with mpmath.workdps(60):
        vectors = mpmath.eigsy(mpmath.matrix(A + np.diag(diagonal)))[1]
    x = np.array([abs(vectors[i, 2]) for i in range(3)], float)
    with warnings.catch_warnings(record=True, action="always") as caught:
        d = dominant_eigenvalue(A, diagonal)
    assert np.abs(d.vector - x / x.sum()).sum() <= max(d.vector_error, 1e-12)
    assert bool(caught) == (d.vector_error > 1e-6) == warns
