"""B W B' x, with or without its diagonal: each edge gives its members the total of x over it.

Without the diagonal a member gets the sum before its place plus the sum after it. Subtracting its
own x from the total would cancel. The loops are fastest with the edges in order of size.
"""

from libc.stdint cimport int64_t
from libc.string cimport memset

from common cimport add_compensated, first_row, index_t, offset_t, power_of_two
from parallel cimport run_rows, run_tasks
from scaled cimport normalised

cdef enum:
    SHORT = 32  # the sums within a longer edge are compensated

SHORT_EDGE = SHORT

ctypedef struct Job:
    const offset_t* indptr
    const index_t* members
    const double* weights
    const double* x
    double* sums
    double* scratch
    double* out
    Py_ssize_t edges, n, parts, longest
    bint diagonal, compensated


cdef inline void give(double* sums, Py_ssize_t node, double term, bint compensated) noexcept nogil:
    if compensated:
        add_compensated(sums + 2 * node, sums + 2 * node + 1, term)
    else:
        sums[node] += term


cdef inline void short_edge(
    const index_t* members,
    Py_ssize_t size,
    double weight,
    const double* x,
    double* sums,
    bint diagonal,
    bint compensated,
) noexcept nogil:
    cdef double[SHORT] own
    cdef double[SHORT] before
    cdef double total = x[members[0]], after
    cdef Py_ssize_t place
    for place in range(1, size):
        own[place], before[place] = x[members[place]], total
        total += own[place]
    if diagonal:
        for place in range(size):
            give(sums, members[place], weight * total, compensated)
        return
    after = 0
    for place in range(size - 1, 0, -1):
        give(sums, members[place], weight * (before[place] + after), compensated)
        after += own[place]
    give(sums, members[0], weight * after, compensated)


cdef inline void long_edge(const Job* job, Py_ssize_t edge, double* before, double* sums) noexcept nogil:
    cdef const index_t* members = job.members + job.indptr[edge]
    cdef Py_ssize_t place, size = job.indptr[edge + 1] - job.indptr[edge]
    cdef double total = 0, error = 0, weight = job.weights[edge]
    for place in range(size):
        before[place] = total + error
        add_compensated(&total, &error, job.x[members[place]])
    if job.diagonal:
        for place in range(size):
            give(sums, members[place], weight * (total + error), job.compensated)
        return
    total = error = 0
    for place in range(size - 1, -1, -1):
        give(sums, members[place], weight * (before[place] + (total + error)), job.compensated)
        add_compensated(&total, &error, job.x[members[place]])


cdef inline Py_ssize_t short_run(
    const Job* job, Py_ssize_t edge, Py_ssize_t last, Py_ssize_t size, double* sums
) noexcept nogil:
    """Apply edges for as long as they have this size, and return the first that is left."""
    cdef const index_t* members = job.members + job.indptr[edge]
    while edge < last and job.indptr[edge + 1] - job.indptr[edge] == size:
        short_edge(members, size, job.weights[edge], job.x, sums, job.diagonal, job.compensated)
        members += size
        edge += 1
    return edge


cdef void scatter_part(void* context, Py_ssize_t part, int worker) noexcept nogil:
    cdef Job job = (<Job*>context)[0]
    cdef Py_ssize_t size, length = job.n * (2 if job.compensated else 1)
    cdef Py_ssize_t edge = first_row(job.indptr, job.edges, part, job.parts)
    cdef Py_ssize_t last = first_row(job.indptr, job.edges, part + 1, job.parts)
    cdef double* sums = job.sums + part * length
    memset(sums, 0, length * sizeof(double))
    while edge < last:
        size = job.indptr[edge + 1] - job.indptr[edge]
        # With a constant size the compiler unrolls the loops, and keeps their sums in registers.
        if size == 2:
            edge = short_run(&job, edge, last, 2, sums)
        elif size == 3:
            edge = short_run(&job, edge, last, 3, sums)
        elif size == 4:
            edge = short_run(&job, edge, last, 4, sums)
        elif size == 5:
            edge = short_run(&job, edge, last, 5, sums)
        elif size == 6:
            edge = short_run(&job, edge, last, 6, sums)
        elif size == 7:
            edge = short_run(&job, edge, last, 7, sums)
        elif size == 8:
            edge = short_run(&job, edge, last, 8, sums)
        elif size == 9:
            edge = short_run(&job, edge, last, 9, sums)
        elif size == 10:
            edge = short_run(&job, edge, last, 10, sums)
        elif size == 11:
            edge = short_run(&job, edge, last, 11, sums)
        elif size == 12:
            edge = short_run(&job, edge, last, 12, sums)
        elif size <= SHORT:
            edge = short_run(&job, edge, last, size, sums)
        else:
            long_edge(&job, edge, job.scratch + worker * job.longest, sums)
            edge += 1


cdef void add_parts(void* context, Py_ssize_t first, Py_ssize_t last, int worker) noexcept nogil:
    cdef Job job = (<Job*>context)[0]
    cdef Py_ssize_t node, part
    cdef const double* sums
    memset(job.out + first, 0, (last - first) * sizeof(double))
    for part in range(job.parts):
        if job.compensated:
            sums = job.sums + 2 * part * job.n
            for node in range(first, last):
                job.out[node] += sums[2 * node] + sums[2 * node + 1]
        else:
            sums = job.sums + part * job.n
            for node in range(first, last):
                job.out[node] += sums[node]


def product(
    const offset_t[::1] indptr,
    const index_t[::1] members,
    const double[::1] weights,
    bint diagonal,
    const double[::1] x,
    double[:, :, ::1] sums,
    double[:, ::1] scratch,
    double[::1] out,
    int threads,
):
    """The product in plain doubles, for one or more edges, none of them empty.

    sums is workspace of shape (parts, n, 1), or (parts, n, 2) for compensated sums. The edges are
    cut into that many parts whatever the threads. scratch has shape (threads, largest size).
    """
    cdef Job job = Job(
        &indptr[0], &members[0], &weights[0], &x[0], &sums[0, 0, 0], &scratch[0, 0], &out[0],
        weights.shape[0], out.shape[0], sums.shape[0], scratch.shape[1],
        diagonal, sums.shape[2] == 2,
    )
    with nogil:
        run_tasks(scatter_part, &job, job.parts, threads)
        run_rows(add_parts, &job, NULL, job.n, threads)


cdef inline void add_wide(double* pair, int64_t* top, double term, int64_t exponent) noexcept nogil:
    """Add term * 2^exponent to (pair[0] + pair[1]) * 2^top, which may be 0 with any top."""
    cdef double factor
    if pair[0] == 0:
        top[0] = exponent
    elif exponent > top[0]:
        factor = power_of_two(top[0] - exponent)
        pair[0] *= factor
        pair[1] *= factor
        top[0] = exponent
    add_compensated(pair, pair + 1, term * power_of_two(exponent - top[0]))


def wide_product(
    const offset_t[::1] indptr,
    const index_t[::1] members,
    const double[::1] weights,
    bint diagonal,
    const double[::1] x,
    const int64_t[::1] x_exponent,
    double[:, ::1] sums,
    int64_t[::1] exponent,
):
    """The product for a positive x of any range, whose mantissas are in [0.5, 1).

    Node v gets (sums[v, 0] + sums[v, 1]) * 2^exponent[v]. Both arrays start as zeros.
    """
    cdef Py_ssize_t edge, place, size
    cdef const index_t* edge_members
    cdef index_t node
    cdef double[2] running
    cdef double weight
    cdef int64_t top = 0, power
    cdef int backwards
    with nogil:
        for edge in range(weights.shape[0]):
            edge_members, size, power = &members[indptr[edge]], indptr[edge + 1] - indptr[edge], 0
            weight = normalised(weights[edge], &power)
            # The sums before each place and those after it are given in turn.
            for backwards in range(2):
                running[0] = running[1] = 0
                for place in range(size):
                    node = edge_members[size - 1 - place if backwards else place]
                    if diagonal and backwards:
                        add_wide(running, &top, x[node], x_exponent[node])
                    if running[0]:
                        add_wide(
                            &sums[node, 0], &exponent[node],
                            weight * (running[0] + running[1]), power + top,
                        )
                    if not (diagonal and backwards):
                        add_wide(running, &top, x[node], x_exponent[node])
