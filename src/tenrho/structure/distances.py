"""Distances in a sparse graph."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from tenrho.arrays import Floats


def steps_from(graph: Any, sources: NDArray[Any]) -> Floats:
    """The fewest arcs from any source to each vertex, or inf. A stored zero counts as an arc."""
    return _shortest(graph, sources, unweighted=True)


def costs_to(graph: Any, targets: NDArray[Any]) -> Floats:
    """The least sum of the stored values along a path from each vertex to any target, or inf."""
    return _shortest(graph.T, targets, unweighted=False)


def _shortest(graph: Any, sources: NDArray[Any], unweighted: bool) -> Floats:
    from scipy.sparse.csgraph import dijkstra

    rows = graph.tocsr()
    if max(rows.nnz, *rows.shape) < 2**31:
        # A sparse array keeps the 64-bit indices that it was built from, however small they are,
        # and before SciPy 1.15 the searches of csgraph take only 32-bit ones.
        indices, indptr = (
            part.astype(np.int32, copy=False) for part in (rows.indices, rows.indptr)
        )
        rows = csr_array((rows.data, indices, indptr), shape=rows.shape)
    return dijkstra(rows, indices=sources, unweighted=unweighted, min_only=True)
