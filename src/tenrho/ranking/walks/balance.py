"""The balance equations of an irreducible chain: as much flows into each state as out of it.

Only the rates between different states appear in them, so nothing has to be subtracted from 1.
docs/internals/walks.md has the proof of the bound.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from tenrho._kernels.ranking import cut_flows
from tenrho.arrays import ROUNDOFF, Floats
from tenrho.ranking.walks.aggregation import RESOLVED, Level, accelerated, in_range
from tenrho.ranking.walks.task import Proposals
from tenrho.ranking.walks.walk import transposed
from tenrho.solve.bounds import DEFAULT_TOL
from tenrho.solve.linalg.factor import Arcs, Factor, Ordering
from tenrho.solve.options import Options
from tenrho.solve.schedule import STATIONARY
from tenrho.tensor.layout import Entries
from tenrho.wide import Wide

# Elimination with this many multiplications takes about as long as the calls around it.
_TRIVIAL = 1e7

# The most multiplications of an elimination, which then takes several seconds.
_AFFORDABLE = 2e10

# The most sweeps, or cycles of aggregation, before an iterate is measured.
_SWEEPS, _CYCLES = 100, 30

# An iteration has settled once it changes no entry by more than this share.
_SETTLED = 8 * ROUNDOFF


class Balance(Proposals[Wide]):
    """The equations for some positive rates, none on the diagonal, with two states or more.

    Each rate is within the relative error `rounding` of the true one. The methods are generators
    that propose solutions, of any scale.
    """

    def __init__(self, rates: Entries, rounding: float, start: Wide, options: Options) -> None:
        if len(rates.values) >= 2**31:
            raise ValueError("stationary takes a chain of fewer than 2^31 arcs")
        self.n, self.rounding = len(rates.indptr) - 1, rounding
        self._out, self._in = _arcs(rates), _arcs(transposed(rates))
        self.best, self.options = start, options
        # Even the nearest doubles to the solution may have about this bound.
        floor = 64 * ROUNDOFF * len(rates.values) + 4 * self.n * rounding
        self._goal = options.tol / 2 if options.tol else max(DEFAULT_TOL, floor)

    def solved(self) -> tuple[Wide, float]:
        """The best solution, and its bound from error_of."""
        self.solve(STATIONARY[self.options.method])
        return self.best, self.best_error

    def is_done(self, job: str) -> bool:
        return self.best_error <= self._goal

    def error_of(self, proposal: Wide) -> float:
        """A bound on |log(x_i / x_j) - log(p_i / p_j)|, if it is below 1.

        Here x is the proposal and p the solution.

        Small changes to the rates of a spanning tree make x exactly stationary. By the Markov
        chain tree theorem, changing the rates out of a state by a share e moves no ratio of the
        solution by more than a factor (1 + e) / (1 - e).
        """
        mass, exponent = proposal.split()
        if not (mass.min() > 0 and mass.max() < 1):
            return math.inf
        changes = np.zeros(self.n)
        cut_flows.imbalances(*self._out, *self._in, mass, exponent - exponent.min() + 1500, changes)
        # Each flow is also rounded once. With no change above a half, (1 + e) / (1 - e) is at most
        # exp(2 e (1 + e)).
        changes += self.rounding + ROUNDOFF
        return 2.02 * float(changes.sum()) * (1 + min(float(changes.max()), 0.5))

    def sweeps(self) -> Iterator[float]:
        """Gauss-Seidel, for as long as it gains fast, as it does where the chain mixes well."""
        if self.n**3 / 3 < _TRIVIAL:
            return
        level, x, changes = self._level(), in_range(self.best), []
        for made in range(1, _SWEEPS):
            x, last = level.swept(x, backwards=False), x
            factors = x / last
            changes.append(float(factors.max() / factors.min() - 1) / 2)
            if changes[-1] <= _SETTLED:
                yield self.measure(Wide(x))
                return
            if made > 20 and not changes[-1] < changes[-11] / 30:
                return

    def gth(self) -> Iterator[float]:
        """Grassmann, Taksar and Heyman's elimination, which no weak link can disturb."""
        if (ordering := Ordering.of(self._out, _AFFORDABLE)) is None:
            return
        # What leaves the chain at one state and enters there again changes no flow.
        pinned = np.zeros(self.n)
        pinned[ordering.order[-1]] = 1
        if ordering.multiplications > _TRIVIAL:
            # Doubles are several times faster, and serve unless they run out of range.
            yield self.measure(
                Wide(Factor(ordering, self._out, pinned).solve(pinned, transposed=True))
            )
        factor = Factor(ordering, self._out, pinned, wide=True)
        yield self.measure(factor.solve_wide(Wide(pinned), transposed=True))

    def aggregation(self) -> Iterator[float]:
        """Multilevel aggregation, for a chain that mixes slowly and is too large to eliminate."""
        level, x = self._level(), in_range(self.best)
        while True:
            level.regroup()
            x = accelerated(level.cycled, x, _CYCLES, _SETTLED)
            yield self.measure(self._completed(x))

    def _completed(self, x: Floats) -> Wide:
        """x with the masses that doubles cannot resolve found from the others, by elimination."""
        if not (tiny := x <= RESOLVED).any():
            return Wide(x)
        indptr, targets, rates = self._out
        Q = csr_array((rates, targets, indptr), (self.n, self.n))
        within = Q[tiny][:, tiny]
        arcs = within.indptr.astype(np.int64), within.indices.astype(np.int32), within.data
        if (ordering := Ordering.of(arcs, _AFFORDABLE)) is None:
            return Wide(x)
        factor = Factor(ordering, arcs, (Q @ (1.0 - tiny))[tiny], wide=True)
        entering = Wide(((x * ~tiny) @ Q)[tiny])
        return Wide(x).replaced(tiny, factor.solve_wide(entering, transposed=True))

    def _level(self) -> Level:
        indptr, sources, rates = self._in
        return Level(indptr, sources, np.ldexp(rates, -np.frexp(rates.max())[1]))


def _arcs(entries: Entries) -> Arcs:
    return entries.indptr, entries.tails.ravel(), entries.values
