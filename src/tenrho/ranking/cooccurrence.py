"""The operator of B W B', whose element (i, j) is the weight of the edges that hold i and j."""

import math

import numpy as np
import scipy.sparse
from scipy.sparse import csr_array

from tenrho._kernels.ranking import edge_totals
from tenrho.arrays import ROUNDOFF, Floats, Indices, Mask
from tenrho.hypergraph.edges import Edges
from tenrho.hypergraph.pattern import Pattern, offsets
from tenrho.protocol import Cost
from tenrho.structure.distances import steps_from
from tenrho.tensor import equitable
from tenrho.threads import thread_count
from tenrho.wide import Wide, span

# The edges are cut into at most this many parts, each of which adds into a vector of its own.
_PARTS = 8

# Plain doubles serve while every term and quotient lies within this many bits of 1.
_PLAIN_BITS = 900


class Cooccurrence:
    """Implements protocol.Operator for B W B', or for that less its diagonal.

    The matrix is never formed: time and memory are linear in the total size of the edges.
    """

    order = 2
    symmetric = True

    def __init__(self, n: int, pattern: Pattern, weights: Floats, diagonal: bool) -> None:
        """Without the diagonal, every edge must have two members or more."""
        self.n, self.pattern, self.weights, self.diagonal = n, pattern, weights, diagonal
        self._components: Indices | None = None  # once the partition has found them
        self._longest = int(pattern.sizes().max(initial=1))
        self._weight_bits = _bits(weights) if len(weights) else 0.0
        # A part must have enough pins to pay for clearing its vector and adding it in.
        affordable = len(pattern.members) // (2 * n + 5_000)
        self._parts = 1 << (min(max(affordable, 1), _PARTS).bit_length() - 1)

    @classmethod
    def of(cls, n: int, pattern: Pattern, weights: Floats, diagonal: bool) -> "Cooccurrence":
        """The operator of any edges. It holds those that count, in order of size."""
        sizes = pattern.sizes()
        # NumPy's stable sort is a radix sort for small integers.
        capped = np.minimum(sizes, edge_totals.SHORT_EDGE + 1).astype(np.uint8)
        ranked = np.argsort(capped, kind="stable")[0 if diagonal else (capped == 1).sum() :]
        return cls(n, pattern.take(ranked), weights[ranked], diagonal)

    @property
    def rounding(self) -> float:
        # docs/internals/proofs.md counts these. The squares are compensated sums' second order.
        roundings = min(self._longest, edge_totals.SHORT_EDGE) + _PARTS + 8
        return roundings * ROUNDOFF + 8 * (len(self.pattern.members) * ROUNDOFF) ** 2

    @property
    def cost(self) -> Cost:
        pins = len(self.pattern.members)
        return Cost(2 * pins, 2 * pins)

    def multiply(self, x: Floats) -> Floats:
        return self._product(x, compensated=False)

    def apply(self, x: Floats) -> Floats:
        return self._product(x, compensated=True)

    def ratios(self, x: Wide) -> Wide:
        if x.exponent is None and 2 * _bits(x.mantissa) + self._weight_bits < _PLAIN_BITS:
            product = self.apply(x.mantissa)
            return Wide(np.divide(product, x.mantissa, out=product))
        fraction, power = x.split()
        sums, exponent = np.zeros((self.n, 2)), np.zeros(self.n, np.int64)
        edges = *self.pattern, self.weights, self.diagonal
        edge_totals.wide_product(*edges, fraction, power, sums, exponent)
        return Wide.of((sums[:, 0] + sums[:, 1]) / fraction, exponent - power)

    def _product(self, x: Floats, compensated: bool) -> Floats:
        if not self.pattern.edges:
            return np.zeros(self.n)
        threads = min(thread_count(len(self.pattern.members)), self._parts)
        sums = np.empty((self._parts, self.n, 1 + compensated))
        scratch, out = np.empty((threads, self._longest)), np.empty(self.n)
        edges = *self.pattern, self.weights, self.diagonal
        edge_totals.product(*edges, x, sums, scratch, out, threads)
        return out

    def rates(self, x: Wide) -> csr_array:
        """A pair is an arc each way. A larger edge is a relay, which leads to j as x_j does."""
        u, sizes = x.log(), self.pattern.sizes()
        log_rows, log_weights = self.ratios(x).log() + u, np.log(self.weights)

        pairs = np.flatnonzero(sizes == 2)
        ends = self.pattern.take(pairs).members.reshape(-1, 2)
        others = ends[:, ::-1]
        direct = log_weights[pairs, None] + u[others] - log_rows[ends]

        larger = np.flatnonzero(sizes > 2)
        indptr, members = self.pattern.take(larger)
        relays = np.repeat(np.arange(len(larger), dtype=np.int32), sizes[larger])
        log_totals = np.logaddexp.reduceat(u[members], indptr[:-1])[relays]
        inward = log_weights[larger][relays] + log_totals - log_rows[members]

        logs = np.concatenate([direct.ravel(), inward, u[members] - log_totals])
        sources = np.concatenate([ends.ravel(), members, self.n + relays])
        targets = np.concatenate([others.ravel(), self.n + relays, members])
        # Far from the eigenvector, a member that outweighs the rest of its edge could overflow.
        values = np.exp(np.minimum(logs, 300))
        return csr_array((values, (sources, targets)), shape=(self.n + len(larger),) * 2)

    def split(self, labels: Indices, unsettled: Mask) -> tuple[Indices, Mask]:
        if unsettled.all() and not labels.any():
            self._components = self.pattern.components(self.n)
            return self._components.copy(), ~unsettled
        cut = self._within(labels)
        return Edges(self.n, cut.pattern, cut.weights, self.order).split(labels, unsettled)

    def restrict(
        self, indices: Indices, labels: Indices | None = None, heads: Mask | None = None
    ) -> "Cooccurrence":
        if heads is not None and not heads.all():
            # The solver drops rows only where a block is not its own closure, and a component is.
            raise ValueError("the rows of a symmetric matrix cannot be dropped one by one")
        parts = np.full(self.n, -1, np.int32)
        parts[indices] = 0 if labels is None else labels
        numbers = np.arange(len(indices), dtype=np.int32)
        if not parts.any() and np.array_equal(indices, numbers):
            return self
        places = np.full((self.n, 2), -1, np.int32)
        places[indices, 0], places[:, 1] = numbers, parts
        cut = self._within(parts)
        pattern, kept = cut.pattern.induced(places)
        return Cooccurrence(len(indices), pattern, cut.weights[kept], self.diagonal)

    def _within(self, parts: Indices) -> "Cooccurrence":
        """Each edge cut into its members of one part. Those of a negative part may be left out."""
        if self._components is not None and np.array_equal(parts[self._components], parts):
            return self
        indptr, members = self.pattern
        pins = np.flatnonzero((parts >= 0)[members])
        keys = (indptr.searchsorted(pins, "right") - 1) << 32 | parts[members[pins]]
        ranked = np.argsort(keys, kind="stable")
        pieces, sizes = np.unique(keys[ranked], return_counts=True)
        pattern = Pattern(offsets(sizes), members[pins[ranked]])
        return self.of(self.n, pattern, self.weights[pieces >> 32], self.diagonal)

    def closure(self, block: Indices) -> Indices:
        levels = np.full(self.n, -1, np.int32)
        levels[block] = 0
        if len(self.pattern.inside(levels + 1)) < self.pattern.edges:
            B = self._incidence()
            graph = scipy.sparse.block_array([[None, B], [B.T, None]], format="csr")
            steps = steps_from(graph, block)[: self.n]
            levels[steps < np.inf] = steps[steps < np.inf] // 2
        return levels

    def equitable_classes(self) -> Indices | None:
        """A partition that is equitable from nodes to edges, and back, is so for the product."""
        return equitable.classes_of_nodes(*self.pattern, self.weights, self.n)

    def empty_column(self) -> int:
        # The radius is 0 only where there is no edge.
        return 0

    def representation(self) -> csr_array:
        B = self._incidence()
        matrix = csr_array(B.multiply(self.weights) @ B.T)
        if not self.diagonal:
            matrix = csr_array(scipy.sparse.triu(matrix, 1) + scipy.sparse.tril(matrix, -1))
        matrix.sum_duplicates()
        return matrix

    majorization = representation

    def _incidence(self) -> csr_array:
        return self.pattern.matrix(self.n, np.ones(len(self.pattern.members))).T.tocsr()


def _bits(positive: Floats) -> float:
    """How far the numbers reach from 1, in powers of two."""
    return max(abs(math.log2(extreme)) for extreme in span(positive))
