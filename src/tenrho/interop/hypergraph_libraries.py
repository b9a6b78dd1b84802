"""The hypergraphs of XGI, HyperNetX and HypergraphX, without importing those libraries."""

import math
from collections.abc import Hashable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

from tenrho.arrays import is_missing
from tenrho.exceptions import warn
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.directed import directed_tensor
from tenrho.hypergraph.weights import attribute_weights
from tenrho.interop.loaded import is_instance
from tenrho.tensor import Tensor


def from_hypergraph(G: Any, weight: Hashable | None) -> Tensor | Hypergraph | None:
    """An undirected hypergraph as a Hypergraph, a directed one as its Tensor, and else None."""
    # The weights that a library states for members, by edge id and node.
    stated: Mapping[tuple[Any, Any], Any] = {}
    ids: Mapping[Any, Hashable] = {}
    if is_instance(G, "xgi", "Hypergraph", "DiHypergraph"):
        directed, nodes = is_instance(G, "xgi", "DiHypergraph"), G.nodes
        edges = (G.edges.dimembers if directed else G.edges.members)(dtype=dict)
        attributes = G.edges.attrs.asdict()
        values = [attributes[edge].get(weight) for edge in edges]
    elif is_instance(G, "hypergraphx", "Hypergraph", "DirectedHypergraph"):
        directed, nodes = is_instance(G, "hypergraphx", "DirectedHypergraph"), G.get_nodes()
        ids = _hypergraphx_ids(G)
        edges = {name: edge for edge, name in ids.items()}
        values = _hypergraphx_values(G, weight)
        incidences = {} if directed else G.get_all_incidences_metadata()
        stated = {(ids.get(e), v): record.get("weight") for (e, v), record in incidences.items()}
        if any("direction" in record for record in incidences.values()):
            warn("HypergraphX has dropped this hypergraph's directions; tenrho.read keeps a file's")
    elif is_instance(G, "hypernetx", "Hypergraph"):
        sides = _hypernetx_sides(G)
        directed, nodes, edges = bool(sides), G.nodes, sides or G.incidence_dict
        values = _hypernetx_values(G, edges, weight)
        stated = G.incidences.property_store.properties["weight"].to_dict()
    elif is_instance(G, "hypergraphx", "TemporalHypergraph", "MultiplexHypergraph"):
        raise TypeError(f"a {type(G).__name__} is many hypergraphs; aggregate it into one first")
    else:
        return None
    # HypergraphX knows an edge by its members.
    names = list(ids or edges)
    weights = attribute_weights(values, weight, names.__getitem__)
    if directed:
        return directed_tensor(list(edges.values()), weights, nodes)
    shares = None if weight is None else _member_weights(edges, stated)
    return Hypergraph(dict(edges), weights, nodes, member_weights=shares)


def _member_weights(
    edges: Mapping[Any, Any], stated: Mapping[tuple[Any, Any], Any]
) -> list[list[Any]] | None:
    """A row for each edge, with 1 where no weight is stated. None if every weight is 1."""
    given = {pin: value for pin, value in stated.items() if value is not None}
    for (edge, node), value in given.items():
        if not isinstance(value, Real | Decimal) or not 0 <= float(value) < math.inf:
            warn(
                f"the node {node!r} has the weight {value!r} in the edge {edge!r}, so the weights "
                "of all members are ignored; they must be finite and nonnegative"
            )
            return None
    if all(value == 1 for value in given.values()):
        return None
    return [[given.get((edge, node), 1) for node in members] for edge, members in edges.items()]


def _hypergraphx_ids(G: Any) -> dict[Any, Hashable]:
    """Each edge's id in the HIF file that G came from, if all have one, or else its position."""
    metadata = G.get_edges(metadata=True)
    names = [record.get("edge") for record in metadata.values()]
    named = all(isinstance(name, str | int) for name in names) and len(set(names)) == len(names)
    return dict(zip(metadata, names if named else range(len(names)), strict=True))


def _hypergraphx_values(G: Any, weight: Hashable | None) -> list[Any]:
    """Its own weights lie apart from the metadata, where read_hif leaves an edge's whole record."""
    metadata, own = G.get_edges(metadata=True), G.get_weights(asdict=True)
    stated = [_looked_up(metadata[edge], weight, "attrs") for edge in metadata]
    if weight != "weight":
        return stated
    weighted = any(value != 1 for value in own.values())
    values, doubtful = [], []
    for edge, value in zip(metadata, stated, strict=True):
        from_hif = "edge" in metadata[edge]
        if from_hif and own[edge] != 1 and value not in (None, own[edge]):
            doubtful.append(edge)
        values.append(value if own[edge] == 1 and (from_hif or not weighted) else own[edge])
    if doubtful:
        warn(
            f"the edge {doubtful[0]!r} has another weight in its metadata, which is ignored; "
            "read_hif loses the weights of repeated edges, and tenrho.read keeps them"
        )
    return values


def _hypernetx_sides(G: Any) -> dict[Any, tuple[list[Any], list[Any]]]:
    """The tail and head of each edge, or nothing if no incidence has a direction.

    HyperNetX has no directed class, but keeps the directions of a HIF file as a property.
    """
    table = G.incidences.user_defined_properties
    rows = zip(table.index, table.to_dict("records"), strict=True)
    found = {pin: _looked_up(row, "direction", "misc_properties") for pin, row in rows}
    side = {pin: int(way == "head") for pin, way in found.items() if str(way) in ("tail", "head")}
    sides: dict[Any, tuple[list[Any], list[Any]]] = {}
    for edge, nodes in G.incidence_dict.items() if side else ():
        for node in nodes:
            if (edge, node) not in side:
                raise ValueError(
                    f"in this directed hypergraph, the node {node!r} of the edge {edge!r} has no "
                    "direction; give each incidence the direction 'head' or 'tail'"
                )
            sides.setdefault(edge, ([], []))[side[edge, node]].append(node)
    return sides


def _hypernetx_values(G: Any, edges: Mapping[Any, Any], weight: Hashable | None) -> list[Any]:
    store = G.edges.property_store
    table, default = store.properties, store.default_properties
    by_edge = dict(zip(table.index, table.to_dict("records"), strict=True))
    rows = [by_edge.get(edge, default) for edge in edges]
    if weight == "weight":
        # Every edge has one, so NaN there is a fault and not a gap.
        return [row["weight"] for row in rows]
    return [_looked_up(row, weight, "misc_properties") for row in rows]


def _looked_up(record: Mapping[Any, Any], name: Hashable | None, inner: str) -> Any:
    """The value under a name in a record, or else in the mapping that it holds under inner."""
    if not is_missing(value := record.get(name)):
        return value
    rest = record.get(inner)
    return rest.get(name) if isinstance(rest, Mapping) else None
