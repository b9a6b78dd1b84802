"""From what the user passes to a walk, and to the distributions over its nodes."""

import reprlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse

from tenrho._kernels.ranking import run_sums
from tenrho.arrays import Floats, has_default_index, nonnegative_array
from tenrho.exceptions import warn
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.directed import DirectedTensor
from tenrho.hypergraph.pattern import Pattern
from tenrho.interop.tensors import tensor_of
from tenrho.keys import listed_keys
from tenrho.protocol import TensorBase, TensorOperator
from tenrho.ranking.inputs import network
from tenrho.ranking.walks.hyperwalk import DirectedWalk, undirected_walk
from tenrho.ranking.walks.walk import ArcWalk, MatrixWalk, Walk, transposed, within_range
from tenrho.tensor.layout import group
from tenrho.tensor.products import is_scattered
from tenrho.tensor.rows import Rows, sums_by_index
from tenrho.wide import Wide

# Up to this many nodes, what ArcWalk keeps for each fits the cache.
_CACHED_N = 2**16


def walkable(G: object, weight: Hashable | None, caller: str) -> TensorBase:
    """G as a matrix, a graph or a hypergraph. caller names the public function in errors."""
    # centrality asks whether an asymmetric sparse matrix holds incidences. Here it holds arcs.
    square = scipy.sparse.issparse(G) and len(set(getattr(G, "shape", ()))) == 1
    A = tensor_of(G, weight) if square else network(G, weight)
    if A.order > 2 and not isinstance(A, Hypergraph | DirectedTensor):
        raise ValueError(
            f"{caller} needs arcs or edges to follow, and a tensor of order {A.order} has none: "
            f"each of its entries ties one index to {A.order - 1} others at once. centrality ranks "
            "such a tensor; if its entries are groups of nodes, pass them as a Hypergraph"
        )
    return A


def walk_of(A: TensorBase, lazy: bool = False, backwards: bool = False) -> Walk:
    """The walk along the arcs of A, or against them. A[i, j] is the arc from i to j."""
    if isinstance(A, DirectedTensor):
        tails, heads, weights = directed_edges(A)
        return DirectedWalk(A.n, *((heads, tails) if backwards else (tails, heads)), weights, lazy)
    T = A._operator
    if isinstance(A, Hypergraph):
        edges = A._positive_edges
        # A graph is faster as a matrix.
        is_graph = A.order == 2 and edges.member_weights is None
        return (is_graph and _symmetric_walk(T, lazy)) or undirected_walk(A.n, edges, lazy)
    if not isinstance(T, Rows):
        # The matrix is on Dask. If it is small, this brings it to this process.
        T = T.restrict(np.arange(A.n, dtype=np.int32))
    if not isinstance(T, Rows):
        return _remote_walk(T, lazy, backwards)
    if T.symmetric:
        return _symmetric_walk(T, lazy) or ArcWalk(T.entries, lazy)
    if not (A.n > _CACHED_N and is_scattered(T.entries)):
        return ArcWalk(transposed(T.entries) if backwards else T.entries, lazy)
    # Laying out the arcs for sweeps would miss the cache at every arc. The sort and the product
    # of a Tensor work in blocks, and on several threads.
    ends = np.stack([T.tails.ravel(), np.arange(A.n, dtype=np.int32).repeat(np.diff(T.indptr))])
    other = Rows(group(ends, T.values, A.n), symmetric=False)
    out, into = (other, T) if backwards else (T, other)
    degrees = sums_by_index(ends[0 if backwards else 1], T.values, A.n)
    if not within_range(degrees):
        return ArcWalk(out.entries, lazy)
    return MatrixWalk(into, degrees, 2 * other.rounding, lazy, out)


def _symmetric_walk(T: TensorOperator, lazy: bool) -> Walk | None:
    degrees = T.apply(np.ones(T.n))
    return MatrixWalk(T, degrees, T.rounding, lazy, T) if within_range(degrees) else None


def _remote_walk(T: Any, lazy: bool, backwards: bool) -> Walk:
    """The workers make a transposed copy, with each row scaled so that no sum leaves the range."""
    T = T.transposed() if backwards else T
    degrees, exponents = T.ratios(Wide(np.ones(T.n))).split()
    return MatrixWalk(T.transposed(-exponents), degrees, T.rounding, lazy)


def directed_edges(A: DirectedTensor) -> tuple[Pattern, Pattern, Floats]:
    """The tails, heads and weights of the edges that lead from somewhere to somewhere."""
    tails, heads, weights, _ = A._sides
    kept = np.flatnonzero((tails.sizes() > 0) & (heads.sizes() > 0) & (weights > 0))
    return tails.take(kept), heads.take(kept), weights[kept]


def normalised(weights: Floats) -> Floats:
    """Nonnegative weights over their sum, which must not be 0."""
    weights = np.ldexp(weights, -np.frexp(weights.max())[1])
    return weights / run_sums.total(weights)


class Nodes:
    """The labels of the nodes, in which seeds are looked up."""

    def __init__(self, labels: Sequence[Hashable]) -> None:
        self.labels = labels

    @cached_property
    def _places(self) -> dict[Hashable, int]:
        return dict(zip(self.labels, range(len(self.labels)), strict=True))

    def _place(self, key: Any) -> int | None:
        if isinstance(self.labels, range) and type(key) is int:
            return key if key in self.labels else None
        return self._places.get(key)

    def _is_one_label(self, given: Any) -> bool:
        """A tuple lists nodes unless it is itself a node."""
        if not isinstance(given, tuple) or isinstance(self.labels, range):
            return isinstance(given, str | bytes) or not isinstance(given, Iterable)
        try:
            return given in self._places
        except TypeError:  # it cannot be hashed
            return False

    def distribution(self, given: Any, name: str) -> Floats:
        """The distribution that a list of nodes stands for, or a dict or Series of weights.

        None stands for all the nodes. name is the argument's, for errors.
        """
        n = len(self.labels)
        if given is None:
            return np.full(n, 1 / n)
        keys, weights = self._keys_and_weights(given, name)
        places = list(map(self._place, keys))
        if None in places:
            raise ValueError(self._unknown(keys[places.index(None)], name))
        indices, whole = np.array(places, np.int64), np.zeros(n)
        distinct = len(set(places))
        if weights is None:
            if len(places) == n > distinct:
                warn(
                    f"{name} is read as a list of nodes, which it repeats; if it has a weight for "
                    "each node, pass a dict from node to weight"
                )
            weights = np.ones(len(places))
        elif distinct < len(places):
            repeated = self.labels[int(np.bincount(indices).argmax())]
            raise ValueError(f"{name} has more than one weight for the node {repeated!r}")
        if not weights.any():
            fault = "has weights that sum to 0" if keys else "is empty, so its weights sum to 0"
            raise ValueError(f"{name} {fault}; give at least one node a positive weight")
        whole[indices] = normalised(weights) if distinct == len(places) else 1 / distinct
        return whole

    def _keys_and_weights(self, given: Any, name: str) -> tuple[list[Hashable], Floats | None]:
        n, dtype_kind = len(self.labels), getattr(getattr(given, "dtype", None), "kind", None)
        if isinstance(given, Mapping):
            keys, weights = list(given), list(given.values())
        elif hasattr(given, "iloc") and given.ndim == 1 and not _holds_text(given):
            keys, weights = given.index.tolist(), given.to_numpy()
            if dtype_kind in ("i", "u") and has_default_index(given.index) and len(keys) < n:
                warn(
                    f"{name} is read as weights for the nodes in its index, which only counts; if "
                    f"its values are nodes, pass {name}.tolist(), and else {name}.to_dict()"
                )
        elif self._is_one_label(given):
            return [given], None
        else:
            keys = listed_keys(given, name)
            floats = dtype_kind == "f" or any(isinstance(key, float | bool) for key in keys)
            if floats and len(keys) == n and not isinstance(self.labels[0], float):
                raise ValueError(
                    f"{name} must list nodes, but has a number for each node; for weights, pass a "
                    "dict or a Series, such as dict(zip(nodes, weights))"
                )
            return keys, None
        if np.ndim(weights) != 1:
            raise ValueError(f"{name} must have one number for each node that it names")
        return keys, nonnegative_array(weights, name, lambda k: f"the weight of {keys[k]!r}")

    def _unknown(self, key: Hashable, name: str) -> str:
        text = str(key)
        alike = next((label for label in self.labels if str(label) == text), None)
        hint = "" if alike is None else f"; there is a node {alike!r}, of another type"
        return f"{name} names {reprlib.repr(key)}, which is not a node{hint}"


def _holds_text(series: Any) -> bool:
    """Whether a Series lists labels, as a column of names does, and so holds no weights."""
    return len(series) > 0 and isinstance(series.iloc[0], str)
