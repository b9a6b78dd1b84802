"""hMETIS: a header "edges nodes [code]", an edge a line, and perhaps a weight for each node."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.pattern import offsets
from tenrho.io.assemble.edges import edge_lines, joined, label_type, loss
from tenrho.io.assemble.entries import check_count, settle_base
from tenrho.io.errors import Place
from tenrho.io.formats import Format
from tenrho.io.streams.atomic_write import write_texts
from tenrho.io.text.header import header_numbers
from tenrho.io.text.lines import Text
from tenrho.io.text.tokens import DecimalMarks, Tokens
from tenrho.tensor.coordinates import MAX_N

#: Whether edges, and whether nodes, have weights.
_CODES = {0: (False, False), 1: (True, False), 10: (False, True), 11: (True, True)}


def read_hgr(text: Text) -> Hypergraph:
    body, context = text.body(), text.context
    numbers, header = header_numbers(text, body, 0), body.place(0)
    if len(numbers) not in (2, 3) or [*numbers, 0][2] not in _CODES:
        raise header.error(
            "the header must be the numbers of edges and nodes, then 1, 10, 11 or nothing"
        )
    edges, n, code = [*numbers, 0][:3]
    if n > MAX_N:
        raise header.error(f"the header declares {n:,} nodes, past the limit of {MAX_N:,}")
    edge_weights, node_weights = _CODES[code]
    sizes, pins, weights = [], [], [np.empty(0)]
    marks, reach, lines = DecimalMarks(text.separator), _Reach(header), 0
    for batch in text.rows(text.separator, header.line + 1):
        left, lines = max(edges - lines, 0), lines + len(batch)
        rows = batch[: min(left, len(batch))]
        if node_weights:
            batch[len(rows) :].check_width(
                1, 1, f"the header puts node weights after {edges:,} edges"
            )
            batch[len(rows) :].nonnegative("node weight")
        if edge_weights:
            rows.check_width(2, MAX_N, "a weight and at least one node are expected")
            marks.watch(first := rows.columns([0]))
            weights.append(first.nonnegative("weight"))
            rows = rows.without(rows.indptr[:-1])
        sizes.append(rows.widths)
        pins.append(rows.whole("node", MAX_N).astype(np.int32))
        reach.watch(rows)
    marks.check(context)
    if node_weights:
        check_count(header, edges + n, lines, "edge and node line")
        context.note("node weights ignored")
    else:
        check_count(header, edges, lines, "edge")
    base = settle_base(reach.zero, context)
    if reach.greatest - base >= n:
        raise reach.place.error(
            f"the node {reach.greatest} is out of range for {n:,} {base}-based nodes"
        )
    if reach.zero and context.options.base is None:
        context.warn(reach.zero, "hMETIS counts from 1; this 0 makes the file 0-based")
    return Hypergraph._from_arrays(
        offsets(joined(sizes)),
        joined(pins) - base,
        np.concatenate(weights) if edge_weights else None,
        np.arange(base, base + n),
    )


class _Reach:
    """Where the first node 0 and the greatest node are."""

    def __init__(self, place: Place) -> None:
        self.zero: Place | None = None
        self.greatest, self.place = -1, place

    def watch(self, rows: Tokens) -> None:
        if rows.numbers.max(initial=-1) > self.greatest:
            field = int(rows.numbers.argmax())
            self.greatest, self.place = int(rows.numbers[field]), rows.place_of(field)
        if not self.zero and not rows.numbers.all():
            self.zero = rows.place_of(int(rows.numbers.argmin()))


def _lines(H: Hypergraph) -> Iterator[str]:
    if label_type(H.nodes, "hgr") is not int or set(H.nodes) != set(range(1, H.n + 1)):
        raise loss("hgr", "the labels, since it numbers the nodes from 1 to n")
    weights = H._operator.weights
    if (weights != np.floor(weights)).any():
        raise loss("hgr", "the edge weights that are not whole")
    written = list(map(str, map(int, weights))) if (weights != 1).any() else None
    header = f"{len(weights)} {H.n}{' 1' * bool(written)}\n"
    return chain([header], edge_lines(H, list(map(str, H.nodes)), " ", written))


HGR = Format(
    name="hgr",
    options=("base", "encoding"),
    extensions=(".hgr",),
    read_text=read_hgr,
    writers={Hypergraph: lambda H, name: write_texts({name: _lines(H)})},
)
