"""XGI's own JSON, the form of XGI-DATA before HIF: each edge's nodes under "edge-dict"."""

import re
from typing import Any

from tenrho.hypergraph import Hypergraph
from tenrho.io.assemble.attributes import edge_weights, keep_titles
from tenrho.io.assemble.edges import remark_on_twins
from tenrho.io.errors import Place, shown
from tenrho.io.streams.documents import json_value
from tenrho.io.streams.encoding import opening_text
from tenrho.io.streams.source import Source

_OPENING = re.compile(
    r'\s*\{\s*("type"\s*:\s*"\w*"\s*,\s*)?"((hypergraph|node|edge)-data|edge-dict|datasets)"'
)


def read(source: Source) -> Hypergraph:
    place, context = source.place, source.context
    document = json_value(source)
    if not isinstance(document, dict) or "edge-dict" not in document:
        collection = isinstance(document, dict) and "datasets" in document
        raise place.error(
            "this is the index of a collection of XGI; read one of the files that it lists"
            if collection
            else "the JSON lacks the key 'edge-dict', which XGI's format requires"
        )
    if context.options.directed:
        raise place.error("XGI's JSON holds no directions, but directed=True was given")
    if document.get("type") == "directed" and context.options.directed is None:
        context.remark(
            place, "XGI has dropped this hypergraph's directions; save it as HIF instead"
        )
    edges = _section(document, "edge-dict", list, place)
    nodes, attributes = (_section(document, key, dict, place) for key in ("node-data", "edge-data"))
    for edge, members in edges.items():
        if not set(map(type, members)) <= {str, int}:
            raise place.error(f"the nodes of the edge {shown(edge)} must be strings or integers")
    weights = edge_weights([attributes.get(e, {}) for e in edges], list(edges).__getitem__, source)
    # The keys of node-data can only be text, so a number in an edge stands for its spelling.
    H = Hypergraph(
        {edge: list(map(str, members)) for edge, members in edges.items()}, weights, nodes
    )
    keep_titles(nodes.items(), source)
    remark_on_twins(H.nodes, place, context)
    return H


def _section(document: dict[str, Any], key: str, kind: type, place: Place) -> dict[str, Any]:
    section = document.get(key, {})
    if not isinstance(section, dict) or not set(map(type, section.values())) <= {kind}:
        values = "arrays" if kind is list else "objects"
        raise place.error(f"in XGI's JSON, {key!r} must be an object whose values are {values}")
    return section


def test(source: Source) -> object:
    return _OPENING.match(opening_text(source))
