# Proven bounds on each entry of the vector, and on its 1-norm error. See docs/internals/bounds.md.

from libc.stdint cimport int64_t

from product cimport measure, to_double
from steps cimport linearise
from walk cimport expected_times, place_of
from widening cimport ROUNDOFF, SUBNORMAL
from workspace cimport MAX_N, Answer, Range, Rows, Vector, Workspace


cdef inline bint enclose(
    Workspace* w, const Rows* T, double rise, Vector* z, Vector* y
) noexcept nogil:
    """Whether a multiple of the exact vector is proven to lie between z and y.

    They are x, lowered and raised in proportion to the time that the walk takes to reach the pin.
    That moves every ratio but the pin's by about the relative amount rise.
    """
    cdef double times[MAX_N]
    cdef double change
    cdef Py_ssize_t i, n = T.n, pin = w.walk.pin
    expected_times(&w.walk, n, 0, times)
    rise /= T.width
    for i in range(n):
        change = rise * times[place_of(i, pin)]
        if not change < 0.5:
            return False
        z.mantissa[i] = w.x.mantissa[i] - w.x.mantissa[i] * change
        y.mantissa[i] = w.x.mantissa[i] + w.x.mantissa[i] * change
        z.exponent[i] = y.exponent[i] = w.x.exponent[i]
    z.wide = y.wide = w.x.wide
    measure(w, T, z, pin)
    if not w.measured.least * (1 - w.margin) > w.answer.upper + 4 * SUBNORMAL:
        return False
    measure(w, T, y, pin)
    return w.measured.greatest * (1 + w.margin) + 4 * SUBNORMAL < w.answer.lower


cdef inline int64_t top_exponent(const Vector* x, Py_ssize_t n) noexcept nogil:
    cdef int64_t top = x.exponent[0]
    cdef Py_ssize_t i
    for i in range(1, n):
        top = max(top, x.exponent[i])
    return top


cdef inline double scaled_sum(const Vector* x, Py_ssize_t n, int64_t top) noexcept nogil:
    """The sum of x over 2^top."""
    cdef double total = 0
    cdef Py_ssize_t i
    for i in range(n):
        total += to_double(x.mantissa[i], x.exponent[i] - top)
    return total


cdef inline void extreme_shares(
    const Vector* own, const Vector* others, Py_ssize_t n, double widening, double* shares
) noexcept nogil:
    """Each own[i] over itself plus the rest of others, times the widening."""
    cdef double after[MAX_N]
    cdef double total, before = 0
    cdef int64_t top = top_exponent(own, n)
    cdef Py_ssize_t i
    after[n - 1] = 0
    for i in range(n - 1, 0, -1):
        after[i - 1] = after[i] + to_double(others.mantissa[i], others.exponent[i] - top)
    for i in range(n):
        total = before + to_double(own.mantissa[i], own.exponent[i] - top) + after[i]
        shares[i] = to_double(own.mantissa[i] * widening / total, own.exponent[i] - top)
        before += to_double(others.mantissa[i], others.exponent[i] - top)


cdef inline void bound_shares(
    Workspace* w, Py_ssize_t n, const Vector* z, const Vector* y
) noexcept nogil:
    """Bound the vector that sums to 1, and the distance of the answer's vector from it."""
    cdef Answer* answer = &w.answer
    cdef double least[MAX_N]
    cdef double greatest[MAX_N]
    # A sum of n terms errs by at most n roundings.
    cdef double slack = 2 * (n + 4) * ROUNDOFF, error = 0, lower, upper
    cdef Py_ssize_t i, index
    extreme_shares(z, y, n, 1 - slack, least)
    extreme_shares(y, z, n, 1 + slack, greatest)
    for i in range(n):
        index = w.support[i]
        lower, upper = max(least[i] - SUBNORMAL, 0.0), min(greatest[i] + SUBNORMAL, 1.0)
        answer.vector_lower[index], answer.vector_upper[index] = lower, upper
        error += max(upper - answer.vector[index], answer.vector[index] - lower)
    answer.error = error * (1 + slack)


cdef inline bint prove(Workspace* w, const Rows* T, double tolerance) noexcept nogil:
    """Whether the vector's error is proven to be within tolerance.

    T is induced on the support, and the last product was taken at w.x.
    """
    cdef Vector z, y
    cdef Range at_x = w.measured
    # Each ratio must pass the far bound on rho by its own margin. A second covers the noise.
    cdef double gap = max(w.answer.upper / at_x.least, at_x.greatest / w.answer.lower) - 1
    cdef double rise = gap + 2 * w.margin
    cdef int attempt
    # First the walk of the last Newton step, then a fresh one with the best pin, then more room.
    for attempt in range(3):
        if attempt == 1:
            measure(w, T, &w.x, -1)
            linearise(w, T, T.n)
        if w.walk.usable and enclose(w, T, rise if attempt < 2 else 3 * rise, &z, &y):
            bound_shares(w, T.n, &z, &y)
            if w.answer.error <= tolerance:
                return True
    return False
