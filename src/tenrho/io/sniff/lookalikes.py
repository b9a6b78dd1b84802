"""What else the lines of a text table could be: a title, a header, a matrix, an adjacency list."""

import os
import re
from typing import Any

import numpy as np

from tenrho._kernels.io import tokenizer
from tenrho.arrays import Indices
from tenrho.io.errors import counted
from tenrho.io.sniff import names
from tenrho.io.sniff.alternatives import WIDEST, for_columns, shared, spelling
from tenrho.io.sniff.columns import FEW, Content, Roles
from tenrho.io.sniff.header import Header
from tenrho.io.sniff.roles import Heading
from tenrho.io.text.lines import HEAD_LINES, Text
from tenrho.io.text.tokens import Tokens


def offer_all(text: Text, header: Header, heading: Heading, roles: Roles, declared: bool) -> None:
    """declared says that a banner has told what the file is."""
    context, options, rows = text.context, text.context.options, header.rows
    entries, bare = roles.kind == "entry", not (header.line or declared)
    ours = _may_be_written(text, rows, entries)
    if bare and (entries or not ours or len(rows) > 4 * FEW):
        _for_counts(text, rows, entries)
    if entries and not (context.guessed or roles.named):
        return
    fixed = _for_first_line(text, rows) if bare and text.has_names else {}
    if text.titles and not (header.line or text.has_names or entries or options.any_of("skip")):
        cause = f"{counted(len(text.titles), 'line')} of text above the numbers skipped as a title"
        context.offer("they are edges", context.remark(text.at(text.titles[0][0]), cause), skip=0)
    if text.has_names and (glued := [p for p in text.glued_comments if p.line != header.line]):
        context.offer("such lines are data", f"{glued[0]}: skipped as a comment", comments=False)
        context.settle(comments=True)
    stem, series = names.series(heading.keys)
    if heading.titled and text.has_names and len(series) == len(heading.keys):
        doubt = f"{heading.place}: the line may be an edge or a header, and is skipped"
        close = len(rows) < 4 * FEW and not names.NODE.fullmatch(stem)
        context.offer("it is an edge", doubt, close, header=False)
    size = len(roles.nodes) or int(rows.widths.max()) - (roles.value is not None)
    if size == 1 and len(rows) > 1 and not options.split and (text.has_names or context.guessed):
        cause = "each line is read as an edge of one node; only blanks, tabs and , ; | separate"
        context.remark(text.place, cause)
    unsure = not (declared or ours or options.directed or options.weight is False)
    what = "an entry of a tensor" if entries else "an edge"
    doubt = f"{text.place}: each line is read as {what}" if unsure else ""
    _for_first_field(heading, roles, rows, doubt)
    _for_other_formats(text, heading, roles, rows, doubt)
    for_columns(heading, roles, doubt if _are_mixed(text, heading, roles, size) else "", **fixed)


def _may_be_written(text: Text, rows: Tokens, entries: bool) -> bool:
    """Whether write may have left these lines, or their file's name calls them hyperedges."""
    if text.has_names or text.titles or rows.widths.max() > 1000:
        return False
    last = rows.indptr[1:] - 1
    if entries:
        # write sorts the entries, and each value has a point or an exponent.
        first = rows[:HEAD_LINES].columns(range(rows.usual_width - 1 or 1))
        indices = first.numbers.reshape(len(first), -1).tolist()
        pointed = (rows.kinds[last] != tokenizer.INTEGER).all()
        return bool(pointed and not text.separator and indices == sorted(indices))
    if "hyper" in os.path.basename(text.place.name).lower():
        return bool(rows.widths.max() > 2)
    if text.context.guessed or text.comments_above or not re.fullmatch(rb"[-\d \n]*", text.head):
        return False
    # write sorts each edge. So does a graph with large weights, which leave gaps in the numbering.
    rising = np.diff(rows.numbers) > 0
    rising[last[:-1]] = True
    labels = np.unique(rows.numbers)
    known = np.isin(rows.numbers[last], np.delete(rows.numbers, last)).any()
    plain = known or np.ptp(labels) == len(labels) - 1 or (rows.widths != 3).any() or len(rows) == 1
    sizes = len(rows) >= FEW and (rows.columns([0]).numbers == rows.widths - 1).all()
    return bool((rising.all() and plain and not sizes) or np.abs(labels).max() > 2**53)


def _are_mixed(text: Text, heading: Heading, roles: Roles, size: int) -> bool:
    """Whether the columns that were taken for nodes may well be of several kinds."""
    columns, rows = heading.columns, len(heading.columns[0].cells)
    if roles.kind == "entry":
        unknown = heading.titled and not names.family(heading.keys) and rows >= FEW
        return unknown or columns[roles.value or 0].content is Content.SECONDS
    if roles.named or rows < 2 or (size == 2 and heading.options.directed is not None):
        return False
    nodes = [columns[c] for c in roles.nodes or range(min(size, WIDEST, len(columns)))]
    if heading.titled or size == 2:
        recurring = rows >= FEW and all(node.recurs and len(node.distinct) > 1 for node in nodes)
        return heading.titled or (text.has_names and recurring and not shared(*nodes))
    nodes = [node for node in nodes if "" not in node.cells]
    if len({(node.numeric, node.content is Content.SECONDS) for node in nodes}) > 1:
        return True
    if len(nodes) == size and not text.has_names:
        # An edge hardly ever lists a node twice.
        return any(len(set(row)) < size for row in zip(*(n.cells for n in nodes), strict=True))
    # Two columns draw on one set of labels, and another has its own, as kinds and times have.
    linked = [
        x for x in nodes if len(nodes) == size and any(shared(x, y) for y in nodes if y is not x)
    ]
    own = [x for x in nodes if linked and x not in linked]
    return any(x.recurs or spelling(x) != spelling(linked[0]) for x in own)


def _for_first_line(text: Text, rows: Tokens) -> dict[str, Any]:
    """Any word can be a name, so a title or an unknown header passes for an edge.

    The result is what an offer of other columns must add, if that line is likely a header.
    """
    context, line, widths = text.context, rows.place(0).line, rows.widths
    doubt = f"{rows.place(0)}: the line is read as an edge"
    gaps = np.flatnonzero(np.diff(rows.lines) > 1).tolist()
    apart = len(gaps) == 1 and gaps[0] < min(FEW, len(rows) // 2)
    apart = apart and (gaps[0] == 0 or widths[0] not in widths[gaps[0] + 1 :])
    if apart or (len(rows) > 2 and widths[0] == 1 < widths[1:].min()):
        context.offer("it is a title", doubt, skip=rows.place(gaps[0]).line if apart else line)
    # The names in a header come nowhere else, though other names do.
    first, later = rows[:1].texts(), rows[1 : 10 * HEAD_LINES].texts()
    if len(rows) < 3 or widths[0] < max(rows.usual_width, 2) or not set(first).isdisjoint(later):
        return {}
    # A small example in letters may well begin with an edge that stands apart.
    close = (max(map(len, first + later)) > 2 or len(rows) > 2 * FEW) and len(set(later)) < len(
        later
    )
    close = close and bool(text.name_separator or np.ptp(widths) == 0)
    context.offer("it is a header", doubt, close, header=line)
    return {"header": line} if close and context.options.header is None else {}


def _for_counts(text: Text, rows: Tokens, entries: bool) -> None:
    """Many programs put the numbers of nodes, edges or entries in the first line."""
    first, below, context = rows[:1].numbers.tolist(), rows[1:], text.context
    if len(below) < 2 or (rows[:1].kinds != tokenizer.INTEGER).any() or len(first) > WIDEST:
        return
    wide = entries and len(first) == below.usual_width
    greatest = np.nanmax(below.columns(range(len(first) - 1 if wide else 2)).numbers, initial=0)
    doubt = f"{rows.place(0)}: the line is read as {'an entry' if entries else 'an edge'}"

    def counts(lines: float) -> bool:
        return (
            lines == len(below) if text.complete else lines > len(below) and max(first) >= greatest
        )

    if len(first) > 2 and counts(first[-1]) and max(first[:-1]) >= greatest:
        context.offer("it is a header of sizes and count", doubt, format="mtx")
    if context.guessed and len(first) > 1 and not wide:
        if counts(first[0]) or (text.complete and first[0] >= greatest):
            context.offer("it is the header of a METIS graph", doubt, format="metis")
        if counts(first[0]) or (text.complete and counts(first[0] + first[1])):
            context.offer("it is the header of an hMETIS file", doubt, format="hgr")
    line, alone = (
        rows.place(0).line,
        len(first) == 1 and below[1:].widths.min() == below.widths.max(),
    )
    if wide and first[0] == len(first) - 1 and min(first[1:]) >= greatest:
        context.offer("it is a header of order and sizes", doubt, skip=line)
    elif wide and text.separator == "," and first == list(range(len(first))):
        context.offer("it is the column numbers that pandas writes", doubt, skip=line)
    elif len(first) < 3 and first[0] >= greatest and (counts(first[-1]) or alone):
        line = below.place(0).line if alone and below.widths[0] == 1 else line
        context.offer("it counts the nodes and edges", doubt, below.widths.max() > 1, skip=line)


def _for_first_field(heading: Heading, roles: Roles, rows: Tokens, doubt: str) -> None:
    """The first field of a line may head the others, and not be one of them."""
    context, (head, *rest) = heading.context, heading.columns[heading.first :]
    if len(rest) < 2 or len(rows) < 3 or roles.kind == "adjacency":
        return
    others = set().union(*(column.distinct for column in rest))
    listed = len(head.distinct & others) / max(len(others), 1)
    ragged, many = bool(np.ptp(rows.widths)), len(rows) >= FEW
    sizes = head.cells == (rows[: len(head.cells)].widths - 1).tolist()
    if roles.kind == "entry" and many and head.counts_rows and len(roles.nodes) > 2:
        *indices, value = map(heading.name, roles.used[1:])
        close = rest[0].numeric and len(rest[0].distinct) < len(head.distinct)
        # Sorted lines may be the work of write, but that never counts from 0.
        close = close and bool(doubt or (context.guessed and head.cells[0] == 0))
        told = f"{heading.place}: the first field is read as an index"
        context.offer("it only counts the lines", told, close, indices=indices, weight=value)
    if listed and not head.recurs:
        # A sample does not reach the lines of most neighbours.
        close = (listed > 0.8 or (ragged and len(rows) >= HEAD_LINES)) and (ragged or many)
        context.offer(
            "it is an adjacency list", doubt, close and roles.value is None, format="adjlist"
        )
    elif ragged and many and (sizes or not head.recurs):
        reason = f"the first field is the {'size' if sizes else 'name'} of an edge"
        close = not heading.titled and (sizes or not head.numeric)
        context.offer(reason, doubt, close, format="adjlist", edge=heading.name(heading.first))


def _for_other_formats(
    text: Text, heading: Heading, roles: Roles, rows: Tokens, doubt: str
) -> None:
    """The same numbers may be a matrix, entries or edges."""
    context, columns, width = text.context, heading.columns[heading.first :], rows.usual_width
    binary = sum(column.numeric and column.distinct <= {0, 1} for column in columns)
    for side in ("rows", "columns") if binary > 1 and len(rows) > 2 else ():
        reason = f"it is an incidence matrix whose {side} are edges"
        close = binary >= len(columns) - 1 and not names.family(heading.keys)
        context.offer(reason, doubt, close, format="matrix", edge=side)
    if all(column.numeric for column in columns[1:]) and abs(len(rows) - width) <= 1:
        close = context.guessed and len(rows) == width and not (text.titles or text.has_names)
        context.offer("it is a dense matrix", doubt, close, format="matrix")
    contents = {column.content for column in columns}
    integers = contents <= {Content.INTEGER, Content.SECONDS} or contents == {Content.WHOLE}
    if roles.kind == "entry" and not names.family(heading.keys):
        close = context.guessed and not context.options.any_of("values", "symmetric")
        if integers and not roles.named:
            doubt = (
                doubt
                and f"{text.place}: a table of integers is read as entries, with the value last"
            )
            context.offer("each line is an edge", doubt, close, format="edgelist")
            context.offer("the lines hold only indices", doubt, close, values=False)
        if len(roles.nodes) == 2:
            _for_pairs(text, doubt if close and (integers or heading.titled) else "")
    elif roles.kind == "edge" and not roles.named:
        numbers = np.isfinite(rows.numbers)
        last = np.count_nonzero(numbers[rows.indptr[1:] - 1] & (rows.widths > 2))
        if numbers.sum() == last and 2 * last > len(rows) and roles.value is None:
            context.offer(
                "some weights are missing", doubt, source=0, target=1, weight=2, missing=1
            )
        if roles.value is None and width > 2:
            close = integers and (rows.widths == 3 + heading.first).all()
            context.offer("the last number is a weight", doubt, close, weight=True)
        if not text.has_names and width > 2:
            context.offer("each line is an entry of a tensor", format="tns")


def _for_pairs(text: Text, doubt: str) -> None:
    text.context.offer("each line is a weighted edge", doubt, directed=False)
    text.context.offer("each line is a weighted arc", doubt, directed=True)


def for_one_way(text: Text, coords: Indices, triangle: bool) -> None:
    """The entries of a matrix that come one way only may well be undirected edges."""
    context = text.context
    if not context.guessed or context.options.any_of("values", "symmetric", "rectangular"):
        return
    if not triangle and not _may_be_written(text, text.body(), entries=True):
        first = coords[:, :HEAD_LINES].astype(np.int64)
        first = first[:, first[0] != first[1]]
        near = coords[:, np.flatnonzero(np.isin(coords[0].copy(), first[1]))].astype(np.int64)
        triangle = first.size > 0 and not np.isin([2**31, 1] @ near, [1, 2**31] @ first).any()
    if triangle and "indices" not in context.settled:
        _for_pairs(text, f"{text.place}: read as a matrix, though its entries come one way only")
