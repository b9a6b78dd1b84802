"""The members of the operator that the solver uses, and users do not see."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from tenrho import Tensor, as_tensor, partition
from tenrho.tensor import products
from tenrho.tensor.rows import rounding, sums_by_index
from tenrho.threads import limited_to
from tenrho.wide import Wide
from tests import reference


def rows_of(A):
    return as_tensor(A)._operator


def symmetrised(A):
    return np.max([A.transpose(axes) for axes in itertools.permutations(range(A.ndim))], axis=0)


@given(reference.dense_tensors(orders=(2, 3, 4)), st.booleans(), st.data())
def test_symmetric_says_whether_rotating_the_indices_changes_nothing(A, weighted, data):
    S = symmetrised(A if weighted else np.sign(A))
    assert rows_of(S).symmetric
    place = tuple(data.draw(st.integers(0, len(A) - 1)) for _ in range(A.ndim))
    S[place] = data.draw(st.sampled_from([0, 1, S[place] * (1 + 2**-52)]))
    for B in A, S:
        assert rows_of(B).symmetric == np.array_equal(B, np.moveaxis(B, 0, -1))


def test_a_restriction_stays_symmetric_unless_it_drops_rows():
    T = rows_of(symmetrised(np.random.default_rng(0).random((5, 5))))
    indices = np.array([3, 0, 4], np.int32)
    assert T.restrict(indices).symmetric
    assert not T.restrict(indices, heads=np.array([True, False, True])).symmetric


@given(reference.dense_tensors())
def test_multiply_is_the_dense_product(A):
    T, x = rows_of(A), np.random.default_rng(0).integers(0, 4, len(A)) / 2
    assert_allclose(T.multiply(x), reference.product(A, x), rtol=1e-13)


@pytest.mark.parametrize("value", [0.1, 1e308])
def test_a_long_column_is_summed_within_the_rounding_of_short_rows(value):
    n = 100_000
    sums = sums_by_index(np.zeros(n, np.int32), np.full(n, value), 1)
    expected = math.fsum([value] * n) if value < 1 else math.inf
    assert_allclose(sums[0], expected, rtol=rounding(2, 1))


@given(reference.dense_tensors(orders=(2, 3, 4)))
def test_the_blocks_of_a_symmetric_tensor_are_those_of_the_recursion(A):
    S = symmetrised(A)
    assert [block.tolist() for block in partition(S)] == reference.blocks(S)


@pytest.mark.parametrize("degree", [0.5, 1.2, 5])
@pytest.mark.parametrize("symmetric", [False, True])
def test_the_blocks_of_a_large_matrix_are_scipys_components(degree, symmetric):
    n = 100_000
    arcs = np.random.default_rng(0).integers(n, size=(2, int(degree * n)))
    A = coo_array((np.ones(arcs.shape[1]), tuple(arcs)), (n, n))
    A = A + A.T if symmetric else A
    count, labels = connected_components(A, connection="strong")
    blocks = partition(A)
    assert len(blocks) == count == len(np.unique(blocks.labels * count + labels))


def skewed_matrix(n, weighted, seed=0):
    """Rows of every length from 0 to thousands, with small whole numbers as values."""
    rng = np.random.default_rng(seed)
    coords = (n * rng.random((2, 4 * n + 20)) ** [[4], [1]]).astype(int)
    A = coo_array((rng.integers(1, 9, coords.shape[1]), tuple(coords)), (n, n)).tocsr()
    if not weighted:
        A.data[:] = 3
    return A


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(
    ("n", "layout"),
    [(1, "_BySlices"), (9, "_BySlices"), (30_000, "_BySlices"), (70_001, "_ByTiles")],
)
def test_each_layout_gives_the_exact_product_with_the_same_bits_on_any_threads(n, layout, weighted):
    A, rng = skewed_matrix(n, weighted), np.random.default_rng(1)
    T, whole, x = rows_of(A), rng.integers(1, 99, n).astype(float), rng.random(n)
    assert_array_equal(T.multiply(whole - 50), A @ (whole - 50))
    assert_array_equal(T.ratios(Wide(whole)).floats(), A @ whole / whole)
    assert type(T._plain) is getattr(products, layout)
    together = T.apply(x)
    with limited_to(1):
        assert_array_equal(rows_of(A).apply(x), together)


@pytest.mark.parametrize("n", [60_000, 300_000])
@pytest.mark.parametrize("other", [1.0, 2.0])
def test_a_hub_is_summed_within_the_rounding_bound(n, other):
    rng = np.random.default_rng(0)
    coords = np.hstack([[np.zeros(n, int), np.arange(n)], rng.integers(1, n, size=(2, 4 * n))])
    A = coo_array((np.ones(5 * n), tuple(coords)), (n, n)).tocsr()
    A.data[:], A.data[-1] = 1, other
    T = rows_of(A)
    assert abs(T.ratios(Wide(np.full(n, 0.1))).floats()[0] / n - 1) <= T.rounding < 1e-14


@pytest.mark.parametrize("order", [2, 3])
def test_only_multiply_may_flush_subnormal_numbers(order):
    T = Tensor([[0, 1]] * order, [1e-310, 2e-310])._operator
    assert_allclose(T.multiply(np.ones(2)), [0, 0], atol=3e-310)
    assert T.ratios(Wide(np.ones(2))).floats().tolist() == [1e-310, 2e-310]
    assert math.ulp(0.0) * 2 > 0


@pytest.mark.parametrize("exponent", [None, 5000])
@given(A=reference.dense_tensors(orders=(2, 3, 4)))
def test_rates_are_the_derivatives_of_the_log_product_in_log_x(A, exponent):
    n = len(A)
    x, terms = np.random.default_rng(0).uniform(0.1, 9, n), A.astype(float)
    tail = range(1, A.ndim)
    for axis in tail:
        terms = terms * x.reshape([n] + [1] * (A.ndim - 1 - axis))
    derivatives = sum(terms.sum(axis=tuple(set(tail) - {axis})) for axis in tail)
    sums = terms.reshape(n, -1).sum(axis=1, keepdims=True)
    rates = rows_of(A).rates(Wide(x, exponent and np.full(n, exponent)))
    rates.sum_duplicates()
    assert rates.nnz == np.count_nonzero(derivatives)
    assert_allclose(rates.toarray(), derivatives / np.where(sums, sums, 1), rtol=1e-13)


def test_a_wide_search_keeps_the_components_of_a_symmetric_tensor_apart():
    n, rng = 60_000, np.random.default_rng(0)
    # Each triple lies among the even indices or among the odd, and some indices are in none.
    triples = 2 * rng.integers(n // 2, size=(3, n)) + rng.integers(2, size=n)
    pairs = coo_array((np.ones(2 * n), (triples[:2].ravel(), triples[1:].ravel())), (n, n))
    count, labels = connected_components(pairs, directed=False)
    coords = np.hstack([triples[list(order)] for order in itertools.permutations(range(3))])
    blocks = partition(Tensor(coords, n=n))
    assert len(blocks) == count == len(np.unique(blocks.labels * count + labels))


@pytest.mark.parametrize("order", [2, 3, 4])
def test_bins_give_the_exact_product_with_the_same_bits_on_any_threads(order, monkeypatch):
    monkeypatch.setattr(products, "_BINNED_N", 0)
    monkeypatch.setattr(products, "_BAND_SLOTS", 2)
    n, rng = 100_003, np.random.default_rng(0)
    # Rows at both ends are empty, and the others hold from no entry to a thousand.
    coords = rng.integers(n, size=(order, 5 * n))
    coords[0] = 9 + (n - 99) * rng.random(5 * n) ** 2
    values, whole, x = (
        rng.integers(1, 9, 5 * n),
        rng.integers(1, 99, n).astype(float),
        rng.random(n),
    )
    T = Tensor(coords, values, n)._operator
    exact = np.bincount(coords[0], values * whole[coords[1:]].prod(axis=0), n)
    assert_array_equal(T.multiply(whole), exact)
    assert_array_equal(T.ratios(Wide(whole)).floats(), exact / whole.astype(int) ** (order - 1))
    assert len(T._plain._bands) > 1
    together = T.apply(x)
    with limited_to(1):
        assert_array_equal(Tensor(coords, values, n).apply(x), together)
