"""The singular vectors as Scores, with bounds that follow from the solver's."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import TINY, Floats, positions
from tenrho.hypergraph.labels import Labels, as_nodes
from tenrho.ranking.scores import Scores
from tenrho.ranking.scoring import Enclosure, Scoring, shared_out
from tenrho.relatives.errors import LOG_ROUNDING, log_bounds
from tenrho.solve.proof.certificate import UNPROVEN
from tenrho.solve.result import Result

# Below this, the solver's bounds on an entry of v say only that it is small.
_LOG_SMALL = math.log(1e-290)

# The most by which the small entries of the other modes can move a slice's sum, in units of their
# own size and of the greatest sum. docs/internals/proofs.md derives it.
_AMPLIFICATION = 1e32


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


class _Doubt(NamedTuple):
    """A multiple of the true vector lies between (x - s) e^-widths[0] and (x + s) e^widths[1].

    s is slack times the greatest entry of x.
    """

    widths: Floats
    slack: float


def mode_scores(
    vectors: tuple[Floats, ...],
    labels: Sequence[Labels | None],
    solved: Result,
    dependence: Dependence | None,
) -> tuple[Scores, ...]:
    """A Scores for each mode. Modes that share one vector share it too."""
    proven = dependence is not None and solved.vector_error < UNPROVEN
    doubts = _doubts(vectors, solved, dependence) if dependence and proven else None
    made: dict[int, Scores] = {}
    for mode, (x, names) in enumerate(zip(vectors, labels, strict=True)):
        if id(x) in made:
            continue
        bounds = _enclosure(x, None if doubts is None else doubts[mode])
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
            error=UNPROVEN if doubts is None else min(error, UNPROVEN),
        )
        made[id(x)] = Scores._of(as_nodes(names) or range(len(x)), "singular", scoring)
    return tuple(made[id(x)] for x in vectors)


def _doubts(vectors: tuple[Floats, ...], solved: Result, how: Dependence) -> dict[int, _Doubt]:
    """One for each distinct vector, under the first mode that has it."""
    log_v = solved.log_vector
    support = positions(log_v > -np.inf)
    bounds = log_bounds(solved, support)
    small = np.zeros(len(log_v), np.bool_)
    small[support] = bounds.upper < _LOG_SMALL
    of_v = np.zeros((2, len(log_v)))
    of_v[:, support] = log_v[support] - bounds.lower, bounds.upper - log_v[support]
    of_v[:, small] = 0

    first_modes = {id(x): mode for mode, x in reversed(list(enumerate(vectors)))}.values()
    widths = {mode: np.zeros((2, len(vectors[mode]))) for mode in first_modes}
    slacks = dict.fromkeys(first_modes, 0.0)
    for mode, (indices, span, exponent) in how.powers.items():
        widths[mode][:, indices] = exponent * of_v[:, span] if exponent else 0
        if exponent and small[span].any():
            slacks[mode] = 2 * math.exp(exponent * min(_LOG_SMALL - log_v[span].max(), 0)) + TINY
    if how.row_mode is not None:
        # Each term of a slice's sum has one factor from each of the other modes.
        widest = sum((widths[mode].max(axis=1) for mode in how.powers), np.zeros(2))
        widths[how.row_mode][:] = how.row_exponent * widest[:, None]
        if slack := _AMPLIFICATION * max(slacks.values()):
            slacks[how.row_mode] = slack**how.row_exponent if max(slack, *widest) < 1 else math.inf
    return {mode: _Doubt(1.01 * widths[mode] + how.rounding, slacks[mode]) for mode in first_modes}


def _enclosure(x: Floats, doubt: _Doubt | None) -> Enclosure:
    """Bounds on the true vector when it sums to 1."""
    if doubt is None or not (doubt.slack < 1 and doubt.widths[1].max() < -math.log(TINY) / 2):
        return Enclosure(np.zeros(len(x)), np.ones(len(x)))
    # An entry that underflowed has lost its digits, and TINY stands for what it may have been.
    slack = doubt.slack * x.max() + TINY
    lower = np.maximum(x - slack, 0) * np.exp(-doubt.widths[0])
    upper = (x + slack) * np.exp(doubt.widths[1])
    bounds = shared_out(x, Enclosure(lower, upper).widened(LOG_ROUNDING), None)[1]
    assert bounds is not None
    return Enclosure(np.nan_to_num(bounds.lower), np.fmin(bounds.upper, 1))
