"""Hypergraphs and directed graphs from numbered rows, whether of a file or of a data frame.

A member is a position in the labels, or MISSING.
"""

import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array

from tenrho.arrays import Floats, Indices
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.labels import Labels
from tenrho.hypergraph.pattern import offsets
from tenrho.io.context import ReadContext
from tenrho.io.errors import Place, counted, option, shown
from tenrho.io.rule import decide
from tenrho.tensor import Tensor

MISSING = -1

_LIST = re.compile(r"[\s,;|]")


class Direction(NamedTuple):
    """What the input itself says of the direction of its pairs."""

    #: Whether they are arcs, or which of them are.
    declared: bool | NDArray[np.bool_] | None = None
    #: The reading if nothing tells, and whether the other one is then fair.
    default: bool = False
    doubtful: bool = False
    #: Whether a pair may stand for several edges, so that one given both ways is two.
    repeats: bool = False


def hypergraph_of(
    sizes: NDArray[Any], members: Indices, weights: Floats | None, labels: Labels
) -> Hypergraph:
    """A row for each edge, in which a missing member is padding."""
    indptr = offsets(sizes)
    if members.min(initial=0) == MISSING:
        indptr, members = offsets(members != MISSING)[indptr], members[members != MISSING]
    return Hypergraph._from_arrays(indptr, members, weights, labels)


def graph_of(
    ends: Indices,
    weights: Floats | None,
    labels: Labels,
    direction: Direction,
    place: Place,
    context: ReadContext,
) -> Tensor | Hypergraph:
    """A row of ends for each edge. Arcs give T[source, target]."""
    declared = direction.declared
    if ends.min(initial=0) == MISSING:
        kept = (ends != MISSING).all(axis=1)
        context.warn(place, f"{counted(int((~kept).sum()), 'row')} with a missing node left out")
        ends, weights = ends[kept], None if weights is None else weights[kept]
        declared = declared[kept] if isinstance(declared, np.ndarray) else declared
    given = context.options.directed
    arcs = None if declared is None else bool(np.any(declared))
    pairs = None
    if not (arcs if given is None else given) and not direction.repeats:
        pairs = _both_ways(ends, weights, len(labels))
    doubt = (
        f"each row is read as a directed entry; for edges give {option('directed', False)}"
        if direction.default
        else "read as an undirected edge a row, but may be a directed graph; if it is, give "
        f"{option('directed', True)}"
    ) + f", and to confirm this reading {option('directed', direction.default)}"
    # If every pair is given both ways, the two readings have one matrix.
    doubtful = pairs != "all" and (
        pairs == "some" or direction.default or (direction.doubtful and len(ends) > 1)
    )
    if decide(
        context,
        place,
        option=given,
        declared=arcs,
        evidence=True if pairs == "unequal" else None,
        default=direction.default,
        doubt=doubt if doubtful else None,
    ):
        context.note("directed")
        if given is None and isinstance(declared, np.ndarray):
            back = ~declared & (ends[:, 0] != ends[:, 1])
            ends = np.concatenate([ends, ends[back, ::-1]])
            weights = None if weights is None else np.append(weights, weights[back])
        if not len(labels):
            raise place.error("a directed graph needs at least one node")
        return Tensor(ends.T, weights, nodes=labels)._as_arcs()
    context.note("undirected")
    if pairs == "all":
        context.note("each edge is listed from both ends, and counts once")
        once = ends[:, 0] <= ends[:, 1]
        ends, weights = ends[once], None if weights is None else weights[once]
    indptr = np.arange(0, ends.size + 1, 2)
    return Hypergraph._from_arrays(indptr, ends.ravel(), weights, labels)


def _both_ways(ends: Indices, weights: Floats | None, n: int) -> str:
    """Which pairs are given both ways: "none", "some", "all", or some with "unequal" weights."""
    sources, targets = np.ascontiguousarray(ends.T)
    up, down = sources < targets, sources > targets
    if not (up.any() and down.any()):
        return "none"
    # The two directions of a pair sort next to each other. A loop has only one.
    keys = np.multiply(np.minimum(sources, targets), 2 * n, dtype=np.int64)
    keys += np.maximum(sources, targets).astype(np.uint32) * 2 + down
    ordered = keys if weights is None else keys.copy()
    ordered.sort()
    if not ((ordered[1:] ^ ordered[:-1]) == 1).any():
        return "none"
    # Unequal counts show that some pair lacks its mirror image.
    if weights is None and np.count_nonzero(up) != np.count_nonzero(down):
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
    loops = len(np.unique(sources[~(up | down)]))
    return "all" if 2 * len(twins) + loops == len(starts) else "some"


def memberships_of(
    edges: Indices,
    members: Indices,
    weights: Floats | None,
    names: Labels,
    labels: Labels,
    place: Place,
    context: ReadContext,
) -> Hypergraph:
    """A row for each edge and node. An edge is a position in names, and keeps that place."""
    # A missing node pads its edge, but a node in no known edge is worth a word.
    if members.min(initial=0) == MISSING or edges.min(initial=0) == MISSING:
        if lost := int(np.count_nonzero((edges == MISSING) & (members != MISSING))):
            context.warn(place, f"{counted(lost, 'row')} with no edge left out")
        kept = (edges != MISSING) & (members != MISSING)
        edges, members, weights = (
            edges[kept],
            members[kept],
            None if weights is None else weights[kept],
        )
    shared = None
    if weights is not None:
        shared = np.zeros(len(names))
        shared[edges] = weights
        if (unequal := shared[edges] != weights).any():
            raise place.error(
                f"the rows of the edge {shown(names[edges[unequal.argmax()]])} have unequal "
                f"weights, and an edge has only one; to ignore them give {option('weight', False)}"
            )
    if len(edges) == len(names) > 1 and any(_LIST.search(str(label)) for label in labels):
        cause = "each edge has one node; if a cell lists several, give each a row of its own"
        context.warn(place, cause)
    marks = np.ones(len(edges), np.bool_)
    rows = coo_array((marks, (edges, members)), (len(names), len(labels))).tocsr()
    return Hypergraph._from_arrays(rows.indptr, rows.indices, shared, labels)


def bipartite_of(
    ends: Indices, weights: Floats | None, labels: Labels, place: Place, context: ReadContext
) -> Tensor | Hypergraph:
    """Each end has its own set of nodes, though the two sets use the same numbers."""
    context.note("bipartite")
    if ends.min() == MISSING:
        raise place.error("an edge lacks one of its nodes")
    if context.options.rectangular and isinstance(labels, np.ndarray):
        context.base = int(labels[0] > 0)
        coords = labels[ends.T] - context.base
        return Tensor(coords, weights, shape=tuple(coords.max(axis=1) + 1))
    (left, rows), (right, columns) = (np.unique(end, return_inverse=True) for end in ends.T)
    nodes = [f"{side}{labels[k]}" for side, used in (("L", left), ("R", right)) for k in used]
    pairs = np.column_stack([rows, columns + len(left)]).astype(np.int32)
    return graph_of(pairs, weights, nodes, Direction(False, repeats=True), place, context)
