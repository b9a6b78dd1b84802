"""Loops over a regularised Laplacian, e_i z_i + sum_j rate_ij (z_i - z_j) = b_i."""

import numpy as np

cimport cython
from libc.string cimport memcpy

from common cimport index_t, offset_t
from parallel cimport run_rows

ctypedef struct Job:
    const offset_t* indptr
    const index_t* columns
    const double* rates
    const double* e
    const double* totals
    const double* z
    const double* weights
    const double* column
    double shift
    double* out


def assemble(
    const offset_t[::1] starts,
    const index_t[::1] ends,
    const double[::1] given,
    const index_t[::1] labels,
    const double[::1] weights,
    const index_t[::1] more_sources,
    const index_t[::1] more_targets,
    const double[::1] more_rates,
    const double[::1] least,
    offset_t[::1] indptr,
    index_t[::1] columns,
    double[::1] rates,
    double[::1] total,
    double[::1] strongest,
):
    """Put arcs into rows, without loops or rates up to least[source], and add parallel ones.

    Some arcs are given in rows, whose states get new labels, or -1 to drop them, and whose rates
    get the row's weight. More have the new labels already. Rows are left unsorted, which makes this
    linear. The outputs start at 0; total and strongest get the sum and the greatest of each row.
    """
    cdef Py_ssize_t old, row, n = least.shape[0]
    cdef offset_t[::1] room = np.zeros(n + 1, np.int64)
    cdef offset_t[::1] cursor = np.empty(n, np.int64)
    cdef offset_t[::1] place = np.full(n, -1, np.int64)
    cdef offset_t k, free, kept = 0
    cdef index_t column
    cdef double rate, weight, threshold
    with nogil:
        for old in range(labels.shape[0]):
            if labels[old] >= 0:
                room[labels[old] + 1] += starts[old + 1] - starts[old]
        for k in range(more_sources.shape[0]):
            room[more_sources[k] + 1] += 1
        for row in range(n):
            cursor[row] = room[row]
            room[row + 1] += room[row]
        for old in range(labels.shape[0]):
            row = labels[old]
            if row < 0:
                continue
            free, weight, threshold = cursor[row], weights[old], least[row]
            for k in range(starts[old], starts[old + 1]):
                column, rate = labels[ends[k]], weight * given[k]
                columns[free], rates[free] = column, rate
                free += (column >= 0) & (column != row) & (rate > threshold)
            cursor[row] = free
        for k in range(more_sources.shape[0]):
            row = more_sources[k]
            if row != more_targets[k] and more_rates[k] > least[row]:
                columns[cursor[row]], rates[cursor[row]] = more_targets[k], more_rates[k]
                cursor[row] += 1
        for row in range(n):
            for k in range(room[row], cursor[row]):
                if place[columns[k]] >= indptr[row]:
                    rates[place[columns[k]]] += rates[k]
                else:
                    place[columns[k]] = kept
                    columns[kept], rates[kept] = columns[k], rates[k]
                    kept += 1
            indptr[row + 1] = kept
            for k in range(indptr[row], kept):
                total[row] += rates[k]
                strongest[row] = max(strongest[row], rates[k])


cdef void relay_rows(void* context, Py_ssize_t first, Py_ssize_t last, int worker) noexcept nogil:
    cdef Job job = (<Job*>context)[0]
    cdef Py_ssize_t row
    cdef offset_t k
    cdef double total
    for row in range(first, last):
        total = 0
        for k in range(job.indptr[row], job.indptr[row + 1]):
            total += job.rates[k] * job.z[job.columns[k]]
        job.out[row] = total / (job.totals[row] + job.e[row])


cdef void apply_rows(void* context, Py_ssize_t first, Py_ssize_t last, int worker) noexcept nogil:
    cdef Job job = (<Job*>context)[0]
    cdef Py_ssize_t row
    cdef offset_t k, stop
    cdef double even, odd, own
    for row in range(first, last):
        k, stop, own = job.indptr[row], job.indptr[row + 1], job.z[row]
        even, odd = job.e[row] * own, 0
        while k + 1 < stop:
            even += job.rates[k] * (own - job.z[job.columns[k]])
            odd += job.rates[k + 1] * (own - job.z[job.columns[k + 1]])
            k += 2
        if k < stop:
            even += job.rates[k] * (own - job.z[job.columns[k]])
        even += odd
        job.out[row] = job.weights[row] * (even + job.shift * job.column[row]) if job.weights else even


@cython.boundscheck(False)  # an array may be empty
def apply(
    const offset_t[::1] indptr,
    const index_t[::1] columns,
    const double[::1] rates,
    const double[::1] e,
    const double[::1] totals,
    const double[::1] z,
    double[::1] scratch,
    const double[::1] weights,
    const double[::1] column,
    double shift,
    double[::1] out,
    int threads,
):
    """The left-hand sides, by differences, so that a large constant in z does no harm.

    The states past the end of z are relays, which are solved for in scratch, given their total
    rates. With weights, out is weights * (the left-hand sides + shift * column).
    """
    cdef Py_ssize_t n = z.shape[0], relays = indptr.shape[0] - 1 - n
    cdef Job job = Job(&indptr[0], &columns[0], &rates[0], &e[0], NULL, &z[0], NULL, NULL, shift, &out[0])
    cdef Job onward = job
    if weights is not None:
        job.weights, job.column = &weights[0], &column[0]
    with nogil:
        if relays:
            onward.indptr, onward.e, onward.totals, onward.out = &indptr[n], &e[n], &totals[n], &scratch[n]
            run_rows(relay_rows, &onward, NULL, relays, threads)
            memcpy(&scratch[0], &z[0], n * sizeof(double))
            job.z = &scratch[0]
        run_rows(apply_rows, &job, job.indptr, n, threads)


cdef void total_rows(void* context, Py_ssize_t first, Py_ssize_t last, int worker) noexcept nogil:
    cdef Job job = (<Job*>context)[0]
    cdef Py_ssize_t row
    cdef offset_t k
    cdef double total
    for row in range(first, last):
        total = 0
        for k in range(job.indptr[row], job.indptr[row + 1]):
            total += job.rates[k] * (job.columns[k] != row)
        job.out[row] = total


@cython.boundscheck(False)  # an array may be empty
def totals(
    const offset_t[::1] indptr,
    const index_t[::1] columns,
    const double[::1] rates,
    double[::1] out,
    int threads,
):
    """The rate at which the walk leaves each state."""
    cdef Job job = Job(&indptr[0], &columns[0], &rates[0], NULL, NULL, NULL, NULL, NULL, 0, &out[0])
    with nogil:
        run_rows(total_rows, &job, &indptr[0], out.shape[0], threads)


def relax(
    const offset_t[::1] indptr,
    const index_t[::1] columns,
    const double[::1] rates,
    const double[::1] diagonal,
    const double[::1] b,
    double[::1] z,
    bint backwards,
):
    """One Gauss-Seidel sweep."""
    cdef Py_ssize_t i, row, n = z.shape[0]
    cdef offset_t k
    cdef double total
    with nogil:
        for i in range(n):
            row = n - 1 - i if backwards else i
            total = b[row]
            for k in range(indptr[row], indptr[row + 1]):
                total += rates[k] * z[columns[k]]
            z[row] = total / diagonal[row]


def aggregate(
    const offset_t[::1] indptr,
    const index_t[::1] columns,
    const double[::1] rates,
    const double[::1] least,
    const offset_t[::1] visits,
    index_t[::1] leader,
    index_t[::1] followers,
):
    """Give each state a leader, along an arc whose rate is least[state] or more.

    In the order of visits, a state follows its strongest neighbour that leads, or else leads.
    Then a leader with no followers joins its strongest neighbour. leader starts at -1, and
    followers at 0.
    """
    cdef Py_ssize_t i, lap
    cdef index_t row, choice
    cdef offset_t k
    cdef double strongest
    with nogil:
        for lap in range(2):
            for i in range(visits.shape[0]):
                row = visits[i]
                if lap and (leader[row] != row or followers[row]):
                    continue
                choice, strongest = row, least[row]
                for k in range(indptr[row], indptr[row + 1]):
                    if rates[k] >= strongest and (lap or leader[columns[k]] == columns[k]):
                        choice, strongest = leader[columns[k]], rates[k]
                leader[row] = choice
                followers[choice] += choice != row
