"""The times that the random walk of the Jacobian takes to reach a pinned index.

The proof needs an h that is 0 at the pin and has the slopes L h >= 1 elsewhere. The bound that it
gives is in proportion to h, so the pin should be the index that the walk visits most. Nothing here
is trusted: the certificate checks what it builds from h.
"""

import itertools
import math
from collections.abc import Callable, Iterator

import numpy as np

from tenrho._kernels.solve import simulation
from tenrho._kernels.solve.anderson import Extrapolation
from tenrho.arrays import TINY, Floats, Offsets
from tenrho.solve.driver import method
from tenrho.solve.linalg.jacobian import LEAST_REGULARISATION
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
        self.pins_are_best = self._settled = False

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
        slopes[pins] = 0
        self._settled = self.pins_are_best and bool(shares.min() >= 2 * _LEAST_SLOPE)
        if np.count_nonzero(sound := shares >= _LEAST_SLOPE / 10):
            h = (h - blocks.each(h[pins])) / blocks.each(np.where(sound, shares * aim, np.inf))
            means = blocks.total(self._weights * h)
            better = sound & (means < self.means) & (means >= 0)
            self.h = np.where(blocks.each(better), h, self.h)
            self.pins, self.means = np.where(better, [pins, means], [self.pins, self.means])
            self.pins = self.pins.astype(np.int64)
        return float(np.nan_to_num(1 - shares.min(), nan=math.inf))


@method("differences")
def by_differences(t: Times) -> Iterator[float]:
    """From products alone: the iteration goes on, with the pin's row made a little lighter.

    At its fixed point every other ratio has fallen by one share, so the change in log x is a
    multiple of the times. It needs no Jacobian, and on input that mixes well it takes a few steps.
    """
    blocks, pins, n = t.blocks, t.pins, t.T.n
    history = Extrapolation(n) if t.problem.used_anderson else None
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
        if near := (least > _LEAST_SLOPE * mean).all():
            t.offer(pins, z, falls.copy(), mean)
        if near or count % length == 0:
            yield float(((greatest - least) / np.maximum(mean, source / n / 100)).max())
        if near:
            return


@method("times by LU")
def by_lu(t: Times) -> Iterator[float]:
    """By elimination without subtraction, which holds its digits however long the times are."""
    if not t.jacobian.update():
        return
    e = np.full(t.T.n, TINY**0.5)
    if not t.T.symmetric:
        visits = t.jacobian.factorised(e).solve(np.ones(t.T.n), transposed=True)
        pins = t.problem.peaks(visits)
    else:
        pins = t.pins
    t.pins_are_best, e[pins] = True, 1 / TINY**0.5
    factor = t.jacobian.factorised(e)
    yield from _corrected(t, pins, factor.solve(np.ones(t.T.n)), lambda b, _: factor.solve(b))


@method("times by Krylov")
def by_krylov(t: Times) -> Iterator[float]:
    """A source at the pin is balanced by a sink everywhere, so a loose solve gives the times."""
    if not t.jacobian.update():
        return
    blocks, power = t.blocks, t.T.order - 1
    pins = t.pins if t.T.symmetric else t.problem.peaks(_visits(t))
    source, e = np.zeros(t.T.n), np.full(t.T.n, power * LEAST_REGULARISATION)
    source[pins], column = 1, np.full(t.T.n, float(power))
    if (z := t.jacobian.solve(e, source, column, pins, share=0.2)) is None or z[pins].min() <= 0:
        return
    first = (blocks.each(z[pins]) - z) / blocks.each(power * z[pins])

    def solve(b: Floats, h: Floats) -> Floats:
        # The solve is exact only up to a constant in b, which a multiple of the times makes good.
        z = t.jacobian.solve(e, b, column, pins, 0.1 / power)
        return np.zeros(t.T.n) if z is None else z + blocks.each(power * z[pins]) * h

    t.pins_are_best = t.T.symmetric
    yield from _corrected(t, pins, first, solve)


def _corrected(
    t: Times, pins: Offsets, h: Floats, solve: Callable[[Floats, Floats], Floats]
) -> Iterator[float]:
    """Iterative refinement with measured slopes, since a hypergraph's Jacobian is approximate."""
    blocks = t.blocks
    # The slopes are measured as the certificate will use them: in x^[m-1], and at about its size.
    size, power = 2 * t.run.floor, t.T.order - 1
    while True:
        h = (h - blocks.each(h[pins])).clip(0)
        if not power * size * blocks.greatest(h).min() < 10:
            return  # no proof can come of such times
        lift = power * size * np.nan_to_num(h).clip(max=10 / power / size)
        slopes = t.falls(np.log1p(lift) / power) * (1 + lift) / size
        yield t.offer(pins, h, slopes, 1.0)
        defect = (1 - slopes).clip(0)
        defect[pins] = 0
        h = h + solve(defect, h)


def _visits(t: Times) -> Floats:
    """The time that a simulated walk from the peak of x spends at each index."""
    arcs = t.jacobian.matrix.arcs
    counts, visits = np.diff(arcs[0][t.blocks.bounds]), np.zeros(t.T.n)
    visits[t.pins] = TINY
    simulation.sojourns(
        *arcs, t.pins, np.minimum(_LAPS * (counts + 1), counts + _LONG_WALK), visits
    )
    t.jacobian.count_passes(_LAPS)
    return visits
