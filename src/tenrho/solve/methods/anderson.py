"""Anderson's extrapolation of the power step, in u = log x.

D. G. Anderson, Iterative procedures for nonlinear integral equations (1965), in the form of Walker
and Ni, Anderson acceleration for fixed-point iterations (2011).
"""

from collections.abc import Iterator

from tenrho._kernels.solve.anderson import Extrapolation
from tenrho.protocol import Map
from tenrho.solve.driver import method
from tenrho.solve.problem import Problem
from tenrho.threads import thread_count

#: The share of the power step that is taken. Less than all does the work of a shift.
DAMPING = 0.9


def cycle_length(T: Map) -> int:
    """The steps in one iteration. Keeping its books costs as much as a product of 1e5 entries."""
    return min(4_000_000 // (T.cost.work + 1) + 1, 6)


@method("Anderson")
def steps(p: Problem) -> Iterator[float]:
    length = cycle_length(p.T) if p.is_one_block else 1
    history, threads = Extrapolation(p.T.n), thread_count(8 * p.T.n)
    while True:
        x, ratios, upper = p.x, p.ratios, p.bounds.greatest[0]
        # While the gap is large the schedule may soon turn elsewhere, so it hears more often.
        for _ in range(length if ratios.gap[0] > 1e-3 else 4 * length - 3):
            change = p.blocks.centred(ratios.excess, DAMPING / (p.T.order - 1))
            history.extrapolate(change, threads)
            x = p.frozen(x.nudged(change))
            if (ratios := p.measure(x)).gap[0] <= p.goal.gap:
                break
        gap = p.move(x, ratios)
        # The quotient costs as much as a step, and is of use only once the upper bound is near.
        if not p.goal.vectors and p.bounds.greatest[0] >= upper * (1 - p.run.tol**0.5):
            p.bound_by_rayleigh()
        yield gap
