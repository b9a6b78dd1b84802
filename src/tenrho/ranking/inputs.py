"""From what the user passes to the tensor that is ranked."""

from collections.abc import Hashable, Iterator
from numbers import Integral, Real
from operator import itemgetter
from typing import Any

import numpy as np

from tenrho.arrays import Floats
from tenrho.exceptions import warn
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.directed import DirectedTensor
from tenrho.hypergraph.edge_list import EdgeList
from tenrho.hypergraph.pattern import Pattern, offsets
from tenrho.interop.networks import network_of
from tenrho.protocol import TensorBase
from tenrho.tensor import Tensor


def network(G: object, weight: Hashable | None) -> TensorBase:
    """G as a tensor or a hypergraph, with a warning if it is a list that has another reading."""
    if isinstance(G, Iterator):
        G = list(G)
    A = network_of(G, weight)[0]
    if A.n == 0:
        raise ValueError("the hypergraph has no nodes (n = 0)")
    if isinstance(G, list | tuple | set) and isinstance(A, Hypergraph):
        _warn_of_other_reading(list(G))
    return A


def _warn_of_other_reading(rows: list[Any]) -> None:
    if not all(isinstance(row, list | tuple | np.ndarray) for row in rows[:1]):
        return
    if len(rows[0]) == len(rows) > 1 and is_matrix(rows):
        warn(
            "this square list of numbers is read as a list of edges; pass as_tensor(G) if it is a "
            "matrix, or Hypergraph(G) if its rows are edges"
        )
    elif len(rows[0]) == 3 and _ends_in_weights(rows):
        warn(
            "the number that ends each edge is read as a third node; if it is a weight, pass "
            "Hypergraph([e[:2] for e in G], [e[2] for e in G]), and else Hypergraph(G)"
        )


def is_matrix(rows: Any) -> bool:
    """Edges seldom repeat a node, have fractions for labels, or leave a diagonal of zeros."""
    try:
        square = np.array(rows)
    except ValueError:
        return False
    if square.ndim != 2 or square.dtype.kind not in "biuf" or not (square >= 0).all():
        return False
    ascending = np.sort(square)
    repeats = (ascending[:, 1:] == ascending[:, :-1]).any()
    return bool(repeats or (square % 1).any() or not square.diagonal().any())


def _ends_in_weights(rows: list[Any]) -> bool:
    """Whether each row is two labels and then a number, of a kind that no label is."""

    def kind(value: object) -> type:
        return Integral if isinstance(value, Integral) else Real if isinstance(value, Real) else str

    def kinds(place: int) -> set[type]:
        column = list(map(itemgetter(place), rows))
        return set(map(kind, dict(zip(map(type, column), column, strict=True)).values()))

    if kind(rows[0][2]) is str or not set(map(type, rows)) <= {list, tuple}:
        return False
    if set(map(len, rows)) != {3} or str in (last := kinds(2)):
        return False
    labels = kinds(0) | kinds(1)
    return labels == {str} or (Real in last and Real not in labels)


def direction(A: TensorBase, arcs: str | None) -> str | None:
    """Whether A is ranked by the arcs "in" to a node or "out" of it, or None if it has no arcs.

    Row i of a matrix holds the arcs out of i, and so a matrix as it stands is ranked by those.
    """
    if isinstance(A, Hypergraph):
        return None
    if isinstance(A, DirectedTensor) or getattr(A, "_arcs", False):
        return arcs or "in"
    if A.order == 2:
        return arcs or "out"
    if arcs is not None:
        raise ValueError(
            f"arcs= is for matrices and for directed graphs and hypergraphs; this tensor of order "
            f"{A.order} has no arcs, and its first index is the one that scores"
        )
    return None


def oriented(A: TensorBase, arcs: str | None) -> TensorBase:
    """The tensor whose row i holds what i scores by."""
    side = direction(A, arcs)
    if isinstance(A, DirectedTensor):
        return A.reversed() if side == "out" else A
    if side != "in":
        return A
    if not isinstance(A, Tensor):
        raise ValueError(
            "a matrix on Dask cannot be transposed; swap its two indices as it is read"
        )
    return A if A._symmetric else Tensor(A.coords[::-1], A.values, A.n)


def listed_edges(A: TensorBase) -> EdgeList:
    """The edges that edge scores belong to. They include a hypergraph's edges of weight 0."""
    return A._edges if isinstance(A, Hypergraph) else EdgeList(*undirected_edges(A, "node-edge"))


def undirected_edges(A: TensorBase, kind: str) -> tuple[Pattern, Floats]:
    """The edges and their weights. A symmetric matrix has one for each entry [i, j] with i <= j."""
    if isinstance(A, Hypergraph):
        return A._operator.pattern, A._operator.weights
    if isinstance(A, Tensor) and A.order == 2 and A._operator.symmetric:
        coords = A.coords
        upper = coords[0] <= coords[1]
        pairs = coords[:, upper].T.astype(np.int32, order="C")
        pattern = Pattern(offsets(np.full(len(pairs), 2)), pairs.ravel())
        return pattern.canonical(A.n), A.values[upper]
    if not isinstance(A, Tensor):
        fault = "is on Dask"
    elif isinstance(A, DirectedTensor) or A.order == 2:
        fault = "is directed"
    else:
        fault = f"is a tensor of order {A.order}"
    raise ValueError(
        f"kind={kind!r} needs the edges of an undirected graph or hypergraph, but this {fault}; "
        "use kind 'h', 'katz' or 'z', or pass a Hypergraph"
    )
