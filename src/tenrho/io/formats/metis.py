"""METIS: a header "nodes edges [fmt [ncon]]", then a line of neighbours for each node."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array

from tenrho.arrays import Floats, Offsets
from tenrho.hypergraph import Hypergraph
from tenrho.io.assemble.edges import joined
from tenrho.io.assemble.entries import remark_on_zero, settle_base
from tenrho.io.context import Loaded
from tenrho.io.errors import Place, ReadError, counted
from tenrho.io.streams.encoding import opening_text
from tenrho.io.streams.source import Source, extensions
from tenrho.io.text.lines import Text
from tenrho.io.text.tokens import Tokens
from tenrho.tensor import Tensor
from tenrho.tensor.coordinates import MAX_N

# How the text formats that write gives begin, whatever the file is called.
_WRITTEN = re.compile(r"# edgelist\b|%%MatrixMarket|sptensor|(\d+ ){2,}\d+(\.\d|e[-+])")


class _MetisHeader(NamedTuple):
    place: Place
    n: int
    edges: int
    #: How many numbers come before a node's neighbours: its size and its weights.
    leading: int
    weighted: bool


def test(source: Source) -> bool:
    named = extensions(source.name)[0] in (".graph", ".metis")
    return named and not _WRITTEN.match(opening_text(source))


def read(source: Source) -> Loaded:
    # A blank line is a node and a comment is not, so the comments must stay in place.
    text, context = Text(source, raw=True), source.context
    batches = _numbered_rows(text)
    rows, numbers = next(batches, (None, None))
    if rows is None or numbers is None:
        raise text.place.error("the file is empty, or holds only comments")
    header = _header(rows[:1])
    weight, directed = context.options.weight, context.options.directed
    if weight not in (None, False) and not (weight is True and header.weighted):
        found = "its weights have no name" if header.weighted else "its header declares no weights"
        raise header.place.error(f"the option weight was given, but {found}")
    if header.leading:
        context.note("node weights ignored")
    body = chain([(rows[1:], numbers[1:])], batches)
    nodes, neighbours, weights = _arcs(body, header, int(numbers[0]) + 1, text)
    weights = np.ones(len(nodes)) if weight is False else weights
    base = settle_base(zero := None if neighbours.all() else text.place, context)
    remark_on_zero(zero, "METIS", context)
    context.afford(header.n)
    if neighbours.max(initial=base) - base >= header.n:
        cause = f"the node {neighbours.max()} is out of range for {header.n:,} {base}-based nodes"
        raise text.place.error(cause)
    neighbours -= base
    _check_edges(header, nodes, neighbours, bool(directed))
    labels = np.arange(base, base + header.n)
    if directed:
        return Tensor([nodes, neighbours], weights, nodes=labels.tolist())._as_arcs()
    _check_symmetric(coo_array((weights, (nodes, neighbours)), (header.n,) * 2).tocsr(), base, text)
    once = nodes <= neighbours
    pins = np.stack([nodes[once], neighbours[once]], axis=1).ravel()
    return Hypergraph._from_arrays(np.arange(0, len(pins) + 1, 2), pins, weights[once], labels)


def _numbered_rows(text: Text) -> Iterator[tuple[Tokens, Offsets]]:
    """The rows that are no comments, and their numbers among such lines, blank ones included."""
    comments = 0
    for rows in text.rows(_separator(text)):
        starts = np.frombuffer(rows.text, np.uint8)[rows.spans[rows.indptr[:-1], 0]]
        commented = np.isin(starts, tuple(b"%#"))
        numbers = rows.start.line + rows.lines - np.cumsum(commented) - comments
        comments += int(commented.sum())
        ends = np.flatnonzero(np.diff(commented, prepend=True, append=True))
        for first, last in ends.reshape(-1, 2).tolist():
            yield rows[first:last], numbers[first:last].astype(np.int64, copy=False)


def _separator(text: Text) -> str:
    """That of the header, since prose in the comments may hold any."""
    found = re.search(rb'(?m)^[ \t"]*+\d[\d" ]*+([,;|])', text.head)
    return found[1].decode() if found else ""


def _unless_edges(error: ReadError) -> ReadError:
    return error._unless("the file lists an edge a line", format="edgelist")


def _header(row: Tokens) -> _MetisHeader:
    place, numbers = row.place(0), row.numbers
    good = 2 <= len(numbers) <= 4 and ((numbers >= 0) & (numbers == np.floor(numbers))).all()
    n, edges, code, ncon = [*map(int, row.whole("count")), 0, 0][:4] if good else (0, 0, 0, 0)
    if not n or not re.fullmatch("[01]{3}", f"{code:03}") or (ncon > 1 and code % 100 < 10):
        cause = "a METIS header is the numbers of nodes and edges, then perhaps fmt and ncon"
        raise _unless_edges(place.error(cause))
    if max(n, ncon) > MAX_N:
        raise place.error(f"the header declares {max(n, ncon):,}, past the limit of {MAX_N:,}")
    return _MetisHeader(place, n, edges, code // 100 + code // 10 % 2 * max(ncon, 1), code % 2 > 0)


def _arcs(
    batches: Iterator[tuple[Tokens, Offsets]], header: _MetisHeader, first: int, text: Text
) -> tuple[Offsets, Offsets, Floats]:
    """For each listed neighbour: the 0-based node that lists it, itself, and the weight."""
    nodes, neighbours, weights = [], [], [np.empty(0)]
    for rows, numbers in batches:
        if not rows:
            continue
        if (extra := numbers - first >= header.n).any():
            cause = f"the header declares {counted(header.n, 'node')}, and this line is one more"
            raise _unless_edges(rows.place(int(extra.argmax())).error(cause))
        if header.leading:
            expected = f"the header puts {counted(header.leading, 'number')} before the neighbours"
            rows.check_width(header.leading, MAX_N, expected)
            places = list(range(header.leading))
            rows.columns(places).nonnegative("node weight")
            rows = rows.without((rows.indptr[:-1, None] + places).ravel())
        if header.weighted:
            if (odd := rows.widths % 2).any():
                cause = "the header declares weights, but the last neighbour has none"
                raise rows.place(int(odd.argmax())).error(cause)
            second = rows.without(np.arange(0, len(rows.numbers), 2))
            weights.append(text.values.of(second, "weight"))
            rows = rows.without(np.arange(1, len(rows.numbers), 2))
        nodes.append(np.repeat(numbers - first, rows.widths))
        neighbours.append(rows.whole("node", header.n).astype(np.int32))
    listed = joined(nodes)
    values = np.concatenate(weights) if header.weighted else np.ones(len(listed))
    return listed, joined(neighbours), values


def _check_edges(header: _MetisHeader, nodes: Offsets, neighbours: Offsets, directed: bool) -> None:
    # METIS allows no loop. Other programs list one once, and differ in how they count it.
    listed, loops = len(nodes), int(np.count_nonzero(nodes == neighbours))
    if 2 * header.edges in (listed, listed + loops) or (directed and header.edges == listed):
        return
    advice = "; it may be truncated" * (listed < 2 * header.edges)
    error = header.place.error(
        f"the header declares {counted(header.edges, 'edge')}, each listed at both ends, but the "
        f"file lists {counted(listed, 'neighbour')}{advice}"
    )
    raise error._unless("they are arcs", directed=True) if header.edges == listed else error


def _check_symmetric(matrix: csr_array, base: int, text: Text) -> None:
    rows, columns = (matrix > matrix.T).nonzero()
    if len(rows):
        u, v = int(rows[0]) + base, int(columns[0]) + base
        raise text.place.error(
            f"node {u} lists node {v}, which does not list it with the same weight; a blank line "
            "counts as a node"
        )._unless("the lines hold arcs", directed=True)
