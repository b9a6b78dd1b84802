"""The levels of a breadth-first search, each of which separates the graph."""

import numpy as np

from common cimport flag_t, index_t, offset_t


def breadth_first(const offset_t[::1] indptr, const index_t[::1] columns):
    """The order of a search of each component, and the size of its largest level.

    The search does not go on from a hub, since one more state in every separator changes little.
    """
    cdef Py_ssize_t n = indptr.shape[0] - 1, root, done = 0, count = 0, level_end, widest = 0
    order = np.empty(n, np.int32)
    cdef index_t[::1] queue = order
    cdef flag_t[::1] seen = np.zeros(n, np.uint8)
    cdef offset_t k, start, stop, hub = 100 + n // 4
    with nogil:
        for root in range(n):
            if not seen[root]:
                seen[root], queue[count] = True, root
                count += 1
            while done < count:
                level_end, widest = count, max(widest, count - done)
                while done < level_end:
                    start, stop = indptr[queue[done]], indptr[queue[done] + 1]
                    for k in range(start, stop if stop - start < hub else start):
                        if not seen[columns[k]]:
                            seen[columns[k]], queue[count] = True, columns[k]
                            count += 1
                    done += 1
    return order, widest
