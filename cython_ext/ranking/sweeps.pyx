"""Over-relaxed Gauss-Seidel sweeps for y = damping P' y + b, one strong component at a time.

The nodes are renumbered so that every arc between two components leads forwards. A component is
then finished before the next one starts, and a graph with no cycle takes a single pass.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy, memset

from common cimport index_t, offset_t
from flushing cimport start_flushing, stop_flushing
from parallel cimport run_tasks
from scaled cimport vectorised

cdef enum:
    WIDE = 8  # right-hand sides that share a pass: one cache line for each node
    LINE = 64  # bytes
    MOST_SETBACKS = 4

LANES = WIDE

cdef extern from * nogil:
    """
    /* Compilers do not vectorise the plain loops below once they have unrolled them. Both versions
       give the same bits. */
    #include <math.h>
    #if defined(__GNUC__)
    typedef double Quad __attribute__((vector_size(32), aligned(8), may_alias));
    typedef long long Bits __attribute__((vector_size(32)));
    typedef struct { Quad part[2]; } __attribute__((may_alias)) Line;
    #define EACH_PART(statement) { { const int k = 0; statement; } { const int k = 1; statement; } }
    #define MAGNITUDE(x) ((Quad)((Bits)(x) & 0x7fffffffffffffffLL))
    #else
    typedef struct { double part[8]; } Line;
    #define EACH_PART(statement) { for (int k = 0; k < 8; k++) statement; }
    #define MAGNITUDE(x) fabs(x)
    #endif
    #define line_multiply(out, x, y) EACH_PART((out)->part[k] = (x)->part[k] * (y)->part[k])
    #define line_add_product(out, a, x) EACH_PART((out)->part[k] += (a) * (x)->part[k])
    #define line_add_distance(out, x, y) \
        EACH_PART((out)->part[k] += MAGNITUDE((x)->part[k] - (y)->part[k]))
    """
    ctypedef struct Line:
        pass
    void line_multiply(Line* out, const Line* x, const Line* y)
    void line_add_product(Line* out, double a, const Line* x)
    void line_add_distance(Line* out, const Line* x, const Line* y)

# A node's value in one system, or in WIDE of them.
ctypedef fused values_t:
    double
    Line

# A component whose sum is below this holds only what underflow has left.
cdef double NEGLIGIBLE = 1e-250

ctypedef struct Job:
    # Row i is the node order[i], and lists the arcs into it: first those from earlier components,
    # and from inner[i] on, those from its own. Component c has the rows from bounds[c] on.
    const index_t* order
    const offset_t* indptr
    const offset_t* inner
    const index_t* sources
    const double* chances
    const offset_t* bounds
    Py_ssize_t components, n, systems
    const double* gains
    const double* memory
    const double* leaks
    const double* b
    double* y
    double* scratch
    double goal
    Py_ssize_t limit
    offset_t* work


cdef inline void add_product(values_t* sums, double factor, const values_t* x) noexcept nogil:
    if values_t is double:
        sums[0] += factor * x[0]
    else:
        line_add_product(sums, factor, x)


cdef inline void add_distance(values_t* sums, const values_t* x, const values_t* y) noexcept nogil:
    if values_t is double:
        sums[0] += fabs(x[0] - y[0])
    else:
        line_add_distance(sums, x, y)


cdef inline void gather(
    const Job* job, offset_t start, offset_t stop, const values_t* y, values_t* sums
) noexcept nogil:
    while start < stop:
        add_product(sums, job.chances[start], y + job.sources[start])
        start += 1


cdef inline void sweep(
    const Job* job, Py_ssize_t first, Py_ssize_t last, const values_t* inflow, values_t* y,
    const double* scale, double* changed, double* leaked,
) noexcept nogil:
    """One sweep with the inflow times scale. Gives the 1-norm of the change, and what leaks out."""
    cdef values_t factors, nothing, change, leaving, arriving, new
    cdef Py_ssize_t row
    memcpy(&factors, scale, sizeof(values_t))
    memset(&nothing, 0, sizeof(values_t))
    change = leaving = nothing
    for row in range(first, last):
        arriving = new = nothing
        if values_t is double:
            arriving = factors * inflow[row]
        else:
            line_multiply(&arriving, &factors, inflow + row)
        gather(job, job.inner[row], job.indptr[row + 1], y, &arriving)
        add_product(&new, job.memory[row], y + row)
        add_product(&new, job.gains[row], &arriving)
        add_distance(&change, &new, y + row)
        add_product(&leaving, job.leaks[row], &new)
        y[row] = new
    memcpy(changed, &change, sizeof(values_t))
    memcpy(leaked, &leaving, sizeof(values_t))


cdef inline Py_ssize_t settle(
    const Job* job, Py_ssize_t first, Py_ssize_t last, const double* inflow, double* y,
    Py_ssize_t lanes,
) noexcept nogil:
    """Sweep one component until it changes little. Returns the number of sweeps.

    At the solution, as much leaks out of the component as flows in. Restoring that balance before
    each sweep removes the slowest part of the error. It is cheaper to scale the inflow than y, so
    y is scaled once, at the end. On one-way cycles this can oscillate, so after a few sweeps that
    gain little the scale stays as it is.
    """
    cdef double[WIDE] entering, leaving, scale, change, last_change
    cdef int[WIDE] setbacks
    cdef Py_ssize_t row, lane, made = 0
    cdef bint settled = False
    for lane in range(lanes):
        entering[lane] = leaving[lane] = setbacks[lane] = 0
        scale[lane], change[lane] = 1, INFINITY
    for row in range(first, last):
        for lane in range(lanes):
            entering[lane] += inflow[row * lanes + lane]
            leaving[lane] += job.leaks[row] * y[row * lanes + lane]
    while made < job.limit and not settled:
        for lane in range(lanes):
            last_change[lane] = change[lane]
            if setbacks[lane] < MOST_SETBACKS and entering[lane] > NEGLIGIBLE and leaving[lane] > 0:
                scale[lane] = leaving[lane] / entering[lane]
        if lanes == 1:
            sweep[double](job, first, last, inflow, y, scale, change, leaving)
        else:
            sweep[Line](job, first, last, <const Line*>inflow, <Line*>y, scale, change, leaving)
        made += 1
        settled = True
        for lane in range(lanes):
            setbacks[lane] += change[lane] > 0.7 * last_change[lane]
            settled &= not change[lane] > job.goal * leaving[lane] + NEGLIGIBLE
    for lane in range(lanes):
        scale[lane] = entering[lane] / leaving[lane] if leaving[lane] > 0 else 0
    for row in range(first, last):
        for lane in range(lanes):
            y[row * lanes + lane] = max(y[row * lanes + lane] * scale[lane], 0)
    return made


cdef inline void solve_block(
    const Job* shared, Py_ssize_t block, int worker, Py_ssize_t lanes
) noexcept nogil:
    """Copy some systems side by side into the worker's scratch, solve them, and copy them back."""
    cdef Job job = shared[0]
    cdef Py_ssize_t component, first, last, row, lane, n = job.n
    cdef Py_ssize_t used = min(lanes, job.systems - block * lanes)
    cdef const double* b = job.b + block * lanes * n
    cdef double* given = job.y + block * lanes * n
    cdef double* y = job.scratch + 2 * worker * lanes * n
    cdef double* inflow = y + lanes * n
    cdef offset_t size, work = n + job.indptr[n]
    cdef unsigned mode = start_flushing(True)
    for row in range(n):
        for lane in range(lanes):
            y[row * lanes + lane] = given[min(lane, used - 1) * n + job.order[row]]
            inflow[row * lanes + lane] = b[min(lane, used - 1) * n + job.order[row]]
    for component in range(job.components):
        first, last = job.bounds[component], job.bounds[component + 1]
        for row in range(first, last):
            if lanes == 1:
                gather[double](&job, job.indptr[row], job.inner[row], y, inflow + row)
            else:
                gather[Line](&job, job.indptr[row], job.inner[row], <Line*>y, <Line*>inflow + row)
        if last - first == 1:
            for lane in range(lanes):
                y[first * lanes + lane] = job.gains[first] * inflow[first * lanes + lane]
        else:
            size = last - first + job.indptr[last] - job.indptr[first]
            work += size * (settle(&job, first, last, inflow, y, lanes) - 1)
    for row in range(n):
        for lane in range(used):
            given[lane * n + job.order[row]] = y[row * lanes + lane]
    stop_flushing(mode)
    job.work[block] = work


cdef vectorised solve_lanes(const Job* job, Py_ssize_t block, int worker) noexcept nogil:
    solve_block(job, block, worker, WIDE)


cdef void solve_task(void* context, Py_ssize_t block, int worker) noexcept nogil:
    solve_lanes(<Job*>context, block, worker)


@cython.boundscheck(False)  # there may be no arcs
def solve(
    const index_t[::1] order,
    const offset_t[::1] indptr,
    const offset_t[::1] inner,
    const index_t[::1] sources,
    const double[::1] chances,
    const offset_t[::1] bounds,
    const double[::1] gains,
    const double[::1] memory,
    const double[::1] leaks,
    const double[:, ::1] b,
    double[:, ::1] y,
    double goal,
    Py_ssize_t limit,
    int threads,
):
    """Improve each row of y in place, for that row of b, by 1 to limit sweeps of each component.

    The chances include the damping. A node's new value is its gain times what arrives, plus its
    memory times its old value. leaks is 1 - damping * the chance of staying in the component. A
    component is left once a sweep changes it by no more than goal times its inflow. Returns the
    most work of a row, in sweeps.
    """
    cdef Py_ssize_t systems = y.shape[0], n = y.shape[1], lanes = 1 if systems == 1 else WIDE
    cdef Py_ssize_t blocks = (systems + lanes - 1) // lanes
    cdef double[::1] room = np.empty(2 * threads * lanes * n + WIDE)
    cdef double* scratch = &room[0] + (-<size_t>&room[0] % LINE) // sizeof(double)
    cdef offset_t[::1] work = np.empty(blocks, np.int64)
    cdef Job job = Job(
        &order[0], &indptr[0], &inner[0], &sources[0], &chances[0], &bounds[0],
        bounds.shape[0] - 1, n, systems, &gains[0], &memory[0], &leaks[0], &b[0, 0], &y[0, 0],
        scratch, goal, limit, &work[0],
    )
    with nogil:
        if systems == 1:
            solve_block(&job, 0, 0, 1)
        else:
            run_tasks(solve_task, &job, blocks, threads)
    return (max(work) - 1) // (n + indptr[n]) + 1
