"""eigenvector_centrality and eigenvector_centrality_numpy."""

from collections.abc import Callable, Hashable
from typing import Any

import networkx as nx
import numpy as np
from scipy.linalg import norm

from tenrho.arrays import Floats
from tenrho.networkx_backend.arguments import (
    Declined,
    check_max_iter,
    node_values,
    number,
    solver_tol,
)
from tenrho.networkx_backend.graph import Adjacency, Converted, matrix_of
from tenrho.networkx_backend.power_limit import power_limit
from tenrho.structure.partition import block_labels


def eigenvector_centrality(
    G: Converted,
    max_iter: int = 100,
    tol: float = 1.0e-6,
    nstart: Any = None,
    weight: Hashable | None = None,
) -> Callable[[], dict[Any, float]]:
    A, tol = _nonempty(G.adjacency(weight or None)), number(tol, "tol")
    if nstart is None:
        start = np.ones(A.n)
    else:
        start = node_values(nstart, A.nodes, "nstart")
        if all(value == 0 for value in dict(nstart).values()):
            raise nx.NetworkXError("initial vector cannot have all zero values")
        if set(nstart.keys()) != set(A.nodes):
            raise Declined("the keys of nstart are not the nodes of the graph")
    check_max_iter(max_iter)
    return lambda: _scores(A, start, tol, max_iter)


def eigenvector_centrality_numpy(
    G: Converted, weight: Hashable | None = None, max_iter: int | None = 50, tol: float = 0
) -> Callable[[], dict[Any, float]]:
    A, tol = _nonempty(G.adjacency(weight)), number(tol, "tol")

    def compute() -> dict[Any, float]:
        if not _is_connected(A):
            raise nx.AmbiguousSolution(
                "`eigenvector_centrality_numpy` does not give consistent results for disconnected "
                "graphs"
            )
        if max_iter is not None and max_iter <= 0:
            raise ValueError(f"max_iter must be positive, not {max_iter}")
        return _scores(A, np.ones(A.n), tol, max_iter)

    return compute


def _nonempty(A: Adjacency) -> Adjacency:
    if not A.n:
        raise nx.NetworkXPointlessConcept("cannot compute centrality for the null graph")
    return A


def _is_connected(A: Adjacency) -> bool:
    """Strongly, if A is directed. For NetworkX an edge of weight 0 connects too."""
    if A.weights.all():
        return not block_labels(A.incoming).any()
    arcs = A.arcs()
    return not block_labels(matrix_of(arcs.row, arcs.col, np.ones(arcs.nnz), A.n)).any()


def _scores(A: Adjacency, start: Floats, tol: float, max_iter: int | None) -> dict[Any, float]:
    M = A.incoming
    x = power_limit(M, start, solver_tol(tol, M))
    x = x / norm(x, check_finite=False)
    # The solver only warns if it stops short. NetworkX raises, if one more step would move x.
    step = M.apply(x)
    change = np.abs(step / norm(step, check_finite=False) - x).sum() if step.any() else 0.0
    if not change <= A.n * max(tol, solver_tol(1, M)):
        raise nx.PowerIterationFailedConvergence(max_iter)
    return A.by_node(x)
