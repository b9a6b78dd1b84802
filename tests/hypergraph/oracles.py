"""The adjacency tensor from its definition, and its product in multiple precision."""

import itertools
import math

import mpmath
import numpy as np


def explicit(edges, weights, n, order=None):
    """Each r-tuple whose set of values is e has the entry weight * |e| / (the number of such)."""
    order = order or max(2, *map(len, edges))
    tensor = np.zeros((n,) * order)
    for edge, weight in zip(edges, weights, strict=True):
        tuples = [t for t in itertools.product(edge, repeat=order) if len(set(t)) == len(edge)]
        tensor[tuple(np.transpose(tuples))] += weight * len(edge) / len(tuples)
    return tensor


def contracted(tensor, x):
    for _ in range(tensor.ndim - 1):
        tensor = tensor @ x
    return tensor


def exact_product(edges, weights, x, order):
    """A x^(r-1) by inclusion and exclusion, with enough digits to survive its cancellation.

    Members with equal x are counted together, so a large edge needs few distinct values.
    """
    product = [mpmath.mpf(0)] * len(x)
    for edge, weight in zip(edges, weights, strict=True):
        values = [x[v] for v in edge]
        if len(edge) == order:
            with mpmath.workprec(200):
                whole = weight * mpmath.fprod(values)
                for v in edge:
                    product[v] += whole / x[v]
            continue
        spread = mpmath.log(max(map(abs, values)) / min(map(abs, values)), 2)
        bits = 300 + len(edge) * (int(spread) + 4)
        with mpmath.workprec(bits):
            unit = _onto(1, {1: len(edge) - 1}, order - 1)
            terms = {}
            for own in set(values):
                others = {value: values.count(value) - (value == own) for value in set(values)}
                terms[own] = weight * _onto(own, others, order - 1) / unit
        with mpmath.workprec(200):
            for v in edge:
                product[v] += terms[x[v]]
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
        counts = {value: values.count(value) for value in set(values)}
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
    return [mpmath.ldexp(float(m), int(e)) for m, e in zip(mantissa, exponent, strict=True)]


def worst_error(found, exact):
    with mpmath.workprec(200):
        return float(
            max(abs(a / b - 1) if b else abs(a) for a, b in zip(found, exact, strict=True))
        )
