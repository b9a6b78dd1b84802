"""An edge a line, of numbers or names, perhaps in a table with weights and other columns."""

import re
from collections.abc import Hashable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np

from tenrho.hypergraph import Hypergraph
from tenrho.io.assemble import annotations, edges
from tenrho.io.assemble.entries import entry_lines
from tenrho.io.assemble.labels import NUMBER
from tenrho.io.context import Loaded
from tenrho.io.streams.atomic_write import write_texts
from tenrho.io.streams.source import extensions
from tenrho.io.text.lines import MARKER, Text, separator_for
from tenrho.tensor import Tensor

_PLAIN = re.compile(r'(?![%`]|//|sep=)[^\s,;|"#]+')


def _words(nodes: Sequence[Hashable]) -> list[str]:
    """The labels as fields that read back as themselves."""
    words = list(map(str, nodes))
    if edges.label_type(nodes, "edgelist") is int:
        return words
    if all(map(NUMBER.fullmatch, words)):
        raise edges.loss("edgelist", "the type of labels that are text but look like numbers")
    edges.check_names(words, "edgelist")
    return [word if _PLAIN.fullmatch(word) else edges.quoted(word) for word in words]


def _hypergraph_lines(H: Hypergraph, name: str) -> Iterator[str]:
    edges.check_covered(H, "edgelist")
    edges.check_plain_edges(H, "edgelist")
    words, separator, listed = _words(H.nodes), separator_for(name), H._operator
    if (listed.weights != 1).any():
        weights = list(map(repr, listed.weights.tolist()))
        return chain(
            [f"{MARKER}: weighted\n"], edges.edge_lines(H, words, separator, after=weights)
        )
    # Numbers need no marker if the name tells the format, and the last could not be a weight.
    sizes = np.diff(listed.indptr)
    plain = (
        H.n
        and isinstance(H.nodes[0], int)
        and extensions(name)[0] in (".edgelist", ".edges", ".hyperedges")
    )
    plain = plain and sizes[:2].min() < 3
    return chain([] if plain else [f"{MARKER}\n"], edges.edge_lines(H, words, separator))


def holds_arcs(T: Tensor) -> bool:
    """Whether a tensor is a directed graph, with labels that an edge list can keep."""
    try:
        return T._arcs and bool(_arc_lines(T, ""))
    except ValueError:
        return False


def _arc_lines(T: Tensor, name: str) -> Iterator[str]:
    if T.order != 2 or T.nodes is None or not T.nnz:
        raise ValueError("edgelist holds only a labelled matrix with entries; write tns instead")
    labels: Any = T.nodes
    T, words = T._expanded(), _words(labels)
    covered = np.unique(T.coords)
    # The lines alone tell the type of the labels.
    _words([labels[k] for k in covered])
    implied = T._arcs and len(covered) == T.n and list(labels) == sorted(labels)
    comments = [] if implied else annotations.comments(T)
    lines = entry_lines(T, separator_for(name), words)
    return chain([f"{MARKER}: directed weighted\n"], comments, lines)


def test(text: Text) -> object:
    return text.marked


def test_adjlist(text: Text) -> object:
    """NetworkX puts the program's arguments and the time above its list, and nothing else."""
    return re.match(rb"#.*\n# GMT \w{3} \w{3} (?![^{]*\{)", text.opening)


def write(A: Loaded, name: str) -> None:
    write_texts(
        {name: _arc_lines(A, name) if isinstance(A, Tensor) else _hypergraph_lines(A, name)}
    )
