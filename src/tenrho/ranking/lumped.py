"""A matrix that is never formed, on the classes of an equitable partition."""

import numpy as np
from scipy.sparse import csr_array

from tenrho.arrays import Floats, Indices
from tenrho.protocol import Operator
from tenrho.wide import Wide


class Lumped:
    """The first row of each class, at a vector that is constant on the classes.

    The members are those of protocol.Operator that an iteration uses. The ratios are T's own, and
    so is their rounding.
    """

    symmetric = False

    def __init__(self, T: Operator, classes: Indices) -> None:
        """The classes are numbered from 0, without gaps."""
        self._T, self._classes = T, classes
        self._firsts = np.unique(classes, return_index=True)[1]
        self.n, self.order = len(self._firsts), T.order
        self.rounding, self.cost = T.rounding, T.cost

    def multiply(self, x: Floats) -> Floats:
        return self._T.multiply(x[self._classes])[self._firsts]

    def column_sums(self) -> None:
        return None

    def ratios(self, x: Wide) -> Wide:
        return self._T.ratios(x.take(self._classes)).take(self._firsts)

    def rates(self, x: Wide) -> csr_array | None:
        """Those of the first rows, and of the relays that they lead to."""
        if (Q := self._T.rates(x.take(self._classes))) is None:
            return None
        reached = np.unique(Q[self._firsts].indices)
        relays = reached[reached >= self._T.n]
        states = np.empty(Q.shape[0], np.int32)
        states[: self._T.n], states[relays] = self._classes, self.n + np.arange(len(relays))
        kept = Q[np.append(self._firsts, relays)]
        return csr_array((kept.data, states[kept.indices], kept.indptr), shape=(kept.shape[0],) * 2)
