"""An edge a line, of numbers or names, perhaps in a table with weights and other columns."""

import os
import re
from collections.abc import Hashable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np

from tenrho.hypergraph import Hypergraph
from tenrho.io.assemble import annotations, positions
from tenrho.io.assemble.columns import ColumnRoles, Heading
from tenrho.io.assemble.edges import (
    check_covered,
    check_names,
    edge_lines,
    label_type,
    loss,
    quoted,
)
from tenrho.io.assemble.entries import entry_lines
from tenrho.io.assemble.graphs import Direction, bipartite_of, graph_of, hypergraph_of
from tenrho.io.assemble.node_labels import NUMBER
from tenrho.io.assemble.tables import LAST, Table, labelled_entries_in, memberships_in, read_table
from tenrho.io.errors import counted, option
from tenrho.io.formats import Format
from tenrho.io.streams.atomic_write import write_texts
from tenrho.io.streams.source import extensions
from tenrho.io.text.banner import (
    Declaration,
    declaration_of,
    has_edge_data,
    mentions_direction,
    with_weights,
)
from tenrho.io.text.header import MAX_COLUMNS, Header, columns_of, find_header
from tenrho.io.text.lines import MARKER, TITLE_LINES, Text, separator_for
from tenrho.io.text.other_readings import warn_of_other_readings
from tenrho.io.text.tokens import EXACT, Tokens
from tenrho.tensor import Tensor

_INTEGERS = re.compile(rb"[-\d \n]*")
_PLAIN = re.compile(r'(?![%`]|//|sep=)[^\s,;|"#]+')


def read_edgelist(text: Text) -> Tensor | Hypergraph:
    if text.marked and not text.head.strip():
        return Hypergraph([])
    context, declared = text.context, declaration_of(text)
    if not text.marked and has_edge_data(text):
        text = with_weights(text)
        weight = None if context.options.weight is False else 2
        header = Header(_separator(text), 1, ColumnRoles((0, 1), weight, 3, kind="edge"))
        context.note("with NetworkX's edge data")
    else:
        header = (None if text.marked else find_header(text, context)) or _bare(text, declared)
    roles = header.roles
    if roles.kind == "membership":
        return memberships_in(text, header)
    if roles.kind == "entry":
        if not header.numbered:
            return labelled_entries_in(text, header)
        header = header._replace(roles=roles._replace(kind="edge"))
    table = read_table(text, header)
    if declared and len(table.sizes) < (declared.edges or 0):
        found = (
            f"{len(table.sizes):,} of the {counted(declared.edges or 0, 'edge')} that it declares"
        )
        context.warn(text.place, f"the file has only {found}; it may be truncated")
    if not text.marked:
        warn_of_other_readings(text, header, table, declared is not None)
    if not (table.sizes == 2).all():
        if context.options.directed:
            raise text.place.error("an arc has two nodes, but some of these edges have not")
        return hypergraph_of(table.sizes, table.members, table.weights, table.labels)
    ends = table.members.reshape(-1, 2)
    if declared and declared.bipartite:
        return bipartite_of(ends, table.weights, table.labels, text.place, context)
    direction = _direction(text, header, declared or Declaration(), table)
    return graph_of(ends, table.weights, table.labels, direction, text.place, context)


def _direction(text: Text, header: Header, declared: Declaration, table: Table) -> Direction:
    roles, context = header.roles, text.context
    unasked = context.guessed and not context.options.any_of("source", "target", "weight")
    numbers = unasked and not text.has_names and (not header.columns or header.numbered)
    return Direction(
        declared=declared.directed if table.arcs is None else table.arcs,
        # Two numbers and a value are also the entry of a matrix, and that reading comes first.
        default=numbers and roles.named and roles.value is not None,
        doubtful=roles.arrows
        or mentions_direction(text)
        or (numbers and not roles.named and roles.value is None),
        repeats=declared.repeats,
    )


def _separator(text: Text) -> str:
    return text.name_separator if text.marked or text.has_names else text.separator


def _bare(text: Text, declared: Declaration | None) -> Header:
    """The roles in a file that has no header."""
    context, options, separator = text.context, text.context.options, _separator(text)
    if not (sample := text.sample(separator)):
        raise text.place.error("the file holds only separators")
    if not (text.marked or text.has_names) and (above := len(text.above())):
        if not declared:
            advice = f"if they are edges, make {MARKER!r} the first line"
            lines = f"{counted(above, 'line')} of text above the numbers"
            context.warn(sample.place(0), f"{lines} skipped as a title; {advice}")
        sample = sample[above:]
    elif not text.marked and text.has_names:
        sample = _below_titles(text, sample)
    place, width = sample.place(0), int(sample.widths.max())
    graph = bool(declared and not text.marked) or options.directed is True
    by_option = options.any_of("edge", "node", "source", "target") or not isinstance(
        options.weight, bool | None
    )
    even = sample.widths.min() == width and not text.marked
    if width > MAX_COLUMNS or not (graph or by_option or even):
        return Header(separator, place.line, _ragged(text, sample, declared))
    heading = Heading(columns_of(sample, range(width), words=0), place, context)
    if options.any_of("edge", "node", "source", "target"):
        roles = heading.roles()
        assert roles
    elif declared and declared.weighted is not None and not by_option:
        weighted = declared.weighted if options.weight is None else options.weight
        # KONECT's third field is the weight, and its fourth a time.
        roles = ColumnRoles(
            (0, 1), 2 if weighted and width > 2 else None, max(width, 4), kind="edge"
        )
    elif (
        all(column.numeric for column in heading.columns)
        and (_names_hyperedges(text) or _is_unmarked_output(text, sample))
        and not (graph or options.weight)
    ):
        roles = ColumnRoles((), None, 0, kind="edge")
    else:
        pairs = graph or (options.directed is False and heading.columns[-1].numeric)
        roles = positions.by_position(heading, 0, pairs)
        if len(roles.indices) == width and not graph:
            # Later lines may have other lengths.
            roles = roles._replace(indices=())
            _warn_of_mixture(heading, len(sample))
    return Header(separator, place.line, roles, heading.columns)


def _below_titles(text: Text, sample: Tokens) -> Tokens:
    """Among names a title is plain only where every line below it ends in a number."""
    last = np.isfinite(sample.numbers[sample.indptr[1:] - 1]) & (sample.widths > 2)
    start = int(last.argmax())
    if 0 < start <= TITLE_LINES and len(sample) > start + 1 and last[start:].all():
        text.context.warn(sample.place(0), "skipped as a title or a header, since it has no weight")
        return sample[start:]
    return sample


def _names_hyperedges(text: Text) -> bool:
    return "hyper" in os.path.basename(text.place.name).lower()


def _is_unmarked_output(text: Text, sample: Tokens) -> bool:
    """Whether write may have left these lines of integers, whose last then is no weight.

    It lists each edge's nodes in order. So does a graph with large weights, which are told by
    being strangers to the other columns, and leaving gaps in the numbering.
    """
    if extensions(text.place.name)[0] not in EDGELIST.extensions or text.comments_above:
        return False
    table = sample.numbers.reshape(len(sample), -1)
    if text.separator or not _INTEGERS.fullmatch(text.head):
        return False
    # Doubles may round neighbouring integers to one.
    if (np.abs(table) > EXACT).any():
        return True
    labels = np.unique(table)
    gapless = labels[-1] - labels[0] == len(labels) - 1
    shared = np.isin(table[:, -1], table[:, :-1]).any()
    return bool((np.diff(table) > 0).all() and (gapless or shared or len(table) == 1))


def _ragged(text: Text, sample: Tokens, declared: Declaration | None) -> ColumnRoles:
    """Lines of any length. Names, and then always a number, are an edge and its weight."""
    numbers = np.isfinite(sample.numbers)
    plain = (
        sample.widths.min() > 2
        and numbers.sum() == len(sample) == numbers[sample.indptr[1:] - 1].sum()
    )
    told = declared.weighted if declared else plain
    if not (told or text.context.options.weight):
        return ColumnRoles((), None, 0, kind="edge")
    return ColumnRoles((), LAST, 0, kind="edge")


def _warn_of_mixture(heading: Heading, rows: int) -> None:
    if (
        rows > 2
        and len(heading.columns) > 2
        and len({c.numeric for c in heading.columns}) > 1
        and heading.options.weight is None
    ):
        heading.context.warn(
            heading.place,
            "columns of numbers and of names are all read as nodes; if only two are, give their "
            f"positions, as in {option('source', 1)} and {option('target', 2)}",
        )


def _words(nodes: Sequence[Hashable]) -> list[str]:
    """The labels as fields that read back as themselves."""
    words = list(map(str, nodes))
    if label_type(nodes, "edgelist") is int:
        return words
    if all(map(NUMBER.fullmatch, words)):
        raise loss("edgelist", "the type of labels that are text but look like numbers")
    check_names(words, "edgelist")
    return [word if _PLAIN.fullmatch(word) else quoted(word) for word in words]


def _hypergraph_lines(H: Hypergraph, name: str) -> Iterator[str]:
    check_covered(H, "edgelist")
    words, separator, edges = _words(H.nodes), separator_for(name), H._operator
    if (edges.weights != 1).any():
        weights = list(map(repr, edges.weights.tolist()))
        return chain([f"{MARKER}: weighted\n"], edge_lines(H, words, separator, after=weights))
    # Numbers need no marker if the name tells the format, and the last could not be a weight.
    sizes = np.diff(edges.indptr)
    plain = H.n and isinstance(H.nodes[0], int) and extensions(name)[0] in EDGELIST.extensions
    plain = plain and sizes[:2].min() < 3
    return chain([] if plain else [f"{MARKER}\n"], edge_lines(H, words, separator))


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


EDGELIST: Format = Format(
    name="edgelist",
    options=("encoding", "directed", "edge", "node", "source", "target", "weight"),
    extensions=(".edgelist", ".edges", ".hyperedges"),
    has_signature=lambda text: bool(text.marked),
    read_text=read_edgelist,
    writers={
        Hypergraph: lambda H, name: write_texts({name: _hypergraph_lines(H, name)}),
        Tensor: lambda T, name: write_texts({name: _arc_lines(T, name)}),
    },
)
