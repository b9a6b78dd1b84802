"""Vectors in which several blocks lie side by side."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tenrho._kernels.solve import segments as kernel
from tenrho.arrays import Floats, Mask, Offsets
from tenrho.wide import Wide, span


class Segments:
    """Consecutive blocks of the given sizes. Scaling x within a block changes no ratio."""

    #: The indices at which x is given, if there are any.
    fixed: Mask | None = None

    def __init__(self, sizes: Offsets) -> None:
        self.sizes = sizes
        self.bounds = np.zeros(len(sizes) + 1, np.int64)
        sizes.cumsum(out=self.bounds[1:])

    @staticmethod
    def whole(n: int) -> "Segments":
        return Segments(np.array([n]))

    def extremes(self, v: Floats) -> tuple[Floats, Floats]:
        """The least and the greatest of v in each block."""
        least, greatest = np.empty(len(self.sizes)), np.empty(len(self.sizes))
        if len(self.sizes) == 1:
            least[0], greatest[0] = span(v)
        else:
            kernel.extremes(self.bounds, v, least, greatest)
        return least, greatest

    def greatest(self, v: Floats) -> Floats:
        return self.extremes(v)[1]

    def spread(self, v: Floats) -> Floats:
        least, greatest = self.extremes(v)
        return greatest - least

    def total(self, v: Floats) -> Floats:
        return np.add.reduceat(v, self.bounds[:-1])

    def argmax(self, v: Floats) -> Offsets:
        """The first place in each block at which v is greatest."""
        if len(self.sizes) == 1:
            return np.array([v.argmax()])
        places = np.flatnonzero(v == self.each(self.greatest(v)))
        return places[np.searchsorted(places, self.bounds[:-1])]

    def shares(self, x: Wide, *others: Wide) -> list[Wide]:
        """x scaled to sum to 1 on each block, and some vectors near it scaled by the same."""
        vectors = [x, *others]
        if any(v.exponent is not None for v in vectors):
            top = self.each(np.maximum.reduceat(x.split()[1], self.bounds[:-1]))
            vectors = [Wide(fraction, power - top) for fraction, power in map(Wide.split, vectors)]
        totals = self.each(self.total(vectors[0].floats()))
        return [Wide(v.mantissa / totals, v.exponent) for v in vectors]

    def each(self, per_block: NDArray[Any]) -> NDArray[Any]:
        """A value for each block, in a form that broadcasts against the indices."""
        return per_block if len(per_block) == 1 else per_block.repeat(self.sizes)

    def centred(self, v: Floats, factor: float = 1.0) -> Floats:
        """factor v in a new array, less the part that has no effect: a constant on each block."""
        out = np.empty(len(v))
        kernel.centre(self.bounds, v, factor, out)
        return out


class Anchored(Segments):
    """One segment, whose scale is set by the indices at which x is given."""

    fixed: Mask

    def __init__(self, fixed: Mask) -> None:
        super().__init__(np.array([len(fixed)]))
        self.fixed, self._first = fixed, fixed.argmax()

    def centred(self, v: Floats, factor: float = 1.0) -> Floats:
        return np.where(self.fixed, 0, factor * (v - v[self._first]))
