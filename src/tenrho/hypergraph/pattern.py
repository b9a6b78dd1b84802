"""Which nodes each edge holds, and what follows from that alone."""

from collections.abc import Iterator
from itertools import chain, combinations
from math import comb
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from tenrho._kernels.graph.transpose import transpose
from tenrho._kernels.hypergraph import incidence
from tenrho.arrays import Floats, Indices, Mask, Offsets

# Longer edges are left to SciPy's sort, since insertion is quadratic.
_INSERTION_SORT = 64

#: The most members, over all edges, that listing subsets may produce.
MAX_SUBSET_MEMBERS = 10**9


def offsets(sizes: NDArray[Any]) -> Offsets:
    """Where each of some consecutive runs starts, and where the last one ends."""
    indptr = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=indptr[1:])
    return indptr


class Pattern(NamedTuple):
    """Edge e holds the nodes members[indptr[e]:indptr[e + 1]]. A place in members is a pin."""

    indptr: Offsets
    members: Indices

    @property
    def edges(self) -> int:
        return len(self.indptr) - 1

    def sizes(self) -> Offsets:
        return np.diff(self.indptr)

    def matrix(self, n: int, values: Floats | NDArray[np.bool_]) -> csr_array:
        """The edges as rows, with a value for each pin."""
        return csr_array((values, self.members, self.indptr), shape=(self.edges, n))

    def canonical(self, n: int) -> "Pattern":
        """Each edge sorted and without repeats. This pattern's arrays are overwritten."""
        if incidence.sort_members(self.indptr, self.members, _INSERTION_SORT):
            return self
        matrix = self.matrix(n, np.ones(len(self.members), np.bool_))
        matrix.sum_duplicates()
        return Pattern(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32))

    def take(self, edges: Offsets) -> "Pattern":
        indptr = offsets(self.indptr[edges + 1] - self.indptr[edges])
        members = np.empty(indptr[-1], np.int32)
        incidence.take_edges(self.indptr, self.members, edges, members)
        return Pattern(indptr, members)

    def pins(self, edges: Offsets) -> Offsets:
        """The places in members of these edges, one edge after another."""
        sizes = self.indptr[edges + 1] - self.indptr[edges]
        starts = offsets(sizes)
        return np.repeat(self.indptr[edges] - starts[:-1], sizes) + np.arange(starts[-1])

    def between(self, first: int, last: int) -> "Pattern":
        """The edges in a range, which share memory with these."""
        indptr = self.indptr[first : last + 1]
        return Pattern(
            indptr - indptr[0] if first else indptr, self.members[indptr[0] : indptr[-1]]
        )

    def inside(self, labels: Indices) -> Offsets:
        """The edges whose members share one label that is not negative."""
        marks = np.empty(self.edges, np.bool_)
        incidence.mark_inside(self.indptr, self.members, labels, marks.view(np.uint8))
        return np.flatnonzero(marks)

    def induced(self, places: Indices) -> tuple["Pattern", Offsets]:
        """Those edges renumbered, and which they are. A node's place is its number and label."""
        kept, indptr = np.empty(self.edges, np.int64), np.empty_like(self.indptr)
        members = np.empty_like(self.members)
        count = incidence.induce(self.indptr, self.members, places, kept, indptr, members)
        indptr, members = indptr[: count + 1], members[: indptr[count]]
        if 2 * len(members) < len(self.members):
            indptr, members = indptr.copy(), members.copy()
        return Pattern(indptr, members), kept[:count]

    def among(self, nodes: Mask) -> tuple["Pattern", Offsets]:
        """As induced, for the marked nodes in their order. No edge may be empty."""
        places = np.zeros((len(nodes), 2), np.int32)
        places[:, 0] = np.cumsum(nodes) - 1
        places[~nodes] = -1
        return self.induced(places)

    def components(self, n: int) -> Indices:
        """The least node of each node's connected component."""
        least = np.empty(n, np.int32)
        incidence.components(self.indptr, self.members, least)
        return least

    def transposed(self, n: int, short_edges: int = 0) -> tuple[Offsets, Offsets]:
        """The edges of each node, as compressed rows.

        In the first short_edges edges, a slot is the number of edges plus the place in members.
        """
        rowptr, slots, _ = transpose(
            self.indptr, self.members[:, None], n, rows_by_entry=short_edges, first_entry=self.edges
        )
        return rowptr, slots

    def by_size(self) -> Iterator[tuple[Offsets, Indices]]:
        """For each size k, the edges that have it and their members as an (edges, k) array."""
        sizes = self.sizes()
        ranked = np.argsort(sizes, kind="stable")
        for edges in np.split(ranked, np.flatnonzero(np.diff(sizes[ranked])) + 1):
            if len(edges):
                yield edges, self.take(edges).members.reshape(len(edges), -1)

    def merged(self, weights: Floats) -> tuple[Offsets, Floats]:
        """The edges that repeat no earlier one, and the total weight of the copies of each.

        Equal edges must list their members in one order. A total that overflows is not finite.
        """
        firsts, sums = self._copies(weights)
        distinct = np.flatnonzero(firsts == np.arange(self.edges))
        with np.errstate(over="ignore", invalid="ignore"):
            return distinct, sums[distinct, 0] + sums[distinct, 1]

    def first_copies(self) -> Offsets:
        """For each edge, the first edge that has the same members in the same order."""
        return self._copies(np.zeros(self.edges))[0]

    def _copies(self, weights: Floats) -> tuple[Offsets, Floats]:
        table = np.full(1 << (3 * self.edges // 2).bit_length(), -1, np.int64)
        keys, sums = np.empty(self.edges, np.uint64), np.zeros((self.edges, 2))
        firsts = np.empty(self.edges, np.int64)
        incidence.merge_equal(self.indptr, self.members, weights, keys, table, sums, firsts)
        return firsts, sums

    def subsets(self, k: int, by_pin: NDArray[Any]) -> tuple[NDArray[Any], Offsets]:
        """The values of by_pin in every k-subset of every edge, and the edge of each subset."""
        groups = [(edges, rows) for edges, rows in self.by_size() if rows.shape[1] >= k]
        total = 0
        for edges, rows in groups:
            size = rows.shape[1]
            # C(size, j) >= 2^j up to the middle, so capping j spares a huge exact binomial.
            total += len(edges) * comb(size, min(k, size - k, 64))
            if total * k > MAX_SUBSET_MEMBERS:
                raise ValueError(
                    f"the {k}-subsets of the edges of up to {size:,} nodes would hold more than "
                    f"{MAX_SUBSET_MEMBERS:,} members; drop the large edges, or use subsets=False"
                )
        values, sources = [by_pin[:0]], [np.empty(0, np.int64)]
        for edges, rows in groups:
            places = np.fromiter(chain.from_iterable(combinations(range(rows.shape[1]), k)), "i4")
            values.append(by_pin[self.pins(edges)].reshape(rows.shape)[:, places].ravel())
            sources.append(np.repeat(edges, len(places) // k))
        return np.concatenate(values), np.concatenate(sources)
