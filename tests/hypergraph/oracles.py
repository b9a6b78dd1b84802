"""The adjacency tensor from its definition, and its product in multiple precision."""

import itertools
import math
from collections import Counter
from functools import cache

import mpmath
import numpy as np
from hypothesis import strategies as st

from tenrho import Hypergraph


def edge_list(H):
    """Each edge as its set of labels and its weight."""
    edges = H._operator
    members = np.split(edges.members, edges.indptr[1:-1]) if len(edges.weights) else []
    return [({H.nodes[v] for v in e}, w) for e, w in zip(members, edges.weights, strict=True)]


@st.composite
def small_hypergraphs(draw):
    """A Hypergraph with edges of up to 6 nodes, and its explicit tensor."""
    n = draw(st.integers(1, 7))
    edge = st.lists(
        st.integers(0, n - 1), min_size=1, max_size=draw(st.integers(1, 6)), unique=True
    )
    edges = draw(st.lists(edge, max_size=6))
    if n >= 6 and draw(st.booleans()):
        edges.append(list(range(n - draw(st.integers(5, 6)), n)))
    weights = [draw(st.floats(0.1, 10)) for _ in edges]
    return Hypergraph(edges, weights, range(n)), explicit(edges, weights, n)


def chain(sizes, weights=None):
    """Edges of these sizes, each sharing one node with the next."""
    starts = np.cumsum([0, *sizes]) - np.arange(len(sizes) + 1)
    return Hypergraph([range(s, s + k) for s, k in zip(starts, sizes, strict=False)], weights)


def explicit(edges, weights, n):
    """Each r-tuple whose set of values is e has the entry weight * |e| / (the number of such)."""
    order = max([2, *map(len, edges)])
    tensor = np.zeros((n,) * order)
    for edge, weight in zip(edges, weights, strict=True):
        tuples = [t for t in itertools.product(edge, repeat=order) if len(set(t)) == len(edge)]
        tensor[tuple(np.transpose(tuples))] += weight * len(edge) / len(tuples)
    return tensor


def exact_product(edges, weights, x, order, rows=None):
    """The first rows of A x^(r-1), by inclusion and exclusion with digits enough to cancel.

    Members with equal x are counted together, so a large edge needs few distinct values.
    """
    product = [mpmath.mpf(0)] * len(x[:rows])
    for edge, weight in zip(edges, weights, strict=True):
        counts = Counter(x[v] for v in edge)
        spread = int(mpmath.log(max(map(abs, counts)) / min(map(abs, counts)), 2))
        full = len(edge) == order
        with mpmath.workprec(300 + (0 if full else len(edge) * (spread + 4))):
            if full:
                whole = mpmath.fprod(value**count for value, count in counts.items())
                terms = {own: whole / own for own in counts}
            else:
                unit = _onto(1, {1: len(edge) - 1}, order - 1)
                terms = {
                    own: _onto(own, counts - Counter([own]), order - 1) / unit for own in counts
                }
            for v in edge:
                if v < len(product):
                    product[v] += weight * terms[x[v]]
    return product


def _onto(own, others, length):
    """The sum, over the tuples that hold every other member and perhaps the head, of products."""
    total = mpmath.mpf(0)
    for taken in itertools.product(*(range(count + 1) for count in others.values())):
        ways = math.prod(map(math.comb, others.values(), taken))
        base = own + mpmath.fsum(mpmath.mpf(v) * j for v, j in zip(others, taken, strict=True))
        total += (-1) ** (sum(others.values()) - sum(taken)) * ways * base**length
    return total


def series_product(edge_x, order):
    """One edge's product at weight 1 from the positive series, for a small shortfall."""
    shortfall = order - len(edge_x)

    def coefficient(own, others):
        total = [own**m / mpmath.factorial(m) for m in range(shortfall + 1)]
        for value, count in others.items():
            phi = [value**m / mpmath.factorial(m + 1) for m in range(shortfall + 1)]
            total = _convolved(total, _series_power(phi, count))
        return total[-1] * mpmath.fprod(value**count for value, count in others.items())

    with mpmath.workprec(300 + 4 * shortfall):
        values = list(map(mpmath.mpf, edge_x))
        counts = Counter(values)
        unit = coefficient(mpmath.mpf(1), {mpmath.mpf(1): len(values) - 1})
        terms = {v: coefficient(v, {**counts, v: counts[v] - 1}) / unit for v in counts}
        return [terms[value] for value in values]


def _convolved(a, b):
    return [mpmath.fdot(a[: m + 1], b[m::-1]) for m in range(len(a))]


def _series_power(series, power):
    """J. C. P. Miller's recurrence, for a series that starts with 1."""
    out = [mpmath.mpf(1)]
    for m in range(1, len(series)):
        parts = ((power * j + j - m) * series[j] * out[m - j] for j in range(1, m + 1))
        out.append(mpmath.fsum(parts) / m)
    return out


def as_mpf(wide):
    mantissa, exponent = wide.split()
    return list(map(cache(mpmath.ldexp), mantissa.tolist(), exponent.tolist()))


def worst_error(found, exact):
    with mpmath.workprec(200):
        return float(
            max(abs(a / b - 1) if b else abs(a) for a, b in zip(found, exact, strict=True))
        )
