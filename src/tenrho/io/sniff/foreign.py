"""Text formats that tenrho does not read. Any of them would pass for a list of names."""

import re
from typing import NamedTuple

from tenrho.io.streams.source import extensions
from tenrho.io.text.lines import Text


class Foreign(NamedTuple):
    name: str
    extensions: str
    #: What the file opens with, below any comments.
    opening: str = "(?!)"
    #: Whether the opening takes in the comments.
    commented: bool = False


def _throughout(line: str) -> str:
    """The opening of a file whose lines are all alike, as a few titles never are."""
    return rf"(?:(?:{line})[ \t]*+\n\s*+){{2,50}}+(?:\Z|(?:{line})[ \t]*+\n)"


_FOREIGN = [
    Foreign("a web page or XML", ".html .xml .xgmml", r"<(!doctype|html|\?xml|!--)"),
    Foreign(
        "Graphviz DOT",
        ".dot .gv",
        r'(?s:/\*.*?\*/\s*)?(strict\s+)?(di)?graph\s*("[^"]*"|\w+)?\s*\{',
    ),
    Foreign("Cytoscape SIF", ".sif", r"(.+[ \t](pp|pd|pr|rc|cr|gl|pm|mp)[ \t].+\n){2}"),
    Foreign("GUESS GDF", ".gdf", r"(node|edge)def\s*>"),
    Foreign("DIMACS", ".dimacs", r"(c(\s.*)?\n\s*)*+p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+"),
    Foreign("UCINET DL", ".dl", r"dl[\s,]+(n[rcm]?\s*=?\s*\d|format\s*=)"),
    Foreign("a TNTP road network", ".tntp", r"<number of \w+>"),
    Foreign("Trivial Graph Format", ".tgf"),
    Foreign("Ligra's adjacency graph", "", r"(weighted)?adjacencygraph\s*\n"),
    # NetworkX puts the program's arguments and the time above its lists.
    Foreign("a multiline adjacency list", "", r"#.*\n# GMT .*\n#.*\n(.* \d+\n)+.* \{", True),
    Foreign("a list with a heading and a colon on each line", "", _throughout(r"\w+ ?:([ \t].*)?")),
    Foreign(
        "a list with brackets round each line",
        "",
        _throughout(r"\w*+ ?[(\[{][^\n()\[\]{}]*+[)\]}][,.]?"),
    ),
    Foreign("a list with index:value pairs on each line", "", _throughout(r"\d+( \d+:[\d.]+)+")),
    Foreign("a drawing of a tree", "", r"\xe2\x95[\x99\x9f](\xe2\x94\x80){2} "),
    Foreign("LGL", ".lgl", r"(# \S+\r?\n([^#\s,;|]++\r?\n)++){2}", commented=True),
    Foreign("GraphStream DGS", ".dgs", r"dgs00\d\s*\n"),
    Foreign("a GMT file of gene sets", ".gmt"),
    Foreign("LEDA", ".leda .gw", r"leda\.graph\b"),
    Foreign("Tulip", ".tlp", r'\(tlp\s+"'),
    Foreign("graph6 or sparse6", ".g6 .s6 .d6", r">>((di)?graph|sparse)6<<"),
    Foreign("Netdraw VNA", ".vna", r"\*(node|tie) data"),
    Foreign("SteinLib STP", ".stp", r"33d32945"),
    Foreign("ARFF", ".arff", r"@relation\s"),
    Foreign("RDF", ".nt .ttl .n3", r"@prefix\s"),
    Foreign("Harwell-Boeing", ".hb .rb .rua .rsa", r".*\n[ \d]+\n[rcpi][suhzr][ae][ \d]+\n\("),
    Foreign("a Git LFS pointer", "", r"version https://git-lfs"),
]


def refuse_foreign(text: Text, by_name: bool) -> None:
    """by_name lets the extension tell too."""
    extension = extensions(text.place.name)[0] if by_name else None
    bare, whole = (part.lstrip()[:100_000].decode("latin-1") for part in (text.head, text.opening))
    found = [
        format.name
        for format in _FOREIGN
        if extension in format.extensions.split()
        or re.match(format.opening, whole if format.commented else bare, re.IGNORECASE)
    ]
    if found:
        cause = f"this is {found[0]}, which tenrho does not read; save it as an edge list"
        error = text.place.error(cause)
        raise error._unless("it lists neighbours", format="adjlist") if "colon" in cause else error
