"""G(A) and M(A) of a hypergraph's adjacency tensor, in closed form."""

import numpy as np
from scipy.sparse import csr_array, diags_array

from tenrho.arrays import Floats, Offsets
from tenrho.hypergraph.pattern import Pattern
from tenrho.hypergraph.terms import unit_terms
from tenrho.wide import Wide

#: G(A) is dense on each edge, so one edge of this many nodes takes 5 GB.
MAX_DENSE_EDGE = 20_000


def representation(n: int, order: int, pattern: Pattern, weights: Floats) -> csr_array:
    """Every tuple of an edge that starts with v holds each other member, and some repeat v."""
    sizes = pattern.sizes()
    if sizes.max(initial=0) > MAX_DENSE_EDGE:
        raise MemoryError(
            f"G(T) is dense on each edge, and one has {sizes.max():,} nodes, over the limit of "
            f"{MAX_DENSE_EDGE:,}; partition and spectral_radius do not need G(T)"
        )
    weighted = pattern.matrix(n, np.repeat(weights, sizes))
    pairs = weighted.T.tocsr() @ pattern.matrix(n, np.ones(len(pattern.members)))
    pairs.data[pairs.indices == np.repeat(np.arange(n), np.diff(pairs.indptr))] = 0
    return _tidy(pairs + diags_array(weighted.T @ _repeating(sizes, order)))


def _repeating(sizes: Offsets, order: int) -> Floats:
    """The share of an edge's tuples whose head comes again: k S(r - 1, k) / S(r, k)."""
    short = np.unique(sizes[sizes < order])
    fewer, fewer_exponent = unit_terms(short, order - 1).split()
    every, every_exponent = unit_terms(short, order).split()
    shares = Wide(short * fewer / ((order - 1) * every), fewer_exponent - every_exponent).floats()
    return np.append(shares, 0.0)[np.searchsorted(short, sizes)]


def majorization(n: int, order: int, pattern: Pattern, weights: Floats) -> csr_array:
    """Only edges of one or two nodes have entries A[i, j, ..., j].

    That of a pair is weight / (2^(r-1) - 1), which stays as a stored zero where it underflows.
    """
    sizes = pattern.sizes()
    loops, pairs = np.flatnonzero(sizes == 1), np.flatnonzero(sizes == 2)
    lone, ends = pattern.take(loops).members, pattern.take(pairs).members.reshape(-1, 2)
    with np.errstate(under="ignore"):
        entries = np.ldexp(weights[pairs], 1 - order) / (1 - 2.0 ** (1 - order))
    heads, tails = np.append(lone, ends), np.append(lone, ends[:, ::-1])
    values = np.append(weights[loops], np.repeat(entries, 2))
    return _tidy(csr_array((values, (heads, tails)), shape=(n, n)))


def _tidy(matrix: csr_array) -> csr_array:
    matrix.sum_duplicates()
    return matrix
