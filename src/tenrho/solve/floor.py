"""The last resort for a block on which Newton's method has stalled.

From order 3 on, lopsided tails can keep a tilt from turning the walk, and can even double log x at
every link of a chain, until no exponent holds it. But neither bound needs the true vector.
Negligible entries that put a floor under x can only raise the radius, and the tensor induced on the
indices above that floor can only have a lower one.
"""

import math
from typing import cast

import numpy as np
from scipy.sparse import csr_array

from tenrho.arrays import HUGE, Floats, Indices, positions
from tenrho.protocol import Operator
from tenrho.solve import bounds
from tenrho.solve.newton import Newton
from tenrho.solve.options import Options
from tenrho.solve.power import Method
from tenrho.solve.race import Standings, race
from tenrho.solve.run import Run
from tenrho.solve.segments import Segments
from tenrho.solve.strategy import Stage
from tenrho.structure.partition import block_labels
from tenrho.wide import Wide

# The power steps that look for the best trap, and the floor's depth below it in log x.
_ATTEMPTS = ((300, 100.0), (1000, 200.0), (3000, 800.0), (10_000, 3000.0))

# Limits on lowering the floor afterwards: steps times indices, and the depth.
_DEEPENING, _DEEPEST = 2 * 10**7, 1e8


def tighten(T: Operator, labels: Indices, standings: Standings, x: Wide, run: Run) -> Wide:
    """Narrow the standings in place. Returns x, with floored vectors in the stuck blocks."""
    stuck = standings.gaps > run.tol
    while (stuck := stuck & standings.contenders()).any():
        block = int(np.argmax(standings.greatest * stuck))
        members, stuck[block] = positions(labels == block), False
        B = T.restrict(members)
        if B.rates(x.take(members)) is None:
            break
        x = x.replaced(members, _squeeze(B, standings, block, run))
    return x


def _squeeze(B: Operator, standings: Standings, block: int, run: Run) -> Wide:
    """Close the bounds of one block, and return the best vector within reach."""
    whole = Segments(np.array([B.n]))
    power, x = Method(B, whole), Wide(np.ones(B.n))
    for steps, depth in _ATTEMPTS:
        # The trap with the greatest radius grows fastest.
        for _ in range(steps):
            x = x.times_exp(0.8 * power.change(bounds.Ratios(B.ratios(x), whole).excess))
        u, rho = x.log(), standings.greatest[block]
        pivot = int(u.argmax())
        start = x.times_exp(np.maximum(u[pivot] - depth - u, 0) - u[pivot])
        above, floored, _ = _newton(_Floored(B, pivot, rho, depth), start, run.tol / 4, 100)

        u = floored.log()
        induced = B.restrict(positions(u > u[pivot] - depth + 20))
        quiet = Run(induced, Options(run.tol / 4, max_iter=run.max_iter))
        below, _ = race(induced, block_labels(induced), quiet)

        standings.greatest[block] = min(rho, above.greatest[0])
        standings.least[block] = max(standings.least[block], below.least.max())
        more = run.record(standings.lower, standings.upper, standings.residual(block))
        upper = bounds.above(standings.greatest[block], standings.margin)
        if not more or bounds.meets(standings.lower, upper, run.tol):
            break

    # Lowering the floor frees a few indices a step, and on a short block reaches the true vector.
    budget = min(run.max_iter // 5, _DEEPENING // B.n)
    while budget > 0 and depth < _DEEPEST:
        depth *= 8
        found, deeper, used = _newton(_Floored(B, pivot, rho, depth), floored, 1e-4, budget)
        if found.gaps[0] > 1e-4:
            break
        budget, floored, u = budget - used, deeper, deeper.log()
        if u.min() > u[pivot] - depth + 50:
            found, floored, _ = _newton(B, floored, run.tol, 30)
            standings.gaps[block] = found.gaps[0]
            break
    return floored


def _newton(
    T: "Operator | _Floored", x: Wide, tol: float, steps: int
) -> tuple[Standings, Wide, int]:
    """Up to so many of Newton's steps on one block, unseen by the caller, and their number."""
    T = cast(Operator, T)
    quiet = Run(T, Options(tol, max_iter=steps))
    quiet.x0 = x
    standings, x = race(T, np.zeros(T.n, np.int32), quiet, stages=(Stage(Newton, steps, 1.0),))
    return standings, x, len(quiet.history())


class _Floored:
    """T plus an entry T[i, p, ..., p] = rho exp(-(m-1) depth) in every row, for the pivot p.

    It has as much of the Operator protocol as a race on one block uses.
    """

    def __init__(self, T: Operator, pivot: int, rho: float, depth: float) -> None:
        self.n, self.order, self.rounding = T.n, T.order, T.rounding
        self._T, self._pivot, self._log_weight = (
            T,
            pivot,
            math.log(min(rho, HUGE)) - (T.order - 1) * depth,
        )

    def restrict(self, indices: Indices, labels: Indices) -> "_Floored":
        return self

    def ratios(self, x: Wide) -> Wide:
        """T's ratios times factors of at least 1, so that they still bound rho(T) from above."""
        ratios = self._T.ratios(x)
        return ratios.times_exp(self._boost(x, ratios))

    def rates(self, x: Wide) -> csr_array | None:
        rates = self._T.rates(x)
        if rates is None:
            return None
        kept = np.ones(rates.shape[0])
        kept[: self.n] = np.exp(-self._boost(x, self._T.ratios(x)))
        ends = np.arange(len(kept)), np.full(len(kept), self._pivot)
        jumps = csr_array(((self.order - 1) * (1 - kept), ends), rates.shape)
        return csr_array(rates.multiply(kept[:, None]) + jumps)

    def _boost(self, x: Wide, ratios: Wide) -> Floats:
        u = x.log()
        added = self._log_weight + (self.order - 1) * (u[self._pivot] - u)
        return np.logaddexp(0, added - ratios.log())
