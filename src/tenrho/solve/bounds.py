"""Collatz-Wielandt bounds that include rounding. docs/bounds.md gives the reasoning."""

from functools import cached_property

import numpy as np

from tenrho.arrays import ROUNDOFF, Floats
from tenrho.protocol import Operator
from tenrho.solve.segments import Segments
from tenrho.wide import LN2, Wide, span

DEFAULT_TOL = 1e-10

# The spacing of the doubles near 0, where rounding is no longer relative.
SUBNORMAL = 5e-324


class Ratios:
    """The ratios (T x^(m-1))_i / x_i^(m-1) of blocks side by side, as computed.

    Attributes:
        least, greatest: for each block.
        gap: log(greatest / least), which is finite even where those two are not.
        relative: the ratios over a number in their block's range, if plain doubles can hold that.
    """

    def __init__(self, ratios: Wide, blocks: Segments) -> None:
        """This takes over the arrays of ratios."""
        self._ratios, self._blocks = ratios, blocks
        values = ratios.floats()
        least, greatest = self.least, self.greatest = blocks.extremes(values)
        self.relative: Floats | None = None
        smallest, largest = span(least)[0], span(greatest)[1]
        if smallest == 0 and ratios.exponent is None:
            # A block with no entries is one index with the ratio 0, and has nothing to gain.
            empty = greatest == 0
            values[blocks.bounds[:-1][empty]] = 1
            least, greatest = least + empty, greatest + empty
            smallest = span(least)[0]
        if ratios.exponent is not None or largest > 1e200 * smallest:
            self.gap = blocks.spread(self.excess)
            return
        quotient = greatest / least
        self.gap = np.log(quotient)
        self.relative = np.divide(values, blocks.each(least * np.sqrt(quotient)), out=values)

    @cached_property
    def excess(self) -> Floats:
        """The logarithms of the ratios, less a constant on each block."""
        if self.relative is not None:
            return np.log(self.relative)
        mantissa, exponent = self._ratios.split()
        mantissa[mantissa == 0] = 1
        powers = exponent.astype(np.float64)
        return np.log(mantissa) + LN2 * (powers - self._blocks.each(self._blocks.greatest(powers)))


def margin(T: Operator) -> float:
    """The relative widening that covers T's rounding, and that of the widening itself."""
    return T.rounding * (1 + 2 * T.rounding) + 4 * ROUNDOFF


def below(ratio: float, margin: float) -> float:
    return max(float(ratio) * (1 - margin) - 2 * SUBNORMAL, 0.0)


def above(ratio: float, margin: float) -> float:
    return float(ratio) * (1 + margin) + 2 * SUBNORMAL if ratio else 0.0


def rounding_floor(T: Operator) -> float:
    """A tolerance that rounding cannot put out of reach.

    Each bound is computed with an error, widened by as much, and moved by the rounding of x.
    """
    return 6 * margin(T) + 4 * T.order * ROUNDOFF


def meets(lower: float, upper: float, tol: float) -> bool:
    return upper - lower <= max(tol * upper, 6 * SUBNORMAL) and upper < np.inf
