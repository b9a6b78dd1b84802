"""GraphML and Gephi's GEXF, from the tree that ElementTree parses.

NetworkX is not used. It drops nested edges and the defaults of attributes, keeps one of two edges
with the same id, and refuses a graph that has both arcs and edges.
"""

import re
from collections.abc import Callable, Hashable
from typing import Any
from xml.etree.ElementTree import Element

from tenrho.io.assemble.attributes import Link, network
from tenrho.io.context import Loaded
from tenrho.io.errors import shown
from tenrho.io.streams.documents import xml_root
from tenrho.io.streams.encoding import opening_text
from tenrho.io.streams.source import Source

_ROOT = re.compile(r"(?s)\s*+(?:<\?.*?\?>\s*+|<!--.*?-->\s*+|<![^>]*+>\s*+)*+<(?:\w+:)?(\w+)")


def has_root(name: str) -> Callable[[Source], bool]:
    return lambda source: bool((found := _ROOT.match(opening_text(source))) and found[1] == name)


def _root(source: Source, name: str) -> Element:
    """The tree, in which the format's own tags have no namespace. It holds one graph."""
    place, root = source.place, xml_root(source)
    own, _, found = root.tag.rpartition("}")
    if found != name:
        raise place.error(f"the root of the XML is {shown(found)}, not {name!r}")
    for element in root.iter():
        element.tag = element.tag.removeprefix(f"{own}}}")
    if (graphs := len(root.findall("graph"))) != 1:
        raise place.error(f"the file holds {graphs} graphs, and must hold one")
    if not all("id" in node.attrib for node in root.iter("node")):
        raise place.error("a node lacks an id")
    for k, edge in enumerate(root.iter("edge"), 1):
        if not {"source", "target"} <= edge.attrib.keys():
            raise place.error(f"edge {k} lacks a source or a target")
    return root


def read_graphml(source: Source) -> Loaded:
    root = _root(source, "graphml")
    if root.find(".//hyperedge") is not None:
        raise source.place.error("GraphML's hyperedges are not read; save the file as HIF")
    keys = {key.get("id"): key for key in root.iter("key")}
    titles = {id: key.get("attr.name", id) for id, key in keys.items()}
    defaults = {
        titles[id]: key.findtext("default")
        for id, key in keys.items()
        if key.findtext("default") and key.get("for", "all") in ("edge", "all")
    }

    def attributes(element: Element) -> dict[Any, Any]:
        found = {titles.get(key := d.get("key"), key): d.text for d in element.iterfind("data")}
        # yEd keeps a node's label among its graphics.
        label = element.findtext("data/*/{*}NodeLabel")
        return found | {"label": label} if label else found

    links = []
    for graph in root.iter("graph"):
        default = str(graph.get("edgedefault", "").lower() == "directed")
        for edge in graph.iterfind("edge"):
            arc = edge.get("directed", default).lower() in ("true", "1")
            links.append(
                Link(edge.get("source"), edge.get("target"), defaults | attributes(edge), arc)
            )
    return network({node.get("id"): attributes(node) for node in root.iter("node")}, links, source)


def read_gexf(source: Source) -> Loaded:
    [graph] = _root(source, "gexf").findall("graph")
    declared = graph.findall("attributes[@class='edge']/attribute")
    # The id "weight" is reserved for the weight, whatever its title.
    titles = {x.get("id"): x.get("title") for x in declared if x.get("id") != "weight"}
    defaults = {titles.get(x.get("id"), "weight"): x.findtext("default") for x in declared}
    defaults = {title: value for title, value in defaults.items() if value}
    if dynamic := graph.get("mode") == "dynamic":
        source.context.remark(source.place, "the graph is dynamic; edges of all times count")
    links = []
    for edge in graph.iter("edge"):
        found: dict[Hashable, Any] = {}
        for value in edge.iterfind("attvalues/attvalue"):
            title = titles.get(key := value.get("for", value.get("id")), key)
            # An attribute that changes over time is no number, and so is refused as a weight.
            if found.setdefault(title, value.get("value")) != value.get("value"):
                found[title] = "changing over time"
        # In a dynamic graph, the weights over time overrule the static one.
        if "weight" in edge.attrib and not (dynamic and "weight" in found):
            found["weight"] = edge.get("weight")
        arc = edge.get("type", graph.get("defaultedgetype", "")).lower() == "directed"
        links.append(Link(edge.get("source"), edge.get("target"), defaults | found, arc))
    return network({node.get("id"): node.attrib for node in graph.iter("node")}, links, source)
