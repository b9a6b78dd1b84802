from typing import Protocol

from tenrho._kernels.small.single import Goal
from tenrho.arrays import Floats, Indices, Mask, Offsets

class _Items(Protocol):
    @property
    def entries(self) -> Floats: ...
    @property
    def sides(self) -> Indices: ...
    @property
    def orders(self) -> Indices: ...
    @property
    def starts(self) -> Offsets: ...
    @property
    def places(self) -> Offsets: ...

def radii(
    items: _Items, goal: Goal, flags: Mask, numbers: Floats, vectors: Floats | None, threads: int
) -> None: ...
def sensitivities(
    items: _Items,
    goal: Goal,
    flags: Mask,
    numbers: Floats,
    vectors: Floats,
    derivatives: Floats,
    threads: int,
) -> None: ...
def block_vectors(
    indptr: Offsets,
    tails: Indices,
    values: Floats,
    rounding: float,
    bounds: Offsets,
    mantissa: Floats,
    exponent: Offsets,
    steps: Indices,
    converged: Mask,
    threads: int,
) -> None: ...
