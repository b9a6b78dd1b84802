"""Newton's method on log ratio_i(u) = log rho, in u = log x.

The Jacobian is -L, for the Laplacian L of a random walk. A step solves (e + L) z = excess. As
the log ratios are convex, the new ones are at least e z, which is the old ones averaged along a
walk of about 1/e steps. So the lower bound never falls, and the system is never singular.
"""

import numpy as np
from scipy.sparse import csr_array

from tenrho.arrays import Floats, Mask
from tenrho.protocol import Operator
from tenrho.solve.bounds import DEFAULT_TOL, Ratios
from tenrho.solve.linear.multilevel import Effort
from tenrho.solve.linear.system import System
from tenrho.solve.power import Method
from tenrho.solve.segments import Anchored, Segments
from tenrho.wide import Wide

_LEAST_LEAK, _FIRST_LEAK = 1e-14, 1e-2

# A step that parts neighbours by this much more than before comes from a walk with traps.
_CLIFF = 100

# No step is longer, which keeps the exponents of x far from overflow.
_LONGEST = 1e12


class Newton(Method):
    def __init__(self, T: Operator, blocks: Segments) -> None:
        super().__init__(T, blocks)
        self._leak: Floats | None = None  # for each block
        self._effort = Effort.RELAX
        self._last_tilt: Floats | float = 0.0

    def step(self, x: Wide, ratios: Ratios) -> Wide | None:
        rates = self.T.rates(x)
        if rates is None:
            return None
        scale = ratios.gap.clip(1e-15, 1)
        leak = _FIRST_LEAK * scale if self._leak is None else self._leak
        change, leak = self._solve(rates, ratios.excess, scale, leak.clip(_LEAST_LEAK))

        # The leak leaves a gap of its own. Shrink it until that is out of sight, and no further,
        # since 1 / leak magnifies the rounding noise.
        left = leak * self.blocks.spread(change)
        wanted = 0.01 * np.minimum(scale, DEFAULT_TOL)
        self._leak = np.minimum(leak * wanted / left.clip(wanted / 10, wanted * 30), _FIRST_LEAK)

        if not isinstance(self.blocks, Anchored):
            # Undoing the last tilt is part of this step, but says nothing about the traps.
            heights, self._last_tilt = change + self._last_tilt, 0.0
            trapped = self._trapped(rates, x, change)
            if trapped.any():
                tilt = self._tilt(rates, x, heights)
                self._last_tilt = tilt * self.blocks.each(trapped)
                change = np.where(self.blocks.each(trapped), tilt, change)
                # The next step undoes the tilt, and the leak must not blur that.
                self._leak = np.minimum(self._leak, 1e-3 / (1 + trapped * self.blocks.spread(tilt)))
        return x.times_exp(change.clip(-_LONGEST, _LONGEST))

    def _solve(
        self, rates: csr_array, excess: Floats, scale: Floats, leak: Floats
    ) -> tuple[Floats, Floats]:
        """The step and its leak. A linear solve that fails gets more effort, then more leak."""
        # Every block gets a right-hand side of one size, so that none hides behind another.
        unit = self.blocks.each(scale)
        b = excess / unit
        atol = max(1e-4, 1e-13 * np.abs(b).max())
        while leak.min() < 1:
            z = System(rates, leak * (self.T.order - 1), self.blocks).solve(b, atol, self._effort)
            if z is not None:
                return z * unit, leak
            if self._effort < Effort.FACTORISE:
                self._effort = Effort(self._effort + 1)
            else:
                leak = np.minimum(100 * leak, 1)
        return self.change(excess) / 2, leak

    def _trapped(self, rates: csr_array, x: Wide, change: Floats) -> Mask:
        """The blocks in which the walk has several traps that it almost never leaves.

        That is so wherever the eigenvector is localised: each local maximum of x is a trap.
        Newton's step then sets the traps far apart, but moves their borders by only a few indices.
        """
        if (self.blocks.spread(change) <= _CLIFF).all():
            return np.zeros(1, np.bool_)
        u = x.log()
        before, after = (self.blocks.greatest(_steepness(rates, v)) for v in (u, u + change))
        return after > 2 * before + _CLIFF

    def _tilt(self, rates: csr_array, x: Wide, heights: Floats) -> Floats:
        """A step that falls with the distance from the best trap, and so turns all walks to it."""
        blocks = self.blocks
        top = blocks.greatest(heights) - 0.01 * blocks.spread(heights)
        slope = 2 * blocks.greatest(_steepness(rates, x.log())) + 30
        return -blocks.each(slope) * _distance(rates, heights >= blocks.each(top))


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
