"""PageRank on arrays: the solve, and on request the bounds on each score."""

from typing import NamedTuple

import numpy as np

from tenrho.arrays import ROUNDOFF, Floats
from tenrho.ranking.scoring import Enclosure
from tenrho.ranking.walks.equation import SLACK, Equation, Landing
from tenrho.ranking.walks.inputs import normalised
from tenrho.ranking.walks.walk import UNDERFLOW, Walk
from tenrho.solve.bounds import DEFAULT_TOL
from tenrho.solve.options import Options

# The steps that may go to the least entries of a vector. Each carries them one arc further from
# the seeds. Whatever is left undone widens the bounds, and cannot make them false.
_ENTRYWISE_STEPS = 1000

#: Where no tol is given, rounding may raise the default as far as this without a warning.
ACCEPTABLE_ERROR = 1e-6


class Solution(NamedTuple):
    scores: Floats
    #: A proven bound on their 1-norm error.
    error: float
    #: Whether tol was met, or the first places were proven.
    converged: bool
    #: The least error that rounding allows.
    floor: float = 0.0
    enclosure: Enclosure | None = None


def landing_of(
    walk: Walk, damping: float, distribution: Floats | None, options: Options
) -> Landing | None:
    """What solve needs to know of the distribution to which dangling nodes jump, if it matters."""
    if distribution is None or not len(walk.dangling):
        return None
    finest = Options(method=options.method, max_iter=options.max_iter, certify=True)
    return Landing(distribution, Equation(walk, damping, distribution, None, finest).solved()[0])


def solve(
    walk: Walk,
    damping: float,
    seeds: Floats,
    landing: Landing | None,
    options: Options,
    top: int | None = None,
    start: Floats | None = None,
) -> Solution:
    """The PageRank of some seeds, which sum to 1. It gives no warning.

    start is a distribution, and stands for options.x0.
    """
    equation = Equation(walk, damping, seeds, landing, options, top)
    x, error = equation.solved(start)
    wanted = max(options.tol or DEFAULT_TOL, equation.floor)
    enclosure = None
    if options.certify:
        widths: Floats | float = np.inf
        if error <= wanted and not equation.settles_top(x, error):
            x, widths = _entrywise(equation, x)
            error = min(equation.error(x), 2.0)
        widths = np.minimum(widths, equation.entry_error(x, error))
        lower, upper = Enclosure(np.maximum(x - widths, 0), x + widths).widened(4 * ROUNDOFF)
        enclosure = Enclosure(lower, np.minimum(upper, 1))
    met = error <= (options.tol or min(wanted, ACCEPTABLE_ERROR))
    return Solution(x, error, met or equation.settles_top(x, error), equation.floor, enclosure)


def _entrywise(equation: Equation, x: Floats) -> tuple[Floats, Floats]:
    """x with its least entries resolved, and a bound on the error of each entry.

    With M the linear part of F, and any w >= |F(x) - x|, the errors are at most (I - M)^-1 w. That
    is a multiple of the PageRank of the seeds w, so a second solve gives it.
    """
    rounding, damping = SLACK * equation.rounding, equation.damping
    for _ in range(_ENTRYWISE_STEPS):
        x, last = equation.image(x), x
        if (np.abs(x - last) <= 2 * rounding * x + UNDERFLOW).all():
            break
    # The last step has measured the residual of the vector before it.
    x, w = last, SLACK * np.abs(x - last) + rounding * x + UNDERFLOW

    landing = equation.landing or Landing(equation.b, x)
    second = Equation(equation.walk, damping, normalised(w), landing, Options())
    p, _ = second.solved()
    # z = scale p has z - M z = 2 w at the solution. Where z - M z falls short of w, the shortfall
    # is bounded in the 1-norm, and is added to every entry.
    scale = 2 * SLACK * float(w.sum()) / (1 - damping)
    spare = (1 - damping) * second.b / (2 * SLACK)
    for _ in range(_ENTRYWISE_STEPS):
        p, last = second.image(p), p
        shortfall = float(np.maximum((p - last) + rounding * p + UNDERFLOW - spare, 0).sum())
        if not shortfall:
            break
    return x, SLACK * scale * (last + shortfall / (1 - damping))
