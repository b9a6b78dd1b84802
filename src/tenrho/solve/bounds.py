"""Collatz-Wielandt bounds that include rounding. docs/bounds.md gives the reasoning."""

from typing import NamedTuple

import numpy as np

from tenrho.arrays import ROUNDOFF, Floats
from tenrho.protocol import Operator
from tenrho.solve.segments import Segments
from tenrho.wide import LN2, Wide

DEFAULT_TOL = 1e-10

# The spacing of the doubles near 0, where rounding is no longer relative.
_SUBNORMAL = 5e-324


class Ratios(NamedTuple):
    """The ratios (T x^(m-1))_i / x_i^(m-1) of blocks side by side, as computed."""

    least: Floats
    greatest: Floats
    excess: Floats  # their logarithms, less a constant on each block
    gap: Floats  # log(greatest / least), which is finite even where those two are not


def measure(T: Operator, x: Wide, blocks: Segments) -> Ratios:
    ratios = T.ratios(x)
    values = ratios.floats()
    least, greatest = blocks.least(values), blocks.greatest(values)
    # A block with no entries is one index with the ratio 0, and has nothing left to gain.
    empty = greatest == 0
    if ratios.exponent is None and (least >= greatest * 1e-290).all():
        values[blocks.starts[empty]] = 1
        values /= blocks.each(greatest + empty)
        gap = np.log((greatest + empty) / (least + empty))
        return Ratios(least, greatest, np.log(values, out=values), gap)
    mantissa, exponent = ratios.split()
    mantissa[mantissa == 0] = 1
    excess = np.log(mantissa) + LN2 * (exponent - blocks.each(blocks.greatest(exponent)))
    return Ratios(least, greatest, excess, blocks.spread(excess))


def margin(T: Operator) -> float:
    """The relative widening that covers T's rounding, and that of the widening itself."""
    return T.rounding * (1 + 2 * T.rounding) + 4 * ROUNDOFF


def below(ratio: Floats, margin: float) -> Floats:
    return np.maximum(ratio * (1 - margin) - 2 * _SUBNORMAL, 0)


def above(ratio: Floats, margin: float) -> Floats:
    with np.errstate(over="ignore"):
        return ratio * (1 + margin) + 2 * _SUBNORMAL * (ratio > 0)


def rounding_floor(T: Operator) -> float:
    """A tolerance that rounding cannot put out of reach.

    Each bound is computed with an error, widened by as much, and moved by the rounding of x.
    """
    return 6 * margin(T) + 4 * T.order * ROUNDOFF


def meets(lower: float, upper: float, tol: float) -> bool:
    return upper - lower <= max(tol * upper, 6 * _SUBNORMAL) and upper < np.inf
