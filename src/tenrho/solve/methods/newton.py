"""Newton's method on log ratio_i(u) = log rho, in u = log x.

The Jacobian is -L, for the Laplacian L of a random walk, and a step solves L z = log ratios up to a
constant. An entry's size is nothing to it, so it resolves the small entries in a few steps. As the
log ratios are convex, it is Howard's policy iteration, and the lower bound does not fall.
"""

from collections.abc import Iterator

import numpy as np

from tenrho.arrays import Floats
from tenrho.solve.driver import method
from tenrho.solve.linalg.jacobian import LEAST_REGULARISATION
from tenrho.solve.problem import Problem
from tenrho.structure.distances import costs_to
from tenrho.wide import Wide

# The first limit on the change that one step makes to log y, for y = x^[m-1]. Without a limit, a
# group of indices that the walk hardly ever leaves would be torn from its neighbours.
_FIRST_REACH = 100.0

# The residual of a linear solve, over the gap. More digits would be lost to the nonlinearity at
# first, and later to the approximations in a hypergraph's Jacobian.
_LOOSEST, _TIGHTEST = 0.05, 1e-3


@method("Newton")
def steps(p: Problem) -> Iterator[float]:
    power, blocks = p.T.order - 1, p.blocks
    if p.grown and p.ratios.gap.max() > 1:
        _fall_from_core(p, *p.grown)
    p.grown = None
    reach, column = _FIRST_REACH, np.full(p.T.n, float(power))
    while p.jacobian.update():
        # The regularisation makes this an implicit step of du/dt = log ratios, of a length that
        # grows as the gap falls (Kelley and Keyes, Pseudo-transient continuation, 1998).
        pins, gaps = p.peaks(p.x.log()), p.ratios.gap.clip(1e-15, 1)
        e = column * blocks.each(LEAST_REGULARISATION + gaps / reach)
        if blocks.fixed is not None:
            e[blocks.fixed] = power
        # Every block gets a right-hand side of one size, so that none hides behind another.
        before, unit = float(p.ratios.gap.max(initial=1e-15, where=p.wanted)), blocks.each(gaps)
        b = (p.ratios.excess - blocks.each(p.ratios.excess[pins])) / unit
        forcing = min(max(before, _TIGHTEST, p.goal.gap / before / 5), _LOOSEST)
        if (z := p.jacobian.solve(e, b, column, pins, forcing / power)) is None:
            if (reach := reach / 100) < 1:
                return
            continue
        change = blocks.centred(z * unit)
        gap = p.move(p.x.nudged(change))
        p.bound_by_rayleigh()
        if gap > 10 + 2 * before:
            reach = max(reach / 10, _FIRST_REACH)
        elif power * blocks.spread(change).max() > reach / 10:
            reach *= 10
        yield gap


def _fall_from_core(p: Problem, x: Wide, growth: Floats) -> None:
    """Keep x in the core, where it grew most, and make the rest fall away from there.

    Inverse iteration leaves the rest too large, with many local maxima. The walk hardly ever leaves
    those, and Newton's steps would drain them only a few indices at a time. So each entry of y is
    multiplied by the chance of the likeliest path from it to the core, for a walk that is stopped
    at the rate of the lag (Dijkstra, 1959). For a matrix that is below the true vector.
    """
    p.return_to(x)
    if not p.jacobian.update():
        return
    least, greatest = p.blocks.extremes(growth)
    core = growth >= p.blocks.each(np.where(p.ratios.gap > 1, (3 * greatest + least) / 4, least))
    power, rates, totals = p.T.order - 1, p.jacobian.rates.copy(), p.jacobian.matrix.totals.copy()
    totals[: p.T.n] += power * p.ratios.lags()
    chances = rates.data / totals.clip(1e-300).repeat(np.diff(rates.indptr))
    rates.data = -np.log(chances.clip(1e-300, 1))
    p.jacobian.count_passes(20)
    costs = np.nan_to_num(costs_to(rates, np.flatnonzero(core))[: p.T.n], posinf=0)
    p.jump(x.times_exp(-costs / power))
