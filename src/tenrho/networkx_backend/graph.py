"""A NetworkX graph as matrices. This is what NetworkX keeps in its cache of converted graphs."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import coo_array

from tenrho.arrays import Floats
from tenrho.interop.graphs import NetworkXEdges
from tenrho.networkx_backend.arguments import Declined
from tenrho.protocol import TensorBase
from tenrho.ranking.walks.inputs import walk_of
from tenrho.ranking.walks.walk import Walk
from tenrho.solve.radius import solve
from tenrho.solve.result import Result
from tenrho.tensor import Tensor
from tenrho.tensor.layout import group
from tenrho.tensor.rows import Rows


class Adjacency:
    """A graph's edges with one choice of weights, as they were when this was made.

    Each matrix is built on first use, and then serves all later calls.
    """

    def __init__(self, G: Any, weight: Hashable | None) -> None:
        try:
            edges = NetworkXEdges.of(G, weight)
            edges.check_weights()
        except (TypeError, ValueError) as error:
            raise Declined(str(error)) from None
        if edges.blank:
            raise Declined(f"an edge has None for its attribute {weight!r}")
        with np.errstate(over="ignore"):
            if 2 * edges.weights.sum() == np.inf:
                raise Declined("the weights add up to more than a double can hold")
        self.nodes, self.ends, self.weights = edges.nodes, edges.ends, edges.weights
        self.n, self.directed = len(self.nodes), G.is_directed()

    def arcs(self) -> coo_array:
        """A[source, target], in which an undirected edge goes both ways, and a loop only once.

        Parallel arcs are not yet added up, and arcs of weight 0 are still there.
        """
        (sources, targets), weights = self.ends.T, self.weights
        if not self.directed:
            # With the mirror images first, the rows of a graph whose edges are sorted are sorted.
            weights = np.append(weights * (sources != targets), weights)
            sources, targets = np.append(targets, sources), np.append(sources, targets)
        return coo_array((weights, (sources, targets)), shape=(self.n, self.n))

    @cached_property
    def outgoing(self) -> Rows:
        """The adjacency matrix: row i holds the arcs out of node i."""
        arcs = self.arcs()
        return matrix_of(arcs.row, arcs.col, arcs.data, self.n, None if self.directed else True)

    @cached_property
    def incoming(self) -> Rows:
        """Its transpose: row i holds the arcs into node i, by which NetworkX scores it."""
        if not self.directed:
            return self.outgoing
        return matrix_of(self.ends[:, 1], self.ends[:, 0], self.weights, self.n)

    @cached_property
    def radius(self) -> Result:
        return solve(self.incoming, vector=False)

    @cached_property
    def walk(self) -> Walk:
        return walk_of(as_matrix(self.outgoing))

    def by_node(self, scores: Floats) -> dict[Any, float]:
        return dict(zip(self.nodes, scores.tolist(), strict=True))


def matrix_of(
    rows: Any, columns: Any, values: Floats, n: int, symmetric: bool | None = None
) -> Rows:
    """The operator of an n x n matrix. Entries in one place add up, and zeros are left out."""
    return Rows(group(np.stack([rows, columns]), np.ascontiguousarray(values), n), symmetric)


def as_matrix(M: Rows) -> TensorBase:
    """The operator as the rankings take it, with all that it has already worked out."""
    matrix = Tensor._of(M.entries, (M.n, M.n))
    matrix._rows = M
    return matrix


class Converted:
    """The backend's graph type. It reads its source once for each choice of weights.

    NetworkX hands a graph that was converted with weights to a call that wants none, too.
    """

    __networkx_backend__ = "tenrho"

    def __init__(self, source: Any, weight: Hashable | None) -> None:
        #: The NetworkX graph, and the attribute for which NetworkX has asked to convert it.
        self.source, self.weight = source, weight
        self._read: dict[Hashable | None, Adjacency] = {}

    def adjacency(self, weight: Hashable | None) -> Adjacency:
        if callable(weight) or isinstance(weight, bool) or not isinstance(weight, Hashable):
            raise Declined(f"weight={weight!r} is not the name of an edge attribute")
        if weight not in self._read:
            self._read[weight] = Adjacency(self.source, weight)
        return self._read[weight]

    # NetworkX's decorators ask these before they dispatch.
    def is_directed(self) -> bool:
        return self.source.is_directed()

    def is_multigraph(self) -> bool:
        return self.source.is_multigraph()

    def __reduce__(self) -> tuple[Any, ...]:
        """Become None, which NetworkX takes for an empty place in its cache.

        A pickle or a deep copy of a graph includes its cache. This way the pickle is hardly larger,
        and loads without tenrho.
        """
        return type(None), ()
