"""The small solver for one tensor."""

import numpy as np

from libc.math cimport INFINITY, log
from libc.stdlib cimport free

from common cimport index_t
from pattern cimport read_dense
from routine cimport Goal, read_goal, solve
from steps cimport LN2
from workspace cimport (
    MAX_ARCS, MAX_N, Answer, Block, Rows, Trace, Workspace, new_workspace, rows_of
)

MOST_INDICES, MOST_ARCS = MAX_N, MAX_ARCS

cdef object frombuffer = np.frombuffer
cdef object INTP = np.dtype(np.intp)


cdef object doubles(const double* data, Py_ssize_t count):
    """A read-only copy."""
    return frombuffer((<const char*>data)[: count * sizeof(double)])


cdef tuple report(const Workspace* w, Py_ssize_t n, bint with_vector):
    cdef const Answer* answer = &w.answer
    cdef const Trace* trace = &w.trace
    cdef const Block* block = &w.blocks[answer.chosen]
    cdef Py_ssize_t members[MAX_N]
    cdef double logs[MAX_N]
    cdef Py_ssize_t i
    for i in range(block.size):
        members[i] = w.members[block.start + i]
    fields = {
        "value": answer.value,
        "lower": answer.lower,
        "upper": answer.upper,
        "converged": True,
        "residual": answer.residual,
        "block": frombuffer((<const char*>members)[: block.size * sizeof(Py_ssize_t)], INTP),
        "_blocks": answer.blocks,
        "_contenders": answer.contenders,
        "vector": None,
        "log_vector": None,
    }
    if with_vector:
        for i in range(n):
            logs[i] = -INFINITY
            if answer.shares.mantissa[i]:
                logs[i] = log(answer.shares.mantissa[i]) + LN2 * answer.shares.exponent[i]
        fields["vector"], fields["log_vector"] = doubles(answer.vector, n), doubles(logs, n)
        fields["vector_error"] = answer.error
        fields["_enclosure"] = doubles(answer.vector_lower, n), doubles(answer.vector_upper, n)
    history = {
        "upper": doubles(trace.upper, trace.rows),
        "lower": doubles(trace.lower, trace.rows),
        "residual": doubles(trace.residual, trace.rows),
    }
    counts = (
        trace.radius_products,
        trace.radius_rows,
        trace.products - trace.radius_products - trace.proof_products,
        trace.rows - trace.radius_rows,
        trace.proof_products,
    )
    return fields, history, counts


def of_dense(const double[::1] flat, Py_ssize_t n, Py_ssize_t order, goal):
    """Solve a flattened array. None if it is not settled, or has an entry that is not valid."""
    cdef Goal wanted
    read_goal(&wanted, goal)
    cdef Workspace* w = new_workspace(n, flat.shape[0], flat.shape[0] * (order - 1))
    cdef bint settled
    with nogil:
        settled = read_dense(w, &flat[0], n, order) and solve(w, &w.dense, 0, &wanted)
    try:
        return report(w, n, wanted.vector) if settled else None
    finally:
        free(w)


def of_rows(indptr, tails, values, double rounding, goal):
    """As of_dense, for entries in rows whose ratios have the relative error rounding."""
    cdef Goal wanted
    read_goal(&wanted, goal)
    cdef Rows T = rows_of(indptr, tails, values)
    cdef Workspace* w = new_workspace(T.n, T.indptr[T.n], T.indptr[T.n] * T.width)
    cdef bint settled
    with nogil:
        settled = solve(w, &T, rounding, &wanted)
    try:
        return report(w, T.n, wanted.vector) if settled else None
    finally:
        free(w)


def scatter(
    const index_t[::1] indptr,
    const index_t[::1] indices,
    const double[::1] values,
    double[:, ::1] out,
):
    """Write SciPy's compressed rows into out, which is square and 0 at first.

    Nothing about them is trusted. False unless each row's columns ascend and are in range.
    """
    cdef Py_ssize_t i, k, before, n = out.shape[0]
    if indptr.shape[0] != n + 1 or indptr[0] != 0:
        return False
    if not indptr[n] == indices.shape[0] == values.shape[0]:
        return False
    for i in range(n):
        if not indptr[i] <= indptr[i + 1] <= indptr[n]:
            return False
        before = -1
        for k in range(indptr[i], indptr[i + 1]):
            if not before < indices[k] < n:
                return False
            before = indices[k]
            out[i, before] = values[k]
    return True
