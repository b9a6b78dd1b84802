"""What a batch takes, and what it says of the rest."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.sparse import csr_array

from tenrho import Hypergraph, as_tensor, batch

xarray = pytest.importorskip("xarray")

CYCLE = np.array([[0, 4], [1, 0]])
STACK = np.stack([CYCLE, 2 * CYCLE])

both = pytest.mark.parametrize("solve", [batch.spectral_radius, batch.sensitivity])


def vectors(answer):
    return answer.vector if isinstance(answer, batch.Radii) else answer.right


@both
@pytest.mark.parametrize(
    "stack",
    [
        STACK.astype(np.int8),
        STACK.astype(">f4"),
        STACK.astype(np.longdouble),
        STACK * Fraction(1),
        np.asfortranarray(STACK),
        np.ma.array(STACK),
        xarray.DataArray(STACK[..., ::-1], {"k": [0, 1], "to": ["a", "b"], "from": ["b", "a"]}),
    ],
)
def test_a_stack_of_any_type_and_layout(solve, stack):
    answer = solve(stack)
    assert_allclose(answer.value, [2, 4])
    assert_allclose(vectors(answer)[:, 0], 2 / 3)


@both
@pytest.mark.parametrize("collect", [list, tuple, iter, lambda items: pd.Series(items).to_numpy()])
def test_a_sequence_may_hold_anything_that_is_a_matrix(solve, collect):
    swapped = pd.DataFrame([[4, 0], [0, 1]], index=["a", "b"], columns=["b", "a"])
    items = [swapped, CYCLE.tolist(), csr_array(CYCLE), CYCLE.T, as_tensor(CYCLE), np.eye(1) > 0]
    answer = solve(collect([*items, Hypergraph([[0, 1], [1, 2]])]))
    assert_allclose(answer.value, [2, 2, 2, 2, 2, 1, 2**0.5])
    firsts = [2 / 3, 2 / 3, 2 / 3, 1 / 3, 2 / 3, 1, 1 / (2 + 2**0.5)]
    assert_allclose([x[0] for x in vectors(answer)], firsts)


def test_an_item_keeps_its_labels():
    assert batch.spectral_radius([Hypergraph([["a", "b", "c"]])])[0].nodes == ("a", "b", "c")


@both
def test_no_items(solve):
    assert (len(solve([])), vectors(solve([]))) == (0, ())
    assert vectors(solve(np.empty((0, 3, 3)))).shape == (0, 3)


@both
@pytest.mark.parametrize("form", [np.array, list, lambda stack: list(map(csr_array, stack))])
@pytest.mark.parametrize(
    ("value", "fault"), [(np.nan, "NaN"), (-1e-320, "negative"), (np.inf, "infinite")]
)
def test_an_invalid_entry_is_named_or_skipped(solve, form, value, fault):
    stack = np.stack([CYCLE] * 4).astype(float)
    stack[[1, 3], 1, 0] = value
    with pytest.raises(ValueError, match=rf"item 1\b.* at \(1, 0\), is {fault}"):
        solve(form(stack))
    answer = solve(form(stack), skip_invalid=True)
    assert_allclose(answer.value, [2, np.nan] * 2)
    assert_allclose(vectors(answer), [[2 / 3, 1 / 3], [np.nan, np.nan]] * 2)
    assert answer.converged.tolist() == [True, False] * 2 and not answer.tied.any()


def test_a_large_sparse_item_is_skipped_without_being_made_dense():
    large = csr_array(([np.nan], ([0], [1])), shape=(10**6, 10**6))
    b = batch.spectral_radius([large, CYCLE], skip_invalid=True)
    assert (len(b.vector[0]), b.converged.tolist()) == (10**6, [False, True])


def test_every_number_of_a_skipped_item_is_nan():
    items = [CYCLE, -np.ones((200, 200))]
    b, g = (solve(items, skip_invalid=True) for solve in (batch.spectral_radius, batch.sensitivity))
    numbers = b.lower[1], b.upper[1], b.vector_error[1], b[1].value, b[1].vector
    assert all(np.isnan(x).all() for x in (*numbers, g.left[1], g.gradient[1], g.elasticity[1]))
    assert repr(b) == "Radii(2 items, 1 converged, 0 tied, 1 skipped)"


@both
@pytest.mark.parametrize(
    ("many", "kind", "words"),
    [
        (CYCLE, ValueError, r"\(k, n, ..., n\), not \(2, 2\); for a single matrix"),
        (CYCLE.tolist(), ValueError, r"item 0 has the shape \(2,\)"),
        (as_tensor(CYCLE), TypeError, "not a Tensor; for a single matrix"),
        ({"a": CYCLE}, TypeError, r"values\(\)"),
        (np.ones((2, 3, 4)), ValueError, r"each item must be square .* \(3, 4\)"),
        (np.ones((2, 0, 0)), ValueError, "not empty"),
        ([CYCLE, np.ones((2, 3))], ValueError, "item 1 must be square"),
        ([CYCLE, csr_array((2, 3))], ValueError, "item 1: .* not square"),
        ([CYCLE, [[1, 2], [3]]], ValueError, "item 1 is not a rectangular array"),
        ([CYCLE, None], TypeError, "item 1: cannot take a NoneType"),
        ([CYCLE, np.ma.masked_equal(CYCLE, 0)], ValueError, "item 1 has masked elements"),
        (STACK * [[[1]], [[1j]]], TypeError, r"item 1, at \(0, 1\), is complex"),
        ([CYCLE, np.full((2, 2), 1e308)], ValueError, "item 1: .* too large for a double"),
    ],
)
def test_other_faults_are_refused_even_with_skip_invalid(solve, many, kind, words):
    with pytest.raises(kind, match=words):
        solve(many, skip_invalid=True)


@pytest.mark.parametrize("many", [np.ones((2, 2, 2, 2)), [CYCLE, Hypergraph([[0, 1, 2]])]])
def test_sensitivities_are_for_matrices(many):
    with pytest.raises(ValueError, match=r"order 3, but batch\.sensitivity takes only matrices"):
        batch.sensitivity(many)


@pytest.mark.parametrize(("name", "value"), [("tol", 0), ("threads", 0), ("skip_invalid", "no")])
def test_bad_options_are_refused_by_name(name, value):
    with pytest.raises((TypeError, ValueError), match=name):
        batch.spectral_radius(STACK, **{name: value})
