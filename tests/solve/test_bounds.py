"""The bounds against exact and multi-precision arithmetic."""

import math
import warnings
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tenrho import ConvergenceWarning, Tensor, gallery, spectral_radius
from tenrho.wide import Wide
from tests.solve.checks import assert_solved


def exact(wide):
    return [Fraction(m) * Fraction(2) ** int(e) for m, e in zip(*wide.split(), strict=True)]


@given(st.sampled_from([2, 3, 4, 5, 40]), st.sampled_from([1, 20, 300]), st.integers(0, 10**6))
def test_ratios_lie_within_the_stated_rounding(order, decades, seed):
    rng = np.random.default_rng(seed)
    n, nnz = rng.integers(1, 9), rng.integers(1, 200)
    coords, values = rng.integers(n, size=(order, nnz)), 10 ** rng.uniform(-decades, decades, nnz)
    T = Tensor(coords, values, n)._operator
    x = Wide.of(rng.uniform(0.5, 1, n), rng.integers(-3 * decades, 3 * decades, n))
    xs, rows = exact(x), [Fraction(0)] * n
    for (head, *tail), value in zip(coords.T, values, strict=True):
        rows[head] += Fraction(value) * math.prod(xs[j] / xs[head] for j in tail)
    for computed, true in zip(exact(T.ratios(x)), rows, strict=True):
        assert abs(computed - true) <= Fraction(T.rounding) * true


@given(
    st.integers(2, 5),
    st.lists(st.floats(1e-300, 1e300), min_size=1, max_size=12),
    st.sampled_from([1, 2, 5, None]),
)
def test_bounds_hold_exactly_on_cycles_of_any_range(order, weights, max_iter):
    i = np.arange(len(weights))
    T = Tensor([i, *[np.roll(i, -1)] * (order - 1)], weights)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore" if max_iter else "error", ConvergenceWarning)
        result = spectral_radius(T, max_iter=max_iter)
    power = math.prod(map(Fraction, weights))
    assert Fraction(result.lower) ** len(i) <= power <= Fraction(result.upper) ** len(i)
    assert np.isfinite(result.log_vector).all()


@pytest.mark.parametrize("seed", range(10))
def test_tight_bounds_contain_a_fifty_digit_eigenvalue(seed):
    A = np.random.default_rng(seed).random((6, 6)) ** 8
    result = spectral_radius(A, tol=1e-14)
    with mpmath.workdps(50):
        assert (
            result.lower <= max(map(abs, mpmath.eig(mpmath.matrix(A), right=False))) <= result.upper
        )


@pytest.mark.parametrize("scale", [1.0, 2.0**990])
def test_a_hub_of_a_million_entries(scale):
    # 0.1 added a million times drifts by 1e-11 in a plain sum. rho^2 is the sum of these weights.
    leaves = np.arange(1, 10**6 + 1)
    hub = np.zeros_like(leaves)
    values = np.repeat([0.1, 1], len(leaves)) * scale
    T = Tensor(np.hstack([[hub, leaves, leaves], [leaves, hub, hub]]), values)
    result = spectral_radius(T, tol=1e-13)
    square = Fraction(0.1) * len(leaves) * Fraction(scale) ** 2
    assert Fraction(result.lower) ** 2 <= square <= Fraction(result.upper) ** 2


@pytest.mark.parametrize("factor", [1e-300, 1e-200, 1e200, 1e300])
def test_scaling_the_tensor_scales_the_radius(factor):
    T = gallery.random(2000, 6000)
    plain = spectral_radius(T)
    scaled, _ = gallery.scaled((T, 0), factor)
    result = spectral_radius(scaled)
    assert_solved(scaled, result)
    assert result.value == pytest.approx(factor * plain.value, rel=2e-10, abs=0)


@pytest.mark.parametrize("seed", range(150))
def test_entries_from_1e_minus_300_to_1e300(seed):
    rng = np.random.default_rng(seed)
    n, order = rng.integers(2, 40), rng.integers(2, 5)
    coords = rng.integers(n, size=(order, n * rng.integers(1, 6)))
    T = Tensor(coords, 10 ** rng.uniform(-300, 300, coords.shape[1]), n)
    assert_solved(T, spectral_radius(T))


def test_the_ends_of_a_doubles_range():
    for rho in 5e-324, 1e-310, 1.7e308:
        result = spectral_radius([[0, rho], [rho, 0]])
        assert result.converged and result.lower <= rho == result.value <= result.upper
    assert spectral_radius([[1e308, 1e308], [1e-308, 0]]).value == pytest.approx(1e308)
    with pytest.raises(ValueError, match="too large"):
        spectral_radius(np.full((2, 2), 1e308))


def test_the_highest_order():
    T = Tensor([[0, 1], *[[1, 0]] * 999], [1e-100, 4e100])
    assert_solved(T, spectral_radius(T), 2)


def test_an_upper_bound_that_overflows_ends_the_call():
    with pytest.warns(ConvergenceWarning):
        result = spectral_radius(
            Tensor([[0, 1, 2], *[[1, 0, 0]] * 2]), x0=[1, 1e-200, 1], max_iter=1
        )
    assert result.lower <= 1 < result.upper == math.inf
    assert np.isfinite(result.vector).all() and not math.isnan(result.residual)
    with pytest.raises(ValueError, match="too large"):
        spectral_radius([[np.finfo(float).max, 0], [1, 0]])
