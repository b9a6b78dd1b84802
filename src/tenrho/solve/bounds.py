"""Collatz-Wielandt bounds that include rounding. docs/internals/bounds.md gives the reasoning."""

import math
from functools import cached_property

import numpy as np

from tenrho._kernels.solve import segments as kernel
from tenrho.arrays import ROUNDOFF, TINY, Floats, Mask, Offsets
from tenrho.protocol import Map
from tenrho.solve.segments import Segments
from tenrho.wide import LN2, Wide, span

DEFAULT_TOL = 1e-10

# The spacing of the doubles near 0, where rounding is no longer relative.
SUBNORMAL = 5e-324


class Ratios:
    """The ratios (T x^(m-1))_i / x_i^(m-1) of blocks side by side, as computed.

    Attributes
    ----------
    values
        The nearest doubles.
    least, greatest
        For each block.
    gap
        log(greatest / least), which is finite even where those two are not.
    table
        Those three, as rows.
    moderate
        Whether plain doubles hold the quotient of any two.
    """

    def __init__(self, ratios: Wide, blocks: Segments) -> None:
        self._ratios, self._blocks, self.values = ratios, blocks, ratios.floats()
        self.table = np.empty((3, len(blocks.sizes)))
        smallest, largest = kernel.gaps(blocks.bounds, self.values, self.table)
        self.least, self.greatest, self.gap = self.table[0], self.table[1], self.table[2]
        self._positive, self._range = self.values, self.table
        if smallest == 0 and ratios.exponent is None:
            # A block with no entries is one index with the ratio 0, and has nothing to gain.
            self._positive = self.values + blocks.each(self.greatest == 0)
            self._range = np.empty_like(self.table)
            smallest, largest = kernel.gaps(blocks.bounds, self._positive, self._range)
            self.gap[:] = self._range[2]
        self.moderate = smallest > TINY and largest < min(1e200 * smallest, math.inf)
        if not self.moderate:
            self.gap[:] = blocks.spread(self.excess)

    def over(self, other: "Ratios", pins: Offsets | None = None) -> Floats:
        """These over other ratios, or over those at each block's pin, with one rounding."""
        if self.moderate and other.moderate:
            top, bottom = self._positive, other._positive
            return top / (bottom if pins is None else self._blocks.each(bottom[pins]))
        (top, up), (bottom, down) = self._ratios.split(), other._ratios.split()
        if pins is not None:
            bottom, down = self._blocks.each(bottom[pins]), self._blocks.each(down[pins])
        return Wide(top / np.where(bottom, bottom, 1), up - down).floats()

    def lags(self) -> Floats:
        """greatest / ratio - 1, kept off 0 so that no system is singular, and off overflow."""
        if self.moderate:
            return (self._blocks.each(self._range[1]) / self._positive - 1).clip(ROUNDOFF)
        below = self._blocks.each(self._blocks.greatest(self.excess)) - self.excess
        return np.expm1(below.clip(ROUNDOFF, 600))

    @cached_property
    def excess(self) -> Floats:
        """The logarithms of the ratios, less a constant on each block."""
        if self.moderate:
            out = np.empty(len(self.values))
            kernel.log_ratios(self._blocks.bounds, self._positive, self._range, out)
            return out
        mantissa, exponent = self._ratios.split()
        mantissa[mantissa == 0] = 1
        powers = exponent.astype(np.float64)
        return np.log(mantissa) + LN2 * (powers - self._blocks.each(self._blocks.greatest(powers)))


def residual(gap: float) -> float:
    """(greatest - least) / (greatest + least), for ratios with this gap."""
    return math.tanh(gap / 2)


def margin(T: Map) -> float:
    """The relative widening that covers T's rounding, and that of the widening itself."""
    return T.rounding * (1 + 2 * T.rounding) + 4 * ROUNDOFF


def below(ratio: float, margin: float) -> float:
    return max(float(ratio) * (1 - margin) - 2 * SUBNORMAL, 0.0)


def above(ratio: float, margin: float) -> float:
    return float(ratio) * (1 + margin) + 2 * SUBNORMAL if ratio else 0.0


def rounding_floor(T: Map) -> float:
    """A tolerance that rounding cannot put out of reach.

    Each bound is computed with an error, widened by as much, and moved by the rounding of x.
    """
    return 6 * margin(T) + 4 * T.order * ROUNDOFF


def meets(lower: float, upper: float, tol: float) -> bool:
    return upper - lower <= max(tol * upper, 6 * SUBNORMAL) and upper < np.inf


def rayleigh_quotient(x: Wide, ratios: Floats, order: int) -> float:
    """T x^m / sum x^m, less the error of its weights. It is at most rho if T is symmetric.

    It is the mean of the ratios with the weights x^m. Taken about an estimate of itself, errors in
    the weights and in the sums count only in proportion to the ratios' distance from that.
    """
    if x.exponent is None and order == 2:
        weights, depth = np.square(x.mantissa), 0.0
    else:
        u = x.log()
        least, greatest = span(u)
        weights, depth = np.exp(order * (u - greatest)), max(-least, greatest)
    weights /= weights.sum()
    centre = float(np.einsum("i,i", weights, ratios))
    terms = np.multiply(weights, ratios - centre, out=weights)
    error = 32 * ROUNDOFF * (order * (depth + 1) + len(terms))
    # The last term covers weights that underflow.
    doubt = error * float(np.abs(terms).sum()) + len(terms) * TINY * max(span(ratios)[1], 1.0)
    quotient = (centre + (float(terms.sum()) - doubt)) * (1 - 4 * ROUNDOFF)
    return quotient if error < 0.01 and quotient > 0 else 0.0


class BlockBounds:
    """What is known of the radii of some blocks.

    Attributes
    ----------
    least, greatest
        The best bounds of each, before they are widened for rounding.
    gaps, idle
        The least gap that any x has had in each, and the steps since that last fell.
    others
        The greatest least and the greatest greatest over all the other blocks.
    """

    def __init__(self, count: int, margin: float) -> None:
        self._table = table = np.zeros((4, count))
        table[1:3] = np.inf
        self.least, self.greatest, self.gaps, self.idle = table[0], table[1], table[2], table[3]
        self.margin, self.others = margin, (0.0, 0.0)

    def extremes(self) -> tuple[float, float]:
        """The bounds on the greatest radius, before they are widened."""
        rival_least, rival_greatest = self.others
        return max(span(self.least)[1], rival_least), max(span(self.greatest)[1], rival_greatest)

    def record(self, ratios: Ratios) -> None:
        kernel.keep_best(ratios.table, self._table)

    def tighten(self, least: Floats | float, greatest: Floats | float) -> None:
        np.maximum(self.least, least, out=self.least)
        np.minimum(self.greatest, greatest, out=self.greatest)

    def contenders(self) -> Mask:
        """The blocks whose radius may be the greatest."""
        lower = below(max(span(self.least)[1], self.others[0]), self.margin)
        return self.greatest >= max(below(lower, self.margin), SUBNORMAL)

    def apart(self, goal: float) -> Mask:
        """The blocks whose bounds are further apart than a relative goal."""
        return self.least < self.greatest * (1 - goal)
