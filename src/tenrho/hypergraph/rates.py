"""The Jacobian of a hypergraph's log ratios, as the rates of a random walk.

Draw one of an edge's r-tuples with probability proportional to its product of x, and let N_v
count v in it. Then v's term is proportional to E[N_v], and its derivative in log x_j to
E[N_v N_j]. The rate from v to j is that derivative over the sum of v's terms.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from tenrho._kernels.graph.transpose import transpose
from tenrho._kernels.hypergraph import arcs
from tenrho.arrays import Indices, Offsets
from tenrho.hypergraph.product import Product
from tenrho.hypergraph.terms import Terms
from tenrho.threads import thread_count
from tenrho.wide import Wide

# Edges up to this size get an exact arc for each pair of members. A larger one gets a relay, which
# is exact for a full edge, and near enough for a short one that Newton's method barely slows.
_PAIRS = 4


class EdgeRates:
    """The pattern of the rates, which is found once, and their values at any x.

    An arc's derivative lies in a slot: one of the product's, or of the marked terms after them.
    """

    def __init__(self, product: Product) -> None:
        self._product, terms, n = product, product.terms, product.n
        product.remember_slots()
        self._small = terms.edges_below(_PAIRS + 1)
        self._large = terms.pattern.between(self._small, terms.pattern.edges)
        #: The small edges of each size from 2, and their terms.
        self._groups = [
            (slice(first, last), Terms(terms.pattern.between(first, last), terms.order))
            for size, first, last in terms.groups()
            if 1 < size <= _PAIRS
        ]
        self._states = n + self._large.edges
        sources, targets, slots = map(np.concatenate, zip(*self._arcs(), strict=True))
        one_row = np.array([0, len(sources)], np.int64)
        self._starts, by_source, _ = transpose(one_row, sources[:, None], n, rows_by_entry=1)
        self._slots, self._places = slots.take(by_source), np.empty_like(targets)
        indptr, columns = np.empty(n + 1, np.int64), np.empty_like(targets)
        seen = np.full(self._states, -1, np.int64)
        arcs.number(self._starts, targets.take(by_source), seen, indptr, columns, self._places)
        # A relay's row lists its members in order.
        self._indptr = np.append(indptr, indptr[-1] + self._large.indptr[1:])
        self._columns = np.append(columns[: indptr[-1]], self._large.members)

    def _arcs(self) -> Iterator[tuple[Indices, Indices, Offsets]]:
        """The sources, targets and slots of the arcs that leave nodes."""
        terms = self._product.terms
        indptr, count = terms.pattern.indptr, terms.pattern.edges
        marked = end = count + indptr[terms.short_edges]
        for edges, group in self._groups:
            members = group.pattern.members.reshape(group.pattern.edges, -1)
            rows, size = members.shape
            for j in range(size - 1):
                for v in range(j + 1, size):
                    # A derivative is the same both ways, and in a full edge it is the term.
                    slots = np.arange(rows)
                    slots = marked + size * slots + v if group.short_edges else edges.start + slots
                    yield members[:, v], members[:, j], slots
                    yield members[:, j], members[:, v], slots
                marked += size * group.short_edges
        short = np.arange(count + indptr[self._small], end)
        full = np.arange(max(self._small, terms.short_edges), count).repeat(terms.order)
        relays = np.arange(self._product.n, self._states, dtype=np.int32)
        yield self._large.members, relays.repeat(self._large.sizes()), np.append(short, full)

    def _marked(self, x: Wide) -> Iterator[Wide]:
        """Marking place j of an edge turns the others' terms into their derivatives in log x_j."""
        weights = self._product.wide_weights()
        for edges, group in self._groups:
            for j in range(group.sizes[0] - 1 if group.short_edges else 0):
                yield group.at(x, weights.take(edges), j).take(slice(group.short_edges, None))

    def rates(self, x: Wide) -> csr_array:
        product, x = self._product, Wide(*x.split())
        rates, pattern = np.zeros(len(self._columns)), product.terms.pattern
        if len(rates):
            slots, threads = product.slots(x), thread_count(len(self._slots))
            terms, exponents = map(np.concatenate, zip(slots, *self._marked(x), strict=True))
            large = terms[self._small :], terms[pattern.edges + pattern.indptr[self._small] :]
            outward = rates[self._indptr[product.n] :]
            arcs.relay(self._large.indptr, product.order, *large, outward, threads)
            listed, sums = (self._starts, self._slots, self._places), product.sums(x, slots)
            arcs.add_rates(*listed, terms, exponents, *sums, self._indptr, rates, threads)
        # SciPy would widen the columns to the type of the offsets.
        offsets = self._indptr.astype(np.int32 if len(rates) < 2**31 else np.int64)
        return csr_array((rates, self._columns.copy(), offsets), shape=(self._states,) * 2)
