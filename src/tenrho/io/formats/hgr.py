"""hMETIS: a header "edges nodes [code]", an edge a line, and perhaps a weight for each node."""

from itertools import chain

import numpy as np

from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.pattern import offsets
from tenrho.io.assemble.edges import check_plain_edges, edge_lines, joined, label_type, loss
from tenrho.io.assemble.entries import check_count, remark_on_zero, settle_base
from tenrho.io.streams.atomic_write import write_texts
from tenrho.io.text.lines import Text
from tenrho.tensor.coordinates import MAX_N

#: Whether edges, and whether nodes, have weights.
_CODES = {0: (False, False), 1: (True, False), 10: (False, True), 11: (True, True)}


def read(text: Text) -> Hypergraph:
    body, context = text.body(), text.context
    numbers, header = text.counts(body[:1]), body.place(0)
    if len(numbers) not in (2, 3) or [*numbers, 0][2] not in _CODES:
        raise header.error(
            "the header must be the numbers of edges and nodes, then 1, 10, 11 or nothing"
        )
    edges, n, code = [*numbers, 0][:3]
    if n > MAX_N:
        raise header.error(f"the header declares {n:,} nodes, past the limit of {MAX_N:,}")
    edge_weights, node_weights = _CODES[code]
    sizes, pins, weights = [], [], [np.empty(0)]
    zero, greatest, lines = None, (-1, header), 0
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
            weights.append(text.values.of(rows.columns([0]), "weight"))
            rows = rows.without(rows.indptr[:-1])
        sizes.append(rows.widths)
        pins.append(rows.whole("node", MAX_N).astype(np.int32))
        if pins[-1].max(initial=-1) > greatest[0]:
            greatest = pins[-1].max(), rows.place_of(int(pins[-1].argmax()))
        if not (zero or pins[-1].all()):
            zero = rows.place_of(int(pins[-1].argmin()))
    if node_weights:
        check_count(header, edges + n, lines, "edge and node line")
        context.note("node weights ignored")
    else:
        check_count(header, edges, lines, "edge")
    base = settle_base(zero, context)
    if greatest[0] - base >= n:
        raise greatest[1].error(
            f"the node {greatest[0]} is out of range for {n:,} {base}-based nodes"
        )
    remark_on_zero(zero, "hMETIS", context)
    context.afford(n)
    return Hypergraph._from_arrays(
        offsets(joined(sizes)),
        joined(pins) - base,
        np.concatenate(weights) if edge_weights else None,
        np.arange(base, base + n),
    )


def write(H: Hypergraph, name: str) -> None:
    if label_type(H.nodes, "hgr") is not int or set(H.nodes) != set(range(1, H.n + 1)):
        raise loss("hgr", "the labels, since it numbers the nodes from 1 to n")
    check_plain_edges(H, "hgr")
    weights = H._operator.weights
    if (weights != np.floor(weights)).any():
        raise loss("hgr", "the edge weights that are not whole")
    written = list(map(str, map(int, weights))) if (weights != 1).any() else None
    header = f"{len(weights)} {H.n}{' 1' * bool(written)}\n"
    write_texts({name: chain([header], edge_lines(H, list(map(str, H.nodes)), " ", written))})
