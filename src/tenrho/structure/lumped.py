"""A tensor on the classes of an equitable partition. Groups that a symmetry ties are one there."""

import numpy as np
from scipy.sparse import csr_array

from tenrho.arrays import Floats, Indices
from tenrho.protocol import Map
from tenrho.wide import Wide


class Lumped:
    """The Map of the first row of each class, at a vector that is constant on the classes.

    The ratios are T's own, and so is their rounding.
    """

    symmetric = False

    def __init__(self, T: Map, classes: Indices) -> None:
        """The classes are numbered from 0, without gaps."""
        self._T, self._classes = T, classes
        self.firsts = np.unique(classes, return_index=True)[1]
        self.n, self.order = len(self.firsts), T.order
        self.rounding, self.cost = T.rounding, T.cost

    def multiply(self, x: Floats) -> Floats:
        return self._T.multiply(x[self._classes])[self.firsts]

    def ratios(self, x: Wide) -> Wide:
        return self._T.ratios(x.take(self._classes)).take(self.firsts)

    def rates(self, x: Wide) -> csr_array | None:
        """Those of the first rows, and of the relays that they lead to."""
        if (Q := self._T.rates(x.take(self._classes))) is None:
            return None
        reached = np.unique(Q[self.firsts].indices)
        relays = reached[reached >= self._T.n]
        states = np.empty(Q.shape[0], np.int32)
        states[: self._T.n], states[relays] = self._classes, self.n + np.arange(len(relays))
        kept = Q[np.append(self.firsts, relays)]
        return csr_array((kept.data, states[kept.indices], kept.indptr), shape=(kept.shape[0],) * 2)
