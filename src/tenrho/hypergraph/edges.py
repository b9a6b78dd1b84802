"""The operator of a hypergraph: its adjacency tensor, held as a list of edges."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from tenrho._kernels.hypergraph import incidence
from tenrho.arrays import HUGE, Floats, Indices, Mask, Offsets
from tenrho.hypergraph import matrices
from tenrho.hypergraph.pattern import Pattern
from tenrho.hypergraph.product import Product, rounding
from tenrho.hypergraph.rates import EdgeRates
from tenrho.protocol import Cost
from tenrho.tensor import equitable, rows
from tenrho.tensor.layout import group
from tenrho.wide import Wide


class Edges:
    """Implements protocol.Operator. No edge is empty, repeats a member or has weight 0.

    The entries of an edge use all its nodes and no others. So an induced tensor keeps the edges
    that lie wholly inside, and the blocks are the connected components.
    """

    symmetric = True
    _cut_from: "Edges | None" = None  # whose merged edges these are some of

    def __init__(self, n: int, pattern: Pattern, weights: Floats, order: int | None = None) -> None:
        self.n, self.pattern, self.weights = n, pattern, weights
        self.order = order or int(pattern.sizes().max(initial=2))
        self._built: Product | rows.Rows | None = None
        self._jacobian: EdgeRates | None = None
        self._merged: tuple[Pattern, Floats] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Edges, (self.n, self.pattern, self.weights, self.order)

    @property
    def indptr(self) -> Offsets:
        return self.pattern.indptr

    @property
    def members(self) -> Indices:
        return self.pattern.members

    @property
    def _product(self) -> Product | rows.Rows:
        if self._built is None:
            self._built = self._matrix() or Product(self.n, self.order, *self._by_size())
        return self._built

    def _by_size(self) -> tuple[Pattern, Floats]:
        """The edges in order of size. Short ones are dear to apply, so repeats are merged."""
        pattern, weights = self.pattern, self.weights
        if len(self.members) == self.order * pattern.edges:
            return pattern, weights
        if self._merged is None:
            edges, totals = pattern.merged(weights)
            if not np.isfinite(totals).all():
                edges, totals = np.arange(pattern.edges), weights
            # NumPy's stable sort is a radix sort for 16 bits or fewer.
            sizes = pattern.sizes()[edges].astype(np.min_scalar_type(self.order))
            ranked = np.argsort(sizes, kind="stable")
            self._merged = pattern.take(edges[ranked]), totals[ranked]
        return self._merged

    def _matrix(self) -> rows.Rows | None:
        """The adjacency matrix, if this is a graph whose repeated edges cannot overflow."""
        edges = self.pattern.edges
        if self.order > 2 or not edges or self.weights.max() > HUGE / (2 * edges):
            return None
        ends = self.members[self.indptr[:-1]], self.members[self.indptr[1:] - 1]
        # Both ends of a loop are one entry. Where the edges are sorted, so are the rows.
        values = np.append(self.weights * (ends[0] != ends[1]), self.weights)
        return rows.Rows(group(np.block([[*ends[::-1]], [*ends]]), values, self.n), symmetric=True)

    @cached_property
    def rounding(self) -> float:
        own = rounding(self.order, self.pattern)
        return max(own, rows.rounding(2, self.pattern.edges)) if self.order == 2 else own

    @property
    def cost(self) -> Cost:
        # An edge that falls short of the order needs a series or an integral for each member.
        pins = len(self.members)
        full = pins == self.order * self.pattern.edges
        return Cost(pins * (2 if full else 10 + 2 * min(self.order, 60)), 2 * pins)

    def apply(self, x: Floats) -> Floats:
        return self._product.apply(x)

    def multiply(self, x: Floats) -> Floats:
        return self._product.multiply(x)

    def ratios(self, x: Wide) -> Wide:
        return self._product.ratios(x)

    def rates(self, x: Wide) -> csr_array:
        product = self._product
        if isinstance(product, rows.Rows):
            return product.rates(x)
        if not self.pattern.edges:
            return csr_array((self.n, self.n))
        if self._jacobian is None:
            self._jacobian = EdgeRates(product)
        return self._jacobian.rates(x)

    def split(self, labels: Indices, unsettled: Mask) -> tuple[Indices, Mask]:
        pattern = self._merged[0] if self._merged else self.pattern
        if not unsettled.all() or labels.min() < labels.max():
            pattern = pattern.take(pattern.inside(np.where(unsettled, labels, np.int32(-1))))
        least = pattern.components(self.n)
        # A settled part is named after one of its own indices, as the components are.
        settled = np.flatnonzero(~unsettled)
        name = np.empty(self.n, np.int32)
        name[labels[settled]] = settled
        least[settled] = name[labels[settled]]
        return least, np.zeros(self.n, np.bool_)

    def restrict(
        self, indices: Indices, labels: Indices | None = None, heads: Mask | None = None
    ) -> "Edges":
        if heads is not None and not heads.all():
            # The solver drops rows only where a block is not its own closure, and a component is.
            raise ValueError("a hypergraph's rows cannot be dropped one by one")
        one_part = labels is None or labels.min() == labels.max()
        if len(indices) == self.n and one_part and (indices[1:] > indices[:-1]).all():
            return self
        if self.order == 2:
            return self.induced(indices, labels)
        part = Edges(self.n, *self._by_size(), self.order).induced(indices, labels)
        part._merged, part._cut_from = (part.pattern, part.weights), self._cut_from or self
        return part

    def induced(self, indices: Indices, labels: Indices | None = None) -> "Edges":
        """As restrict, with the edges that stay as they were given."""
        places = np.full((self.n, 2), -1, np.int32)
        places[indices, 0] = np.arange(len(indices), dtype=np.int32)
        places[indices, 1] = 0 if labels is None else labels
        pattern, kept = self.pattern.induced(places)
        return Edges(len(indices), pattern, self.weights[kept], self.order)

    def closure(self, block: Indices) -> Indices:
        if len(block) == self.n:
            return np.zeros(self.n, np.int32)
        levels = np.full(self.n, -1, np.int32)
        levels[block] = 0
        queue = np.empty(self.n, np.int32)
        queue[: len(block)] = block
        uses = self.pattern.transposed(self.n)
        incidence.close(*self.pattern, *uses, self.pattern.sizes(), queue, len(block), levels)
        return levels

    def equitable_classes(self) -> Indices | None:
        # Rounding the sums of repeated edges could have made unequal weights equal.
        if self._cut_from is not None and not self._cut_from._has_exact_sums():
            return None
        return equitable.classes_of_nodes(*self.pattern, self.weights, self.n)

    def _has_exact_sums(self) -> bool:
        """Whether merging the repeated edges rounds no weight."""
        weights, distinct = self.weights, len(self._by_size()[1]) == len(self.weights)
        return bool(distinct or (weights.sum() < 2**53 and not (weights % 1).any()))

    def empty_column(self) -> int:
        # The radius is 0 only where there is no edge.
        return 0

    def representation(self) -> csr_array:
        return matrices.representation(self.n, self.order, self.pattern, self.weights)

    def majorization(self) -> csr_array:
        return matrices.majorization(self.n, self.order, self.pattern, self.weights)
