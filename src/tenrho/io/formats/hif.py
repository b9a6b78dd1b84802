"""The Hypergraph Interchange Format: JSON that lists incidences, and perhaps nodes and edges."""

import json
import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np

from tenrho.exceptions import warn
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.directed import directed_tensor
from tenrho.io.assemble.attributes import edge_weights, keep_titles
from tenrho.io.assemble.edges import check_plain_labels, remark_on_twins
from tenrho.io.context import Loaded
from tenrho.io.errors import Place, shown
from tenrho.io.streams.atomic_write import write_texts
from tenrho.io.streams.documents import json_value
from tenrho.io.streams.encoding import opening_text
from tenrho.io.streams.source import Source
from tenrho.tensor import Tensor

Record = dict[str, Any]

_OPENING = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{])')
#: In the metadata, this says that an edge of weight 0 stays an edge, as after with_weights.
_KEEPS_ZEROS = "tenrho-keeps-zero-weights"
_KEYS = {
    *("network-type", "metadata", "incidences", "nodes", "edges"),
    *("node", "edge", "weight", "direction", "attrs"),
}


@cache
def _validator() -> Callable[[Any], object]:
    """What HIF requires of a document, as a compiled JSON Schema."""
    import fastjsonschema

    def closed(required: Record, optional: Record) -> Record:
        keys = {"required": list(required), "properties": required | optional}
        return {"type": "object", "additionalProperties": False, **keys}

    def records(*ids: str, **more: Record) -> Record:
        optional = {"weight": {"type": "number"}, "attrs": {"type": "object"}, **more}
        required = {key: {"type": ["string", "integer"]} for key in ids}
        return {"type": "array", "items": closed(required, optional)}

    incidences = records("edge", "node", direction={"enum": ["head", "tail"]})
    rest = {"nodes": records("node"), "edges": records("edge"), "metadata": {"type": "object"}}
    rest["network-type"] = {"enum": ["undirected", "directed", "asc"]}
    return fastjsonschema.compile(closed({"incidences": incidences}, rest))


def read(source: Source) -> Loaded:
    place, context = source.place, source.context
    document = _valid(json_value(source, _KEYS), place)
    incidences = document["incidences"]
    edges: dict[Any, list[Record]] = {}
    for incidence in incidences:
        edges.setdefault(_id(incidence, "edge"), []).append(incidence)
    attributes = _edge_attributes(document.get("edges", []), source)
    # An edge with no node counts for nothing, but its weight is checked like any other.
    edges |= {edge: [] for edge in attributes if edge not in edges}
    weights = edge_weights([attributes.get(e, {}) for e in edges], list(edges).__getitem__, source)
    nodes = {_id(record): record.get("attrs", {}) for record in document.get("nodes", [])}
    directed = _is_directed(document, source)
    shares = _member_weights(list(edges.values()), directed, source)
    members = {edge: list(map(_id, pins)) for edge, pins in edges.items()}
    network: Tensor | Hypergraph
    if directed:
        network = directed_tensor([_sides(edge, place) for edge in edges.values()], weights, nodes)
    elif document.get("metadata", {}).get(_KEEPS_ZEROS) and weights is not None:
        network = Hypergraph(members, None, nodes, member_weights=shares).with_weights(weights)
    else:
        network = Hypergraph(members, weights, nodes, member_weights=shares)
    keep_titles(nodes.items(), source)
    remark_on_twins(network.nodes or (), place, context)
    remark_on_twins(edges, place, context)
    return network


def _member_weights(edges: list[list[Record]], directed: bool, source: Source) -> Any:
    """The weights of the incidences, if they have any that can weight the members."""
    context = source.context
    # XGI keeps a weight among the attributes.
    shares = [
        [x.get("weight", x.get("attrs", {}).get("weight", 1)) for x in pins] for pins in edges
    ]
    flat = [weight for row in shares for weight in row]
    if False in (context.options.weight, context.options.member_weight) or flat.count(1) == len(
        flat
    ):
        return None
    pins = [(k, _id(pin)) for k, edge in enumerate(edges) for pin in edge]
    valid = all(type(weight) in (int, float) and 0 <= weight < 1e308 for weight in flat)
    if valid and not directed and len(set(zip(pins, flat, strict=True))) == len(set(pins)):
        context.note("with member weights")
        context.offer("each member counts as 1", member_weight=False)
        return shares
    why = "it is directed" if directed else "one is negative, or a node has two in one edge"
    context.remark(source.place, f"the weights of incidences are ignored, since {why}")
    context.settle(member_weight=False)
    return None


def _valid(document: Any, place: Place) -> Record:
    if isinstance(document, dict) and document.keys() & {"links", "multigraph"}:
        raise place.error(
            "this is node-link JSON and not HIF; load it with networkx.node_link_graph, and pass "
            "the graph"
        )
    if isinstance(document, dict) and "edge-dict" in document:
        raise place.error("this is XGI's JSON and not HIF")._unless("so", format="xgi")
    try:
        _validator()(document)
    except ValueError as error:
        cause = re.sub(r"^data\.", "", re.sub("^data ", "the top level ", str(error)[:200]))
        cause = cause.replace("string or integer", "a string or an integer")
        raise place.error(f"this is not valid HIF: {cause}") from None
    return document


def _id(record: Record, key: str = "node") -> int | str:
    """To a JSON Schema, 1.0 is an integer."""
    id = record[key]
    if isinstance(id, float) and abs(id) >= 2**53 and key == "node":
        raise ValueError(f"the node {id} must be written as an integer, or it loses digits")
    return int(id) if isinstance(id, float) else id


def _edge_attributes(edges: list[Record], source: Source) -> dict[Any, Record]:
    """An edge's weight is the schema's own key, or else an attribute, where XGI puts it."""
    place, context = source.place, source.context
    weighted = context.options.weight in (None, True, "weight")
    name = "weight" if weighted else str(context.options.weight)
    found: dict[Any, Record] = {}
    differing = []
    for position, record in enumerate(edges):
        given = {key: value for key, value in record.get("attrs", {}).items() if value is not None}
        if "weight" in record:
            if given.get("weight", record["weight"]) != record["weight"]:
                differing.append(position)
            given["weight"] = record["weight"]
        before = found.setdefault(_id(record, "edge"), given)
        if before is not given and name in given and before.get(name, given[name]) != given[name]:
            cause = "differs from the one that its edge was given before"
            raise place.error(f"the weight of edges[{position}] {cause}")
        before.update(given)
    if differing and weighted:
        cause = "differs from the one in its attrs, which is ignored"
        context.remark(place, f"the weight of edges[{differing[0]}] {cause}")
    return found


def _is_directed(document: Record, source: Source) -> bool:
    context, asked = source.context, source.context.options.directed
    arrows = any("direction" in incidence for incidence in document["incidences"])
    stated = document.get("network-type", "directed" if arrows else None) == "directed"
    if asked and not (stated or arrows):
        context.remark(source.place, "no incidence has a direction, so it is read as undirected")
    directed = stated if asked is None else asked and (stated or arrows)
    context.settle(directed=directed)
    if directed:
        context.offer("the directions are to be dropped", directed=False)
    if directed or stated:
        context.note("directed" if directed else "directions dropped")
    return directed


def _sides(edge: list[Record], place: Place) -> list[list[int | str]]:
    sides: dict[str, list[int | str]] = {"tail": [], "head": []}
    for incidence in edge:
        if "direction" not in incidence:
            raise place.error(
                f"the hypergraph is directed, but the node {shown(incidence['node'])} of the edge "
                f"{shown(incidence['edge'])} has no direction"
            )._unless("the directions are to be dropped", directed=False)
        sides[incidence["direction"]].append(_id(incidence))
    return list(sides.values())


def _pieces(H: Hypergraph) -> Iterator[str]:
    check_plain_labels(H.nodes)
    edges, nodes, ids = H._edges, list(map(json.dumps, H.nodes)), H._edges.ids().tolist()
    if unfit := [id for id in ids if type(id) not in (int, str)]:
        warn(f"the edges are numbered anew: HIF cannot keep the id {shown(unfit[0])}")
    ids = list(map(json.dumps, range(len(ids)) if unfit else ids))
    owners = np.repeat(np.array(ids, object), edges.pattern.sizes())
    members = map(nodes.__getitem__, edges.pattern.members.tolist())
    # XGI looks for a weight only among the attributes.
    edge = '{{"edge": {0}, "weight": {1!r}, "attrs": {{"weight": {1!r}}}}}'
    weight = "" if edges.member_weights is None else ', "weight": {!r}'
    incidence = '{{"edge": {}, "node": {}' + weight + "}}"
    shares = [] if edges.member_weights is None else [edges.member_weights.tolist()]
    sections = {
        "nodes": map('{{"node": {}}}'.format, nodes),
        "edges": map(edge.format, ids, edges.weights.tolist()),
        "incidences": map(incidence.format, owners, members, *shares),
    }
    yield '{\n"network-type": "undirected"'
    if not edges.weights.all():
        yield f',\n"metadata": {{"{_KEEPS_ZEROS}": true}}'
    for section, records in sections.items():
        yield f',\n"{section}": [\n{next(records, "")}'
        yield from map(",\n".__add__, records)
        yield "\n]"
    yield "\n}\n"


def test(source: Source) -> object:
    return _OPENING.match(opening_text(source))


def write(H: Hypergraph, name: str) -> None:
    write_texts({name: _pieces(H)})
