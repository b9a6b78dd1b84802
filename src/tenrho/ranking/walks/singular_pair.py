"""The singular vectors behind HITS, from Perron vectors of a symmetric matrix.

Each node is split into a hub and an authority, and each arc joins its source's hub to its target's
authority. Each component of that bipartite graph has one pair of singular vectors, which together
are its Perron vector. Kleinberg's iteration from equal hub scores ends on the components with the
greatest radius, each in proportion to its overlap with the start.

If A is symmetric, its own Perron vectors serve both as hubs and as authorities, at half the cost.
"""

import dataclasses
import math
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from tenrho.arrays import ROUNDOFF, Floats, Indices, Mask, positions
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.directed import DirectedTensor
from tenrho.hypergraph.pattern import Pattern, offsets
from tenrho.protocol import Operator, TensorBase
from tenrho.ranking.cooccurrence import Cooccurrence
from tenrho.ranking.perron import enclosed_perron
from tenrho.ranking.scoring import Enclosure, Request, Scoring, shared_out
from tenrho.ranking.walks.inputs import directed_edges
from tenrho.ranking.walks.walk import entries_of, transposed
from tenrho.solve.options import Options, Quantity, start
from tenrho.solve.radius import solve
from tenrho.structure.partition import block_labels
from tenrho.tensor.layout import Entries
from tenrho.tensor.rows import Rows, sums_by_index
from tenrho.wide import Wide

_SINGULAR_VALUE = Quantity("singular value")

# Rayleigh quotients this close are taken to be tied. They are accurate to rounding.
_TIED = 1e-13


def singular_pair(A: TensorBase, certify: bool, options: dict[str, Any]) -> tuple[Scoring, Scoring]:
    """The hubs and the authorities. tied is set, but not warned of, if they are not unique."""
    n, T = A.n, _symmetric_form(A)
    Options(**options)
    blocks = block_labels(T)
    kept = _contenders(T, blocks)
    if not len(kept):
        equal = np.full(n, 1 / n)
        bounds = Enclosure(equal, equal).widened(2 * ROUNDOFF) if certify else None
        nothing = Scoring(equal, 0.0, 0.0, 0.0, True, bounds, tied=True, error=2 * ROUNDOFF)
        return _named(nothing, nothing)

    T = T.restrict(kept)
    if options.get("x0") is not None:
        options = options | {"x0": start(options["x0"], n).floats()[kept % n]}
    found = enclosed_perron(T, Request(True, certify, None, options), _SINGULAR_VALUE)
    assert found.blocks is not None
    assert found.enclosure is not None
    leading, proven = _leaders(T, found, options)

    # The leading components, as states of the bipartite graph: hubs below n, and authorities.
    chosen = positions(leading[found.blocks])
    states, pieces = kept[chosen], found.blocks[chosen]
    if len(blocks) == n:
        states, pieces = np.append(states, states + n), _double_cover(T.restrict(chosen))
        chosen = np.tile(chosen, 2)
    pieces = np.unique(pieces, return_inverse=True)[1].astype(np.int32)
    x, lower, upper = (v[chosen] for v in (found.scores, *found.enclosure))
    x, bounds = _kleinberg_limit(x, Enclosure(lower, upper), pieces, states < n)

    sides = []
    for side in states < n, states >= n:
        whole = np.zeros((3, n))
        whole[:, states[side] % n] = x[side], bounds.lower[side], bounds.upper[side]
        scores, enclosure = shared_out(whole[0], Enclosure(whole[1], whole[2]), None)
        if enclosure is None or not proven:
            enclosure = Enclosure(np.zeros(n), np.ones(n))
        scores = scores.clip(*enclosure)
        error = 1.01 * np.maximum(enclosure.upper - scores, scores - enclosure.lower).sum()
        eigenvalue = found.value, found.lower, found.upper, found.converged
        shown, tied = enclosure if certify else None, bool(pieces.any())
        sides.append(Scoring(scores, *eigenvalue, shown, tied=tied, error=min(float(error), 2.0)))
    return _named(*sides)


def _named(hubs: Scoring, authorities: Scoring) -> tuple[Scoring, Scoring]:
    value = f"singular value {hubs.value:.10g}" + " (tied: one answer of many)" * hubs.tied
    return (
        dataclasses.replace(hubs, summary=f"hubs, {value}"),
        dataclasses.replace(authorities, summary=f"authorities, {value}"),
    )


def _symmetric_form(A: TensorBase) -> Operator:
    """The adjacency matrix if it is symmetric, and else [[0, A], [A', 0]]."""
    if isinstance(A, Hypergraph) and A.order > 2:
        return Cooccurrence.of(A.n, A._operator.pattern, A._operator.weights, diagonal=False)
    if isinstance(A, DirectedTensor):
        out = _tail_to_head(A.n, *directed_edges(A))
    elif A._operator.symmetric:
        return A._operator
    else:
        out = entries_of(A._operator)
    into = transposed(out)
    indptr = np.append(out.indptr, out.indptr[-1] + into.indptr[1:])
    tails, values = np.vstack([out.tails + A.n, into.tails]), np.append(out.values, into.values)
    return Rows(Entries(indptr, tails, values), symmetric=True)


def _tail_to_head(n: int, tails: Pattern, heads: Pattern, weights: Floats) -> Entries:
    """An arc for each pair. They are fewer than the indices that the tensor already holds."""
    ranked = np.argsort(tails.members, kind="stable")
    edges = np.arange(tails.edges).repeat(tails.sizes())[ranked]
    arcs = heads.take(edges)
    starts = offsets(np.bincount(tails.members, minlength=n))
    return Entries(arcs.indptr[starts], arcs.members[:, None], weights[edges].repeat(arcs.sizes()))


def _contenders(T: Operator, blocks: Indices) -> Indices:
    """The indices of the blocks that may have the greatest radius, if that is not 0.

    With d the row sums, the square of a block's radius is at least the mean of d^2, and at most
    the greatest entry of T d.
    """
    log_sums = T.ratios(Wide(np.ones(T.n))).log()
    if (top := log_sums.max()) == -np.inf:
        return np.empty(0, np.int32)
    # Raising the least sums only raises the upper bounds.
    sums = np.exp(np.maximum(log_sums - top, -200))
    least = float((np.bincount(blocks, sums * sums) / np.bincount(blocks)).max())
    log_greatest = T.ratios(Wide(sums)).log() - top + np.log(sums)
    possible = np.zeros(blocks.max() + 1, np.bool_)
    possible[blocks[log_greatest >= math.log(least) - 1e-5]] = True
    return positions(possible[blocks])


def _leaders(T: Operator, found: Scoring, options: dict[str, Any]) -> tuple[Mask, bool]:
    """The blocks with the greatest radius, and whether it is proven that they are just those."""
    blocks, x = found.blocks, found.scores
    assert blocks is not None
    if not blocks.any():
        return np.ones(1, np.bool_), True
    x = np.maximum(x, 1e-100)
    logs = T.ratios(Wide(x)).split()
    ratios = Wide(logs[0], logs[1] - logs[1].max()).floats()
    count = int(blocks.max()) + 1
    quotients = sums_by_index(blocks, ratios * x * x, count) / sums_by_index(blocks, x * x, count)
    leading = quotients >= (1 - _TIED) * quotients.max()
    proven = _are_copies(T, blocks, leading)
    if proven and not leading.all():
        others = T.restrict(positions(~leading[blocks]))
        finest = {"tol": options.get("tol"), "method": options.get("method", "auto")}
        proven = solve(others, _SINGULAR_VALUE, vector=False, **finest).upper < found.lower
    return leading, proven


def _are_copies(T: Operator, blocks: Indices, marked: Mask) -> bool:
    """Whether the marked blocks are one matrix, index by index, which proves that they are tied."""
    count, indices = int(marked.sum()), positions(marked[blocks])
    if count == 1:
        return True
    sizes = np.bincount(blocks)[marked]
    part = T.restrict(indices[np.argsort(blocks[indices], kind="stable")])
    if sizes.min() < sizes.max() or isinstance(part, Cooccurrence):
        return False
    indptr, columns, values = entries_of(part)  # type: ignore[arg-type]
    return all(
        len(column) % count == 0 and not np.ptp(column.reshape(count, -1), axis=0).any()
        for column in (np.diff(indptr), columns.ravel() % sizes[0], values)
    )


def _double_cover(T: Operator) -> Indices:
    """The component of each hub and then of each authority, for a symmetric matrix.

    A component of T gives two if it is bipartite, and else one.
    """
    from scipy.sparse.csgraph import connected_components

    if isinstance(T, Cooccurrence):
        # A star and one more pair stand for a clique: they are connected, and hold a triangle.
        indptr, members = T.pattern
        firsts = indptr[:-1].repeat(T.pattern.sizes())
        others, third = np.flatnonzero(firsts != np.arange(len(members))), indptr[:-1] + 2
        third = third[third < indptr[1:]]
        ends = members[np.append(firsts[others], third - 1)], members[np.append(others, third)]
        hubs, authorities = np.concatenate(ends), np.concatenate(ends[::-1])
    else:
        hubs, authorities = entries_of(T).coords()  # type: ignore[arg-type]
    arcs = np.ones(len(hubs), np.bool_), (hubs, authorities + T.n)
    labels: Indices = connected_components(csr_array(arcs, (2 * T.n,) * 2), directed=False)[1]
    return labels


def _kleinberg_limit(
    x: Floats, bounds: Enclosure, pieces: Indices, is_hub: Mask
) -> tuple[Floats, Enclosure]:
    """Scale each piece's singular vectors u and v to its part in the limit from equal hubs.

    That part is (sum of u) u / |u|^2 among the hubs, and (sum of u) v / (|u| |v|) among the
    authorities. Neither depends on the scale of u or of v.
    """
    if not pieces.any():
        return x, bounds

    def scaled(above: Floats, below: Floats) -> Floats:
        overlaps = np.bincount(pieces, above * is_hub)
        hubs, authorities = (np.bincount(pieces, below**2 * side) for side in (is_hub, ~is_hub))
        squares = np.where(is_hub, hubs[pieces], authorities[pieces])
        with np.errstate(divide="ignore", invalid="ignore"):
            part: Floats = above * overlaps[pieces] / np.sqrt(hubs[pieces] * squares)
        # No entry of a unit vector exceeds 1, and no overlap exceeds the number of states.
        return np.fmin(part, len(x))

    lower, upper = bounds
    margin = 1.01 * (2 * np.bincount(pieces)[pieces] + 10) * ROUNDOFF
    widest = Enclosure(scaled(lower, upper), np.maximum(scaled(upper, lower), 1e-300))
    return scaled(x, x), widest.widened(margin)
