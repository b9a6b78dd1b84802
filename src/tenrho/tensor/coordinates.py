"""The gate for the coordinates, shapes and labels that users give."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tenrho.arrays import plain_array, real_array, whole_number

MAX_N = 2**31 - 2
MAX_ORDER = 1000


def dimension(n: object, name: str = "n") -> int:
    size = whole_number(n, name, 1)
    if size > MAX_N:
        raise ValueError(f"{name} = {size:,} is past the limit of {MAX_N:,}; renumber the indices")
    return size


def check_order(order: int) -> None:
    if not 2 <= order <= MAX_ORDER:
        raise ValueError(f"a tensor's order must be from 2 to {MAX_ORDER:,}, but this is {order:,}")


def declared_shape(
    order: int, n: object, shape: object, nodes: tuple[Hashable, ...] | None
) -> tuple[int, ...] | None:
    """The one shape that n, shape and nodes agree on, or None if none of them is given."""
    claims = {}
    if n is not None:
        claims[f"n = {n}"] = (dimension(n),) * order
    if shape is not None:
        if not isinstance(shape, Iterable):
            raise TypeError(f"shape must give a side for each mode, not {shape!r}; n sets them all")
        sides = tuple(dimension(side, f"shape[{mode}]") for mode, side in enumerate(shape))
        if len(sides) != order:
            raise ValueError(f"the shape {sides} has {len(sides)} sides, but the order is {order}")
        claims[f"shape = {sides}"] = sides
    if nodes is not None:
        claims[f"len(nodes) = {len(nodes)}"] = (dimension(len(nodes), "len(nodes)"),) * order
    if len(set(claims.values())) > 1:
        raise ValueError(f"{' and '.join(claims)} disagree; n and nodes stand for equal sides")
    return next(iter(claims.values()), None)


def distinct_labels(nodes: Any, name: str = "nodes") -> tuple[Hashable, ...]:
    """A label for each index, as Python's own objects."""
    if isinstance(nodes, str | bytes | set | frozenset) or not isinstance(nodes, Iterable):
        raise TypeError(f"{name} must list a label for each index, not be a {type(nodes).__name__}")
    labels = tuple(nodes.tolist() if hasattr(nodes, "tolist") else nodes)
    try:
        distinct = len(set(labels))
    except TypeError as error:
        raise TypeError(f"{name} must be hashable labels: {error}") from None
    if distinct < len(labels):
        raise ValueError(f"{name} holds {Counter(labels).most_common(1)[0][0]!r} more than once")
    return labels


def check_sides(table: NDArray[Any], shape: tuple[int, ...], column: Callable[[int], str]) -> None:
    """Refuse an index that is past the side of its own mode."""
    sides = np.array(shape)
    if (table.max(axis=1, initial=0) >= sides).any():
        _refuse(table, table >= sides[:, None], column, f"is out of range for the shape {shape}")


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
