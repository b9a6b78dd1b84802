"""The checks on the weights of edges, whether they come as a list or as an attribute."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence, ValuesView
from itertools import repeat
from operator import is_
from typing import Any

import numpy as np

from tenrho.arrays import Floats, aligned, nonnegative_array, plain_array
from tenrho.exceptions import warn


def in_order(data: Any, names: Any, name: str = "weights") -> Any:
    """A Series or a dict in the order of the edges' names, if the edges have any."""
    if names is None:
        return data
    if hasattr(data, "iloc") and data.ndim == 2:
        return data.iloc[np.asarray(aligned(_row_numbers(data), names, name))]
    if not isinstance(data, Mapping):
        return aligned(data, names, name)
    if absent := [edge for edge in names if edge not in data]:
        raise ValueError(f"{name} has no value for the edge {absent[0]!r}")
    return list(map(data.__getitem__, names))


def _row_numbers(frame: Any) -> Any:
    """A pandas Series that counts the rows of a DataFrame, with the same index."""
    return frame.iloc[:, :0].assign(row=np.arange(len(frame)))["row"]


def listed_weights(weights: Any, edges: int, edge_id: Callable[[int], Hashable] = int) -> Floats:
    """A new array with a weight for each edge. edge_id(k) names an edge in errors."""
    if weights is None:
        return np.ones(edges)
    listed = list(weights) if isinstance(weights, Iterator | ValuesView) else weights
    array = plain_array(listed, "weights").copy()
    if array.ndim == 0:
        raise TypeError(f"weights must list a number for each edge, not a {type(weights).__name__}")
    if array.shape != (edges,):
        found = f"{len(array)} weights" if array.ndim == 1 else f"weights of shape {array.shape}"
        raise ValueError(f"there are {edges} edges but {found}; give one weight for each edge")
    return nonnegative_array(array, "weights", lambda k: f"the weight of edge {edge_id(k)!r}")


def attribute_weights(
    values: Sequence[Any], weight: Hashable | None, edge: Callable[[int], object]
) -> Floats | None:
    """Each edge's value of the attribute weight, or 1 for None. edge(k) names an edge in errors."""
    if weight is None:
        return None
    missing = np.fromiter(map(is_, values, repeat(None)), np.bool_, len(values))
    if missing.all():
        if values and weight != "weight":
            warn(f"no edge has the attribute {weight!r}; each has weight 1")
        return None
    found = np.fromiter(values, object, len(values))
    found[missing] = 1
    return nonnegative_array(found, "weights", lambda k: f"the weight of edge {edge(k)!r}")
