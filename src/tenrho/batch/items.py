"""The gate of the batch: a stack or a sequence of items, checked and copied into flat arrays."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import Floats, Indices, Mask, Offsets, nonnegative_array, plain_array, real_array
from tenrho.interop.small_arrays import casts_safely
from tenrho.interop.tensors import operator_of, tensor_of
from tenrho.protocol import TensorBase
from tenrho.threads import thread_count

_NO_ENTRIES = np.empty((0, 0))
# How every input gate ends its refusal of a NaN, or of a negative or infinite entry.
_INVALID_ENTRY = "must be finite and nonnegative"
_ONE_ITEM = "for a single matrix or tensor, call the function of the same name in tenrho"


class Items(NamedTuple):
    """Item k is entries[starts[k]:starts[k + 1]], or else it is in tensors and has no entries here.

    Its vector is to lie from places[k] to places[k + 1] in a flat array.
    """

    entries: Floats
    sides: Indices
    orders: Indices
    starts: Offsets
    places: Offsets
    #: The items that were not plain arrays, by their number.
    tensors: dict[int, TensorBase]
    invalid: Mask
    #: The side of every item, if they came as one array.
    common_side: int | None

    def item(self, k: int) -> Floats | TensorBase:
        return self.tensors[k] if k in self.tensors else self.array(k)

    def array(self, k: int) -> Floats:
        shape = (self.sides[k],) * self.orders[k]
        return self.entries[self.starts[k] : self.starts[k + 1]].reshape(shape)

    def indices(self, k: int) -> slice:
        return slice(self.places[k], self.places[k + 1])

    def threads(self) -> int:
        # An item takes some five Newton steps and a proof, and each reads its entries a few times.
        return min(thread_count(20 * len(self.entries)), len(self.sides))

    def vectors(self, flat: Floats) -> Any:
        """A flat array as one vector for each item: a stack if they came as one, else a tuple."""
        if self.common_side is not None:
            return flat.reshape(len(self.sides), self.common_side)
        cuts = self.places.tolist()
        return tuple(map(flat.__getitem__, map(slice, cuts, cuts[1:])))

    def matrices(self, flat: Floats) -> Any:
        """As vectors, for an array that is parallel to the entries of matrices."""
        if self.common_side is not None:
            return flat.reshape(len(self.sides), self.common_side, self.common_side)
        starts, sides = self.starts.tolist(), self.sides.tolist()
        return tuple(
            flat[start : start + n * n].reshape(n, n)
            for start, n in zip(starts, sides, strict=False)
        )


def items_of(many: Any, skip_invalid: bool, *, matrices: bool = False) -> Items:
    """With matrices, every item must have order 2, and each is made dense."""
    if not isinstance(skip_invalid, bool | np.bool_):
        raise TypeError(f"skip_invalid must be True or False, not {skip_invalid!r}")
    dimensions = getattr(many, "ndim", None)
    _check_collection(many)
    if dimensions in (0, 2):
        raise ValueError(
            f"many must have the shape (k, n, ..., n), not {np.shape(many)}; {_ONE_ITEM}"
        )
    # An array with coordinates is labelled or sparse, and is taken item by item.
    if (dimensions or 0) > 2 and hasattr(many, "__array__") and not hasattr(many, "coords"):
        items = _from_stack(plain_array(many, "many"), matrices)
    else:
        items = _from_sequence(list(many), skip_invalid, matrices)
        if (dimensions or 0) > 2 and len(set(items.sides.tolist())) == 1:
            items = items._replace(common_side=int(items.sides[0]))
    _check_entries(items, skip_invalid)
    return items


def _check_collection(many: object) -> None:
    if isinstance(many, str | bytes | Mapping) or not np.iterable(many):
        hint = "pass its values()" if isinstance(many, Mapping) else _ONE_ITEM
        raise TypeError(f"many must be an array or a sequence, not a {type(many).__name__}; {hint}")


def _from_stack(stack: NDArray[Any], matrices: bool) -> Items:
    count, n = stack.shape[:2]
    _check_shape(stack.shape[1:], "each item", matrices)
    if not casts_safely(stack.dtype):
        size = stack[:1].size
        stack = real_array(stack, "many", lambda j: _entry(j // size, j % size, stack.shape[1:]))
    numbers = np.arange(count + 1, dtype=np.int64)
    return Items(
        entries=stack.astype(np.float64, "C").ravel(),
        sides=np.full(count, n, np.int32),
        orders=np.full(count, stack.ndim - 1, np.int32),
        starts=numbers * n ** (stack.ndim - 1),
        places=numbers * n,
        tensors={},
        invalid=np.zeros(count, np.bool_),
        common_side=n,
    )


def _from_sequence(given: list[Any], skip_invalid: bool, matrices: bool) -> Items:
    arrays, tensors, invalid = given.copy(), {}, np.zeros(len(given), np.bool_)
    other_shapes: dict[int, tuple[int, ...]] = {}  # of the items that have no entries here
    for k, item in enumerate(given):
        if type(item) is np.ndarray and casts_safely(item.dtype):
            continue
        if isinstance(item, list | tuple | np.ndarray | float | int | np.number):
            arrays[k] = _array(item, k, matrices)
        elif (T := _tensor(item, k, skip_invalid, matrices)) is None:
            # The item's NaNs are to have its size.
            n = item.shape[0] if hasattr(item, "shape") else len(item)
            arrays[k] = np.full((n, n), np.nan) if matrices else _NO_ENTRIES
            other_shapes[k], invalid[k] = (n, n), True
        elif matrices:
            arrays[k] = T._operator.majorization().toarray()
        else:
            arrays[k], tensors[k], other_shapes[k] = _NO_ENTRIES, T, (T.n,) * T.order
    shapes = [other_shapes.get(k, array.shape) for k, array in enumerate(arrays)]
    for shape in dict.fromkeys(shapes):
        _check_shape(shape, f"item {shapes.index(shape)}", matrices)
    sides = np.array([shape[0] for shape in shapes], np.int32)
    return Items(
        entries=np.concatenate([_NO_ENTRIES, *arrays], axis=None, dtype=np.float64),
        sides=sides,
        orders=np.array(list(map(len, shapes)), np.int32),
        starts=np.cumsum([0, *(array.size for array in arrays)], dtype=np.int64),
        places=np.append(0, sides.cumsum(dtype=np.int64)),
        tensors=tensors,
        invalid=invalid,
        common_side=None,
    )


def _array(item: Any, k: int, matrices: bool) -> Floats:
    array = plain_array(item, f"item {k}")
    _check_shape(array.shape, f"item {k}", matrices)
    return real_array(array, f"item {k}", lambda j: _entry(k, j, array.shape))


def _tensor(item: object, k: int, skip_invalid: bool, matrices: bool) -> TensorBase | None:
    """None if the item has an invalid entry, and is to be skipped."""
    try:
        T = tensor_of(item)
        operator_of(T)  # which refuses unequal sides
    except (TypeError, ValueError) as error:
        if skip_invalid and _INVALID_ENTRY in str(error):
            return None
        raise about_item(k, error) from None
    _check_shape((T.n,) * T.order, f"item {k}", matrices)
    return T


def about_item(k: int, error: TypeError | ValueError) -> Exception:
    """The same error, saying which item it is about."""
    return (TypeError if isinstance(error, TypeError) else ValueError)(f"item {k}: {error}")


def _check_shape(shape: tuple[int, ...], name: str, matrices: bool) -> None:
    if len(shape) < 2:
        raise ValueError(
            f"{name} has the shape {shape}, and so is no matrix or tensor; {_ONE_ITEM}"
        )
    if matrices and len(shape) > 2:
        raise ValueError(
            f"{name} has order {len(shape)}, but batch.sensitivity takes only matrices; "
            "tenrho.sensitivity takes a tensor"
        )
    if len(set(shape)) > 1 or not shape[0]:
        raise ValueError(f"{name} must be square and not empty, but has the shape {shape}")


def _entry(k: int, position: int, shape: tuple[int, ...]) -> str:
    return f"item {k}, at {tuple(map(int, np.unravel_index(position, shape)))},"


def _check_entries(items: Items, skip_invalid: bool) -> None:
    """Mark the items with an entry that is negative or not finite, or refuse the first."""
    entries = items.entries
    if not len(entries) or (entries.min() >= 0 and entries.max() < np.inf):
        return
    dense = items.starts[:-1] < items.starts[1:]
    valid = np.logical_and.reduceat((entries >= 0) & (entries < np.inf), items.starts[:-1][dense])
    items.invalid[dense] = ~valid
    if not skip_invalid:
        k = int(items.invalid.argmax())
        array = items.array(k)
        try:
            nonnegative_array(array, "the entries", lambda j: _entry(k, j, array.shape))
        except ValueError as error:
            raise ValueError(f"{error}. With skip_invalid=True, such an item gives NaN") from None
