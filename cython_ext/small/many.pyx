"""The small solver for many problems: dense arrays, or the blocks of a large tensor."""

from libc.math cimport NAN
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

from common cimport flag_t, offset_t, power_of_two
from items cimport Size, for_each_item
from pattern cimport read_dense, read_matrix
from product cimport PLAIN_BITS, measure, to_double
from proof cimport top_exponent
from routine cimport Goal, converge, copy_vector, prepare, read_goal, solve
from scaled cimport normalised
from steps cimport rescale
from workspace cimport MAX_ARCS, Answer, Rows, Vector, Workspace, rows_of

# Item k has the side sides[k] and the order orders[k]. Its entries begin at starts[k] in the flat
# arrays of entries, and its indices at places[k] in the flat vectors. One that has no entries
# there is held elsewhere, and is passed over.
ctypedef struct Arrays:
    const double* entries
    const int32_t* sides
    const int32_t* orders
    const offset_t* starts
    const offset_t* places
    Goal goal
    Py_ssize_t count
    # The outputs, which an item that is not settled leaves as they were.
    flag_t* settled
    flag_t* tied
    double* numbers  # rows of count each: the value, and for radii lower, upper and the error
    double* right
    double* left
    double* gradient
    double* elasticity

ctypedef struct Blocks:
    Rows T
    const offset_t* bounds
    double rounding
    double* mantissa
    int64_t* exponent
    int32_t* steps
    flag_t* converged


cdef int describe(Arrays* job, items, goal, flag_t[:, ::1] flags, double[:, ::1] numbers) except -1:
    cdef const double[::1] entries = items.entries
    cdef const int32_t[::1] sides = items.sides, orders = items.orders
    cdef const offset_t[::1] starts = items.starts, places = items.places
    job.entries, job.sides, job.orders = &entries[0], &sides[0], &orders[0]
    job.starts, job.places, job.count = &starts[0], &places[0], sides.shape[0]
    job.settled, job.tied, job.numbers = &flags[0, 0], &flags[1, 0], &numbers[0, 0]
    return read_goal(&job.goal, goal)


cdef Size array_size(const void* context, Py_ssize_t item) noexcept nogil:
    cdef const Arrays* job = <const Arrays*>context
    cdef offset_t entries = job.starts[item + 1] - job.starts[item]
    return Size(job.sides[item] if entries else 0, entries, job.orders[item] - 1)


cdef void find_radius(const void* context, Py_ssize_t item, Workspace* w) noexcept nogil:
    cdef const Arrays* job = <const Arrays*>context
    cdef const Answer* answer = &w.answer
    cdef Py_ssize_t n = job.sides[item]
    cdef double* numbers = job.numbers + item
    if not read_dense(w, job.entries + job.starts[item], n, job.orders[item]):
        return
    if not solve(w, &w.dense, 0, &job.goal):
        return
    job.settled[item], job.tied[item] = True, answer.contenders > 1
    numbers[0] = answer.value
    numbers[job.count], numbers[2 * job.count] = answer.lower, answer.upper
    if job.goal.vector:
        numbers[3 * job.count] = answer.error
        memcpy(job.right + job.places[item], answer.vector, n * sizeof(double))


def radii(items, goal, flags, numbers, double[::1] vectors, int threads):
    """There is at least one entry. vectors may be None if the goal wants none."""
    cdef Arrays job
    describe(&job, items, goal, flags, numbers)
    if job.goal.vector:
        job.right = &vectors[0]
    for_each_item(array_size, find_radius, &job, job.count, threads)


cdef void plain_derivatives(
    const double* A, Py_ssize_t n, double rho, const double* left, const double* right,
    double* gradient, double* elasticity,
) noexcept nogil:
    cdef double overlap = 0, weight, inverse = 1 / rho
    cdef Py_ssize_t i, j
    for i in range(n):
        overlap += left[i] * right[i]
    for i in range(n):
        weight = left[i] / overlap
        for j in range(n):
            gradient[i * n + j] = weight * right[j]
            elasticity[i * n + j] = A[i * n + j] * inverse * (weight * right[j])


cdef void wide_derivatives(
    const double* A, Py_ssize_t n, double rho, const Vector* left, const Vector* right,
    double* gradient, double* elasticity,
) noexcept nogil:
    """The same, where an entry of a vector may be out of range though the derivative is not."""
    cdef Vector products
    cdef double overlap = 0, mantissa
    cdef int64_t top, exponent, rho_exponent = 0
    cdef Py_ssize_t i, j, count = 0
    products.exponent[0] = 0  # for the compiler: the two supports always share the block
    for i in range(n):
        if left.mantissa[i] and right.mantissa[i]:
            exponent = left.exponent[i] + right.exponent[i]
            products.mantissa[count] = normalised(left.mantissa[i] * right.mantissa[i], &exponent)
            products.exponent[count] = exponent
            count += 1
    top = top_exponent(&products, count)
    for i in range(count):
        overlap += to_double(products.mantissa[i], products.exponent[i] - top)
    rho = normalised(rho, &rho_exponent)
    for i in range(n):
        for j in range(n):
            mantissa = left.mantissa[i] / overlap * right.mantissa[j]
            exponent = left.exponent[i] + right.exponent[j] - top
            gradient[i * n + j] = to_double(mantissa, exponent)
            mantissa *= normalised(A[i * n + j], &exponent) / rho
            elasticity[i * n + j] = to_double(mantissa, exponent - rho_exponent)


cdef void find_derivatives(const void* context, Py_ssize_t item, Workspace* w) noexcept nogil:
    cdef const Arrays* job = <const Arrays*>context
    cdef const Answer* answer = &w.answer
    cdef Py_ssize_t k, n = job.sides[item]
    cdef const double* A = job.entries + job.starts[item]
    cdef double* gradient = job.gradient + job.starts[item]
    cdef double* elasticity = job.elasticity + job.starts[item]
    cdef Vector right
    cdef double rho
    cdef bint tied
    if not (read_matrix(w, A, n, n, 1) and solve(w, &w.dense, 0, &job.goal)):
        return
    rho, tied = answer.value, answer.contenders > 1 or answer.upper == 0
    copy_vector(&right, &answer.shares, n)
    memcpy(job.right + job.places[item], answer.vector, n * sizeof(double))

    if not (read_matrix(w, A, n, 1, n) and solve(w, &w.dense, 0, &job.goal)):
        return
    tied |= answer.contenders > 1
    memcpy(job.left + job.places[item], answer.vector, n * sizeof(double))
    job.settled[item], job.tied[item], job.numbers[item] = True, tied, rho
    if tied:
        for k in range(n * n):
            gradient[k] = elasticity[k] = NAN
    elif right.wide or answer.shares.wide:
        wide_derivatives(A, n, rho, &answer.shares, &right, gradient, elasticity)
    else:
        plain_derivatives(A, n, rho, answer.vector, right.mantissa, gradient, elasticity)


def sensitivities(
    items, goal, flags, numbers, double[:, ::1] vectors, double[:, ::1] derivatives, int threads
):
    """As radii, for matrices. The rows are left and right, and gradient and elasticity."""
    cdef Arrays job
    describe(&job, items, goal, flags, numbers)
    job.left, job.right = &vectors[0, 0], &vectors[1, 0]
    job.gradient, job.elasticity = &derivatives[0, 0], &derivatives[1, 0]
    for_each_item(array_size, find_derivatives, &job, job.count, threads)


cdef Size block_size(const void* context, Py_ssize_t block) noexcept nogil:
    cdef const Blocks* job = <const Blocks*>context
    cdef offset_t first = job.bounds[block], last = job.bounds[block + 1]
    cdef offset_t entries = job.T.indptr[last] - job.T.indptr[first]
    return Size(last - first if entries * job.T.width <= MAX_ARCS else 0, entries, job.T.width)


cdef void start_at(
    Workspace* w, Py_ssize_t n, const double* mantissa, const int64_t* exponent
) noexcept nogil:
    """Make w.x a multiple of the given vector, in plain doubles if they can hold it."""
    cdef Py_ssize_t i
    w.x.wide, w.walk.pin = False, 0
    for i in range(n):
        w.x.mantissa[i], w.x.exponent[i] = mantissa[i], exponent[i] - exponent[0]
        w.x.wide |= not -PLAIN_BITS < w.x.exponent[i] < PLAIN_BITS
    if not w.x.wide:
        for i in range(n):
            w.x.mantissa[i], w.x.exponent[i] = mantissa[i] * power_of_two(w.x.exponent[i]), 0
    rescale(&w.x, n, w.plain_limit)


cdef void find_vector(const void* context, Py_ssize_t block, Workspace* w) noexcept nogil:
    cdef const Blocks* job = <const Blocks*>context
    cdef Rows* part = &w.part
    cdef offset_t k, first = job.bounds[block], start = job.T.indptr[first]
    cdef Py_ssize_t i, n = job.bounds[block + 1] - first, width = job.T.width
    cdef double* mantissa = job.mantissa + first
    cdef int64_t* exponent = job.exponent + first
    if n == 1:
        job.converged[block] = True
        return
    part.n, part.width = n, width
    for i in range(n + 1):
        part.indptr[i] = job.T.indptr[first + i] - start
    for k in range(part.indptr[n] * width):
        part.tails[k] = job.T.tails[start * width + k] - <int32_t>first
    memcpy(part.values, job.T.values + start, part.indptr[n] * sizeof(double))
    prepare(w, part, job.rounding)

    start_at(w, n, mantissa, exponent)
    measure(w, part, &w.x, -1)
    job.converged[block] = converge(w, part, NULL, 0)
    job.steps[block] = <int32_t>w.trace.rows
    if job.converged[block]:
        for i in range(n):
            mantissa[i], exponent[i] = w.x.mantissa[i], w.x.exponent[i]


def block_vectors(
    indptr,
    tails,
    values,
    double rounding,
    const offset_t[::1] bounds,
    double[::1] mantissa,
    int64_t[::1] exponent,
    int32_t[::1] steps,
    flag_t[::1] converged,
    int threads,
):
    """Take x to the Perron vector of each block. A block that does not converge keeps its x."""
    cdef Blocks job = Blocks(
        rows_of(indptr, tails, values), &bounds[0], rounding,
        &mantissa[0], &exponent[0], &steps[0], &converged[0],
    )
    for_each_item(block_size, find_vector, &job, steps.shape[0], threads)
