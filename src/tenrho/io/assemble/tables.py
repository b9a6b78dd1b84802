"""From the rows of a table of labels, in a text or a data frame, to what its roles say it holds."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from tenrho.arrays import Floats, Mask, Offsets
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.labels import as_nodes
from tenrho.hypergraph.pattern import Pattern, offsets
from tenrho.io.assemble.edges import joined
from tenrho.io.assemble.entries import shaped
from tenrho.io.assemble.graphs import graph_of, hypergraph_of, memberships_of
from tenrho.io.assemble.labels import MISSING, Coded, LabelReader, coded, typed
from tenrho.io.context import Loaded, ReadContext
from tenrho.io.errors import Place, ReadError, counted, shown
from tenrho.io.sniff.columns import ARCS, LAST, Direction, Layout, Roles
from tenrho.io.sniff.totals import is_total
from tenrho.io.text.lines import Text
from tenrho.io.text.tokens import Tokens
from tenrho.tensor import Tensor
from tenrho.tensor.coordinates import MAX_N


class Table(NamedTuple):
    #: The cells of each of label_groups, row after row. The nodes come last.
    groups: list[Coded]
    weights: Floats | None
    member_weights: Floats | None
    #: How many nodes each row has, where that varies.
    sizes: Offsets | None = None


def label_groups(roles: Roles, context: ReadContext) -> list[tuple[tuple[int, ...], bool]]:
    """The columns that share labels, and whether those are sorted. () is the rest of a line."""
    if roles.kind == "membership" or (roles.kind == "adjacency" and context.options.any_of("edge")):
        return [(roles.nodes[:1] or (0,), False), (roles.nodes[1:], True)]
    if roles.kind == "modes":
        return [((column,), True) for column in roles.nodes]
    return ([] if roles.layer is None else [((roles.layer,), True)]) + [(roles.nodes, True)]


def read_table(text: Text, layout: Layout) -> Loaded:
    roles, context, direction = layout.roles, text.context, layout.direction
    groups, missing = label_groups(roles, context), context.options.missing
    # Short rows are padded where an edge may have any number of nodes.
    listed = context.options.split or (context.settled.get("header") and len(roles.nodes) > 2)
    padded = (
        bool(listed and roles.kind == "edge") or roles.kind == "adjacency" or missing is not None
    )
    readers = [LabelReader(text, padded=padded, sort=sort) for _, sort in groups]
    if missing is None and direction.repeats and not text.marked:
        # KONECT may leave out a weight of 1.
        missing = 1
    needed = [*(() if padded else roles.nodes), *roles.used[len(roles.nodes) :] * (missing is None)]
    weights: list[Floats] = []
    shares, sizes, arcs, count = [], [], [], 0
    for rows in text.rows(layout.separator, layout.first_line):
        rows.check_quotes()
        if text.exhausted and not text.marked and _ends_in_total(rows, roles, weights, context):
            rows = rows[:-1]
        _check_width(rows, 2 if roles.value == LAST else max(needed, default=0) + 1, layout)
        count += len(rows)
        if roles.direction is not None and context.options.directed is None:
            arcs.append(_arcs(rows.columns([roles.direction])))
        if roles.member_weight is not None:
            shares.append(text.values.of(rows.columns([roles.member_weight]), "weight", missing))
        if roles.value is not None:
            weights.append(text.values.of(rows.columns([roles.value]), "weight", missing))
        for reader, (columns, _) in zip(readers, groups, strict=True):
            if not columns and (roles.value == LAST or len(groups) > 1):
                rows = rows.without(rows.indptr[1:] - 1 if roles.value else rows.indptr[:-1])
            reader.add(rows.columns(columns) if columns else rows)
        sizes += [] if groups[-1][0] else [rows.widths]
    if not count:
        if text.marked:
            return Hypergraph([])
        raise text.place.error("the file has no edges below its header")
    if count < (declared := layout.rows or 0):
        found = f"{count:,} of the {counted(declared, 'edge')} that it declares"
        context.remark(text.place, f"the file has only {found}; it may be truncated")
    by_edge, by_member = (np.concatenate(part) if part else None for part in (weights, shares))
    table = Table(
        [r.coded() for r in readers], by_edge, by_member, joined(sizes) if sizes else None
    )
    if len(roles.nodes) == 2 and _has_row(
        [roles.titles[c] for c in roles.nodes if roles.titles], table
    ):
        context.remark(text.place, "a line repeats the header, and is read as an edge")
    direction = direction._replace(declared=np.concatenate(arcs)) if arcs else direction
    return assembled(table, roles, direction, text.place, context)


def _has_row(titles: list[Hashable], table: Table) -> bool:
    """Whether the names of two columns also stand as a pair below, as in files that were joined."""
    codes, labels = table.groups[-1]
    if len(table.groups) > 1 or not (titles and isinstance(labels, list) and titles[0] in labels):
        return False
    row = [
        labels.index(title) if isinstance(title, str) and title in labels else -2
        for title in titles
    ]
    return bool((codes.reshape(-1, 2) == row).all(axis=1).any())


def _check_width(rows: Tokens, least: int, layout: Layout) -> None:
    titles, nodes = layout.roles.titles, layout.roles.nodes
    expected = f"{len(titles) or least} are expected"
    try:
        rows.check_width(least, len(titles) or MAX_N, expected, titles)
    except ReadError as error:
        if rows.widths.min() < least:
            error._unless("an empty cell is no node and no weight", missing=0)
            error._unless("a missing weight is 1", missing=1)
            error._unless("each edge counts as 1", weight=False)
        elif len(nodes) == 2 and layout.roles.kind == "edge":
            ends = {"skip": layout.first_line - 1, "source": nodes[0], "target": nodes[1]}
            error._unless("further fields mean nothing", header=False, **ends)
        raise


def _ends_in_total(rows: Tokens, roles: Roles, before: list[Floats], context: ReadContext) -> bool:
    weights = None
    if roles.value is not None:
        weights = np.concatenate([*before, rows.columns([roles.value]).numbers])
    labels = rows[-1:].columns(roles.nodes[:2] or [0]).texts()
    return is_total(labels, weights, rows.place(len(rows) - 1), context)


def _arcs(fields: Tokens) -> Mask:
    words = np.char.lower(np.array(fields.words(np.arange(len(fields))), "S12"))
    if not (known := np.isin(words, list(map(str.encode, ARCS)))).all():
        cause = (
            f"{shown(fields.word(row := int(known.argmin())))} is neither Directed nor Undirected"
        )
        error = fields.place(row).error(cause)._unless("all rows are arcs", directed=True)
        raise error._unless("all rows are edges", directed=False)
    return np.isin(words, [word.encode() for word in ARCS if ARCS[word]])


def assembled(
    table: Table, roles: Roles, direction: Direction, place: Place, context: ReadContext
) -> Loaded:
    *others, nodes = table.groups
    weights, shares, sizes = table[1:]
    titles = [
        roles.titles[c] for c in (*roles.nodes, roles.layer) if roles.titles and c is not None
    ]
    if roles.kind in ("entry", "modes"):
        coords = np.stack([group.codes for group in table.groups]).T.reshape(-1, len(roles.nodes)).T
        if (lacking := (coords == MISSING).any(axis=0)).any():
            raise place.error(f"row {lacking.argmax()} lacks one of its indices")
        labels = [as_nodes(group.labels) for group in table.groups]
        if roles.kind == "entry":
            return shaped(coords, weights, (len(labels[0]),) * len(coords), context, labels[0])
        T = Tensor(coords, weights, shape=list(map(len, labels)))
        return T._with_labels(labels, titles or None)
    named = bool(others) and roles.layer is None
    width = len(roles.nodes) - named
    if context.options.split:
        sizes, nodes = _split(nodes, context.options.split, max(width, 1))
    elif sizes is None and (roles.kind, width) not in (("edge", 2), ("membership", 1)):
        sizes = np.full(len(nodes.codes) // width, width)
    # Where the first fields of lines recur, they are sizes or the like, and no ids.
    if named and (roles.kind == "membership" or len(others[0].labels) == len(others[0].codes)):
        rows = slice(None) if sizes is None else np.repeat(np.arange(len(sizes)), sizes)
        edges = Coded(others[0].codes[rows], others[0].labels)
        weights, shares = (None if part is None else part[rows] for part in (weights, shares))
        return memberships_of(edges, nodes, weights, shares, place, context)
    if sizes is not None and roles.kind == "adjacency" and not named:
        heads = np.repeat(nodes.codes[starts := offsets(sizes)[:-1]], sizes)
        ends = np.delete(np.column_stack([heads, nodes.codes]), starts, axis=0)
        return graph_of(ends[ends[:, 1] != MISSING], None, nodes.labels, direction, place, context)
    if sizes is not None and (sizes != 2).any():
        if context.options.directed:
            raise place.error("an arc has two nodes, but some of these edges have not")
        return hypergraph_of(sizes, nodes.codes, weights, nodes.labels)
    ends = nodes.codes.reshape(-1, 2)
    if roles.layer is None:
        return graph_of(ends, weights, nodes.labels, direction, place, context)
    ends, layers = np.column_stack([ends, others[0].codes]), (others[0].labels, titles or None)
    return graph_of(ends, weights, nodes.labels, direction, place, context, layers)


def _split(cells: Coded, sign: str, width: int) -> tuple[Offsets, Coded]:
    """Cells that each list several nodes: how many each row has, and those nodes."""
    lists = [[*filter(None, map(str.strip, str(label).split(sign)))] for label in cells.labels]
    words = typed([word for listed in lists for word in listed])
    # MISSING picks the last list, which is empty.
    listed = Pattern(
        offsets(np.array([*map(len, lists), 0])), np.arange(len(words), dtype=np.int32)
    )
    listed = listed.take(cells.codes.astype(np.int64) % (len(lists) + 1))
    return np.diff(listed.indptr[::width]), coded(listed.members, words, sort=True)
