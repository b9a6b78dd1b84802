"""A x^(r-1) for a hypergraph: the terms of the edges, summed at each node."""

import math

import numpy as np

from tenrho._kernels import edge_sums
from tenrho.arrays import ROUNDOFF, Floats
from tenrho.hypergraph.pattern import Pattern
from tenrho.hypergraph.terms import Terms, unit_terms
from tenrho.threads import team
from tenrho.wide import Wide

# Plain doubles serve while every intermediate lies within this many bits of 1.
_PLAIN_BITS = 900

# A zero of x stands in as 2 to this power: it cancels from its own row, and vanishes elsewhere.
_ZERO_EXPONENT = -(2**40)


class Product:
    """The edges in order of size, and the slots of each node's terms. Built once, then read."""

    def __init__(self, n: int, order: int, pattern: Pattern, weights: Floats) -> None:
        sizes = pattern.sizes()
        if (sizes[1:] < sizes[:-1]).any():
            # NumPy's stable sort is a radix sort for 16 bits or fewer.
            ranked = np.argsort(sizes.astype(np.min_scalar_type(order)), kind="stable")
            pattern, weights = pattern.take(ranked), weights[ranked]
        self.order = order
        self.terms = Terms(pattern, order)
        self.rowptr, self.slots = pattern.transposed(n, self.terms.short_edges)
        # The errors of a term, its unit, the sum and the power, as docs/hypergraphs.md counts them.
        roundings = self.terms.roundings() * (2 if self.terms.short_edges else 1) + order + 20
        longest = float(np.diff(self.rowptr).max(initial=0))
        self.rounding = 1.01 * (roundings + longest**2 * ROUNDOFF) * ROUNDOFF

        self._given_weights = weights
        self._units = unit_terms(self.terms.sizes, order)
        self._wide_weights: Wide | None = None

        extremes = weights.min(initial=1.0), weights.max(initial=1.0)
        self._spare_bits = _PLAIN_BITS - max(abs(math.log2(weight)) for weight in extremes)
        if self.terms.short_edges:
            self._spare_bits -= math.inf if self.terms.far_edges else math.lgamma(order + 1) * 1.5
        self._plain_weights = Wide(weights)
        if self.terms.short_edges and self._spare_bits > 0:
            self._plain_weights = Wide(self.wide_weights().floats())

    def wide_weights(self) -> Wide:
        """Each weight over its edge's term at x = 1, so that row sums are weighted degrees."""
        if self._wide_weights is None:
            group = np.repeat(np.arange(len(self.terms.sizes)), np.diff(self.terms.bounds))
            unit, unit_exponent = self._units.take(group).split()
            fraction, exponent = Wide(self._given_weights).split()
            self._wide_weights = Wide(*Wide(fraction / unit, exponent - unit_exponent).split())
        return self._wide_weights

    def apply(self, x: Floats) -> Floats:
        if not len(self.slots):
            return np.zeros(len(x))
        sizes = np.abs(x)
        if self._is_plain(float(sizes.min()), float(sizes.max())):
            return self._quotients(Wide(x), 1).mantissa
        fraction, exponent = Wide(x).split()
        zeros = x == 0
        fraction[zeros], exponent[zeros] = 0.5, _ZERO_EXPONENT
        return self._quotients(Wide(fraction, exponent), 1).floats()

    def ratios(self, x: Wide) -> Wide:
        if not len(self.slots):
            return Wide(np.zeros(len(x.mantissa)))
        return Wide.of(*self._quotients(self._prepared(x), self.order))

    def _prepared(self, x: Wide) -> Wide:
        """x times a power of two, which no ratio notices: plain if that is safe, else split."""
        if x.exponent is None:
            least, most = float(x.mantissa.min()), float(x.mantissa.max())
            scale = 2.0 ** min(-round((math.log2(least) + math.log2(most)) / 2), 1000)
            if self._is_plain(least * scale, most * scale):
                return Wide(x.mantissa * scale)
        return Wide(*x.split())

    def _is_plain(self, least: float, most: float) -> bool:
        bits = max(-math.log2(least), math.log2(most)) if least else math.inf
        return 2 * self.order * bits < self._spare_bits

    def sums(self, terms: Wide) -> Wide:
        """The sum of each node's terms, which are split."""
        return self._divided_sums(terms, Wide(*Wide(np.ones(len(self.rowptr) - 1)).split()), 1)

    def _quotients(self, x: Wide, power: int) -> Wide:
        weights = self._plain_weights if x.exponent is None else self.wide_weights()
        return self._divided_sums(self.terms.at(x, weights), x, power)

    def _divided_sums(self, terms: Wide, x: Wide, power: int) -> Wide:
        """The sum of each node's terms, over a power of its x."""
        n, threads = len(x.mantissa), team(len(self.slots))
        rows, out = (self.rowptr, self.slots), np.empty(n)
        if x.exponent is None:
            edge_sums.quotients(*rows, terms.mantissa, x.mantissa, power, out, threads)
            return Wide(out)
        exponent = np.empty(n, np.int64)
        edge_sums.wide_quotients(*rows, *terms, *x, power, out, exponent, threads)
        return Wide(out, exponent)
