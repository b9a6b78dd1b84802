"""A flexible Krylov method.

SciPy's gmres needs a preconditioner that is linear, and its solvers sum through a threaded BLAS,
which would make our bits depend on the thread count.
"""

from collections.abc import Callable

import numpy as np

from tenrho.arrays import Floats

Map = Callable[[Floats], Floats]

_RESTART = 20


def gcr(apply: Map, precondition: Map, b: Floats, atol: float, steps: int) -> Floats:
    """Generalised conjugate residuals, until no residual exceeds atol or the steps run out."""
    z, residual = np.zeros_like(b), b.copy()
    basis: list[tuple[Floats, Floats]] = []
    for _ in range(steps):
        if np.abs(residual).max() <= atol:
            break
        if len(basis) == _RESTART:
            basis.clear()
        direction = precondition(residual)
        image = apply(direction)
        for old_direction, old_image in basis:
            overlap = _dot(old_image, image)
            direction -= overlap * old_direction
            image -= overlap * old_image
        norm = _dot(image, image) ** 0.5
        if not 0 < norm < np.inf:
            break
        direction /= norm
        image /= norm
        basis.append((direction, image))
        length = _dot(image, residual)
        z += length * direction
        residual -= length * image
    return z


def _dot(a: Floats, b: Floats) -> float:
    return float(np.einsum("i,i", a, b))
