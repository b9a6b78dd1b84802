"""The solver's options, checked before any work is done."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tenrho.arrays import real_number, vector, whole_number
from tenrho.solve.result import Iteration
from tenrho.solve.strategy import METHODS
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

    def __post_init__(self) -> None:
        if not isinstance(self.method, str) or self.method not in METHODS:
            raise ValueError(f"method must be 'auto', 'hopm' or 'newton', not {self.method!r}")
        if self.tol is not None and real_number(self.tol, "tol", positive=True) >= 1:
            raise ValueError(f"tol is relative, and must be below 1, not {self.tol}")
        if self.max_iter is not None:
            whole_number(self.max_iter, "max_iter", 1)
        if self.callback is not None and not callable(self.callback):
            raise TypeError(f"callback must be callable, not {self.callback!r}")


def start(x0: ArrayLike | None, n: int) -> Wide:
    """The caller's starting vector, or all ones."""
    if x0 is None:
        return Wide(np.ones(n))
    return Wide.of(vector(x0, n, "x0", positive=True).copy())
