"""katz_centrality and katz_centrality_numpy."""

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
from tenrho.networkx_backend.graph import Adjacency, Converted
from tenrho.networkx_backend.power_limit import power_limit
from tenrho.networkx_backend.series import reached, series_sum
from tenrho.ranking.kinds.katz import DAMPING
from tenrho.solve.radius import solve
from tenrho.wide import Wide


def katz_centrality(
    G: Converted,
    alpha: float = 0.1,
    beta: Any = 1.0,
    max_iter: int = 1000,
    tol: float = 1.0e-6,
    nstart: Any = None,
    normalized: bool = True,
    weight: Hashable | None = None,
) -> Callable[[], dict[Any, float]]:
    """The solution is unique, so nstart makes no difference."""
    A = G.adjacency(weight)
    if not A.n:
        return dict
    alpha, tol = number(alpha, "alpha"), number(tol, "tol")
    try:
        constant = float(beta)
    except (TypeError, ValueError, AttributeError):
        b = _beta_of_each(beta, set(beta), A)
    else:
        b = np.full(A.n, number(constant, "beta"))
    check_max_iter(max_iter)

    def compute() -> dict[Any, float]:
        _, upper = _radius_bounds(A, alpha, b)
        if alpha * upper >= 1:
            raise nx.PowerIterationFailedConvergence(max_iter)
        return _scores(A, alpha, b, upper, tol, normalized)

    return compute


def katz_centrality_numpy(
    G: Converted,
    alpha: float = 0.1,
    beta: Any = 1.0,
    normalized: bool = True,
    weight: Hashable | None = None,
) -> Callable[[], dict[Any, float]]:
    A = G.adjacency(weight)
    if not A.n:
        return dict
    alpha = number(alpha, "alpha")
    if hasattr(beta, "keys"):
        b = _beta_of_each(beta, set(beta.keys()), A)
    elif isinstance(beta, str | None):
        raise nx.NetworkXError("beta must be a number")
    else:
        b = np.full(A.n, number(beta, "beta"))
    if normalized and not b.any():
        raise Declined("beta is 0, so the scores cannot be normalized")
    lower, upper = _radius_bounds(A, alpha, b)
    tol = solver_tol(0, A.incoming)
    if normalized and 1 - 4 * tol <= alpha * lower <= alpha * upper <= 1 + 4 * tol:
        # alpha is 1 / rho within rounding, as in NetworkX's own example. The scores grow without
        # bound as alpha nears that, but their direction has a limit.
        return lambda: A.by_node(_unit(power_limit(A.incoming, b, tol)))
    if alpha * upper >= 1:
        raise Declined(
            f"alpha is not below 1 / rho = {1 / upper:.10g}, so Katz's series diverges and the "
            "linear system has no nonnegative solution"
        )
    return lambda: _scores(A, alpha, b, upper, 0, normalized)


def _beta_of_each(beta: Any, keys: set[Any], A: Adjacency) -> Floats:
    if keys != set(A.nodes):
        raise nx.NetworkXError("beta dictionary must have a value for every node")
    return node_values(beta, A.nodes, "beta")


def _radius_bounds(A: Adjacency, alpha: float, b: Floats) -> tuple[float, float]:
    """Bounds on the radius of the part that b reaches, close enough to compare with 1 / alpha."""
    M = A.incoming
    greatest_sum = float(M.apply(np.ones(A.n)).max()) * (1 + 2 * M.rounding)
    if alpha * greatest_sum <= DAMPING:
        return 0.0, greatest_sum
    if not b.any():
        return 0.0, 0.0
    inside = reached(M, b)
    M = M.restrict(inside)
    found = A.radius if len(inside) == A.n else solve(M, vector=False)
    if abs(alpha * found.value - 1) <= 2 * solver_tol(1, M):
        found = solve(M, vector=False, tol=solver_tol(0, M))
    return found.lower, found.upper


def _scores(
    A: Adjacency, alpha: float, b: Floats, radius: float, tol: float, normalized: bool
) -> dict[Any, float]:
    x = series_sum(A.incoming, alpha, b, radius, solver_tol(tol, A.incoming))
    if not (normalized and b.any()):
        return A.by_node(x.floats())
    fraction, exponent = x.split()
    return A.by_node(_unit(Wide(fraction, exponent - exponent[fraction > 0].max()).floats()))


def _unit(x: Floats) -> Floats:
    return x / norm(x)
