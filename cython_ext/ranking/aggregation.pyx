"""The loops of multilevel aggregation for a Markov chain, whose arcs are listed by target."""

from common cimport add_compensated, index_t, offset_t

# A sweep keeps this share of the old masses. Without it, sweeps can cycle for ever.
cdef double MEMORY = 0.125

# A flow ties a state to a neighbour if it is at least this share of the state's greatest.
cdef double STRONG = 0.25


def sweep(
    const offset_t[::1] indptr,
    const index_t[::1] sources,
    const double[::1] rates,
    const double[::1] totals,
    double[::1] x,
    bint backwards,
):
    """Move each x[i] in turn towards its inflow over totals[i], the sum of its rates out."""
    cdef Py_ssize_t n = x.shape[0], turn, state
    cdef offset_t k
    cdef double inflow, error
    with nogil:
        for turn in range(n):
            state, inflow, error = n - 1 - turn if backwards else turn, 0, 0
            for k in range(indptr[state], indptr[state + 1]):
                add_compensated(&inflow, &error, rates[k] * x[sources[k]])
            x[state] += (1 - MEMORY) * ((inflow + error) / totals[state] - x[state])


def aggregate(
    const offset_t[::1] indptr,
    const index_t[::1] sources,
    const double[::1] flows,
    index_t[::1] labels,
):
    """Group each state with some that feed it strongly. Returns the number of groups.

    Every state must have an arc in. Each group has two states or more.
    """
    cdef Py_ssize_t n = labels.shape[0], state
    cdef offset_t k, best
    cdef index_t count = 0
    with nogil:
        labels[:] = -1
        for state in range(n):
            if labels[state] >= 0:
                continue
            best = indptr[state]
            for k in range(best, indptr[state + 1]):
                best = k if flows[k] > flows[best] else best
            for k in range(indptr[state], indptr[state + 1]):
                if labels[sources[k]] < 0 and not flows[k] < STRONG * flows[best]:
                    labels[sources[k]] = labels[state] = count
            if labels[state] == count:
                count += 1
            else:
                labels[state] = labels[sources[best]]
    return count
