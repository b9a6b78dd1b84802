"""Sums, products and real powers of vectors whose entries may lie beyond a double's range."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce

import numpy as np
from scipy.sparse import csr_array

from tenrho._kernels.relatives import powers
from tenrho.arrays import ROUNDOFF, Floats
from tenrho.solve.bounds import above, below
from tenrho.tensor.rows import sums_by_index
from tenrho.threads import thread_count
from tenrho.wide import Wide, span

#: Plain doubles serve while every intermediate lies within this many bits of 1.
PLAIN_BITS = 900

# Up to here, two doubles hold a power times an exponent to within a rounding.
_GREATEST_EXPONENT = 2**50

# Up to this whole power, multiplying is faster than a logarithm and an exponential.
_SMALL_POWER = 8


def bits(x: Wide) -> float:
    """The greatest |log2| of a nonzero entry of a plain x, and inf for an x with exponents."""
    if x.exponent is not None:
        return math.inf
    least, greatest = span(x.mantissa)
    if least == 0:
        least = x.mantissa.min(initial=1, where=x.mantissa > 0)
    return max(math.log2(max(greatest, 1)), -math.log2(least))


def plus(a: Wide, b: Wide) -> Wide:
    """a + b, to one rounding."""
    if max(bits(a), bits(b)) < PLAIN_BITS:
        return Wide(a.mantissa + b.mantissa)
    (p, i), (q, j) = a.split(), b.split()
    top = np.where(p == 0, j, np.where(q == 0, i, np.maximum(i, j)))
    return Wide.of(Wide(p, i - top).floats() + Wide(q, j - top).floats(), top)


def times(a: Wide, b: Wide) -> Wide:
    """a b, to one rounding."""
    if bits(a) + bits(b) < PLAIN_BITS:
        return Wide(a.mantissa * b.mantissa)
    (p, i), (q, j) = a.split(), b.split()
    return Wide.of(p * q, i + j)


def total(x: Wide) -> tuple[float, int]:
    """The sum of a positive x, to three roundings, as a double and an exponent."""
    fraction, exponent = x.split()
    top = int(exponent.max())
    terms = Wide(fraction, exponent - top).floats()
    return float(sums_by_index(np.zeros(len(terms), np.int32), terms, 1)[0]), top


def scaled_rows(rates: csr_array, factors: Floats) -> csr_array:
    """An operator's rates, with a factor for each index and none for the relays."""
    each = np.append(factors, np.ones(rates.shape[0] - len(factors)))
    scaled = rates.data * np.repeat(each, np.diff(rates.indptr))
    return csr_array((scaled, rates.indices, rates.indptr), shape=rates.shape)


def doubled(x: Wide, count: int) -> Wide:
    """x 2^count, exactly."""
    if not count:
        return x
    fraction, exponent = x.split()
    return Wide.of(fraction, exponent + count)


def widened(lower: float, upper: float, error: float) -> tuple[float, float]:
    """Bounds that also cover a small relative error."""
    margin = error + 4 * ROUNDOFF
    return (below(lower, margin), above(upper, margin)) if error else (lower, upper)


def exponential(logs: Floats) -> Wide:
    """exp(logs), which is 0 at -inf."""
    finite = logs > -np.inf
    return Wide(finite.astype(np.float64)).times_exp(np.where(finite, logs, 0))


def normalised_exponential(logs: Floats) -> Floats:
    """exp(logs), scaled to sum to 1."""
    vector: Floats = np.exp(logs - logs.max())
    return vector / vector.sum()


def two_doubles(exact: Iterable[Fraction]) -> Floats:
    """A row for each number: the nearest double, and what that misses."""
    return np.array([(float(q), float(q - Fraction(float(q)))) for q in exact])


def power(x: Wide, exponents: Floats) -> Wide:
    """A positive x to the powers b, as two_doubles gives them, to 4 |b| + 8 roundings.

    There is a row of exponents for each entry, or one for all.
    """
    common = exponents.tolist() if len(exponents) == 1 else None
    if x.exponent is None and common in ([[1, 0]], [[0.5, 0]]):
        return x if exponents[0, 0] == 1 else Wide(np.sqrt(x.mantissa))
    out, threads = np.empty(len(x.mantissa)), thread_count(8 * len(x.mantissa))
    steepest = float(np.abs(exponents[:, 0]).max())
    if bits(x) * max(steepest, 1) < PLAIN_BITS:
        if common == [[-int(steepest), 0]] and 1 <= steepest <= _SMALL_POWER:
            # At the default p, this is the division by x^(m-1) in each ratio.
            np.divide(1, x.mantissa, out=out)
            return Wide(reduce(np.multiply, [out] * int(steepest)))
        powers.power(*x, exponents, out, None, threads)
        return Wide(out)
    if x.exponent is not None and np.abs(x.exponent).max() * steepest > _GREATEST_EXPONENT:
        raise OverflowError("the vector's entries span too many orders of magnitude to bound")
    exponent = np.empty(len(out), np.int64)
    powers.power(*x, exponents, out, exponent, threads)
    return Wide.of(out, exponent)
