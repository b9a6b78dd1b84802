"""as_hypergraph: other libraries' graphs, hypergraphs and incidence matrices."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import scipy.sparse

from tenrho.arrays import nonnegative_array
from tenrho.exceptions import warn
from tenrho.float_mode import exact_floats
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.directed import DirectedTensor
from tenrho.hypergraph.labels import given_nodes
from tenrho.interop import frames
from tenrho.interop.tensors import attribute_name, from_library, tensor_of


@exact_floats()
def as_hypergraph(G: Any, weight: Hashable | None = "weight") -> Hypergraph:
    """Convert another library's graph or hypergraph, or an incidence matrix, to a Hypergraph.

    Labels, isolated nodes, edge ids and weights are kept. The cost is linear.

    Parameters
    ----------
    G
        An undirected hypergraph of XGI, HyperNetX or HypergraphX; an undirected graph of NetworkX,
        igraph, rustworkx or NetworKit; an incidence matrix (nodes x edges) as a SciPy sparse array
        or a DataFrame; or a list or Series of edges. A Hypergraph is returned as it is.
    weight
        The edge attribute that holds the weight. An edge without it has weight 1, and so has
        every edge if weight is None. In an incidence matrix, an edge's weight is the value that
        the entries of its column share. If they differ, they are member weights.

    Returns
    -------
    Hypergraph

    Examples
    --------
    >>> import scipy.sparse
    >>> from tenrho import as_hypergraph
    >>> as_hypergraph(scipy.sparse.csr_array([[1, 0], [1, 2], [1, 2]])).apply([1, 1, 1])
    array([1., 3., 3.])
    """
    weighted = attribute_name(weight) is not None
    if isinstance(G, Hypergraph):
        return G
    if scipy.sparse.issparse(G):
        return from_incidences(G, weighted)
    if frames.is_table(G):
        if frame := frames.numeric_frame(G):
            matrix, nodes = frames.incidences(frame)
            ids = frame.rows if frame.edge_axis == 0 else frame.columns
            return from_incidences(matrix, weighted, nodes, ids)
        return _undirected(tensor_of(G, weight))
    if (network := from_library(G, weight)) is not None:
        return _undirected(network)
    if hasattr(G, "__array__") and not frames.is_series(G):
        raise TypeError(
            "a dense array may be edges or incidences; call Hypergraph(array) for edges, or "
            "as_hypergraph(scipy.sparse.csr_array(array)) for an incidence matrix"
        )
    if isinstance(G, str) or not isinstance(G, Iterable):
        raise TypeError(f"cannot take a {type(G).__name__} as a hypergraph")
    return Hypergraph(G)


def _undirected(network: object) -> Hypergraph:
    if isinstance(network, Hypergraph):
        return network
    kind = "hypergraph" if isinstance(network, DirectedTensor) else "graph"
    raise ValueError(
        f"a directed {kind} is a Tensor and not a Hypergraph; pass it to spectral_radius, "
        "centrality or as_tensor as it is, or drop its directions first"
    )


def from_incidences(matrix: Any, weighted: bool, nodes: Any = None, ids: Any = None) -> Hypergraph:
    if matrix.ndim != 2:
        raise ValueError(f"an incidence matrix has shape (nodes, edges), not {matrix.shape}")
    entries = matrix.tocoo()
    rows, columns = entries.coords
    values = nonnegative_array(
        entries.data, "an incidence matrix", lambda k: f"the entry at ({rows[k]}, {columns[k]})"
    )
    # Building anew checks the indices, and adds duplicates in doubles.
    edges = scipy.sparse.csc_array((values, (rows, columns)), shape=matrix.shape)
    edges.eliminate_zeros()
    weights, shares, sizes = None, None, np.diff(edges.indptr)
    if weighted and edges.nnz and matrix.dtype != np.bool_:
        weights = edges.data[np.minimum(edges.indptr[:-1], edges.nnz - 1)]
        if not np.array_equal(np.repeat(weights, sizes), edges.data):
            weights, shares = None, edges.data
            warn(
                "the entries of a column of the incidence matrix differ, so each edge has weight 1 "
                "and they are member weights, which only random walks use; pass weight=None to "
                "ignore them"
            )
    labels = np.arange(edges.shape[0]) if nodes is None else given_nodes(nodes)
    distinct = ids if ids is not None and len(set(ids)) == len(ids) else None
    return Hypergraph._from_arrays(
        edges.indptr, edges.indices, weights, labels, member_weights=shares, edge_ids=distinct
    )
