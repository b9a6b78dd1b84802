"""Warnings for a ranking that is right and yet means little. Each names its remedy."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.directed import DirectedTensor
from tenrho.protocol import TensorBase
from tenrho.ranking.scoring import Scoring
from tenrho.tensor import Tensor

# A score goes roughly as the (m-1)-th root of a degree, so below this order none is flattened.
_HIGH_ORDER = 10

# Degrees are unequal from this ratio on.
_UNEQUAL = 1.5

# The greatest score over the median, below which scores may be flat. Katz's constant term evens
# them by design.
_FLAT = {"h": 2, "katz": 1.1}


def doubts(
    A: TensorBase, kind: str, found: Scoring, labels: Sequence[Hashable], each: bool
) -> Iterator[str]:
    """The warnings. each tells that every component was scaled to its share of the nodes."""
    if A.n == 1:
        return
    # PageRank needs arcs or edges to follow.
    walks = A.order == 2 or isinstance(A, Hypergraph | DirectedTensor)
    or_pagerank = ". Or use pagerank (tenrho pagerank)" * walks
    if kind != "katz" and found.upper == 0:
        yield (
            "the spectral radius is 0, as where there is no cycle, so these scores are arbitrary; "
            f'kind="katz" (--kind katz) ranks every node{or_pagerank}'
        )
        return
    if found.converged:
        doubt = None
        if isinstance(A, Hypergraph):
            doubt = _single_nodes(A, kind, found, labels) or _flat_scores(A, kind, found)
        if doubt := doubt or _collapsed(A, kind, found):
            yield doubt + or_pagerank
        if each and (doubt := _isolated_nodes(A, found, labels)):
            yield doubt + or_pagerank
    if found.outside:
        tie = "several are tied for that place, and " * found.tied
        yield (
            f"{found.outside:,} of {A.n:,} nodes lie outside the dominant component, and score 0; "
            f"{tie}components='each' (--components each) scores every component{or_pagerank}"
        )


def _single_nodes(
    H: Hypergraph, kind: str, found: Scoring, labels: Sequence[Hashable]
) -> str | None:
    """An edge of one node adds its weight to that node's ratio, whatever the other scores are."""
    if kind == "clique":
        return None
    pattern, leader = H._operator.pattern, int(found.scores.argmax())
    singles = np.flatnonzero(pattern.sizes() == 1)
    own = singles[pattern.members[pattern.indptr[singles]] == leader]
    if not len(own) or not found.value:
        return None
    weight = float(H._operator.weights[own].sum())
    if kind == "katz":
        share = weight * (found.alpha or 0)
    elif kind == "z":
        unit = found.scores[leader] / np.linalg.norm(found.scores)
        share = weight * unit ** (H.order - 2) / found.value
    else:
        share = weight / found.value / (found.value if kind == "node-edge" else 1)
    if share <= 0.5 or np.ptp(found.scores) <= 1e-6 * found.scores[leader]:
        return None
    return (
        f"the top node, {labels[leader]!r}, owes {min(share, 1):.0%} of its score to edges "
        "that hold it alone; H.with_sizes(2) (--min-size 2) leaves out the edges of one node"
    )


def _flat_scores(H: Hypergraph, kind: str, found: Scoring) -> str | None:
    """Scores can be compared within a component, so this looks at the one that scores most."""
    small_alpha = found.alpha is not None and found.alpha * found.value < 0.5
    if kind not in _FLAT or H.order < _HIGH_ORDER or small_alpha:
        return None
    least = H._operator.pattern.components(H.n)
    inside = least == np.bincount(least, found.scores).argmax()
    scores, degrees = found.scores[inside], H.degrees[inside]
    top, median = float(scores.max()), float(np.median(scores))
    most, usual = float(degrees.max()), float(np.median(degrees))
    if not most >= _UNEQUAL * usual > 0:
        return None
    # Where degrees differ little, scores that follow them are not flat.
    if top >= min(_FLAT[kind], (most / usual) ** 0.25) * median:
        return None
    return (
        f"an edge of {H.order:,} nodes flattens the scores: the greatest is only "
        f"{top / median - 1:.2%} above the median, though the greatest degree is "
        f'{most / usual:,.1f} times the median; kind="clique" (--kind clique) tells the nodes apart'
    )


def _isolated_nodes(A: TensorBase, found: Scoring, labels: Sequence[Hashable]) -> str | None:
    """A node with no edge is a component by itself, and so gets the mean score."""
    if isinstance(A, Hypergraph):
        isolated = A.degrees == 0
    elif isinstance(A, Tensor):
        isolated = np.diff(A._entries.indptr) == 0
        isolated[A._entries.tails] = False
    else:
        return None
    highest = found.scores.max(initial=0, where=isolated)
    # Scores that are equal may differ by the solver's tolerance.
    if not (outranked := int(np.count_nonzero(found.scores[~isolated] < highest * (1 - 1e-6)))):
        return None
    return (
        f"components='each' gives the mean score to nodes with no edge, such as "
        f"{labels[int(isolated.argmax())]!r} ({int(isolated.sum()):,} in all), which so outrank "
        f"{outranked:,} of the nodes with edges; G.without(nodes) leaves them out"
    )


def _collapsed(A: TensorBase, kind: str, found: Scoring) -> str | None:
    """A Z-score is a product of m - 1 others, so at a high order all but a few vanish."""
    if kind != "z" or A.order == 2:
        return None
    holders = 1 + int(np.searchsorted(np.sort(found.scores)[::-1].cumsum(), 0.99))
    if holders > A.order or 10 * holders > A.n - found.outside:
        return None
    remedy = "clique" if isinstance(A, Hypergraph) else "h"
    return (
        f"the Z-eigenvector has collapsed: 99% of it lies on {holders:,} of {A.n:,} nodes; "
        f'kind="{remedy}" (--kind {remedy}) ranks the others too'
    )
