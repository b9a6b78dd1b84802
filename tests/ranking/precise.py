"""Each kind from its definition, for a few nodes, to 50 digits or more."""

import itertools
import math

import mpmath
import numpy as np
from scipy.sparse.csgraph import connected_components

mp = mpmath.mp.clone()
mp.dps = 120


def cooccurrence(H, diagonal):
    M = mp.zeros(H.n)
    for edge, weight in zip(H.edges, H.weights.tolist(), strict=True):
        for i, j in itertools.product(edge, repeat=2):
            M[i, j] += weight * (diagonal or i != j)
    return M


def components(H):
    count, labels = connected_components(np.array(cooccurrence(H, True).tolist()) > 0)
    return [np.flatnonzero(labels == k).tolist() for k in range(count)]


def perron_pairs(H, kind):
    """The eigenvalue and the {node: x} of each component, for "clique" or "node-edge"."""
    M, power = cooccurrence(H, kind != "clique"), 1 if kind == "clique" else 0.5
    for nodes in components(H):
        values, vectors = mp.eigsy(mp.matrix([[M[i, j] for j in nodes] for i in nodes]))
        x = {node: abs(vectors[k, len(nodes) - 1]) ** power for k, node in enumerate(nodes)}
        yield values[len(nodes) - 1] ** power, x


def katz(entries, n, order, alpha, start):
    """Newton's method from start, in log x. entries holds (indices, value)."""

    def residuals(*u):
        rows = [mp.one] * n
        for (head, *tail), value in entries:
            rows[head] += mp.mpf(alpha) * value * mp.exp(sum(u[j] for j in tail))
        return [mp.log(row) - (order - 1) * u[i] for i, row in enumerate(rows)]

    return [mp.exp(u) for u in mp.findroot(residuals, list(np.log(start)), tol=1e-100)]


def adjacency_entries(H):
    for edge, weight in zip(H.edges, H.weights.tolist(), strict=True):
        tuples = [t for t in itertools.product(edge, repeat=H.order) if set(t) == set(edge)]
        yield from ((t, mp.mpf(weight) * len(edge) / len(tuples)) for t in tuples)


def fixed_point(A, alpha):
    """Katz's vector in doubles, as a start. A has order and apply."""
    x = np.ones(A.n)
    for _ in range(math.ceil(math.log(1e-6, 0.9))):
        x = (alpha * A.apply(x) + 1) ** (1 / (A.order - 1))
    return x


def shared_out(x, groups, n):
    """{node: score}, where each group sums to its share of the n nodes."""
    return {v: x[v] / sum(x[u] for u in group) * len(group) / n for group in groups for v in group}
