"""Reductions over vectors and their blocks. NumPy's cost too much to start on short ones."""

from libc.math cimport INFINITY, fabs, log, sqrt
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from common cimport offset_t
from scaled cimport vectorised

cdef double LN2 = 0.6931471805599453


cdef inline (double, double) span_of(const double* v, Py_ssize_t count) noexcept nogil:
    cdef double[4] low, high
    cdef Py_ssize_t i, lane
    for lane in range(4):
        low[lane] = high[lane] = v[0]
    for i in range(count // 4):
        for lane in range(4):
            low[lane] = min(low[lane], v[4 * i + lane])
            high[lane] = max(high[lane], v[4 * i + lane])
    for i in range(count - count % 4, count):
        low[0], high[0] = min(low[0], v[i]), max(high[0], v[i])
    return min(low[0], low[1], low[2], low[3]), max(high[0], high[1], high[2], high[3])


cdef inline double sum_of(const double* v, Py_ssize_t count) noexcept nogil:
    cdef double a = 0, b = 0, c = 0, d = 0
    cdef Py_ssize_t i
    for i in range(count // 4):
        a, b, c, d = a + v[4 * i], b + v[4 * i + 1], c + v[4 * i + 2], d + v[4 * i + 3]
    for i in range(count - count % 4, count):
        a += v[i]
    return (a + b) + (c + d)


def span(const double[::1] v):
    """The least and the greatest of a nonempty v that holds no NaN, in one pass."""
    cdef double low, high
    with nogil:
        low, high = span_of(&v[0], v.shape[0])
    return low, high


def extremes(
    const offset_t[::1] bounds, const double[::1] v, double[::1] least, double[::1] greatest
):
    """The span of each block."""
    cdef Py_ssize_t block
    with nogil:
        for block in range(least.shape[0]):
            least[block], greatest[block] = span_of(
                &v[bounds[block]], bounds[block + 1] - bounds[block]
            )


def gaps(const offset_t[::1] bounds, const double[::1] ratios, double[:, ::1] out):
    """The rows of out get each block's least ratio, its greatest, and the log of their quotient.

    Returns the span of all the ratios.
    """
    cdef Py_ssize_t block
    cdef double low, high, least = INFINITY, greatest = 0
    with nogil:
        for block in range(out.shape[1]):
            low, high = span_of(&ratios[bounds[block]], bounds[block + 1] - bounds[block])
            out[0, block], out[1, block], out[2, block] = low, high, log(high / low)
            least, greatest = min(least, low), max(greatest, high)
    return least, greatest


def keep_best(const double[:, ::1] new, double[:, ::1] best):
    """Tighten each block's best least ratio, greatest ratio and gap, which are the first rows.

    The fourth counts the steps since the gap fell.
    """
    cdef Py_ssize_t block
    with nogil:
        for block in range(new.shape[1]):
            best[3, block] = 0 if new[2, block] < best[2, block] else best[3, block] + 1
            best[0, block] = max(best[0, block], new[0, block])
            best[1, block] = min(best[1, block], new[1, block])
            best[2, block] = min(best[2, block], new[2, block])


cdef vectorised fast_logs(const double* v, double over, double* out, Py_ssize_t count) noexcept nogil:
    """log(v / over), to a relative 1e-9. The C library's log takes five times as long."""
    cdef Py_ssize_t i
    cdef uint64_t bits, field
    cdef double value, power, s, square
    for i in range(count):
        # value = 2^power times a number between 1 / sqrt(2) and sqrt(2).
        value = v[i] / over
        memcpy(&bits, &value, 8)
        field = (bits + 0x00095F619980C433ULL) >> 52
        bits -= (field - 1023) << 52
        field |= 0x4330000000000000ULL
        memcpy(&value, &bits, 8)
        memcpy(&power, &field, 8)
        s = (value - 1) / (value + 1)
        square = s * s
        s *= 2 + square * (2 / 3.0 + square * (2 / 5.0 + square * (2 / 7.0 + square * (2 / 9.0))))
        out[i] = s + LN2 * (power - (4503599627370496.0 + 1023))


def log_ratios(
    const offset_t[::1] bounds, const double[::1] ratios, const double[:, ::1] table, double[::1] out
):
    """The logarithms of the ratios over the middle of their block's range. table is as from gaps."""
    cdef Py_ssize_t block
    cdef offset_t start
    cdef double middle
    with nogil:
        for block in range(bounds.shape[0] - 1):
            start, middle = bounds[block], table[0, block] * sqrt(table[1, block] / table[0, block])
            fast_logs(&ratios[start], middle, &out[start], bounds[block + 1] - start)


cdef vectorised fast_steps(
    const double* x, const double* step, double* out, Py_ssize_t count, Py_ssize_t* long_steps
) noexcept nogil:
    cdef Py_ssize_t i, found = 0
    cdef uint64_t bits
    cdef double shifted, rest, power, square
    for i in range(count):
        found += not fabs(step[i]) < 100
        # Adding 1.5 * 2^52 rounds to a whole number, which is then in the lowest bits.
        shifted = step[i] * (1 / LN2) + 6755399441055744.0
        rest = step[i] - LN2 * (shifted - 6755399441055744.0)
        memcpy(&bits, &shifted, 8)
        bits = (bits + 1023) << 52
        memcpy(&power, &bits, 8)
        square = rest * rest
        rest *= 1 + square * (1 / 60.0)
        out[i] = power * (x[i] + x[i] * (rest / (1 + 0.1 * square - 0.5 * rest)))
    long_steps[0] = found


def nudge(const double[::1] x, const double[::1] step, double[::1] out):
    """out = x exp(step), by a Pade approximant. False if some step is too long for a double."""
    cdef Py_ssize_t long_steps
    with nogil:
        fast_steps(&x[0], &step[0], &out[0], x.shape[0], &long_steps)
    return long_steps == 0


cdef vectorised count_positive(const double* v, Py_ssize_t count, Py_ssize_t* out) noexcept nogil:
    cdef Py_ssize_t i, found = 0
    for i in range(count):
        found += (v[i] > 0) & (v[i] < INFINITY)
    out[0] = found


def is_positive(const double[::1] v):
    """Whether every entry is positive and finite."""
    cdef Py_ssize_t found
    with nogil:
        count_positive(&v[0], v.shape[0], &found)
    return found == v.shape[0]


def centre(const offset_t[::1] bounds, const double[::1] v, double factor, double[::1] out):
    """out is factor times v less its mean over each block."""
    cdef Py_ssize_t block
    cdef offset_t i
    cdef double mean
    with nogil:
        for block in range(bounds.shape[0] - 1):
            mean = sum_of(&v[bounds[block]], bounds[block + 1] - bounds[block])
            mean /= bounds[block + 1] - bounds[block]
            for i in range(bounds[block], bounds[block + 1]):
                out[i] = factor * (v[i] - mean)
