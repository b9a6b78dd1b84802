"""Methods for y = M y + b, where M and b are nonnegative and M's columns sum to less than 1.

Each is a generator that proposes an iterate after each cycle of products. It proves nothing: the
equation measures what is proposed.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Protocol

import numpy as np

from tenrho.arrays import Floats
from tenrho.solve.linalg import iterative


class Equation(Protocol):
    b: Floats
    #: A cycle may end once the residual's 1-norm is this share of the sum of y.
    goal: float
    #: The most products that a cycle may take.
    cycle: int

    def multiply(self, y: Floats) -> Floats:
        """M y in a new array."""

    def symmetrised(self) -> tuple[Floats, iterative.Map] | None:
        """A vector s and the map z -> s (I - M) (z / s), if some s makes it symmetric."""

    def sweeps(self) -> Callable[[Floats, int], Floats] | None:
        """The map from y and a limit to y after so many Gauss-Seidel sweeps, if M is listed."""

    def inverse(self) -> iterative.Map | None:
        """(I - M)^-1, if M is listed and its factors are affordable."""


def power(equation: Equation, y: Floats) -> Iterator[Floats]:
    """The power method, which always converges."""
    while True:
        for _ in range(equation.cycle):
            y, last = equation.multiply(y) + equation.b, y
            if np.abs(y - last).sum() <= equation.goal * y.sum():
                break
        yield y


def gauss_seidel(equation: Equation, y: Floats) -> Iterator[Floats]:
    if sweeps := equation.sweeps():
        while True:
            yield (y := sweeps(y, equation.cycle))


def conjugate_gradients(equation: Equation, y: Floats) -> Iterator[Floats]:
    if found := equation.symmetrised():
        scale, apply = found
        # By Cauchy and Schwarz, this times a scaled residual's 2-norm bounds its own 1-norm.
        spread = float(np.sqrt((scale**-2).sum()))
        yield from _krylov(equation, iterative.conjugate_gradients, apply, y, scale, spread)


def bicgstab(equation: Equation, y: Floats) -> Iterator[Floats]:
    """BiCGSTAB (van der Vorst, 1992). The usual shadow vector breaks down on road networks."""
    shadow = np.random.default_rng(0).random(len(y))

    def steps(apply: iterative.Map, z: Floats, residual: Floats) -> Iterator[float]:
        return iterative.bicgstab(apply, z, residual, shadow)

    def apply(z: Floats) -> Floats:
        return z - equation.multiply(z)

    yield from _krylov(equation, steps, apply, y, np.ones(len(y)), len(y) ** 0.5)


def _krylov(
    equation: Equation,
    method: Callable[[iterative.Map, Floats, Floats], Iterator[float]],
    apply: iterative.Map,
    y: Floats,
    scale: Floats,
    spread: float,
) -> Iterator[Floats]:
    """A Krylov method on z = scale y. It restarts after it breaks down or seems to be done."""
    z, steps = scale * y, None
    while True:
        steps = steps or method(apply, z, scale * equation.b - apply(z))
        enough, made = equation.goal * abs(y.sum()) / spread, 0
        for length in islice(steps, equation.cycle):
            if not length > enough:
                break
            made += 1
        steps = steps if made == equation.cycle else None
        yield (y := z / scale)


def factorisation(equation: Equation, y: Floats) -> Iterator[Floats]:
    """Sparse LU, and then iterative refinement."""
    if inverse := equation.inverse():
        y = inverse(equation.b)
        while True:
            yield y
            y = y + inverse(equation.b + equation.multiply(y) - y)
