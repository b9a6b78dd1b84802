"""The layout of a text table: its header, the roles of its columns, and their direction."""

import os
import re
from functools import partial

import numpy as np

from tenrho._kernels.io import tokenizer
from tenrho.io.errors import counted
from tenrho.io.options import SELECTING, SEPARATORS
from tenrho.io.sniff import banner, lookalikes, names
from tenrho.io.sniff.banner import Declaration
from tenrho.io.sniff.columns import FEW, LAST, MAX_COLUMNS, Direction, Layout, Roles, columns_of
from tenrho.io.sniff.header import Header, find_header
from tenrho.io.sniff.roles import Heading
from tenrho.io.text.lines import HEAD_LINES, Text
from tenrho.io.text.tokens import Tokens
from tenrho.tensor.coordinates import MAX_ORDER

#: A ragged table is a damaged one unless more than this share of its lines have another width.
_RAGGED = 0.25


def layout_of(text: Text, format: str | None) -> tuple[Text, Layout]:
    """How to read a table of edges or entries. NetworkX's edge data is rewritten as weights."""
    context, options, declared = text.context, text.context.options, banner.declaration_of(text)
    if text.marked and not text.head.strip():
        return text, Layout("", 1, Roles("edge"), text.place)
    if edge_data := format == "edgelist" and not text.marked and banner.has_edge_data(text):
        text = banner.with_weights(text)
    if format == "adjlist" and b":" in text.head:
        text = text.rewritten(partial(re.compile(rb"(?m)^(\w+) ?:(?=\s)").sub, rb"\1"))
    numbers = not text.has_names or (format in ("tns", "sptensor") and len(text.lines) == 1)
    separator = text.separator if numbers and not text.marked else text.name_separator
    # Under a header with tabs, blanks would close up the empty cells.
    tabs = [line.count("\t") for _, line in text.lines[:FEW]]
    separator = "\t" if not separator and text.titles and min(tabs) == max(tabs) > 0 else separator
    context.settle(separator=next(name for name, sign in SEPARATORS.items() if sign == separator))
    if not (sample := text.sample(separator)):
        raise text.place.error("the file holds only separators")
    if edge_data:
        roles = Roles("edge", (0, 1), None if options.weight is False else 2)
        direction = Direction(declared and declared.directed)
        return text, Layout(separator, 1, roles, text.place, direction)
    sized = format == "sptensor" or (format in (None, "tns") and numbers)
    if sized and (layout := banner.sizes_of(text, format)):
        return text, layout
    header = Header(0, [], sample) if text.marked else find_header(text, separator)
    if not (rows := header.rows):
        raise text.place.error("the file has no edges below its header")
    likely = format or _by_numbers(text, rows)
    if likely == "tns" and not options.indices and rows.usual_width > MAX_ORDER + 1:
        found = (
            f"a tensor's order must be from 2 to {MAX_ORDER:,}, but this is {rows.usual_width - 1}"
        )
        raise rows.place(0).error(found)._unless("each line is an edge", format="edgelist")
    heading = _heading(text, header, likely)
    roles = _roles(text, header, heading, format, likely, declared)
    heading.settle(roles)
    # Entries need two indices, and the reader says so.
    if not (text.marked or context.trial or (roles.kind == "entry" and len(roles.nodes) < 2)):
        lookalikes.offer_all(text, header, heading, roles, declared is not None)
    if declared and declared.directed is False and roles.kind == "entry" and not options.symmetric:
        cause = "the file says that it is undirected, but each line is read as one entry"
        context.offer("its graph is meant", context.remark(text.place, cause), format="edgelist")
    numbered = all(heading.columns[column].numeric for column in roles.nodes)
    direction = _direction(text, heading, roles, declared or Declaration(), numbered)
    known = names.family(heading.keys) or names.arrow(heading.keys) or options.indices
    labelled = bool(known) and not numbered
    place, count = rows.place(0), declared.edges if declared and roles.kind != "entry" else None
    return text, Layout(separator, place.line, roles, place, direction, labelled, rows=count)


def _heading(text: Text, header: Header, likely: str) -> Heading:
    rows, context = header.rows, text.context
    if header.line:
        titles = header.names + [""] * min(rows.usual_width - len(header.names), MAX_COLUMNS)
        return Heading(columns_of(rows, titles), text.at(header.line), context)
    # Among edges one word makes a column of names, but among entries it is damage.
    width, words = (rows.usual_width, 0.5) if likely == "tns" else (int(rows.widths.max()), 0)
    # A banner promises two columns, even if the first lines lack one.
    width = max(width, 2) if banner.declaration_of(text) else width
    sample = rows if rows.widths.min() == width <= HEAD_LINES else rows[:HEAD_LINES]
    return Heading(
        columns_of(sample, range(min(width, MAX_COLUMNS)), words), rows.place(0), context
    )


def _roles(
    text: Text,
    header: Header,
    heading: Heading,
    format: str | None,
    likely: str,
    declared: Declaration | None,
) -> Roles:
    """Some tables have no columns to speak of, since their lines have any length."""
    rows, options, widest = header.rows, text.context.options, header.rows.widths.max()
    chosen = options.any_of(*SELECTING, "layer") or not isinstance(options.weight, bool | None)
    pairs = bool(declared and (declared.directed or not text.marked))
    pairs = pairs or options.directed or options.any_of("layer")
    if header.line:
        if names.only_nodes(heading.keys[: len(header.names)]) and widest > len(header.names):
            return Roles("edge", named=True)
    elif format == "adjlist":
        return Roles("adjacency")
    elif likely == "tns" and not (chosen or options.weight is False):
        values = options.values is not False
        return Roles.of_entries(rows.usual_width - values, values)
    elif pairs and declared and declared.weighted is not None and not chosen and likely != "tns":
        # KONECT's third field is the weight, and its fourth a time.
        weighted = declared.weighted if options.weight is None else options.weight
        return Roles("edge", (0, 1), 2 if weighted and widest > 2 else None, named=True)
    elif not (pairs or chosen) and (text.marked or not rows.widths.min() == widest <= MAX_COLUMNS):
        # Names, and then always a number, are an edge and its weight.
        numbers = np.isfinite(rows.numbers)
        plain = numbers.sum() == len(rows) == numbers[rows.indptr[1:] - 1].sum()
        weighted = declared.weighted if declared else plain and rows.widths.min() > 2
        return Roles("edge", value=LAST if weighted or options.weight else None)
    pairs = pairs or (options.directed is False and heading.columns[-1].numeric)
    roles = heading.roles(format, likely, pairs)
    assert roles
    if header.line and roles.kind == "entry" and len(header.names) < rows.usual_width:
        found = f"{counted(len(header.names), 'column')}, but the lines below have"
        raise text.at(header.line).error(f"the header names {found} {rows.usual_width}")
    if header.line or roles.kind == "entry":
        return roles
    # With no header, later lines may have other lengths.
    whole = len(roles.nodes) == len(heading.columns) and not (pairs or chosen)
    return Roles("edge") if whole else roles._replace(titles=() if chosen else roles.titles)


def _by_numbers(text: Text, rows: Tokens) -> str:
    """Entries or edges. In doubt, entries: that reader refuses damage, and the other cannot."""
    if text.has_names or text.context.options.any_of("directed", "weight"):
        return "edgelist"
    plain = rows.kinds <= tokenizer.NUMBER
    # Lines like "1 2 3.0" end in a value.
    valued = plain[rows.indptr[:-1]].mean() > 0.5 > plain[rows.indptr[1:] - 1].mean()
    if valued or not ((rows.numbers >= 0) & (rows.numbers == np.floor(rows.numbers))).all():
        return "tns"
    width = rows.usual_width
    others = np.count_nonzero(rows.widths != width)
    called_edges = others and "edge" in os.path.basename(text.place.name).lower()
    if width < 3 or called_edges or 2 * others > len(rows):
        return "edgelist"
    # An edge hardly ever lists a node twice, and entries often repeat a number.
    usual = rows.numbers[rows.indptr[:-1][rows.widths == width, None] + np.arange(width)]
    repeats = (np.diff(np.sort(usual), axis=1) == 0).any(axis=1).mean()
    return "tns" if others <= max(_RAGGED * len(rows), 1) or repeats > _RAGGED else "edgelist"


def _direction(
    text: Text, heading: Heading, roles: Roles, declared: Declaration, numbered: bool
) -> Direction:
    context, columns = text.context, heading.columns
    if roles.kind == "adjacency":
        # NetworkX lists an undirected edge once, at the end whose line comes first.
        lines = {cell: k for k, cell in enumerate(columns[0].cells)}
        back = any(lines.get(cell, k) < k for c in columns for k, cell in enumerate(c.cells))
        return Direction(default=back or b"\n# GMT " not in text.opening, doubtful=True)
    unasked = context.guessed and not context.options.any_of(*SELECTING, "layer", "weight")
    numbers = unasked and numbered and not text.has_names
    # Two numbers and a value are also the entry of a matrix, and that reading comes first.
    default = numbers and heading.titled and roles.value is not None
    unknown = not roles.named and (heading.titled or (numbers and roles.value is None))
    hinted = bool(names.arrow(heading.keys)) or banner.mentions_direction(text)
    doubtful = unknown or default or hinted
    return Direction(declared.directed, default, doubtful, declared.repeats, declared.bipartite)
