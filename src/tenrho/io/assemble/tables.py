"""The rows of a text table of labels, read by the roles of its columns."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import Floats, Indices, Offsets
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.labels import Labels
from tenrho.io.assemble.columns import ColumnRoles
from tenrho.io.assemble.edges import joined
from tenrho.io.assemble.entries import shaped
from tenrho.io.assemble.graphs import MISSING, memberships_of
from tenrho.io.assemble.node_labels import NodeLabels
from tenrho.io.assemble.totals import ends_in_sum, looks_like_total, warn_of_total
from tenrho.io.errors import ReadError, option, shown
from tenrho.io.text.header import Header, words_in
from tenrho.io.text.lines import SEPARATORS, TOTALS_SKIPPED, Text
from tenrho.io.text.tokens import BLANKS, DecimalMarks, Tokens
from tenrho.tensor import Tensor
from tenrho.tensor.coordinates import MAX_N

#: As the column of weights, where the lines have any length: the last field of each.
LAST = -1


class Table(NamedTuple):
    """Row r has sizes[r] members, which are positions in labels."""

    sizes: Offsets
    members: Indices
    labels: Labels
    weights: Floats | None
    #: Which rows are arcs, if a column says so.
    arcs: NDArray[np.bool_] | None
    #: For memberships, the edge of each row and the edges' names.
    edges: tuple[Indices, Labels] | None


def read_table(text: Text, header: Header) -> Table:
    """With no indices among the roles, all the fields of a line are nodes, bar a weight."""
    roles, separator = header.roles, header.separator
    if separator:
        text.context.note(f"separated by {SEPARATORS[separator]}")
    membership = roles.kind == "membership"
    padded = roles.kind == "edge" and roles.named and len(roles.indices) > 2
    line = header.first_line - 1 if header.has_titles else 0
    nodes = NodeLabels(text, blanks=separator == BLANKS, padded=padded, header_line=line)
    edges = NodeLabels(text, blanks=False, padded=False, header_line=line)
    needed = [column for column in (roles.value, roles.direction) if column is not None]
    least = max([*needed, *roles.indices[: 1 if padded else None], 0]) + 1
    weights: list[Floats] = []
    sizes, arcs, marks = [], [], DecimalMarks(separator)
    for rows in text.rows(separator, header.first_line):
        rows.check_quotes()
        if not text.marked and _ends_in_total(rows, roles, weights):
            text.context.warn(rows.place(len(rows) - 1), TOTALS_SKIPPED)
            if not (rows := rows[:-1]):
                continue
        if roles.indices:
            source = "the header names" if roles.named else "the first lines have"
            rows.check_width(least, roles.width, f"{source} {roles.width} columns")
        if roles.direction is not None:
            arcs.append(_arcs(rows.columns([roles.direction])))
        if roles.value == LAST:
            rows.check_width(2, MAX_N, "nodes and then a weight are expected")
            weights.append(_weights(rows.last(), marks))
            rows = rows.without(rows.indptr[1:] - 1)
        elif roles.value is not None:
            weights.append(_weights(rows.columns([roles.value]), marks))
        if membership:
            edges.add(rows.columns([roles.indices[0]]))
        if roles.indices:
            rows = rows.columns(list(roles.indices[membership:]))
        nodes.add(rows)
        sizes.append(rows.widths)
    marks.check(text.context)
    if not sizes:
        raise text.place.error("the file has no edges below its header")
    return Table(
        joined(sizes),
        *nodes.numbered(),
        np.concatenate(weights) if weights else None,
        np.concatenate(arcs) if arcs else None,
        edges.in_order() if membership else None,
    )


def _ends_in_total(rows: Tokens, roles: ColumnRoles, before: list[Floats]) -> bool:
    """Whether the last row is named as a total, and has the sum of all the weights above it."""
    if roles.value is None or not roles.indices:
        return False
    cells = words_in(rows[-1:].columns(list(roles.indices[:2])))
    # In any language, half a pair is no edge.
    if not (looks_like_total(cells) or (len(roles.indices) == 2 and not all(cells))):
        return False
    weights = rows.columns([roles.value]).numbers
    return len(weights) == len(rows) and ends_in_sum(np.concatenate([*before, weights]))


def _weights(fields: Tokens, marks: DecimalMarks) -> Floats:
    marks.watch(fields)
    try:
        return fields.nonnegative("weight")
    except ReadError as error:
        if (fields.numbers < 0).any():
            raise ReadError(
                f"{error}; to count each edge as 1 give {option('weight', False)}"
            ) from None
        raise


def _arcs(fields: Tokens) -> NDArray[np.bool_]:
    words = np.char.lower(np.array(fields.words(np.arange(len(fields)))))
    arcs = words == b"directed"
    if not (known := arcs | (words == b"undirected")).all():
        row = int(known.argmin())
        raise fields.place(row).error(
            f"{shown(fields.word(row))} is neither Directed nor Undirected"
        )
    return arcs


def memberships_in(text: Text, header: Header) -> Hypergraph:
    table = read_table(text, header)
    assert table.edges
    edges, names = table.edges
    warn_of_total(edges, 1, table.weights, names, text.place, text.context)
    return memberships_of(
        edges, table.members, table.weights, names, table.labels, text.place, text.context
    )


def labelled_entries_in(text: Text, header: Header) -> Tensor:
    """A tensor whose indices are names. Its modes share them all."""
    table, order = read_table(text, header), len(header.roles.indices)
    if table.members.min() == MISSING:
        raise text.place.error("an entry lacks one of its indices")
    coords, shape = table.members.reshape(-1, order).T, (len(table.labels),) * order
    return shaped(coords, table.weights, shape, text.context, table.labels)
