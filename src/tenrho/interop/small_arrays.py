"""The shortest way in, for the small solver: a small array as a dense copy in doubles.

Whatever is large, unusual or wrong gives None. That leaves it to tensor_of, which has all the rules
and messages. The solver itself checks the signs of the entries.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csc_matrix, csr_array, csr_matrix

from tenrho._kernels.small.single import MOST_ARCS, MOST_INDICES, scatter
from tenrho.arrays import Floats, plain_array

#: What small_array takes. A subclass may mean something else by its entries, and is not taken.
ARRAY_TYPES = {np.ndarray, list, tuple, csr_array, csr_matrix, csc_array, csc_matrix}


def small_array(A: Any) -> Floats | None:
    """A C-contiguous copy, if A has equal sides and holds real numbers."""
    if type(A) in (list, tuple):
        if len(A) > MOST_INDICES:
            return None
        A = plain_array(A, "the tensor")
    shape = A.shape
    if len(shape) < 2 or shape.count(shape[0]) < len(shape) or not 0 < shape[0] <= MOST_INDICES:
        return None
    if not casts_safely(A.dtype):
        return None
    if type(A) is np.ndarray:
        return A.astype(np.float64, "C") if A.size <= MOST_ARCS else None
    if not (_is_plain_index(A.indptr) and _is_plain_index(A.indices) and A.data.ndim == 1):
        return None
    dense = np.zeros(shape)
    if not scatter(A.indptr, A.indices, A.data.astype(np.float64), dense):
        return None
    return dense if A.format == "csr" else dense.T.copy()


def casts_safely(dtype: np.dtype[Any]) -> bool:
    """Whether numbers of this type become doubles with at most one rounding, and no check."""
    return dtype.kind in "biuf" and dtype.itemsize <= 8


def _is_plain_index(array: NDArray[Any]) -> bool:
    flags = array.flags
    return array.dtype == np.int32 and array.ndim == 1 and flags.c_contiguous and flags.aligned
