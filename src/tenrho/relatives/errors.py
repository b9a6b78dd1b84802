"""From the solver's bounds on a vector to bounds on what is made from it.

docs/internals/proofs.md derives them.
"""

from typing import NamedTuple

import numpy as np

from tenrho.arrays import ROUNDOFF, Floats, Indices
from tenrho.solve.proof.certificate import UNPROVEN
from tenrho.solve.result import Result

#: The relative error that logarithms, their exponentials and a sum add to a score that does not
#: underflow. Its logarithm is within 745 of the greatest, and each takes a few roundings.
LOG_ROUNDING = 2**14 * ROUNDOFF


class LogBounds(NamedTuple):
    """Bounds on the logarithms of a positive vector. They also hold the computed logarithms."""

    lower: Floats
    upper: Floats

    def times(self, other: "LogBounds") -> "LogBounds":
        return LogBounds(self.lower + other.lower, self.upper + other.upper)

    def mean_shortfall(self, power: int) -> float:
        """The mean of 1 - lower / upper, weighted by upper^power, and rounded up."""
        weights = np.exp(power * (self.upper - self.upper.max()))
        return 1.01 * float((weights * -np.expm1(self.lower - self.upper)).sum() / weights.sum())


def log_bounds(result: Result, support: Indices) -> LogBounds:
    """The solver's bounds at some indices at which the computed vector is positive."""
    logs = result.log_vector[support]
    if result._enclosure is None or result.vector_error >= UNPROVEN:
        return LogBounds(np.full(len(logs), -np.inf), np.zeros(len(logs)))
    with np.errstate(divide="ignore"):
        lower, upper = (np.log(bound[support]) for bound in result._enclosure)
    # This covers the logarithms taken here, and the caller's shifts and exponentials of logs.
    margin = 32 * ROUNDOFF * (32 - logs)
    return LogBounds(np.minimum(lower, logs) - margin, np.maximum(upper, logs) + margin)
