"""Multilevel aggregation for a stationary distribution (Horton and Leutenegger, 1994).

Sweeps settle the proportions among neighbouring states. The states are then merged into groups,
and the chain between the groups, which is smaller, gives each group its share. The flows between
groups are sums of positive terms, so a weak link is never lost in rounding.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csc_array

from tenrho._kernels.ranking import aggregation as kernel
from tenrho.arrays import TINY, Floats, Indices, Offsets
from tenrho.hypergraph.pattern import offsets
from tenrho.solve.linalg.factor import Factor, Ordering
from tenrho.tensor.rows import sums_by_index
from tenrho.wide import Wide

# A level of this many states or fewer is solved by elimination.
_COARSEST = 500

# The earlier steps that Anderson's extrapolation combines.
_DEPTH = 10

#: No mass falls below this share of the greatest, so that none underflows.
LEAST = 1e-250

#: Masses above this share are not disturbed by those that were raised to LEAST.
RESOLVED = 1e-200


def in_range(x: Wide) -> Floats:
    """x in doubles, scaled to a greatest entry near 1, and with no entry below LEAST."""
    mass, exponent = x.split()
    return np.maximum(Wide(mass, exponent - exponent[mass > 0].max()).floats(), LEAST)


class Level:
    """A chain, by the arcs into each state. Its rates may change, but not its arcs."""

    def __init__(self, indptr: Offsets, sources: Indices, rates: Floats) -> None:
        self.n, self._indptr, self._sources = len(indptr) - 1, indptr, sources
        self._coarse: Level | None = None
        self._set(rates)

    def _set(self, rates: Floats) -> None:
        self._rates = np.maximum(rates, TINY)
        self._totals = sums_by_index(self._sources, self._rates, self.n)

    def swept(self, x: Floats, backwards: bool) -> Floats:
        """x after a sweep of Gauss-Seidel, in a new array."""
        x = x.copy()
        kernel.sweep(self._indptr, self._sources, self._rates, self._totals, x, backwards)
        x *= 2.0 ** -np.frexp(x.max())[1]
        return np.maximum(x, LEAST, out=x)

    def regroup(self) -> None:
        """Forget the groups, so that the next cycle forms them from its own flows."""
        self._coarse = None

    def cycled(self, x: Floats) -> Floats:
        """x after one cycle down through the levels and back."""
        if self.n <= _COARSEST:
            return self._eliminated()
        x = self.swept(self.swept(x, False), True)
        flows = self._rates * x[self._sources]
        coarse = self._coarse = self._coarse or self._grouped(flows)
        # The unknowns of the coarse chain are the factors by which the groups must grow.
        coarse._set(sums_by_index(self._slots, flows[self._crossing], len(coarse._sources)))
        factors = coarse.cycled(np.ones(coarse.n))
        if coarse.n > _COARSEST and 3 * len(coarse._sources) < len(self._sources):
            # A second cycle is cheap here, and keeps the error from growing with the levels.
            factors = coarse.cycled(factors)
        return self.swept(self.swept(x * factors[self._labels], False), True)

    def _grouped(self, flows: Floats) -> "Level":
        self._labels = labels = np.empty(self.n, np.int32)
        count = kernel.aggregate(self._indptr, self._sources, flows, labels)
        targets, sources = labels.repeat(np.diff(self._indptr)), labels[self._sources]
        self._crossing = np.flatnonzero(targets != sources)
        keys = (targets.astype(np.int64) * count + sources)[self._crossing]
        keys, slots = np.unique(keys, return_inverse=True)
        self._slots = slots.astype(np.int32)
        indptr = offsets(np.bincount(keys // count, minlength=count))
        return Level(indptr, (keys % count).astype(np.int32), np.ones(len(keys)))

    def _eliminated(self) -> Floats:
        if self.n == 1:
            return np.ones(1)
        out = csc_array((self._rates, self._sources, self._indptr), (self.n, self.n)).tocsr()
        arcs = out.indptr.astype(np.int64), out.indices.astype(np.int32), out.data
        ordering, pinned = Ordering.of(arcs, self.n**3), np.zeros(self.n)
        assert ordering is not None
        pinned[0] = 1
        factor = Factor(ordering, arcs, pinned, wide=True)
        return in_range(factor.solve_wide(Wide(pinned), transposed=True))


def accelerated(cycle: Callable[[Floats], Floats], x: Floats, limit: int, settled: float) -> Floats:
    """x after up to limit cycles, with Anderson's extrapolation (1965) in the logarithms.

    It stops once a cycle changes no proportion by more than settled. The logarithms are those of
    each step's own factors, which keeps all the digits of a small entry.
    """
    step_changes, target_changes = np.zeros((2, _DEPTH, len(x)))
    products, last = np.zeros((_DEPTH, _DEPTH)), None
    for made in range(limit):
        target = cycle(x)
        step = np.log(target / x)
        if not np.isfinite(step).all():
            break
        resolved = target > RESOLVED
        step = (step - step.mean(where=resolved)) * resolved
        if (size := np.abs(step).max()) <= settled:
            return target
        correction = np.zeros(len(x))
        # Far from the solution, the cycle is not linear enough to extrapolate.
        if last is not None and size < 1:
            slot, (last_step, last_correction) = made % _DEPTH, last
            step_changes[slot] = step - last_step
            target_changes[slot] = step + last_correction
            # einsum, unlike a BLAS, sums in an order that no thread count changes.
            products[slot] = products[:, slot] = np.einsum("ij,j", step_changes, step_changes[slot])
            lengths = np.sqrt(products.diagonal()) + TINY**0.5
            overlaps = np.einsum("ij,j", step_changes, step) / lengths
            weights = np.linalg.lstsq(products / lengths / lengths[:, None], overlaps, 1e-12)[0]
            correction = -np.einsum("i,ij", weights / lengths, target_changes).clip(-1, 1)
        last, x = (step, correction), target * np.exp(correction)
    return x
