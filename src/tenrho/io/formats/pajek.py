"""Pajek's networks.

NetworkX is not used. It takes all that follows the first *Arcs or *Edges as more of the same,
skips a short line, and takes a bad weight for none.
"""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from tenrho.io.assemble.attributes import Link, network
from tenrho.io.context import Loaded
from tenrho.io.errors import Place, counted, shown
from tenrho.io.streams.documents import GRAPH_ITEM, check_items, document_text
from tenrho.io.streams.encoding import opening_text
from tenrho.io.streams.source import Source

_OPENING = re.compile(r"(?i)(?!# edgelist\b)(?:\s++|[%#].*+|/\*.*+)*+\*(network\b|vertices\s+\d)")
_COMMENT = re.compile(r"(?m)^[ \t]*+(?:[%#]|/\*).*")
_SECTION = re.compile(r"(?m)^[ \t]*+\*(\w*)(.*)")
_RELATION = re.compile(r'\s*:\s*(\d{1,9})\s*"?([^"]*)')
#: What a line of each section must match. A link may begin with the number of its relation.
_VERTEX = re.compile(r'(\d{1,10})(?:\s++("[^"]*+"|[^\s"]++))?(?:\s++(?!").*)?')
_LINK = re.compile(
    r"(?:(\d{1,9})\s*+:\s*+)?(\d{1,10})\s++(\d{1,10})"
    r"(?:\s++([-+]?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?)(?:\s.*)?"
    r"|\s++(?!(?i:nan|inf|na\b))[A-Za-z\[].*)?"
)
_LIST = re.compile(r"\d{1,10}(?:\s++\d{1,10})*+")
#: A project file may hold these beside its network. Each has a *Vertices of its own.
_NOT_NETWORKS = ("partition", "vector", "permutation", "cluster", "hierarchy")


def read(source: Source) -> Loaded:
    place = source.place
    _, *parts = _SECTION.split(_COMMENT.sub("", document_text(source)))
    sections, skipping = [], False
    for kind, rest, body in zip(map(str.lower, parts[::3]), parts[1::3], parts[2::3], strict=True):
        skipping = kind in _NOT_NETWORKS or (skipping and kind == "vertices")
        if not skipping and kind != "network":
            sections.append((kind, rest, list(filter(None, map(str.strip, body.split("\n"))))))
    kinds = [kind for kind, _, _ in sections]
    if kinds[:1] != ["vertices"] or kinds.count("vertices") > 1:
        raise place.error("a Pajek file must hold one network, which begins with *Vertices")
    if not (counts := re.fullmatch(r"\s*(\d{1,10})(?:\s+(\d{1,10}))?\s*", sections[0][1])):
        raise place.error(f"*Vertices must give their number, not {shown(sections[0][1])}")
    n, first_mode = int(counts[1]), int(counts[2] or 0)
    # Vertices need not be listed, so their number is only a claim.
    check_items(source, GRAPH_ITEM * n // 2)
    labels, relations = _labels(sections[0][2], n, source), dict[int, str]()
    links: list[tuple[int, Link]] = []
    for kind, rest, lines in sections[1:]:
        own = int(heading[1]) if (heading := _RELATION.match(rest)) else 0
        relations[own] = relations.get(own) or (heading[2].strip() if heading else "")
        arc = kind.startswith("arcs") or (kind == "matrix" and not first_mode)
        for relation, u, v, weight in _by_source(_links(kind, lines, n, first_mode, place)):
            u, v = _label(u, labels, place), _label(v, labels, place)
            links.append(
                (int(relation or own), Link(u, v, {"weight": weight} if weight else {}, arc))
            )
    return network({label: {} for label in labels}, _of_relation(links, relations, source), source)


def _by_source(links: list[Any]) -> list[Any]:
    """The links of each vertex together, in the order in which the vertices first appear."""
    first = {end: k for k, end in reversed([*enumerate(end for x in links for end in x[1:3])])}
    pairs = {link[1:3]: k for k, link in reversed([*enumerate(links)])}
    return sorted(links, key=lambda link: (first[link[1]], pairs[link[1:3]]))


def _of_relation(
    links: list[tuple[int, Link]], titles: dict[int, str], source: Source
) -> list[Link]:
    """The links of the relation that was asked for, or else of all."""
    context, asked = source.context, source.context.options.relation
    names = {number: titles.get(number) or number for number, _ in links}
    chosen = [k for k in names if str(asked).lower() in (str(k), str(names[k]).lower())]
    if asked is not None and not chosen:
        listed = shown(list(names.values()))
        raise source.place.error(f"there is no relation {shown(asked)}; the relations are {listed}")
    for number, name in names.items() if len(names) > 1 else ():
        doubt = f"{source.place}: the file has {len(names)} relations, which are added"
        own = name if len(str(name)) < 40 and list(names.values()).count(name) == 1 else number
        context.offer(f"only {shown(name)} is meant", doubt, relation=own)
    return [link for number, link in links if asked is None or number == chosen[0]]


def _sound(pattern: re.Pattern[str], lines: list[str], what: str, place: Place) -> Iterator[Any]:
    for line in lines:
        if not (found := pattern.fullmatch(line)):
            raise place.error(f"the line {shown(line)} is not {what}")
        yield found


def _labels(lines: list[str], n: int, source: Source) -> list[Any]:
    """The label of each vertex, where each has one of its own, and else the numbers."""
    place, numbers = source.place, list(range(1, n + 1))
    sound = _sound(_VERTEX, lines, "a vertex's number and label", place)
    titles = {_label(found[1], numbers, place): found[2].strip('"') for found in sound if found[2]}
    if len(set(titles.values())) == n:
        return [titles[v] for v in numbers]
    if titles:
        cause = "some vertices lack a label or share one, so the nodes are labelled by number"
        source.context.remark(place, cause)
        source.context.titles.update(titles.items())
    return numbers


def _label(number: Any, labels: list[Any], place: Place) -> Any:
    if not 1 <= int(number) <= len(labels):
        declared = counted(len(labels), "node")
        raise place.error(f"the vertex {shown(int(number))} is out of range for {declared}")
    return labels[int(number) - 1]


def _links(kind: str, lines: list[str], n: int, first_mode: int, place: Place) -> list[Any]:
    """For each link of a section: its relation, its two vertices and its weight, or None."""
    if kind in ("arcs", "edges"):
        return [
            x.groups() for x in _sound(_LINK, lines, "two vertices and perhaps a weight", place)
        ]
    if kind in ("arcslist", "edgeslist"):
        lists = (found[0].split() for found in _sound(_LIST, lines, "a list of vertices", place))
        return [(None, head, other, None) for head, *others in lists for other in others]
    if kind != "matrix":
        raise place.error(f"the section {shown('*' + kind)} is not one of a Pajek network")
    # With two modes, the rows are the first and the columns the second.
    shape = first_mode or n, n - first_mode
    try:
        matrix = np.array(" ".join(lines).split(), float).reshape(shape)
    except ValueError:
        raise place.error(f"the matrix must hold numbers, in the shape {shape}") from None
    return [
        (None, i + 1, first_mode + j + 1, matrix[i, j]) for i, j in np.argwhere(matrix).tolist()
    ]


def test(source: Source) -> object:
    return _OPENING.match(opening_text(source))
