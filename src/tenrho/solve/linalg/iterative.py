"""Krylov methods for linear systems.

SciPy's gmres needs a preconditioner that is linear, and its solvers sum through a threaded BLAS,
which would make our bits depend on the thread count.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from tenrho.arrays import Floats
from tenrho.solve.linalg.vectors import Space
from tenrho.wide import span

Map = Callable[[Floats], Floats]

# Each group of indices that is nearly tied with others takes a few directions of its own.
_RESTART = 50


def largest(v: Floats) -> float:
    """The greatest size of an entry."""
    least, greatest = span(v)
    return max(-least, greatest)


def gcr(apply: Map, precondition: Map, b: Floats, allowed: Map | None, steps: int) -> Floats:
    """Generalised conjugate residuals (Eisenstat, Elman and Schultz, 1983).

    It ends once no residual exceeds what is allowed at z, or when the steps run out.
    """
    # From 0 it would stall on a b that is mostly zeros, whose residual must rise before it falls.
    z = precondition(b) if allowed else np.zeros_like(b)
    space, residual = Space(len(b)), b - apply(z) if allowed else b.copy()
    basis: list[tuple[Floats, Floats]] = []
    for _ in range(steps):
        if allowed and (np.abs(residual) <= allowed(z)).all():
            break
        if len(basis) == _RESTART:
            basis.clear()
        direction = precondition(residual)
        image = apply(direction)
        # Each update also gives the next overlap, and the last one the squared length.
        following = [old_image for _, old_image in basis] + [image]
        overlap = space.dot(following[0], image)
        for (old_direction, old_image), other in zip(basis, following[1:], strict=True):
            space.update(direction, 1, -overlap, old_direction)
            overlap = space.update(image, 1, -overlap, old_image, dot=other)
        if not 0 < overlap < math.inf:
            break
        space.update(direction, overlap**-0.5, 0, direction)
        length = space.update(image, overlap**-0.5, 0, image, dot=residual)
        basis.append((direction, image))
        space.update(z, 1, length, direction)
        space.update(residual, 1, -length, image)
    return z


def conjugate_gradients(apply: Map, z: Floats, residual: Floats) -> Iterator[float]:
    """Improve z and its residual in place, for a positive definite map. Yields |residual|_2."""
    space, direction = Space(len(z)), residual.copy()
    square = space.dot(residual, residual)
    while True:
        image = apply(direction)
        curvature = space.dot(direction, image)
        if not 0 < curvature < math.inf:
            return
        space.update(z, 1, square / curvature, direction)
        last, square = square, space.update(residual, 1, -square / curvature, image, dot=residual)
        yield math.sqrt(square)
        space.update(direction, square / last, 1, residual)


def bicgstab(
    apply: Map, z: Floats, residual: Floats, shadow: Floats | None = None
) -> Iterator[float]:
    """Likewise for any map, by van der Vorst's method (1992). It yields after each product."""
    space, direction = Space(len(z)), residual.copy()
    shadow = residual.copy() if shadow is None else shadow
    overlap = space.dot(shadow, residual)
    while True:
        image = apply(direction)
        slope = space.dot(shadow, image)
        if not 0 < abs(slope) < math.inf:
            return
        alpha = overlap / slope
        space.update(z, 1, alpha, direction)
        yield math.sqrt(space.update(residual, 1, -alpha, image, dot=residual))

        second = apply(residual)
        along, square = space.dot(second, residual), space.dot(second, second)
        if not (0 < square < math.inf and along and overlap):
            return
        omega = along / square
        space.update(z, 1, omega, residual)
        yield math.sqrt(space.update(residual, 1, -omega, second, dot=residual))
        last, overlap = overlap, space.dot(shadow, residual)
        beta = overlap / last * alpha / omega
        space.update(direction, beta, -beta * omega, image, 1, residual)
