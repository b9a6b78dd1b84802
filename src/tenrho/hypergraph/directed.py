"""A directed hypergraph as a plain Tensor."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tenrho.arrays import Floats
from tenrho.float_mode import exact_floats
from tenrho.hypergraph.labels import Labels, as_nodes, number_edges
from tenrho.hypergraph.pattern import Pattern, offsets
from tenrho.hypergraph.weights import listed_weights
from tenrho.tensor import Tensor
from tenrho.tensor.coordinates import MAX_ORDER

#: The most indices, over all entries. A few wide edges can ask for far more than they hold.
MAX_INDICES = 10**9


class DirectedTensor(Tensor):
    """An edge with tail U and head V gives each j in V the entry T[j, U, j, ..., j] = w / |V|.

    So the ratio of j gains (w / |V|) times the product of x_u / x_j over U, and a node scores by
    the edges into it. An edge with an empty side adds nothing.
    """

    __slots__ = ("_sides",)

    @exact_floats()
    def __init__(self, tails: Pattern, heads: Pattern, weights: Floats, nodes: Labels) -> None:
        if not len(nodes):
            raise ValueError("the directed hypergraph has no nodes (n = 0)")
        super().__init__(*_entries(tails, heads, weights), len(nodes), nodes=as_nodes(nodes))
        self._sides = tails, heads, weights, nodes

    @classmethod
    def _of(cls, *fields: Any) -> Tensor:
        """Entries alone, such as an induced tensor's, have no tails and heads."""
        return Tensor._of(*fields)

    def reversed(self) -> "DirectedTensor":
        """The tensor in which the head and the tail of each edge have changed places."""
        tails, heads, weights, nodes = self._sides
        return DirectedTensor(heads, tails, weights, nodes)

    def with_values(self, values: ArrayLike | Iterable[float] | Mapping[Any, float]) -> Tensor:
        """As Tensor.with_values. Only at order 2 do the entries tell tails from heads."""
        T = super().with_values(values)
        if T.order > 2:
            return T
        indptr = offsets(np.ones(T.nnz, np.int64))
        heads, tails = (Pattern(indptr, ends) for ends in T.coords.astype(np.int32, order="C"))
        return DirectedTensor(tails, heads, T.values, self._sides[3])

    @exact_floats()
    def without(self, nodes: Iterable[Hashable]) -> "DirectedTensor":
        """As Tensor.without. An edge goes if its tail or its head holds a removed node."""
        tails, heads, weights, labels = self._sides
        kept = self._nodes_left(nodes)
        whole = np.flatnonzero((tails.sizes() > 0) & (heads.sizes() > 0))
        tails, heads, weights = tails.take(whole), heads.take(whole), weights[whole]
        edges = np.intersect1d(tails.among(kept)[1], heads.among(kept)[1], assume_unique=True)
        tails, heads = (side.take(edges).among(kept)[0] for side in (tails, heads))
        return DirectedTensor(tails, heads, weights[edges], tuple(compress(as_nodes(labels), kept)))

    def __reduce__(self) -> tuple[Any, ...]:
        return DirectedTensor, self._sides


def directed_tensor(
    edges: Sequence[Sequence[Collection[Hashable]]], weights: Any, nodes: Iterable[Hashable]
) -> DirectedTensor:
    """Each edge is its tail and its head, as labels. Nodes are numbered as in a Hypergraph."""
    indptr, members, labels = number_edges([side for edge in edges for side in edge], nodes)
    sides = Pattern(indptr, members).canonical(len(labels))
    tails, heads = (sides.take(np.arange(side, sides.edges, 2)) for side in (0, 1))
    return DirectedTensor(tails, heads, listed_weights(weights, len(edges)), labels)


def _entries(tails: Pattern, heads: Pattern, weights: Floats) -> tuple[Any, Floats]:
    kept = np.flatnonzero((tails.sizes() > 0) & (heads.sizes() > 0) & (weights > 0))
    heads = heads.take(kept)
    order, nnz = int(tails.sizes()[kept].max(initial=1)) + 1, len(heads.members)
    if order > MAX_ORDER or order * nnz > MAX_INDICES:
        raise ValueError(
            f"a tail of {order - 1:,} nodes and {nnz:,} nodes in all the heads are past the limits "
            f"of {MAX_ORDER - 1} nodes in a tail and {MAX_INDICES:,} indices; drop the large edges"
        )
    edge = np.repeat(kept, heads.sizes())
    starts, sizes = tails.indptr[edge], tails.sizes()[edge]
    coords = np.tile(heads.members, (order, 1))
    for place in range(order - 1):
        filled = sizes > place
        coords[place + 1, filled] = tails.members[starts[filled] + place]
    return coords, np.repeat(weights[kept] / heads.sizes(), heads.sizes())
