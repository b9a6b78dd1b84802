"""The product over chunks: its value, its error bound, and its bits."""

from fractions import Fraction

import dask
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tenrho
from tenrho._kernels.distributed import reproducible_sum
from tenrho.distributed.product import added_error
from tenrho.threads import limited_to
from tenrho.wide import Wide
from tests import reference
from tests.distributed.cases import entries_of, scattered

ROW = np.zeros(1, np.int32)


def exact(wide):
    mantissas, exponents = wide.split()
    pairs = zip(mantissas.tolist(), exponents.tolist(), strict=True)
    return [Fraction(mantissa) * Fraction(2) ** exponent for mantissa, exponent in pairs]


def tallied(terms):
    totals = np.zeros((1, 4), np.int64)
    reproducible_sum.add_terms(totals, np.zeros(len(terms.mantissa), np.int32), *terms)
    return totals


@given(st.integers(0, 2**32), st.integers(1, 60), st.sampled_from([1, 30, 100, 5000]))
def test_a_sum_is_accurate_and_the_same_in_any_order(seed, count, spread):
    rng = np.random.default_rng(seed)
    terms = Wide(rng.random(count), rng.integers(-spread, spread, count))
    whole, regrouped = tallied(terms), np.zeros((1, 4), np.int64)
    for piece in np.array_split(rng.permutation(count), 5):
        reproducible_sum.add_sums(regrouped, ROW, tallied(terms.take(piece)))
    assert np.array_equal(whole, regrouped)
    total = Wide(np.empty(1), np.empty(1, np.int64))
    reproducible_sum.round_sums(ROW, whole, *total)
    assert abs(exact(total)[0] / sum(exact(terms)) - 1) <= added_error(count)


@pytest.mark.parametrize("term", [5e-324, -3e-310, 1e-300, -1.0, 2 - 2**-52, 1.7e308])
def test_a_sum_of_one_term_is_that_term(term):
    total = Wide(np.empty(1), np.empty(1, np.int64))
    reproducible_sum.round_sums(ROW, tallied(Wide(np.array([term]))), *total)
    assert total.floats()[0] == term


@settings(max_examples=25)
@given(reference.dense_tensors(), st.integers(1, 5))
def test_apply_is_the_dense_product(A, chunks):
    D = scattered(*entries_of(tenrho.as_tensor(A)), chunks)
    x = np.random.default_rng(0).integers(-2, 3, len(A)) / 3
    np.testing.assert_allclose(D.apply(x), reference.product(A, x), rtol=1e-12, atol=1e-13)


@pytest.mark.parametrize("order", [2, 3, 7])
@pytest.mark.parametrize(("digits", "doublings"), [(1, 0), (300, 0), (300, 3000)])
def test_rounding_bounds_the_error_of_ratios(order, digits, doublings):
    rng, n = np.random.default_rng(order), 6
    coords = rng.integers(n - 1, size=(order, 600))
    values = 10 ** rng.uniform(-digits, digits, 600)
    x = Wide(rng.uniform(0.5, 1, n), rng.integers(-doublings, doublings, n) if doublings else None)
    T = scattered(coords, values, n, chunks=7)._operator
    point, sums = exact(x), [Fraction(0)] * n
    for (head, *tail), value in zip(coords.T, values, strict=True):
        sums[head] += Fraction(value) * np.prod([point[j] for j in tail])
    ratios = exact(T.ratios(x))
    assert ratios[-1] == 0
    for i in range(n - 1):
        assert abs(ratios[i] * point[i] ** (order - 1) / sums[i] - 1) <= T.rounding


def test_rounding_covers_a_block_that_comes_home():
    T = scattered(np.zeros((3, 100), int), np.ones(100), 1, chunks=10)._operator
    with dask.config.set({"tenrho.gather-limit": "1 MB"}):
        home = T.restrict(ROW)
    assert home is not T and home.rounding <= T.rounding


def test_partial_rows_may_add_up_to_more_than_a_double():
    D = scattered([[0, 0], [0, 1]], [1.5e308, 1.5e308], 2, chunks=2)
    assert exact(D._operator.ratios(Wide(np.ones(2)))) == [2 * Fraction(1.5e308), 0]


def test_the_bits_do_not_depend_on_where_chunks_lie(request):
    rng = np.random.default_rng(0)
    entries = rng.integers(50, size=(3, 9000)), 10 ** rng.uniform(-9, 9, 9000), 50
    x, D = rng.random(50), scattered(*entries, chunks=9)
    with limited_to(1):
        expected = D.apply(x)
    assert np.array_equal(D.apply(x), expected)
    client = request.getfixturevalue("client")
    D = scattered(*entries, chunks=9)
    assert np.array_equal(D.apply(x), expected)
    client.replicate([held.chunk for held in D._operator.store._held])
    assert np.array_equal(D.apply(x), expected)
