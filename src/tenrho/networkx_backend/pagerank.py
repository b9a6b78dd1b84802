"""pagerank."""

from collections.abc import Callable, Hashable
from typing import Any

import networkx as nx
import numpy as np

from tenrho.arrays import TINY, Floats
from tenrho.networkx_backend.arguments import Declined, check_max_iter, node_values, number
from tenrho.networkx_backend.graph import Adjacency, Converted
from tenrho.ranking.walks.inputs import normalised
from tenrho.ranking.walks.solution import landing_of, solve
from tenrho.solve.bounds import DEFAULT_TOL
from tenrho.solve.options import Options


def pagerank(
    G: Converted,
    alpha: float = 0.85,
    personalization: Any = None,
    max_iter: int = 100,
    tol: float = 1.0e-6,
    nstart: Any = None,
    weight: Hashable | None = "weight",
    dangling: Any = None,
) -> Callable[[], dict[Any, float]]:
    """The answer is unique, so nstart makes no difference."""
    A = G.adjacency(weight)
    if not A.n:
        return dict
    damping, tol = number(alpha, "alpha"), number(tol, "tol")
    if damping >= 1:
        raise Declined("alpha is not below 1")
    seeds = _distribution(personalization, A, "personalization")
    if seeds is None:
        raise ZeroDivisionError("the personalization values sum to 0")
    jumps = None if dangling is None else _distribution(dangling, A, "dangling")
    if jumps is None and dangling is not None:
        raise Declined("the values of dangling sum to 0")
    check_max_iter(max_iter)

    def compute() -> dict[Any, float]:
        # The solver raises a tol that rounding does not allow.
        options = Options(tol=max(min(tol, DEFAULT_TOL), TINY))
        landing = landing_of(A.walk, damping, jumps, options)
        found = solve(A.walk, damping, seeds, landing, options)
        if not found.error <= max(A.n * tol, 2 * found.floor):
            raise nx.PowerIterationFailedConvergence(max_iter)
        return A.by_node(found.scores)

    return compute


def _distribution(given: Any, A: Adjacency, name: str) -> Floats | None:
    """A dict's values over their sum, or None if that is 0. With no dict, all are equal."""
    if given is None:
        return np.full(A.n, 1 / A.n)
    values = node_values(given, A.nodes, name)
    return normalised(values) if values.any() else None
