"""The coordinates of an xarray DataArray, which say what each index along an axis stands for."""

from collections.abc import Hashable
from typing import Any, NamedTuple

from tenrho.arrays import missing_among
from tenrho.exceptions import warn
from tenrho.interop.loaded import is_instance


class Alignment(NamedTuple):
    """The labels of all axes together, and for each axis the position in them of its own."""

    nodes: list[Hashable]
    places: list[list[int]]


def is_data_array(A: object) -> bool:
    return is_instance(A, "xarray", "DataArray")


def axis_labels(A: Any) -> list[list[Hashable] | None]:
    """The coordinates along each axis, or None for an axis that has none."""
    return [A.get_index(axis).tolist() if axis in A.coords else None for axis in A.dims]


def alignment(A: Any) -> Alignment | None:
    """How to put each label at one index on every axis. None if the axes go by position."""
    square, axes = len(set(A.shape)) == 1, axis_labels(A)
    labelled = [labels for labels in axes if labels is not None]
    if all(labels == list(range(len(labels))) for labels in labelled):
        return None
    if not square and (len(labelled) < len(axes) or not _share_labels(labelled)):
        return None
    first, agree = labelled[0], all(labels == labelled[0] for labels in labelled)
    for name, labels in zip(A.dims, axes, strict=True):
        if labels is not None and missing_among(labels):
            raise ValueError(f"the axis {name!r} has a missing label; drop it first")
        if labels is not None and len(set(labels)) < len(labels):
            if not agree:
                raise ValueError(f"the axis {name!r} repeats a label, so it cannot be aligned")
            warn(f"the axis {name!r} repeats a label, so the indices are labelled by position")
            return None
    if not _share_labels(labelled):
        warn(
            f"the axes {A.dims} of this square array do not all share labels, so they are matched "
            "by position; pass array.data to say so, or reindex each to the union of the labels"
        )
        return None
    if len(labelled) < len(axes) and not agree:
        raise ValueError(
            f"the axis {A.dims[axes.index(None)]!r} has no coordinates, and those of the other "
            "axes differ, so it cannot be aligned; give it some with assign_coords"
        )
    number: dict[Hashable, int] = {}
    places = [[number.setdefault(label, len(number)) for label in axis or first] for axis in axes]
    return Alignment(list(number), places)


def _share_labels(axes: list[list[Hashable]]) -> bool:
    """Whether each axis has a label that another has too, as axes over one set of nodes do."""
    sets = list(map(set, axes))
    return len(sets) == 1 or all(
        any(other is not own and not own.isdisjoint(other) for other in sets) for own in sets
    )
