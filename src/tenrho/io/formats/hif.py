"""The Hypergraph Interchange Format: JSON that lists incidences, and perhaps nodes and edges."""

import json
import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np

from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.directed import directed_tensor
from tenrho.io.assemble.attributes import edge_weights, keep_titles
from tenrho.io.assemble.edges import check_plain_labels, warn_of_twins
from tenrho.io.errors import Place, option, shown
from tenrho.io.formats import Format
from tenrho.io.streams.atomic_write import write_texts
from tenrho.io.streams.documents import json_value
from tenrho.io.streams.encoding import opening_text
from tenrho.io.streams.source import Source
from tenrho.tensor import Tensor

Record = dict[str, Any]

_OPENING = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{])')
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


def read_hif(source: Source) -> Tensor | Hypergraph:
    place, context = Place(source.name), source.context
    document = _valid(json_value(source, _KEYS), place)
    incidences = document["incidences"]
    edges: dict[Any, list[Record]] = {}
    for incidence in incidences:
        edges.setdefault(incidence["edge"], []).append(incidence)
    attributes = _edge_attributes(document.get("edges", []), source)
    # An edge with no node counts for nothing, but its weight is checked like any other.
    edges |= {edge: [] for edge in attributes if edge not in edges}
    weights = edge_weights([attributes.get(e, {}) for e in edges], list(edges).__getitem__, source)
    if context.options.weight is not False and any(i.get("weight", 1) != 1 for i in incidences):
        context.warn(place, "the weights of incidences are ignored; only those of edges count")
    nodes = {_node(record): record.get("attrs", {}) for record in document.get("nodes", [])}
    network: Tensor | Hypergraph
    if _is_directed(document, source):
        network = directed_tensor([_sides(edge, place) for edge in edges.values()], weights, nodes)
    else:
        network = Hypergraph([list(map(_node, edge)) for edge in edges.values()], weights, nodes)
    keep_titles(nodes.items(), source)
    warn_of_twins(network.nodes or (), place, context)
    warn_of_twins(edges, place, context)
    return network


def _valid(document: Any, place: Place) -> Record:
    if isinstance(document, dict) and document.keys() & {"links", "multigraph"}:
        raise place.error(
            "this is node-link JSON and not HIF; load it with networkx.node_link_graph, and pass "
            "the graph"
        )
    if isinstance(document, dict) and "edge-dict" in document:
        raise place.error(f"this is XGI's JSON and not HIF; give {option('format', 'xgi')}")
    try:
        _validator()(document)
    except ValueError as error:
        cause = re.sub(r"^data\.", "", re.sub("^data ", "the top level ", str(error)[:200]))
        cause = cause.replace("string or integer", "a string or an integer")
        raise place.error(f"this is not valid HIF: {cause}") from None
    return document


def _node(record: Record) -> int | str:
    """To a JSON Schema, 1.0 is an integer."""
    node = record["node"]
    if isinstance(node, float) and abs(node) >= 2**53:
        raise ValueError(f"the node {node} must be written as an integer, or it loses digits")
    return int(node) if isinstance(node, float) else node


def _edge_attributes(edges: list[Record], source: Source) -> dict[Any, Record]:
    """An edge's weight is the schema's own key, or else an attribute, where XGI puts it."""
    place, context = Place(source.name), source.context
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
        before = found.setdefault(record["edge"], given)
        if before is not given and name in given and before.get(name, given[name]) != given[name]:
            cause = "differs from the one that its edge was given before"
            raise place.error(f"the weight of edges[{position}] {cause}")
        before.update(given)
    if differing and weighted:
        cause = "differs from the one in its attrs, which is ignored"
        context.warn(place, f"the weight of edges[{differing[0]}] {cause}")
    return found


def _is_directed(document: Record, source: Source) -> bool:
    context, asked = source.context, source.context.options.directed
    arrows = any("direction" in incidence for incidence in document["incidences"])
    stated = document.get("network-type", "directed" if arrows else None) == "directed"
    if asked and not (stated or arrows):
        context.warn(
            Place(source.name), "no incidence has a direction, so it is read as undirected"
        )
    directed = stated if asked is None else asked and (stated or arrows)
    if directed or stated:
        context.note("directed" if directed else "directions dropped")
    return directed


def _sides(edge: list[Record], place: Place) -> list[list[int | str]]:
    sides: dict[str, list[int | str]] = {"tail": [], "head": []}
    for incidence in edge:
        if "direction" not in incidence:
            raise place.error(
                f"the hypergraph is directed, but the node {shown(incidence['node'])} of the edge "
                f"{shown(incidence['edge'])} has no direction; {option('directed', False)} drops "
                "the directions"
            )
        sides[incidence["direction"]].append(_node(incidence))
    return list(sides.values())


def _pieces(H: Hypergraph) -> Iterator[str]:
    check_plain_labels(H)
    edges, ids = H._operator, list(map(json.dumps, H.nodes))
    owners = np.repeat(np.arange(len(edges.weights)), np.diff(edges.indptr)).tolist()
    # XGI looks for a weight only among the attributes.
    edge = '{{"edge": {0}, "weight": {1!r}, "attrs": {{"weight": {1!r}}}}}'
    sections = {
        "nodes": map('{{"node": {}}}'.format, ids),
        "edges": map(edge.format, range(len(edges.weights)), edges.weights.tolist()),
        "incidences": map(
            '{{"edge": {}, "node": {}}}'.format,
            owners,
            map(ids.__getitem__, edges.members.tolist()),
        ),
    }
    yield '{\n"network-type": "undirected"'
    for section, records in sections.items():
        yield f',\n"{section}": [\n{next(records, "")}'
        yield from map(",\n".__add__, records)
        yield "\n]"
    yield "\n}\n"


HIF = Format(
    name="hif",
    options=("weight", "directed", "encoding"),
    extensions=(".hif", ".json"),
    has_opening=lambda source: bool(_OPENING.match(opening_text(source))),
    read_bytes=read_hif,
    writers={Hypergraph: lambda H, name: write_texts({name: _pieces(H)})},
)
