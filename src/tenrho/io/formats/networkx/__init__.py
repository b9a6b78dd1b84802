"""The graph formats that NetworkX parses, a module for each, and what they share.

NetworkX refuses some sound files, and takes others wrongly in silence. So each module hands it
only what it takes rightly: arcs alone, which may repeat, with their attributes as text.
"""

import re
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, tostring

import numpy as np

from tenrho.hypergraph import Hypergraph
from tenrho.io.assemble.attributes import Attributes, edge_weights, keep_titles
from tenrho.io.assemble.graphs import Direction, graph_of
from tenrho.io.errors import Place, ReadError, shown
from tenrho.io.streams.documents import xml_root
from tenrho.io.streams.encoding import opening_text
from tenrho.io.streams.source import Source
from tenrho.tensor import Tensor

OPTIONS = ("weight", "directed", "encoding")

_ROOT = re.compile(r"(?s)\s*+(?:<\?.*?\?>\s*+|<!--.*?-->\s*+|<![^>]*+>\s*+)*+<(?:\w+:)?(\w+)")


class Link(NamedTuple):
    """An edge or an arc."""

    source: Hashable
    target: Hashable
    attributes: Attributes
    directed: bool


@contextmanager
def parsing(source: Source) -> Iterator[Any]:
    """The module networkx. Its parsers raise errors of any class, and each becomes ours."""
    place, format = Place(source.name), source.context.format
    try:
        import networkx
    except ImportError:
        advice = "pip install 'tenrho[networkx]'"
        raise place.error(f"reading the {format} format needs NetworkX: {advice}") from None
    try:
        yield networkx
    except (ReadError, MemoryError):
        raise
    except Exception as error:
        kind = "" if isinstance(error, networkx.NetworkXError) else f"{type(error).__name__}: "
        cause = kind + ascii(str(error)[:150])[1:-1]
        raise place.error(f"NetworkX cannot read this as {format} ({cause})") from None


def network(
    nodes: Mapping[Hashable, Attributes], links: Sequence[Link], source: Source
) -> Tensor | Hypergraph:
    """The graph of a file. Beside arcs, an edge is two of them."""
    number = dict(zip(nodes, range(len(nodes)), strict=True))
    ends = np.array([(number[u], number[v]) for u, v, _, _ in links], np.int32).reshape(-1, 2)
    weights = edge_weights([link.attributes for link in links], lambda k: links[k][:2], source)
    keep_titles(nodes.items(), source)
    arcs = np.array([link.directed for link in links], np.bool_)
    direction = Direction(arcs, repeats=not arcs.any())
    return graph_of(ends, weights, list(nodes), direction, Place(source.name), source.context)


def has_root(name: str) -> Callable[[Source], bool]:
    """The test of whether a file is XML with that root."""
    return lambda source: bool((found := _ROOT.match(opening_text(source))) and found[1] == name)


def xml_graph(source: Source, name: str, namespace: str) -> tuple[Element, Element]:
    """The root and its one graph. They move to the one namespace that NetworkX looks in."""
    place, root = Place(source.name), xml_root(source)
    own, _, found = root.tag.rpartition("}")
    if found != name:
        raise place.error(f"the root of the XML is {shown(found)}, not {name!r}")
    for element in root.iter():
        prefix, _, tag = element.tag.rpartition("}")
        if prefix == own:
            element.tag = f"{{{namespace}}}{tag}"
    graphs = root.findall(f"{{{namespace}}}graph")
    if len(graphs) != 1:
        raise place.error(f"the file holds {len(graphs)} graphs, and must hold one")
    if not all("id" in node.attrib for node in root.iter(f"{{{namespace}}}node")):
        raise place.error("a node lacks an id")
    return root, graphs[0]


def parsed_xml(
    root: Element, edges: Sequence[Element], parse: Callable[[bytes], Any], source: Source
) -> Any:
    """The graph that parse makes of the XML, in which an edge's id is its place in edges."""
    place = Place(source.name)
    for k, edge in enumerate(edges):
        if not {"source", "target"} <= edge.attrib.keys():
            raise place.error(f"edge {k + 1} lacks a source or a target")
        # Of two edges with one id, NetworkX keeps the last.
        edge.set("id", str(k))
    G = parse(tostring(root))
    if G.number_of_edges() != len(edges):
        raise place.error(f"NetworkX finds {G.number_of_edges():,} of the {len(edges):,} edges")
    return G
