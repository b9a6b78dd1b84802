"""Each operator's ratios lie within its stated rounding of those in multiple precision."""

import math
from collections import Counter
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from tenrho import Tensor
from tenrho.ranking.damped import Damped
from tenrho.relatives.reduction import Reduction
from tenrho.relatives.symmetric_form import SymmetricForm
from tenrho.wide import Wide

mp = mpmath.mp.clone()
mp.dps = 60

N = 5

pytestmark = [
    pytest.mark.parametrize("order", [2, 3, 12]),
    pytest.mark.parametrize(("decades", "reach"), [(1, 1), (30, 20), (280, 1), (280, 10**6)]),
]


@pytest.fixture
def case(order, decades, reach):
    """Coordinates that use every index of each mode, values, and a maker of positive vectors."""
    rng = np.random.default_rng([order, decades, reach])
    coords = np.hstack([np.tile(np.arange(N), (order, 1)), rng.integers(N, size=(order, 80))])

    def vector(n):
        return Wide.of(rng.uniform(0.5, 1, n), rng.integers(-reach, reach + 1, n))

    return coords, 10 ** rng.uniform(-decades, decades, coords.shape[1]), vector


def precise(x):
    return list(map(mp.ldexp, *(part.tolist() for part in x.split())))


def real(fraction):
    return mp.mpf(fraction.numerator) / fraction.denominator


def assert_within_rounding(T, v, exact):
    errors = [abs(a / b - 1) for a, b in zip(precise(T.ratios(v)), exact, strict=True)]
    assert max(errors) <= T.rounding < 2e-13


def symmetric_product(T, x):
    """T x^(m-1), as the gradient of T x^m over m."""
    product = [0] * N
    for entry, value in zip(T.coords.T.tolist(), T.values.tolist(), strict=True):
        counts = Counter(entry)
        orders = math.factorial(T.order) // math.prod(map(math.factorial, counts.values()))
        term = mp.mpf(value) * orders * mp.fprod(x[j] for j in entry)
        for j, count in counts.items():
            product[j] += term * count / T.order / x[j]
    return product


@pytest.mark.parametrize("p", ["the order", "unequal", "above the order"])
def test_a_rectangular_tensor(case, order, p):
    coords, values, vector = case
    shares = range(1, order + 1) if p == "unequal" else [1] * order
    q = [Fraction(share, sum(shares) + (p == "above the order")) for share in shares]
    A = Tensor(coords, values)
    reduction = Reduction(A, q)
    T, (rows, columns, M, scale) = reduction.operator, reduction.exponents
    assert rows == q[0]
    v = vector(T.n)
    by_index = [columns[j // N] for j in range(T.n)]
    x = [a ** real(M * b) for a, b in zip(precise(v), by_index, strict=True)]
    g, terms, sums = [0] * N, [], [0] * T.n
    for (row, *tail), value in zip(A.coords.T.tolist(), A.values.tolist(), strict=True):
        indices = [k * N + j for k, j in enumerate(tail)] + [T.n - 1] * (sum(q) < 1)
        terms.append((row, indices, mp.ldexp(value, -scale) * mp.fprod(x[j] for j in indices)))
        g[row] += terms[-1][2]
    for row, indices, term in terms:
        for j in indices:
            sums[j] += term * g[row] ** real(rows / (1 - rows))
    assert_within_rounding(T, v, [s / a**M for s, a in zip(sums, precise(v), strict=True)])


@pytest.mark.parametrize("s", [Fraction(1), Fraction(6, 7), Fraction(1, 100)], ids=str)
def test_a_symmetric_tensor(case, order, s):
    coords, values, vector = case
    A, v = Tensor(np.sort(coords, axis=0), values, symmetric=True), vector(N)
    T, p = A._operator if s == 1 else SymmetricForm(A._operator, s / order), real(order / s)
    x = [a ** (T.order / p) for a in precise(v)]
    norm = sum(a**p for a in x) ** real(1 - s)
    product = symmetric_product(A, x)
    assert_within_rounding(T, v, [y * norm / a ** (p - 1) for y, a in zip(product, x, strict=True)])


def test_katzs_equation(case, order):
    coords, values, vector = case
    A, v = Tensor(np.sort(coords, axis=0), values, symmetric=True), vector(N + 1)
    alpha, x = 0.3 / values.max(), precise(v)[1:]
    product = symmetric_product(A, x)
    beta = np.linspace(0.1, 3, N)
    terms = zip(product, beta.tolist(), x, strict=True)
    ratios = [(y * alpha + b) / a ** (order - 1) for y, b, a in terms]
    assert_within_rounding(Damped(A._operator, alpha, Wide(beta)), v, [1, *ratios])
