"""A distributed tensor from a Dask dataframe, or from Dask arrays."""

import math
from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any

import numpy as np

from tenrho.distributed.chunk import Chunk
from tenrho.distributed.columns import Columns
from tenrho.distributed.tensor import DistributedTensor, checked_chunk, load_checked
from tenrho.float_mode import exact_floats
from tenrho.tensor.coordinates import check_order, dimension


@exact_floats()
def from_dataframe(
    ddf: Any, indices: Sequence[Hashable], value: Hashable | None = None, n: int | None = None
) -> DistributedTensor:
    """The tensor with an entry for each row of a Dask dataframe.

    The workers compute and check each partition, and keep it as one chunk. At order m, a chunk
    takes at most 4m + 16 bytes for each entry.

    Parameters
    ----------
    ddf
        The entries, in any order. Entries with the same indices are added together.
    indices
        The names of the m columns of 0-based indices, in the order of the tensor's axes.
    value
        The column of finite nonnegative values. Without one, every value is 1.
    n
        The dimension, by default the greatest index plus 1.

    Returns
    -------
    DistributedTensor
        The tensor, whose entries stay on the workers.

    Examples
    --------
    >>> import dask.dataframe as dd
    >>> from tenrho.distributed import from_dataframe
    >>> ddf = dd.from_dict({"i": [0, 1], "j": [1, 0], "k": [1, 0], "v": [4, 1]}, npartitions=2)
    >>> from_dataframe(ddf, ["i", "j", "k"], "v").apply([1, 2])
    array([16.,  1.])
    """
    import dask.dataframe as dd

    if not isinstance(ddf, dd.DataFrame):
        raise TypeError(f"ddf must be a Dask dataframe, not {type(ddf).__name__}")
    columns = Columns.of(indices, value)
    columns.check(list(ddf.columns), "the dataframe")
    size = None if n is None else dimension(n)
    frames = ddf[columns.used]
    pieces = list(enumerate(frames.to_delayed()))
    store, size = load_checked(partial(_frame_chunk, columns, size), pieces, size)
    recipe = partial(from_dataframe, frames, columns.indices, value, n)
    return DistributedTensor(store, len(columns.indices), size, recipe)


def _frame_chunk(columns: Columns, n: int | None, number: int, frame: Any) -> Chunk:
    return columns.chunk(lambda name: _array(frame[name]), n, f"partition {number}").canonical()


def _array(column: Any) -> Any:
    """Nullable numbers as numbers, with NaN for a gap. pandas before 2.2 would give objects."""
    dtype = getattr(column.dtype, "numpy_dtype", None)
    if dtype is None or dtype.kind not in "iuf":
        return column.to_numpy()
    return column.to_numpy(float, na_value=math.nan) if column.hasnans else column.to_numpy(dtype)


@exact_floats()
def from_arrays(coords: Any, values: Any = None, n: int | None = None) -> DistributedTensor:
    """Build a tensor from Dask arrays, as Tensor(coords, values, n) does from NumPy arrays.

    The workers compute and check each block of entries, and keep it as a chunk. Small blocks are
    joined. At order m, a chunk takes at most 4m + 16 bytes for each entry.

    Parameters
    ----------
    coords
        0-based indices, of shape (m, nnz). Entries with the same indices are added together.
    values
        A finite, nonnegative number for each entry, in blocks of any size. The default is 1.
    n
        The dimension, by default the greatest index plus 1.

    Returns
    -------
    DistributedTensor
        The tensor, whose entries stay on the workers.

    Examples
    --------
    >>> import dask.array as da
    >>> from tenrho.distributed import from_arrays
    >>> coords = da.from_array([[0, 1], [1, 0], [1, 0]], chunks=(3, 1))
    >>> from_arrays(coords, da.from_array([4, 1]))
    DistributedTensor(order=3, n=2, nnz=2, chunks=2)
    """
    size = None if n is None else dimension(n)
    table = _sized(coords)
    if table.ndim != 2:
        raise ValueError(f"coords must have shape (order, nnz), not {table.shape}")
    order, nnz = table.shape
    given = None if values is None else _sized(values)
    if given is not None and given.shape != (nnz,):
        hint = "; transpose coords?" if given.shape == (order,) else ""
        raise ValueError(
            f"coords of shape (order, nnz) = {table.shape} need {nnz} values, "
            f"but values has shape {given.shape}{hint}"
        )
    check_order(order)
    pieces: list[tuple[Any, ...]] = []
    lengths = table.chunks[1] if nnz else ()
    if nnz:
        blocks = table.rechunk((order, lengths)).to_delayed().ravel()
        weights = [None] * len(blocks) if given is None else given.rechunk((lengths,)).to_delayed()
        firsts = np.cumsum([0, *lengths]).tolist()
        pieces = [
            (block, weights[k], size, f"partition {k}", firsts[k]) for k, block in enumerate(blocks)
        ]
    store, size = load_checked(checked_chunk, pieces, size, lengths)
    recipe = partial(from_arrays, table, given, n)
    return DistributedTensor(store, order, size, recipe)


def _sized(data: Any) -> Any:
    """data as a Dask array whose blocks have known sizes."""
    import dask.array as da

    array = da.asanyarray(data)
    return array.copy().compute_chunk_sizes() if math.isnan(array.size) else array
