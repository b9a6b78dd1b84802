import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from tenrho import Tensor, as_tensor
from tests import reference

INTEGERS = ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"]


@given(reference.dense_tensors(), st.integers(0, 99))
def test_product_equals_the_dense_one(A, seed):
    x = np.random.default_rng(seed).integers(-3, 4, len(A)) / 2
    assert_allclose(as_tensor(A).apply(x), reference.product(A, x), rtol=1e-13, atol=1e-11)


@pytest.mark.parametrize("order", [2, 3, 4, 6])
@pytest.mark.parametrize("n", [3, 700, 300_000])
def test_large_skewed_input_with_duplicates_and_zeros(order, n):
    rng = np.random.default_rng(order)
    coords = (n * rng.random((order, 120_000)) ** 4).astype(np.int64)
    values, x = rng.integers(0, 4, 120_000), rng.integers(1, 4, n)
    T = Tensor(coords, values, n)
    assert_array_equal(T.apply(x), np.bincount(coords[0], values * x[coords[1:]].prod(0), n))
    assert_array_equal(T.to_coo().coords, np.unique(coords[:, values > 0], axis=1))


@given(reference.dense_tensors(), st.data())
def test_induced_follows_the_order_given(A, data):
    indices = data.draw(st.lists(st.integers(0, len(A) - 1), min_size=1, unique=True))
    coo, expected = as_tensor(A).induced(indices).to_coo(), reference.induced(A, indices)
    assert_array_equal(coo.coords, np.nonzero(expected))
    assert_array_equal(coo.todense(), expected)


def test_order_five_with_a_large_dimension():
    T = Tensor(np.array([[0, 1, 2, 3, 99_999], [99_999] * 5]).T, [1, 2])
    assert (T.order, T.n, T.nnz) == (5, 100_000, 2)
    assert as_tensor(T.to_coo()).apply(np.ones(T.n))[[0, -1]].tolist() == [1, 2]


@pytest.mark.parametrize("dtype", [*INTEGERS, ">i4", ">i8", ">u2", "f2", "f4", ">f8", "g", "O"])
def test_any_dtype_and_no_wrapping_when_duplicates_add(dtype):
    coords = np.array([[0, 127, 127, 127]] * 3, dtype)
    T = Tensor(coords, np.array([1, 127, 127, 127], dtype))
    assert (T.n, T.nnz) == (128, 2)
    assert T.apply(np.ones(128, dtype))[[0, 127]].tolist() == [1, 381]


def strided(array, tmp_path):
    return np.repeat(array[..., ::-1], 2, axis=-1)[..., ::-2]


def unaligned(array, tmp_path):
    return np.frombuffer(b"-" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


def mapped(array, tmp_path):
    np.save(tmp_path / f"{array.size}.npy", array)
    return np.load(tmp_path / f"{array.size}.npy", mmap_mode="r")


@pytest.mark.parametrize("layout", [strided, unaligned, mapped, lambda a, _: np.asfortranarray(a)])
def test_any_memory_layout(layout, tmp_path):
    coords, values = np.array([[0, 1, 1], [1, 0, 1]]), np.array([2.0, 3, 4])
    T = Tensor(layout(coords, tmp_path), layout(values, tmp_path))
    assert T.apply(layout(np.array([1.0, 10]), tmp_path)).tolist() == [20, 43]


def test_no_array_is_shared_with_the_caller():
    coords, values = np.array([[1, 0], [0, 1]], np.int32), np.array([2.0, 3])
    T = Tensor(coords, values)
    assert (coords.tolist(), values.tolist()) == ([[1, 0], [0, 1]], [2, 3])
    coords[:] = values[:] = T.to_coo().data[:] = 10**9
    assert pickle.loads(pickle.dumps(T)).apply([1, 1]).tolist() == [3, 2]


def test_product_survives_partial_products_out_of_range():
    T = Tensor([[0, 1], [1, 2], [2, 1]], [1e300, 1e-300])
    assert_allclose(T.apply([0, 1e200, -1e-200]), [-1e300, -1e-300, 0], rtol=1e-15)


def test_a_million_duplicates_add_within_one_rounding():
    T = Tensor(np.zeros((2, 10**6), int), np.full(10**6, 0.1))
    assert T.apply([1])[0] == float(Fraction(0.1) * 10**6)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (([[0, 1], [1, 0]], [1, -2]), ValueError, r"entry 1, at \(1, 0\), is negative"),
        (([[0, 1], [1, 0]], [np.nan, -2]), ValueError, "entry 0.*NaN"),
        (([[0, 1], [1, 0]], [1, np.inf]), ValueError, "entry 1.*infinite"),
        (([[0, 1], [1, 0]], [1, 2j]), TypeError, "entry 1.*complex"),
        (([[0, 1], [1, 0]], [1, None]), TypeError, "entry 1.*None"),
        (([[0, 1], [1, 0]], ["1", "2"]), TypeError, "values must hold real"),
        (([[0], [0]], [Fraction(1, 10**400)]), ValueError, "entry 0.*range"),
        (([[0], [0]], [10**400]), ValueError, "too large"),
        (([[0], [0]], np.ma.array([1], mask=[True])), ValueError, "masked"),
        (([[1, 1], [0, 0]], [1e308, 1e308]), ValueError, r"\(1, 0\) add up"),
        (([[0, 1], [1, 2]], None, 2), ValueError, "entry 1.*index 2.*out of range"),
        (([[0, -1], [1, 0]],), ValueError, "entry 1.*index -1.*out of range"),
        (([[0, 10**12], [1, 0]],), ValueError, "entry 1.*out of range"),
        (([[0, 10**30], [1, 0]],), ValueError, "entry 1.*out of range"),
        ((np.array([[0], [2**64 - 1]], "u8"),), ValueError, "entry 0.*out of range"),
        (([[0, 0.5], [1, 0]],), ValueError, "entry 1.*not whole"),
        (([[0, np.nan], [1, 0]],), ValueError, "entry 1.*not whole"),
        (([[True], [False]],), TypeError, "booleans"),
        (([[0, 1]],), ValueError, "order"),
        ((np.zeros((1001, 1), int),), ValueError, "order"),
        (([0, 1],), ValueError, "shape"),
        (([[0, 1], [0]],), ValueError, "rectangular"),
        (([[0, 1, 1], [0, 1, 0]], [1, 2]), ValueError, "transpose"),
        (([[], []], None, 0), ValueError, "n must be at least 1"),
        (([[], []],), ValueError, "n is needed"),
        (([[0], [0]], None, 2.0), TypeError, "n must be an integer"),
        (([[0], [0]], None, 2**31), ValueError, "limit"),
    ],
)
def test_bad_entries_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        Tensor(*arguments)


@pytest.mark.parametrize(
    ("method", "argument", "message"),
    [
        ("apply", [1, 2, 3], "length 2"),
        ("apply", [[1, 2]], "length 2"),
        ("apply", [1, np.nan], r"x\[1\]"),
        ("induced", [0, 2], r"indices\[1\]"),
        ("induced", [1, 1], "more than once"),
        ("induced", [], "nonempty"),
    ],
)
def test_bad_arguments_are_named(method, argument, message):
    with pytest.raises(ValueError, match=message):
        getattr(Tensor([[0], [1]]), method)(argument)
