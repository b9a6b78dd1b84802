"""The singular value of a symmetric tensor with one p, whose modes all have the same vector.

It is the maximum of T x^m over |x|_p = 1, so T's own operator serves and no permutation is listed.
docs/internals/proofs.md derives it.
"""

from fractions import Fraction

import numpy as np
from scipy.sparse import block_array, csr_array

from tenrho.arrays import HUGE, ROUNDOFF, Floats, Indices
from tenrho.protocol import Cost, Operator
from tenrho.relatives.arithmetic import (
    normalised_exponential,
    power,
    scaled_rows,
    times,
    total,
    two_doubles,
)
from tenrho.relatives.mode_scores import Dependence, Power
from tenrho.relatives.undirected import Undirected
from tenrho.wide import Wide


class SymmetricReduction:
    """As reduction.Reduction, for a symmetric T and q = 1/p. At p = m, sigma is rho(T)."""

    def __init__(self, T: Operator, q: Fraction) -> None:
        self.operator: Operator = T if q * T.order == 1 else SymmetricForm(T, q)
        self._modes, self._power = T.order, float(q * self.operator.order)

    def bounds(self, lower: float, upper: float) -> tuple[float, float]:
        return lower, upper

    def start(self, vectors: list[Floats]) -> Floats | None:
        x = vectors[0]
        return (x / x.max()) ** min(1 / self._power, HUGE) if self._power and x.any() else None

    def vectors(self, log_v: Floats) -> tuple[Floats, ...]:
        log_x = np.multiply(log_v, self._power, out=log_v.copy(), where=log_v > -np.inf)
        return (normalised_exponential(log_x),) * self._modes

    def dependence(self) -> Dependence:
        return Dependence({0: Power(slice(None), slice(None), self._power)})


class SymmetricForm(Undirected):
    """Its radius is sigma, for s = m/p < 1. The solver's v stands for x, with x^p = v^order.

    The ratios are T's at x, times (sum of x^p / x_i^p)^(1 - s). Empty rows stay out of the sum.
    """

    symmetric = False

    def __init__(self, T: Operator, q: Fraction) -> None:
        self._T, self._q, self._rest = T, q, 1 - q * T.order
        # The solver takes an operator of order 2 to be linear.
        self.n, self.order = T.n, max(T.order, 3)
        self.rounding = 1.01 * (T.rounding + (32 * self.order + 40) * ROUNDOFF)
        self._used = T.ratios(Wide(np.ones(T.n))).mantissa > 0

    @property
    def cost(self) -> Cost:
        work, arcs = self._T.cost
        return Cost(work + 50 * self.n, arcs + 2 * self.n)

    def ratios(self, v: Wide) -> Wide:
        ratios = self._T.ratios(self._x(v))
        if not self._used.any():
            return ratios
        return times(ratios, power(self._shares(v), two_doubles([-self._rest])))

    def multiply(self, v: Floats) -> Floats:
        x = v ** float(self._q * self.order)
        factor = (v[self._used] ** self.order).sum() ** float(self._rest)
        return np.divide(self._T.multiply(x) * x * factor, v, out=np.zeros(self.n), where=v > 0)

    def rates(self, v: Wide) -> csr_array | None:
        """T's, and one more relay for the sum."""
        rates, used = self._T.rates(self._x(v)), np.flatnonzero(self._used)
        if rates is None or not len(used):
            return rates
        states, relay = rates.shape[0], np.zeros_like(used)
        to_relay = np.full(len(used), float(self._rest * self.order))
        inward = csr_array((to_relay, (used, relay)), shape=(states, 1))
        onward = csr_array((self._shares(v).floats()[used], (relay, used)), shape=(1, states))
        own = scaled_rows(rates, np.full(self.n, float(self._q * self.order)))
        return block_array([[own, inward], [onward, None]], format="csr")

    def components(self) -> Indices:
        return np.where(self._used, self._used.argmax(), np.arange(self.n)).astype(np.int32)

    def induced(self, indices: Indices) -> "SymmetricForm":
        return SymmetricForm(self._T.restrict(indices), self._q)

    def equitable_classes(self) -> Indices | None:
        return self._T.equitable_classes()

    def _x(self, v: Wide) -> Wide:
        return power(v, two_doubles([self._q * self.order]))

    def _shares(self, v: Wide) -> Wide:
        fraction, exponent = power(v, two_doubles([Fraction(self.order)])).split()
        whole, scale = total(Wide(fraction, exponent).take(self._used))
        return Wide.of(fraction / whole, exponent - scale)
