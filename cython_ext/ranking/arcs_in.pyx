"""A walk's arcs, listed by their targets and in the order that sweeps.pyx needs."""

import numpy as np

cimport cython

from common cimport add_compensated, index_t, offset_t

cdef enum:
    CLASSES = 64  # rows are sorted by length up to this, so that the processor foresees their ends
    STRANDS = 4

ctypedef struct Node:
    index_t label  # of its strong component
    index_t entering, from_inside  # its arcs in, and those of them from its own component

ctypedef struct Mark:
    index_t row  # the last row with an arc to this one
    float chance  # of that arc
    float inside, returned  # the chances of the arcs in from the component, and of the two-way ones


cdef void interleave(index_t* rows, index_t* scratch, Py_ssize_t count) noexcept nogil:
    """Take rows from several stretches in turn, so that a row need not wait for the one before."""
    cdef Py_ssize_t k, strand, each = count // STRANDS
    for k in range(each * STRANDS):
        scratch[k] = rows[k]
    for k in range(each):
        for strand in range(STRANDS):
            rows[k * STRANDS + strand] = scratch[strand * each + k]


cdef Py_ssize_t sort_components(
    const Node* nodes, Py_ssize_t n, index_t* order, index_t* scratch, offset_t* bounds
) noexcept nogil:
    """Find where the components start in order, and sort each large one by length."""
    cdef Py_ssize_t first = 0, last, place, length, count = 0
    cdef Py_ssize_t[CLASSES + 2] cursor
    while first < n:
        last = first + 1
        while last < n and nodes[order[last]].label == nodes[order[first]].label:
            last += 1
        if last - first > CLASSES:
            for length in range(CLASSES + 2):
                cursor[length] = 0
            for place in range(first, last):
                scratch[place] = order[place]
                cursor[min(nodes[order[place]].from_inside, CLASSES) + 1] += 1
            for length in range(CLASSES):
                cursor[length + 1] += cursor[length]
            for place in range(first, last):
                length = min(nodes[scratch[place]].from_inside, CLASSES)
                order[first + cursor[length]] = scratch[place]
                cursor[length] += 1
            for length in range(CLASSES + 1):
                place = first + (cursor[length - 1] if length else 0)
                interleave(order + place, scratch, first + cursor[length] - place)
        bounds[count], first = first, last
        count += 1
    bounds[count] = n
    return count


cdef double scaled_total(const double* weights, offset_t count, double scale) noexcept nogil:
    cdef double total = 0, error = 0
    cdef offset_t k
    for k in range(count):
        add_compensated(&total, &error, scale * weights[k])
    return total + error


@cython.boundscheck(False)  # there may be no arcs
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
    double[::1] mutual,
):
    """From the weighted arcs out of each node to the chances of the arcs into it.

    The walk takes an arc with the chance moving, and otherwise stays. order lists the strong
    components, which labels names, so that arcs lead forwards. It is sorted further, and place
    becomes its inverse. The other arrays are filled in the new numbering. stays and kept get the
    chances of staying at a node and in its component. mutual gets the share of two-way arcs among
    those into a node from its own component. Returns the number of components.
    """
    cdef Py_ssize_t n = order.shape[0], node, row, target, component, components, last
    cdef offset_t k, slot
    cdef double scale, total, chance, stay, lost, inside
    cdef index_t[:, ::1] node_room = np.zeros((n, sizeof(Node) // 4), np.int32)
    cdef index_t[:, ::1] mark_room = np.empty((n, sizeof(Mark) // 4), np.int32)
    cdef Node* nodes = <Node*>&node_room[0, 0]
    cdef Mark* marks = <Mark*>&mark_room[0, 0]
    cdef Mark* mark
    # Until the rows are in order, mutual holds the total weight out of each node.
    cdef double* totals = &mutual[0]
    with nogil:
        for node in range(n):
            nodes[node].label, marks[node] = labels[node], Mark(-1, 0, 0, 0)
        for node in range(n):
            total = lost = 0
            for k in range(starts[node], starts[node + 1]):
                target = targets[k]
                nodes[target].entering += target != node
                nodes[target].from_inside += (target != node) & (nodes[target].label == labels[node])
                add_compensated(&total, &lost, weights[k])
            totals[node] = total + lost
        components = sort_components(nodes, n, &order[0], &place[0], &bounds[0])
        # Until the arcs are in place, indptr[row + 1] is the row's next free slot.
        slot = indptr[0] = 0
        for row in range(n):
            node = order[row]
            place[node], indptr[row + 1] = <index_t>row, slot
            slot += nodes[node].entering
            inner[row] = slot - nodes[node].from_inside
        for component in range(components):
            last = bounds[component + 1]
            for row in range(bounds[component], last):
                node, scale, inside, lost = order[row], 1, 0, 0
                total = totals[node]
                if not total < 1e300:
                    scale = 2.0**-64
                    total = scaled_total(&weights[starts[node]], starts[node + 1] - starts[node], scale)
                stay = 1 - moving if total else 0
                for k in range(starts[node], starts[node + 1]):
                    target, chance = place[targets[k]], moving * (scale * weights[k] / total)
                    if target == row:
                        add_compensated(&stay, &lost, chance)
                        continue
                    slot = indptr[target + 1]
                    sources[slot], chances[slot], indptr[target + 1] = <index_t>row, chance, slot + 1
                    chance *= target < last
                    inside += chance
                    marks[target].row, marks[target].chance = <index_t>row, <float>chance
                    marks[target].inside += <float>chance
                stays[row], kept[row] = stay + lost, min(stay + inside, 1)
                # The arcs from earlier rows are in place, so each two-way pair is found once.
                for k in range(inner[row], indptr[row + 1]):
                    mark = marks + sources[k]
                    mark.returned += mark.chance * (mark.row == row)
                    marks[row].returned += <float>chances[k] * (mark.row == row)
        for row in range(n):
            mutual[row] = min(marks[row].returned / (marks[row].inside + 1e-30), 1)
    return components
