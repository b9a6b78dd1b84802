"""Sums and combinations of long vectors, threaded, with bits that no thread count changes.

NumPy's go through a BLAS, whose sums depend on its threads.
"""

from tenrho._kernels.solve import vectors as kernel
from tenrho.arrays import Floats
from tenrho.threads import thread_count


class Space:
    """The operations on vectors of one length."""

    def __init__(self, n: int) -> None:
        self.n, self.threads = n, thread_count(n)

    def dot(self, x: Floats, y: Floats) -> float:
        return kernel.dot(x, y, self.threads)

    def update(
        self,
        out: Floats,
        a: float,
        b: float,
        y: Floats,
        c: float = 0.0,
        z: Floats | None = None,
        *,
        dot: Floats | None = None,
    ) -> float:
        """out = a out + b y + c z. Returns its product with dot."""
        return kernel.update(out, a, out, b, y, c, y if z is None else z, dot, self.threads)
