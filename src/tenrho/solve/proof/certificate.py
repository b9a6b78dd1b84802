"""Proven bounds on a vector, from three calls of ratios. docs/internals/bounds.md has the proof.

Pin an index, and scale the true vector, y and z to agree there. If every other ratio at y is below
rho, y lies above the true vector. If every other ratio at z is above rho, z lies below it. Raising
and lowering x by the time that the walk takes to reach the pin gives the two.
"""

from typing import NamedTuple

import numpy as np

from tenrho.arrays import ROUNDOFF, TINY, Floats, Indices, Mask
from tenrho.solve.bounds import SUBNORMAL, Ratios
from tenrho.solve.methods.times import Times
from tenrho.solve.problem import Problem
from tenrho.solve.segments import Segments
from tenrho.wide import Wide

#: No two vectors that sum to 1 are further apart than this in the 1-norm.
UNPROVEN = 2.0

# The roundings in comparing two ratios: a quotient for each, and four in the factor between them.
_COMPARISON = 7 * ROUNDOFF


class Certificate(NamedTuple):
    """On each block that is proven, some multiple of the true vector lies between z and y."""

    x: Wide
    z: Wide
    y: Wide
    proven: Mask

    def spread(self, classes: Indices) -> "Certificate":
        return Certificate(
            self.x.take(classes), self.z.take(classes), self.y.take(classes), self.proven
        )


class Vector(NamedTuple):
    """A vector that sums to 1 on each block, its bounds, and the worst 1-norm error of a block."""

    x: Wide
    lower: Floats
    upper: Floats
    error: float


def rise(problem: Problem, gaps: Floats | float) -> Floats | float:
    """How far each log ratio must move: across the gap, and the rounding of both sides.

    The rest is for the rounding that does occur, in x and in the ratios, and in the times' slopes.
    """
    rounding = problem.T.rounding
    usual = 2 * (problem.T.order * ROUNDOFF + (rounding * ROUNDOFF) ** 0.5)
    return 1.03 * (gaps + 2 * rounding + _COMPARISON + usual)


def certificate(problem: Problem, times: Times, spare: float = 1.0) -> Certificate:
    blocks, x, power, pins = problem.blocks, problem.x, problem.T.order - 1, times.pins
    rises = spare * rise(problem, problem.ratios.gap)
    reach = power * rises * blocks.greatest(times.h)
    possible = (times.means < np.inf) & (reach < 0.9)
    if not (possible & (blocks.sizes > 1)).any():
        return Certificate(x, x, x, blocks.sizes == 1)
    # The log ratios are convex in log x, and the product is concave in x^[m-1].
    fall = blocks.each(np.where(possible, rises, 0)) * times.h
    lift = np.log1p(power * fall / blocks.each(1 - np.where(possible, reach, 0))) / power
    # The three must agree at the pins exactly.
    z, y = (x.nudged(change).replaced(pins, x.take(pins)) for change in (-fall, lift))
    del fall, lift  # The solver's memory peaks here.

    def extremes(ratios: Ratios, at_pins: float) -> tuple[Floats, Floats]:
        relative = ratios.over(problem.ratios, pins)
        relative[pins] = at_pins
        return blocks.extremes(relative)

    # rho lies between the ratios at x. Each is taken over the pin's, which keeps it in range.
    least, greatest = blocks.extremes(problem.ratios.over(problem.ratios, pins))
    doubt = 1 + (2 * problem.T.rounding * (1 + 2 * problem.T.rounding) + _COMPARISON)
    holds = extremes(problem.measure(z), np.inf)[0] > greatest * doubt
    holds &= extremes(problem.measure(y), 0)[1] * doubt < least
    return Certificate(x, z, y, possible & holds & (least > 0.1) | (blocks.sizes == 1))


def vector(blocks: Segments, found: Certificate) -> Vector:
    """Everything scaled to sum to 1. Where nothing is proven, the bounds are 0 and 1."""
    x, z, y = blocks.shares(found.x, found.z, found.y)
    shares, low, high = x.floats(), z.floats(), y.floats()
    # A sum of k terms errs by at most k roundings, in whatever order. Each entry has taken one.
    slack = 2 * (blocks.sizes + 4) * ROUNDOFF
    # Some multiple v of the true vector is within these widths of x, entry by entry. Scaling v to
    # sum to 1 moves it by their sum at most, or the whole distance is at most a standard deviation.
    widths = np.maximum(high - shares, shares - low) + 2 * ROUNDOFF * high + SUBNORMAL
    total = blocks.total(widths)
    widths *= widths / np.maximum(shares, TINY)
    deviation = np.sqrt(blocks.total(widths)) / np.maximum(1 - total, ROUNDOFF)
    errors = (np.minimum(2 * total, deviation) + slack) * (1 + 2 * slack)
    errors = np.minimum(errors, UNPROVEN) * (blocks.sizes > 1)
    lower = (low * blocks.each((1 - slack) / blocks.total(high)) - 2 * SUBNORMAL).clip(0)
    upper = (high * blocks.each((1 + slack) / blocks.total(low)) + 2 * SUBNORMAL).clip(max=1)
    known, alone = blocks.each(found.proven), blocks.each(blocks.sizes == 1)
    if not found.proven.all() or alone.any():
        lower, upper = np.where(known, np.maximum(lower, alone), 0), np.where(known, upper, 1)
    return Vector(x, lower, upper, float(np.where(found.proven, errors, UNPROVEN).max()))
