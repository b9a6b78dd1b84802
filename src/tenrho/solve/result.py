"""What the solvers return."""

from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import Floats, frozen


@dataclass(frozen=True, eq=False)
class _Record:
    """Frozen down to its arrays, after pickling too."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                frozen(value)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, field.name) for field in fields(self))


class Iteration(NamedTuple):
    """What a callback is given: the count so far, and the newest row of the history."""

    iteration: int
    lower: float
    upper: float
    residual: float


@dataclass(frozen=True, eq=False, repr=False)
class History(_Record):
    """The bounds and the residual, a row for each iteration."""

    upper: Floats
    lower: Floats
    residual: Floats

    def __len__(self) -> int:
        return len(self.upper)

    def __repr__(self) -> str:
        return f"History({len(self)} iterations of upper, lower and residual)"


@dataclass(frozen=True, eq=False, repr=False)
class Estimate(_Record):
    """The result of hopm, and the part of spectral_radius's that is the same."""

    value: float
    lower: float
    upper: float
    converged: bool
    vector: Floats | None
    residual: float
    history: History

    @property
    def iterations(self) -> int:
        return len(self.history)

    def __float__(self) -> float:
        return self.value

    def __repr__(self) -> str:
        state = "converged" if self.converged else "NOT converged"
        count = f"{self.iterations} iteration{'s' * (self.iterations != 1)}"
        return (
            f"spectral radius {self.value:.10g}\n"
            f"  between {self.lower!r} and {self.upper!r}\n"
            f"  {state} after {count}, residual {self.residual:.1e}"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Result(Estimate):
    """The result of spectral_radius, whose docstring describes the attributes."""

    log_vector: Floats | None
    block: NDArray[np.intp]
    _blocks: int  # how many the partition has
