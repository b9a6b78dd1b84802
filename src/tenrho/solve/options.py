"""The solver's options, checked before any work is done."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tenrho.arrays import nonnegative_array, real_number, vector, whole_number
from tenrho.solve.result import Iteration
from tenrho.wide import Wide


@dataclass(frozen=True)
class Options:
    """As the docstring of spectral_radius describes them."""

    tol: float | None = None
    method: str = "auto"
    max_iter: int | None = None
    x0: ArrayLike | None = None
    threads: int | None = None
    callback: Callable[[Iteration], object] | None = None
    progress: bool = False
    vector: bool = True
    certify: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.method, str) or self.method not in ("auto", "hopm", "newton"):
            raise ValueError(f"method must be 'auto', 'hopm' or 'newton', not {self.method!r}")
        if self.tol is not None and real_number(self.tol, "tol", positive=True) >= 1:
            raise ValueError(f"tol is relative, and must be below 1, not {self.tol}")
        if self.max_iter is not None:
            whole_number(self.max_iter, "max_iter", 1)
        if self.callback is not None and not callable(self.callback):
            raise TypeError(f"callback must be callable, not {self.callback!r}")
        if not isinstance(self.certify, bool | np.bool_):
            raise TypeError(f"certify must be True or False, not {self.certify!r}")
        if self.certify and not self.vector:
            raise ValueError("certify=True bounds the vector, so it cannot go with vector=False")


class Quantity(NamedTuple):
    """What the caller is told of: rho, or an increasing function of it."""

    name: str = "spectral radius"
    #: From proven bounds on rho to proven bounds on the quantity. None for rho itself.
    bounds: Callable[[float, float], tuple[float, float]] | None = None
    #: The tolerance on rho, and the vector's error that the proof aims for, over the usual ones.
    tol_factor: float = 1.0
    error_factor: float = 1.0


RADIUS = Quantity()


def start(x0: ArrayLike | None, n: int, *, positive: bool = False) -> Wide:
    """The caller's starting vector with its least positive entry for its zeros, or all ones."""
    if x0 is None:
        return Wide(np.ones(n))
    x = nonnegative_array(vector(x0, n, "x0"), "x0", lambda k: f"x0[{k}]")
    if positive and not x.all():
        raise ValueError(f"x0 must be positive, but x0[{x.argmin()}] is 0")
    if not x.any():
        raise ValueError("x0 must have a positive entry, but is all zeros")
    return Wide.of(np.maximum(x, x.min(initial=np.inf, where=x > 0)))
