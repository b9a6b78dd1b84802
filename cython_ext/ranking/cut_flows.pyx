"""How far a distribution is from stationary, measured across the cuts of a spanning tree.

The flow of an arc is its rate times the mass of its source, rounded once. Removing a tree arc cuts
the states in two, and at the stationary distribution the net flow across that cut is 0. The flows
within each side may be far greater than those across, so the sums are exact, in integers.
"""

import numpy as np

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t

from common cimport index_t, offset_t
from scaled cimport normalised
from stepping cimport step

cdef enum:
    BITS = 30  # in a digit. Its sum over 2^32 flows still fits 63 bits.
    DIGITS = 7  # that are read for a cut: one above the tree arc's first, and five below it
    UNSEEN = -1
    JOINED = -2

cdef int64_t BASE = 1 << BITS

ctypedef struct Flow:
    double mantissa  # in [0.5, 1)
    int64_t exponent

ctypedef struct Arcs:
    const offset_t* indptr
    const index_t* ends
    const double* rates

ctypedef struct Chain:
    Arcs[2] sides  # the arcs out of each state, and those into it
    const double* mass
    const int64_t* exponent

ctypedef struct Heap:
    # The states next to the tree, with the greatest key first.
    index_t* states
    index_t* place  # of each state in states, or UNSEEN or JOINED
    double* keys
    Py_ssize_t size


cdef inline Flow flow_of(const Chain* chain, int side, index_t state, offset_t k) noexcept nogil:
    cdef index_t source = chain.sides[1].ends[k] if side else state
    cdef Flow flow = Flow(0, chain.exponent[source])
    flow.mantissa = normalised(chain.sides[side].rates[k], &flow.exponent)
    flow.mantissa = normalised(flow.mantissa * chain.mass[source], &flow.exponent)
    return flow


cdef inline void sift_up(Heap* heap, index_t state, Py_ssize_t hole) noexcept nogil:
    while hole and heap.keys[heap.states[(hole - 1) // 2]] < heap.keys[state]:
        heap.states[hole] = heap.states[(hole - 1) // 2]
        heap.place[heap.states[hole]] = <index_t>hole
        hole = (hole - 1) // 2
    heap.states[hole], heap.place[state] = state, <index_t>hole


cdef inline index_t pop(Heap* heap) noexcept nogil:
    cdef index_t top = heap.states[0]
    cdef Py_ssize_t hole = 0, child = 1
    heap.size -= 1
    while child < heap.size:
        if child + 1 < heap.size:
            child += heap.keys[heap.states[child + 1]] > heap.keys[heap.states[child]]
        heap.states[hole] = heap.states[child]
        heap.place[heap.states[hole]] = <index_t>hole
        hole, child = child, 2 * child + 1
    if heap.size:
        sift_up(heap, heap.states[heap.size], hole)
    heap.place[top] = JOINED
    return top


cdef int span(
    const Chain* chain, Heap* heap, index_t* order, index_t* parent, index_t* owner, Flow* link
) except -1 nogil:
    """Prim's tree of the greatest flows, from state 0. order lists parents before children.

    link is the flow of the arc that joins a state to its parent, and owner is that arc's source.
    """
    cdef Py_ssize_t joined = 0, steps = 0
    cdef index_t state, other
    cdef offset_t k
    cdef int side
    cdef Flow flow
    heap.size = 1
    sift_up(heap, 0, 0)
    while heap.size:
        order[joined] = state = pop(heap)
        joined += 1
        for side in range(2):
            for k in range(chain.sides[side].indptr[state], chain.sides[side].indptr[state + 1]):
                other = chain.sides[side].ends[k]
                if heap.place[other] == JOINED:
                    continue
                flow = flow_of(chain, side, state, k)
                if flow.exponent + flow.mantissa > heap.keys[other]:
                    heap.keys[other], link[other] = flow.exponent + flow.mantissa, flow
                    parent[other], owner[other] = state, other if side else state
                    if heap.place[other] == UNSEEN:
                        heap.place[other] = <index_t>heap.size
                        heap.size += 1
                    sift_up(heap, other, heap.place[other])
            step(&steps, chain.sides[side].indptr[state + 1] - chain.sides[side].indptr[state])
    return 0


cdef inline void add_flows(const Chain* chain, index_t state, int64_t* digits) noexcept nogil:
    """Add the flows out of a state, and subtract those into it. digits[d] counts 2^(BITS d)."""
    cdef int64_t whole, sign, lowest, shift
    cdef offset_t k
    cdef int side
    cdef Flow flow
    for side in range(2):
        sign = -1 if side else 1
        for k in range(chain.sides[side].indptr[state], chain.sides[side].indptr[state + 1]):
            flow = flow_of(chain, side, state, k)
            whole = <int64_t>(flow.mantissa * 9007199254740992.0)
            lowest, shift = (flow.exponent - 53) // BITS, (flow.exponent - 53) % BITS
            digits[lowest] += sign * ((whole & ((BASE >> shift) - 1)) << shift)
            whole >>= BITS - shift
            digits[lowest + 1] += sign * (whole & (BASE - 1))
            digits[lowest + 2] += sign * (whole >> BITS)


cdef inline int64_t first_digit(Flow link) noexcept nogil:
    """The least of the digits that are read for the cut at a tree arc."""
    return (link.exponent - 1) // BITS + 2 - DIGITS


cdef inline double imbalance(const int64_t* digits, int64_t* before, Flow link) noexcept nogil:
    """What the digits have gained since before, over the link. It is good to DIGITS roundings."""
    cdef int64_t first = first_digit(link), carry = 0
    cdef double net
    cdef int d
    for d in range(DIGITS):
        carry += digits[first + d] - before[d]
        before[d] = carry & (BASE - 1)
        carry = (carry - before[d]) // BASE
    net = carry
    for d in reversed(range(DIGITS)):
        net = net * BASE + before[d]
    return fabs(net) / link.mantissa * 2.0 ** (first * BITS - link.exponent)


def imbalances(
    const offset_t[::1] out_starts,
    const index_t[::1] targets,
    const double[::1] out_rates,
    const offset_t[::1] in_starts,
    const index_t[::1] sources,
    const double[::1] in_rates,
    const double[::1] mass,
    const int64_t[::1] exponent,
    double[::1] out,
):
    """The net flow across each cut, over that of its tree arc. out[i], which starts as 0, gets the
    greatest of these among the tree arcs out of state i.

    The chain must be connected, with positive rates and fewer than 2^31 arcs. The masses are
    mass * 2^exponent, with mass in [0.5, 1) and exponents of 1,500 or more. The digits that are
    not read hold less than 2^-110 of the tree arc's flow.
    """
    cdef Py_ssize_t n = mass.shape[0], k, depth = 0, steps = 0
    cdef Chain chain
    chain.sides[0] = Arcs(&out_starts[0], &targets[0], &out_rates[0])
    chain.sides[1] = Arcs(&in_starts[0], &sources[0], &in_rates[0])
    chain.mass, chain.exponent = &mass[0], &exponent[0]
    cdef index_t[::1] waiting, place, order, parent, owner, child, sibling
    waiting, place, order, parent, owner, child, sibling = np.full((7, n), UNSEEN, np.int32)
    cdef double[::1] keys = np.full(n, -INFINITY)
    cdef int64_t[:, ::1] link_room = np.empty((n, 2), np.int64)
    cdef int64_t[:, ::1] before = np.empty((n, DIGITS), np.int64)
    cdef int64_t[::1] digits = np.zeros((np.max(exponent) + 1100) // BITS + 3, np.int64)
    cdef Flow* link = <Flow*>&link_room[0, 0]
    cdef Heap heap = Heap(&waiting[0], &place[0], &keys[0], 0)
    cdef index_t state = 0
    with nogil:
        span(&chain, &heap, &order[0], &parent[0], &owner[0], link)
        for k in range(1, n):
            sibling[order[k]], child[parent[order[k]]] = child[parent[order[k]]], order[k]
        # A tour of the tree. What the digits gain within a subtree is the net flow out of it.
        while depth or child[0] != UNSEEN:
            if child[state] != UNSEEN:
                state = child[state]
                child[parent[state]] = sibling[state]
                for k in range(DIGITS):
                    before[depth, k] = digits[first_digit(link[state]) + k]
                depth += 1
                add_flows(&chain, state, &digits[0])
                step(&steps, out_starts[state + 1] - out_starts[state])
            else:
                depth -= 1
                out[owner[state]] = max(
                    out[owner[state]], imbalance(&digits[0], &before[depth, 0], link[state])
                )
                state = parent[state]
