"""Hypergraphs and directed graphs from numbered rows, whether of a file or of a data frame."""

import re
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array

from tenrho.arrays import Floats, Indices, Offsets
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.labels import Labels, as_nodes
from tenrho.hypergraph.pattern import offsets
from tenrho.io.assemble.labels import MISSING, Coded
from tenrho.io.context import Loaded, ReadContext
from tenrho.io.errors import Place, counted, shown
from tenrho.io.sniff.columns import Direction
from tenrho.tensor import Tensor

#: Which pairs are given both ways, and what that tells of their direction.
_EVIDENCE = {
    "none": "no pair is given both ways, and nothing else tells the direction",
    "some": "only some pairs are given both ways, which leaves the direction open",
    "all": "every pair is given both ways, with equal weights",
    "unequal": "a pair is given both ways with unequal weights, so the rows are arcs",
}


def hypergraph_of(
    sizes: Any, members: Indices, weights: Floats | None, labels: Labels
) -> Hypergraph:
    """A row for each edge, in which a missing member is padding."""
    indptr = offsets(sizes)
    if members.min(initial=0) == MISSING:
        indptr, members = offsets(members != MISSING)[indptr], members[members != MISSING]
    return Hypergraph._from_arrays(indptr, members, weights, labels)


def _rows(kept: Any, *columns: Any) -> list[Any]:
    return [part[kept] if isinstance(part, np.ndarray) else part for part in columns]


def graph_of(
    ends: Indices,
    weights: Floats | None,
    labels: Labels,
    direction: Direction,
    place: Place,
    context: ReadContext,
    layers: tuple[Labels, Sequence[Hashable] | None] | None = None,
) -> Loaded:
    """A row of ends for each edge. Arcs give T[source, target].

    With layers, which are their labels and the titles of the modes, each row ends in its layer.
    """
    declared = direction.declared
    if ends.min(initial=0) == MISSING:
        kept = (ends != MISSING).all(axis=1)
        context.remark(place, f"{counted(int((~kept).sum()), 'row')} with a missing node left out")
        ends, weights, declared = _rows(kept, ends, weights, declared)
    if direction.bipartite:
        context.note("bipartite")
        if context.options.rectangular and isinstance(labels, np.ndarray):
            context.base = int(labels[0] > 0)
            coords = labels[ends.T] - context.base
            return Tensor(coords, weights, shape=tuple(coords.max(axis=1) + 1))
        (left, rows), (right, columns) = (np.unique(end, return_inverse=True) for end in ends.T[:2])
        labels = [f"{side}{labels[k]}" for side, used in (("L", left), ("R", right)) for k in used]
        ends = np.column_stack([rows, columns + len(left), ends[:, 2:]]).astype(np.int32)
    options, ways = context.options, "none"
    said = None if declared is None else bool(np.any(declared))
    known = said if options.directed is None and not options.mirrored else bool(options.directed)
    falling = np.count_nonzero(ends[:, 0] > ends[:, 1])
    if not known and falling and (options.mirrored or not direction.repeats):
        ways = _both_ways(_pair_keys(ends, len(labels)), ends[:, 0] == ends[:, 1], weights)
    arcs = (ways == "unequal" or direction.default) if known is None else known
    # If every pair is given both ways, the two readings have one matrix.
    close = ways == "some" or (ways == "none" and direction.doubtful and (arcs or len(ends) > 1))
    doubt = f"{place}: each row is read as {'a directed entry' if arcs else 'an undirected edge'}"
    other = "the rows are undirected edges" if arcs else "it is a directed graph"
    context.offer(other, doubt, close and known is None, directed=not arcs)
    context.note("directed" if arcs else "undirected")
    # Where only some rows are arcs, the option would overrule that.
    settled = {} if said and not np.all(declared) else {"directed": arcs}
    context.settle(_EVIDENCE[ways] if said is None else "the file tells the direction", **settled)
    if not arcs and ways != "none" and _is_mirrored(ways, said, place, context):
        ends, weights = _merged(ends, weights, len(labels), ways)
    if not arcs and layers is None:
        indptr = np.arange(0, ends.size + 1, 2)
        return Hypergraph._from_arrays(indptr, ends.ravel(), weights, labels)
    if not arcs or (options.directed is None and isinstance(declared, np.ndarray)):
        # Among entries, an edge is two arcs.
        back = (ends[:, 0] != ends[:, 1]) & (~declared if arcs else True)
        ends = np.concatenate([ends, ends[back][:, [1, 0, 2][: ends.shape[1]]]])
        weights = None if weights is None else np.append(weights, weights[back])
    if not len(labels):
        raise place.error("a directed graph needs at least one node")
    if layers is None:
        return Tensor(ends.T, weights, nodes=labels)._as_arcs()
    modes = [as_nodes(labels), as_nodes(labels), as_nodes(layers[0])]
    return Tensor(ends.T, weights, shape=list(map(len, modes)))._with_labels(modes, layers[1])


def _is_mirrored(ways: str, said: bool | None, place: Place, context: ReadContext) -> bool:
    """Whether a pair that is given both ways is one edge."""
    options = context.options
    mirrored = ways == "all" if options.mirrored is None else options.mirrored
    doubt = f"{place}: a pair that is given both ways " + ("is one edge" if mirrored else "adds up")
    # Arcs that lose their direction add, as those of a graph in memory do.
    close = not said and (options.directed is False or not mirrored)
    other = "its two rows add" if mirrored else "its two rows are one edge"
    context.offer(other, doubt, close, mirrored=not mirrored)
    context.settle(mirrored=mirrored)
    if mirrored:
        context.note("each edge is listed from both ends, and counts once")
    return mirrored


def _pair_keys(ends: Indices, n: int) -> Offsets:
    """A number for each pair in each layer, doubled, plus 1 if its greater end comes first."""
    sources, targets = np.ascontiguousarray(ends[:, :2].T)
    keys = np.multiply(np.minimum(sources, targets), n, dtype=np.int64)
    keys += np.maximum(sources, targets)
    if ends.shape[1] > 2:
        keys = (
            np.unique(keys, return_inverse=True)[1] * (int(ends[:, 2].max(initial=0)) + 1)
            + ends[:, 2]
        )
    keys *= 2
    keys += sources > targets
    return keys


def _both_ways(keys: Offsets, loops: NDArray[np.bool_], weights: Floats | None) -> str:
    # The two directions of a pair sort next to each other. A loop has only one.
    ordered = np.sort(keys)
    if not ((ordered[1:] ^ ordered[:-1]) == 1).any():
        return "none"
    # Unequal counts show that some pair lacks its mirror image.
    if weights is None and 2 * np.count_nonzero(keys & 1) + np.count_nonzero(loops) != len(keys):
        return "some"
    starts = np.flatnonzero(np.diff(ordered, prepend=-1))
    twins = np.flatnonzero((ordered[starts[1:]] ^ ordered[starts[:-1]]) == 1)
    if weights is None:
        totals = np.diff(starts, append=len(keys))
    else:
        totals = np.add.reduceat(weights[np.argsort(keys)], starts)
    # Repeats may have been added up in different orders.
    if not np.allclose(totals[twins], totals[twins + 1], rtol=1e-12, atol=0):
        return "some" if weights is None else "unequal"
    return "all" if 2 * len(twins) + len(np.unique(keys[loops])) == len(starts) else "some"


def _merged(ends: Indices, weights: Floats | None, n: int, ways: str) -> list[Any]:
    """The ends and weights, where a pair that is given both ways is one edge of the mean weight."""
    rising = ends[:, 0] <= ends[:, 1]
    if ways == "all":
        return _rows(rising, ends, weights)
    pair = np.unique(_pair_keys(ends, n) // 2, return_inverse=True)[1]
    weights = np.ones(len(ends)) if weights is None else weights
    ups = np.bincount(pair, rising)[pair]
    both = (ups > 0) & (ups < np.bincount(pair)[pair])
    means = np.bincount(pair, weights / 2)[pair] / np.maximum(ups, 1)
    return _rows(rising | ~both, ends, np.where(both, means, weights))


def memberships_of(
    owners: Coded,
    nodes: Coded,
    weights: Floats | None,
    member_weights: Floats | None,
    place: Place,
    context: ReadContext,
) -> Hypergraph:
    """A row for each edge and node. The edges keep the order of their ids."""
    (edges, ids), (members, labels) = owners, nodes
    # A missing node pads its edge, but a node in no known edge is worth a word.
    if min(members.min(initial=0), edges.min(initial=0)) == MISSING:
        if lost := int(np.count_nonzero((edges == MISSING) & (members != MISSING))):
            context.remark(place, f"{counted(lost, 'row')} with no edge left out")
        kept = (edges != MISSING) & (members != MISSING)
        edges, members, weights, member_weights = _rows(
            kept, edges, members, weights, member_weights
        )
    shared = None
    if weights is not None:
        shared = np.zeros(len(ids))
        shared[edges] = weights
        if (unequal := shared[edges] != weights).any():
            edge = shown(ids[edges[unequal.argmax()]])
            cause = f"the rows of the edge {edge} have unequal weights, and an edge has only one"
            raise place.error(cause)._unless("each edge counts as 1", weight=False)
    if len(edges) == len(ids) > 1 and (signs := re.findall(r"[,;| ]", "".join(map(str, labels)))):
        doubt = f"{place}: each edge has one node"
        context.offer("a cell lists several", doubt, split=max(signs))
    if member_weights is None:
        marks = np.ones(len(edges), np.bool_)
        rows = coo_array((marks, (edges, members)), (len(ids), len(labels))).tocsr()
        indptr, members = rows.indptr, rows.indices
    else:
        indptr = offsets(np.bincount(edges, minlength=len(ids)))
        members, member_weights = _rows(np.argsort(edges, kind="stable"), members, member_weights)
    return Hypergraph._from_arrays(
        indptr, members, shared, labels, member_weights=member_weights, edge_ids=ids
    )
