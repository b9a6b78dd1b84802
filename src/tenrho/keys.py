"""Finding the nodes and edges that a user names."""

import reprlib
from collections.abc import Collection, Hashable, Iterable, Mapping
from itertools import repeat
from typing import Any

import numpy as np

from tenrho.arrays import Mask, has_default_index
from tenrho.exceptions import warn


def listed_keys(keys: Any, name: str) -> list[Hashable]:
    """The labels or ids in the argument called name, as a list."""
    if isinstance(keys, str | bytes) or not isinstance(keys, Iterable):
        raise TypeError(f"{name} must be a list, not {reprlib.repr(keys)}; put it in brackets")
    listed = list(keys.tolist() if hasattr(keys, "tolist") else keys)
    if listed and set(map(type, listed)) <= {bool, np.bool_}:
        raise TypeError(f"{name} must list names, not truth values")
    try:
        set(listed)
    except TypeError as error:
        raise TypeError(f"{name} must list hashable names: {error}") from None
    return listed


def among(labels: Collection[Hashable], keys: Iterable[Hashable]) -> Mask:
    """Which of the labels are among the keys."""
    return np.fromiter(map(set(keys).__contains__, labels), np.bool_, len(labels))


def chosen(labels: Any, keys: list[Hashable], noun: str) -> Mask:
    """Which of some distinct labels the keys name. A key that is no label is refused."""
    if not keys:
        return np.zeros(len(labels), np.bool_)
    listed = labels.tolist() if isinstance(labels, np.ndarray) else labels
    mask = among(listed, keys)
    if np.count_nonzero(mask) < len(set(keys)):
        unknown = keys[among(keys, listed).argmin()]
        raise ValueError(f"there is no {noun} {reprlib.repr(unknown)}")
    return mask


def by_key(data: Any, wanted: list[Hashable], name: str, noun: str) -> Any:
    """The values of a dict or a pandas Series, in the order of the wanted edges or entries.

    It must have a value for each of them and for no other. A Counter gives 0 for those it lacks.
    """
    keys = list(data) if isinstance(data, Mapping) else data.index.tolist()
    values = list(data.values()) if isinstance(data, Mapping) else data.to_numpy()
    if keys == wanted:
        return values
    known = among(keys, wanted)
    if not isinstance(data, Mapping) and has_default_index(data.index):
        if not known.all() or len(keys) != len(wanted):
            return values
        warn(
            f"{name} has pandas' default index, and is aligned by it; to take "
            f"it in its own order, pass {name}.to_numpy()"
        )
    if not known.all():
        raise ValueError(f"{name} has a value for {keys[known.argmin()]!r}, which is no {noun}")
    if hasattr(data, "__missing__"):
        return list(map(data.__getitem__, wanted))
    place = dict(zip(keys, range(len(keys)), strict=True))
    if len(place) < len(keys):
        repeated = next(key for position, key in enumerate(keys) if place[key] != position)
        raise ValueError(f"{name} has more than one value for the {noun} {repeated!r}")
    places = np.fromiter(map(place.get, wanted, repeat(-1)), np.int64, len(wanted))
    if len(keys) < len(wanted):
        raise ValueError(f"{name} has no value for the {noun} {wanted[places.argmin()]!r}")
    return (
        values[places] if isinstance(values, np.ndarray) else [values[k] for k in places.tolist()]
    )
