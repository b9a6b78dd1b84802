"""Anderson's extrapolation.

The history is kept in single precision, which halves its memory and its time. Sums are taken over
tiles whose bounds depend on the length alone, so the thread count changes no bit.
"""

import numpy as np

from libc.math cimport sqrt
from libc.string cimport memcpy

from tenrho._kernels.runtime.pool cimport task_function

from parallel cimport run_tasks
from scaled cimport vectorised
from tile_dot cimport tile_dot

cdef enum:
    MOST = 8  # the steps that are remembered
    TILE = 512
    TASKS = 32
    SUMS = 2 * MOST + 2

# An extrapolation this many times longer than the plain step comes from a fit to noise.
cdef double LONGEST = 1e3

ctypedef struct Job:
    Py_ssize_t n, tasks, rows, newest
    double* step
    double* last_plain
    double* last_change
    float* plain_changes
    float* target_changes
    double* weights
    double* sums


cdef vectorised remember(void* context, Py_ssize_t task, int worker) noexcept nogil:
    """Store the newest changes, and take their products, and the step's, with the earlier ones."""
    cdef Job job = (<Job*>context)[0]
    cdef Py_ssize_t i, row, count, start = job.n * task // job.tasks
    cdef Py_ssize_t stop = job.n * (task + 1) // job.tasks
    cdef double* sums = job.sums + task * SUMS
    cdef double[TILE] tile
    cdef float* plain
    cdef float* target
    for i in range(SUMS):
        sums[i] = 0
    while start < stop:
        count = min(TILE, stop - start)
        plain = job.plain_changes + job.newest * job.n + start
        target = job.target_changes + job.newest * job.n + start
        for i in range(count):
            plain[i] = <float>(job.step[start + i] - job.last_plain[start + i])
        for i in range(count):
            tile[i] = plain[i]
            target[i] = <float>(tile[i] + job.last_change[start + i])
        for row in range(job.rows):
            plain = job.plain_changes + row * job.n + start
            sums[row] += tile_dot(tile, plain, count)
            sums[MOST + row] += tile_dot(job.step + start, plain, count)
        sums[2 * MOST] += tile_dot(job.step + start, job.step + start, count)
        start += count


cdef vectorised combine(void* context, Py_ssize_t task, int worker) noexcept nogil:
    cdef Job job = (<Job*>context)[0]
    cdef Py_ssize_t i, row, count, start = job.n * task // job.tasks
    cdef Py_ssize_t stop = job.n * (task + 1) // job.tasks
    cdef double[TILE] tile
    cdef const float* target
    cdef double weight, square = 0
    while start < stop:
        count = min(TILE, stop - start)
        memcpy(tile, job.step + start, count * sizeof(double))
        memcpy(job.last_plain + start, tile, count * sizeof(double))
        for row in range(job.rows):
            weight, target = job.weights[row], job.target_changes + row * job.n + start
            for i in range(count):
                tile[i] -= weight * target[i]
        square += tile_dot(tile, tile, count)
        memcpy(job.step + start, tile, count * sizeof(double))
        memcpy(job.last_change + start, tile, count * sizeof(double))
        start += count
    job.sums[task * SUMS + 2 * MOST + 1] = square


cdef void solve_normal(double[MOST][MOST] gram, double* weights, int depth) noexcept nogil:
    """Cholesky's method in place. A column that the earlier ones nearly span gets weight 0."""
    cdef int a, b, c
    cdef double pivot
    for a in range(depth):
        pivot = gram[a][a]
        for b in range(a):
            for c in range(b):
                gram[a][b] -= gram[a][c] * gram[b][c]
            gram[a][b] *= gram[b][b]
            pivot -= gram[a][b] * gram[a][b]
            weights[a] -= gram[a][b] * weights[b]
        gram[a][a] = 1 / sqrt(pivot) if pivot > 1e-10 * gram[a][a] else 0
        weights[a] *= gram[a][a]
    for a in reversed(range(depth)):
        for b in range(a + 1, depth):
            weights[a] -= gram[b][a] * weights[b]
        weights[a] *= gram[a][a]


cdef class Extrapolation:
    """Remembers the last steps of a fixed-point iteration on n numbers."""

    cdef float[:, :, ::1] changes
    cdef double[:, ::1] last
    cdef double[MOST][MOST] gram
    cdef Py_ssize_t count

    def __init__(self, Py_ssize_t n):
        self.changes, self.last = np.empty((2, MOST, n), np.float32), np.empty((2, n))

    def extrapolate(self, double[::1] step, int threads):
        """Replace the plain step by the extrapolated one, which the caller must then take."""
        cdef double[TASKS * SUMS] sums
        cdef double[SUMS] totals
        cdef double[MOST] weights, fitted
        cdef double[MOST][MOST] gram
        cdef int[MOST] newest_first
        cdef int a, b, rows = <int>min(self.count, MOST)
        cdef Py_ssize_t task, n = step.shape[0]
        cdef double square = 0
        cdef Job job = Job(
            n, min(n // (4 * TILE) + 1, TASKS), rows, (self.count + MOST - 1) % MOST, &step[0],
            &self.last[0, 0], &self.last[1, 0], &self.changes[0, 0, 0], &self.changes[1, 0, 0],
            &weights[0], &sums[0],
        )
        self.count += 1
        with nogil:
            if rows:
                run_tasks(<task_function>remember, &job, job.tasks, threads)
                for a in range(2 * MOST + 1):
                    totals[a] = 0
                    for task in range(job.tasks):
                        totals[a] += sums[task * SUMS + a]
            for a in range(rows):
                self.gram[a][job.newest] = self.gram[job.newest][a] = totals[a]
                newest_first[a] = (job.newest + rows - a) % rows
            for a in range(rows):
                fitted[a] = totals[MOST + newest_first[a]]
                for b in range(a + 1):
                    gram[a][b] = self.gram[newest_first[a]][newest_first[b]]
            solve_normal(gram, fitted, rows)
            for a in range(rows):
                weights[newest_first[a]] = fitted[a]
            run_tasks(<task_function>combine, &job, job.tasks, threads)
            for task in range(job.tasks):
                square += sums[task * SUMS + 2 * MOST + 1]
            if rows and not square <= LONGEST * LONGEST * totals[2 * MOST]:
                memcpy(job.step, job.last_plain, n * sizeof(double))
                memcpy(job.last_change, job.last_plain, n * sizeof(double))
