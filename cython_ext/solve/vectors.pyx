"""The vector operations of Krylov methods.

A vector is cut into tiles whose bounds depend on its length alone. Each sum is taken tile by tile,
so the thread count changes no bit.
"""

from libc.math cimport sqrt
from libc.string cimport memcpy

from tenrho._kernels.runtime.pool cimport task_function

from parallel cimport run_tasks
from scaled cimport vectorised
from tile_dot cimport LANES, tile_dot

cdef enum:
    TILE = 1024
    TASKS = 32  # the most that a vector is shared into


cdef inline Py_ssize_t task_count(Py_ssize_t n) noexcept nogil:
    return min(n // (2 * TILE) + 1, TASKS)


cdef inline Py_ssize_t task_start(Py_ssize_t n, Py_ssize_t task) noexcept nogil:
    cdef Py_ssize_t tasks = task_count(n)
    return n if task == tasks else n * task // tasks // LANES * LANES


ctypedef struct Update:
    # out = a x + b y + c z; then the product of out and w
    Py_ssize_t n
    double* out
    double a, b, c
    const double* x
    const double* y
    const double* z
    const double* w
    double* sums


cdef vectorised update_task(void* context, Py_ssize_t task, int worker) noexcept nogil:
    cdef Update job = (<Update*>context)[0]
    cdef Py_ssize_t i, count, start = task_start(job.n, task), stop = task_start(job.n, task + 1)
    cdef double[TILE] tile
    cdef double total = 0, value
    while start < stop:
        count = min(TILE, stop - start)
        if job.out:
            # The tile in between lets out be one of the inputs, and the loop still be vectorised.
            for i in range(count):
                value = job.a * job.x[start + i] + job.b * job.y[start + i]
                tile[i] = value + job.c * job.z[start + i]
            memcpy(job.out + start, tile, count * sizeof(double))
        if job.w:
            total += tile_dot((<const double*>job.out if job.out else job.x) + start, job.w + start, count)
        start += count
    job.sums[task] = total


cdef double updated(Update job, int threads) noexcept nogil:
    cdef double[TASKS] sums
    cdef double total = 0
    cdef Py_ssize_t task
    job.sums = sums
    run_tasks(<task_function>update_task, &job, task_count(job.n), threads)
    for task in range(task_count(job.n)):
        total += sums[task]
    return total


def dot(const double[::1] x, const double[::1] y, int threads):
    cdef double total
    with nogil:
        total = updated(Update(x.shape[0], NULL, 0, 0, 0, &x[0], NULL, NULL, &y[0], NULL), threads)
    return total


def update(
    double[::1] out,
    double a,
    const double[::1] x,
    double b,
    const double[::1] y,
    double c,
    const double[::1] z,
    const double[::1] w,
    int threads,
):
    """out = a x + b y + c z. Returns out . w, or 0 for None. out may be any of the others."""
    cdef const double* other = NULL
    cdef double total
    if w is not None:
        other = &w[0]
    with nogil:
        total = updated(
            Update(out.shape[0], &out[0], a, b, c, &x[0], &y[0], &z[0], other, NULL), threads
        )
    return total


def lanczos_step(
    double[::1] image,
    double scale,
    const double[::1] current,
    const double[::1] previous,
    double beta,
    int threads,
):
    """Turn image, which is A current / scale, into the next vector. Returns the new alpha and beta."""
    cdef Py_ssize_t n = image.shape[0]
    cdef double* w = &image[0]
    cdef const double* v = &current[0]
    cdef double alpha
    with nogil:
        alpha = updated(Update(n, w, scale, -beta, 0, w, &previous[0], v, v, NULL), threads)
        beta = sqrt(updated(Update(n, w, 1, -alpha, 0, w, v, v, w, NULL), threads))
        updated(Update(n, w, 1 / beta if beta else 0, 0, 0, w, w, w, NULL, NULL), threads)
    return alpha, beta
