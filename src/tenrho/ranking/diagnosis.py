"""Warnings for a ranking that is right and yet means little. Each names its remedy."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from tenrho.hypergraph import Hypergraph
from tenrho.protocol import TensorBase
from tenrho.ranking.scoring import Scoring

# A score goes roughly as the (m-1)-th root of a degree, so below this order none is flattened.
_HIGH_ORDER = 10

# Degrees are unequal from this ratio on.
_UNEQUAL = 1.5

# The greatest score over the median, below which scores are flat. Katz's 1 evens them by design.
_FLAT = {"h": 1.25, "katz": 1.1}


def doubts(A: TensorBase, kind: str, found: Scoring, labels: Sequence[Hashable]) -> Iterator[str]:
    if A.n == 1:
        return
    if kind != "katz" and found.upper == 0:
        yield (
            "the spectral radius is 0, as where there is no cycle, so these scores are arbitrary; "
            'kind="katz" (--kind katz) ranks every node'
        )
        return
    if found.converged:
        doubt = None
        if isinstance(A, Hypergraph):
            doubt = _single_nodes(A, kind, found, labels) or _flat_scores(A, kind, found)
        if doubt := doubt or _collapsed(A, kind, found):
            yield doubt
    if found.outside:
        tie = "several are tied for that place, and " * found.tied
        yield (
            f"{found.outside:,} of {A.n:,} nodes lie outside the dominant component, and score 0; "
            f"{tie}components='each' scores every component"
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
    weight = float(H.weights[own].sum())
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
    most, fewest = float(degrees.max()), float(degrees.min())
    if not most >= _UNEQUAL * fewest > 0:
        return None
    # Where degrees differ little, scores that follow them are not flat.
    if top >= min(_FLAT[kind], (most / fewest) ** 0.25) * median:
        return None
    return (
        f"an edge of {H.order:,} nodes flattens the scores: the greatest is only "
        f"{top / median - 1:.2%} above the median, though degrees run from {fewest:.6g} to "
        f'{most:.6g}; kind="clique" (--kind clique) tells the nodes apart'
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
