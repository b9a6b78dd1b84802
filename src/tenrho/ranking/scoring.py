"""What each kind of centrality is asked, and what it answers."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, TypedDict

import numpy as np

from tenrho.arrays import ROUNDOFF, Floats, Indices
from tenrho.solve.bounds import SUBNORMAL
from tenrho.solve.result import Iteration


class SolverKeywords(TypedDict, total=False):
    """The options of spectral_radius that centrality passes on."""

    tol: float | None
    method: Literal["auto", "hopm", "newton"]
    max_iter: int | None
    x0: Any
    vector: bool
    threads: int | None
    callback: Callable[[Iteration], object] | None
    progress: bool


class Request(NamedTuple):
    """The checked arguments of centrality. x0, among the options, is in the order of the nodes."""

    each: bool
    certify: bool
    alpha: float | None
    options: dict[str, Any]
    #: Katz's constant term for each node, or None if it is the same for all.
    beta: Floats | None = None


class Enclosure(NamedTuple):
    """Proven bounds on each entry of a nonnegative vector."""

    lower: Floats
    upper: Floats

    def error(self, x: Floats) -> float:
        """A bound on the 1-norm distance from x to any vector within these bounds, up to 2."""
        distance = float(np.maximum(self.upper - x, x - self.lower).sum())
        return min(distance * (1 + 2 * (len(x) + 2) * ROUNDOFF), 2.0)

    def widened(self, margin: float | Floats) -> "Enclosure":
        """Room for rounding, with underflow. An entry that is known to be 0 stays so."""
        upper = np.where(self.upper > 0, self.upper * (1 + margin) + 2 * SUBNORMAL, 0)
        return Enclosure(np.maximum(self.lower * (1 - margin) - 2 * SUBNORMAL, 0), upper)


@dataclass(frozen=True)
class Scoring:
    """Scores in the order of the nodes, and the eigenvalue."""

    scores: Floats
    value: float
    lower: float
    upper: float
    converged: bool
    enclosure: Enclosure | None = None
    #: The logarithms, where they are known. They are finite where a score underflows.
    logs: Floats | None = None
    #: How many nodes score 0 because they lie outside the dominant component.
    outside: int = 0
    #: Whether several blocks may have the greatest radius, so that the scores may be one of many.
    tied: bool = False
    #: With components="each", the block of each node.
    blocks: Indices | None = None
    edge_scores: Floats | None = None
    alpha: float | None = None
    #: A proven bound on the 1-norm error of the scores. The default holds for any scores.
    error: float = 2.0
    #: What the scores are, in a few words, if the kind and its eigenvalue would not say it.
    summary: str | None = None

    def as_requested(self, request: Request) -> "Scoring":
        """Without the bounds on each score, unless the request is to certify."""
        return self if request.certify else replace(self, enclosure=None)


def shared_out(
    x: Floats, enclosure: Enclosure | None, blocks: Indices | None
) -> tuple[Floats, Enclosure | None]:
    """x and its bounds, scaled so that each block sums to its share of the nodes.

    Without blocks, the whole sums to 1. A block in which x is 0 gets no share.
    """
    labels = np.zeros(len(x), np.int32) if blocks is None else blocks
    totals = np.bincount(labels, x)
    sizes = np.bincount(labels) * (totals > 0)
    shares = sizes / sizes.sum()
    scores = x * (shares / np.where(totals > 0, totals, 1))[labels]
    if enclosure is None:
        return scores, None
    least, most = (np.bincount(labels, bound)[labels] for bound in enclosure)
    lower, upper = enclosure
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        fractions = np.where(upper > 0, [lower / most, np.minimum(upper / least, 1)], 0)
    # A sum of k terms takes k roundings, and the division and the share take three more.
    lower, upper = (bound * shares[labels] for bound in fractions)
    upper[(upper == 0) & (enclosure.upper > 0)] = SUBNORMAL
    return scores, Enclosure(lower, upper).widened(1.01 * (sizes + 8)[labels] * ROUNDOFF)
