"""The labels of a tensor whose modes run over different things, such as nodes and layers."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from tenrho.arrays import Mask
from tenrho.keys import among, chosen, listed_keys
from tenrho.tensor.coordinates import distinct_labels
from tenrho.tensor.layout import Entries


class Modes(NamedTuple):
    labels: tuple[tuple[Hashable, ...], ...]
    #: A title for each mode, such as the name of the column that it came from.
    names: tuple[Hashable, ...] | None = None

    @property
    def is_multiplex(self) -> bool:
        """Whether the modes are (nodes, nodes, layers)."""
        return len(self.labels) == 3 and self.labels[0] == self.labels[1]


def checked_modes(
    labels: Iterable[Iterable[Hashable]], names: Iterable[Hashable] | None, shape: tuple[int, ...]
) -> Modes:
    listed = tuple(distinct_labels(mode, f"labels[{k}]") for k, mode in enumerate(labels))
    if (counts := tuple(map(len, listed))) != shape:
        raise ValueError(f"the modes have {counts} labels, but the shape is {shape}")
    titles = None if names is None else tuple(names)
    if titles is not None and len(titles) != len(shape):
        raise ValueError(f"there are {len(titles)} names for {len(shape)} modes")
    return Modes(listed, titles)


def kept_entries(entries: Entries, kept: Mask) -> Entries:
    """The marked entries, in the same rows."""
    places = np.flatnonzero(kept)
    indptr = np.searchsorted(places, entries.indptr).astype(np.int64)
    return Entries(indptr, entries.tails.take(places, axis=0), entries.values[places])


def without_in_modes(
    entries: Entries, shape: tuple[int, ...], modes: Modes | None, removed: Any
) -> tuple[Entries, Modes]:
    """Tensor.without, for a tensor that is not square. Without modes, the labels are indices."""
    if modes is None and not isinstance(removed, Mapping):
        raise TypeError(
            f"the shape {shape} is not square, so say which mode loses each index, as in "
            "T.without({0: [3, 4]})"
        )
    modes = modes or Modes(tuple(tuple(range(side)) for side in shape))
    kept = [~gone for gone in _removed_in_modes(modes, removed)]
    if empty := [mode for mode, mask in enumerate(kept) if not mask.any()]:
        raise ValueError(f"this removes all of mode {empty[0]}, which needs at least one index")
    stays = np.repeat(kept[0], np.diff(entries.indptr))
    for mask, column in zip(kept[1:], entries.tails.T, strict=True):
        stays &= mask[column]
    indptr, tails, values = kept_entries(entries, stays)
    for mask, column in zip(kept[1:], tails.T, strict=True):
        column[:] = (np.cumsum(mask) - 1)[column]
    labels = tuple(map(tuple, map(compress, modes.labels, kept)))
    return Entries(indptr[np.append(kept[0], True)], tails, values), modes._replace(labels=labels)


def _removed_in_modes(modes: Modes, removed: Any) -> list[Mask]:
    """For each mode, which of its labels the user removes."""
    if isinstance(removed, Mapping):
        position: dict[Hashable, int] = {mode: mode for mode in range(len(modes.labels))}
        position = {name: mode for mode, name in enumerate(modes.names or ())} | position
        masks = [np.zeros(len(labels), np.bool_) for labels in modes.labels]
        for name, keys in removed.items():
            if name not in position:
                raise ValueError(f"there is no mode {name!r}; the modes are {list(position)}")
            mode = position[name]
            listed = listed_keys(keys, f"nodes[{name!r}]")
            masks[mode] |= chosen(modes.labels[mode], listed, f"mode-{mode} label")
        return masks
    keys = listed_keys(removed, "nodes")
    chosen(set().union(*modes.labels), keys, "node or other label")
    masks = [among(labels, keys) for labels in modes.labels]
    if modes.is_multiplex:
        masks[2] &= ~among(modes.labels[2], modes.labels[0])
    return masks
