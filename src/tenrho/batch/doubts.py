"""The items that the compiled loop leaves to the general solver, and the batch's one warning."""

import numpy as np

from tenrho.arrays import Mask
from tenrho.batch.items import about_item
from tenrho.exceptions import ConvergenceWarning, silenced, warn
from tenrho.solve.options import Options
from tenrho.solve.radius import spectral_radius
from tenrho.solve.result import Result
from tenrho.solve.run import VECTOR_TOL

# The warning gives the numbers of this many items of each kind.
_NAMED = 5

NOT_CONVERGED = "did not converge (see converged), though the bounds still hold"
INEXACT = f"may have a vector whose 1-norm error is above {VECTOR_TOL:g}"


def solve_alone(item: object, k: int, options: Options) -> Result:
    """The single call on item k, without its warning."""
    try:
        with silenced(ConvergenceWarning):
            return spectral_radius(item, tol=options.tol, vector=options.vector)
    except ValueError as error:
        raise about_item(k, error) from None


def warn_once(doubts: dict[str, Mask]) -> None:
    """doubts says of which items each statement is true."""
    parts = []
    for statement, marked in doubts.items():
        if count := int(np.count_nonzero(marked)):
            numbers = ", ".join(map(str, np.flatnonzero(marked)[:_NAMED]))
            which = f"item{'s' * (count > 1)} {numbers}{', ...' * (count > _NAMED)}"
            parts.append(f"{count:,} of {len(marked):,} {statement}: {which}")
    if parts:
        warn("in this batch, " + "; ".join(parts), ConvergenceWarning)
