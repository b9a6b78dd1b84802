"""The gate for coordinates and indices that users give."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tenrho.arrays import plain_array, real_array, whole_number

MAX_N = 2**31 - 2
MAX_ORDER = 1000


def dimension(n: object) -> int:
    size = whole_number(n, "n", 1)
    if size > MAX_N:
        raise ValueError(f"n = {size:,} is past the limit of {MAX_N:,}; renumber the indices")
    return size


def check_order(order: int) -> None:
    if not 2 <= order <= MAX_ORDER:
        raise ValueError(f"a tensor's order must be from 2 to {MAX_ORDER:,}, but this is {order:,}")


def index_table(
    data: ArrayLike, n: int | None, name: str, column: Callable[[int], str]
) -> tuple[NDArray[Any], int]:
    """A 2-D table of indices as aligned int32 or int64, and n, by default its greatest plus 1.

    column(k) names the k-th column in an error. The table may share memory with data.
    """
    table = plain_array(data, name)
    if table.dtype.kind == "b":
        raise TypeError(f"{name} must hold integers, not booleans")
    if table.dtype.kind not in "iu":
        table = real_array(table, name, lambda k: f"an index of {column(k % table.shape[1])}")
        _refuse(table, ~np.isfinite(table) | (table != np.floor(table)), column, "is not whole")
    least, greatest = int(table.min(initial=0)), int(table.max(initial=0))
    limit = MAX_N if n is None else n
    if least < 0 or greatest >= limit:
        reach = f"for n = {n}" if n else f"(indices run from 0 to at most {MAX_N - 1:,})"
        outside = table < 0 if greatest < limit else (table < 0) | (table >= limit)
        _refuse(table, outside, column, f"is out of range {reach}")
    kind = np.int64 if table.dtype == np.int64 else np.int32
    return np.require(table, kind, "A"), greatest + 1 if n is None else n


def _refuse(table: NDArray[Any], bad: NDArray[Any], column: Callable[[int], str], why: str) -> None:
    if bad.any():
        k = int(np.argmax(bad.any(axis=0)))
        raise ValueError(f"{column(k)} has the index {table[np.argmax(bad[:, k]), k]}, which {why}")
