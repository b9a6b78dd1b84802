"""Walks from their definitions, and their distributions, in rational arithmetic."""

from fractions import Fraction

import numpy as np


def shares(weights):
    total = sum(map(Fraction, weights))
    return [Fraction(w) / total if total else Fraction(0) for w in weights]


def matrix_walk(A, lazy=False):
    P = [shares(row) for row in np.asarray(A).tolist()]
    if lazy:
        return [[(p + (i == j) * any(r)) / 2 for j, p in enumerate(r)] for i, r in enumerate(P)]
    return P


def _walk(n, sources, weights, targets):
    """targets(e, v) is a dict from each node that may follow v in edge e to its weight."""
    P = [[Fraction(0)] * n for _ in range(n)]
    for v in range(n):
        own = [e for e, nodes in enumerate(sources) if v in nodes]
        for e, chance in zip(own, shares([weights[e] for e in own]), strict=True):
            choices = targets(e, v) if any(targets(e, v).values()) else {v: 1}
            for u, share in zip(choices, shares(choices.values()), strict=True):
                P[v][u] += chance * share
    return P


def hypergraph_walk(n, edges, weights, member_weights=None, lazy=False):
    def targets(e, v):
        members = member_weights[e] if member_weights else [1] * len(edges[e])
        return {u: w for u, w in zip(edges[e], members, strict=True) if lazy or u != v}

    return _walk(n, edges, weights, targets)


def directed_walk(n, tails, heads, weights, lazy=False):
    return _walk(n, tails, weights, lambda e, v: dict.fromkeys([*heads[e], *[v] * lazy], 1))


def solved(A, b):
    """Gauss-Jordan elimination."""
    rows = [[*row, value] for row, value in zip(A, b, strict=True)]
    for k in range(len(rows)):
        pivot = next(i for i in range(k, len(rows)) if rows[i][k])
        rows[k], rows[pivot] = rows[pivot], rows[k]
        rows[k] = [value / rows[k][k] for value in rows[k]]
        for i, row in enumerate(rows):
            if i != k and row[k]:
                rows[i] = [a - row[k] * c for a, c in zip(row, rows[k], strict=True)]
    return [row[-1] for row in rows]


def pagerank(P, damping, seeds=None, dangling=None):
    n, a = len(P), Fraction(damping)
    v = shares([1] * n if seeds is None else seeds)
    u = v if dangling is None else shares(dangling)
    P = [row if any(row) else u for row in P]
    return solved(
        [[(i == j) - a * P[j][i] for j in range(n)] for i in range(n)], [(1 - a) * s for s in v]
    )


def balance(rates):
    """The distribution with as much flow into each state as out. The diagonal is ignored."""
    n, Q = len(rates), [list(map(Fraction, row)) for row in rates]
    A = [[Q[j][i] - (i == j) * sum(Q[i]) for j in range(n)] for i in range(n - 1)]
    return solved([*A, [Fraction(1)] * n], [0] * (n - 1) + [1])


def check(scores, true, within):
    """The proven error is true and small, and so are any bounds on the entries and ranks."""
    error = sum(abs(Fraction(x) - t) for x, t in zip(scores.values(), true, strict=True))
    assert error <= scores.error <= within
    columns = scores._columns()
    if "lower" in columns:
        for k, t in enumerate(true):
            assert Fraction(columns["lower"][k]) <= t <= Fraction(columns["upper"][k])
            assert columns["best_rank"][k] <= 1 + sum(other > t for other in true)
            assert columns["worst_rank"][k] >= sum(other >= t for other in true)
