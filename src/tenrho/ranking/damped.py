"""Katz's equation x^[m-1] = alpha T x^(m-1) + beta, in the form that the solver's steps take."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from tenrho._kernels.ranking import source_terms
from tenrho.arrays import ROUNDOFF, Floats
from tenrho.protocol import Cost, TensorOperator
from tenrho.threads import thread_count
from tenrho.wide import Wide


class Damped:
    """alpha T on the indices from 1, with an entry [i, 0, ..., 0] = beta_i in each of those rows.

    It is a protocol.Map. Index 0 is the source, whose x must be 1 and whose ratio is 1. So x solves
    Katz's equation where all the ratios are equal. Where beta is 0, T's row must have an entry.
    """

    symmetric = False

    def __init__(self, T: TensorOperator, alpha: float, beta: Wide) -> None:
        self.T, self.alpha, self.beta = T, alpha, beta
        self.n, self.order = T.n + 1, T.order

    @classmethod
    def of(cls, T: TensorOperator, alpha: float, beta: Floats) -> "Damped":
        """With beta over the power of two that brings it under 2, so that x = 1 is a fair start."""
        fraction, exponent = Wide(beta).split()
        return cls(T, alpha, Wide(fraction, exponent - exponent[beta.argmax()] + 1))

    @property
    def rounding(self) -> float:
        # docs/internals/proofs.md counts these.
        return max(self.T.rounding, (self.order / 500 + 8) * ROUNDOFF) * 1.01 + 3 * ROUNDOFF

    @property
    def cost(self) -> Cost:
        work, arcs = self.T.cost
        return Cost(work + 20 * self.n, arcs + self.n)

    def multiply(self, x: Floats) -> Floats:
        source = x[0] ** (self.order - 1)
        return np.append(source, self.alpha * self.T.multiply(x[1:]) + source * self.beta.floats())

    def ratios(self, x: Wide) -> Wide:
        x = x.take(slice(1, None))
        ratios, exponent = self._damped(self.T.ratios(x), x)
        return Wide.of(np.append(1.0, ratios), np.append(0, exponent))

    def _damped(self, undamped: Wide, x: Wide) -> tuple[Floats, NDArray[np.int64]]:
        (ratios, exponent), threads = undamped.split(), thread_count(10 * self.n)
        beta, power = self.beta.split(), self.order - 1
        source_terms.damp(ratios, exponent, self.alpha, *x.split(), *beta, power, threads)
        return ratios, exponent

    def rates(self, x: Wide) -> csr_array | None:
        """T's rates times T's share of each row, and an arc to the source for the rest."""
        x, n, power = x.take(slice(1, None)), self.T.n, self.order - 1
        if (Q := self.T.rates(x)) is None:
            return None
        undamped = self.T.ratios(x)
        log_ratios, shares = Wide(*self._damped(undamped, x)).log(), np.ones(Q.shape[0])
        shares[:n] = np.exp(Wide(np.array([self.alpha])).log() + undamped.log() - log_ratios)
        to_source = power * np.exp(self.beta.log() - power * x.log() - log_ratios)
        # Adding two matrices would drop the rates that underflow, which must stay.
        values = np.insert(Q.data * shares.repeat(np.diff(Q.indptr)), Q.indptr[:n], to_source)
        columns = np.insert(Q.indices + 1, Q.indptr[:n], 0)
        indptr = np.append(0, Q.indptr + np.arange(len(Q.indptr), dtype=np.int64).clip(max=n))
        offsets = indptr.astype(np.int32) if indptr[-1] < 2**31 else indptr
        return csr_array((values, columns, offsets), shape=(len(indptr) - 1,) * 2)
