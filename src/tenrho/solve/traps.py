"""Newton's method where the eigenvector is localised.

Each local maximum of x is then a trap that the walk almost never leaves. Newton's step sets the
traps far apart, but moves their borders by only a few indices. Outside the best trap, a tilt
replaces x by a steep fall with the distance from it, which turns the walks towards it all at once.
"""

import numpy as np
from scipy.sparse import csr_array

from tenrho.arrays import Floats, Mask
from tenrho.protocol import Operator
from tenrho.solve.newton import Newton
from tenrho.solve.segments import Segments
from tenrho.wide import Wide

# A step that parts neighbours by this much more than before comes from a walk with traps.
_CLIFF = 100

# The fall in log x along an arc of a tilt: more than the range of the entries can make up.
_SLOPE = 1500


class TiltedNewton(Newton):
    def __init__(self, T: Operator, blocks: Segments) -> None:
        super().__init__(T, blocks)
        self._tilted = np.zeros(len(blocks.sizes), np.bool_)  # by the last step
        self._target = np.zeros(T.n, np.bool_)  # of each block's latest tilt

    def _amended(self, rates: csr_array, x: Wide, change: Floats) -> Floats:
        blocks = self.blocks
        undoing, self._tilted = self._tilted, np.zeros_like(self._tilted)
        if (blocks.spread(change) <= _CLIFF).all():
            return change
        u = x.log()
        before, after = (blocks.greatest(_steepness(rates, v)) for v in (u, u + change))
        # The best trap rises most, apart from what only undoes a tilt.
        heights = change + u * blocks.each(undoing)
        target = heights >= blocks.each(blocks.greatest(heights) - 0.01 * blocks.spread(heights))

        # Above order 2 a tilt can leave small traps. A second tilt to the same place would not
        # free them, but Newton's own step may.
        same = blocks.count(target & self._target) >= blocks.count(self._target).clip(1)
        self._tilted = (after > 2 * before + _CLIFF) & ~same
        if not self._tilted.any():
            return change
        rim = blocks.each(blocks.extremes(np.where(target, u, np.inf))[0])
        tilt = np.where(target, 0, rim - _SLOPE * _distance(rates, target) - u)
        # The next step undoes the tilt, and the leak must not blur that.
        self._leak = np.minimum(self._leak, 1e-3 / (1 + self._tilted * blocks.spread(tilt)))
        tilted = blocks.each(self._tilted)
        self._target = np.where(tilted, target, self._target)
        return np.where(tilted, tilt, change)


def _steepness(rates: csr_array, v: Floats) -> Floats:
    """For each index, the most that v rises along one of its arcs."""
    source = np.repeat(np.arange(rates.shape[0]), np.diff(rates.indptr))
    highest = np.append(v, np.full(rates.shape[0] - len(v), -np.inf))
    relayed = slice(rates.indptr[len(v)], None)
    np.maximum.at(highest, source[relayed], highest[rates.indices[relayed]])
    np.maximum.at(highest, source, highest[rates.indices])
    return highest[: len(v)] - v


def _distance(rates: csr_array, targets: Mask) -> Floats:
    """The fewest arcs from each index to a target. Stored zeros count as arcs."""
    from scipy.sparse.csgraph import dijkstra

    steps = dijkstra(rates.T, indices=np.flatnonzero(targets), unweighted=True, min_only=True)
    return np.nan_to_num(steps[: len(targets)], posinf=0)
