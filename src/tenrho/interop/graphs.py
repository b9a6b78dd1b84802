"""The graphs of NetworkX, igraph, rustworkx and NetworKit, without importing those libraries."""

import numbers
import reprlib
from collections.abc import Collection, Hashable, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tenrho._kernels.graph import adjacency_dicts
from tenrho.arrays import Floats, Indices, nonnegative_array, real_array
from tenrho.exceptions import warn
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.labels import given_nodes
from tenrho.hypergraph.weights import attribute_weights
from tenrho.interop.loaded import is_instance
from tenrho.tensor import Tensor

#: NetworKit cannot list its attributes, so these other spellings of "weight" are tried by name.
_LIKE_WEIGHT = ("weights", "Weight", "Weights", "WEIGHT", "WEIGHTS")


class _Graph(NamedTuple):
    nodes: Sequence[Hashable]
    #: For each edge, the positions in nodes of its source and its target.
    ends: NDArray[Any]
    #: The attribute that was asked for, of each edge, and None where the edge lacks it.
    #: An array holds it as doubles already, with 1 for the edges that lack it.
    values: Sequence[Any] | Floats
    directed: bool
    #: The names of the edges' attributes, or of the first edge's.
    names: Collection[Hashable] = ()


def from_graph(G: Any, weight: Hashable | None) -> Tensor | Hypergraph | None:
    """An undirected graph as a Hypergraph, a directed one as T[source, target], and else None."""
    if is_instance(G, "networkx", "Graph"):
        graph = _networkx(G, weight)
    elif is_instance(G, "igraph", "Graph"):
        graph = _igraph(G, weight)
    elif is_instance(G, "rustworkx", "PyGraph", "PyDiGraph"):
        graph = _rustworkx(G, weight)
    elif is_instance(G, "networkit", "Graph"):
        graph = _networkit(G, weight)
    else:
        return None
    nodes, ends = given_nodes(graph.nodes), graph.ends
    weights: Floats | None
    if isinstance(graph.values, np.ndarray):
        weights = nonnegative_array(graph.values, "weights", lambda k: _weight_of(ends[k], nodes))
    else:
        weights = attribute_weights(graph.values, weight, lambda k: _labelled(ends[k], nodes))
    if weights is None and weight == "weight":
        for name in graph.names:
            if name != weight and str(name).lower() in ("weight", "weights"):
                warn(f"the edges' attribute {name!r} is ignored; to use it pass weight={name!r}")
    if not graph.directed:
        return Hypergraph._from_arrays(2 * np.arange(len(ends) + 1), ends.ravel(), weights, nodes)
    if not nodes:
        raise ValueError("the graph has no nodes (n = 0)")
    return Tensor(ends.T, weights, len(nodes), nodes=nodes)._as_arcs()


def _labelled(ends: NDArray[Any], nodes: Sequence[Hashable]) -> tuple[Hashable, ...]:
    return tuple(nodes[end] for end in ends)


def _weight_of(ends: NDArray[Any], nodes: Sequence[Hashable]) -> str:
    return f"the weight of edge {_labelled(ends, nodes)!r}"


def _ends(edges: Sequence[Any], nodes: Sequence[Hashable]) -> NDArray[Any]:
    """The positions in nodes of the first two items of each edge."""
    number = dict(zip(nodes, range(len(nodes)), strict=True))
    ends = map(number.__getitem__, chain.from_iterable(map(itemgetter(0, 1), edges)))
    return np.fromiter(ends, np.int64, 2 * len(edges)).reshape(-1, 2)


class NetworkXEdges(NamedTuple):
    """The edges of a NetworkX graph, in the order of G.edges."""

    nodes: list[Any]
    ends: Indices
    #: Real numbers of any sign, and 1 where an edge lacks the attribute or has None for it.
    weights: Floats
    #: How many edges have a number for the attribute, and how many have None.
    stated: int
    blank: int

    @classmethod
    def of(cls, G: Any, weight: Hashable | None) -> "NetworkXEdges":
        """Raises TypeError or ValueError, naming the edge, if no double can hold a weight."""
        nodes = list(G)
        # The public G.adj would wrap each node's dict in a view, which is slow to go through.
        ends, weights, stated, unusual = adjacency_dicts.edges(
            nodes, G._adj, weight, G.is_directed(), G.is_multigraph()
        )
        if others := [edge for edge, value in unusual.items() if value is not None]:
            values = np.fromiter(map(unusual.get, others), object, len(others))
            weights[others] = real_array(
                values, "weights", lambda k: _weight_of(ends[others[k]], nodes)
            )
        return cls(nodes, ends, weights, stated, len(unusual) - len(others))

    def check_weights(self) -> None:
        """Raises ValueError, naming the edge, unless all weights are finite and nonnegative."""
        nonnegative_array(self.weights, "weights", lambda k: _weight_of(self.ends[k], self.nodes))


def _networkx(G: Any, weight: Hashable | None) -> _Graph:
    edges = NetworkXEdges.of(G, weight)
    # With no weight stated, one None stands for all the edges.
    values = edges.weights if edges.stated else [None] * min(len(edges.ends), 1)
    *_, names = next(iter(G.edges(data=True)), [()])
    return _Graph(edges.nodes, edges.ends, values, G.is_directed(), names)


def _igraph(G: Any, weight: Hashable | None) -> _Graph:
    indices = range(G.vcount())
    nodes = _names_or(indices, G.vs["name"]) if "name" in G.vs.attribute_names() else indices
    values = G.es[weight] if weight in G.es.attribute_names() else [None] * G.ecount()
    ends = np.array(G.get_edgelist(), np.int64).reshape(-1, 2)
    return _Graph(nodes, ends, values, G.is_directed(), G.es.attribute_names())


def _rustworkx(G: Any, weight: Hashable | None) -> _Graph:
    def attribute(payload: Any) -> Any:
        if isinstance(payload, Mapping):
            return payload.get(weight)
        if isinstance(payload, numbers.Number | np.generic):
            return payload if weight == "weight" and not isinstance(payload, str | bytes) else None
        return getattr(payload, str(weight), None)

    # A removed node leaves a gap in the indices.
    indices, payloads, edges = list(G.node_indices()), G.nodes(), G.edges()
    named = all(isinstance(payload, str | numbers.Integral) for payload in payloads)
    values = list(map(attribute, edges))
    if weight == "weight":
        # Text, tuples and arrays have no attribute for the weight, but may be or hold it.
        kinds = {kind for kind in set(map(type, edges)) if _may_hold_weight(kind)}
        if places := [k for k, payload in enumerate(edges) if type(payload) in kinds]:
            for k, number in zip(places, _spelled([edges[k] for k in places]), strict=True):
                values[k] = number
    return _Graph(
        _names_or(indices, payloads) if named else indices,
        _ends(list(G.edge_list()), indices),
        values,
        is_instance(G, "rustworkx", "PyDiGraph"),
        edges[0] if edges and isinstance(edges[0], Mapping) else (),
    )


def _may_hold_weight(kind: type) -> bool:
    return issubclass(kind, Collection) and not (
        issubclass(kind, Mapping) or hasattr(kind, "weight")
    )


def _spelled(values: Sequence[Any]) -> Sequence[float | None]:
    """The numbers that these texts spell. If one is no such text, warn and give None for all.

    rustworkx's read_edge_list leaves the weights as text.
    """
    found = []
    for value in values:
        try:
            # float() would also take "1_2", which is more likely the name of an edge.
            found.append(float(value.replace("_", "?")))
        except (AttributeError, TypeError, ValueError):
            warn(
                f"the edges hold data such as {reprlib.repr(value)}, which is not a number, so "
                "those edges have weight 1; pass weight=None to say so, or store numbers instead"
            )
            return [None] * len(values)
    return found


def _networkit(G: Any, weight: Hashable | None) -> _Graph:
    nodes, edges = list(G.iterNodes()), []
    # Only this gives the id of each of several edges between two nodes.
    G.forEdges(lambda *edge: edges.append(edge))
    by_id = _networkit_attribute(G, weight)
    if any(isinstance(value, str) for value in by_id.values()):
        by_id = dict(zip(by_id, _spelled(list(by_id.values())), strict=True))
    values = list(map(by_id.get, map(itemgetter(3), edges)))
    # A graph has weights of its own, apart from its attributes. They are all 1 until they are set.
    own = list(map(itemgetter(2), edges))
    if weight == "weight" and own.count(1) < len(own):
        if any(value not in (None, kept) for value, kept in zip(values, own, strict=True)):
            warn(
                "the edges' attribute 'weight' differs from the graph's own weights, and is "
                "ignored; to use it, copy it to an attribute of another name and pass that name"
            )
        values = own
    names = [name for name in _LIKE_WEIGHT if _networkit_attribute(G, name)]
    return _Graph(nodes, _ends(edges, nodes), values, G.isDirected(), names)


def _networkit_attribute(G: Any, name: Hashable | None) -> dict[int, Any]:
    """An edge attribute's values by edge id, as they are stored. Empty if there is no such one."""
    for kind in (int, float, str) if isinstance(name, str) else ():
        # NetworKit raises this for an attribute that is absent or of another type.
        with suppress(RuntimeError):
            return dict(iter(G.getEdgeAttribute(name, kind)))
    return {}


def _names_or(indices: Sequence[int], names: Sequence[Hashable]) -> Sequence[Hashable]:
    if None not in (distinct := set(names)) and len(distinct) == len(names):
        return names
    warn("some nodes lack a name or share one, so the nodes are labelled by their indices")
    return indices
