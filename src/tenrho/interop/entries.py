"""The entries of other libraries' arrays, without importing those libraries."""

import sys
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from tenrho.arrays import plain_array, real_array, without_repeated_truths
from tenrho.interop import data_arrays, frames
from tenrho.interop.loaded import is_instance
from tenrho.tensor.coordinates import check_order, dimension


class ArrayEntries(NamedTuple):
    """What a Tensor is built from. Neither the indices nor the values have been checked."""

    coords: NDArray[Any]
    values: NDArray[Any]
    shape: tuple[int, ...]
    nodes: Sequence[Hashable] | None = None


def array_entries(A: Any) -> ArrayEntries | None:
    """The entries of an array or of a table that is a matrix, and None for anything else."""
    if data_arrays.is_data_array(A):
        return _from_data_array(A)
    nodes = None
    if frames.is_table(A):
        if (frame := frames.numeric_frame(A)) is None:
            return None
        A, nodes = frames.aligned_matrix(frame)
    if is_instance(A, "sparse", "SparseArray"):
        entries = _from_pydata
    elif scipy.sparse.issparse(A):
        entries = _from_scipy
    elif is_instance(A, "pyttb", "sptensor", "tensor"):
        entries = _from_pyttb
    elif is_instance(A, "torch", "Tensor"):
        entries = _from_torch
    elif isinstance(A, list | tuple) or hasattr(A, "__array__"):
        A, entries = plain_array(A, "the tensor"), _from_dense
    else:
        return None
    check_order(len(A.shape))
    shape = tuple(map(dimension, A.shape))
    return ArrayEntries(*entries(A), shape, nodes)


def _from_data_array(A: Any) -> ArrayEntries | None:
    """The entries of the array that it wraps, which may be sparse, aligned by its coordinates."""
    entries = array_entries(A.data)
    if entries is None or (found := data_arrays.alignment(A)) is None:
        return entries
    axes = zip(found.places, entries.coords, strict=True)
    coords = np.stack([np.take(places, indices) for places, indices in axes])
    return ArrayEntries(coords, entries.values, (len(found.nodes),) * A.ndim, found.nodes)


def _from_pydata(A: Any, /) -> tuple[Any, Any]:
    if A.fill_value != 0:
        raise ValueError(f"fill_value must be 0, not {A.fill_value}")
    # sparse's own conversions linearise the indices, and trust the arrays in compiled code.
    if is_instance(A, "sparse", "DOK"):
        coords = np.array(list(A.data), dtype=np.int64).reshape(-1, A.ndim).T
        return coords, np.array(list(A.data.values()), dtype=A.dtype)
    if not is_instance(A, "sparse", "GCXS"):
        return without_repeated_truths(A.coords, A.data)
    leading = list(A.compressed_axes)
    trailing = [axis for axis in range(A.ndim) if axis not in leading]
    coords = np.empty((A.ndim, len(A.indices)), np.int64)
    for axes, flat in (leading, _expand(A.indptr, len(A.indices))), (trailing, A.indices):
        coords[axes] = _digits(flat, [A.shape[axis] for axis in axes])
    return without_repeated_truths(coords, A.data)


def _from_scipy(A: Any) -> tuple[Any, Any]:
    if A.format in ("csr", "csc"):
        coords = np.stack([_expand(A.indptr, len(A.indices)), A.indices])
        return without_repeated_truths(coords if A.format == "csr" else coords[::-1], A.data)
    A = A.tocoo()
    return without_repeated_truths(np.stack(A.coords), A.data)


def _expand(indptr: Any, nnz: int) -> Any:
    """The row of each entry of a compressed matrix."""
    lengths = np.diff(indptr.astype(np.int64))
    if indptr[0] != 0 or indptr[-1] != nnz or lengths.min(initial=0) < 0:
        raise ValueError(f"indptr must rise from 0 to the number of entries, {nnz}")
    return np.repeat(
        np.arange(len(lengths), dtype=np.int32 if len(lengths) < 2**31 else None), lengths
    )


def _digits(flat: Any, sides: list[int]) -> list[Any]:
    """Linear indices as coordinates. One that is out of range stays so, in the first."""
    digits = [flat.astype(np.int64)]
    for side in reversed(sides[1:]):
        digits[:1] = np.divmod(digits[0], side)
    return digits


def _from_pyttb(A: Any) -> tuple[Any, Any]:
    if not hasattr(A, "subs"):
        return _from_dense(A.data)
    return without_repeated_truths(A.subs.reshape(-1, len(A.shape)).T, A.vals.ravel())


def _from_torch(A: Any) -> tuple[Any, Any]:
    torch = sys.modules["torch"]
    A = A.detach().cpu()
    if A.is_floating_point():
        A = A.double()  # NumPy has no bfloat16
    if A.layout == torch.strided:
        return _from_dense(A.resolve_conj().numpy())
    A = A.to_sparse_coo()
    # coalesce() would add duplicates in the tensor's own type, which can wrap round.
    coords, values = A._indices().numpy(), A._values().resolve_conj().numpy()
    if values.ndim > 1:
        stored, *dense = np.nonzero(values)
        coords, values = np.vstack([coords[:, stored], *dense]), values[stored, *dense]
    return without_repeated_truths(coords, values)


def _from_dense(array: Any, /) -> tuple[Any, Any]:
    if array.dtype.kind not in "biuf":

        def entry(k: int) -> str:
            return f"the entry at {tuple(map(int, np.unravel_index(k, array.shape)))}"

        array = real_array(array, "the tensor", entry)
    coords = np.nonzero(array)
    return np.stack(coords), array[coords]
