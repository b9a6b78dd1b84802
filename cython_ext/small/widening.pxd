# From computed ratios to proven bounds, by the formulas of docs/internals/bounds.md.

from runs cimport RUN

cdef extern from *:
    """
    #define TENRHO_ROUNDOFF 0x1p-53
    #define TENRHO_SUBNORMAL 0x1p-1074
    """
    const double ROUNDOFF "TENRHO_ROUNDOFF"
    const double SUBNORMAL "TENRHO_SUBNORMAL"  # the spacing of the doubles near 0


cdef inline double ratio_error(Py_ssize_t order, Py_ssize_t longest) noexcept nogil:
    """eps: the relative error of a ratio, in rows of up to longest entries."""
    cdef double second_order = longest * ROUNDOFF
    return (2 * (order - 1) + min(longest, RUN) + 8) * ROUNDOFF + 2 * (second_order * second_order)


cdef inline double margin_for(double rounding) noexcept nogil:
    """d: the relative widening that covers eps, and the rounding of the widening itself."""
    return rounding * (1 + 2 * rounding) + 4 * ROUNDOFF


cdef inline double floor_for(double margin, Py_ssize_t order) noexcept nogil:
    """The least tolerance that rounding cannot put out of reach."""
    return 6 * margin + 4 * order * ROUNDOFF


cdef inline double below(double ratio, double margin) noexcept nogil:
    return max(ratio * (1 - margin) - 2 * SUBNORMAL, 0.0)


cdef inline double above(double ratio, double margin) noexcept nogil:
    return ratio * (1 + margin) + 2 * SUBNORMAL if ratio else 0.0
