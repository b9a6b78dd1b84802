"""The random walk of a tensor at its Perron vector, as a matrix whose Perron vector is stationary.

From index i the walk picks an entry of row i by its share of that row of T x^(m-1), and then one
of the places in its tail. The matrix is the transpose of these steps.
"""

from functools import cached_property, partial

import numpy as np
from scipy.sparse import csr_array

from tenrho._kernels.relatives import arcs
from tenrho.arrays import ROUNDOFF, Floats, Indices, Mask
from tenrho.protocol import Cost
from tenrho.relatives.adjoint import Adjoint
from tenrho.relatives.arithmetic import PLAIN_BITS, bits, times
from tenrho.tensor.layout import Entries, group
from tenrho.tensor.rows import Rows
from tenrho.threads import thread_count
from tenrho.wide import Wide

# The sums of 2^15 states take a quarter of the L2 cache.
_LONGEST_SHIFT = 15

# Up to this many terms, a sum needs no compensation.
_SHORT_SUM = 128


class EntryWalk:
    """Implements protocol.Operator, on a weakly irreducible block of two or more ascending indices.

    A step has the probability h[head] value prod x[tail], where h and x are 0 outside the block.
    The solver's v stands for the mass v^(order - 1). The order is 2 only where T's is, so that the
    solver takes the same kind of steps as it did for T.
    """

    symmetric = False

    def __init__(self, T: Rows, block: Indices, h: Wide, x: Wide, rounding: float = 0.0) -> None:
        """rounding is the relative error of h."""
        self._T, self._block, self.n, self.order = T, block, len(block), min(T.order, 3)
        self._h, self._x = (h, x) if self.n == T.n else (h.take(block), x.take(block))
        whole = Adjoint(T.entries, T.n)
        self._step_bits = whole.bits(h, x)
        self._arcs = _SortedArcs(T.entries, whole.monomials(h, x, Wide(T.values)), block)
        self.cost = Cost(self._arcs.count, self._arcs.count)
        self.rounding = rounding + whole.rounding + (_SHORT_SUM + 8) * ROUNDOFF

    def multiply(self, v: Floats) -> Floats:
        return self._arcs.product(v ** (self.order - 1))

    def ratios(self, v: Wide) -> Wide:
        if self._step_bits + 2 * (self.order - 1) * bits(v) < PLAIN_BITS:
            mass = v.mantissa ** (self.order - 1)
            return Wide(np.divide(self._arcs.product(mass), mass, out=mass))
        (p, i), (q, j) = self._arriving(v).split(), self._mass(v).split()
        return Wide.of(p / q, i - j)

    def rates(self, v: Wide) -> csr_array:
        _, tails, values = self._adjoint.entries
        heads = self._heads()
        flows = np.log(values) + self._x.log()[tails].sum(axis=1)
        flows += times(self._mass(v), self._h).log()[heads]
        shares = np.exp(flows[:, None] - self._arriving(v).log()[tails])
        ends = tails.ravel(), heads.repeat(tails.shape[1])
        return csr_array((shares.ravel() * (self.order - 1), ends), shape=(self.n, self.n))

    def split(self, labels: Indices, unsettled: Mask) -> tuple[Indices, Mask]:
        return np.zeros(self.n, np.int32), np.zeros(self.n, np.bool_)

    def restrict(
        self, indices: Indices, labels: Indices | None = None, heads: Mask | None = None
    ) -> "EntryWalk | Rows":
        uncut = heads is None and (labels is None or labels.min() == labels.max())
        if uncut and len(indices) == self.n and (np.diff(indices) > 0).all():
            return self
        return self._formed.restrict(indices, labels, heads)

    def closure(self, block: Indices) -> Indices:
        return self._formed.closure(block)

    def equitable_classes(self) -> None:
        """The steps were rounded, so that equal ones may not be so in truth."""

    def empty_column(self) -> int:
        return self._formed.empty_column()

    @cached_property
    def _adjoint(self) -> Adjoint:
        """The block's own entries, for Newton's method and for steps that may have underflowed."""
        return Adjoint(self._T.restrict(self._block).entries, self.n)

    @cached_property
    def _formed(self) -> Rows:
        """The matrix in rows, for the rare call that needs a part of it."""
        _, tails, values = self._adjoint.entries
        steps, width = self._adjoint.monomials(self._h, self._x, Wide(values)), tails.shape[1]
        coords = np.stack([tails.ravel(), *[self._heads().repeat(width)] * (self.order - 1)])
        return Rows(group(coords, steps.repeat(width), self.n))

    def _mass(self, v: Wide) -> Wide:
        return v if self.order == 2 else times(v, v)

    def _arriving(self, v: Wide) -> Wide:
        return times(self._x, self._adjoint.gradient(times(self._mass(v), self._h), self._x))

    def _heads(self) -> Indices:
        return np.repeat(np.arange(self.n, dtype=np.int32), np.diff(self._adjoint.entries.indptr))


class _SortedArcs:
    """The arcs of the entries with a positive step, in 12 bytes each, blocked for the cache."""

    def __init__(self, entries: Entries, steps: Floats, block: Indices) -> None:
        (indptr, tails, _), n, states = entries, len(block), None
        if n < len(indptr) - 1:
            states = np.empty(len(indptr) - 1, np.int32)
            states[block] = np.arange(n)
        # There are 16 spans or more, to share among the threads.
        self._shift = min(max(n.bit_length() - 5, 0), _LONGEST_SHIFT)
        spans, threads = ((n - 1) >> self._shift) + 1, thread_count(tails.size)
        sort = partial(arcs.sort, indptr, tails, steps, block, states, self._shift)
        counts = np.zeros((spans, spans), np.int64)
        sort(counts, None, None, threads)
        starts = np.append(0, counts.T.cumsum())
        self.count = int(starts[-1])
        self._sorted = starts, np.empty(self.count, np.uint32), np.empty(self.count)
        sort(starts[:-1].reshape(spans, spans).T.copy(), *self._sorted[1:], threads)
        self._n, self._has_hub = n, np.zeros(spans, np.bool_)
        self._has_hub[np.flatnonzero(self.product(None) > _SHORT_SUM) >> self._shift] = True

    def product(self, x: Floats | None) -> Floats:
        """What arrives at each state from x. None counts the arcs that do."""
        room, out = np.empty((thread_count(self.count), 1 << self._shift)), np.empty(self._n)
        arcs.product(self._shift, *self._sorted, self._has_hub, x, room, out)
        return out
