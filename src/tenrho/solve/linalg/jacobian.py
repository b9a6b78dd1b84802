"""The Jacobian -L of the log ratios in log x, and the linear systems with it.

L is the Laplacian of the random walk that Map.rates gives. Every system is (e + L) z = b for some
positive diagonal e, the regularisation.
"""

from functools import cached_property, partial
from itertools import islice

import numpy as np
from scipy.sparse import csr_array

from tenrho._kernels.solve import levels
from tenrho.arrays import ROUNDOFF, Floats, Offsets
from tenrho.protocol import Map
from tenrho.solve.linalg import iterative, multilevel
from tenrho.solve.linalg.factor import Factor, Ordering
from tenrho.solve.linalg.iterative import bicgstab, gcr, largest
from tenrho.solve.linalg.laplacian import Relayed
from tenrho.solve.run import Run
from tenrho.solve.segments import Segments
from tenrho.wide import Wide

#: Less would magnify rounding in the modes that the walk takes longest to leave.
LEAST_REGULARISATION = 1e-14

#: An LU of so many multiplications an arc costs about as much as one solve by a Krylov method.
CHEAP_LU = 150

# The rates are taken again once some of them may have changed by this share.
_STALE = 0.01

# The Krylov steps allowed to the diagonal, which cost as much as building and using a multilevel
# preconditioner, and to that. It needs about 10, and a few for each group that is nearly tied.
_DIAGONAL_STEPS, _STEPS = 200, 300

# A rate that has underflowed counts as this. That is too much, which keeps a step above the truth.
_LEAST_RATE = 1e-300


class Jacobian:
    """Nothing is computed until it is asked for. The owner keeps x up to date."""

    def __init__(self, T: Map, blocks: Segments, run: Run, x: Wide) -> None:
        self._T, self._blocks, self._run, self.x = T, blocks, run, x
        self.exists, self.was_used = True, False
        self._taken_at: Wide | None = None
        self._ordering: Ordering | None = None
        self._refused = -1.0  # the greatest budget for which no ordering was found
        self._diagonal_serves = len(blocks.sizes) == 1
        self._inverse: iterative.Map | None = None

    def count_passes(self, passes: float) -> None:
        """Charge the run for so many passes over the arcs."""
        self._run.spend(passes * self.rates.nnz / max(self._T.cost.work, 1))

    def update(self) -> bool:
        """Take the rates at x, unless those at hand will do. False if there is no room for them."""
        if self._taken_at is self.x or not self.exists:
            return self.exists
        moved = np.inf
        if self._taken_at is not None:
            change = self._blocks.spread(self.x.log() - self._taken_at.log()).max()
            moved = (self._T.order - 1) * change
        if moved > _STALE:
            rates = self._T.rates(self.x)
            if rates is None:
                self.exists = False
                return False
            self.rates: csr_array = rates
            self.matrix, self._taken_at = Relayed(rates, self._T.n), self.x
            self._inverse = self._inverse if moved < 10 * _STALE else None
            self._run.spend(1)
            self.count_passes(3)
        return True

    def is_thin(self, multiplications: float) -> bool:
        """Whether an LU takes no more than so many multiplications an arc.

        No order is sought unless the levels of a search are about sqrt(n), as on a plane mesh.
        """
        plane = self.update() and self._widest_level <= 10 * self.rates.shape[0] ** 0.5
        return plane and self.can_factorise(multiplications * self._T.cost.arcs)

    @cached_property
    def _widest_level(self) -> int:
        self.count_passes(3)
        return levels.breadth_first(*self.matrix.arcs[:2])[1]

    def can_factorise(self, budget: float) -> bool:
        """Whether a factorisation takes no more than so many multiplications."""
        if self._ordering is None and budget > self._refused and self.update():
            self._ordering, self._refused = Ordering.of(self.matrix.arcs, budget), budget
            self.count_passes(50)
        return self._ordering is not None and self._ordering.multiplications <= budget

    def factorised(self, e: Floats, solves: int = 1, *, wide: bool = False) -> Factor:
        """The LU of e + L, charged with some solves. can_factorise must have said yes."""
        assert self._ordering
        self.was_used, self._diagonal_serves = True, False
        work = self._ordering.multiplications + 2 * solves * len(self._ordering.upper)
        self.count_passes((3 + work / max(self.rates.nnz, 1)) * (5 if wide else 1))
        e = np.append(e, np.full(self.rates.shape[0] - len(e), _LEAST_RATE))
        return Factor(self._ordering, self.matrix.arcs, e, wide=wide, least=_LEAST_RATE * wide)

    def solve(
        self, e: Floats, b: Floats, column: Floats, pins: Offsets, atol: float = 0, share: float = 0
    ) -> Floats | None:
        """z with (e + L) z + z[pin] column = b in each block, or None if no method finds it.

        So z solves the system up to a multiple of the positive column. That moves the eigenvalue
        of e + L that is nearly 0 away from there (Brauer, 1952). Each residual, over the column, is
        to be under atol, or under that share of z[pin].

        The diagonal is the preconditioner until it fails, and from then on an LU if that is
        cheap, and else a multilevel method.
        """
        self.was_used, matrix = True, self.matrix
        matrix.regularisation[: matrix.n] = e

        def apply(z: Floats) -> Floats:
            self.count_passes(1)
            return matrix.apply(z) / column + self._blocks.each(z[pins])

        def allowed(z: Floats) -> Floats:
            return self._blocks.each(np.maximum(atol, share * np.abs(z[pins])))

        def is_solution(z: Floats) -> bool:
            """The residual that a Krylov method keeps may have drifted from the true one."""
            rounding = 100 * ROUNDOFF * largest(z) * matrix.fastest / column
            return bool((np.abs(b / column - apply(z)) <= 3 * allowed(z) + rounding).all())

        with np.errstate(all="ignore"):
            if self._diagonal_serves:
                if is_solution(z := self._by_diagonal(b, column, int(pins[0]), atol, share)):
                    return z
                self._diagonal_serves = False
            if is_solution(
                z := gcr(apply, self._deflated(e, column, pins), b / column, allowed, _STEPS)
            ):
                return z
        self._inverse = None
        return None

    def _by_diagonal(
        self, b: Floats, column: Floats, pin: int, atol: float, share: float
    ) -> Floats:
        # A row that the walk hardly leaves would swamp the others.
        diagonal = self.matrix.diagonal()
        diagonal[pin] += column[pin]
        weights = 1 / diagonal.clip(1e-8 * self.matrix.fastest)
        z, residual, scale = np.zeros(len(b)), b * weights, 1 / (weights * column)
        # With the usual shadow vector, BiCGSTAB breaks down on a right-hand side that is mostly 0.
        shadow = np.random.default_rng(0).random(len(b)) - 0.5
        steps = bicgstab(partial(self.matrix.deflated, weights, column, pin), z, residual, shadow)
        for _ in islice(steps, _DIAGONAL_STEPS):
            self.count_passes(1.5)
            if not largest(residual * scale) > max(atol, share * abs(z[pin])):
                break
        return z

    def _deflated(self, e: Floats, column: Floats, pins: Offsets) -> iterative.Map:
        """A preconditioner with the column's term, by the formula of Sherman and Morrison."""
        # The inverse adds a constant of the size 1 / e, and its rounding must not swamp the rest.
        e = e + 1e-11 * (self._T.order - 1)
        budget = CHEAP_LU * self.rates.nnz
        if self._inverse is None and (self._ordering or self.can_factorise(budget)):
            self._inverse = self.factorised(e).solve
        elif self._inverse is None:
            self._inverse = self.matrix.inverse(multilevel.inverse, e)
            self.count_passes(100)
        inverse, response = self._inverse, self._inverse(column)

        def precondition(v: Floats) -> Floats:
            self.count_passes(15)
            z = inverse(v * column)
            return z - response * self._blocks.each(z[pins] / (1 + response[pins]))

        return precondition
