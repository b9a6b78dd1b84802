"""The linear system of one Newton step, and the choice of a solver for it."""

import numpy as np
from scipy.sparse import csr_array

from tenrho.arrays import ROUNDOFF, Floats
from tenrho.solve.linear import multilevel
from tenrho.solve.linear.krylov import gcr
from tenrho.solve.linear.walk import Walk
from tenrho.solve.segments import Segments

_KRYLOV_STEPS = 30

# Relays do not leak, but a Walk must.
_RELAY_LEAK = 1e-30


class System:
    """(leak + L) z = b on n indices, up to a constant on each block.

    L is the Laplacian of Operator.rates. Leaving the constants out removes the eigenvalue leak,
    which is tiny, and with it a part of z that would swamp the rest.
    """

    def __init__(self, rates: csr_array, leak: Floats, blocks: Segments) -> None:
        self._blocks, self._n = blocks, int(blocks.bounds[-1])
        leaks = np.full(rates.shape[0], _RELAY_LEAK)
        leaks[: self._n] = blocks.each(leak)
        source = np.repeat(np.arange(len(leaks), dtype=np.int32), np.diff(rates.indptr))
        self.walk = Walk(source, rates.indices.astype(np.int32, copy=False), rates.data, leaks)

    def solve(self, b: Floats, atol: float, effort: multilevel.Effort) -> Floats | None:
        """z, or None if its residual is far above atol."""
        inverse = multilevel.inverse(self.walk, effort)

        def precondition(v: Floats) -> Floats:
            return self._blocks.centred(inverse(self._padded(v))[: self._n])

        b = self._blocks.centred(b)
        z = gcr(self._apply, precondition, b, atol, _KRYLOV_STEPS)
        rounding = 100 * ROUNDOFF * np.abs(z).max() * self.walk.diagonal.max()
        allowed = min(100 * atol + rounding, 0.3 * np.abs(b).max())
        return z if np.abs(b - self._apply(z)).max() <= allowed else None

    def _padded(self, v: Floats) -> Floats:
        return v if self.walk.n == self._n else np.append(v, np.zeros(self.walk.n - self._n))

    def _apply(self, z: Floats) -> Floats:
        walk, n = self.walk, self._n
        z = self._padded(z)
        if walk.n > n:
            z[n:] = -walk.apply(z)[n:] / walk.diagonal[n:]
        return self._blocks.centred(walk.apply(z)[:n])
