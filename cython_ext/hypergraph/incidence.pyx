"""Loops over the pattern of a hypergraph: edge e holds members[indptr[e]:indptr[e + 1]]."""

from libc.stdint cimport uint64_t
from libc.string cimport memcmp

from common cimport add_compensated, flag_t, index_t, offset_t, prefetch

cdef enum:
    AHEAD = 8  # how many edges early to fetch what will be read at random


def sort_members(const offset_t[::1] indptr, index_t[::1] members, Py_ssize_t longest):
    """Sort each edge of at most `longest` members. Returns whether all edges now ascend strictly."""
    cdef Py_ssize_t edge
    cdef offset_t start, stop, pin, place
    cdef index_t node
    cdef bint strict = True
    with nogil:
        for edge in range(indptr.shape[0] - 1):
            start, stop = indptr[edge], indptr[edge + 1]
            for pin in range(start + 1, stop):
                node = members[pin]
                if members[pin - 1] < node:
                    continue
                if stop - start > longest:
                    strict = False
                    break
                place = pin
                while place > start and members[place - 1] > node:
                    members[place] = members[place - 1]
                    place -= 1
                members[place] = node
                if place > start and members[place - 1] == node:
                    strict = False
    return strict


def merge_equal(
    const offset_t[::1] indptr,
    const index_t[::1] members,
    const double[::1] weights,
    uint64_t[::1] keys,
    offset_t[::1] table,
    double[:, ::1] sums,
    offset_t[::1] firsts,
):
    """Set firsts to the first edge e equal to each, and add its weight to sums[e]: total and error.

    table is a hash table of edges: all -1, and its length a power of two above their number.
    keys has room for a hash of each.
    """
    cdef Py_ssize_t edge, edges = weights.shape[0]
    cdef offset_t pin, size, first
    cdef uint64_t key, mask = table.shape[0] - 1
    with nogil:
        for edge in range(edges):
            key = 1
            for pin in range(indptr[edge], indptr[edge + 1]):
                key = (key + <uint64_t>members[pin]) * 0x9E3779B97F4A7C15ULL
                key ^= key >> 32
            keys[edge] = key
        for edge in range(edges):
            # Each read leads to the next, so they are fetched in three stages.
            if edge + 3 * AHEAD < edges:
                prefetch(&table[keys[edge + 3 * AHEAD] & mask])
                first = max(table[keys[edge + 2 * AHEAD] & mask], 0)
                prefetch(&keys[first])
                prefetch(&indptr[first])
                prefetch(&sums[first, 0])
                prefetch(&members[indptr[max(table[keys[edge + AHEAD] & mask], 0)]])
            size, key = indptr[edge + 1] - indptr[edge], keys[edge]
            while True:
                first = table[key & mask]
                if first < 0:
                    table[key & mask] = first = edge
                    break
                if (
                    keys[first] == keys[edge]
                    and indptr[first + 1] - indptr[first] == size
                    and not memcmp(
                        &members[indptr[first]], &members[indptr[edge]], size * sizeof(index_t)
                    )
                ):
                    break
                key += 1
            firsts[edge] = first
            add_compensated(&sums[first, 0], &sums[first, 1], weights[edge])


cdef inline index_t root(index_t[::1] parent, index_t node) noexcept nogil:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


def components(const offset_t[::1] indptr, const index_t[::1] members, index_t[::1] least):
    """Set least[v] to the least node of v's connected component, by union and find."""
    cdef Py_ssize_t edge, node, joins = 0, n = least.shape[0]
    cdef offset_t pin
    cdef index_t first, other
    with nogil:
        for node in range(n):
            least[node] = <index_t>node
        for edge in range(indptr.shape[0] - 1):
            first = root(least, members[indptr[edge]])
            for pin in range(indptr[edge] + 1, indptr[edge + 1]):
                other = root(least, members[pin])
                if other != first:
                    least[max(first, other)] = min(first, other)
                    first = min(first, other)
                    joins += 1
            if joins == n - 1:
                break
        # A parent is never greater than its child, so it is final by the time it is read.
        for node in range(n):
            least[node] = least[least[node]]


def mark_inside(
    const offset_t[::1] indptr,
    const index_t[::1] members,
    const index_t[::1] labels,
    flag_t[::1] inside,
):
    """Mark the edges whose members all have one label, and that label is not negative."""
    cdef Py_ssize_t edge
    cdef offset_t pin
    cdef index_t label
    cdef bint same
    with nogil:
        for edge in range(inside.shape[0]):
            label = labels[members[indptr[edge]]]
            same = label >= 0
            for pin in range(indptr[edge] + 1, indptr[edge + 1]):
                same &= labels[members[pin]] == label
            inside[edge] = same


def induce(
    const offset_t[::1] indptr,
    const index_t[::1] members,
    const index_t[:, ::1] places,
    offset_t[::1] kept,
    offset_t[::1] new_indptr,
    index_t[::1] new_members,
):
    """List and renumber the edges that mark_inside would mark, and return their number.

    places holds each node's new number and its label. The outputs have room for every edge.
    """
    cdef Py_ssize_t edge, count = 0
    cdef offset_t pin, place
    cdef index_t label
    cdef bint same
    with nogil:
        new_indptr[0] = 0
        for edge in range(indptr.shape[0] - 1):
            label, same, place = places[members[indptr[edge]], 1], True, new_indptr[count]
            if label < 0:
                continue
            for pin in range(indptr[edge], indptr[edge + 1]):
                new_members[place] = places[members[pin], 0]
                same &= places[members[pin], 1] == label
                place += 1
            kept[count], new_indptr[count + 1] = edge, place
            count += same
    return count


def take_edges(
    const offset_t[::1] indptr,
    const index_t[::1] members,
    const offset_t[::1] edges,
    index_t[::1] taken,
):
    """Copy the members of the given edges, one edge after another."""
    cdef Py_ssize_t position
    cdef offset_t pin, place = 0
    with nogil:
        for position in range(edges.shape[0]):
            for pin in range(indptr[edges[position]], indptr[edges[position] + 1]):
                taken[place] = members[pin]
                place += 1


def close(
    const offset_t[::1] indptr,
    const index_t[::1] members,
    const offset_t[::1] rowptr,
    const offset_t[::1] edges,
    offset_t[::1] missing,
    index_t[::1] queue,
    Py_ssize_t queued,
    index_t[::1] levels,
):
    """Add each node that is the last one missing from an edge, breadth first.

    The queue starts with the nodes of level 0, other levels are -1, and missing holds the sizes.
    """
    cdef Py_ssize_t done = 0
    cdef offset_t place, edge, pin
    cdef index_t node
    with nogil:
        while done < queued:
            node = queue[done]
            done += 1
            for place in range(rowptr[node], rowptr[node + 1]):
                edge = edges[place]
                missing[edge] -= 1
                if missing[edge] != 1:
                    continue
                for pin in range(indptr[edge], indptr[edge + 1]):
                    if levels[members[pin]] < 0:
                        levels[members[pin]] = levels[node] + 1
                        queue[queued] = members[pin]
                        queued += 1
