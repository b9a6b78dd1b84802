import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tenrho import ConvergenceWarning, batch, sensitivity
from tests.batch import cases
from tests.batch.test_radius import CYCLE, NEARLY_TIED, TIED, quietly


def assert_agrees_with_single_calls(items, g):
    for k, A in enumerate(items):
        if g.tied[k]:
            assert np.isnan(g.gradient[k]).all() and np.isnan(g.elasticity[k]).all()
            with pytest.raises(ValueError, match="tied"):
                sensitivity(A)
        else:
            single = sensitivity(A)
            assert g.value[k] == single.value
            assert_allclose(g.left[k], single.left, atol=1e-9)
            assert_allclose(g.elasticity[k][A > 0], single.elasticity, atol=1e-9)


def assert_eigenvectors(items, g):
    for A, value, left, right in zip(items, g.value, g.left, g.right, strict=True):
        assert_allclose(left @ A, value * left, rtol=1e-12)
        assert_allclose(A @ right, value * right, rtol=1e-12)
        assert_allclose([left.sum(), right.sum()], 1)


def test_the_gradient_is_the_derivative_by_every_entry_zeros_included():
    items = [cases.reducible(seed, 2) for seed in range(150)]
    with pytest.warns(ConvergenceWarning, match="derivatives are NaN"):
        g = batch.sensitivity(items)
    assert_eigenvectors(items, g)
    assert_agrees_with_single_calls(items, g)
    for k in np.flatnonzero(~g.tied):
        A, n = items[k], len(items[k])
        # A step along the imaginary axis gives the derivative with no subtraction.
        values = np.linalg.eigvals(A + 1e-9j * np.eye(n * n).reshape(-1, n, n))
        nearest = abs(values - g.value[k]).argmin(axis=1)
        slopes = values[range(n * n), nearest].imag.reshape(n, n) / 1e-9
        assert_allclose(g.gradient[k], slopes, rtol=1e-4, atol=1e-4)
        assert_allclose(g.elasticity[k], A * g.gradient[k] / g.value[k], rtol=1e-14)


def test_real_life_cycles(life_cycles):
    with pytest.warns(ConvergenceWarning, match="derivatives are NaN"):
        g = batch.sensitivity(life_cycles)
    assert g.converged.all()
    assert_eigenvectors(life_cycles, g)
    assert_allclose([g.elasticity[k].sum() for k in np.flatnonzero(~g.tied)], 1, rtol=1e-12)
    some = life_cycles[::10]
    assert_agrees_with_single_calls(some, quietly(batch.sensitivity, some))


def test_a_stack_gives_stacks_and_the_left_vector_is_whole():
    g = batch.sensitivity(np.array([CYCLE, [[0.688, 8], [0, 0]]]))
    g = pickle.loads(pickle.dumps(g))
    assert_allclose(g.left, [[1 / 3, 2 / 3], [0.688 / 8.688, 8 / 8.688]])
    assert_allclose(g.gradient, [[[0.5, 0.25], [1, 0.5]], [[1, 0], [8 / 0.688, 0]]])
    assert_allclose(g.elasticity, [[[0, 0.5], [0.5, 0]], [[1, 0], [0, 0]]])
    assert not any(array.flags.writeable for array in (g.value, g.right, g.gradient))


@pytest.mark.parametrize("n", [12, 130], ids=["compiled loop", "general solver"])
def test_elasticities_are_right_where_the_vectors_underflow(n):
    factor = 10.0 ** (600 // n)
    g = batch.sensitivity([np.eye(n, k=1) * factor + np.eye(n, k=-1) / factor])
    x = np.sin(np.arange(1, n + 1) * np.pi / (n + 1))
    expected = np.outer(x, x) * (np.eye(n, k=1) + np.eye(n, k=-1))
    assert g.right[0][-1] == 0 == g.left[0][0]
    assert_allclose(g.elasticity[0], expected / expected.sum(), rtol=1e-6)
    assert_allclose(g.gradient[0].diagonal(), x * x / (x @ x), rtol=1e-6)


def test_ties_and_inexact_vectors_share_one_warning():
    with pytest.warns(ConvergenceWarning, match=r"NaN: items 1, 2; .*1e-06: item 3$") as caught:
        g = batch.sensitivity([CYCLE, TIED, [[0]], NEARLY_TIED])
    assert len(caught) == 1
    assert g.tied.tolist() == [False, True, True, False]
    assert_allclose(g.value, [2, 1, 0, 1])


def test_the_bits_do_not_depend_on_the_threads():
    stack = np.random.default_rng(0).random((3000, 5, 5)) ** 10
    one, many = (batch.sensitivity(stack, threads=threads) for threads in (1, 4))
    assert_array_equal(one.gradient, many.gradient)
