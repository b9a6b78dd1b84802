"""The Tensor of an array that a binary file holds."""

from typing import Any

from tenrho.interop.entries import array_entries
from tenrho.io.assemble.entries import shape_for, shaped
from tenrho.io.errors import Place
from tenrho.io.streams.source import Source
from tenrho.tensor import Tensor


def tensor_of_array(array: Any, source: Source) -> Tensor:
    """A dense or a SciPy sparse array, as it stands."""
    place, context = Place(source.name), source.context
    if array.dtype.kind not in "biuf":
        found = "is complex" if array.dtype.kind == "c" else f"is of type {array.dtype.name}"
        raise place.error(f"the array {found}, and must hold real numbers")
    if array.ndim < 2:
        raise place.error(f"the array has the shape {array.shape}, and needs two or more axes")
    shape = shape_for(array.shape, context, place)
    entries = array_entries(array)
    assert entries
    return shaped(entries.coords, entries.values, shape, context)
