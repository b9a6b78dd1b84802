"""A dot product in eight lanes, whose order of summation is the same on every machine."""

from cython cimport floating

cdef enum:
    LANES = 8


cdef inline double tile_dot(const double* a, const floating* b, Py_ssize_t count) noexcept nogil:
    cdef double[LANES] sums
    cdef Py_ssize_t i, lane
    for lane in range(LANES):
        sums[lane] = 0
    for i in range(count // LANES):
        for lane in range(LANES):
            sums[lane] += a[LANES * i + lane] * b[LANES * i + lane]
    for i in range(count - count % LANES, count):
        sums[0] += a[i] * b[i]
    return ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7]))
