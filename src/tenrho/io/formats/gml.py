"""The Graph Modelling Language, through NetworkX."""

import re

from tenrho.io.assemble.attributes import Link, network
from tenrho.io.context import Loaded
from tenrho.io.streams.documents import document_text
from tenrho.io.streams.encoding import opening_text
from tenrho.io.streams.source import Source

_OPENING = re.compile(
    r'(?!# edgelist\b)(?:\s++|#.*+|(?!graph\b)[A-Za-z]\w*+\s++(?:"[^"]*+"|[\d.]++))*+graph\s*\['
)
_MISREAD = re.compile(
    r'(?P<text>"[^"]*")|(?P<comment>#.*)|(?P<graph>\bgraph\s*\[)|\bdirected(?=\s+"?\d)'
    r"|(?<=[\s\[])(?P<key>_\w*)|(?<=\s)(?P<sign>[-+]?)(?P<special>(?i:inf|infinity|nan))(?=[\s\]])"
    r"|(?<=\s)(?P<digits>[-+]?\d++)(?P<exponent>[eE][-+]?\d+)\b"
)
#: What the file's own key "directed" is called while NetworkX reads every edge as an arc.
_STATED = "directed_in_file"


def _mended(found: re.Match[str]) -> str:
    if found["digits"]:
        # NetworkX would take 1e-05 as 1, and then a key e.
        return f"{found['digits']}.0{found['exponent']}"
    if found["key"] or found["special"]:
        # igraph and graph-tool write these, which the format's grammar does not have.
        return (
            f"key{found[0]}" if found["key"] else f"{found['sign']}{found['special'][:3].upper()}"
        )
    if found["graph"]:
        return f"{found[0]} multigraph 1 directed 1 "
    if found["text"]:
        return found[0].replace("\n", " ")
    return "" if found["comment"] else _STATED


def read(source: Source) -> Loaded:
    text = _MISREAD.sub(_mended, document_text(source))
    try:
        import networkx
    except ImportError:
        cause = "reading the gml format needs NetworkX: pip install 'tenrho[networkx]'"
        raise source.place.error(cause) from None
    try:
        G = networkx.parse_gml(text.split("\n"), label=None)
    except MemoryError:
        raise
    except Exception as error:
        # NetworkX's errors are of any class.
        cause = f"NetworkX cannot read this as gml ({ascii(str(error)[:150])[1:-1]})"
        raise source.place.error(cause) from None
    labels = [label for _, label in G.nodes(data="label") if isinstance(label, str | int)]
    if len(set(labels)) < len(G):
        if labels:
            cause = "some nodes lack a label or share one, so the nodes are labelled by their ids"
            source.context.remark(source.place, cause)
        labels = list(G)
    name = dict(zip(G, labels, strict=True))
    default = G.graph.get(_STATED, 0)
    links = [
        Link(name[u], name[v], data, data.pop(_STATED, default) not in (0, "0"))
        for u, v, data in G.edges(data=True)
    ]
    return network({name[node]: G.nodes[node] for node in G}, links, source)


def test(source: Source) -> object:
    return _OPENING.match(opening_text(source))
