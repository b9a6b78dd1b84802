"""The adjacency tensor of a small hypergraph, with its entries listed in rows."""

from collections import Counter
from functools import cache
from itertools import combinations_with_replacement
from math import comb, factorial, prod

import numpy as np

from tenrho.arrays import ROUNDOFF, Floats, Offsets
from tenrho.hypergraph.edges import Edges
from tenrho.tensor import rows
from tenrho.tensor.layout import Entries

# A member of a short edge has up to 462 tails at this order, and their number doubles with it.
_GREATEST_MIXED_ORDER = 12

# A weight above this keeps all its digits when it is shared among those tails.
_LEAST_WEIGHT = 1e-290


def listed(T: Edges, most_arcs: int) -> tuple[Entries, float] | None:
    """The entries, with duplicates left apart, and the relative error of a ratio taken from them.

    None if there are no edges, or if the tails would hold more than most_arcs indices in all.
    """
    order, sizes = T.order, T.pattern.sizes()
    if not 0 < len(T.members) * (order - 1) <= most_arcs or T.weights.min() < _LEAST_WEIGHT:
        return None
    counts = Counter(sizes.tolist())
    if min(counts) < order > _GREATEST_MIXED_ORDER:
        return None
    total = sum(count * size * comb(order - 1, size - 1) for size, count in counts.items())
    if total * (order - 1) > most_arcs:
        return None

    indices, values = [], []
    for size in sorted(counts):
        edges = np.flatnonzero(sizes == size)
        places, shares = _entries_of_an_edge(size, order)
        indices.append(T.members[T.indptr[edges, None, None] + places].reshape(-1, order))
        values.append(np.outer(T.weights[edges], shares).ravel())
    table = np.concatenate(indices)
    by_head, lengths = np.argsort(table[:, 0], kind="stable"), np.bincount(table[:, 0], None, T.n)
    indptr = np.append(0, lengths.cumsum(dtype=np.int64))
    entries = Entries(indptr, table[by_head, 1:].copy(), np.concatenate(values)[by_head])
    # A share is rounded, and so is its product with the weight.
    return entries, rows.rounding(order, int(lengths.max())) + 2 * ROUNDOFF


@cache
def _entries_of_an_edge(size: int, order: int) -> tuple[Offsets, Floats]:
    """Each entry's indices, as places in the edge, and its share of the edge's weight.

    The weight is shared equally among the tails that, with the head, hold every member. One entry
    stands for all the orders of a tail.
    """
    repeats = combinations_with_replacement(range(size), order - size)
    tails = [(*range(1, size), *extra) for extra in repeats]
    orders = [
        factorial(order - 1) // prod(map(factorial, Counter(tail).values())) for tail in tails
    ]
    total, at_first = sum(orders), np.array([(0, *tail) for tail in tails], np.int64)
    places = (at_first + np.arange(size)[:, None, None]) % size
    return places.reshape(-1, order), np.tile([count / total for count in orders], size)
