"""Compensated sums over runs of consecutive terms, such as the members of an edge."""

from common cimport add_compensated, index_t, offset_t
from parallel cimport run_rows

ctypedef struct Job:
    const offset_t* indptr
    const index_t* members
    const double* factors
    const double* x
    double* out


def total(const double[::1] terms):
    """The sum of nonnegative terms, to one rounding and a second-order term."""
    cdef double result = 0, error = 0
    cdef Py_ssize_t k
    with nogil:
        for k in range(terms.shape[0]):
            add_compensated(&result, &error, terms[k])
    return result + error


cdef void others_in_runs(void* context, Py_ssize_t first, Py_ssize_t last, int worker) noexcept nogil:
    cdef Job job = (<Job*>context)[0]
    cdef Py_ssize_t run
    cdef offset_t k
    cdef double running, error
    for run in range(first, last):
        running = error = 0
        for k in range(job.indptr[run], job.indptr[run + 1]):
            job.out[k] = running + error
            add_compensated(&running, &error, job.factors[k] * job.x[job.members[k]])
        running = error = 0
        for k in range(job.indptr[run + 1] - 1, job.indptr[run] - 1, -1):
            job.out[k] += running + error
            add_compensated(&running, &error, job.factors[k] * job.x[job.members[k]])


def others(
    const offset_t[::1] indptr,
    const index_t[::1] members,
    const double[::1] factors,
    const double[::1] x,
    double[::1] out,
    int threads,
):
    """out[k] is the sum of factors[j] x[members[j]] over the other places j in the run of k.

    It adds the sum before k to the sum after k, since subtracting from the total would cancel.
    """
    if not out.shape[0]:
        return
    cdef Job job = Job(&indptr[0], &members[0], &factors[0], &x[0], &out[0])
    with nogil:
        run_rows(others_in_runs, &job, job.indptr, indptr.shape[0] - 1, threads)
