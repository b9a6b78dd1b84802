"""Newton's method on log ratio_i(u) = log rho, in u = log x.

The Jacobian is -L, for the Laplacian L of a random walk. A step solves (e + L) z = excess. As
the log ratios are convex, the new ones are at least e z, which is the old ones averaged along a
walk of about 1/e steps. So the lower bound never falls, and the system is never singular.
"""

import numpy as np
from scipy.sparse import csr_array

from tenrho.arrays import Floats
from tenrho.protocol import Operator
from tenrho.solve.linear.krylov import gcr
from tenrho.solve.linear.multilevel import inverse
from tenrho.solve.linear.walk import Walk
from tenrho.solve.power import Power
from tenrho.solve.segments import Segments
from tenrho.wide import Wide

_LEAST_LEAK = 1e-14
_KRYLOV_STEPS = 60


class Newton(Power):
    def __init__(self, T: Operator, blocks: Segments) -> None:
        super().__init__(T, blocks)
        self._caution = 1e-2

    def step(self, x: Wide, excess: Floats, gap: Floats) -> Wide | None:
        rates = self.T.rates(x)
        if rates is None:
            return None
        scale = np.clip(gap, 1e-15, 1)
        leak = np.maximum(self._caution * scale, _LEAST_LEAK)
        self._caution = max(self._caution / 10, _LEAST_LEAK)
        change = self._solve(rates, leak, excess, scale)
        return x.times_exp(change)

    def _solve(self, rates: csr_array, leak: Floats, excess: Floats, scale: Floats) -> Floats:
        """The step, up to a constant on each block."""
        n, blocks = self.T.n, self.blocks
        states = rates.shape[0]
        leaks = np.full(states, 1e-30)
        leaks[:n] = blocks.each(leak) * (self.T.order - 1)
        source = np.repeat(np.arange(states, dtype=np.int32), np.diff(rates.indptr))
        walk = Walk(source, rates.indices.astype(np.int32, copy=False), rates.data, leaks)
        solve = inverse(walk)

        def padded(v: Floats) -> Floats:
            return v if states == n else np.append(v, np.zeros(states - n))

        def apply(z: Floats) -> Floats:
            z = padded(z)
            if states > n:
                z[n:] = -walk.apply(z)[n:] / walk.diagonal[n:]
            return blocks.centred(walk.apply(z)[:n])

        def precondition(b: Floats) -> Floats:
            COUNT[0] += 1
            return blocks.centred(solve(padded(b))[:n])

        # Every block gets a right-hand side of one size, so that none hides behind another.
        unit = blocks.each(scale)
        b = blocks.centred(excess) / unit
        return unit * gcr(apply, precondition, b, max(1e-4, 1e-13 * np.abs(b).max()), _KRYLOV_STEPS)


COUNT = [0]
