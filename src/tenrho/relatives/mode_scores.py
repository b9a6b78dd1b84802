"""The singular vectors as Scores, with bounds that follow from the solver's."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import TINY, Floats, positions
from tenrho.hypergraph.labels import Labels, as_nodes
from tenrho.ranking.scores import Scores
from tenrho.ranking.scoring import Enclosure, Scoring, shared_out
from tenrho.relatives.errors import LOG_ROUNDING, UNPROVEN, log_bounds
from tenrho.solve.result import Result


class Power(NamedTuple):
    """At these indices, a mode's vector is in proportion to v[span] ** exponent."""

    indices: NDArray[Any] | slice
    span: slice
    exponent: float


class Dependence(NamedTuple):
    """How each mode's vector follows from the solver's vector v.

    A mode that is not named here has p = inf, and its vector does not depend on v.
    """

    powers: dict[int, Power]
    #: The mode whose vector is this power of the sums of its slices, given the other vectors.
    row_mode: int | None = None
    row_exponent: float = 0.0
    #: The relative error of the vectors that are computed from v.
    rounding: float = LOG_ROUNDING


def mode_scores(
    vectors: tuple[Floats, ...],
    labels: Sequence[Labels | None],
    solved: Result,
    dependence: Dependence | None,
) -> tuple[Scores, ...]:
    """A Scores for each mode. Modes that share one vector share it too."""
    proven = dependence is not None and solved.vector_error < UNPROVEN
    widths = _log_widths(vectors, solved, dependence) if dependence and proven else None
    made: dict[int, Scores] = {}
    for mode, (x, names) in enumerate(zip(vectors, labels, strict=True)):
        if id(x) in made:
            continue
        bounds = _enclosure(x, None if widths is None else widths[mode])
        error = 1.01 * float(np.maximum(x - bounds.lower, bounds.upper - x).sum())
        scoring = Scoring(
            x,
            solved.value,
            solved.lower,
            solved.upper,
            solved.converged,
            enclosure=None if solved.vector_lower is None else bounds,
            tied=solved._is_tied,
            summary=f"singular vector, singular value {solved.value:.10g}",
            error=UNPROVEN if widths is None else min(error, UNPROVEN),
        )
        made[id(x)] = Scores._of(as_nodes(names) or range(len(x)), "singular", scoring)
    return tuple(made[id(x)] for x in vectors)


def _log_widths(vectors: tuple[Floats, ...], solved: Result, how: Dependence) -> dict[int, Floats]:
    """For each mode, how far a multiple of the true vector may lie below and above, in log x."""
    support = positions(solved.log_vector > -np.inf)
    logs, bounds = solved.log_vector[support], log_bounds(solved, support)
    of_v = np.zeros((2, len(solved.log_vector)))
    of_v[:, support] = logs - bounds.lower, bounds.upper - logs
    distinct = {id(x): mode for mode, x in reversed(list(enumerate(vectors)))}
    widths = {mode: np.zeros((2, len(vectors[mode]))) for mode in distinct.values()}
    for mode, (indices, span, exponent) in how.powers.items():
        widths[mode][:, indices] = exponent * of_v[:, span] if exponent else 0
    if how.row_mode is not None:
        # Each term of a slice's sum has one factor from each of the other modes.
        widest = sum((widths[mode].max(axis=1) for mode in how.powers), np.zeros(2))
        widths[how.row_mode][:] = how.row_exponent * widest[:, None]
    return {mode: 1.01 * width + how.rounding for mode, width in widths.items()}


def _enclosure(x: Floats, widths: Floats | None) -> Enclosure:
    """Bounds on the true vector when it sums to 1."""
    # An entry that underflowed has lost its digits, and all that is known is that it is small.
    with np.errstate(over="ignore"):
        upper = None if widths is None else np.maximum(x, TINY) * np.exp(widths[1])
    if widths is None or upper is None or not upper.max() < 1 / np.sqrt(TINY):
        return Enclosure(np.zeros(len(x)), np.ones(len(x)))
    lower = np.where(x < TINY, 0, x * np.exp(-widths[0]))
    bounds = shared_out(x, Enclosure(lower, upper).widened(LOG_ROUNDING), None)[1]
    assert bounds is not None
    return Enclosure(np.nan_to_num(bounds.lower), np.fmin(bounds.upper, 1))
