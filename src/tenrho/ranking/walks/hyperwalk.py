"""Walks on hypergraphs, in time and memory linear in the total size of the edges.

From a node, the walk picks one of its edges in proportion to their weights. It then picks another
member of that edge in proportion to the member weights, or stays if there is none to pick. The
lazy walk may also pick the node itself. A pin is one member's place in one edge.
"""

import numpy as np
from scipy.sparse import csr_array

from tenrho._kernels.ranking import run_sums
from tenrho.arrays import ROUNDOFF, Floats, Indices, Offsets, positions
from tenrho.hypergraph.edge_list import EdgeList
from tenrho.hypergraph.pattern import Pattern
from tenrho.ranking.cooccurrence import Cooccurrence
from tenrho.ranking.walks.walk import RANGE, Gather, OperatorWalk, Walk, summing, within_range
from tenrho.tensor.rows import sums_by_index
from tenrho.threads import thread_count


def undirected_walk(n: int, edges: EdgeList, lazy: bool) -> Walk:
    """The walk on edges of positive weight."""
    pattern, sizes = edges.pattern, edges.pattern.sizes()
    degrees = sums_by_index(pattern.members, edges.weights.repeat(sizes), n)
    if edges.member_weights is not None or not within_range(degrees):
        return _MemberWalk(n, edges, lazy)
    # With equal member weights the walk is reversible, which allows conjugate gradients.
    choices, stays = sizes if lazy else sizes - 1, None
    if not choices.all():
        alone = np.flatnonzero(choices == 0)
        loops = sums_by_index(pattern.members[pattern.indptr[alone]], edges.weights[alone], n)
        stays = loops / np.where(degrees > 0, degrees, 1)
    T = Cooccurrence.of(n, pattern, edges.weights / np.maximum(choices, 1), diagonal=lazy)
    return OperatorWalk(T, degrees, stays, 2 * summing(len(pattern.members)) + ROUNDOFF)


def member_shares(edges: EdgeList) -> tuple[Floats, Floats]:
    """The weight of each pin, and the total of the other pins in its edge.

    Each edge is scaled by a power of two, so that its greatest member weight is near 1.
    """
    pattern, given = edges.pattern, edges.member_weights
    shares = np.ones(len(pattern.members))
    if given is not None and pattern.edges:
        exponents = np.frexp(np.maximum.reduceat(given, pattern.indptr[:-1]))[1]
        shares = np.ldexp(given, -exponents.repeat(pattern.sizes()))
        if (tiny := (shares < 1 / RANGE) & (given > 0)).any():
            edge = edges.id_of(int(pattern.indptr.searchsorted(tiny.argmax(), "right")) - 1)
            raise ValueError(
                f"the member weights of edge {edge!r} differ by a factor of more than 1e99; "
                "set the least of them to 0"
            )
    ones = np.ones(int(pattern.members.max(initial=0)) + 1)
    return shares, _others(pattern, shares, ones)


def _others(pattern: Pattern, factors: Floats, x: Floats) -> Floats:
    out = np.empty(len(factors))
    run_sums.others(*pattern, factors, x, out, thread_count(4 * len(factors)))
    return out


def edge_chances(n: int, pattern: Pattern, weights: Floats) -> Floats:
    """For each pin, the chance that its node picks its edge."""
    nodes, values = pattern.members, weights.repeat(pattern.sizes())
    totals = sums_by_index(nodes, values, n)
    if not totals.max() < np.inf:
        values = values * np.where(totals < np.inf, 1, 2.0**-64)[nodes]
        totals = sums_by_index(nodes, values, n)
    return values / totals[nodes]


def _to_nodes(n: int, pattern: Pattern, values: Floats) -> Gather:
    """The map that gives each pin's node the pin's value times that of its row in the pattern."""
    if pattern.edges >= 2**31:
        raise ValueError("this walk takes fewer than 2^31 memberships")
    by_node = csr_array(pattern.matrix(n, values).T)
    return Gather(by_node.indptr.astype(np.int64), by_node.indices.astype(np.int32), by_node.data)


def _unlisted(n: int, members: Indices) -> Indices:
    return positions(np.bincount(members, minlength=n) == 0)


class _MemberWalk(Walk):
    """The walk with any member weights, which is not reversible."""

    def __init__(self, n: int, edges: EdgeList, lazy: bool) -> None:
        self.n, self._pattern = n, edges.pattern
        members = edges.pattern.members
        self.dangling = _unlisted(n, members)
        chances = edge_chances(n, edges.pattern, edges.weights)
        shares, choices = member_shares(edges)
        if lazy:
            choices += shares
        stuck = choices == 0
        # A pin sends this much of its node's mass to each unit of weight among the other pins.
        self._factors = np.where(stuck, 0, chances / np.where(stuck, 1, choices))
        staying = np.where(stuck, chances, self._factors * shares * lazy)
        self._stays = sums_by_index(members, staying, n)
        pins = Pattern(np.arange(len(members) + 1, dtype=np.int64), members)
        self._collect = _to_nodes(n, pins, shares)
        self.rounding = self._collect.rounding + 3 * summing(len(members)) + 10 * ROUNDOFF

    def step(self, x: Floats) -> Floats:
        moved = self._collect(_others(self._pattern, self._factors, x))
        moved += self._stays * x
        return moved


class DirectedWalk(Walk):
    """From a node to an edge whose tail holds it, and on to any node of the head.

    The lazy walk picks among the head and the node that it came from.
    """

    def __init__(self, n: int, tails: Pattern, heads: Pattern, weights: Floats, lazy: bool) -> None:
        """No tail or head is empty, and no weight is 0."""
        self.n, self.dangling = n, _unlisted(n, tails.members)
        choices, own = heads.sizes().repeat(tails.sizes()), np.zeros(len(tails.members), np.bool_)
        if lazy:
            own = ~np.isin(_pin_keys(tails), _pin_keys(heads), assume_unique=True)
        each = edge_chances(n, tails, weights) / (choices + own)
        self._stays = sums_by_index(tails.members, each * own, n)
        self._to_edges = Gather(*tails, each)
        self._collect = _to_nodes(n, heads, np.ones(len(heads.members)))
        products = self._to_edges.rounding + self._collect.rounding
        self.rounding = products + 2 * summing(len(each)) + 4 * ROUNDOFF

    def step(self, x: Floats) -> Floats:
        moved = self._collect(self._to_edges(x))
        moved += self._stays * x
        return moved


def _pin_keys(pattern: Pattern) -> Offsets:
    """A number for each pin, which tells its edge and its node."""
    edges = np.arange(pattern.edges, dtype=np.int64).repeat(pattern.sizes())
    return (edges << 32) | pattern.members
