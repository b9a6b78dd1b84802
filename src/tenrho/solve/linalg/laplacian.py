"""The regularised Laplacian e + L of the log Jacobian."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from tenrho._kernels.solve import laplacian as kernel
from tenrho._kernels.solve import levels
from tenrho.arrays import Floats, Indices
from tenrho.solve.linalg.factor import Arcs
from tenrho.solve.linalg.iterative import Map
from tenrho.threads import thread_count

# A rate under this share of its state's regularisation cannot matter, and is dropped.
_NEGLIGIBLE = 1e-6

_NO_ARCS = np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0)


def arcs_of(rates: csr_array) -> Arcs:
    return rates.indptr.astype(np.int64), rates.indices.astype(np.int32, copy=False), rates.data


class Relayed:
    """e + L on the first n states of some rates, with the relays solved for. It copies no arc."""

    def __init__(self, rates: csr_array, n: int) -> None:
        self.n, self._states, self._threads = n, rates.shape[0], thread_count(2 * rates.nnz)
        self.arcs = arcs_of(rates)
        #: e at every state. Relays have none, but a Laplacian needs some.
        self.regularisation = np.full(self._states, 1e-30)
        #: The rate at which the walk leaves each state.
        self.totals, self._scratch = np.empty((2, self._states))
        kernel.totals(*self.arcs, self.totals, self._threads)
        self.fastest = float(self.totals[:n].max())

    def diagonal(self) -> Floats:
        return (self.totals + self.regularisation)[: self.n]

    def deflated(self, weights: Floats, column: Floats, pin: int, z: Floats) -> Floats:
        """weights ((e + L) z + z[pin] column)."""
        out, given = np.empty(self.n), (self.regularisation, self.totals, z, self._scratch)
        kernel.apply(*self.arcs, *given, weights, column, z[pin], out, self._threads)
        return out

    def apply(self, z: Floats) -> Floats:
        out, given = np.empty(self.n), (self.regularisation, self.totals, z, self._scratch)
        kernel.apply(*self.arcs, *given, None, None, 0, out, self._threads)
        return out

    def inverse(self, invert: Callable[["Laplacian"], Map], e: Floats) -> Map:
        """What invert gives for e + L with its relays, as a map on the first n states.

        The states go in breadth-first order, which keeps neighbours near each other in memory.
        """
        order, place = levels.breadth_first(*self.arcs[:2])[0], np.empty(self._states, np.int32)
        place[order] = np.arange(self._states, dtype=np.int32)
        inverse = invert(
            Laplacian(self.arcs, place, np.append(e, self.regularisation[self.n :])[order])
        )
        first, count = place[: self.n], self._states - self.n
        return lambda b: inverse((np.append(b, np.zeros(count)) if count else b)[order])[first]


class Laplacian:
    """The equations e_i z_i + sum_j rate_ij (z_i - z_j) = b_i, with a positive regularisation e.

    Holding e, and not a diagonal from which it would cancel, keeps a tiny one exact.
    """

    def __init__(
        self,
        arcs: Arcs,
        labels: Indices,
        regularisation: Floats,
        weights: Floats | None = None,
        more: tuple[Indices, Indices, Floats] = _NO_ARCS,
    ) -> None:
        """From some arcs, whose states get new labels and whose rows get weights.

        States with one label merge, and those with -1 are dropped. more lists further arcs, by
        their sources, targets and rates.
        """
        self.n, self.regularisation = len(regularisation), regularisation
        self.indptr, room = np.zeros(self.n + 1, np.int64), len(arcs[2]) + len(more[2])
        columns, merged = np.empty(room, np.int32), np.empty(room)
        total, self.strongest = np.zeros((2, self.n))
        weights = np.ones(len(labels)) if weights is None else weights
        out = self.indptr, columns, merged, total, self.strongest
        given = *arcs, labels, weights, *more, _NEGLIGIBLE * regularisation
        kernel.assemble(*given, *out)
        self.target, self.rates = columns[: self.indptr[-1]], merged[: self.indptr[-1]]
        self.arcs, self.diagonal = (self.indptr, self.target, self.rates), regularisation + total

    def matrix(self) -> csr_array:
        return csr_array((self.rates, self.target, self.indptr), shape=(self.n, self.n))

    def apply(self, z: Floats) -> Floats:
        """The left-hand sides."""
        out, given = np.empty(self.n), (self.regularisation, self.diagonal, z)
        kernel.apply(*self.arcs, *given, None, None, None, 0, out, thread_count(len(self.rates)))
        return out

    def relaxed(self, b: Floats, z: Floats | None = None) -> Floats:
        """z, or zeros, improved in place by Gauss-Seidel in both directions."""
        z = np.zeros(self.n) if z is None else z
        for backwards in False, True:
            kernel.relax(*self.arcs, self.diagonal, b, z, backwards)
        return z
