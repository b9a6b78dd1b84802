"""Sparse LU of e_i z_i + sum_j rate_ij (z_i - z_j) = b_i, without a subtraction.

Each pivot is a sum of what leaves its state, as in Grassmann, Taksar and Heyman, Regenerative
analysis and steady state distributions for Markov chains (1985). So for b >= 0 every entry of z
has a small relative error. The numbers are doubles, or have an exponent of 64 bits as well.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t

from common cimport index_t, offset_t, power_of_two
from flushing cimport start_flushing, stop_flushing
from scaled cimport normalised
from stepping cimport step

ctypedef struct Number:
    double mantissa
    int64_t exponent

ctypedef fused number:
    double
    Number

cdef enum:
    TOGETHER = 4  # the rows of U with one pattern that are added in one pass

# The exponent of a zero, which is then negligible in any sum.
cdef int64_t NOTHING = -(1LL << 60)


cdef inline void assign(number* out, double value) noexcept nogil:
    if number is double:
        out[0] = value
    else:
        out.exponent = 0 if value else NOTHING
        out.mantissa = normalised(value, &out.exponent)


cdef inline number plus(number a, number b) noexcept nogil:
    if number is double:
        return a + b
    else:
        if a.exponent < b.exponent:
            a, b = b, a
        a.mantissa += b.mantissa * power_of_two(b.exponent - a.exponent)
        return a


cdef inline number times(number a, number b) noexcept nogil:
    if number is double:
        return a * b
    else:
        return Number(a.mantissa * b.mantissa, max(a.exponent + b.exponent, NOTHING))


cdef inline number tidied(number a) noexcept nogil:
    """Sums and products leave a mantissa anywhere near 1, so what is stored passes through this."""
    if number is Number:
        a.mantissa = normalised(a.mantissa, &a.exponent)
    return a


cdef inline number reciprocal(number a) noexcept nogil:
    if number is double:
        return 1 / a
    else:
        return tidied(Number(1 / a.mantissa, -a.exponent))


ctypedef struct Pattern:
    # In the order of elimination: the later states that each is joined to, and the earlier ones.
    const offset_t* upper_starts
    const index_t* upper
    const offset_t* lower_starts
    const index_t* lower
    const index_t* order
    const index_t* place
    index_t n

ctypedef struct Matrix:
    const offset_t* indptr
    const index_t* columns
    const double* rates
    const double* e
    double least


cdef inline bint continues(const Pattern* p, index_t k) noexcept nogil:
    """Whether row k of U holds state k + 1 and then just what row k + 1 does."""
    cdef offset_t length = p.upper_starts[k + 1] - p.upper_starts[k]
    return p.upper[p.upper_starts[k]] == k + 1 and (
        length == p.upper_starts[k + 2] - p.upper_starts[k + 1] + 1
    )


cdef inline number eliminate_row(
    const Pattern* p, index_t row, number* L, const number* U, const number* lost, number* work
) noexcept nogil:
    """Pass the row's rates to earlier states on to where those lead. Returns the rate lost."""
    cdef offset_t a = p.lower_starts[row], stop = p.lower_starts[row + 1], j, count
    cdef number[TOGETHER] f
    cdef const number* u[TOGETHER]
    cdef const index_t* columns
    cdef number zero, loss
    cdef index_t k
    cdef int i, size
    assign(&zero, 0)
    loss = zero
    while a < stop:
        k, size = p.lower[a], 1
        while size < TOGETHER and k + size < row and continues(p, k + size - 1):
            size += 1
        size = size if size == TOGETHER else 1
        for i in range(size):
            f[i] = L[a + i] = tidied(work[k + i])
            work[k + i], loss = zero, plus(loss, times(f[i], lost[k + i]))
            u[i] = U + p.upper_starts[k + i]
            for j in range(k + i + 1, k + size):
                work[j] = plus(work[j], times(f[i], u[i][0]))
                u[i] += 1
        columns = p.upper + p.upper_starts[k + size - 1]
        count = p.upper_starts[k + size] - p.upper_starts[k + size - 1]
        if size == 1:
            for j in range(count):
                work[columns[j]] = plus(work[columns[j]], times(f[0], u[0][j]))
        else:
            for j in range(count):
                work[columns[j]] = plus(
                    plus(work[columns[j]], plus(times(f[0], u[0][j]), times(f[1], u[1][j]))),
                    plus(times(f[2], u[2][j]), times(f[3], u[3][j])),
                )
        a += size
    return loss


cdef void factorise_row(
    const Pattern* p, const Matrix* A, index_t row, number* L, number* U, number* stay,
    number* lost, number* work,
) noexcept nogil:
    cdef index_t state = p.order[row]
    cdef offset_t k
    cdef number zero, value, pivot
    assign(&zero, 0)
    for k in range(A.indptr[state], A.indptr[state + 1]):
        assign(&value, max(A.rates[k], A.least))
        work[p.place[A.columns[k]]] = plus(work[p.place[A.columns[k]]], value)
    assign(&value, A.e[state])
    value = plus(value, eliminate_row(p, row, L, U, lost, work))
    work[row], pivot = zero, value
    for k in range(p.upper_starts[row], p.upper_starts[row + 1]):
        pivot = plus(pivot, work[p.upper[k]])
    stay[row] = pivot = reciprocal(pivot)
    lost[row] = tidied(times(value, pivot))
    for k in range(p.upper_starts[row], p.upper_starts[row + 1]):
        U[k], work[p.upper[k]] = tidied(times(work[p.upper[k]], pivot)), zero


cdef int factorise_rows(
    const Pattern* p, const Matrix* A, number* L, number* U, number* stay, number* scratch
) except -1 nogil:
    cdef Py_ssize_t steps = 0, work
    cdef index_t row
    cdef unsigned mode
    for row in range(p.n):
        assign(scratch + p.n + row, 0)
    row = 0
    while row < p.n:
        mode, work = start_flushing(number is double), 0
        while row < p.n and work < 100_000:
            factorise_row(p, A, row, L, U, stay, scratch, scratch + p.n)
            work += 1 + p.lower_starts[row + 1] - p.lower_starts[row]
            row += 1
        stop_flushing(mode)
        step(&steps, 10 * work)
    return 0


cdef void substitute(
    const Pattern* p, const number* L, const number* U, const number* stay, number* b, number* z
) noexcept nogil:
    cdef index_t row
    cdef offset_t k
    cdef number total
    for row in range(p.n):
        total = b[p.order[row]]
        for k in range(p.lower_starts[row], p.lower_starts[row + 1]):
            total = plus(total, times(L[k], z[p.lower[k]]))
        z[row] = tidied(times(total, stay[row]))
    for row in reversed(range(p.n)):
        total = z[row]
        for k in range(p.upper_starts[row], p.upper_starts[row + 1]):
            total = plus(total, times(U[k], z[p.upper[k]]))
        z[row] = b[p.order[row]] = tidied(total)


cdef void substitute_transposed(
    const Pattern* p, const number* L, const number* U, const number* stay, number* b, number* z
) noexcept nogil:
    cdef index_t row
    cdef offset_t k
    cdef number total
    for row in range(p.n):
        z[row] = b[p.order[row]]
    for row in range(p.n):
        total = tidied(z[row])
        for k in range(p.upper_starts[row], p.upper_starts[row + 1]):
            z[p.upper[k]] = plus(z[p.upper[k]], times(U[k], total))
    for row in reversed(range(p.n)):
        total = b[p.order[row]] = tidied(times(z[row], stay[row]))
        for k in range(p.lower_starts[row], p.lower_starts[row + 1]):
            z[p.lower[k]] = plus(z[p.lower[k]], times(L[k], total))


@cython.boundscheck(False)  # an array may be empty
cdef class Factors:
    """L holds the rates to earlier states, U the chances of later ones, and stay 1 / pivot."""

    cdef object arrays  # which pattern points into
    cdef Pattern pattern
    cdef double[:, ::1] L, U, stay
    cdef bint wide

    def __init__(
        self,
        const offset_t[::1] upper_starts,
        const index_t[::1] upper,
        const offset_t[::1] lower_starts,
        const index_t[::1] lower,
        const index_t[::1] order,
        const index_t[::1] place,
        const offset_t[::1] indptr,
        const index_t[::1] columns,
        const double[::1] rates,
        const double[::1] e,
        double least,
        bint wide,
    ):
        """A rate counts as least if it is smaller."""
        cdef index_t n = <index_t>order.shape[0]
        cdef Matrix A = Matrix(&indptr[0], &columns[0], &rates[0], &e[0], least)
        cdef double[:, ::1] scratch = np.empty((2 * n, 1 + wide))
        self.arrays, self.wide = (upper_starts, upper, lower_starts, lower, order, place), wide
        self.pattern = Pattern(
            &upper_starts[0], &upper[0], &lower_starts[0], &lower[0], &order[0], &place[0], n
        )
        self.L, self.U = np.empty((2, upper.shape[0] + 1, 1 + wide))
        self.stay = np.empty((n, 1 + wide))
        cdef double* L = &self.L[0, 0]
        cdef double* U = &self.U[0, 0]
        cdef double* stay = &self.stay[0, 0]
        with nogil:
            if wide:
                factorise_rows[Number](
                    &self.pattern, &A, <Number*>L, <Number*>U, <Number*>stay, <Number*>&scratch[0, 0]
                )
            else:
                factorise_rows[double](&self.pattern, &A, L, U, stay, &scratch[0, 0])

    def solve(self, double[::1] b, bint transposed):
        """Replace b by the solution, for the matrix or its transpose."""
        cdef double[::1] z = np.empty(b.shape[0])
        cdef double* L = &self.L[0, 0]
        cdef double* U = &self.U[0, 0]
        cdef unsigned mode
        with nogil:
            mode = start_flushing(True)
            if transposed:
                substitute_transposed[double](&self.pattern, L, U, &self.stay[0, 0], &b[0], &z[0])
            else:
                substitute[double](&self.pattern, L, U, &self.stay[0, 0], &b[0], &z[0])
            stop_flushing(mode)

    def solve_wide(self, double[::1] mantissa, int64_t[::1] exponent, bint transposed):
        """The same for wide factors, and b = mantissa * 2^exponent >= 0."""
        cdef index_t row, n = self.pattern.n
        cdef double[:, ::1] scratch = np.empty((2 * n, 2))
        cdef Number* b = <Number*>&scratch[0, 0]
        cdef Number* L = <Number*>&self.L[0, 0]
        cdef Number* U = <Number*>&self.U[0, 0]
        cdef Number* stay = <Number*>&self.stay[0, 0]
        with nogil:
            for row in range(n):
                assign(b + row, mantissa[row])
                b[row].exponent += exponent[row] if mantissa[row] else 0
            if transposed:
                substitute_transposed[Number](&self.pattern, L, U, stay, b, b + n)
            else:
                substitute[Number](&self.pattern, L, U, stay, b, b + n)
            for row in range(n):
                mantissa[row] = b[row].mantissa
                exponent[row] = b[row].exponent if b[row].mantissa else 0
