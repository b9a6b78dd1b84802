import pickle
import warnings
from dataclasses import FrozenInstanceError

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tenrho import ConvergenceWarning, Result, batch, spectral_radius
from tests import reference
from tests.batch import cases
from tests.embedding.hosts import hosted, linux_only
from tests.embedding.test_interruption import interrupted
from tests.embedding.workloads import digest, result_bits

CYCLE, TIED = [[0, 4], [1, 0]], [[1, 0], [0, 1]]
NEARLY_TIED = [[1 - 2**-45, 3 * 2**-45], [2**-45, 1 - 3 * 2**-45]]


def quietly(function, *arguments, **options):
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return function(*arguments, **options)


def bits(b, k):
    return digest(b.value[k], b.lower[k], b.upper[k], b.vector[k], b.vector_error[k])


def assert_same_as_single_calls(items, b):
    assert len(b) == len(items)
    for k, A in enumerate(items):
        r = quietly(spectral_radius, A)
        assert bits(b, k) == digest(r.value, r.lower, r.upper, r.vector, r.vector_error)
        assert (b.converged[k], b.tied[k]) == (r.converged, r._is_tied)
        assert result_bits(b[k]) == result_bits(r)


def test_reducible_items_of_mixed_orders_agree_with_single_calls_and_the_reference():
    items = [cases.reducible(seed) for seed in range(300)]
    with pytest.warns(ConvergenceWarning, match="tied"):
        b = batch.spectral_radius(items)
    assert_same_as_single_calls(items, b)
    assert ((b.vector_error == 2) == b.tied).all()
    for A, value, x in zip(items, b.value, b.vector, strict=True):
        assert value == pytest.approx(reference.radius_bounds(A)[1], rel=1e-10, abs=0)
        assert_allclose(reference.product(A, x), value * x ** (A.ndim - 1), rtol=1e-12)
        assert x.min() >= 0 and x.sum() == pytest.approx(1)


def test_real_life_cycles_agree_with_single_calls_and_lapack(life_cycles):
    with pytest.warns(ConvergenceWarning, match="tied") as caught:
        b = batch.spectral_radius(life_cycles)
    assert len(caught) == 1 and b.converged.all() and (b.vector_error[~b.tied] < 1e-9).all()
    assert_same_as_single_calls(life_cycles, b)
    for A, value, x in zip(life_cycles, b.value, b.vector, strict=True):
        # Block by block, LAPACK meets no defective radius.
        blocks = [reference.induced(A, block) for block in reference.irreducible_blocks(A)]
        radius = max(abs(np.linalg.eigvals(block)).max() for block in blocks)
        assert value == pytest.approx(radius, rel=1e-10, abs=0)
        assert_allclose(A @ x, value * x, rtol=1e-12)


def test_items_that_the_compiled_loop_leaves_get_the_general_solver():
    large = np.random.default_rng(0).random((129, 129))
    items = [CYCLE, large, NEARLY_TIED, [[1e-310]]]
    with pytest.warns(ConvergenceWarning, match=r"1 of 4 may .* above 1e-06 .*: item 2$") as caught:
        b = batch.spectral_radius(items)
    assert len(caught) == 1
    assert_same_as_single_calls(items, b)
    assert abs(b.vector[2] - [0.75, 0.25]).sum() <= b.vector_error[2]


@pytest.mark.parametrize("order", [2, 3])
def test_the_bits_depend_on_no_thread_and_no_neighbour(order):
    rng = np.random.default_rng(0)
    shape = (3000, *[4] * order)
    stack = 10 ** rng.uniform(-60, 60, shape) * (rng.random(shape) < 0.4)
    shuffled = rng.permutation(len(stack))
    alone = quietly(batch.spectral_radius, stack, threads=1)
    mixed = quietly(batch.spectral_radius, [*stack[shuffled], np.ones((9, 9))], threads=4)
    assert [bits(alone, k) for k in shuffled] == [bits(mixed, k) for k in range(len(stack))]


def test_one_warning_tells_of_every_kind_of_doubt():
    with pytest.warns(ConvergenceWarning) as caught:
        b = batch.spectral_radius([CYCLE, *[TIED] * 7, [[0]]], tol=1e-18)
    (warning,) = caught
    assert warning.filename == __file__
    assert "8 of 9 did not converge" in str(warning.message)
    assert "7 of 9 had blocks tied" in str(warning.message)
    assert str(warning.message).endswith("items 1, 2, 3, 4, 5, ...")
    assert b.converged.tolist() == [False] * 8 + [True]
    assert b.tied.tolist() == [False] + [True] * 7 + [False]
    assert b.lower[0] <= 2 <= b.upper[0]


def test_without_vectors_a_tie_is_no_cause_for_a_warning():
    b = batch.spectral_radius([CYCLE, TIED], vector=False)
    assert (b.vector, b.vector_error, b[1].vector, b.tied[1]) == (None, None, None, True)
    assert list(b.to_pandas()) == ["value", "lower", "upper", "converged", "tied"]


def test_a_cube_is_a_stack_here_and_one_tensor_in_the_plain_call():
    cube = np.ones((3, 3, 3))
    b = batch.spectral_radius(cube)
    assert (b.value.tolist(), b.vector.shape) == ([3, 3, 3], (3, 3))
    assert spectral_radius(cube).value == batch.spectral_radius([cube]).value[0] == 9


def test_the_result_is_a_frozen_sequence_that_owns_its_input():
    stack = np.array([CYCLE, [[3, 0], [1, 2]]], float)
    b = batch.spectral_radius(stack)
    stack[:] = 0
    for copy in b, pickle.loads(pickle.dumps(b)):
        assert [type(r) for r in copy] == [Result] * 2
        assert (copy[-1].value, copy[np.int8(0)].value) == (3, pytest.approx(2))
        assert_array_equal(copy.to_pandas()["vector_error"], b.vector_error)
        for array in copy.value, copy.converged, copy.vector, copy.vector_error:
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 0
    with pytest.raises(IndexError, match="no item 2"):
        b[2]
    with pytest.raises(FrozenInstanceError):
        b.value = None


def stop_a_long_batch():
    # Each of these takes dozens of steps, and together they take seconds.
    A = 10 ** np.random.default_rng(0).uniform(-300, 300, (128, 128))
    stack = np.broadcast_to(np.triu(np.tril(A, 20), -20), (600, 128, 128))
    delay = interrupted(lambda: batch.spectral_radius(stack), 0.5)
    return delay, batch.spectral_radius([CYCLE]).value[0]


@linux_only
def test_ctrl_c_stops_the_compiled_loop():
    delay, afterwards = hosted(stop_a_long_batch, OPENBLAS_NUM_THREADS="1")
    assert delay < 0.5
    assert afterwards == pytest.approx(2)
