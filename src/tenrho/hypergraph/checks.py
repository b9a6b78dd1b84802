"""From the edges that a user or a reader gives to a checked EdgeList."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tenrho.hypergraph.edge_list import EdgeList
from tenrho.hypergraph.labels import Labels, edge_names, id_array, numbered_edges
from tenrho.hypergraph.member_weights import flattened, sorted_with_members
from tenrho.hypergraph.pattern import Pattern
from tenrho.hypergraph.weights import in_order, listed_weights

#: The most nodes in one edge. The kernels' exponents and powers are sized for it.
MAX_EDGE = 1_000_000
MAX_NODES = 2**31 - 2


def edges_from_user(
    edges: Any, weights: Any, nodes: Any, member_weights: Any
) -> tuple[EdgeList, Labels]:
    """The arguments of Hypergraph as edges and the labels of the nodes."""
    numbered, names = numbered_edges(edges, nodes), edge_names(edges)
    # An index that repeats a value cannot tell the edges apart.
    ids = id_array(names) if names is not None and getattr(names, "is_unique", True) else None
    if member_weights is not None:
        counted = range(len(numbered.given)) if isinstance(member_weights, Mapping) else None
        rows = in_order(member_weights, counted if names is None else names, "member_weights")
        member_weights = flattened(rows, numbered, int if ids is None else ids.item)
    pattern, labels = Pattern(numbered.indptr, numbered.members), numbered.labels
    return _checked(pattern, in_order(weights, names), labels, member_weights, ids), labels


def edges_from_arrays(
    indptr: NDArray[Any],
    members: NDArray[Any],
    weights: Any,
    nodes: Labels,
    member_weights: Any,
    edge_ids: Labels | None,
) -> EdgeList:
    """The arguments of Hypergraph._from_arrays as edges. The arrays are copied."""
    indptr = np.array(indptr, np.int64)
    if indptr[0] != 0 or indptr[-1] != len(members) or (np.diff(indptr) < 0).any():
        raise ValueError("the offsets of the edges do not run from 0 to the last member")
    if len(members) and not 0 <= members.min() <= members.max() < len(nodes):
        raise ValueError(f"an edge holds a member that is not among the {len(nodes)} nodes")
    if edge_ids is not None and len(edge_ids) != len(indptr) - 1:
        raise ValueError(f"there are {len(indptr) - 1} edges but {len(edge_ids)} ids")
    ids = None if edge_ids is None else id_array(edge_ids)
    return _checked(Pattern(indptr, members.astype(np.int32)), weights, nodes, member_weights, ids)


def _checked(
    pattern: Pattern, weights: Any, labels: Labels, member_weights: Any, ids: NDArray[Any] | None
) -> EdgeList:
    """The edges with sorted, distinct members, less those that are empty or have weight 0."""

    def edge_id(position: int) -> Hashable:
        return int(position) if ids is None else ids.item(position)

    if len(labels) > MAX_NODES:
        raise ValueError(f"a hypergraph may have {MAX_NODES:,} nodes, not {len(labels):,}")
    values = listed_weights(weights, pattern.edges, edge_id)
    if member_weights is None:
        pattern = pattern.canonical(len(labels))
    else:
        pattern, member_weights = sorted_with_members(pattern, member_weights, labels, edge_id)
    sizes = pattern.sizes()
    if weights is not None:
        sizes[values == 0] = 0
    if sizes.max(initial=0) > MAX_EDGE:
        raise ValueError(
            f"edge {edge_id(int(sizes.argmax()))!r} has {sizes.max():,} nodes, and the limit is "
            f"{MAX_EDGE:,}; drop that edge or split it"
        )
    edges = EdgeList(pattern, values, member_weights, ids)
    return edges if sizes.all() else edges.take(np.flatnonzero(sizes))
