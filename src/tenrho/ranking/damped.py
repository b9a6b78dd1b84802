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

    Index 0 is the source, whose x must be 1 and whose ratio is the target. With a target of 1, x
    solves Katz's equation where all the ratios are equal. The members are those of
    protocol.Operator that an iteration uses. Where beta is 0, the row of T must have an entry.
    """

    symmetric = False

    def __init__(self, T: TensorOperator, alpha: float, beta: Wide, target: float) -> None:
        self.T, self.alpha, self.beta, self.target = T, alpha, beta, target
        self.n, self.order = T.n + 1, T.order

    @property
    def rounding(self) -> float:
        # docs/internals/proofs.md counts these.
        return max(self.T.rounding, (self.order / 500 + 8) * ROUNDOFF) * 1.01 + 3 * ROUNDOFF

    @property
    def cost(self) -> Cost:
        work, arcs = self.T.cost
        return Cost(work + 20 * self.n, arcs + self.n)

    def ratios(self, x: Wide) -> Wide:
        x = x.take(slice(1, None))
        ratios, exponent = self._damped(self.T.ratios(x), x)
        return Wide.of(np.append(self.target, ratios), np.append(0, exponent))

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
        shares[:n] = np.exp(np.log(self.alpha) + undamped.log() - log_ratios)
        to_source = power * np.exp(self.beta.log() - power * x.log() - log_ratios)
        # Adding two matrices would drop the rates that underflow, which must stay.
        values = np.insert(Q.data * shares.repeat(np.diff(Q.indptr)), Q.indptr[:n], to_source)
        columns = np.insert(Q.indices + 1, Q.indptr[:n], 0)
        indptr = np.append(0, Q.indptr + np.arange(len(Q.indptr), dtype=np.int64).clip(max=n))
        offsets = indptr.astype(np.int32) if indptr[-1] < 2**31 else indptr
        return csr_array((values, columns, offsets), shape=(len(indptr) - 1,) * 2)
