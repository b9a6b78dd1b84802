"""Sums over the entries that hold each index in their tail: the transposed Jacobian.

The numbers may have any range. form_gradient.pyx is the fast way for moderate ones.
"""

from libc.stdint cimport int64_t

from common cimport add_compensated, index_t, offset_t, power_of_two
from scaled cimport normalised


def wide_sums(
    const offset_t[::1] indptr,
    const index_t[:, ::1] tails,
    const double[::1] values,
    const double[::1] h,
    const int64_t[::1] h_exponent,
    const double[::1] x,
    const int64_t[::1] x_exponent,
    double[:, ::1] sums,
    int64_t[::1] top,
):
    """x times the gradient, for positive h and x whose mantissas are in [0.5, 1).

    sums, of shape (n, 2), and top are zero at first. The result is sums.sum(axis=1) * 2^top.
    """
    cdef Py_ssize_t row, j
    cdef offset_t k
    cdef index_t index
    cdef int64_t exponent
    cdef double term, scale
    with nogil:
        for row in range(h.shape[0]):
            for k in range(indptr[row], indptr[row + 1]):
                exponent = h_exponent[row]
                term = h[row] * normalised(values[k], &exponent)
                for j in range(tails.shape[1]):
                    term *= x[tails[k, j]]
                    exponent += x_exponent[tails[k, j]]
                term = normalised(term, &exponent)
                for j in range(tails.shape[1]):
                    index = tails[k, j]
                    if sums[index, 0] == 0:
                        top[index] = exponent
                    elif exponent > top[index]:
                        scale = power_of_two(top[index] - exponent)
                        sums[index, 0] *= scale
                        sums[index, 1] *= scale
                        top[index] = exponent
                    scale = power_of_two(exponent - top[index])
                    add_compensated(&sums[index, 0], &sums[index, 1], term * scale)
