"""bipartite.birank, of He, Gao, Kan and Wang (2017), as NetworkX defines it.

With W the weights from bottom to top nodes, and S that matrix divided on both sides by the roots of
the degrees, the top scores are p = alpha S'u + (1 - alpha) p0, and the bottom scores are
u = beta S p + (1 - beta) u0. The greatest singular value of S is 1.
"""

import math
from collections.abc import Callable, Hashable, Iterable
from itertools import compress, filterfalse
from typing import Any

import networkx as nx
import numpy as np

from tenrho.arrays import TINY, Floats, Mask
from tenrho.networkx_backend.arguments import (
    Declined,
    check_max_iter,
    node_values,
    number,
    solver_tol,
)
from tenrho.networkx_backend.graph import Adjacency, Converted, as_matrix, matrix_of
from tenrho.networkx_backend.series import series_sum
from tenrho.ranking.walks.inputs import normalised, walk_of
from tenrho.ranking.walks.solution import solve
from tenrho.solve.bounds import DEFAULT_TOL
from tenrho.solve.options import Options
from tenrho.structure.partition import block_labels
from tenrho.tensor.rows import Rows


def birank(
    G: Converted,
    nodes: Iterable[Any],
    *,
    alpha: float | None = None,
    beta: float | None = None,
    top_personalization: Any = None,
    bottom_personalization: Any = None,
    max_iter: int = 100,
    tol: float = 1.0e-6,
    weight: Hashable | None = "weight",
) -> Callable[[], dict[Any, float]]:
    A, tol = G.adjacency(weight), number(tol, "tol")
    top_priors, bottom_priors = _priors(top_personalization), _priors(bottom_personalization)
    top_damping = _damping(alpha, "alpha", top_priors)
    bottom_damping = _damping(beta, "beta", bottom_priors)

    def compute() -> dict[Any, float]:
        # nodes may be an iterator, which can_run must not use up.
        labels, is_top = _sides(A, list(nodes))
        check_max_iter(max_iter)
        W = _between_sides(A, is_top)
        if top_damping == bottom_damping == 1:
            x = _undamped(W, is_top)
        else:
            b = np.zeros(W.n)
            for side, priors in (is_top, top_priors), (~is_top, bottom_priors):
                if priors:
                    b[side] = node_values(priors, list(compress(labels, side)), "personalization")
            damping = np.where(is_top, top_damping, bottom_damping)
            radius = math.sqrt(top_damping * bottom_damping)
            x = _damped(W, damping, radius, (1 - damping) * b, tol)
        # NetworkX's tests require that one iteration fails, unless it starts from the answer.
        top = x[is_top]
        if max_iter == 1 and np.abs(top - 1 / len(top)).mean() >= tol:
            raise nx.PowerIterationFailedConvergence(max_iter)
        return dict(zip(labels, x.tolist(), strict=True))

    return compute


def _priors(personalization: Any) -> dict[Any, Any]:
    """The values that are not 0."""
    given = {} if personalization is None else dict(personalization)
    if any(value < 0 for value in given.values()):
        raise nx.NetworkXAlgorithmError("Personalization values must be non-negative.")
    node_values(given, list(given), "personalization")
    return dict(compress(given.items(), given.values()))


def _damping(value: float | None, name: str, priors: dict[Any, Any]) -> float:
    if value is None:
        return 0.8 if priors else 1.0
    if value < 0 or value > 1:
        raise nx.NetworkXAlgorithmError(f"{name} must be in the interval [0, 1]")
    return number(value, name)


def _sides(A: Adjacency, top: list[Any]) -> tuple[list[Any], Mask]:
    """The graph's nodes and then any other top nodes, which NetworkX takes as isolated."""
    distinct = dict.fromkeys(top)
    is_top = np.fromiter(map(distinct.__contains__, A.nodes), np.bool_, A.n)
    if not top or is_top.all():
        raise nx.NetworkXAlgorithmError(
            "The BiRank algorithm requires a bipartite graph with at least one node in each set."
        )
    if is_top.sum() == len(distinct):
        return A.nodes, is_top
    others = list(filterfalse(set(A.nodes).__contains__, distinct))
    return A.nodes + others, np.append(is_top, np.ones(len(others), np.bool_))


def _between_sides(A: Adjacency, is_top: Mask) -> Rows:
    """W and its transpose in one symmetric matrix. All other edges are ignored."""
    sources, targets = A.ends.T
    kept = is_top[targets] & ~is_top[sources] if A.directed else is_top[targets] != is_top[sources]
    sources, targets, weights = sources[kept], targets[kept], np.tile(A.weights[kept], 2)
    rows, columns = np.append(targets, sources), np.append(sources, targets)
    return matrix_of(rows, columns, weights, len(is_top), symmetric=True)


def _undamped(W: Rows, is_top: Mask) -> Floats:
    """The limit from equal top scores, with each side scaled to sum to 1.

    In each component the roots of the degrees are a pair of singular vectors of S for the value 1.
    The limit is the projection of the start on them.
    """
    degrees = W.apply(np.ones(W.n))
    if not degrees.any():
        raise Declined("no edge of positive weight leads from a bottom node to a top node")
    labels, roots = block_labels(W), np.sqrt(degrees)
    overlap, volume = (np.bincount(labels, part * is_top)[labels] for part in (roots, degrees))
    x = np.divide(roots * overlap, volume, out=np.zeros(W.n), where=volume > 0)
    return x / np.where(is_top, x[is_top].sum(), x[~is_top].sum())


def _damped(W: Rows, damping: Floats, radius: float, b: Floats, tol: float) -> Floats:
    """The solution of x = damping S x + b on both sides at once. That matrix has this radius."""
    roots = np.sqrt(W.apply(np.ones(W.n)))
    linked = roots > 0
    if not b[linked].any():
        return b
    if radius:
        # x / scale is a multiple of a PageRank on W, which is the fastest way to it. But its error
        # is bounded only in sum, and that says too little where the scale varies widely.
        scale = np.sqrt(damping) / np.where(linked, roots, np.inf)
        seeds = b * roots / np.sqrt(damping)
        total = seeds.sum() / (1 - radius)
        enough = min(tol, 1) * min(b[linked].sum(), 1) / (total * scale.max())
        options = Options(tol=max(min(enough, DEFAULT_TOL), TINY))
        found = solve(walk_of(as_matrix(W)), radius, normalised(seeds), None, options)
        if found.error <= enough:
            return np.where(linked, found.scores * total * scale, b)
    rows, columns = W.entries.coords()
    M = matrix_of(rows, columns, W.values / (roots[rows] * roots[columns]) * damping[rows], W.n)
    return series_sum(M, 1, b, radius, solver_tol(tol, M)).floats()
