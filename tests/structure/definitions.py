"""The paper's definitions, checked by brute force on a dense boolean pattern."""

import itertools

import numpy as np

from tests import reference


def image(pattern, support):
    """The support of T x^(m-1) when x has the given support, as a mask."""
    for _ in range(pattern.ndim - 1):
        pattern = (pattern & support).any(axis=-1)
    return pattern


def subsets(n):
    """Every nonempty subset, as a mask."""
    return [np.array(mask) for mask in itertools.product([False, True], repeat=n)][1:]


def representation(pattern):
    return reference.representation(pattern) > 0


def majorization(pattern):
    return reference.majorization(pattern) > 0


def plus_identity(pattern):
    shifted = pattern.copy()
    np.fill_diagonal(shifted, True)
    return shifted


def irreducible_matrix(M):
    return bool(np.linalg.matrix_power(plus_identity(M), len(M) - 1).all())


def primitive_matrix(M):
    """Wielandt: the exponent is at most (n-1)^2 + 1."""
    return bool(np.linalg.matrix_power(M, (len(M) - 1) ** 2 + 1).all())


def irreducible(pattern):
    """Definition 2.1: no proper I has T = 0 at every head in I and tail outside it."""
    return all(image(pattern, ~part)[part].any() for part in subsets(len(pattern))[:-1])


def fills(pattern, support):
    """Whether the iterates from this support end up positive for good."""
    seen = set()
    while support.tobytes() not in seen:
        seen.add(support.tobytes())
        support = image(pattern, support)
    return bool(support.all() and image(pattern, support).all())


def classes(pattern):
    n = len(pattern)
    supports = subsets(n)
    return {
        "strictly_nonnegative": bool(image(pattern, np.ones(n, bool)).all()),
        "weakly_irreducible": irreducible_matrix(representation(pattern)),
        "weakly_primitive": primitive_matrix(representation(pattern)),
        "irreducible": irreducible(pattern),
        "primitive": all(fills(pattern, support) for support in supports),
        "weakly_positive": bool(plus_identity(majorization(pattern)).all()),
        "essentially_positive": all(image(pattern, support).all() for support in supports),
    }


def adjacency(edges, n):
    """The pattern of a hypergraph: each r-tuple whose set of values is an edge."""
    order = max([2, *map(len, edges)])
    pattern = np.zeros((n,) * order, bool)
    for edge in edges:
        for entry in itertools.product(edge, repeat=order):
            pattern[entry] |= set(entry) == set(edge)
    return pattern
