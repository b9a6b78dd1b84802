"""An order of elimination that makes little fill, and the pattern of the factors.

This is minimum degree on the quotient graph, with the approximate degrees of Amestoy, Davis and
Duff, An approximate minimum degree ordering algorithm (1996). An eliminated state becomes an
element, which stands for the clique on its neighbours.
"""

import numpy as np

from libc.math cimport sqrt

from common cimport flag_t, index_t, offset_t
from stepping cimport step

ctypedef struct Graph:
    # State i has a list from start[i]: elements[i] elements, and then states, size[i] in all.
    offset_t* start
    index_t* lists
    index_t* elements
    index_t* size
    # The states of each degree, as doubly linked lists.
    index_t* degree
    index_t* first
    index_t* following
    index_t* preceding
    # Element e is the e-th state to be eliminated. Its members are the pattern of that step.
    offset_t* bounds
    index_t* members
    index_t* outside  # how many of an element's members are not in the newest, or -1 if absorbed
    index_t* counted  # the step at which outside was last counted
    index_t* seen  # the last step whose element holds each state
    flag_t* hub


cdef inline void enlist(Graph* g, index_t state, index_t degree) noexcept nogil:
    cdef index_t head = g.first[degree]
    g.degree[state], g.following[state], g.preceding[state] = degree, head, -1
    if head >= 0:
        g.preceding[head] = state
    g.first[degree] = state


cdef inline void delist(Graph* g, index_t state) noexcept nogil:
    cdef index_t before = g.preceding[state], after = g.following[state]
    if before >= 0:
        g.following[before] = after
    else:
        g.first[g.degree[state]] = after
    if after >= 0:
        g.preceding[after] = before


cdef void list_neighbours(
    Graph* g, const offset_t* indptr, const index_t* columns, index_t n
) noexcept nogil:
    """Each state's distinct neighbours, along arcs in either direction."""
    cdef index_t row, column, count
    cdef offset_t k
    for row in range(n):
        g.start[row + 1] += indptr[row + 1] - indptr[row]
        for k in range(indptr[row], indptr[row + 1]):
            g.start[columns[k] + 1] += 1
    for row in range(n):
        g.start[row + 1] += g.start[row]
    for row in range(n):
        for k in range(indptr[row], indptr[row + 1]):
            column = columns[k]
            if column != row and g.seen[column] != row:
                g.seen[column] = row
                g.lists[g.start[row] + g.size[row]] = column
                g.lists[g.start[column] + g.size[column]] = row
                g.size[row] += 1
                g.size[column] += 1
    for row in range(n):
        g.seen[row] = -1
    for row in range(n):
        count = 0
        for k in range(g.start[row], g.start[row] + g.size[row]):
            column = g.lists[k]
            g.lists[g.start[row] + count] = column
            count += g.seen[column] != row
            g.seen[column] = row
        g.size[row] = count
    for row in range(n):
        g.seen[row] = -1


cdef void form_element(Graph* g, index_t pivot, index_t e) noexcept nogil:
    """Its members are the pivot's neighbours and those of the pivot's elements, which it absorbs."""
    cdef offset_t k, j, end = g.bounds[e], start = g.start[pivot]
    cdef index_t other, state
    g.seen[pivot] = e
    for k in range(start, start + g.elements[pivot]):
        other = g.lists[k]
        if g.outside[other] >= 0:
            g.outside[other] = -1
            for j in range(g.bounds[other], g.bounds[other + 1]):
                state = g.members[end] = g.members[j]
                end += g.seen[state] != e
                g.seen[state] = e
    for k in range(start + g.elements[pivot], start + g.size[pivot]):
        state = g.members[end] = g.lists[k]
        end += g.seen[state] != e
        g.seen[state] = e
    g.bounds[e + 1] = end


cdef index_t update_degrees(Graph* g, index_t e, index_t left) noexcept nogil:
    """Give element e to its members, and drop what it covers. Returns their least degree."""
    cdef offset_t j, k, start, kept, degree, others = g.bounds[e + 1] - g.bounds[e] - 1
    cdef index_t state, other, elements, least = left
    for j in range(g.bounds[e], g.bounds[e + 1]):
        state = g.members[j]
        for k in range(g.start[state], g.start[state] + g.elements[state]):
            other = g.lists[k]
            if g.outside[other] >= 0:
                if g.counted[other] != e:
                    g.counted[other] = e
                    g.outside[other] = <index_t>(g.bounds[other + 1] - g.bounds[other])
                g.outside[other] -= 1
    for j in range(g.bounds[e], g.bounds[e + 1]):
        state = g.members[j]
        if g.hub[state]:
            continue
        start = kept = g.start[state]
        degree = 0
        for k in range(start, start + g.elements[state]):
            other = g.lists[kept] = g.lists[k]
            if g.outside[other] > 0:
                degree += g.outside[other]
                kept += 1
            else:
                g.outside[other] = -1
        elements = <index_t>(kept - start)
        for k in range(start + g.elements[state], start + g.size[state]):
            other = g.lists[kept] = g.lists[k]
            kept += g.seen[other] != e
        degree += kept - start - elements
        # The list has lost the pivot or one of its elements, so there is room.
        g.lists[kept] = g.lists[start + elements]
        g.lists[start + elements] = e
        g.elements[state], g.size[state] = elements + 1, <index_t>(kept - start + 1)
        degree = min(min(degree, g.degree[state]) + others, left)
        delist(g, state)
        enlist(g, state, <index_t>degree)
        least = min(least, <index_t>degree)
    return least


def minimum_degree(
    const offset_t[::1] indptr,
    const index_t[::1] columns,
    double budget,
    index_t[::1] order,
    offset_t[::1] bounds,
    index_t[::1] members,
):
    """Fill in the order, and for step k the states members[bounds[k]:bounds[k + 1]] that it joins.

    Returns the multiplications that a factorisation takes, or -1 as soon as it is clear that they
    would exceed the budget or that members is too short. There is at least one arc.
    """
    cdef index_t n = <index_t>order.shape[0], state, e = 0, least = 0, hubs = 0
    cdef offset_t[::1] start = np.zeros(n + 1, np.int64)
    cdef index_t[::1] lists = np.empty(2 * columns.shape[0], np.int32)
    cdef index_t[:, ::1] zeros = np.zeros((4, n), np.int32)
    cdef index_t[:, ::1] unset = np.full((5, n + 1), -1, np.int32)
    cdef flag_t[::1] hub = np.zeros(n, np.uint8)
    cdef Graph g = Graph(
        &start[0], &lists[0], &zeros[0, 0], &zeros[1, 0],
        &zeros[2, 0], &unset[0, 0], &unset[1, 0], &unset[2, 0],
        &bounds[0], &members[0], &zeros[3, 0], &unset[3, 0], &unset[4, 0], &hub[0],
    )
    cdef double work = 0, read = 0, width
    cdef Py_ssize_t steps = 0
    cdef offset_t k
    with nogil:
        list_neighbours(&g, &indptr[0], &columns[0], n)
        # A hub's list would be read once for each neighbour, so hubs are left out and come last.
        for state in reversed(range(n)):
            hub[state] = g.size[state] > 16 + 10 * sqrt(n)
            if hub[state]:
                hubs += 1
                order[n - hubs] = state
            else:
                enlist(&g, state, g.size[state])
        bounds[0], work = 0, <double>hubs * hubs * hubs / 3
        while e < n - hubs:
            while g.first[least] < 0:
                least += 1
            # Degrees seldom fall much, so the states that are left will cost at least this.
            width = least
            if work + (n - e) * width * width / 3 > budget or bounds[e] + n - e > members.shape[0]:
                break
            # The search itself must not cost much more than the budget: a read is several products.
            if 10 * read > budget:
                break
            state = order[e] = g.first[least]
            delist(&g, state)
            form_element(&g, state, e)
            least = min(least, update_degrees(&g, e, n - e - 1))
            width = bounds[e + 1] - bounds[e]
            work += width * (width + 2)
            for k in range(bounds[e], bounds[e + 1]):
                read += 0 if hub[members[k]] else g.size[members[k]]
            step(&steps, <Py_ssize_t>width + 1)
            e += 1
        while n - hubs <= e < n and bounds[e] + n - e <= members.shape[0]:
            bounds[e + 1] = bounds[e] + n - e - 1
            for k in range(n - e - 1):
                members[bounds[e] + k] = order[e + 1 + k]
            e += 1
    return work if e == n else -1


def transpose(
    const offset_t[::1] indptr,
    const index_t[::1] columns,
    const index_t[::1] place,
    offset_t[::1] new_indptr,
    index_t[::1] new_columns,
):
    """The transposed pattern, with sorted rows, after the columns are renumbered by place."""
    cdef Py_ssize_t row, n = place.shape[0]
    cdef offset_t k
    cdef index_t column
    with nogil:
        new_indptr[:] = 0
        for k in range(indptr[n]):
            new_indptr[place[columns[k]]] += 1
        for row in range(n):
            new_indptr[row + 1] += new_indptr[row]
        for row in reversed(range(n)):
            for k in range(indptr[row], indptr[row + 1]):
                column = place[columns[k]]
                new_indptr[column] -= 1
                new_columns[new_indptr[column]] = <index_t>row
