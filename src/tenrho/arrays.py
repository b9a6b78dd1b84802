"""The array types that cross module boundaries, and the gates that users' arrays pass."""

import numbers
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from itertools import chain, compress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tenrho.exceptions import warn

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
Offsets = NDArray[np.int64]
Mask = NDArray[np.bool_]

#: The relative error of one rounded operation.
ROUNDOFF = 2.0**-53
TINY, HUGE = float(np.finfo(np.float64).tiny), float(np.finfo(np.float64).max)

#: Databases give a Decimal, which Python does not count as Real.
_REAL = (numbers.Real, Decimal, np.bool_)
_MAY_BE_NAN = (float, Decimal, np.floating, np.datetime64, np.timedelta64)


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """The array, which must be ours, made read-only for a result."""
    array.flags.writeable = False
    return array


def positions(mask: Mask) -> Indices:
    return np.flatnonzero(mask).astype(np.int32)


def whole_number(value: object, name: str, least: int) -> int:
    """An integer argument, refused by name if it is anything else or too small."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if int(value) < least:
        raise ValueError(f"{name} must be at least {least}, not {value}")
    return int(value)


def real_number(value: object, name: str, *, positive: bool = False) -> float:
    """A finite argument that is nonnegative, or positive, refused by name otherwise."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    number = float(value)
    if not 0 <= number < np.inf or (positive and number == 0):
        sign = "positive" if positive else "nonnegative"
        raise ValueError(f"{name} must be {sign} and finite, not {value}")
    return number


def plain_array(data: ArrayLike, name: str) -> NDArray[Any]:
    """data as an ndarray, where that drops no mask."""
    if _has_mask(data):
        raise ValueError(f"{name} has masked elements; fill or drop them first")
    try:
        return np.asarray(data)
    except ValueError as error:
        raise ValueError(f"{name} is not a rectangular array: {error}") from None


def _has_mask(data: object) -> bool:
    """Whether an element is masked, in an array or at any depth of nested lists."""
    level = [data]
    # The limit is NumPy's, and ends the search in a list that holds itself.
    for _ in range(64):
        kinds = set(map(type, level))
        if any(issubclass(kind, np.ma.MaskedArray) for kind in kinds) and any(
            map(np.ma.is_masked, level)
        ):
            return True
        if not any(issubclass(kind, list | tuple) for kind in kinds):
            break
        nested: dict[int, Any] = {
            id(item): item for item in level if isinstance(item, list | tuple)
        }
        level = list(chain.from_iterable(nested.values()))
    return False


def is_missing(value: Any) -> bool:
    """Whether a value is None, or a NaN, NA or NaT of Python, NumPy or pandas."""
    if isinstance(value, _MAY_BE_NAN):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def missing_among(values: Collection[Any]) -> list[Any]:
    return [] if set(map(type, values)) <= {int, str} else list(filter(is_missing, values))


def has_default_index(index: Any) -> bool:
    """Whether a pandas index only counts."""
    counts = type(index).__name__ == "RangeIndex" and (index.start, index.step) == (0, 1)
    return counts and index.name is None


def aligned(data: Any, labels: Any, name: str) -> Any:
    """A pandas Series or a dict in the order of labels. Anything else is returned as it is.

    Where the index lacks some label, the order is kept if either side is only counted. An index
    that only counts is aligned with another pandas index, but not with the labels of nodes.
    """
    if isinstance(data, Mapping):
        return _looked_up(data, range(len(data)) if labels is None else labels, name)
    if labels is None or not hasattr(data, "iloc") or data.ndim != 1:
        return data
    keys, wanted = (
        data.index.tolist(),
        list(labels.tolist() if hasattr(labels, "tolist") else labels),
    )
    if keys == wanted:
        return data
    place = dict(zip(keys, range(len(keys)), strict=True))
    absent = [label for label in wanted if label not in place]
    if not absent and len(place) == len(keys):
        if has_default_index(data.index) and not hasattr(labels, "is_unique"):
            warn(
                f"{name} has pandas' default index, so it is taken in its order; to align it with "
                f"the labels, pass {name}.loc[list(labels)], and else {name}.to_numpy()"
            )
            return data
        return data.to_numpy()[list(map(place.__getitem__, wanted))]
    if has_default_index(data.index) or wanted == list(range(len(wanted))):
        return data
    fault = f"lacks the label {absent[0]!r}" if absent else "repeats a label"
    raise ValueError(
        f"the index of {name} {fault}, so it cannot be aligned; "
        f"pass {name}.to_numpy() to keep its order"
    )


def warm_start(x0: Any, labels: Any, n: int | None = None, name: str = "x0") -> Any:
    """As aligned, for scores of a similar input, in which nodes may have come and gone.

    A label that x0 lacks starts from the median of the positive scores, and so then does a label
    that scored 0. Without labels, the keys of x0 are indices below n.
    """
    labelled = hasattr(x0, "iloc") and x0.ndim == 1 and not has_default_index(x0.index)
    if not (isinstance(x0, Mapping) or (labelled and x0.index.is_unique)) or labels is n is None:
        return aligned(x0, labels, name)
    wanted = range(n or 0) if labels is None else labels
    wanted = wanted.tolist() if isinstance(wanted, np.ndarray) else wanted
    scores = x0.to_dict() if labelled else x0
    known = np.fromiter(map(scores.__contains__, wanted), np.bool_, len(wanted))
    if not known.any():
        if labelled and len(x0) == len(wanted) and list(wanted) == list(range(len(x0))):
            return x0
        example = f", such as {wanted[0]!r}" if len(wanted) else ""
        raise ValueError(
            f"{name} has no value for any node{example}; to take its values in their order, "
            "pass them as an array"
        )
    shared = list(compress(wanted, known.tolist()))
    values = list(map(scores.__getitem__, shared))
    x = np.zeros(len(wanted))
    x[known] = nonnegative_array(values, name, lambda k: f"{name}[{shared[k]!r}]")
    if not len(scores) == len(shared) == len(wanted):
        x[x == 0] = np.quantile(x[x > 0], 0.5, method="lower") if x.any() else 1
    return x


def _looked_up(data: Mapping[Any, Any], labels: Any, name: str) -> list[Any]:
    try:
        return list(map(data.__getitem__, labels.tolist() if hasattr(labels, "tolist") else labels))
    except KeyError as error:
        raise ValueError(f"{name} has no value for the node {error.args[0]!r}") from None


def without_repeated_truths(coords: Any, values: Any) -> tuple[Any, Any]:
    """A sparse array's stored entries, such that they add: True and True make True."""
    if values.dtype != np.bool_ or coords.shape[1:] != values.shape:
        return coords, values
    stored = coords[:, values]
    stored = stored[:, np.lexsort(stored[::-1])]
    first = np.ones(stored.shape[1], np.bool_)
    first[1:] = (stored[:, 1:] != stored[:, :-1]).any(axis=0)
    return stored[:, first], first[first]


def real_array(data: ArrayLike, name: str, element: Callable[[int], str]) -> Floats:
    """data as aligned, contiguous doubles; it may share memory with data.

    element(k) names the k-th element in an error.
    """
    if type(data) is np.ndarray and data.dtype == np.float64 and data.flags.carray:
        return data
    array = plain_array(data, name)
    if array.dtype.kind == "c" and array.size:
        first = int(np.argmax(array.imag != 0))
        raise TypeError(f"{element(first)} is complex ({array.flat[first]}); {name} must be real")
    if array.dtype.kind == "O":
        real = np.frompyfunc(lambda value: isinstance(value, _REAL), 1, 1)(array)
        if not np.all(real):
            first = int(np.argmin(real))
            raise TypeError(f"{element(first)} is {array.flat[first]!r}, not a real number")
    elif array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    try:
        with np.errstate(over="ignore", under="ignore"):
            doubles = np.require(array, np.float64, ["C", "A"])
    except OverflowError:
        raise ValueError(f"{name} holds a number too large for a double") from None
    if array.dtype.kind == "O" or array.dtype.itemsize > 8:
        lost = ((np.abs(doubles) < TINY) | np.isinf(doubles)) & (doubles != array)
        if lost.any():
            first = int(np.argmax(lost))
            raise ValueError(f"{element(first)} is {array.flat[first]!s}, beyond a double's range")
    return doubles


def nonnegative_array(data: ArrayLike, name: str, element: Callable[[int], str]) -> Floats:
    """As real_array, and every number finite and nonnegative."""
    doubles = real_array(data, name, element)
    if doubles.size and not (doubles.min() >= 0 and doubles.max() < np.inf):
        first = int(np.argmin((doubles >= 0) & (doubles < np.inf)))
        value = doubles.flat[first]
        fault = "NaN" if np.isnan(value) else "negative" if value < 0 else "infinite"
        raise ValueError(
            f"{element(first)} is {fault} ({value}); {name} must be finite and nonnegative"
        )
    return doubles


def vector(data: ArrayLike, n: int, name: str, *, positive: bool = False) -> Floats:
    """A finite real vector of length n; it may share memory with data."""
    doubles = real_array(data, name, lambda k: f"{name}[{k}]")
    if doubles.shape != (n,):
        raise ValueError(f"{name} must have length {n}, but its shape is {doubles.shape}")
    valid = np.isfinite(doubles) & (doubles > 0) if positive else np.isfinite(doubles)
    if np.count_nonzero(valid) < n:
        first = int(np.argmin(valid))
        needed = "positive and finite" if positive else "finite"
        raise ValueError(f"{name}[{first}] is {doubles[first]}; {name} must be {needed}")
    return doubles
