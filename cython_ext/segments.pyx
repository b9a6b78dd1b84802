"""Reductions over consecutive blocks. NumPy's reduceat is slow when the blocks are short."""

from common cimport offset_t


def extremes(
    const offset_t[::1] bounds, const double[::1] v, double[::1] least, double[::1] greatest
):
    cdef Py_ssize_t block
    cdef offset_t i
    cdef double low, high
    with nogil:
        for block in range(least.shape[0]):
            low = high = v[bounds[block]]
            for i in range(bounds[block] + 1, bounds[block + 1]):
                low, high = min(low, v[i]), max(high, v[i])
            least[block], greatest[block] = low, high


def centre(const offset_t[::1] bounds, const double[::1] v, double[::1] out):
    """out is v less its mean over each block."""
    cdef Py_ssize_t block
    cdef offset_t i
    cdef double mean
    with nogil:
        for block in range(bounds.shape[0] - 1):
            mean = 0
            for i in range(bounds[block], bounds[block + 1]):
                mean += v[i]
            mean /= bounds[block + 1] - bounds[block]
            for i in range(bounds[block], bounds[block + 1]):
                out[i] = v[i] - mean
