# The ratios (T x^(m-1))_i / x_i^(m-1), with no more roundings than docs/internals/bounds.md counts.

from libc.math cimport INFINITY, ldexp
from libc.stdint cimport INT64_MIN, int64_t

from common cimport add_compensated, offset_t, power_of_two
from runs cimport RUN
from scaled cimport normalised
from workspace cimport Rows, Vector, Workspace

cdef enum:
    # Plain doubles are used while every term is within 2^-PLAIN_BITS and 2^PLAIN_BITS. The
    # quotient of two ratios is then a normal double too.
    PLAIN_BITS = 450
    # A ratio under 2^-SAFE_BITS is only known to be under it.
    SAFE_BITS = 1000


cdef inline double to_double(double mantissa, int64_t exponent) noexcept nogil:
    """The nearest double, which is 0 or inf out of range."""
    return ldexp(mantissa, <int>max(min(exponent, 4000), -4000)) if exponent else mantissa


cdef inline double plain_limit(const Rows* T) noexcept nogil:
    """The greatest entry that x or 1 / x may have in a plain product. 0 if there can be none."""
    cdef double least = 1, greatest = 1
    cdef int64_t low = 0, high = 0, bits
    cdef offset_t k
    for k in range(T.indptr[T.n]):
        least, greatest = min(least, T.values[k]), max(greatest, T.values[k])
    normalised(least, &low)
    normalised(greatest, &high)
    # One bit is kept for the proof, which moves x by less than a factor of 2.
    bits = <int>(PLAIN_BITS - max(high, 1 - low)) // <int>(2 * T.width) - 1
    return power_of_two(bits) if bits >= 0 else 0


cdef inline double total(const double* terms, offset_t start, offset_t stop) noexcept nogil:
    """The sum in runs, which are added with compensation."""
    cdef double run, result = 0, error = 0
    cdef offset_t k
    if stop - start <= RUN:
        for k in range(start, stop):
            result += terms[k]
        return result
    while start < stop:
        run = 0
        for k in range(start, min(start + RUN, stop)):
            run += terms[k]
        add_compensated(&result, &error, run)
        start += RUN
    return result + error


cdef inline void plain_ratios(Workspace* w, const Rows* T, const double* x) noexcept nogil:
    cdef Py_ssize_t i, j, width = T.width
    cdef offset_t k
    cdef double term, power
    if width == 1:
        for k in range(T.indptr[T.n]):
            w.terms[k] = T.values[k] * x[T.tails[k]]
    else:
        for k in range(T.indptr[T.n]):
            term = T.values[k]
            for j in range(k * width, (k + 1) * width):
                term *= x[T.tails[j]]
            w.terms[k] = term
    for i in range(T.n):
        power = x[i]
        for j in range(1, width):
            power *= x[i]
        w.row_sums[i] = total(w.terms, T.indptr[i], T.indptr[i + 1])
        w.ratios.mantissa[i], w.ratios.exponent[i] = w.row_sums[i] / power, 0


cdef inline void wide_ratios(Workspace* w, const Rows* T, const Vector* x) noexcept nogil:
    """The terms of each row are left scaled by one power of two, and so is its sum."""
    cdef Py_ssize_t i, j, width = T.width
    cdef offset_t k
    cdef double term, power
    cdef int64_t exponent, top
    for i in range(T.n):
        top = INT64_MIN if T.indptr[i] < T.indptr[i + 1] else 0
        for k in range(T.indptr[i], T.indptr[i + 1]):
            exponent = 0
            term = normalised(T.values[k], &exponent)
            for j in range(k * width, (k + 1) * width):
                exponent += x.exponent[T.tails[j]]
                term = normalised(term * x.mantissa[T.tails[j]], &exponent)
            w.terms[k], w.term_exponents[k], top = term, exponent, max(top, exponent)
        for k in range(T.indptr[i], T.indptr[i + 1]):
            w.terms[k] *= power_of_two(w.term_exponents[k] - top)
        power, exponent = 1, width * x.exponent[i]
        for j in range(width):
            power = normalised(power * x.mantissa[i], &exponent)
        w.row_sums[i] = total(w.terms, T.indptr[i], T.indptr[i + 1])
        w.ratios.mantissa[i], w.ratios.exponent[i] = w.row_sums[i] / power, top - exponent


cdef inline void measure(
    Workspace* w, const Rows* T, const Vector* x, Py_ssize_t ignored
) noexcept nogil:
    """Set the terms, the row sums and the ratios at x, and the range of the ratios.

    The range leaves out the ignored row, unless that is -1.
    """
    cdef double ratio, least = INFINITY, greatest = 0, safe = power_of_two(-SAFE_BITS)
    cdef Py_ssize_t i
    if x.wide:
        wide_ratios(w, T, x)
    else:
        plain_ratios(w, T, x.mantissa)
    for i in range(T.n):
        if i != ignored:
            ratio = to_double(w.ratios.mantissa[i], w.ratios.exponent[i])
            least, greatest = min(least, ratio), max(greatest, ratio)
    w.measured.least = least if least >= safe else 0
    w.measured.greatest = max(greatest, safe) if T.indptr[T.n] else 0
    w.trace.products += 1
