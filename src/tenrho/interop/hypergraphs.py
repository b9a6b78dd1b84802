"""as_hypergraph: other libraries' graphs and hypergraphs, without importing those libraries."""

import warnings
from collections.abc import Hashable, Iterable, Mapping
from operator import itemgetter, methodcaller
from typing import Any

import numpy as np
import scipy.sparse

from tenrho.arrays import nonnegative_array
from tenrho.hypergraph import Hypergraph
from tenrho.interop.loaded import is_instance
from tenrho.tensor import Tensor


def as_hypergraph(G: Any, weight: Hashable | None = "weight") -> Hypergraph:
    """G as a Hypergraph, with its labels, isolated nodes and weights. The cost is linear.

    Parameters
    ----------
    G
        An undirected hypergraph of XGI, HyperNetX or HypergraphX, an undirected NetworkX graph,
        a SciPy sparse incidence matrix (nodes x edges), or a list of edges. A Hypergraph is
        returned as it is.
    weight
        The edge attribute that holds the weight. An edge without it has weight 1, and so has
        every edge if weight is None. In an incidence matrix, an edge's weight is the value that
        the entries of its column share.

    Examples
    --------
    >>> as_hypergraph(scipy.sparse.csr_array([[1, 0], [1, 2], [1, 2]])).apply([1, 1, 1])
    array([1., 3., 3.])
    """
    if not isinstance(weight, Hashable):
        raise TypeError(f"weight must name an edge attribute or be None, not {weight!r}")
    if isinstance(G, Hypergraph):
        return G
    if scipy.sparse.issparse(G):
        return _from_incidence(G, weight is not None)
    if is_digraph(G):
        raise ValueError(
            "a directed graph is not a hypergraph; pass it to spectral_radius or centrality as it "
            "is, or drop the directions with to_undirected()"
        )
    if is_instance(G, "networkx", "Graph"):
        return Hypergraph(*_networkx_edges(G, weight), nodes=G)
    if is_foreign(G):
        return _from_hypergraph_library(G, weight)
    if hasattr(G, "__array__"):
        raise TypeError(
            "a dense array may be edges or incidences; call Hypergraph(array) for edges, or "
            "as_hypergraph(scipy.sparse.csr_array(array)) for an incidence matrix"
        )
    if isinstance(G, str) or not isinstance(G, Iterable):
        raise TypeError(f"cannot take a {type(G).__name__} as a hypergraph")
    return Hypergraph(G)


def is_digraph(G: Any) -> bool:
    return is_instance(G, "networkx", "Graph") and G.is_directed()


def is_foreign(G: object) -> bool:
    """Whether G is a graph or hypergraph of another library, of a kind that we take or refuse."""
    kinds = ("Hypergraph", "DirectedHypergraph", "TemporalHypergraph", "MultiplexHypergraph")
    return (
        is_instance(G, "networkx", "Graph")
        or is_instance(G, "xgi", "Hypergraph", "DiHypergraph")
        or is_instance(G, "hypernetx", "Hypergraph")
        or is_instance(G, "hypergraphx", *kinds)
    )


def adjacency(G: Any, weight: Hashable | None = "weight", *, transposed: bool = False) -> Tensor:
    """The adjacency matrix of a directed NetworkX graph, in the order of its nodes."""
    arcs, weights = _networkx_edges(G, weight)
    number = dict(zip(G, range(len(G)), strict=True))
    ends = (1, 0) if transposed else (0, 1)
    coords = [list(map(number.__getitem__, map(itemgetter(end), arcs))) for end in ends]
    return Tensor(np.array(coords, np.int64), weights, len(G))


def _networkx_edges(G: Any, weight: Hashable | None) -> tuple[list[Any], Any]:
    triples = list(G.edges(data=True))
    edges = list(map(itemgetter(0, 1), triples))
    return edges, _weights(edges, map(itemgetter(2), triples), weight)


def _from_hypergraph_library(G: Any, weight: Hashable | None) -> Hypergraph:
    if is_instance(G, "xgi", "Hypergraph"):
        attributes = G.edges.attrs.asdict()
        members = G.edges.members(dtype=dict)
        weights = _weights(list(members), map(attributes.get, members), weight)
        return Hypergraph(members, weights, G.nodes)
    if is_instance(G, "hypergraphx", "Hypergraph"):
        # Its own weights lie apart from the other attributes.
        metadata, own = G.get_edges(metadata=True), G.get_weights(asdict=True)
        rows = ({**metadata[edge], "weight": own[edge]} for edge in own)
        return Hypergraph(list(own), _weights(list(own), rows, weight), G.get_nodes())
    if is_instance(G, "hypernetx", "Hypergraph"):
        if not _has_directions(G.incidences.user_defined_properties):
            members = G.incidence_dict
            weights = _weights(list(members), _hypernetx_attributes(G, members), weight)
            return Hypergraph(members, weights, G.nodes)
    elif is_instance(G, "hypergraphx", "TemporalHypergraph", "MultiplexHypergraph"):
        raise TypeError(f"a {type(G).__name__} is many hypergraphs; aggregate it into one first")
    raise ValueError(
        f"this {type(G).__name__} is a directed hypergraph, and only undirected ones have an "
        "adjacency tensor here; join the head and tail of each edge first"
    )


def _has_directions(incidences: Any) -> bool:
    """HyperNetX has no directed class, but keeps the directions of a HIF file as a property."""
    found = [*incidences.get("direction", ())]
    found += map(methodcaller("get", "direction"), incidences["misc_properties"])
    return "head" in found or "tail" in found


def _hypernetx_attributes(G: Any, edges: Iterable[Any]) -> Iterable[Mapping[Any, Any]]:
    """A property is a column of its table, where NaN means absent, or lies in misc_properties."""
    store = G.edges.property_store
    table, default = store.properties, store.default_properties
    rows = dict(zip(table.index, table.to_dict("records"), strict=True))
    for edge in edges:
        row = rows.get(edge, default)
        present = {name: value for name, value in row.items() if name == "weight" or value == value}
        yield {**row.get("misc_properties", {}), **present}


def _weights(edges: list[Any], attributes: Iterable[Any], weight: Hashable | None) -> Any:
    """The named attribute of each edge, checked so that an error names the edge as G does."""
    if weight is None:
        return None
    found = np.fromiter(map(methodcaller("get", weight), attributes), object, len(edges))
    missing = np.frompyfunc(lambda value: value is None, 1, 1)(found).astype(np.bool_)
    if missing.all():
        if edges and weight != "weight":
            warnings.warn(f"no edge has the attribute {weight!r}; each has weight 1", stacklevel=3)
        return None
    found[missing] = 1
    return nonnegative_array(found, "weights", lambda k: f"the weight of edge {edges[k]!r}")


def _from_incidence(matrix: Any, weighted: bool) -> Hypergraph:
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
    weights, sizes = None, np.diff(edges.indptr)
    if weighted and edges.nnz and matrix.dtype != np.bool_:
        weights = edges.data[np.minimum(edges.indptr[:-1], edges.nnz - 1)]
        if not np.array_equal(np.repeat(weights, sizes), edges.data):
            weights = None
            warnings.warn(
                "the entries of a column of the incidence matrix differ, so they are not edge "
                "weights and each edge has weight 1; pass weight=None to say so",
                stacklevel=3,
            )
    return Hypergraph._from_arrays(edges.indptr, edges.indices, weights, np.arange(edges.shape[0]))
