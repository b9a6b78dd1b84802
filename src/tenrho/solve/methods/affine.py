"""Methods for y = M y + b, where M and b are nonnegative and M's columns sum to less than 1.

Each proposes an iterate after a cycle of products. The equation measures it, and keeps the best.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Protocol

import numpy as np

from tenrho.arrays import Floats
from tenrho.solve.driver import Task, method
from tenrho.solve.linalg import iterative


class System(Task, Protocol):
    b: Floats
    best: Floats
    #: A cycle ends after so many products, or once the residual's 1-norm is goal times y's.
    cycle: int
    goal: float

    def measure(self, proposal: Floats) -> float: ...

    def power_steps(self) -> float:
        """The products within which the power method is sure to finish."""

    def multiply(self, y: Floats) -> Floats:
        """M y in a new array."""

    def symmetrised(self) -> tuple[Floats, iterative.Map] | None:
        """A vector s and the map z -> s (I - M) (z / s), if some s makes it symmetric."""

    def sweeps(self) -> iterative.Map | None:
        """A cycle of Gauss-Seidel sweeps, if M is laid out for them."""

    def inverse(self) -> iterative.Map | None:
        """(I - M)^-1, if M is listed and its factors are affordable."""


@method("power")
def power(equation: System) -> Iterator[float]:
    y = equation.best
    while True:
        for _ in range(equation.cycle):
            y, last = equation.multiply(y) + equation.b, y
            if np.abs(y - last).sum() <= equation.goal * y.sum():
                break
        yield equation.measure(y)


@method("Gauss-Seidel")
def gauss_seidel(equation: System) -> Iterator[float]:
    y, sweeps = equation.best, equation.sweeps()
    while sweeps:
        yield equation.measure(y := sweeps(y))


@method("conjugate gradients")
def gradients(equation: System) -> Iterator[float]:
    if found := equation.symmetrised():
        yield from _krylov(equation, iterative.conjugate_gradients, *found)


@method("BiCGSTAB")
def bicgstab(equation: System) -> Iterator[float]:
    """The shadow vector is random, since the usual one breaks down on road networks."""
    n = len(equation.b)
    steps = partial(iterative.bicgstab, shadow=np.random.default_rng(0).random(n))
    yield from _krylov(equation, steps, np.ones(n), lambda z: z - equation.multiply(z))


def _krylov(
    equation: System, start: Callable[..., Iterator[float]], scale: Floats, apply: iterative.Map
) -> Iterator[float]:
    """A Krylov method on z = scale y. It restarts after it breaks down or seems to be done."""
    # By Cauchy and Schwarz, this times a scaled residual's 2-norm bounds its own 1-norm.
    spread = float(np.sqrt((scale**-2).sum()))
    y, z, steps = equation.best, scale * equation.best, None
    while True:
        steps = steps or start(apply, z, scale * equation.b - apply(z))
        enough, made = equation.goal * abs(y.sum()) / spread, 0
        for length in islice(steps, equation.cycle):
            if not length > enough:
                break
            made += 1
        steps = steps if made == equation.cycle else None
        yield equation.measure(y := z / scale)


@method("LU")
def by_lu(equation: System) -> Iterator[float]:
    """Sparse LU, and then iterative refinement."""
    y, inverse = np.zeros(len(equation.b)), equation.inverse()
    while inverse:
        yield equation.measure(y := y + inverse(equation.b + equation.multiply(y) - y))
