"""G(T) permuted into its blocks, and counted in cells."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from tenrho._kernels.graph.contraction import Search
from tenrho.arrays import Indices
from tenrho.hypergraph.edges import Edges
from tenrho.structure.partition import block_labels
from tenrho.tensor.rows import Rows

# The most cells along a side.
_CELLS = 200


class Cells(NamedTuple):
    indices: NDArray[np.intp]  # in the order drawn
    bounds: NDArray[np.intp]  # block k holds indices[bounds[k]:bounds[k + 1]]
    width: int  # of a cell, in indices
    counts: NDArray[Any]  # by cell


def lay_out(pattern: Rows | Edges) -> Cells:
    """Blocks go in an order that makes G(T) as nearly upper triangular as it can be."""
    labels = block_labels(pattern)
    labels = _ranks(np.argsort(-np.bincount(labels), kind="stable"))[labels]
    if isinstance(pattern, Rows):
        G = pattern.representation()
        rows = np.repeat(np.arange(pattern.n, dtype=np.int32), np.diff(G.indptr))
        labels = _triangular(labels[rows], labels[G.indices], int(labels.max()) + 1)[labels]
    indices = np.argsort(labels, kind="stable")
    width = -(-pattern.n // _CELLS)
    cell, side = _ranks(indices) // width, -(-pattern.n // width)
    if isinstance(pattern, Rows):
        counts = np.bincount(cell[rows] * side + cell[G.indices], minlength=side * side)
    else:
        counts = _pairs(pattern, cell, side)
    bounds = np.append(0, np.cumsum(np.bincount(labels)))
    return Cells(indices, bounds, width, counts.reshape(side, side))


def _ranks(permutation: NDArray[np.intp]) -> Indices:
    ranks = np.empty(len(permutation), np.int32)
    ranks[permutation] = np.arange(len(permutation), dtype=np.int32)
    return ranks


def _triangular(sources: Indices, targets: Indices, blocks: int) -> Indices:
    """A new number for each block, so that an arc goes backwards only if it is on a cycle."""
    crossing = sources != targets
    components = Search(blocks, targets[crossing], heads=sources[crossing], width=1).blocks()
    return _ranks(np.argsort(components, kind="stable"))


def _pairs(edges: Edges, cell: Indices, side: int) -> NDArray[Any]:
    """The arcs that the edges put in each cell, without listing the k^2 arcs of an edge."""
    sizes, cells = np.diff(edges.indptr), cell[edges.members]
    # An edge as large as the order has no entry that repeats a node, and so no loops.
    loopless = np.bincount(cells[np.repeat(sizes == edges.order, sizes)], minlength=side)
    members = csr_array((np.ones(len(cells)), cells, edges.indptr.copy()), (len(sizes), side))
    members.sum_duplicates()
    return (members.T @ members).toarray() - np.diag(loopless)
