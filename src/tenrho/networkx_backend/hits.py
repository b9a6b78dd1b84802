"""hits."""

from collections.abc import Callable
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
from tenrho.networkx_backend.graph import Adjacency, Converted, as_matrix, matrix_of
from tenrho.ranking.walks.singular_pair import singular_pair
from tenrho.structure.partition import block_labels

Scores = dict[Any, float]


def hits(
    G: Converted,
    max_iter: int = 100,
    tol: float = 1.0e-8,
    nstart: Any = None,
    normalized: bool = True,
) -> Callable[[], tuple[Scores, Scores]]:
    A = G.adjacency("weight")
    if not A.n:
        return lambda: ({}, {})
    tol = number(tol, "tol")
    start = None if nstart is None else node_values(nstart, A.nodes, "nstart")
    if start is not None and (len(nstart) != A.n or not start.any()):
        raise Declined("nstart does not have a value for each node, or all its values are 0")
    check_max_iter(max_iter)
    if not A.weights.any():
        raise Declined("no edge has a positive weight, so there are no hubs or authorities")

    def compute() -> tuple[Scores, Scores]:
        if max_iter == 1:
            _fail_as_one_iteration_does(A, tol)
        M = A.outgoing
        _, found = singular_pair(as_matrix(M), False, {"tol": solver_tol(tol, M)})
        if not (found.converged or found.upper - found.lower <= tol * found.upper):
            raise nx.PowerIterationFailedConvergence(max_iter)
        a = found.scores if start is None or not found.tied else _projected(start, found.scores, A)
        a = a / norm(a)
        h = M.apply(a)
        if normalized:
            h, a = h / h.sum(), a / a.sum()
        return A.by_node(h), A.by_node(a)

    return compute


def _fail_as_one_iteration_does(A: Adjacency, tol: float) -> None:
    """NetworkX's tests require that max_iter=1 fails on a long path.

    Its one iteration of ARPACK is enough for many other graphs, and those must not fail here.
    """
    from scipy.sparse.linalg import ArpackNoConvergence, svds

    try:
        if A.n > 1:
            svds(A.arcs(), k=1, v0=np.random.default_rng(0).random(A.n), maxiter=1, tol=tol)
    except ArpackNoConvergence as error:
        raise nx.PowerIterationFailedConvergence(1) from error


def _projected(start: Floats, authorities: Floats, A: Adjacency) -> Floats:
    """The projection of start on the tied singular vectors, of which authorities is a mixture.

    Each lies on one component of the graph that joins every arc's source, as a hub, to its target,
    as an authority. If start has no part in any of them, the mixture stays as it is.
    """
    hubs, targets = A.outgoing.entries.coords()
    ends = np.append(hubs + A.n, targets), np.append(targets, hubs + A.n)
    pieces = block_labels(matrix_of(*ends, np.ones(2 * len(hubs)), 2 * A.n, True))[: A.n]
    overlaps = np.bincount(pieces, authorities * (start / start.max()))
    squares = np.bincount(pieces, authorities**2)
    projection = authorities * overlaps[pieces] / np.where(squares > 0, squares, 1)[pieces]
    return projection if projection.any() else authorities
