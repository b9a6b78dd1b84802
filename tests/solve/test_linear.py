from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.sparse import csr_array, diags_array

from tenrho import gallery
from tenrho.solve.linalg import multilevel
from tenrho.solve.linalg.factor import Factor, Ordering
from tenrho.solve.linalg.iterative import gcr
from tenrho.solve.linalg.laplacian import Laplacian, arcs_of
from tenrho.wide import Wide

SIZES = [(1, 1), (30, 60), (900, 1000), (900, 4000), (900, 30_000)]


def random_walk(n, arcs, seed=0):
    rng = np.random.default_rng(seed)
    source, target = rng.integers(n, size=(2, arcs), dtype=np.int32)
    rates = csr_array((rng.uniform(0.1, 1, arcs), (source, target)), shape=(n, n))
    return Laplacian(arcs_of(rates), np.arange(n, dtype=np.int32), np.full(n, 1e-3))


def dense(laplacian):
    return np.diag(laplacian.diagonal) - laplacian.matrix().toarray()


@pytest.mark.parametrize(("n", "arcs"), SIZES)
def test_the_multilevel_solution_equals_lapacks(n, arcs):
    laplacian, b = random_walk(n, arcs), np.random.default_rng(1).standard_normal(n)
    z = gcr(laplacian.apply, multilevel.inverse(laplacian), b, lambda z: 1e-11, 40)
    assert_allclose(z, np.linalg.solve(dense(laplacian), b), atol=1e-7)


@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize(("n", "arcs"), SIZES)
def test_elimination_equals_lapack(n, arcs, transposed):
    laplacian, b = random_walk(n, arcs), np.random.default_rng(1).random(n)
    given = Ordering.of(laplacian.arcs, 1e10), laplacian.arcs, laplacian.regularisation
    expected = np.linalg.solve(dense(laplacian).T if transposed else dense(laplacian), b)
    assert_allclose(Factor(*given).solve(b, transposed=transposed), expected, rtol=1e-9)
    wide = Factor(*given, wide=True).solve_wide(Wide(b), transposed=transposed)
    assert_allclose(wide.floats(), expected, rtol=1e-9)


def test_hubs_and_repeated_arcs_are_eliminated_rightly():
    n, rng = 1500, np.random.default_rng(0)
    columns = np.column_stack([np.zeros(n), np.ones(n), np.ones(n), rng.permutation(n)])
    arcs = 4 * np.arange(n + 1), columns.ravel().astype(np.int32), rng.random(4 * n)
    rates, e, b = csr_array(arcs[::-1], shape=(n, n)), np.full(n, 0.01), rng.random(n)
    z = Factor(Ordering.of(arcs, 1000 * n), arcs, e).solve(b)
    assert_allclose((e + rates.sum(axis=1)) * z - rates @ z, b, rtol=0, atol=1e-11)


def test_wide_elimination_keeps_the_digits_of_what_would_underflow():
    # Each state passes a third of what it has on to the next.
    n = 3000
    arcs, e = arcs_of(csr_array(diags_array([1.0], offsets=[-1], shape=(n, n)))), np.full(n, 2.0)
    z = Factor(Ordering.of(arcs, 1e6), arcs, e, wide=True).solve_wide(Wide(2 * np.eye(1, n)[0]))
    last = Fraction(z.mantissa[-1]) * Fraction(2) ** int(z.exponent[-1])
    assert float(last * 3 ** (n - 1)) == pytest.approx(1, rel=1e-12)


@pytest.mark.parametrize(("n", "arcs"), [(20_000, 200_000), (5000, 50_000)])
def test_a_factorisation_that_would_fill_in_is_not_started(n, arcs):
    assert Ordering.of(random_walk(n, arcs).arcs, 1000 * arcs) is None


@pytest.mark.parametrize("order", [2, 3, 5])
def test_rates_are_the_jacobian_of_the_log_ratios(order):
    rng = np.random.default_rng(order)
    T = gallery.random(20, 100, order, cycle=True)._operator
    x, du = Wide(rng.uniform(0.5, 2, 20)), 1e-5 * rng.standard_normal(20)
    difference = T.ratios(x.times_exp(du)).log() - T.ratios(x.times_exp(-du)).log()
    Q = T.rates(x).toarray()
    assert_allclose(Q @ du - Q.sum(axis=1) * du, difference / 2, atol=1e-12)
