from typing import Any, TypeAlias

from tenrho.arrays import Floats, Indices, Offsets

MOST_INDICES: int
MOST_ARCS: int

#: tol or 0, the default tol, whether the vector is wanted, and the greatest error allowed in it.
Goal: TypeAlias = tuple[float, float, bool, float]
#: The fields of a Result and of its History. Then the products and iterations for the blocks,
#: those for the closure, and the products for the proof.
Report: TypeAlias = tuple[dict[str, Any], dict[str, Floats], tuple[int, int, int, int, int]]

def of_dense(flat: Floats, n: int, order: int, goal: Goal) -> Report | None: ...
def of_rows(
    indptr: Offsets, tails: Indices, values: Floats, rounding: float, goal: Goal
) -> Report | None: ...
def scatter(indptr: Indices, indices: Indices, values: Floats, out: Floats) -> bool: ...
