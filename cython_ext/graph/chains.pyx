"""Longest paths in a directed graph with no cycle, by Kahn's topological order."""

import numpy as np

from common cimport flag_t, index_t, offset_t


def most_marked(
    const offset_t[::1] indptr,
    const index_t[::1] targets,
    const flag_t[::1] marked,
    index_t[::1] most,
):
    """For each node, the most marked nodes on a path that ends there. most must start as zeros.

    The arcs out of node i lead to targets[indptr[i]:indptr[i + 1]].
    """
    cdef Py_ssize_t n = marked.shape[0], done = 0, queued = 0, node
    cdef offset_t arc
    cdef index_t target
    cdef index_t[::1] waiting = np.zeros(n, np.int32), queue = np.empty(n, np.int32)
    with nogil:
        for arc in range(indptr[n]):
            waiting[targets[arc]] += 1
        for node in range(n):
            if not waiting[node]:
                queue[queued] = <index_t>node
                queued += 1
        while done < queued:
            node = queue[done]
            done += 1
            most[node] += marked[node]
            for arc in range(indptr[node], indptr[node + 1]):
                target = targets[arc]
                most[target] = max(most[target], most[node])
                waiting[target] -= 1
                if not waiting[target]:
                    queue[queued] = target
                    queued += 1
