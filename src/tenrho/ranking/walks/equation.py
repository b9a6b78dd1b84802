"""PageRank's equation, and the proof of a vector's error.

With damping a, the seeds v, and the distribution u to which dangling nodes jump, PageRank is the
fixed point of

    F(x) = a P' x + a (the sum of x at the dangling nodes) u + (1 - a) v.

F shrinks distances in the 1-norm by the factor a, so any x is within |F(x) - x| / (1 - a) of it.
The methods solve the simpler y = a P' y + v, from which x follows. See docs/internals/walks.md.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tenrho._kernels.ranking import run_sums
from tenrho.arrays import ROUNDOFF, Floats
from tenrho.ranking.walks.task import Proposals
from tenrho.ranking.walks.walk import UNDERFLOW, ArcWalk, OperatorWalk, Walk, summing
from tenrho.solve.bounds import DEFAULT_TOL
from tenrho.solve.options import Options
from tenrho.solve.problem import PAIR
from tenrho.solve.schedule import PAGERANK

#: Covers the products of rounding errors, and the error of a plain sum of n terms.
SLACK = 1.01

# The products in a cycle. A measurement costs about three, so a cycle is long enough for most
# solves. It is short where the caller may want to stop early, with top or max_iter.
_LONG_CYCLE, _SHORT_CYCLE = 80, 5


class Landing(NamedTuple):
    """Where dangling nodes jump to, if that is not the seeds, and the PageRank of those seeds."""

    distribution: Floats
    pagerank: Floats


class Equation(Proposals[Floats]):
    """Implements solve.methods.affine.System for one set of seeds, which sum to 1.

    Attributes
    ----------
    tol
        The error that is wanted. It is never below floor, which rounding allows. With
        options.certify, it is floor.
    rounding
        A bound on the relative error of each entry of image(x).
    """

    def __init__(
        self,
        walk: Walk,
        damping: float,
        seeds: Floats,
        landing: Landing | None,
        options: Options,
        top: int | None = None,
    ) -> None:
        self.walk, self.damping, self.b, self.landing, self.top = walk, damping, seeds, landing, top
        self.n, self.options = walk.n, options
        self.rounding = walk.rounding + 2 * summing(walk.n) + 8 * ROUNDOFF
        self.floor = 2 * self.rounding / (1 - damping)
        self.tol = max(0 if options.certify else options.tol or DEFAULT_TOL, self.floor)
        self.goal = self.tol * (1 - damping) / SLACK - self.rounding
        self.cycle = _SHORT_CYCLE if top or options.max_iter else _LONG_CYCLE

    def solved(self, start: Floats | None = None) -> tuple[Floats, float]:
        """The scores and their proven error. start is a distribution."""
        # The mass of the solution makes what leaks out equal to what the seeds put in.
        x = self.b if start is None else start
        self.best = x / (1 - self.damping + self._lost(x))
        if start is not None:
            self.measure(self.best)
        if not self.is_done(PAIR):
            self.solve(PAGERANK[self.options.method])
        return self.scores(self.best), min(self.best_error, 2.0)

    def error_of(self, proposal: Floats) -> float:
        # An iterate that has broken down stands for nothing, and must not become the best.
        return self.error(self.scores(proposal)) if 0 < proposal.sum() < np.inf else math.inf

    def is_done(self, job: str) -> bool:
        if self.best_error <= self.tol:
            return True
        return bool(self.top) and self.settles_top(self.scores(self.best), self.best_error)

    def power_steps(self) -> float:
        # Each step shrinks the residual by the damping.
        return 2 * (self.cycle + math.log(self.goal / 4) / math.log(max(self.damping, 0.1)))

    def image(self, x: Floats) -> Floats:
        """F(x), for a distribution x."""
        image, lost = self.walk.step(x), self._lost(x)
        image *= self.damping
        if self.landing is None:
            image += (lost + (1 - self.damping)) * self.b
        else:
            image += lost * self.landing.distribution + (1 - self.damping) * self.b
        return image

    def _lost(self, x: Floats) -> float:
        return self.damping * run_sums.total(x.take(self.walk.dangling))

    def error(self, x: Floats) -> float:
        """A proven bound on the 1-norm error of a distribution x, with rounding included."""
        residual = self.image(x)
        residual -= x
        size = float(np.abs(residual, out=residual).sum())
        return SLACK * (size + self.rounding + UNDERFLOW) / (1 - self.damping)

    def scores(self, y: Floats) -> Floats:
        """The distribution that an iterate stands for. One that is of no use gives the seeds."""
        x = np.maximum(y, 0)
        if not 0 < (total := x.sum()) < np.inf:
            return self.b.copy()
        x /= total
        if self.landing is not None:
            x = (1 - self.damping) * x + self._lost(x) * self.landing.pagerank
            x /= x.sum()
        return x

    def settles_top(self, x: Floats, error: float) -> bool:
        """Whether an error of this size leaves the first places in no doubt."""
        if self.top is None or not error < 2:
            return False
        count = min(self.top + 1, len(x))
        leaders = np.sort(np.partition(x, -count)[-count:])
        return bool((np.diff(leaders) > 2 * SLACK * self.entry_error(x, error)).all())

    @staticmethod
    def entry_error(x: Floats, error: float) -> float:
        """A bound on each entry's error. The true scores sum to 1, so errors come in both signs."""
        return SLACK * (error + abs(run_sums.total(x) - 1) + summing(len(x))) / 2

    def multiply(self, y: Floats) -> Floats:
        self.run.spend(1)
        image = self.walk.multiply(y)
        image *= self.damping
        return image

    def symmetrised(self) -> tuple[Floats, Callable[[Floats], Floats]] | None:
        walk = self.walk
        if not (isinstance(walk, OperatorWalk) and walk.T.symmetric):
            return None
        scale = np.sqrt(walk.reciprocals)
        outer = -self.damping * scale
        diagonal = None if walk.stays is None else 1 - self.damping * walk.stays

        def apply(z: Floats) -> Floats:
            self.run.spend(1)
            image = walk.T.multiply(scale * z)
            image *= outer
            image += z if diagonal is None else diagonal * z
            return image

        return scale, apply

    def sweeps(self) -> Callable[[Floats], Floats] | None:
        if not isinstance(self.walk, ArcWalk):
            return None
        sweep = self.walk.sweeper(self.damping)

        def swept(y: Floats) -> Floats:
            y = np.maximum(y, 0)
            self.run.spend(sweep(self.b[None], y[None], self.goal, self.cycle))
            return y

        return swept

    def inverse(self) -> Callable[[Floats], Floats] | None:
        arcs = self.walk.arcs
        return None if arcs is None else arcs.inverse(self.damping)
