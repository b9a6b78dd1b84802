"""The times that the random walk of the Jacobian takes to reach a pinned index.

The proof needs an h that is 0 at the pin and has the slopes L h >= 1 elsewhere. The bound that it
gives is in proportion to h, so the pin should be the index that the walk visits most. Nothing here
is trusted: the certificate checks what it builds from h.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from tenrho._kernels.solve import simulation
from tenrho._kernels.solve.anderson import Extrapolation
from tenrho.arrays import TINY, Floats, Offsets
from tenrho.solve.driver import method
from tenrho.solve.linalg.jacobian import CHEAP_LU, LEAST_REGULARISATION
from tenrho.solve.methods.anderson import DAMPING, cycle_length
from tenrho.solve.problem import Problem
from tenrho.threads import thread_count

# Slopes of this share of those that were aimed for are good enough. A tenth of that is kept for
# want of better. The bound is wider by the reciprocal.
_LEAST_SLOPE = 0.4

# A simulated walk reads a block's arcs so many times over, but little more than a long walk's.
_LAPS, _LONG_WALK = 8, 1_000_000


class Times:
    """The least times so far, in each block of a problem.

    Attributes
    ----------
    pins, h
        h is 0 at the pins, and its slopes are about 1 or more elsewhere.
    means
        The mean of h over each block, weighted by x. It is inf where no times are known.
    """

    def __init__(self, problem: Problem, enough: float) -> None:
        """Means up to enough are not worth improving."""
        self.problem, self._enough = problem, enough
        self.T, self.run, self.jacobian = problem.T, problem.run, problem.jacobian
        self.x, self.blocks, self.lanczos_steps = problem.x, problem.blocks, problem.lanczos_steps
        self._weights = self.blocks.shares(self.x)[0].floats()
        self.pins, self.h = problem.peaks(self._weights), np.zeros(self.T.n)
        self.means = np.where(self.blocks.sizes > 1, np.inf, 0)
        self.solved = self._settled = False

    def is_done(self, job: str) -> bool:
        return self._settled or bool(self.means.max() < self._enough)

    def report(self) -> None:
        """These steps do not move x, and so are not iterations."""

    def undo(self) -> None:
        """Nothing is kept that is worse."""

    def falls(self, change: Floats) -> Floats:
        """The share by which each ratio falls when log x changes. That is about L change."""
        return 1 - self.problem.measure(self.x.nudged(change)).over(self.problem.ratios)

    def offer(self, pins: Offsets, h: Floats, slopes: Floats, aim: Floats | float) -> float:
        """Keep h in the blocks in which it is the best so far. Returns the distance to go."""
        blocks = self.blocks
        slopes[pins] = np.inf
        shares = blocks.extremes(slopes)[0] / aim
        self._settled = self.solved and bool(shares.min() >= 2 * _LEAST_SLOPE)
        if np.count_nonzero(sound := shares >= _LEAST_SLOPE / 10):
            h = (h - blocks.each(h[pins])) / blocks.each(np.where(sound, shares * aim, np.inf))
            means = blocks.total(self._weights * h)
            better = sound & (means < self.means) & (means >= 0)
            self.h = np.where(blocks.each(better), h, self.h)
            self.pins[better], self.means[better] = pins[better], means[better]
        return float(np.nan_to_num(1 - shares.min(), nan=math.inf))


@method("differences")
def by_differences(t: Times) -> Iterator[float]:
    """From products alone: the iteration goes on, with the pin's row made a little lighter.

    At its fixed point every other ratio has fallen by one share, so the change in log x is a
    multiple of the times. It needs no Jacobian, and on input that mixes well it takes a few steps.
    """
    blocks, pins, n = t.blocks, t.pins, t.T.n
    history, before = None, math.inf
    # This is far above rounding even when it is spread over 1e8 rows, and yet nearly linear.
    source = 1e-4
    z, falls, length = np.zeros(n), np.zeros(n), cycle_length(t.T)
    falls[pins] = source
    for count in itertools.count(1):
        change = blocks.centred(falls, (-DAMPING if history else -1) / (t.T.order - 1))
        if history:
            history.extrapolate(change, thread_count(8 * n))
        z += change
        falls = t.falls(z)
        falls[pins] += source
        (least, greatest), mean = blocks.extremes(falls), blocks.total(falls) / blocks.sizes
        # Extrapolation takes memory, which is spared while plain steps halve the spread.
        if history is None and 2 * (spread := (greatest - least).max()) > before:
            history = Extrapolation(n)
        before = spread
        # From a pin that the walk hardly visits, the falls die away to rounding noise.
        if (least > _LEAST_SLOPE * mean).all():
            t.offer(pins, z, falls, np.where(mean > t.run.floor, mean, np.inf))
            return
        if count % length == 0:
            yield float(((greatest - least) / np.maximum(mean, source / n / 100)).max())


@method("linear solve")
def by_solving(t: Times) -> Iterator[float]:
    """A source at the pin is balanced by a sink everywhere, so a loose solve gives the times.

    They are then corrected by their measured slopes, since a hypergraph's Jacobian is approximate.
    """
    if not t.jacobian.update():
        return
    blocks, power = t.blocks, t.T.order - 1
    pins = t.pins if t.T.symmetric else t.problem.peaks(_visits(t))
    source, column = np.zeros(t.T.n), np.full(t.T.n, float(power))
    source[pins], e = 1, LEAST_REGULARISATION * column
    if (z := t.jacobian.solve(e, source, column, pins, share=0.1)) is None or z[pins].min() <= 0:
        return
    h = (blocks.each(z[pins]) - z) / blocks.each(power * z[pins])
    # The slopes are measured as the certificate will use them: in x^[m-1], and at about its size.
    size, t.solved = 2 * t.run.floor, True
    while power * size * blocks.greatest(h).min() < 10:  # longer times could give no proof
        lift = (power * size * h).clip(0, 10)
        slopes = t.falls(np.log1p(lift) / power) * (1 + lift) / size
        defect = (1 - slopes).clip(0)
        defect[pins] = 0
        yield t.offer(pins, h, slopes, 1.0)
        if (z := t.jacobian.solve(e, defect, column, pins, 0.1 / power)) is None:
            return
        # The solve is exact only up to a constant in the defect, which a multiple of h makes good.
        h = h + z - blocks.each(z[pins]) + blocks.each(power * z[pins]) * h


def _visits(t: Times) -> Floats:
    """The time that the walk spends at each index: by LU, or else by simulation from x's peak."""
    if t.jacobian.is_thin(CHEAP_LU):
        factor = t.jacobian.factorised(np.full(t.T.n, TINY**0.5))
        return factor.solve(np.ones(t.T.n), transposed=True)
    arcs, visits = t.jacobian.matrix.arcs, np.zeros(t.T.n)
    counts, visits[t.pins] = np.diff(arcs[0][t.blocks.bounds]), TINY
    budgets = np.minimum(_LAPS * (counts + 1), counts + _LONG_WALK)
    simulation.sojourns(*arcs, t.pins, budgets, visits)
    t.jacobian.count_passes(_LAPS)
    return visits
