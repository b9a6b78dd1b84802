"""Nonnegative vectors whose entries may lie far outside the range of a double."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tenrho._kernels.solve import segments
from tenrho.arrays import Floats, Offsets

LN2 = math.log(2)

# Numbers within 2^-400 and 2^400 are kept plain: products of two are still normal doubles.
_PLAIN_BITS = 400

# No step in log x is longer, which keeps the exponents far from overflow.
_LONGEST_STEP = 1e12


def span(v: Floats) -> tuple[float, float]:
    """The least and the greatest of a nonempty v that holds no NaN."""
    # NumPy's vector instructions are faster on a long v, but cost more to start.
    return (float(v.min()), float(v.max())) if len(v) > 10_000 else segments.span(v)


class Wide(NamedTuple):
    """The vector mantissa * 2**exponent.

    Unlike a logarithm, this keeps all 53 bits at any magnitude. Where exponent is None the
    vector is plain doubles, which is the usual and the fast case.
    """

    mantissa: Floats
    exponent: Offsets | None = None

    @staticmethod
    def of(mantissa: Floats, exponent: Offsets | None = None) -> "Wide":
        """The same numbers, plain if all of them are moderate and split if not."""
        if exponent is None:
            least, greatest = span(mantissa)
            if least > 2.0**-_PLAIN_BITS and greatest < 2.0**_PLAIN_BITS:
                return Wide(mantissa)
        fraction, power = Wide(mantissa, exponent).split()
        if power.min() > -_PLAIN_BITS and power.max() < _PLAIN_BITS:
            return Wide(np.ldexp(fraction, power.astype(np.int32)))
        return Wide(fraction, power)

    def split(self) -> tuple[Floats, Offsets]:
        """New arrays of mantissas in [0.5, 1), or 0, and of 64-bit exponents."""
        fraction, power = np.frexp(self.mantissa)
        return fraction, power.astype(np.int64) if self.exponent is None else power + self.exponent

    def floats(self) -> Floats:
        """The nearest doubles, which are 0 or inf out of range."""
        if self.exponent is None:
            return self.mantissa
        with np.errstate(over="ignore", under="ignore"):
            return np.ldexp(self.mantissa, self.exponent.clip(-4000, 4000).astype(np.int32))

    def log(self) -> Floats:
        """The natural logarithm: -inf exactly where an entry is 0."""
        with np.errstate(divide="ignore"):
            logs = np.log(self.mantissa)
        return logs if self.exponent is None else logs + LN2 * self.exponent

    def take(self, selection: NDArray[Any] | slice) -> "Wide":
        exponent = None if self.exponent is None else self.exponent[selection]
        return Wide(self.mantissa[selection], exponent)

    def replaced(self, selection: NDArray[Any] | slice, part: "Wide") -> "Wide":
        """A copy with part in the selected places."""
        if self.exponent is None and part.exponent is None:
            mantissa = self.mantissa.copy()
            mantissa[selection] = part.mantissa
            return Wide(mantissa)
        mantissa, exponent = self.split()
        mantissa[selection], exponent[selection] = part.split()
        return Wide(mantissa, exponent)

    def where(self, mask: NDArray[np.bool_], other: "Wide") -> "Wide":
        """self at the marked places, and other at the rest."""
        if self.exponent is None and other.exponent is None:
            return Wide(np.where(mask, self.mantissa, other.mantissa))
        (fraction, power), (more, added) = self.split(), other.split()
        return Wide(np.where(mask, fraction, more), np.where(mask, power, added))

    def times(self, factor: Floats) -> "Wide":
        """self * factor, for positive factors."""
        other = Wide.of(factor)
        if self.exponent is None and other.exponent is None:
            return Wide.of(self.mantissa * factor)
        (fraction, power), (more, added) = self.split(), other.split()
        return Wide.of(fraction * more, power + added)

    def is_positive(self) -> bool:
        """Whether every entry is positive and finite."""
        return segments.is_positive(self.mantissa)

    def times_root(self, factor: "Wide", degree: int) -> "Wide":
        """self * factor^(1 / degree), to a few roundings however far factor is from 1."""
        if factor.exponent is None:
            return self.times(factor.mantissa ** (1 / degree))
        (fraction, power), (more, added) = self.split(), factor.split()
        doublings, left = np.divmod(added, degree)
        return Wide.of(fraction * np.exp2((np.log2(more) + left) / degree), power + doublings)

    def nudged(self, step: Floats) -> "Wide":
        """As times_exp, but faster, and with a relative error of up to 1e-7 in the step."""
        out = np.empty(len(step))
        if not segments.nudge(self.mantissa, step, out):
            return self.times_exp(step.clip(-_LONGEST_STEP, _LONGEST_STEP))
        return Wide.of(out, self.exponent)

    def times_exp(self, step: Floats) -> "Wide":
        """self * exp(step), for a step of any size."""
        if self.exponent is None and max(map(abs, span(step))) < _PLAIN_BITS * LN2:
            factor = np.exp(step)
            return Wide.of(np.multiply(factor, self.mantissa, out=factor))
        fraction, power = self.split()
        doublings = np.rint(step / LN2)
        fraction *= np.exp(step - doublings * LN2)
        return Wide.of(fraction, power + doublings.astype(np.int64))
