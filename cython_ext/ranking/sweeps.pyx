"""Gauss-Seidel sweeps for y = damping P' y + b, one strong component at a time.

The nodes are renumbered so that every arc between two components leads forwards. A component is
then finished before the next one starts, and a graph with no cycle takes a single pass.
"""

import numpy as np

cimport cython
from libc.math cimport fabs

from common cimport add_compensated, index_t, offset_t
from parallel cimport run_tasks
from scaled cimport vectorised

cdef enum:
    WIDE = 8  # right-hand sides that share a pass: one cache line for each node
    CLASSES = 64  # rows are sorted by length up to this, so that the processor foresees their ends

LANES = WIDE

ctypedef struct Job:
    # Row i lists the arcs into node i: first those from earlier components, and from inner[i] on,
    # those from its own. Component c has the rows from bounds[c] on.
    const offset_t* indptr
    const offset_t* inner
    const index_t* sources
    const double* chances
    const offset_t* bounds
    Py_ssize_t components, n
    const double* gains  # 1 / (1 - damping * the chance of staying at the node)
    const double* leaks  # 1 - damping * the chance of staying in the component
    const double* b
    double* y
    double* inflow
    double damping, goal
    Py_ssize_t limit
    offset_t* work


cdef Py_ssize_t sort_components(
    const index_t[::1] labels, const index_t[::1] lengths, index_t[::1] order,
    index_t[::1] scratch, offset_t[::1] bounds,
) noexcept nogil:
    """Find where the components start in order, and sort each large one by length, stably."""
    cdef Py_ssize_t n = order.shape[0], first = 0, last, place, length, count = 0
    cdef Py_ssize_t[CLASSES + 2] cursor
    while first < n:
        last = first + 1
        while last < n and labels[order[last]] == labels[order[first]]:
            last += 1
        if last - first > CLASSES:
            for length in range(CLASSES + 2):
                cursor[length] = 0
            for place in range(first, last):
                scratch[place] = order[place]
                cursor[min(lengths[order[place]], CLASSES) + 1] += 1
            for length in range(CLASSES):
                cursor[length + 1] += cursor[length]
            for place in range(first, last):
                length = min(lengths[scratch[place]], CLASSES)
                order[first + cursor[length]] = scratch[place]
                cursor[length] += 1
        bounds[count], first = first, last
        count += 1
    bounds[count] = n
    return count


cdef inline double scaled_total(
    const double[::1] weights, offset_t start, offset_t stop, double scale
) noexcept nogil:
    cdef double total = 0, error = 0
    cdef offset_t k
    for k in range(start, stop):
        add_compensated(&total, &error, scale * weights[k])
    return total + error


def arrange(
    const offset_t[::1] starts,
    const index_t[::1] targets,
    const double[::1] weights,
    const index_t[::1] labels,
    double moving,
    index_t[::1] order,
    index_t[::1] place,
    offset_t[::1] bounds,
    offset_t[::1] indptr,
    offset_t[::1] inner,
    index_t[::1] sources,
    double[::1] chances,
    double[::1] stays,
    double[::1] kept,
):
    """From the weighted arcs out of each node to the chances of the arcs into it.

    The walk takes an arc with the chance moving, and otherwise stays. order lists the strong
    components, which labels names, so that arcs lead forwards. It is sorted further, and place
    becomes its inverse. The other arrays are filled in the new numbering: stays and kept with the
    chances of staying at a node and in its component. Returns the number of components.
    """
    cdef Py_ssize_t n = order.shape[0], node, row, target, component, components, last
    cdef offset_t k, slot
    cdef double scale, total, chance, stay, lost, inside
    cdef index_t[::1] entering = np.zeros(n, np.int32), from_inside = np.zeros(n, np.int32)
    with nogil:
        for node in range(n):
            for k in range(starts[node], starts[node + 1]):
                target = targets[k]
                entering[target] += target != node
                from_inside[target] += (target != node) & (labels[target] == labels[node])
        components = sort_components(labels, from_inside, order, place, bounds)
        # Until the arcs are in place, indptr[row + 1] is the row's next free slot.
        slot = indptr[0] = 0
        for row in range(n):
            node = order[row]
            place[node], indptr[row + 1] = <index_t>row, slot
            slot += entering[node]
            inner[row] = slot - from_inside[node]
        for component in range(components):
            last = bounds[component + 1]
            for row in range(bounds[component], last):
                node, scale, inside = order[row], 1, 0
                total = scaled_total(weights, starts[node], starts[node + 1], scale)
                if not total < 1e300:
                    scale = 2.0**-64
                    total = scaled_total(weights, starts[node], starts[node + 1], scale)
                stay, lost = 1 - moving if total else 0, 0
                for k in range(starts[node], starts[node + 1]):
                    target, chance = place[targets[k]], moving * (scale * weights[k] / total)
                    if target == row:
                        add_compensated(&stay, &lost, chance)
                        continue
                    slot = indptr[target + 1]
                    sources[slot], chances[slot], indptr[target + 1] = <index_t>row, chance, slot + 1
                    inside += chance * (target < last)
                stays[row], kept[row] = stay + lost, min(stay + inside, 1)
    return components


cdef inline void gather(
    const Job* job, offset_t start, offset_t stop, const double* y, double* sums, Py_ssize_t lanes
) noexcept nogil:
    cdef Py_ssize_t lane
    cdef offset_t k
    cdef const double* source
    for lane in range(lanes):
        sums[lane] = 0
    for k in range(start, stop):
        source = y + job.sources[k] * lanes
        for lane in range(lanes):
            sums[lane] += job.chances[k] * source[lane]


cdef inline Py_ssize_t settle(
    const Job* job, Py_ssize_t first, Py_ssize_t last, const double* inflow, double* y,
    Py_ssize_t lanes,
) noexcept nogil:
    """Sweep one component until it changes little. Returns the number of sweeps.

    At the solution, as much leaks out of the component as flows in. Restoring that balance before
    each sweep removes the slowest part of the error. It is cheaper to scale the inflow than y, so
    y is scaled once, at the end.
    """
    cdef double[WIDE] entering, leaving, scale, sums, change, mass
    cdef double new, gain, leak, damping = job.damping
    cdef Py_ssize_t row, lane, made = 0
    cdef bint settled = False
    for lane in range(lanes):
        entering[lane] = leaving[lane] = 0
    for row in range(first, last):
        for lane in range(lanes):
            entering[lane] += inflow[row * lanes + lane]
            leaving[lane] += job.leaks[row] * y[row * lanes + lane]
    while made < job.limit and not settled:
        for lane in range(lanes):
            scale[lane] = leaving[lane] / entering[lane] if entering[lane] > 1e-250 else 1
            scale[lane] = scale[lane] if scale[lane] > 0 else 1
            change[lane] = mass[lane] = leaving[lane] = 0
        for row in range(first, last):
            gather(job, job.inner[row], job.indptr[row + 1], y, sums, lanes)
            gain, leak = job.gains[row], job.leaks[row]
            for lane in range(lanes):
                new = damping * gain * sums[lane] + scale[lane] * inflow[row * lanes + lane] * gain
                change[lane] += fabs(new - y[row * lanes + lane])
                mass[lane] += new
                leaving[lane] += leak * new
                y[row * lanes + lane] = new
        made += 1
        settled = True
        for lane in range(lanes):
            settled &= change[lane] <= job.goal * mass[lane] + 1e-250
    for lane in range(lanes):
        scale[lane] = entering[lane] / leaving[lane] if leaving[lane] > 0 else 0
    for row in range(first, last):
        for lane in range(lanes):
            y[row * lanes + lane] *= scale[lane]
    return made


cdef inline void solve_block(const Job* shared, Py_ssize_t block, Py_ssize_t lanes) noexcept nogil:
    cdef Job job = shared[0]
    cdef const double* b = job.b + block * job.n * lanes
    cdef double* y = job.y + block * job.n * lanes
    cdef double* inflow = job.inflow + block * job.n * lanes
    cdef double[WIDE] sums
    cdef Py_ssize_t component, first, last, row, lane
    cdef offset_t size, work = job.n + job.indptr[job.n]
    for component in range(job.components):
        first, last = job.bounds[component], job.bounds[component + 1]
        for row in range(first, last):
            gather(&job, job.indptr[row], job.inner[row], y, sums, lanes)
            for lane in range(lanes):
                inflow[row * lanes + lane] = b[row * lanes + lane] + job.damping * sums[lane]
        if last - first == 1:
            for lane in range(lanes):
                y[first * lanes + lane] = job.gains[first] * inflow[first * lanes + lane]
        else:
            size = last - first + job.indptr[last] - job.indptr[first]
            work += size * (settle(&job, first, last, inflow, y, lanes) - 1)
    job.work[block] = work


cdef void solve_single(void* context, Py_ssize_t block, int worker) noexcept nogil:
    solve_block(<Job*>context, block, 1)


cdef vectorised solve_lanes(const Job* job, Py_ssize_t block) noexcept nogil:
    solve_block(job, block, WIDE)


cdef void solve_wide(void* context, Py_ssize_t block, int worker) noexcept nogil:
    solve_lanes(<Job*>context, block)


@cython.boundscheck(False)  # there may be no arcs
def solve(
    const offset_t[::1] indptr,
    const offset_t[::1] inner,
    const index_t[::1] sources,
    const double[::1] chances,
    const offset_t[::1] bounds,
    const double[::1] gains,
    const double[::1] leaks,
    double damping,
    const double[:, :, ::1] b,
    double[:, :, ::1] y,
    double goal,
    Py_ssize_t limit,
    int threads,
):
    """Improve y >= 0 in place, by at most limit sweeps of each component. limit is positive.

    b and y have the shape (blocks, n, 1) or (blocks, n, LANES). A component is left once a sweep
    changes it by goal times its sum, or less. Returns the most work of a block, in whole sweeps.
    """
    cdef Py_ssize_t blocks = y.shape[0], n = y.shape[1]
    cdef double[:, :, ::1] inflow = np.empty((blocks, n, y.shape[2]))
    cdef offset_t[::1] work = np.empty(blocks, np.int64)
    cdef Job job = Job(
        &indptr[0], &inner[0], &sources[0], &chances[0],
        &bounds[0], bounds.shape[0] - 1, n, &gains[0], &leaks[0], &b[0, 0, 0], &y[0, 0, 0],
        &inflow[0, 0, 0], damping, goal, limit, &work[0],
    )
    with nogil:
        if y.shape[2] == 1:
            run_tasks(solve_single, &job, blocks, threads)
        else:
            run_tasks(solve_wide, &job, blocks, threads)
    return -(-max(work) // (n + indptr[n]))
