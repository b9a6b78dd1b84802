"""Vectors in which several blocks lie side by side."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import Floats, Mask, Offsets


class Segments:
    """Consecutive blocks of the given sizes. Scaling x within a block changes no ratio."""

    #: The indices at which x is given, or None if x is free.
    fixed: Mask | None = None

    def __init__(self, sizes: Offsets) -> None:
        self.sizes = sizes
        self.bounds = np.concatenate([[0], sizes.cumsum()])
        self.starts = self.bounds[:-1]

    def least(self, v: NDArray[Any]) -> NDArray[Any]:
        return np.minimum.reduceat(v, self.starts)

    def greatest(self, v: NDArray[Any]) -> NDArray[Any]:
        return np.maximum.reduceat(v, self.starts)

    def spread(self, v: Floats) -> Floats:
        return self.greatest(v) - self.least(v)

    def each(self, per_block: NDArray[Any]) -> NDArray[Any]:
        """A value for each block, in a form that broadcasts against the indices."""
        return per_block if len(per_block) == 1 else per_block.repeat(self.sizes)

    def centred(self, v: Floats) -> Floats:
        """A new array without the part that has no effect: a constant on each block."""
        return v - self.each(np.add.reduceat(v, self.starts) / self.sizes)


class Anchored(Segments):
    """One segment, whose scale is set by the indices at which x is given."""

    def __init__(self, fixed: Mask) -> None:
        super().__init__(np.array([len(fixed)]))
        self.fixed = fixed

    def centred(self, v: Floats) -> Floats:
        return v.copy()
