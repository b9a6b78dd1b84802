"""The transposed Jacobian of T x^(m-1), applied without being formed."""

import numpy as np

from tenrho._kernels.relatives import adjoint, monomials
from tenrho.arrays import ROUNDOFF, Floats
from tenrho.relatives.arithmetic import PLAIN_BITS, bits
from tenrho.tensor.layout import Entries
from tenrho.threads import thread_count
from tenrho.wide import Wide

#: The most parts that a gradient's rows are cut into, each of which has sums of its own.
MOST_PARTS = 8


class Adjoint:
    """One or more entries whose tails are below n. h has a number for each row, and x has n."""

    def __init__(self, entries: Entries, n: int) -> None:
        self.entries, self._n = entries, n
        self._width, slots = entries.tails.shape[1], entries.tails.size
        self._value_bits = bits(Wide(entries.values))
        #: The relative error of gradient, and of a FormGradient; see docs/internals/proofs.md.
        self.rounding = (self._width + 2 * MOST_PARTS + 8) * ROUNDOFF + 2 * (slots * ROUNDOFF) ** 2

    def gradient(self, h: Wide, x: Wide) -> Wide:
        """The gradient of h . T x^(m-1), for positive h and x of any range."""
        sums, top = np.zeros((self._n, 2)), np.zeros(self._n, np.int64)
        fraction, exponent = x.split()
        adjoint.wide_sums(*self.entries, *h.split(), fraction, exponent, sums, top)
        return Wide.of(sums.sum(axis=1) / fraction, top - exponent)

    def monomials(self, h: Wide, x: Wide, values: Wide | None = None) -> Floats:
        """For each entry, h[head] times the product of x over its tail, and times values if given.

        h and x may hold zeros. Plain values must be the entries' own.
        """
        out = np.empty(len(self.entries.values))
        factors, exponents = values or (None, None)
        if exponents is not None or self.bits(h, x) >= PLAIN_BITS:
            h, x = Wide(*h.split()), Wide(*x.split())
        indptr, tails, _ = self.entries
        monomials.monomials(indptr, tails, factors, exponents, *h, *x, out, self._threads())
        return out

    def bits(self, h: Wide, x: Wide) -> float:
        """A bound on the |log2| of every nonzero product of a value, h and x over a tail."""
        return self._value_bits + bits(h) + self._width * bits(x)

    def _threads(self) -> int:
        return thread_count(self.entries.tails.size)
