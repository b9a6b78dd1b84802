"""Sparse elimination without subtraction (Grassmann, Taksar and Heyman, 1985).

It solves e_i z_i + sum_j rate_ij (z_i - z_j) = b_i. For b >= 0, each entry of z has a small
relative error, however near the matrix is to singular.
"""

from typing import NamedTuple

import numpy as np

from tenrho._kernels.solve import factor as kernel
from tenrho._kernels.solve import ordering
from tenrho.arrays import Floats, Indices, Offsets
from tenrho.wide import Wide

#: Arcs in rows: where each row starts, their targets and their rates.
Arcs = tuple[Offsets, Indices, Floats]

# The most entries that a factor may have beyond those of the matrix. Both factors then take 0.6 GB.
_MOST_FILL = 25_000_000


class Ordering(NamedTuple):
    """The order of elimination and the factors' pattern, which serve any rates on some arcs."""

    upper_starts: Offsets
    upper: Indices
    lower_starts: Offsets
    lower: Indices
    order: Indices
    place: Indices
    multiplications: float

    @staticmethod
    def of(arcs: Arcs, budget: float) -> "Ordering | None":
        """By minimum degree. None if a factorisation would take over budget multiplications."""
        indptr, columns, _ = arcs
        n = len(indptr) - 1
        order, starts, work = np.arange(n, dtype=np.int32), np.zeros(n + 1, np.int64), 0.0
        # By the inequality of the means, no affordable factor has more entries than this.
        upper = np.empty(int(min((budget * n) ** 0.5, _MOST_FILL + len(columns))) + n, np.int32)
        if len(columns):
            work = ordering.minimum_degree(indptr, columns, budget, order, starts, upper)
        if work < 0:
            return None
        identity, place = np.arange(n, dtype=np.int32), np.empty(n, np.int32)
        place[order] = identity
        lower_starts, (lower, ascending) = np.empty_like(starts), np.empty((2, starts[n]), np.int32)
        ordering.transpose(starts, upper, place, lower_starts, lower)
        ordering.transpose(lower_starts, lower, identity, starts, ascending)
        return Ordering(starts, ascending, lower_starts, lower, order, place, work)


class Factor:
    """The LU factors for some rates and an e that is positive somewhere in reach of each state.

    With wide, the numbers have 64-bit exponents, and nothing underflows. A rate below least counts
    as least. A vector may be shorter than the states are many: the rest of b is 0, and the rest of
    z is left out.
    """

    def __init__(
        self, found: Ordering, arcs: Arcs, e: Floats, *, wide: bool = False, least: float = 0.0
    ) -> None:
        self._factors, self._states = kernel.Factors(*found[:6], *arcs, e, least, wide), len(e)

    def solve(self, b: Floats, *, transposed: bool = False) -> Floats:
        """z in a new array, for a factor in doubles."""
        z = np.zeros(self._states)
        z[: len(b)] = b
        self._factors.solve(z, transposed)
        return z[: len(b)]

    def solve_wide(self, b: Wide, *, transposed: bool = False) -> Wide:
        """The same for a wide factor and b >= 0."""
        n, z, exponent = len(b.mantissa), np.zeros(self._states), np.zeros(self._states, np.int64)
        z[:n], exponent[:n] = b.mantissa, 0 if b.exponent is None else b.exponent
        self._factors.solve_wide(z, exponent, transposed)
        return Wide(z[:n], exponent[:n])
