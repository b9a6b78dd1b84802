"""Newton's method on log ratio_i(u) = log rho, in u = log x.

The Jacobian is -L, for the Laplacian L of a random walk. A step solves (e + L) z = excess. As
the log ratios are convex, the new ones are at least e z, which is the old ones averaged along a
walk of about 1/e steps. So the lower bound never falls, and the system is never singular.
"""

import numpy as np
from scipy.sparse import csr_array

from tenrho.arrays import Floats
from tenrho.protocol import Operator
from tenrho.solve.bounds import DEFAULT_TOL, Ratios
from tenrho.solve.linear.multilevel import Effort
from tenrho.solve.linear.system import System
from tenrho.solve.power import Method
from tenrho.solve.segments import Segments
from tenrho.wide import Wide

_LEAST_LEAK, _FIRST_LEAK = 1e-14, 1e-2

# No step is longer, which keeps the exponents of x far from overflow.
_LONGEST = 1e12


class Newton(Method):
    def __init__(self, T: Operator, blocks: Segments) -> None:
        super().__init__(T, blocks)
        self._leak = np.empty(0)  # for each block, once there has been a step
        self._effort = Effort.RELAX

    def step(self, x: Wide, ratios: Ratios) -> Wide | None:
        rates = self.T.rates(x)
        if rates is None:
            return None
        scale = ratios.gap.clip(1e-15, 1)
        leak = self._leak if len(self._leak) else _FIRST_LEAK * scale
        change, leak = self._solve(rates, ratios.excess, scale, leak.clip(_LEAST_LEAK))

        # The leak leaves a gap of its own. Shrink it until that is out of sight, and no further,
        # since 1 / leak magnifies the rounding noise.
        left = leak * self.blocks.spread(change)
        wanted = 0.01 * np.minimum(scale, DEFAULT_TOL)
        self._leak = np.minimum(leak * wanted / left.clip(wanted / 10, wanted * 30), _FIRST_LEAK)

        return x.times_exp(self._amended(rates, x, change).clip(-_LONGEST, _LONGEST))

    def _amended(self, rates: csr_array, x: Wide, change: Floats) -> Floats:
        """The step to take in place of Newton's own."""
        return change

    def _solve(
        self, rates: csr_array, excess: Floats, scale: Floats, leak: Floats
    ) -> tuple[Floats, Floats]:
        """The step and its leak. A linear solve that fails gets more effort, then more leak."""
        # Every block gets a right-hand side of one size, so that none hides behind another.
        unit = self.blocks.each(scale)
        b = self.blocks.centred(excess) / unit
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
