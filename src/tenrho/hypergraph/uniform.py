"""The adjacency tensor of a uniform hypergraph, as entries in rows."""

import numpy as np

from tenrho.hypergraph.edges import Edges
from tenrho.tensor.layout import Entries


def uniform_entries(T: Edges, most_arcs: int) -> Entries | None:
    """One entry for each member of each edge, with the other members for its tail.

    Its value is the edge's weight, so nothing is rounded. None if some edge is shorter than the
    order, or if the tails would hold more than most_arcs indices in all.
    """
    size, pins = T.order, len(T.members)
    if pins != size * len(T.weights) or pins * (size - 1) > most_arcs:
        return None
    edges, heads = np.divmod(np.argsort(T.members, kind="stable"), size)
    others = (heads[:, None] + np.arange(1, size)) % size
    tails = T.members.reshape(-1, size)[edges[:, None], others]
    indptr = np.append(0, np.bincount(T.members, minlength=T.n).cumsum(dtype=np.int64))
    return Entries(indptr, tails, T.weights[edges])
